"""What the facts know of a circuit that has no places: where its vehicles start, and how far apart its stops are."""

from __future__ import annotations

from typing import NamedTuple

from cspl.budget import Budget
from cspl.network.expression import conjuncts
from cspl.report.pictures.description import Point
from cspl.report.pictures.scene import Outline


class Surveyed(NamedTuple):
    """By position among the circuit's indexes."""

    depots: set[int]
    places: list[Point] | None


def surveyed(outline: Outline) -> Surveyed | None:
    """Of a model's only circuit, if it has a cost."""
    network = outline.network
    if not network.optimizes or not outline.is_readable or network.families:
        return None
    # These import NumPy, which is slow.
    from cspl.report.layout.distances import points_at
    from cspl.structure.routing.fact import Successors
    from cspl.structure.routing.reading import read_routing

    conditions = [part for each in network.constraints for part in conjuncts(each.expression)]
    domains = {variable: variable.domain for variable in network.variables}
    routing = read_routing(domains, conditions, network.stage(0).cost(), Budget())
    if routing is None or not isinstance(circuit := routing.spelling, Successors):
        return None
    # How far each place is from each stop. A depot has that from the vehicle that leaves it, or else comes to it.
    rows = dict(zip(circuit.stops, routing.vehicles[0].cost.matrix(), strict=True))
    for vehicle, start, end in zip(routing.vehicles, circuit.starts, circuit.ends, strict=True):
        rows.setdefault(end, vehicle.cost.last)
        rows[start] = vehicle.cost.first
    numbers = {place: stop for stop, place in enumerate(circuit.stops)}

    def distance(one: int, other: int) -> float:
        if other in numbers or one in numbers:
            return float(rows[one][numbers[other]] if other in numbers else rows[other][numbers[one]])
        return float(abs(rows[one] - rows[other]).max())  # a lower bound, which is 0 for copies of one depot

    count = len(circuit.keys)
    return Surveyed(set(range(count)) - numbers.keys(), points_at(count, distance) if len(rows) == count else None)
