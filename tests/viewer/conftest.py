import time
from math import inf
from pathlib import Path

import pygame
import pytest
from cspl.viewer.drawing import labels, painter, text
from cspl.viewer.playback.problem import Input, Method, Problem
from cspl.viewer.window.loop import Window, open_display

PROBLEMS = Path(__file__).parents[2] / "problems"
PATIENCE = 60  # seconds; only a hang takes that long


class User:
    """Sits at a window. No time passes for it but what a test lets pass."""

    def __init__(self, problem, size):
        self.reports = []
        self.window = Window(problem, self.reports.append, size)
        self.session = self.window.session
        self.window.tick(0)

    @property
    def player(self):
        return self.session.player

    @property
    def frame(self):
        return self.player.frame

    @property
    def canvas(self):
        return self.session.screen.canvas

    def post(self, kind, **attributes):
        pygame.event.post(pygame.event.Event(kind, **attributes))
        self.window.tick(0)

    def press(self, name, mod=0):
        key = pygame.key.key_code(name)
        self.post(pygame.KEYDOWN, key=key, mod=mod, unicode="")
        self.post(pygame.KEYUP, key=key, mod=mod)

    def wait_until(self, condition, seconds_a_tick=0):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.001)
            self.window.tick(seconds_a_tick)

    def step(self):
        before = self.frame
        self.press("right")
        self.wait_until(lambda: self.frame is not before)
        return self.frame

    def step_until(self, condition):
        while not condition(self.step()):
            assert not self.frame.outcome
        return self.frame

    def finish(self):
        self.press("e")
        self.wait_until(lambda: self.frame.outcome)
        return self.frame.outcome

    def load(self, act, *arguments, **attributes):
        act(*arguments, **attributes)
        self.wait_until(lambda: not self.session.is_loading)

    def click(self, pixel):
        self.post(pygame.MOUSEBUTTONDOWN, button=1, pos=pixel)
        self.post(pygame.MOUSEBUTTONUP, button=1, pos=pixel)

    def drop(self, file):
        self.load(self.post, pygame.DROPFILE, file=str(file))

    def pixel_of(self, point, across=0.0, down=0.0):
        """In the window; the offsets are in radii of the point."""
        (x, y), radius = self.canvas.center(point), self.canvas.radii[point]
        top = -self.session.screen.on_stage((0, 200))[1] + 200
        return round(x + across * radius), round(y + down * radius) + top

    def color_at(self, pixel):
        return tuple(pygame.display.get_surface().get_at(pixel))[:3]

    def sees(self, color, pixel, reach=0):
        """Whether the window has that color, give or take rounding, within reach of the pixel."""
        around = range(-reach, reach + 1)
        found = (self.color_at((pixel[0] + across, pixel[1] + down)) for across in around for down in around)
        return any(max(abs(a - b) for a, b in zip(color, each, strict=True)) <= 10 for each in found)


@pytest.fixture
def problem_of(tmp_path):
    """Loads a file under problems/, or a text."""

    def load(what, k=None, **method):
        file = PROBLEMS / what if "\n" not in what else tmp_path / "input"
        if "\n" in what:
            file.write_text(what, encoding="utf-8")
        return Problem.load(Input(str(file), k=k), Method(**method))

    return load


@pytest.fixture
def watch(problem_of, monkeypatch):
    monkeypatch.setattr("cspl.viewer.window.loop.EDGE_SECONDS", inf)  # or a slow machine would draw fewer edges
    users = []

    def open_window(what, k=None, size=(960, 600), **method):
        open_display()
        pygame.event.clear()
        users.append(User(problem_of(what, k, **method), size))
        return users[-1]

    yield open_window
    for user in users:
        user.session.stop()
        user.player.thread.join(PATIENCE)
        assert not user.player.thread.is_alive()


@pytest.fixture
def written(monkeypatch):
    """Every text that is put into letters from now on."""
    texts, lettering = [], text.lettering

    def spy(words, *arguments):
        texts.append(words)
        return lettering(words, *arguments)

    for module in text, labels, painter:
        monkeypatch.setattr(module, "lettering", spy)
    return texts
