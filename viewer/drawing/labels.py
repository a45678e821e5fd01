"""The words on the canvas: names and domains, the texts of constraints, and tags on those that stand out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy
import pygame

from cspl.network.expression import Global
from cspl.network.network import Constraint
from cspl.report.labels import domain_text

from ..playback.frames import Frame
from . import shapes
from .captions import assignment_text, constraint_name
from .marks import Marks
from .palette import ACTIVE, ALARM, FAINT, INK, MUTED, PAPER, WHITE, Color
from .text import lettering, width_of, write
from .viewport import Viewport

MOST_LABELS = 160
MOST_CONSTRAINTS = 40  # of edges or of boxes, that carry their text
LONGEST_CALL = 24  # characters
SMALLEST_NAMED_RADIUS = 12
UNCROWDED_RADIUS = 16
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
_DIRECTIONS = numpy.array(_SIDES) / numpy.linalg.norm(_SIDES, axis=1)[:, None]
_CLEAR = 0.86  # the cosine of the angle, about 30 degrees, that keeps an edge off a name


class Label(NamedTuple):
    point: int
    place: pygame.Rect


class EdgeLabel(NamedTuple):
    text: str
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
        texts = [_name(canvas, point), *_unary(canvas, point)]
        if _shows_domain(canvas, point):
            variable = network.variables[point]
            texts.append(domain_text(network, variable, variable.domain))
        extent = min(max(width_of(text, size) for text in texts), 14 * size), round(1.15 * size) * len(texts)
        places = _places_beside(canvas, point, extent, 2)
        place = next((place for place in places if place.collidelist(taken) < 0), None)
        if place and texts[0]:
            labels.append(Label(point, place))
            taken.append(place)
    return labels


def place_edge_labels(canvas: Viewport, visible: list[int], labels: Sequence[Label]) -> list[EdgeLabel]:
    """The text of each edge, at a spot along it where it covers nothing. The edges of a coloring all say the same."""
    graph, size = canvas.graph, _edge_text_size(canvas)
    if not labels or graph.is_coloring or len(graph.edges) > MOST_CONSTRAINTS:
        return []
    taken = [*(_body(canvas, point).inflate(8, 8) for point in visible), *(label.place for label in labels)]
    placed = []
    for edge, constraints in graph.constraints_of.items():
        text, (start, end) = _brief(canvas, constraints), (pygame.Vector2(canvas.center(point)) for point in edge)
        extent = min(width_of(text, size), 16 * size) + size, round(1.5 * size)
        for share in 0.5, 0.4, 0.6, 0.3, 0.7:
            place = pygame.Rect(start.lerp(end, share) - pygame.Vector2(extent) / 2, extent)
            if place.collidelist(taken) < 0:
                placed.append(EdgeLabel(text, place))
                taken.append(place)
                break
    return placed


def draw_edge_labels(surface: pygame.Surface, canvas: Viewport, labels: Sequence[EdgeLabel]) -> None:
    size = _edge_text_size(canvas)
    for text, place in labels:
        shapes.plate(surface, FAINT, place, size / 3)
        write(surface, text, size, INK, place.width - size + 1, center=(place.centerx, place.centery + 1))


def draw_labels(surface: pygame.Surface, canvas: Viewport, labels: list[Label], frame: Frame, marks: Marks) -> None:
    size, network = _text_size(canvas), canvas.graph.network
    haloed, tagged = (
        {*marks.forced, *marks.known, *marks.found, marks.revision and marks.revision.variable.index},
        _tags(canvas, frame, marks),
    )
    for point, place in labels:
        if point in tagged:  # its tag names it
            continue
        x, y = canvas.center(point)
        if point in haloed:
            place = place.move((pygame.Vector2(place.center) - (x, y)).normalize() * 0.8 * canvas.reach(point))
        rows = [(_name(canvas, point), MUTED if canvas.graph.is_coloring and len(labels) > 20 else INK)]
        if _shows_domain(canvas, point) and frame.domains[point].size > 1:
            rows.append((domain_text(network, network.variables[point], frame.domains[point]), MUTED))
        rows += [(text, MUTED) for text in _unary(canvas, point) if frame.domains[point].size > 1]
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


def _tags(canvas: Viewport, frame: Frame, marks: Marks) -> dict[int, tuple[str, Color]]:
    """Each takes the place of its vertex's name, and so says that too."""
    graph = canvas.graph
    tags: dict[int, tuple[str, Color]] = {}
    if frame.assumption and marks.assumed is not None:
        tags[marks.assumed] = assignment_text(graph, frame.assumption.variable, frame.assumption.values), INK
    if marks.dead is not None:
        tags[marks.dead] = "dead end" if canvas.layout.is_grid else f"{graph.name(marks.dead)}: dead end", ALARM
    if marks.revision and marks.revision.removed:
        variable = marks.revision.variable
        removed = domain_text(graph.network, variable, marks.revision.removed)
        tags[variable.index] = f"{graph.name(variable.index)} loses {removed}", ACTIVE
    return tags


def draw_tags(
    surface: pygame.Surface, canvas: Viewport, frame: Frame, marks: Marks, labels: Sequence[Label | EdgeLabel]
) -> None:
    size, tags = round(15 * canvas.unit), _tags(canvas, frame, marks)
    taken = [_body(canvas, vertex) for vertex in tags]
    words = [label.place for label in labels if isinstance(label, EdgeLabel) or label.point not in tags]
    for vertex, (text, color) in tags.items():
        image = lettering(text, size, WHITE, 16 * size)
        extent = image.get_width() + size, round(1.6 * size)
        places = _places_beside(canvas, vertex, extent, canvas.reach(vertex) + 2)
        others = [_body(canvas, point) for point in canvas.points_near(vertex, extent[0] + 3 * canvas.radius)[:200]]
        others += words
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
    return _brief(canvas, [graph.boxes[point - graph.vertex_count]]) if len(graph.boxes) <= MOST_CONSTRAINTS else ""


def _unary(canvas: Viewport, point: int) -> list[str]:
    constraints = canvas.graph.unary(point) if _shows_domain(canvas, point) else []
    return [_brief(canvas, constraints)] if constraints else []


def _brief(canvas: Viewport, constraints: Sequence[Constraint]) -> str:
    """A global constraint that is long to write is just named."""
    texts = []
    for each in constraints[:4]:
        text = each.label or constraint_name(canvas.graph.network, each)
        call = each.expression if isinstance(each.expression, Global) and not each.label else None
        texts.append(call.operator if call and len(text) > LONGEST_CALL else text)
    return ", ".join(texts)


def _edge_text_size(canvas: Viewport) -> int:
    return max(10, round(0.85 * _text_size(canvas)))
