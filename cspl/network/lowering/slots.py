"""Lists of known length, with a term for each position."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, Variable, bounds
from cspl.network.lists import Along, ListFamily
from cspl.network.lowering.encoding import Encoding, Helpers, Lists, combined, defined_if, element, is_defined


class _Unrolled(Encoding):
    slots: Sequence[Sequence[Expression]]  # of each list

    def length(self, place: int) -> Expression:
        return len(self.slots[place])

    def contains(self, place: int, item: Expression) -> Expression:
        return build.apply("or", *(build.apply("==", slot, item) for slot in self.slots[place]))

    def index(self, place: int, item: Expression) -> Expression:
        matches = [(position, build.apply("==", slot, item)) for position, slot in enumerate(self.slots[place])]
        return defined_if(self.contains(place, item), build.linear(matches))

    def at(self, place: int, position: Expression) -> Expression:
        slots = self.slots[place]
        if bounds(position)[0] >= 0:
            return element(position, range(len(slots)), slots)
        return element(position, range(-len(slots), len(slots)), [*slots, *slots])

    def along(self, place: int, along: Along) -> Expression:
        loop, lower = along.loop, self.helpers.lower
        start, end = ([] if each is None else [lower(each, {})] for each in (loop.start, loop.end))
        walk = [*start, *self.slots[place][:: -1 if loop.backward else 1], *end]
        needs = list(map(is_defined, start + end))
        known: dict[Variable, Expression] = {total: 0 for total, _ in loop.totals}
        steps: list[tuple[Expression, Expression]] = []
        for position, item in enumerate(walk[loop.previous is not None :]):
            given = zip((loop.item, loop.previous, loop.position), (item, walk[position], position), strict=True)
            known |= {placeholder: term for placeholder, term in given if placeholder is not None}
            for total, term in loop.totals:
                needs.append(is_defined(added := lower(term, known)))
                so_far = build.linear([(1, known[total]), (1, build.only_if(needs[-1], "sum", added))])
                known[total] = self.helpers.named(f"{self.name}_total", [so_far])[0]
            steps.append((1, lower(loop.body, known)))
        return combined(loop.combine, steps, build.apply("and", *needs))


class Slots(_Unrolled):
    """One list of fixed length, as an array of different items."""

    def __init__(self, family: ListFamily, helpers: Helpers) -> None:
        super().__init__(family, helpers)
        assert family.length is not None
        kind = "symbol" if family.kind == "symbol" else "integer"
        self.array = helpers.array(self.name, [family.domain] * family.length, kind, family.lists[0].hidden)
        self.slots = [self.array]
        self.has_all = family.length == len(family.items)
        if family.length > 1:
            helpers.define(build.global_constraint("alldiff", self.array), f"{self.name} has no item twice")

    @property
    def legend(self) -> str:
        return f"in {self.name}, {self.family.numbering()}" if self.family.kind == "numbered" else ""

    def read(self, values: Values) -> Lists:
        return [[self.family.number_of[values[slot.index]] for slot in self.array]]

    def write(self, place: int, numbers: Sequence[int]) -> dict[int, int]:
        return {slot.index: self.family.items[number] for slot, number in zip(self.array, numbers, strict=True)}

    def contains(self, place: int, item: Expression) -> Expression:
        return build.member(item, self.family.domain) if self.has_all else super().contains(place, item)

    def index(self, place: int, item: Expression) -> Expression:
        return element(item, self.family.items, self._positions) if self.has_all else super().index(place, item)

    @cached_property
    def _positions(self) -> list[Variable]:
        """Of each item."""
        items, places = self.family.items, range(len(self.array))
        positions = self.helpers.array(f"{self.name}_position", [Domain.between(0, len(items) - 1)] * len(items))
        if items:
            inverse = build.global_constraint("inverse", self.array, places, positions, items)
            self.helpers.define(inverse, f"the positions in {self.name}")

        def fill(values: list[int]) -> None:
            for position, number in enumerate(self.read(values)[0]):
                values[positions[number].index] = position

        self.helpers.fills.append(fill)
        return positions


class Known(_Unrolled):
    """Lists that the network holds to given values, as when an answer is checked."""

    def __init__(self, family: ListFamily, helpers: Helpers, lists: Lists) -> None:
        super().__init__(family, helpers)
        self.lists = lists
        self.slots = [[family.items[number] for number in numbers] for numbers in lists]

    def read(self, values: Values) -> Lists:
        return self.lists

    def write(self, place: int, numbers: Sequence[int]) -> dict[int, int]:
        return {}

    def contains(self, place: int, item: Expression) -> Expression:
        return build.member(item, self._domains[place])

    @cached_property
    def _domains(self) -> list[Domain]:
        return [Domain.of(self.family.items[number] for number in numbers) for numbers in self.lists]

    def index(self, place: int, item: Expression) -> Expression:
        items = tuple(self.family.items[number] for number in self.lists[place])
        return element(item, items, range(len(items)))

    def equals(self, place: int, numbers: Sequence[int]) -> Expression:
        return int(list(numbers) == list(self.lists[place]))
