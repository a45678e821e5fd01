"""The strip that says what the colors and marks mean."""

from __future__ import annotations

from itertools import islice

import pygame

from cspl.network.domain import Domain
from cspl.report.palette import MARKS

from ..playback.frames import Frame
from ..playback.problem import Method
from . import shapes, sprites
from .canvas import Canvas
from .captions import value_text
from .marks import listed_marks, mark_name
from .painter import rgb
from .palette import ALARM, MUTED, PAPER, WAITING
from .text import width_of, write

MOST_COLORS = 64


def draw_picture_legend(surface: pygame.Surface, frame: Frame, method: Method, unit: float) -> None:
    surface.fill(PAPER)
    right, middle = surface.get_width() - 24 * unit, surface.get_height() // 2
    for mark in reversed(listed_marks(method, frame)):
        color, weight, _ = MARKS[mark]
        x = write(surface, mark_name(method, mark), 15 * unit, MUTED, midright=(round(right), middle + 1)).left
        sample = pygame.Rect(x - 26 * unit, middle - 10 * unit, 20 * unit, 20 * unit)
        pygame.draw.rect(surface, rgb(color), sample, max(1, round(1.3 * weight * unit)))
        right = sample.left - 18 * unit


def draw_legend(surface: pygame.Surface, canvas: Canvas, frame: Frame, method: Method, unit: float) -> None:
    """The marks on the right, and on the left as many of the colors as there is room for."""
    surface.fill(PAPER)
    size, radius, middle = 15 * unit, round(11 * unit), surface.get_height() // 2
    right = surface.get_width() - 24 * unit
    if method.is_local or frame.is_detail:
        name, color = ("conflict", ALARM) if method.is_local else ("waiting arc", WAITING)
        x = write(surface, name, size, MUTED, midright=(round(right), middle + 1)).left - 30 * unit
        shapes.plate(surface, color, pygame.Rect(x, middle - 2 * unit, 24 * unit, 5 * unit), 2 * unit)
        right = x - 18 * unit
    for mark in reversed([mark for mark in listed_marks(method, frame) if mark in sprites.HALOS]):
        glow, ring, share = sprites.HALOS[mark]
        x = write(surface, mark_name(method, mark), size, MUTED, midright=(round(right), middle + 1)).left
        x -= radius + round(6 * unit)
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
