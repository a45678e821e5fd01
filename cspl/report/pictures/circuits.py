"""What the facts know of a route that has no places: where its vehicles start, and how far apart its stops are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from cspl.network.expression import variables_of
from cspl.network.network import Declaration
from cspl.report.pictures.description import Point
from cspl.report.pictures.scene import Outline
from cspl.structure.facts import read
from cspl.structure.terms import as_sum

if TYPE_CHECKING:  # these import NumPy, which is slow
    from cspl.structure.routing.fact import Array, Routing


class Surveyed(NamedTuple):
    """By position among the circuit's indexes."""

    depots: set[int]
    places: list[Point] | None


class Ordered(NamedTuple):
    """An array that holds the stops of a route, in the order of its visits."""

    array: Declaration
    stops: list[int | None]  # their values; None, the last, is a depot that only the cost knows of
    starts_at_depot: bool
    returns: bool  # to the depot, or else to the first stop
    places: list[Point] | None


def surveyed(outline: Outline) -> Surveyed | None:
    """Of a model's only circuit, if it has a cost."""
    if (routing := outline.once(_routing)) is None:
        return None
    from cspl.structure.routing.fact import Successors

    if not isinstance(circuit := routing.spelling, Successors):
        return None
    depots: dict[int, Array] = {}
    for vehicle, start, end in zip(routing.vehicles, circuit.starts, circuit.ends, strict=True):
        depots.setdefault(end, vehicle.cost.last)
        depots[start] = vehicle.cost.first
    count = len(circuit.keys)
    return Surveyed(set(range(count)).difference(circuit.stops), _places(routing, count, circuit.stops, depots))


def ordered(outline: Outline) -> Ordered | None:
    """An array under `alldiff`, with a cost for each two neighbors."""
    is_possible = [call.expression.operator for call in outline.calls].count("alldiff") == 1
    if not is_possible or (routing := outline.once(_routing)) is None:
        return None
    from cspl.structure.routing.fact import VisitingOrder

    if not isinstance(order := routing.spelling, VisitingOrder):
        return None
    array = next(each for each in outline.network.declarations if order.slots[0] in each.variables)
    slots, cost = array.variables, routing.vehicles[0].cost
    free = [slot for slot in slots if slot in order.slots]
    if order.slots not in (free, free[::-1]):
        return None
    first, last = (cost.first, cost.last) if order.slots == free else (cost.last, cost.first)
    given = sorted({value for slot in slots for value in slot.domain}.difference(order.values))
    terms = as_sum(outline.network.stage(0).cost())[0]
    is_round = any({slots[0], slots[-1]} <= set(variables_of([term])) for term in terms)
    starts, ends = (
        bool(row.any()) and slots[end] is free[end] and not is_round for row, end in ((first, 0), (last, -1))
    )
    has_depot = not given and len(slots) == len(free) and (starts or ends)
    stops: list[int | None] = [*order.values, *given, *[None] * has_depot]
    count = len(order.values)
    depots = {count: first if first.any() else last} if len(stops) == count + 1 else {}
    places = _places(routing, len(stops), range(count), depots)
    return Ordered(array, stops, has_depot and starts, is_round or (has_depot and ends), places)


def _routing(outline: Outline) -> Routing | None:
    network = outline.network
    return read(network).routing if network.optimizes and outline.is_readable and not network.families else None


def _places(routing: Routing, count: int, stops: Sequence[int], depots: Mapping[int, Array]) -> list[Point] | None:
    """`stops` has the place of each, and `depots` how far the other places are from each stop."""
    from cspl.report.layout.distances import points_at

    rows = {**dict(zip(stops, routing.vehicles[0].cost.matrix(), strict=True)), **depots}
    numbers = {place: stop for stop, place in enumerate(stops)}

    def distance(one: int, other: int) -> float:
        if other in numbers or one in numbers:
            return float(rows[one][numbers[other]] if other in numbers else rows[other][numbers[one]])
        return float(abs(rows[one] - rows[other]).max())  # a lower bound, which is 0 for copies of one depot

    return points_at(count, distance) if len(rows) == count else None
