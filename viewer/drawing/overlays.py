"""What lies over the canvas for a while: the tooltip, and notices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import pygame

from cspl.network.domain import Domain
from cspl.network.network import Constraint
from cspl.report.labels import shortened
from cspl.text import counted

from ..layout.camera import Pixel
from ..layout.graph import ConstraintGraph
from ..playback.frames import Frame
from ..playback.tree import TreeNode
from . import shapes
from .captions import LISTED, assignment_text, constraint_name, number_text
from .palette import INK, PANEL_MUTED, WHITE, Color
from .text import width_of, wrapped, write

MOST_LINES = 12


@dataclass(frozen=True)
class Notice:
    text: str
    color: Color = INK
    seconds: float = inf  # for which it stays


def tooltip_lines(graph: ConstraintGraph, frame: Frame, point: int, offered: int | None = None) -> list[str]:
    """`offered` is the value that a click would assume."""
    if point >= graph.vertex_count:
        constraint = graph.boxes[point - graph.vertex_count]
        return [constraint_name(graph.network, constraint), f"on {counted(len(constraint.scope), 'variable')}"]
    domain = frame.domains[point]
    left = "decided" if domain.size == 1 else f"{counted(domain.size, 'color' if graph.is_coloring else 'value')} left"
    degree = len(graph.neighbors[point])
    variable = graph.network.variables[point]
    lines = [assignment_text(graph, variable, domain), f"{left}, degree {degree:,}{', hidden' * variable.hidden}"]
    if offered is not None:
        lines.append(f"Click to assume {assignment_text(graph, variable, Domain.between(offered, offered))}")
    return lines if graph.is_coloring else [*lines, *constraint_lines(graph, graph.constraints_on[point])]


def constraint_lines(graph: ConstraintGraph, constraints: Sequence[Constraint]) -> list[str]:
    """Of the first few."""
    lines = [shortened(constraint_name(graph.network, constraint), 96) for constraint in constraints[:LISTED]]
    return [*lines, f"and {len(constraints) - LISTED:,} more"] if constraints[LISTED:] else lines


def node_lines(graph: ConstraintGraph, node: TreeNode, has_agenda: bool) -> list[str]:
    """The tooltip of a node of the search tree."""
    state = node.event.node
    name = assignment_text(graph, state.assumption.variable, state.assumption.values) if state.assumption else "root"
    if node.is_dead_end:
        return [name, f"dead end at depth {node.depth:,}"]
    if not has_agenda:
        return [name, f"at depth {node.depth:,}"]
    scores = f"g = {node.depth:,}, h = {number_text(state.h)}, f = {number_text(node.depth + state.h)}"
    return [name, scores + ", in the agenda" * node.is_waiting]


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
