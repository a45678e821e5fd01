"""The words on the canvas: names and domains beside the vertices, and tags on those that stand out."""

from __future__ import annotations

from typing import NamedTuple

import numpy
import pygame

from cspl.network.expression import Operation

from ..playback.frames import Frame
from . import shapes
from .captions import assignment_text, domain_text
from .marks import Marks
from .palette import ACTIVE, ALARM, INK, MUTED, PAPER, WHITE, Color
from .text import lettering, width_of, write
from .viewport import Viewport

MOST_LABELS = 160
SMALLEST_NAMED_RADIUS = 12
UNCROWDED_RADIUS = 16
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
_DIRECTIONS = numpy.array(_SIDES) / numpy.linalg.norm(_SIDES, axis=1)[:, None]
_CLEAR = 0.86  # the cosine of the angle, about 30 degrees, that keeps an edge off a name


class Label(NamedTuple):
    point: int
    place: pygame.Rect


def place_labels(canvas: Viewport, visible: list[int]) -> list[Label]:
    """Find each name a place beside its point that covers nothing; a name with no such place is left to the tooltip."""
    if canvas.layout.is_grid or len(visible) > MOST_LABELS or canvas.radius < SMALLEST_NAMED_RADIUS * canvas.unit:
        return []
    if canvas.graph.is_coloring and any(canvas.radii[vertex] < UNCROWDED_RADIUS * canvas.unit for vertex in visible):
        return []  # the names matter less than the colors, and would only add to the crowd
    size, network = _text_size(canvas), canvas.graph.network
    taken = [_body(canvas, point) for point in visible]
    labels = []
    for point in visible:
        texts = [_name(canvas, point)]
        if _shows_domain(canvas, point):
            variable = network.variables[point]
            texts.append(domain_text(network, variable, variable.domain))
        extent = min(max(width_of(text, size) for text in texts), 11 * size), round(1.15 * size) * len(texts)
        places = _places_beside(canvas, point, extent, 2)
        place = next((place for place in places if place.collidelist(taken) < 0), None)
        if place and texts[0]:
            labels.append(Label(point, place))
            taken.append(place)
    return labels


def draw_labels(surface: pygame.Surface, canvas: Viewport, labels: list[Label], frame: Frame, marks: Marks) -> None:
    size, network = _text_size(canvas), canvas.graph.network
    haloed = {*marks.forced, marks.revision and marks.revision.variable.index}
    for point, place in labels:
        if point in (marks.assumed, marks.dead):  # its tag names it
            continue
        x, y = canvas.center(point)
        if point in haloed:
            place = place.move((pygame.Vector2(place.center) - (x, y)).normalize() * 0.8 * canvas.reach(point))
        rows = [(_name(canvas, point), MUTED if canvas.graph.is_coloring and len(labels) > 20 else INK)]
        if _shows_domain(canvas, point) and frame.domains[point].size > 1:
            rows.append((domain_text(network, network.variables[point], frame.domains[point]), MUTED))
        width = max(place.width, 5 * size) + 2 * size  # a domain with holes is longer than the full one
        for row, (text, color) in enumerate(rows):
            image = lettering(text, size, color, width)
            spot = image.get_rect(midtop=(place.centerx, place.top + row * round(1.15 * size)))
            if place.bottom <= y:
                spot.y += place.height - len(rows) * round(1.15 * size)
            if not place.left < x < place.right:
                spot.x = place.left if x <= place.left else place.right - spot.width
            outline = lettering(text, size, PAPER, width)  # keeps the edges off the letters
            surface.blits([(outline, spot.move(2 * across, 2 * down)) for across, down in _SIDES], False)
            surface.blit(image, spot)


