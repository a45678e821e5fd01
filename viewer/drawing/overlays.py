"""What lies over the canvas for a while: the tooltip, and notices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import pygame

from cspl.text import counted

from ..layout.camera import Pixel
from ..layout.graph import ConstraintGraph
from ..playback.frames import Frame
from . import shapes
from .captions import assignment_text, constraint_name
from .palette import INK, PANEL_MUTED, WHITE, Color
from .text import width_of, wrapped, write

MOST_LINES = 12


@dataclass(frozen=True)
class Notice:
    text: str
    color: Color = INK
    until: float = inf


def tooltip_lines(graph: ConstraintGraph, frame: Frame, point: int) -> list[str]:
    if point >= graph.vertex_count:
        constraint = graph.boxes[point - graph.vertex_count]
        return [constraint_name(graph.network, constraint), f"on {counted(len(constraint.scope), 'variable')}"]
    domain = frame.domains[point]
    left = "decided" if domain.size == 1 else f"{counted(domain.size, 'color' if graph.is_coloring else 'value')} left"
    degree = len(graph.neighbors[point])
    return [assignment_text(graph, graph.network.variables[point], domain), f"{left}, degree {degree:,}"]


def draw_tooltip(surface: pygame.Surface, lines: Sequence[str], pointer: Pixel, unit: float) -> None:
    card = _card(lines, INK, PANEL_MUTED, min(420 * unit, surface.get_width() - 40 * unit), unit)
    place = card.get_rect(topleft=(pointer[0] + round(16 * unit), pointer[1] + round(18 * unit)))
    if place.bottom > surface.get_height():
        place.bottom = pointer[1] - round(18 * unit)
    surface.blit(card, place.clamp(surface.get_rect()))


def draw_notice(surface: pygame.Surface, notice: Notice, unit: float) -> None:
    # The row of carets under a quoted line means nothing in a proportional font.
    lines = [line.strip() for line in notice.text.split("\n") if line.strip(" ^|")]
    card = _card(lines, notice.color, WHITE, surface.get_width() - 90 * unit, unit)
    surface.blit(card, card.get_rect(midbottom=(surface.get_width() // 2, surface.get_height() - round(12 * unit))))


def _card(lines: Sequence[str], color: Color, later_ink: Color, width: float, unit: float) -> pygame.Surface:
    """The first line is the heading."""
    styled = [(line, (15 if order else 18) * unit, later_ink if order else WHITE) for order, line in enumerate(lines)]
    rows = [(row, size, ink) for line, size, ink in styled[:MOST_LINES] for row in wrapped(line, size, width)]
    rows, padding, pitch = rows[:MOST_LINES], round(14 * unit), round(24 * unit)
    extent = max(width_of(row, size) for row, size, _ in rows) + 2 * padding, pitch * len(rows) + padding
    card = pygame.Surface(extent, pygame.SRCALPHA)
    shapes.plate(card, color, card.get_rect(), 9 * unit)
    for order, (row, size, ink) in enumerate(rows):
        write(card, row, size, ink, midleft=(padding, (padding + pitch) // 2 + order * pitch + 1))
    return card
