"""A small plot of a number over the steps of a search."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy
import pygame

from . import shapes
from .captions import number_text
from .palette import GLOW, PANEL_MUTED, PANEL_WELL, WHITE, mix
from .text import write

FEWEST_STEPS = 10  # along the axis, so that the first steps do not swing from side to side


def draw_plot(
    surface: pygame.Surface, place: pygame.Rect, points: Sequence[tuple[int, float]], unit: float, from_zero: bool
) -> None:
    if not points or place.height < 30 * unit:
        return
    values = [float(value) for _, value in points]
    lowest = min(0, *values) if from_zero else min(values)
    highest = max(lowest + 1, *values) if from_zero or max(values) == lowest else max(values)
    first = points[0][0]
    steps = max(FEWEST_STEPS, points[-1][0] - first)
    top = write(surface, number_text(highest), 13 * unit, PANEL_MUTED, topleft=place.topleft)
    bottom = write(surface, number_text(lowest), 13 * unit, PANEL_MUTED, bottomleft=place.bottomleft)
    left, floor = max(top.right, bottom.right) + 8 * unit, bottom.centery
    width, height = place.right - left - 3 * unit, floor - top.centery
    for y in (top.centery, floor):
        pygame.draw.line(surface, mix(PANEL_WELL, WHITE, 0.16), (left, y), (place.right, y))
    shares = [((step - first) / steps, (float(value) - lowest) / (highest - lowest or 1)) for step, value in points]
    curve = [(left + width * across, floor - height * up) for across, up in shares]
    pygame.draw.polygon(surface, mix(PANEL_WELL, GLOW, 0.16), [(left, floor), *curve, (curve[-1][0], floor)])
    shapes.lines(surface, GLOW, numpy.array(list(pairwise(curve))), 2 * unit)
    shapes.stamp(surface, shapes.dot(WHITE, max(2, round(4 * unit))), curve[-1])
