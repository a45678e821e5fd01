"""Stops on a map, and the legs between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import cos, dist, sin, tau

from cspl.network.expression import Variable
from cspl.report.pictures.description import (
    Box,
    Choice,
    Disc,
    Legend,
    Lines,
    Part,
    Pen,
    Point,
    Polygon,
    Shape,
    Sketch,
    Thing,
)
from cspl.report.pictures.plane import Plane
from cspl.report.pictures.scene import Scene

MAX_STOPS = 5_000
BY_DISTANCES = "The stops are placed by their distances. A place statement for each gives a true map."
RING_STOPS = 40
_MOST_OPEN_LEGS = 400  # that are drawn during a search
# Paul Tol's "vibrant" scheme, whose gray is darkened for lines. The dashes tell trips apart without color.
_COLORS = ("#0077bb", "#ee7733", "#009988", "#cc3311", "#33bbee", "#ee3377", "#555555")
_DASHES = ((), (7, 3), (2, 3), (9, 3, 2, 3))
_OPEN = Pen("#c4c9d2")


def ring(order: Sequence[int], count: int) -> list[Point]:
    """Places for so many stops, clockwise in that order, and then the others."""
    turns = {stop: place / count for place, stop in enumerate(dict.fromkeys([*order, *range(count)]))}
    return [(sin(tau * turns[stop]), cos(tau * turns[stop])) for stop in range(count)]


class RouteMap:
    def __init__(
        self, scene: Scene, places: Sequence[Point], names: Sequence[str], subjects: Sequence[Variable | None]
    ) -> None:
        self._scene, self._names, self._subjects = scene, names, subjects
        self._plane = Plane(places)
        self._points, self._radius = self._plane.points, self._plane.radius * 0.7
        first_at = {place: stop for stop, place in reversed(list(enumerate(places)))}
        self._labels = [name if first_at[places[stop]] == stop else "" for stop, name in enumerate(names)]

    def whole(self, trips: Sequence[Sequence[int]]) -> Sketch:
        """Where a trip starts is a square."""
        shapes = [
            shape for number, trip in enumerate(trips) for shape in self._legs([*pairwise(trip)], trip_pen(number))
        ]
        shapes += self._stops({stop for trip in trips for stop in trip})
        side = max(self._radius + 2, 5)
        for x, y in dict.fromkeys(self._points[trip[0]] for trip in trips):
            shapes.append(Box((x - side, y - side, x + side, y + side), "#eedd88", Pen("#222222")))
        shapes += self._plane.names(self._labels, [leg for trip in trips for leg in pairwise(trip)])
        return self._plane.sketch(shapes)

    def open(
        self, successors: Sequence[int | None], variables: Sequence[Variable | None], positions: dict[int, int]
    ) -> list[Part]:
        """The legs that are decided, and while they are not too many, the first half of each that is possible."""
        domains = {stop: self._scene.domains[each.index] for stop, each in enumerate(variables) if each}
        domains = {stop: domain for stop, domain in domains.items() if domain.size > 1}
        shapes: list[Shape] = []
        is_shown = sum(domain.size for domain in domains.values()) <= _MOST_OPEN_LEGS
        for stop, domain in domains.items() if is_shown else ():
            for value in domain:
                if (following := positions.get(value, stop)) != stop:
                    (x, y), (far_x, far_y) = self._points[stop], self._points[following]
                    half = Lines([[(x, y), ((x + far_x) / 2, (y + far_y) / 2)]], _OPEN)
                    title = f"{self._names[stop]} → {self._names[following]}"
                    shapes.append(Thing("leg", title, [half], variables[stop], choice=Choice(value, value)))
        legs = [(stop, after) for stop, after in enumerate(successors) if after is not None and after != stop]
        shapes += self._legs(legs, trip_pen(0))
        shapes += self._stops({stop for stop, _ in legs}, _COLORS[0])
        shapes += self._plane.names(self._labels, [])
        key = [(sample(trip_pen(0)), "decided"), *[(sample(_OPEN), "may go this way")] * (is_shown and bool(variables))]
        return [self._plane.sketch(shapes), Legend(key, 30)]

    def _legs(self, legs: Sequence[tuple[int, int]], pen: Pen) -> list[Shape]:
        ends = [(self._points[start], self._points[end]) for start, end in legs]
        return [Lines(ends, pen), *(_arrow(*leg, pen.color) for leg in ends if dist(*leg) > 2 * self._radius + 22)]

    def _stops(self, filled: set[int], color: str = "#222222") -> Iterator[Thing]:
        for stop, (point, name, subject) in enumerate(zip(self._points, self._names, self._subjects, strict=True)):
            disc = Disc(point, self._radius, color if stop in filled else "#ffffff")
            yield Thing("stop", name, [disc], subject, self._scene.mark(subject))


def trip_pen(number: int) -> Pen:
    return Pen(_COLORS[number % len(_COLORS)], 2, _DASHES[number % len(_DASHES)])


def sample(pen: Pen) -> Shape:
    return Lines([[(0, 8), (28, 8)]], pen)


def _arrow(start: Point, end: Point, color: str) -> Polygon:
    x, y, length = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2, dist(start, end)
    across, down = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    corners = [(x + on * across - off * down, y + on * down + off * across) for on, off in ((5, 0), (-4, 4), (-4, -4))]
    return Polygon(corners, color, None)
