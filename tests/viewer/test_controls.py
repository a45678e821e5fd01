"""Drives the window with posted events."""

from itertools import combinations
from math import dist, inf

import pygame
import pytest
from cspl.viewer.drawing.palette import number_color
from cspl.viewer.drawing.screen import Screen
from cspl.viewer.playback import history
from cspl.viewer.window import controls

from cspl.classic import events

MAP = "graphs/map-10.txt"
# Twelve pigeons in eleven holes, in words that hide the symmetry: the search runs for hours.
ENDLESS = "var p[12] in 1..11\n" + "".join(f"p[{a}] - p[{b}] != 0\n" for a, b in combinations(range(12), 2))


def test_it_plays_at_its_speed_until_paused(watch):
    user = watch("graphs/map-50.txt", 4)
    user.wait_until(lambda: user.player.history.latest.step >= 1)
    user.window.tick(0.9 / user.player.speed)
    assert user.frame.step == 0
    user.window.tick(0.2 / user.player.speed)
    assert user.frame.step == 1
    user.press("space")
    user.window.tick(100)
    assert user.frame.step == 1
    user.press("space")
    user.wait_until(lambda: user.frame.outcome, seconds_a_tick=1)


def test_steps_go_forward_and_back(watch):
    user = watch(MAP, 4)
    frames = [user.frame, user.step(), user.step(), user.step()]
    for frame in [*frames[-2::-1], frames[0]]:
        user.press("left")
        assert user.frame is frame
    assert user.step() is frames[1]


def test_fine_steps_pass_through_every_revision(watch):
    user = watch(MAP, 4)
    user.press("v")
    root = user.step_until(lambda frame: not frame.is_detail)
    assert root.serial == 2 * len(user.canvas.graph.edges) + 2
    user.press("left")
    assert isinstance(user.frame.event, events.Revised) and not user.frame.event.waiting


def test_speed_goes_up_to_as_fast_as_possible(watch):
    user = watch(MAP, 4)
    speed = user.player.speed
    user.press("down")
    assert user.player.speed < speed
    for _ in range(15):
        user.press("up")
    assert user.player.speed == inf
    user.wait_until(lambda: user.frame.outcome)


def test_each_run_is_reported_once(watch):
    user = watch(MAP, 4)
    first = user.finish()
    user.press("left")
    user.finish()
    user.press("r")
    assert user.frame.step == 0 and user.reports == [first]
    assert user.finish() == first
    assert user.session.close("closed") == first and len(user.reports) == 2


def test_k_changes_and_the_view_stays(watch):
    user = watch("0 1\n1 2\n0 2\n", 3)
    user.press("=")
    camera = user.canvas.camera
    user.load(user.press, "j")
    assert (user.session.problem.k, user.finish().status, user.canvas.camera) == (2, "unsatisfiable", camera)
    user.load(user.press, "m")
    assert (user.finish().status, user.frame.outcome.objectives) == ("optimal", (3,))
    user.load(user.press, "k")
    assert user.session.problem.k == 4


def test_zoom_keeps_the_point_under_the_pointer_and_fit_undoes_it(watch):
    user = watch(MAP, 4)
    user.finish()
    fitted = [user.pixel_of(vertex) for vertex in range(10)]
    user.post(pygame.MOUSEMOTION, pos=fitted[0], rel=(0, 0))
    user.post(pygame.MOUSEWHEEL, y=2)
    assert dist(user.pixel_of(0), fitted[0]) <= 1
    assert dist(user.pixel_of(0), user.pixel_of(1)) > 1.5 * dist(*fitted[:2])
    user.press("f")
    assert [user.pixel_of(vertex) for vertex in range(10)] == fitted


def test_dragging_pans(watch):
    user = watch(MAP, 4)
    color = number_color(user.finish().solution[0])
    x, y = user.pixel_of(0, 0.75)
    user.post(pygame.MOUSEBUTTONDOWN, button=1, pos=(300, 300))
    user.post(pygame.MOUSEMOTION, pos=(370, 260), rel=(70, -40))
    assert user.sees(color, (x + 70, y - 40)) and not user.sees(color, (x, y))
    user.post(pygame.MOUSEBUTTONUP, button=1, pos=(370, 260))
    user.post(pygame.MOUSEMOTION, pos=(380, 260), rel=(10, 0))
    user.press("left", pygame.KMOD_SHIFT)
    assert user.pixel_of(0, 0.75) == (x + 70 + controls.PAN_STEP, y - 40)


