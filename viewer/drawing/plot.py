"""A small plot of a number over the steps of a search."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy
import pygame

from . import shapes
from .palette import GLOW, PANEL_MUTED, PANEL_WELL, WHITE, mix
from .text import number_text, write

FEWEST_STEPS = 10  # along the axis, so that the first steps do not swing from side to side


def draw_plot(surface: pygame.Surface, place: pygame.Rect, points: Sequence[tuple[int, float]], unit: float) -> None:
    if not points or place.height < 30 * unit:
        return
    highest = max(1, *(value for _, value in points))
    first = points[0][0]
    steps = max(FEWEST_STEPS, points[-1][0] - first)
    top = write(surface, number_text(highest), 13 * unit, PANEL_MUTED, topleft=place.topleft)
    zero = write(surface, "0", 13 * unit, PANEL_MUTED, bottomright=(top.right, place.bottom))
    left, floor = top.right + 8 * unit, zero.centery
    width, height = place.right - left - 3 * unit, floor - top.centery
    for y in (top.centery, floor):
        pygame.draw.line(surface, mix(PANEL_WELL, WHITE, 0.16), (left, y), (place.right, y))
    curve = [(left + width * (step - first) / steps, floor - height * (value / highest)) for step, value in points]
    pygame.draw.polygon(surface, mix(PANEL_WELL, GLOW, 0.16), [(left, floor), *curve, (curve[-1][0], floor)])
    shapes.lines(surface, GLOW, numpy.array(list(pairwise(curve))), 2 * unit)
    shapes.stamp(surface, shapes.dot(WHITE, max(2, round(4 * unit))), curve[-1])
