"""The round trip of a `circuit` or `subcircuit`, at the coordinates of `place`, or else around a ring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from cspl.report.labels import value_text
from cspl.report.pictures.description import (
    Figure,
    Legend,
    Note,
    Point,
)
from cspl.report.pictures.plane import one_for_each
from cspl.report.pictures.route_map import MAX_STOPS, RING_STOPS, RouteMap, ring, sample, trip_pen
from cspl.report.pictures.scene import Call, Scene
from cspl.text import counted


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
        places = ring(tour, len(keys))
    drawing = RouteMap(scene, places, names, subjects)
    if scene.is_searching:
        plain = [subject if subject is term else None for term, subject in zip(terms, subjects, strict=True)]
        parts = drawing.open(successors, plain, positions)
    else:
        trips = _trips(tour, places) if is_placed else [[*tour, tour[0]]]
        caption = f"{caption}: {counted(len(tour), 'stop')}"
        parts = [drawing.whole(trips)] if is_placed or len(keys) <= RING_STOPS else []
        texts = [" → ".join(names[stop] for stop in trip) for trip in trips]
        parts.append(Legend([(sample(trip_pen(number)), text) for number, text in enumerate(texts)], 30))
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