@pytest.mark.parametrize("size", [(1920, 1080), (500, 900), (640, 300), (1, 1)])
def test_the_graph_fits_a_resized_window(watch, size):
    user = watch("graphs/map-50.txt", 4)
    user.post(pygame.VIDEORESIZE, size=size)
    stage = user.session.screen.stage.get_rect()
    discs = zip(map(user.canvas.center, range(50)), user.canvas.radii, strict=True)
    bodies = [pygame.Rect(x - radius, y - radius, 2 * radius, 2 * radius) for (x, y), radius in discs]
    whole = bodies[0].unionall(bodies)
    assert stage.contains(whole) and max(whole.width / stage.width, whole.height / stage.height) > 0.85
    assert user.session.screen.surface.get_width() == max(size[0], 320)


def test_hovering_names_a_vertex_and_its_domain(watch, written):
    user = watch(MAP, 3)
    user.post(pygame.MOUSEMOTION, pos=user.pixel_of(7), rel=(0, 0))
    assert "v7 in {1, 2, 3}" in written


def test_the_keys_are_listed(problem_of, written):
    Screen(problem_of(MAP, 4), keys=controls.listed_keys(problem_of(MAP, 4)))
    assert {"Space", "pause", "REVISE* steps", "restart", "zoom"} <= set(written)


def test_a_dropped_graph_keeps_k_and_a_dropped_model_needs_none(watch, tmp_path):
    user = watch(MAP, 4)
    (tmp_path / "path.txt").write_text("a b\nb c\n")
    user.drop(tmp_path / "path.txt")
    assert (user.canvas.graph.vertex_count, user.session.problem.k) == (3, 4)
    (tmp_path / "one.csp").write_text("var x in 1..9\nx * x == 49\n")
    user.drop(tmp_path / "one.csp")
    assert list(user.finish().solution) == [7]


@pytest.mark.parametrize("content", [b"var x in 1..3\nx < y\n", b"\x89PNG\r\n\x1a\n\0\0", None])
def test_a_bad_dropped_file_shows_its_error_and_loses_nothing(watch, tmp_path, written, content):
    user = watch(MAP, 4)
    player, frame = user.player, user.step()
    if content:
        (tmp_path / "bad.csp").write_bytes(content)
    user.drop(tmp_path / "bad.csp")
    assert "bad.csp" in user.session.notice.text and any("error" in text for text in written)
    assert user.player is player and user.frame is frame
    user.press("escape")
    assert user.session.notice is None and user.window.is_open
    user.load(user.press, "k")
    assert user.session.problem.k == 5


def test_a_search_that_refuses_the_problem_says_why(watch):
    user = watch(MAP, 4, search="tree")
    user.wait_until(lambda: user.session.notice)
    assert "cycle" in user.session.notice.text


def test_a_wrong_solution_is_never_shown_as_solved(watch, monkeypatch):
    monkeypatch.setattr("cspl.classic.searches.AStarSearch.first", lambda search: [1] * 10)
    with pytest.raises(RuntimeError, match="wrong solution"):
        watch(MAP, 4).finish()


def test_saving_never_replaces_a_picture(watch, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "map-10-1.png").write_text("mine")
    user = watch(MAP, 4)
    user.press("s")
    user.press("s")
    assert sorted(file.name for file in tmp_path.iterdir()) == [f"map-10-{number}.png" for number in (1, 2, 3)]
    assert (tmp_path / "map-10-1.png").read_text() == "mine"
    assert pygame.image.load(tmp_path / "map-10-3.png").get_size() == (960, 600)


def test_a_long_search_waits_for_the_watcher_and_history_stays_bounded(watch, monkeypatch):
    monkeypatch.setattr(history, "MOST_FRAMES", 40)
    user = watch(ENDLESS)
    user.step()
    user.wait_until(user.player.history.is_ahead)
    assert user.player.history.latest.step <= 3
    user.press("e")
    user.wait_until(lambda: user.frame.step > 150)
    user.press("space")
    user.wait_until(user.player.history.is_ahead)
    assert len(user.player.history) <= 80


@pytest.mark.parametrize("rushing", [False, True])
def test_closing_ends_a_long_search_and_claims_nothing(watch, rushing):
    user = watch(ENDLESS)
    user.step()
    if rushing:
        user.press("e")
    user.press("q")
    outcome = user.window.run()
    assert outcome.status == "unknown" and outcome.ended_on_request and user.reports == [outcome]


def test_the_time_limit_stops_a_search(watch):
    outcome = watch(ENDLESS, time_limit=0.05).finish()
    assert (outcome.status, outcome.reason) == ("unknown", "time limit")
