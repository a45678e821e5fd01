"""The round trip of a `circuit` or `subcircuit`, at the coordinates of `place`, by its distances, or around a ring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from cspl.report.labels import value_text
from cspl.report.pictures.circuits import surveyed
from cspl.report.pictures.description import (
    Figure,
    Legend,
    Note,
    Point,
)
from cspl.report.pictures.plane import one_for_each
from cspl.report.pictures.route_map import BY_DISTANCES, MAX_STOPS, RING_STOPS, RouteMap, ring, sample, trip_pen
from cspl.report.pictures.scene import Call, Scene
from cspl.text import counted

_CIRCUITS = "circuit", "subcircuit"


def routes(scene: Scene) -> Iterator[Figure]:
    return one_for_each(scene.calls(*_CIRCUITS), "Route", partial(_route, scene))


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
    names = [
        scene.outline.stop_names.get(each, name) if each else name for each, name in zip(subjects, names, strict=True)
    ]
    known = [scene.outline.places.get(subject.index) if subject else None for subject in subjects]
    places = [place for place in known if place is not None]
    is_placed = len(places) == len(keys) and len(set(places)) > 1
    is_alone = sum(each.expression.operator in _CIRCUITS for each in scene.outline.calls) == 1
    survey = scene.outline.once(surveyed) if is_alone and not is_placed else None
    is_map = is_placed or bool(survey and survey.places)
    depots = _at_the_depot(tour, places) if is_placed else survey.depots if survey else set()
    places = places if is_placed else (survey and survey.places) or ring(tour, len(keys))
    drawing = RouteMap(scene, places, names, subjects)
    if scene.is_searching:
        plain = [subject if subject is term else None for term, subject in zip(terms, subjects, strict=True)]
        parts = drawing.open(successors, plain, positions)
    else:
        trips = _trips(tour, depots)
        caption = f"{caption}: {counted(len(tour), 'stop')}"
        parts = [drawing.whole(trips)] if is_map or len(keys) <= RING_STOPS else []
        texts = [" → ".join(names[stop] for stop in trip) for trip in trips]
        parts.append(Legend([(sample(trip_pen(number)), text) for number, text in enumerate(texts)], 30))
    if not is_placed:
        parts.append(
            Note(BY_DISTANCES if is_map else "With a place statement for each stop, the route is drawn as a map.")
        )
    return Figure("route", caption, parts, set(subjects))


def _tour(successors: Sequence[int]) -> list[int]:
    """The stops in order from the first. One that is its own successor is not visited."""
    tour = [stop for stop, following in enumerate(successors) if following != stop][:1]
    while tour and successors[tour[-1]] != tour[0]:
        tour.append(successors[tour[-1]])
    return tour


def _at_the_depot(tour: Sequence[int], places: Sequence[Point]) -> set[int]:
    """Where several stops have the place of the first or last index, that is a depot."""
    visits = Counter(places[stop] for stop in tour)
    depot = max(places[0], places[-1], key=visits.__getitem__)
    return {stop for stop in tour if places[stop] == depot} if visits[depot] > 1 else set()


def _trips(tour: list[int], depots: set[int]) -> list[list[int]]:
    """Each call at a depot ends a trip."""
    calls = [position for position, stop in enumerate(tour) if stop in depots]
    if not 0 < len(calls) < len(tour):
        return [[*tour, tour[0]]]
    twice = tour + tour
    return [twice[start : end + 1] for start, end in pairwise([*calls, calls[0] + len(tour)]) if end > start + 1]
