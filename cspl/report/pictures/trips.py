"""The lists of a solution as trips: their stops, with what the model adds up along them and holds for each stop."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, product
from typing import NamedTuple, cast

from cspl.network.evaluator import Code, Undefined, Values, make_chunk
from cspl.network.expression import Expression, Operation, Variable, variables_of
from cspl.network.lists import Along, ListFamily, ListVariable
from cspl.network.lowering.lowered import Lowered
from cspl.network.network import Declaration, Value
from cspl.network.numbers import Number, normalized, unscaled
from cspl.report.labels import shortened, value_text
from cspl.report.pictures.chart import Axis
from cspl.report.pictures.description import Point
from cspl.report.pictures.scene import Outline, Scene
from cspl.structure.terms import as_sum

_NAME_OF_TERM = re.compile(r"(\w+)(?:[\[(][\w, ]*[\])])+|\w+\[\w+\]\.(\w+)")  # `km[a][b]`, `stops[s].weight`


class Total(NamedTuple):
    """A sum along one list. In the user's own numbers, each step adds `factor` times the loop's body."""

    along: Along
    factor: Number
    sort: str | None  # of a `Moment`, if it counts days

    @property
    def is_of_legs(self) -> bool:
        return self.along.loop.previous in variables_of([self.along.loop.body])


@dataclass
class Trip:
    """`stops` are values of items, with the depots at the ends. Each list has an entry for each stop."""

    variable: ListVariable
    stops: list[int]
    length: int  # without the depots
    totals: dict[str, list[Number]]  # each up to and including the stop
    held: dict[Declaration, list[Variable | None]]  # the element of each array that belongs to the stop


class Fleet:
    """What the model says of one family of lists."""

    def __init__(self, outline: Outline, family: ListFamily, loops: Sequence[Along]) -> None:
        self.family, self._network = family, outline.network
        self.totals: dict[Variable, dict[str, Total]] = {variable: {} for variable in family.lists}
        for (variable, text), (whole, scale, sort) in self._network.totals.items():
            operands, factors, _ = as_sum(whole)
            along = operands[0] if len(operands) == 1 and variable in self.totals else None
            is_own = isinstance(along, Along) and along.loop.combine == "sum" and not along.loop.backward
            if is_own and isinstance(along, Along) and all(each.index >= 0 for each in variables_of([along])):
                name = next(filter(None, match.groups())) if (match := _NAME_OF_TERM.fullmatch(text)) else text
                self.totals[variable][shortened(" ".join(name.split()), 30)] = Total(
                    along, unscaled(factors[0], scale), sort
                )
        self._loops = [along for along in loops if along.operands[0] in self.totals]
        self.maps: dict[tuple[int, ...], list[Point]] = {}  # the places that were worked out for some stops
        self._chunks: dict[Expression, Code] = {}

    def shown(self, stop: int) -> Value:
        if stop in self.family.number_of:
            return cast(Value, self.family.shown[self.family.number_of[stop]])
        return self._network.symbols[stop] if self.family.kind == "symbol" else stop

    def name(self, stop: int) -> str:
        return value_text(self.shown(stop))

    def place(self, stop: int) -> Point | None:
        return self._network.item_places.get(self.shown(stop))

    def amount(self, trip: Trip, name: str, place: int = -1) -> str:
        """A total up to the stop at that place, or else in all."""
        if name not in trip.totals:
            return ""
        return Axis(0, 0, sort=self.totals[trip.variable][name].sort).text(trip.totals[name][place])

    @cached_property
    def legs(self) -> dict[Expression, Along]:
        """For each list that has any, the loop over its legs that says the most about its depots."""
        of_legs = (each for each in self._loops if each.loop.previous is not None and not each.loop.backward)
        return {along.operands[0]: along for along in sorted(of_legs, key=lambda along: len(along.loop.ends))}

    @cached_property
    def arrays(self) -> dict[Declaration, dict[int, Variable]]:
        """Those that have an element for each stop and are used along the lists, such as the times of arrival."""
        used = {operand for along in self._loops for operand in along.operands[1:]}
        found = {}
        for array in self._network.declarations:
            if len(array.keys) == 1 and not used.isdisjoint(array.variables) and array.variables[0].kind != "list":
                by_key: dict[object, Variable] = dict(zip(array.keys[0], array.variables, strict=True))
                if all(item in by_key for item in self.family.shown):
                    found[array] = {stop: by_key[self.shown(stop)] for stop in self.family.items}
        return found

    def trip(self, scene: Scene, variable: ListVariable) -> Trip:
        items = [self.family.items[number] for number in variable.decode(scene.values[variable.index])]
        first, last = self._ends(scene, self.legs.get(variable))
        stops = [*first, *items, *last]
        totals: dict[str, list[Number]] = {}
        for name, total in self.totals[variable].items():
            with suppress(Undefined):  # it belongs to a rule that does not apply
                steps = self._steps(scene, total, items)
                sums = list(accumulate(steps.get(place, 0) for place in range(-1, len(items) + 1)))
                totals[name] = [
                    normalized(total.factor * each) for each in sums[1 - len(first) : len(items) + 1 + len(last)]
                ]
        held = {array: list(map(elements.get, stops)) for array, elements in self.arrays.items()}
        return Trip(variable, stops, len(items), totals, held)

    def leg(self, scene: Scene, along: Along, start: int, end: int) -> int:
        """The body of a loop over legs, for any two stops. Raises `Undefined`."""
        loop = along.loop
        return self._value(scene, loop.body, {loop.previous: start, loop.item: end, loop.position: 0})

    def _ends(self, scene: Scene, along: Along | None) -> tuple[list[int], list[int]]:
        ends = (along.loop.start, along.loop.end) if along else (None, None)
        first, last = ([] if end is None else [scene.bounds(end)[0]] for end in ends)
        return first, last

    def _steps(self, scene: Scene, total: Total, items: Sequence[int]) -> dict[int, int]:
        """What each step adds, by the place in the list of the stop that it reaches; the first depot's is -1."""
        loop = total.along.loop
        first, last = self._ends(scene, total.along)
        stops, skipped = [*first, *items, *last], loop.previous is not None
        known: dict[Variable | None, int] = {running: 0 for running, _ in loop.totals}
        steps = {}
        for place in range(skipped, len(stops)):
            known |= {loop.item: stops[place], loop.previous: stops[place - 1], loop.position: place - skipped}
            for running, term in loop.totals:
                known[running] += self._value(scene, term, known)
            steps[place - len(first)] = self._value(scene, loop.body, known)
        return steps

    def _value(self, scene: Scene, term: Expression, known: dict[Variable | None, int]) -> int:
        if term not in self._chunks:
            self._chunks[term] = make_chunk(term)
        values = _Values(scene.values, {each.index: known[each] for each in known if each})
        return int(self._chunks[term](cast(Values, values)))  # a chunk only looks values up by index


