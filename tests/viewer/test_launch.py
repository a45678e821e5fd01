"""Pictures without a window, and the process as a whole."""

import io
import os
import subprocess
import sys
from math import dist
from pathlib import Path

import pygame
import pytest
from cspl.viewer.drawing.palette import number_color
from cspl.viewer.drawing.screen import Screen
from cspl.viewer.export.pictures import save_png
from cspl.viewer.launch import view

from cspl.errors import Error

GRAPHS = Path(__file__).parents[2] / "problems" / "graphs"
MAP = str(GRAPHS / "map-10.txt")


def colors_in(picture, problem):
    """Of each vertex, the number of the color that fills it, or None."""
    screen, image = Screen(problem), pygame.image.load(picture)
    top = 200 - screen.on_stage((0, 200))[1]
    numbers = {number_color(number): number for number in range(1, 5)}
    pixels = [
        (round(x + 0.75 * screen.canvas.radius), round(y) + top + 5) for x, y in map(screen.canvas.center, range(10))
    ]
    found = [image.get_at(pixel)[:3] for pixel in pixels]
    near = [[number for color, number in numbers.items() if dist(color, each) < 8] for each in found]
    return [next(iter(numbers), None) for numbers in near]


def without_display(*arguments):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "PYGAME_HIDE_SUPPORT_PROMPT")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "cspl", "view", MAP, "-k", "4", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)


def test_a_screenshot_shows_the_solution(tmp_path, problem_of):
    reports = []
    outcome = view(MAP, k=4, screenshot=str(tmp_path / "end.png"), report=reports.append)
    assert reports == [outcome] and outcome.status == "satisfiable"
    assert colors_in(tmp_path / "end.png", problem_of(MAP, 4)) == list(outcome.solution)


@pytest.mark.parametrize(("step", "decided"), [(0, 0), (1, 0), (3, 2)])
def test_a_screenshot_shows_the_step_asked_for(tmp_path, problem_of, step, decided):
    outcome = view(MAP, k=4, screenshot=str(tmp_path / "step.png"), step=step)
    assert colors_in(tmp_path / "step.png", problem_of(MAP, 4)).count(None) == 10 - decided
    assert outcome.ended_on_request and outcome.counts.unassigned_variables == 10 - decided


def test_a_step_past_the_end_is_the_end(tmp_path):
    assert view(MAP, k=2, screenshot=str(tmp_path / "end.png"), step=10**6).status == "unsatisfiable"


def test_a_recording_samples_a_long_search(tmp_path, monkeypatch):
    image = pytest.importorskip("PIL.Image")
    monkeypatch.setattr("cspl.viewer.export.shoot.MOST_RECORDED_FRAMES", 10)
    view(str(GRAPHS / "map-50.txt"), k=4, record=str(tmp_path / "film.gif"))
    with image.open(tmp_path / "film.gif") as film:
        assert 5 <= film.n_frames <= 11


def test_recording_without_pillow_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr("cspl.viewer.export.gif.find_spec", lambda name: None)
    with pytest.raises(Error, match=r"pip install pillow"):
        view(MAP, record=str(tmp_path / "film.gif"))


@pytest.mark.parametrize(
    ("target", "cause"),
    [("graph.png", "overwrite"), ("notes.txt", "end it with .png"), ("no/a.png", "no folder")],
)
def test_a_picture_goes_only_where_it_harms_nothing(tmp_path, target, cause):
    (tmp_path / "graph.png").write_text("a b\n")
    with pytest.raises(Error, match=cause):
        view(str(tmp_path / "graph.png"), screenshot=str(tmp_path / target))
    assert [file.read_text() for file in tmp_path.iterdir()] == ["a b\n"]


def test_a_failed_write_leaves_the_old_picture(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    (tmp_path / "old.png").write_text("old")
    with pytest.raises(Error, match="No space"):
        save_png(pygame.Surface((4, 4)), str(tmp_path / "old.png"))
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_screenshot_needs_no_display_and_pygame_keeps_quiet(tmp_path):
    done = without_display("--screenshot", str(tmp_path / "end.png"))
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("satisfiable") and "pygame" not in done.stdout
    assert (tmp_path / "end.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(sys.platform != "linux" or os.path.exists("/dev/dri"), reason="a display may be found all the same")
def test_with_no_display_the_error_points_to_screenshot():
    done = without_display()
    assert (done.returncode, done.stdout) == (2, "")
    assert "no display" in done.stderr and "--screenshot" in done.stderr


def test_empty_standard_input_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("\n"))
    with pytest.raises(Error, match="<stdin> is empty"):
        view("-", screenshot=str(tmp_path / "shot.png"))
