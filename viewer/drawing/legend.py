"""The strip that says what the colors and marks mean."""

from __future__ import annotations

from itertools import islice

import pygame

from cspl.network.domain import Domain

from ..playback.frames import Frame
from . import shapes, sprites
from .canvas import Canvas
from .captions import value_text
from .palette import ALARM, MUTED, PAPER, WAITING
from .text import width_of, write

MOST_COLORS = 64


def draw_legend(surface: pygame.Surface, canvas: Canvas, frame: Frame, local: bool, unit: float) -> None:
    """The marks on the right, and on the left as many of the colors as there is room for."""
    surface.fill(PAPER)
    size, radius, middle = 15 * unit, round(11 * unit), surface.get_height() // 2
    if local:
        marks = [("moved", sprites.ASSUMED)]
    elif frame.is_detail:
        marks = [("assumed", sprites.ASSUMED), ("revised", sprites.REVISED)]
    else:
        marks = [("assumed", sprites.ASSUMED), ("forced", sprites.FORCED), ("dead end", sprites.DEAD)]
    right = surface.get_width() - 24 * unit
    if local or frame.is_detail:
        name, color = ("conflict", ALARM) if local else ("waiting arc", WAITING)
        x = write(surface, name, size, MUTED, midright=(round(right), middle + 1)).left - 30 * unit
        shapes.plate(surface, color, pygame.Rect(x, middle - 2 * unit, 24 * unit, 5 * unit), 2 * unit)
        right = x - 18 * unit
    for name, (glow, ring, share) in reversed(marks):
        x = write(surface, name, size, MUTED, midright=(round(right), middle + 1)).left - radius - 6 * unit
        shapes.stamp(surface, sprites.halo(radius // 2, radius // 2, glow, ring, share * radius / 2), (x, middle))
        right = x - radius - 18 * unit
    if not canvas.graph.is_coloring:
        return
    variable, radius = canvas.graph.network.variables[0], round(13 * unit)
    left = 24 * unit
    for shown, value in enumerate(islice(variable.domain, MOST_COLORS + 1)):
        name = value_text(canvas.graph.network, variable, value) if variable.kind == "symbol" else ""
        room = 2 * radius + 4 * unit + (width_of(name, size) + 16 * unit if name else 0)
        if left + room + 90 * unit > right or shown == MOST_COLORS:
            write(surface, f"{variable.domain.size - shown:,} more", size, MUTED, midleft=(round(left + 4), middle + 1))
            break
        shapes.stamp(surface, canvas.sprites.of(0, Domain.between(value, value), radius), (left + radius, middle))
        write(surface, name, size, MUTED, midleft=(round(left + 2 * radius + 6 * unit), middle + 1))
        left += room
