"""The window, and its loop of events and frames."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import dist, inf
from os.path import basename
from time import perf_counter, sleep

import pygame

from cspl.budget import INTERRUPTED
from cspl.errors import Error
from cspl.text import printable

from ..drawing.screen import USUAL_SIZE
from ..layout.camera import Pixel
from ..playback.outcome import CLOSED, Outcome
from ..playback.player import Player
from ..playback.problem import Problem
from . import controls
from .session import Session

FRAME_SECONDS = 1 / 64
RUSHING_REST = 0.025  # seconds between frames that are left to a search that is wanted as fast as possible
EDGE_SECONDS = 0.004  # of a frame, for drawing edges
SWITCH_INTERVAL = 0.0005  # pygame lets go of the interpreter in many calls, and must get it back soon
CLICK_SLACK = 4  # pixels that the pointer may move before a click becomes a drag
UNSEEN_DRIVERS = ("offscreen", "dummy", "evdev")
DISPLAY_SIGNS = ("DISPLAY", "WAYLAND_DISPLAY", "XDG_RUNTIME_DIR", "SDL_VIDEODRIVER")


def open_display() -> None:
    """SDL falls back on a driver that shows nothing; that counts as a display only if it was asked for."""
    # With none of these set, SDL's search for a display would only make Wayland print a complaint of its own.
    if sys.platform != "linux" or any(map(os.environ.get, DISPLAY_SIGNS)):
        with suppress(pygame.error):
            pygame.display.init()
            if pygame.display.get_driver() not in UNSEEN_DRIVERS or os.environ.get("SDL_VIDEODRIVER"):
                return
            pygame.display.quit()
    hint = "--screenshot OUT.png and --record OUT.gif work without one"
    raise Error("there is no display to open a window on", hint=hint)


class Window:
    """Call `open_display` first."""

    def __init__(self, problem: Problem, report: Callable[[Outcome], None], size: Pixel | None = None) -> None:
        size = size or _first_size()
        if pygame.display.get_driver() == "x11":  # with no graphics card, a copy through OpenGL halves the frame rate
            os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")
        pygame.display.set_mode(size, pygame.RESIZABLE)
        pygame.key.set_repeat(350, 40)
        self.session = Session(problem, size, controls.listed_keys, report)
        self.is_open = True
        self.frames_drawn = 0
        self._pointer: Pixel | None = None
        self._pressed: Pixel | None = None  # where the left button went down, while that may still be a click
        self._dragging = False
        self._held_key: int | None = None
        self._shown: tuple[object, ...] = ()
        self._hovered: tuple[object, bool] = None, False  # what was last asked about a tooltip, and the answer

    def run(self) -> Outcome:
        interval = sys.getswitchinterval()
        sys.setswitchinterval(SWITCH_INTERVAL)
        try:
            before = perf_counter()
            while self.is_open:
                now = perf_counter()
                self.tick(now - before)
                self.rest(now)
                before = now
            return self.session.close(CLOSED)
        except KeyboardInterrupt:
            return replace(self.session.close(INTERRUPTED), reason=INTERRUPTED)
        finally:
            sys.setswitchinterval(interval)
            self.session.stop()

    def tick(self, seconds: float) -> None:
        """One turn of the loop, so many seconds after the last."""
        for event in pygame.event.get():
            self._handle(event)
        self.session.advance(seconds)
        self._draw()

    def rest(self, tick_began: float) -> None:
        least = RUSHING_REST if self.session.player.is_rushing and not self._dragging else 0.001
        sleep(max(least, tick_began + FRAME_SECONDS - perf_counter()))

    def _handle(self, event: pygame.event.Event) -> None:
        session, view = self.session, self.session.screen.view
        match event.type:
            case pygame.QUIT:
                self.is_open = False
            case pygame.KEYDOWN:
                self._press(event)
            case pygame.KEYUP:
                self._held_key = None
            case pygame.MOUSEBUTTONDOWN if event.button <= pygame.BUTTON_RIGHT:
                self._dragging = session.screen.on_stage(event.pos) is not None
                self._pressed = event.pos if event.button == pygame.BUTTON_LEFT else None
            case pygame.MOUSEBUTTONUP if event.button <= pygame.BUTTON_RIGHT:
                if self._pressed:
                    session.click(self._pressed)
                self._dragging, self._pressed = False, None
            case pygame.MOUSEMOTION:
                self._pointer = event.pos
                if self._pressed and dist(self._pressed, event.pos) > CLICK_SLACK:
                    self._pressed = None
                if self._dragging and not self._pressed:
                    view.look(view.camera.panned(*event.rel))
            case pygame.MOUSEWHEEL:
                around = (
                    self._pointer and session.screen.on_stage(self._pointer)
                ) or session.screen.stage.get_rect().center
                view.look(view.camera.zoomed(controls.ZOOM_STEP ** max(-9, min(event.y, 9)), around))
            case pygame.WINDOWLEAVE:
                self._pointer = None
            case pygame.VIDEORESIZE:
                session.screen.resize(event.size)
            case pygame.WINDOWEXPOSED:
                self._shown = ()
            case pygame.DROPFILE:
                session.open(event.file)

    def _press(self, event: pygame.event.Event) -> None:
        held = event.key == self._held_key and pygame.key.get_pressed()[event.key]
        self._held_key = event.key
        had_notice = self.session.notice is not None and not self.session.is_loading
        if had_notice:
            self.session.notice = None
        if not (had_notice and event.key == pygame.K_ESCAPE):
            controls.press(self.session, event, held)

    def _draw(self) -> None:
        """Draw nothing if nothing has changed, so that an idle window costs nothing."""
        session = self.session
        screen, player = session.screen, session.player
        pointer = None if self._dragging else self._pointer
        if pointer and not self._has_tooltip(pointer):
            pointer = None
        pace = _pace(player)
        showing = (
            screen.surface,
            player,
            player.frame.serial,
            player.frame.node,
            id(player.frame),
            pace,
            screen.view.camera,
            session.notice,
            pointer,
        )
        if showing == self._shown and screen.is_finished:
            return
        if showing[0] not in self._shown[:1]:
            pygame.display.set_caption(f"cspl: {printable(basename(screen.problem.network.name))}")
        self._shown = showing
        self.frames_drawn += 1
        takes_clicks = pointer is not None and session.takes_assumptions
        screen.draw(
            player.frame, player.recorder.trend.items, pace, pointer, EDGE_SECONDS, session.notice, takes_clicks
        )
        display = pygame.display.get_surface()
        assert display is not None
        display.blit(screen.surface, (0, 0))
        pygame.display.flip()

    def _has_tooltip(self, pointer: Pixel) -> bool:
        frame, screen = self.session.player.frame, self.session.screen
        if (asked := (pointer, id(frame), screen.view.camera)) != self._hovered[0]:
            self._hovered = asked, bool(screen.tooltip(frame, pointer))
        return self._hovered[1]


def _pace(player: Player) -> str:
    if player.is_rushing:
        return "As fast as possible"
    speed = "top speed" if player.speed == inf else f"{player.speed:g}/s"
    return f"{'Paused' if player.paused else 'Playing'}, {speed}{', REVISE*' if player.fine else ''}"


def _first_size() -> Pixel:
    """The usual size, or less on a small screen."""
    desktop = next(iter(pygame.display.get_desktop_sizes()), USUAL_SIZE)
    if pygame.display.get_driver() in UNSEEN_DRIVERS:
        return USUAL_SIZE
    return min(USUAL_SIZE[0], round(0.95 * desktop[0])), min(USUAL_SIZE[1], round(0.9 * desktop[1]))
