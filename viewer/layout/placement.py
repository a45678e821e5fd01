"""Where the points of a constraint graph go. As in the files, y grows upward."""

from __future__ import annotations

from collections import Counter
from math import ceil, cos, isqrt, sin, tau

import numpy
from numpy.typing import NDArray

from cspl.network.network import Declaration
from cspl.report.layout.points import Points
from cspl.report.layout.springs import spring_points

from .graph import ConstraintGraph
from .parting import parted

Places = dict[int, tuple[float, float]]

# Steps from the spot that a point wants, nearest first; the diagonals come first, as they fall between a grid's cells.
_DETOURS = numpy.array(
    [(0.0, 0.0)]
    + [
        (reach * cos(tau * turn / 16), reach * sin(tau * turn / 16))
        for reach in (0.707, 1.0, 1.5, 2.0, 3.0)
        for turn in (6, 2, 10, 14, 4, 0, 8, 12, *range(1, 16, 2))
    ]
)
_CAREFUL_WORK = 2_000_000  # points to place times points to avoid; past that they may overlap


class Layout:
    """The file's places; failing those, the grid of a two-dimensional array; failing that, springs."""

    def __init__(self, graph: ConstraintGraph, seed: int = 0) -> None:
        places = _given_places(graph)
        self.grid = None if places else _grid(graph)
        self.is_grid = self.grid is not None
        if self.grid is not None:
            width = len(self.grid.axes[1])
            places = {each.index: (cell % width, -(cell // width)) for cell, each in enumerate(self.grid.variables)}
        if places:
            self.points = _around(places, graph)
        else:
            self.points = spring_points(graph.point_count, graph.edges + graph.spokes, seed)
        self.blocks = _blocks(graph, self.points) if self.is_grid else {}
        self.room = nearest_distances(self.points[: graph.vertex_count])
        self.spacing = _typical(self.room)


def nearest_distances(points: Points) -> NDArray[numpy.float64]:
    """How far each point is from the next, by a sweep along a slant that no row or column of a grid follows."""
    along = points @ (0.8, 0.6)
    order = along.argsort()
    along, swept = along[order], points[order]
    best = numpy.full(len(points), numpy.inf)
    for gap in range(1, min(len(points), 16 + 2 * isqrt(len(points)))):
        distances = numpy.hypot(*(swept[gap:] - swept[:-gap]).T)
        numpy.minimum(best[gap:], distances, out=best[gap:])
        numpy.minimum(best[:-gap], distances, out=best[:-gap])
        if (along[gap:] - along[:-gap]).min() > best.max():
            break
    return best[order.argsort()]


def _typical(distances: NDArray[numpy.float64]) -> float:
    apart = distances[numpy.isfinite(distances) & (distances > 0)]
    return float(numpy.percentile(apart, 70)) if len(apart) else 1.0


def _given_places(graph: ConstraintGraph) -> Places:
    places = graph.network.places
    if len(set(places.values())) < 2:
        return {}
    # Scaled down, the differences of even the largest coordinates are finite.
    largest = max(abs(coordinate) for place in places.values() for coordinate in place)
    return {vertex: (x / largest, y / largest) for vertex, (x, y) in places.items()}


def _grid(graph: ConstraintGraph) -> Declaration | None:
    """The largest two-dimensional array, if it holds at least half of the variables that are not hidden."""
    arrays = [array for array in graph.network.declarations if len(array.axes) == 2 and _is_full(array)]
    grid = max(arrays, key=lambda array: (not array.variables[0].hidden, len(array.variables)), default=None)
    return grid if grid and len(grid.variables) >= max(2, len(graph.network.visible) / 2) else None


def _is_full(array: Declaration) -> bool:
    return 0 < len(array.variables) == len(array.axes[0]) * len(array.axes[1])


def _blocks(graph: ConstraintGraph, points: Points) -> dict[int, list[int]]:
    """The boxes whose variables fill a rectangle of the grid and are in no other such, with those variables."""
    blocks = {}
    covered: set[int] = set()
    for constraint, box in graph.box_of.items():
        scope = [variable.index for variable in constraint.scope]
        width, height = numpy.ptp(points[scope], axis=0) + 1
        if min(width, height) > 1 and width * height == len(scope) and covered.isdisjoint(scope):
            blocks[box] = scope
            covered.update(scope)
    return blocks


def _around(places: Places, graph: ConstraintGraph) -> Points:
    """Keep the given places, line the other vertices up below them, and put each box near its variables."""
    points = numpy.zeros((graph.point_count, 2))
    given = numpy.array(list(places.values()), dtype=float)
    spacing = _typical(nearest_distances(given))
    points[list(places)] = given = parted(given, spacing)
    (left, bottom), right = given.min(axis=0), given[:, 0].max()
    others = [vertex for vertex in range(graph.vertex_count) if vertex not in places]
    in_a_row = max(int((right - left) / spacing + 1.001), ceil(len(others) ** 0.5))
    for order, vertex in enumerate(others):
        points[vertex] = left + spacing * (order % in_a_row), bottom - spacing * (1.5 + order // in_a_row)
    careful = len(graph.boxes) * graph.point_count < _CAREFUL_WORK
    earlier: Counter[frozenset[int]] = Counter()  # boxes on the same variables
    for constraint, box in graph.box_of.items():
        scope = [variable.index for variable in constraint.scope]
        wanted = _box_spot(points[scope], spacing, earlier[frozenset(scope)])
        earlier[frozenset(scope)] += 1
        points[box] = _free_spot(wanted, points[:box], spacing) if careful else wanted + spacing / 2
    return points


def _box_spot(scope: Points, spacing: float, earlier: int) -> Points:
    """At the head of a row or a column, in line with the earlier boxes there, and otherwise in the middle."""
    away = (0.85 + 0.7 * earlier) * spacing
    width, height = numpy.ptp(scope, axis=0)
    if height == 0:
        return numpy.array([scope[:, 0].min() - away, scope[0, 1]])
    if width == 0:
        return numpy.array([scope[0, 0], scope[:, 1].max() + away])
    return numpy.asarray(scope.mean(axis=0))


def _free_spot(wanted: Points, taken: Points, spacing: float) -> Points:
    spots = wanted + spacing * _DETOURS
    nearby = taken[abs(taken - wanted).max(axis=1) < 4 * spacing]
    clearance = numpy.linalg.norm(spots[:, None] - nearby, axis=2).min(axis=1, initial=numpy.inf)
    return numpy.asarray(spots[numpy.minimum(clearance, 0.68 * spacing).argmax()])