def draw_headings(surface: pygame.Surface, canvas: Viewport) -> None:
    """The indexes of a grid, after its rows and below its columns, since the boxes are at their heads."""
    if canvas.layout.grid is None or canvas.radius < SMALLEST_NAMED_RADIUS * canvas.unit:
        return
    (rows, columns), cells = canvas.layout.grid.axes, canvas.layout.grid.variables
    size, away = _text_size(canvas), 1.25 * canvas.radius + 4 * canvas.unit
    for row, cell in zip(rows, cells[len(columns) - 1 :: len(columns)], strict=True):
        x, y = canvas.center(cell.index)
        if (room := surface.get_width() - x - away) > size:
            write(surface, str(row), size, MUTED, room, midleft=(round(x + away), round(y)))
    for column, cell in zip(columns, cells[-len(columns) :], strict=True):
        x, y = canvas.center(cell.index)
        write(surface, str(column), size, MUTED, 2.3 * canvas.radius, midtop=(round(x), round(y + away)))


def draw_tags(surface: pygame.Surface, canvas: Viewport, frame: Frame, marks: Marks) -> None:
    graph = canvas.graph
    tags: dict[int, tuple[str, Color]] = {}
    if frame.assumption and marks.assumed is not None:
        tags[marks.assumed] = assignment_text(graph, frame.assumption.variable, frame.assumption.values), INK
    if marks.dead is not None:
        tags[marks.dead] = "dead end" if canvas.layout.is_grid else f"{graph.name(marks.dead)}: dead end", ALARM
    if marks.revision and marks.revision.removed:
        variable = marks.revision.variable
        tags[variable.index] = f"loses {domain_text(graph.network, variable, marks.revision.removed)}", ACTIVE
    size = round(15 * canvas.unit)
    taken = [_body(canvas, vertex) for vertex in tags]
    for vertex, (text, color) in tags.items():
        image = lettering(text, size, WHITE, 16 * size)
        extent = image.get_width() + size, round(1.6 * size)
        places = _places_beside(canvas, vertex, extent, canvas.reach(vertex) + 2)
        others = [_body(canvas, point) for point in canvas.points_near(vertex, extent[0] + 3 * canvas.radius)[:200]]
        if places:
            place = min(places, key=lambda place: (place.collidelist(taken) >= 0, len(place.collidelistall(others))))
            taken.append(place)
            shapes.plate(surface, color, place, size / 2.5)
            shapes.stamp(surface, image, (place.centerx, place.centery + 1))


def _places_beside(canvas: Viewport, point: int, extent: tuple[int, int], gap: int) -> list[pygame.Rect]:
    """Those that lie on the canvas, best first."""
    (x, y), reach = canvas.center(point), canvas.radii[point] + gap
    places = [pygame.Rect((0, 0), extent) for _ in _SIDES]
    for place, (across, down) in zip(places, _sides_by_room(canvas, point), strict=True):
        away = reach * (0.75 if across and down else 1)
        place.center = round(x + across * (away + extent[0] / 2)), round(y + down * (away + extent[1] / 2))
    return [place for place in places if pygame.Rect((0, 0), canvas.camera.size).contains(place)]


def _sides_by_room(canvas: Viewport, point: int) -> list[tuple[int, int]]:
    """The sides that no edge comes near, in their usual order, and then the others from the roomiest."""
    points = canvas.layout.points
    edges = (points[canvas.graph.neighbors[point][:20]] - points[point]) * (1, -1)
    lengths = numpy.hypot(*edges.T).clip(min=1e-300)
    closeness = (_DIRECTIONS @ edges.T / lengths).max(axis=1, initial=_CLEAR)
    return [_SIDES[side] for side in closeness.argsort(kind="stable")]


def _body(canvas: Viewport, point: int) -> pygame.Rect:
    (x, y), radius = canvas.center(point), canvas.radii[point]
    return pygame.Rect(round(x) - radius, round(y) - radius, 2 * radius, 2 * radius)


def _text_size(canvas: Viewport) -> int:
    return round(max(10, min(0.62 * canvas.radius, 18 * canvas.unit)))


def _shows_domain(canvas: Viewport, point: int) -> bool:
    return point < canvas.graph.vertex_count and not canvas.graph.is_coloring


def _name(canvas: Viewport, point: int) -> str:
    graph = canvas.graph
    if point < graph.vertex_count:
        return graph.name(point)
    constraint = graph.boxes[point - graph.vertex_count]
    if len(graph.boxes) > 40 or not isinstance(constraint.expression, Operation):
        return ""
    return constraint.label or constraint.expression.operator
