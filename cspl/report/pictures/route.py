"""The round trip of a `circuit` or `subcircuit`, at the coordinates of `place`, or else around a ring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from math import cos, dist, sin, tau

from cspl.network.expression import Variable
from cspl.report.labels import value_text
from cspl.report.pictures.description import (
    Box,
    Choice,
    Disc,
    Figure,
    Legend,
    Lines,
    Note,
    Part,
    Pen,
    Point,
    Polygon,
    Shape,
    Sketch,
    Thing,
)
from cspl.report.pictures.plane import Plane, one_for_each
from cspl.report.pictures.scene import Call, Scene
from cspl.text import counted

MAX_STOPS = 5_000
_RING_STOPS = 40
_MOST_OPEN_LEGS = 400  # that are drawn during a search
# Paul Tol's "vibrant" scheme, whose gray is darkened for lines. The dashes tell trips apart without color.
_COLORS = ("#0077bb", "#ee7733", "#009988", "#cc3311", "#33bbee", "#ee3377", "#555555")
_DASHES = ((), (7, 3), (2, 3), (9, 3, 2, 3))
_OPEN = Pen("#c4c9d2")


def routes(scene: Scene) -> Iterator[Figure]:
    return one_for_each(scene.calls("circuit", "subcircuit"), "Route", partial(_route, scene))


def _route(scene: Scene, call: Call, caption: str) -> Figure:
    """Stops are numbered by their position among the indexes."""
    terms, indexes = call.expression.arguments
    subjects = [scene.subject(term) for term in terms]
    keys = [scene.bounds(index)[0] for index in indexes]
    positions = {key: position for position, key in enumerate(keys)}
    successors = [None if (key := scene.value(term)) is None else positions.get(key) for term in terms]
    tour = [] if scene.is_searching else _tour([stop or 0 for stop in successors])
    if not (keys if scene.is_searching else tour) or len(keys) > MAX_STOPS:
        reason = f"A picture shows at most {MAX_STOPS:,} stops." if len(keys) > MAX_STOPS else "It is empty."
        return Figure("route", caption, [Note(reason)])
    is_named = any(subject and subject.kind == "symbol" for subject in subjects)
    names = [value_text(scene.network.symbols[key] if is_named else key) for key in keys]
    known = [scene.network.places.get(subject.index) if subject else None for subject in subjects]
    places = [place for place in known if place is not None]
    is_placed = len(places) == len(keys) and len(set(places)) > 1
    if not is_placed:
        order = {stop: place for place, stop in enumerate(dict.fromkeys([*tour, *range(len(keys))]))}
        places = [(sin(tau * order[stop] / len(keys)), cos(tau * order[stop] / len(keys))) for stop in range(len(keys))]
    drawing = _Map(scene, places, names, subjects)
    if scene.is_searching:
        plain = [subject if subject is term else None for term, subject in zip(terms, subjects, strict=True)]
        parts = drawing.open(successors, plain, positions)
    else:
        trips = _trips(tour, places) if is_placed else [[*tour, tour[0]]]
        caption = f"{caption}: {counted(len(tour), 'stop')}"
        parts = [drawing.whole(trips)] if is_placed or len(keys) <= _RING_STOPS else []
        texts = [" → ".join(names[stop] for stop in trip) for trip in trips]
        parts.append(Legend([(_sample(_pen(number)), text) for number, text in enumerate(texts)], 30))
    parts += [] if is_placed else [Note("With a place statement for each stop, the route is drawn as a map.")]
    return Figure("route", caption, parts, set(subjects))


def _tour(successors: Sequence[int]) -> list[int]:
    """The stops in order from the first. One that is its own successor is not visited."""
    tour = [stop for stop, following in enumerate(successors) if following != stop][:1]
    while tour and successors[tour[-1]] != tour[0]:
        tour.append(successors[tour[-1]])
    return tour


def _trips(tour: list[int], places: Sequence[Point]) -> list[list[int]]:
    """Where several stops have the place of the first or last index, that is a depot, and each call ends a trip."""
    visits = Counter(places[stop] for stop in tour)
    depot = max(places[0], places[-1], key=visits.__getitem__)
    if not 1 < visits[depot] < len(tour):
        return [[*tour, tour[0]]]
    calls = [position for position, stop in enumerate(tour) if places[stop] == depot]
    twice = tour + tour
    return [twice[start : end + 1] for start, end in pairwise([*calls, calls[0] + len(tour)]) if end > start + 1]


class _Map:
    def __init__(
        self, scene: Scene, places: Sequence[Point], names: Sequence[str], subjects: Sequence[Variable | None]
    ) -> None:
        self._scene, self._names, self._subjects = scene, names, subjects
        self._plane = Plane(places)
        self._points, self._radius = self._plane.points, self._plane.radius * 0.7
        first_at = {place: stop for stop, place in reversed(list(enumerate(places)))}
        self._labels = [name if first_at[places[stop]] == stop else "" for stop, name in enumerate(names)]

    def whole(self, trips: Sequence[Sequence[int]]) -> Sketch:
        shapes = [shape for number, trip in enumerate(trips) for shape in self._legs([*pairwise(trip)], _pen(number))]
        shapes += self._stops({stop for trip in trips for stop in trip})
        (x, y), side = self._points[trips[0][0]], self._radius + 2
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
        shapes += self._legs(legs, _pen(0))
        shapes += self._stops({stop for stop, _ in legs})
        shapes += self._plane.names(self._labels, [])
        key = [(_sample(_pen(0)), "decided"), *[(_sample(_OPEN), "may go this way")] * is_shown]
        return [self._plane.sketch(shapes), Legend(key, 30)]

    def _legs(self, legs: Sequence[tuple[int, int]], pen: Pen) -> list[Shape]:
        ends = [(self._points[start], self._points[end]) for start, end in legs]
        return [Lines(ends, pen), *(_arrow(*leg, pen.color) for leg in ends if dist(*leg) > 2 * self._radius + 22)]

    def _stops(self, filled: set[int]) -> Iterator[Thing]:
        for stop, (point, name, subject) in enumerate(zip(self._points, self._names, self._subjects, strict=True)):
            disc = Disc(point, self._radius, "#222222" if stop in filled else "#ffffff")
            yield Thing("stop", name, [disc], subject, self._scene.mark(subject))


def _pen(number: int) -> Pen:
    return Pen(_COLORS[number % len(_COLORS)], 2, _DASHES[number % len(_DASHES)])


def _sample(pen: Pen) -> Shape:
    return Lines([[(0, 8), (28, 8)]], pen)


def _arrow(start: Point, end: Point, color: str) -> Polygon:
    x, y, length = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2, dist(start, end)
    across, down = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    corners = [(x + on * across - off * down, y + on * down + off * across) for on, off in ((5, 0), (-4, 4), (-4, -4))]
    return Polygon(corners, color, None)
