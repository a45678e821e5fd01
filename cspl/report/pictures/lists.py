"""List variables: the routes on a map, a chart of their times and loads, and the stops of each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import repeat

from cspl.network.evaluator import Undefined
from cspl.network.network import Declaration
from cspl.network.numbers import Number
from cspl.report.labels import value_text
from cspl.report.pictures.chart import measured
from cspl.report.pictures.description import Figure, Folded, Legend, Listing, Note, Part, Point, remark
from cspl.report.pictures.route_map import BY_DISTANCES, MAX_STOPS, RouteMap, sample, trip_pen
from cspl.report.pictures.scene import Scene
from cspl.report.pictures.timeline import Journey, Visit, is_measure, rises, timeline
from cspl.report.pictures.trips import Fleet, Total, Trip, fleets
from cspl.text import counted

MAX_FAMILIES = 24


def list_figures(scene: Scene) -> Iterator[Figure]:
    """Nothing until the lists are decided."""
    every = scene.outline.once(fleets)
    for fleet in every[:MAX_FAMILIES]:
        if all(scene.domains[variable.index].size == 1 for variable in fleet.family.lists):
            yield from _figures(scene, fleet)
    if len(every) > MAX_FAMILIES:
        yield remark(f"Not shown: {counted(len(every) - MAX_FAMILIES, 'further list')}. A .csv file has them all.")


def _figures(scene: Scene, fleet: Fleet) -> Iterator[Figure]:
    lists = fleet.family.lists
    trips = [trip for variable in lists if (trip := fleet.trip(scene, variable)).length]
    name = lists[0].name if len(lists) == 1 else lists[0].name.partition("[")[0]
    visited = {stop for trip in trips for stop in trip.stops}
    left_out = [fleet.name(stop) for stop in fleet.family.items if stop not in visited]
    drawing = _map(scene, fleet, trips) if trips else []
    if drawing:
        stops = counted(sum(trip.length for trip in trips), "stop")
        yield Figure("route", f"{name}: {stops}" + f" on {counted(len(trips), 'route')}" * (len(lists) > 1), drawing)
    yield from _timelines(scene, fleet, trips)
    parts: list[Part] = [_overview(fleet, trips)] if trips else []
    parts += [
        Folded(f"{trip.variable.name}, stop by stop", _stops(scene, fleet, trip))
        for trip in trips
        if trip.totals or trip.held
    ]
    parts += [Note(f"Empty: {len(lists) - len(trips):,} of {counted(len(lists), 'list')}.")] * (len(trips) < len(lists))
    parts += [Note(f"In no list: {', '.join(left_out)}.")] * bool(left_out)
    held = {variable for elements in fleet.arrays.values() for variable in elements.values()}
    yield Figure("lists", name, parts, held, is_repeat=bool(drawing))


def _overview(fleet: Fleet, trips: Sequence[Trip]) -> Listing:
    names = list(dict.fromkeys(name for trip in trips for name in trip.totals))
    rows = [
        [
            trip.variable.name if len(fleet.family.lists) > 1 else "",
            *(fleet.amount(trip, name) for name in names),
            " → ".join(map(fleet.name, trip.stops)),
        ]
        for trip in trips
    ]
    return Listing(["List", *names, "In order"], rows)


def _stops(scene: Scene, fleet: Fleet, trip: Trip) -> Listing:
    columns = [list(map(fleet.name, trip.stops))]
    for elements in trip.held.values():
        columns.append(
            ["" if each is None or (value := scene.shown(each)) is None else value_text(value) for each in elements]
        )
    columns += [[fleet.amount(trip, name, place) for place in range(len(trip.stops))] for name in trip.totals]
    header = ["Stop", *(array.name for array in trip.held), *(f"{name} so far" for name in trip.totals)]
    return Listing(header, list(zip(*columns, strict=True)))


def _map(scene: Scene, fleet: Fleet, trips: Sequence[Trip]) -> list[Part]:
    """At the coordinates of `place`, or else at points that have the model's distances."""
    depots = [scene.bounds(end)[0] for along in fleet.legs.values() for end in along.loop.ends]
    stops = tuple(dict.fromkeys([*fleet.family.items, *depots]))
    given = list(map(fleet.place, stops))
    places = [place for place in given if place is not None]
    is_placed = len(places) == len(stops) and len(set(places)) > 1
    if len(stops) > MAX_STOPS or not (places := places if is_placed else _at_distances(scene, fleet, stops)):
        return []
    numbers = {stop: number for number, stop in enumerate(stops)}
    drawing = RouteMap(scene, places, list(map(fleet.name, stops)), [None] * len(stops))
    parts: list[Part] = [drawing.whole([[numbers[stop] for stop in trip.stops] for trip in trips])]
    if len(trips) > 1:
        parts.append(Legend([(sample(trip_pen(number)), trip.variable.name) for number, trip in enumerate(trips)], 30))
    return parts if is_placed else [*parts, Note(BY_DISTANCES)]


def _at_distances(scene: Scene, fleet: Fleet, stops: tuple[int, ...]) -> list[Point]:
    """Of the first sum over legs that has a map. All solutions share it."""
    if stops not in fleet.maps:
        from cspl.report.layout.distances import points_at  # NumPy is slow to import

        fleet.maps[stops] = []
        for total in fleet.totals[fleet.family.lists[0]].values():
            if total.is_of_legs and not fleet.maps[stops]:
                with suppress(Undefined, OverflowError):
                    fleet.maps[stops] = points_at(len(stops), partial(_distance, scene, fleet, total, stops)) or []
    return fleet.maps[stops]


def _distance(scene: Scene, fleet: Fleet, total: Total, stops: Sequence[int], start: int, end: int) -> float:
    return float(fleet.leg(scene, total.along, stops[start], stops[end]))


def _timelines(scene: Scene, fleet: Fleet, trips: Sequence[Trip]) -> Iterator[Figure]:
    """A lane for each route: its stops at their times, or else at their distances, under the first load."""
    if not trips or sum(trip.length for trip in trips) > MAX_STOPS:
        return
    totals = fleet.totals[trips[0].variable]
    shared = [name for name in totals if all(name in trip.totals for trip in trips)]
    load = next((name for name in shared if not totals[name].is_of_legs and not totals[name].sort), None)
    for array in fleet.arrays if fleet.legs else ():
        times = [_times(scene, trip, array) for trip in trips]
        first = array.variables[0]
        sort = measured(scene.network, first, first.low)[1]
        if is_measure(scene.network, first) and all(map(rises, times)):
            yield _timeline(fleet, trips, array.name, times, load, sort)
            return
    for name in shared if len(trips) > 1 or load else ():
        if totals[name].is_of_legs and all(rises(trip.totals[name]) for trip in trips):
            yield _timeline(fleet, trips, name, [trip.totals[name] for trip in trips], load, totals[name].sort)
            return


def _times(scene: Scene, trip: Trip, array: Declaration) -> list[Number | None]:
    return [measured(scene.network, each, scene.values[each.index])[0] if each else None for each in trip.held[array]]


def _timeline(
    fleet: Fleet,
    trips: Sequence[Trip],
    name: str,
    times: Sequence[Sequence[Number | None]],
    load: str | None,
    sort: str | None,
) -> Figure:
    journeys = []
    for trip, own in zip(trips, times, strict=True):
        rows = zip(trip.stops, own, trip.totals[load] if load else repeat(0), strict=False)
        visits = [Visit(fleet.name(stop), time, amount) for stop, time, amount in rows if time is not None]
        journeys.append(Journey(trip.variable.name, visits, trip.length))
    return timeline(journeys, name, sort, load)
