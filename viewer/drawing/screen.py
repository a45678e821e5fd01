"""Puts the parts of the picture together."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

import pygame

from cspl.solving.searches import search_class

from ..layout.camera import Pixel
from ..playback.frames import Frame
from ..playback.problem import Problem
from ..playback.tally import Tally
from . import panel, shapes
from .canvas import Canvas
from .captions import caption, verdict
from .legend import draw_legend
from .marks import marks_of
from .overlays import Notice, draw_notice, draw_tooltip, tooltip_lines
from .palette import ALARM, FAINT, INK, MUTED, PAPER, SUCCESS, WHITE
from .text import size_to_fit, width_of, write

USUAL_SIZE = 1280, 800
SMALLEST_SIZE = 320, 240  # a smaller window shows the corner of a picture this large
CAPTION_HEIGHT, LEGEND_HEIGHT, KEY_ROW_HEIGHT = 58, 42, 29
KEY_TEXT = 14
CAPTION_COLORS = {"Solved": SUCCESS, "Impossible": ALARM}

Key = tuple[str, str]  # its name, and what it does


class Screen:
    """A caption, the canvas, the legend and the keys from top to bottom, and the panel on their right."""

    def __init__(self, problem: Problem, size: Pixel = USUAL_SIZE, keys: Sequence[Key] = ()) -> None:
        self.problem = problem
        self.canvas = Canvas(problem)
        self.tally = Tally(problem.graph)
        self._keys = keys
        self._local = not search_class(problem.method.search).complete
        self.resize(size)

    def resize(self, size: Pixel) -> None:
        width, height = map(max, size, SMALLEST_SIZE)
        unit = self.unit = min(width / 1100, height / USUAL_SIZE[1])
        self.surface = pygame.Surface((width, height))
        width -= round(panel.WIDTH * unit)
        # The panel and the stage are no subsurfaces, on which pygame blends smooth lines with the wrong pixels.
        self._panel = pygame.Surface((self.surface.get_width() - width, height))
        keys = _key_strip(self._keys, width, unit)
        height -= keys.get_height()
        self.surface.blit(keys, (0, height))
        top, bottom = round(CAPTION_HEIGHT * unit), height - round(LEGEND_HEIGHT * unit)
        self._caption = self.surface.subsurface(0, 0, width, top)
        self._legend = self.surface.subsurface(0, bottom, width, height - bottom)
        self.stage = pygame.Surface((width, bottom - top))  # where the canvas is drawn
        self.canvas.resize(self.stage.get_size(), unit)

    def on_stage(self, pixel: Pixel) -> Pixel | None:
        """A pixel of the window as one of the canvas, if it is on the canvas."""
        moved = pixel[0], pixel[1] - self._caption.get_height()
        return moved if self.stage.get_rect().collidepoint(moved) else None

    def draw(
        self,
        frame: Frame,
        trend: Sequence[tuple[int, float]],
        pace: str = "Searching",
        pointer: Pixel | None = None,
        seconds: float = inf,
        notice: Notice | None = None,
    ) -> pygame.Surface:
        """`pointer` is on the canvas, and `seconds` is the time to spare for the edges."""
        counts = self.tally.counts(frame)
        hovered = self.canvas.point_at(pointer) if pointer else None
        self.canvas.draw(self.stage, frame, marks_of(frame), self.tally.broken, hovered, seconds)
        if notice:
            draw_notice(self.stage, notice, self.unit)
        if pointer and hovered is not None:
            draw_tooltip(self.stage, tooltip_lines(self.canvas.graph, frame, hovered), pointer, self.unit)
        self._draw_caption(frame)
        draw_legend(self._legend, self.canvas, frame, self._local, self.unit)
        panel.Panel(self._panel, self.unit, self.problem).draw(frame, counts, trend, pace)
        self.surface.blit(self.stage, (0, self._caption.get_height()))
        self.surface.blit(self._panel, (self.stage.get_width(), 0))
        return self.surface

    def _draw_caption(self, frame: Frame) -> None:
        place = self._caption.get_rect().inflate(-48 * self.unit, 0).move(0, 5 * self.unit)
        text = caption(self.problem, frame)
        color = CAPTION_COLORS.get(verdict(frame.outcome), INK) if frame.outcome else INK
        size = max(size_to_fit(text, 23 * self.unit, place.width), 16 * self.unit)
        self._caption.fill(PAPER)
        write(self._caption, text, size, color, place.width, midleft=place.midleft)


def _key_strip(keys: Sequence[Key], width: int, unit: float) -> pygame.Surface:
    """The keys, in as many rows as they need."""
    size, margin, pitch = KEY_TEXT * unit, round(24 * unit), round(KEY_ROW_HEIGHT * unit)
    caps = []
    left, row = margin, 0
    for name, action in keys:
        cap_width = width_of(name, size) + round(14 * unit)
        needed = cap_width + round(6 * unit) + width_of(action, size)
        if left + needed > width - margin // 2:
            left, row = margin, row + 1
        caps.append(pygame.Rect(left, round(10 * unit) + row * pitch, cap_width, round(23 * unit)))
        left += needed + round(16 * unit)
    strip = pygame.Surface((width, caps[-1].bottom + round(10 * unit) if caps else 0))
    strip.fill(FAINT)
    for cap, (name, action) in zip(caps, keys, strict=True):
        shapes.plate(strip, WHITE, cap, 5 * unit)
        write(strip, name, size, INK, center=(cap.centerx, cap.centery + 1))
        write(strip, action, size, MUTED, midleft=(cap.right + round(6 * unit), cap.centery + 1))
    return strip