class _Values(dict[int, int]):
    """A solution, and values for the placeholders of a loop, by index."""

    def __init__(self, solution: Sequence[int], placeholders: dict[int, int]) -> None:
        super().__init__(placeholders)
        self._solution = solution

    def __missing__(self, index: int) -> int:
        if index < 0:
            raise Undefined
        return self._solution[index]


def fleets(outline: Outline) -> list[Fleet]:
    """One for each family that is not hidden."""
    network = outline.network
    if not network.families:
        return []
    constraints = [*network.constraints, *(each.constraint for each in network.preferences)]
    terms = [*(each.expression for each in constraints), *(each.expression for each in network.objectives)]
    loops = [along for term in terms for along in _loops(term)]
    return [Fleet(outline, family, loops) for family in network.families if not family.lists[0].hidden]


def lowered_outline(lowered: Lowered, model: Outline) -> Outline:
    """That of the plain network, whose tours have the names and the places of the model's stops."""
    outline, places, names = Outline(lowered.network), dict(lowered.network.places), {}
    for tour, fleet in product(lowered.tours, model.once(fleets)):
        if tour.family is fleet.family:
            starts = [along.loop.start if (along := fleet.legs.get(each)) else None for each in fleet.family.lists]
            for variable, key, stop in zip(tour.next, tour.keys, [*fleet.family.items, *starts], strict=True):
                if isinstance(stop, int):
                    names[variable] = name if (name := fleet.name(stop)) == str(key) else f"{name} ({key})"
                    places |= {variable.index: place} if (place := fleet.place(stop)) else {}
    outline.places, outline.stop_names = places, names
    return outline


def _loops(term: Expression) -> Iterator[Along]:
    if isinstance(term, Along):
        yield term
    elif isinstance(term, Operation):
        for operand in term.operands:
            yield from _loops(operand)
