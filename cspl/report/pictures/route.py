"""The route of a circuit or an order array: at the coordinates of `place`, by its distances, or around a ring."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from cspl.network.expression import Variable
from cspl.report.labels import value_text
from cspl.report.pictures.chart import measured
from cspl.report.pictures.circuits import Ordered, ordered, surveyed
from cspl.report.pictures.description import Figure, Legend, Note, Part, Point
from cspl.report.pictures.plane import one_for_each
from cspl.report.pictures.route_map import BY_DISTANCES, MAX_STOPS, RING_STOPS, RouteMap, ring, sample, trip_pen
from cspl.report.pictures.scene import Call, Scene
from cspl.report.pictures.timeline import Journey, Visit, is_measure, rises, timeline
from cspl.text import counted

_CIRCUITS = "circuit", "subcircuit"


def routes(scene: Scene) -> Iterator[Figure]:
    timelines: list[Figure] = []
    yield from one_for_each(scene.calls(*_CIRCUITS), "Route", partial(_route, scene, timelines))
    yield from timelines
    if (order := scene.outline.once(ordered)) and len(order.stops) <= MAX_STOPS:
        yield _order(scene, order)


def _route(scene: Scene, timelines: list[Figure], call: Call, caption: str) -> Figure:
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
        parts = _whole(drawing, trips, names, is_map)
        timelines += _timelines(scene, trips, names, subjects) if is_alone else ()
    if not is_placed:
        parts.append(
            Note(BY_DISTANCES if is_map else "With a place statement for each stop, the route is drawn as a map.")
        )
    return Figure("route", caption, parts, set(subjects))


def _whole(drawing: RouteMap, trips: Sequence[Sequence[int]], names: Sequence[str], is_map: bool) -> list[Part]:
    texts = [" → ".join(names[stop] for stop in trip) for trip in trips]
    legend = Legend([(sample(trip_pen(number)), text) for number, text in enumerate(texts)], 30)
    return [drawing.whole(trips), legend] if is_map or len(names) <= RING_STOPS else [legend]


def _order(scene: Scene, order: Ordered) -> Figure:
    """During a search, a leg is decided once two positions in a row are."""
    slots, count = order.array.variables, len(order.stops)
    names = ["depot" if stop is None else value_text(scene.network.shown(slots[0], stop)) for stop in order.stops]
    numbers = {value: stop for stop, value in enumerate(order.stops) if value is not None}
    visits: list[int | None] = [None if (value := scene.value(slot)) is None else numbers[value] for slot in slots]
    home = count - 1 if order.stops[-1] is None else visits[0]
    visits = [*[home] * order.starts_at_depot, *visits, *[home] * order.returns]
    trip = [] if scene.is_searching else [stop for stop in visits if stop is not None]
    drawing = RouteMap(scene, order.places or ring(trip, count), names, [None] * count)
    if scene.is_searching:
        following = dict(pairwise(visits))
        parts = drawing.open(list(map(following.get, range(count))), [], {})
    else:
        parts = _whole(drawing, [trip], names, bool(order.places))
    parts += [Note("The stops are placed by their distances.")] * bool(order.places)
    return Figure("route", f"{order.array.name}: {counted(len(slots), 'stop')}", parts, slots if trip else ())


def _timelines(
    scene: Scene, trips: Sequence[Sequence[int]], names: Sequence[str], subjects: Sequence[Variable | None]
) -> Iterator[Figure]:
    """Of the arrays that have the successors' indexes and grow along each trip, the time is the one that is a moment,
    or else grows the most. The next is the load. One that only counts the stops is neither.
    """
    network, keys = scene.network, [each and tuple(scene.outline.keys(each)) for each in subjects]
    paths = [trip[1:-1] for trip in trips]  # a depot stands for both ends, and has only one value
    growing = []
    for array in network.declarations if all(paths) else ():
        if len(array.axes) != 1 or not array.variables or array.variables[0] in subjects:
            continue
        by_key = {tuple(scene.outline.keys(each)): each for each in array.variables}
        held = [[by_key[key] for stop in path if (key := keys[stop]) in by_key and key] for path in paths]
        if list(map(len, held)) == list(map(len, paths)) and is_measure(network, first := array.variables[0]):
            rows = [[measured(network, each, scene.values[each.index])[0] for each in own] for own in held]
            steps = [later - earlier for row in rows for earlier, later in pairwise(row)]
            if all(map(rises, rows)) and len(steps) > 1 and set(steps) not in ({0}, {1}):
                growing.append((measured(network, first, first.low)[1], sum(steps), array.name, rows))
    if growing:
        (sort, _, name, times), *others = sorted(growing, key=lambda each: (not each[0], -each[1]))
        amounts = [(name, rows) for sort, _, name, rows in others if not sort]
        load, loads = amounts[0] if amounts else (None, [[0 * time for time in row] for row in times])
        journeys = [
            Journey(f"Trip {number}", list(map(Visit, map(names.__getitem__, path), when, carried)), len(path))
            for number, (path, when, carried) in enumerate(zip(paths, times, loads, strict=True), 1)
        ]
        yield timeline(journeys, name, sort, load)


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
