"""Lists as one giant tour: each item has a successor, and a depot stands before each list.

The nodes are the items, by their numbers, and then the depots. The last item of a list leads to the next list's depot,
and an item that is in no list to itself. A successor is a node's key, which for items such as `1..n` is the item.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Values, value_of
from cspl.network.expression import Expression, Variable, bounds
from cspl.network.lists import ListFamily
from cspl.network.lowering.encoding import Encoding, Helpers, Lists, defined_if, element


class Tour(Encoding):
    def __init__(self, family: ListFamily, helpers: Helpers) -> None:
        super().__init__(family, helpers)
        self.size, self.count = size, count = len(family.items), len(family.lists)
        self.nodes = range(size + count)
        low = family.domain.low
        self._is_plain = family.kind == "integer" and family.items == tuple(range(low, low + size))
        first = low if self._is_plain else 0
        self.keys = keys = range(first, first + size + count)
        others = [(keys[item] - (item not in family.optional), keys[item] + 1) for item in range(size)]
        domains = [Domain([(first, below), (above, keys[-1])]) for below, above in others]
        domains += [Domain([(first, first + size - 1), (keys[self.depot(place + 1)],) * 2]) for place in range(count)]
        self.next = self._array("next", domains, family.lists[0].hidden)
        tour = build.global_constraint("subcircuit" if family.optional else "circuit", self.next, keys)
        helpers.define(tour, f"{self.name} as one tour")
        self._slots: dict[tuple[int, Expression], Expression] = {}
        if count == 1:
            for item in sorted(family.optional):  # no cycle leaves the depot out
                helpers.define(build.apply("->", self.is_listed(item), self.goes_on(size)), f"{self.name} as one tour")
            if 0 < len(family.optional) < size:
                helpers.define(self.goes_on(size), f"{self.name} as one tour")
        if count > 2:
            _ = self.owners  # they keep the depots in order

    @property
    def legend(self) -> str:
        lists = zip(self.keys[self.size :], self.family.lists, strict=True)
        starts = ", ".join(f"{key} starts {each.name}" for key, each in lists)
        items = "" if self._is_plain else f"; {self.family.numbering()}"
        return f"{self.next[0].name.partition('[')[0]} has what follows each item, in one cycle; {starts}{items}"

    def _array(self, name: str, domains: Sequence[Domain], hidden: bool = True) -> list[Variable]:
        return self.helpers.array(f"{self.name}_{name}", domains, hidden=hidden, first_key=self.keys.start)

    def depot(self, place: int) -> int:
        return self.size + place % self.count

    def read(self, values: Values) -> Lists:
        lists: list[list[int]] = [[] for _ in range(self.count)]
        for place, numbers in enumerate(lists):
            node = self.depot(place)
            while (node := values[self.next[node].index] - self.keys.start) < self.size:
                numbers.append(node)
        return lists

    def write(self, place: int, numbers: Sequence[int]) -> dict[int, int]:
        nodes = [self.depot(place), *numbers, self.depot(place + 1)]
        return {self.next[node].index: self.keys[following] for node, following in pairwise(nodes)}

    def left_out(self, lists: Lists) -> dict[int, int]:
        return {self.next[item].index: self.keys[item] for item in self.family.optional.difference(*lists)}

    def is_listed(self, item: int) -> Expression:
        return build.apply("!=", self.next[item], self.keys[item]) if item in self.family.optional else 1

    def goes_on(self, node: int) -> Expression:
        """The condition that an item follows it."""
        return build.apply("<", self.next[node], self.keys[self.size])

    def is_in(self, place: int, item: int) -> Expression:
        return self.is_listed(item) if self.count == 1 else build.apply("==", self.owners[item], place)

    @cached_property
    def owners(self) -> Sequence[Expression]:
        """The place of each item's list, or else the number of lists."""
        size, count, optional = self.size, self.count, self.family.optional
        if count == 1:
            return [build.negation(self.is_listed(item)) for item in range(size)]
        domains = [Domain.between(0, count - (item not in optional)) for item in range(size)]
        owners, label = self._array("list", domains), f"the list of each item of {self.name}"
        arriving: list[Expression] = [*owners, *((place - 1) % count for place in range(count))]
        leaving: list[Expression] = [*owners, *range(count)]
        for successor, owner in zip(self.next, leaving, strict=True):
            self.helpers.define(build.apply("==", build.element(successor, self.keys, arriving), owner), label)
        for item in sorted(optional):
            self.helpers.define(build.apply("<->", self.is_listed(item), build.apply("<", owners[item], count)), label)

        def fill(values: list[int]) -> None:
            places = {item: place for place, numbers in enumerate(self.read(values)) for item in numbers}
            for item, owner in enumerate(owners):
                values[owner.index] = places.get(item, count)

        self.helpers.fills.append(fill)
        return owners

    @cached_property
    def positions(self) -> Sequence[Variable]:
        return self.sums_before("position", [1] * self.size + [0] * self.count)

    def sums_before(self, name: str, terms: Sequence[Expression]) -> Sequence[Variable]:
        """For each item, the sum of the terms of the nodes before it, from its depot on; 0 if it is in no list."""
        ranges = [(min(0, low), max(0, high)) for low, high in map(bounds, terms)]
        lows, highs = zip(*ranges, strict=True)
        least, most = sum(lows[: self.size]) + min(lows[self.size :]), sum(highs[: self.size]) + max(highs[self.size :])
        domains = [Domain.between(least - low, most - high) for low, high in ranges[: self.size]]
        sums, label = self._array(name, domains), f"the {name}s along {self.name}"
        for node, (successor, term) in enumerate(zip(self.next, terms, strict=True) if sums else ()):
            is_item = node < self.size
            after = build.linear([(1, sums[node] if is_item else 0), (1, term)])
            passed = build.apply("==", build.element(successor, self.keys, [*sums, *[0] * self.count]), after)
            listed = self.is_listed(node) if is_item else 1
            self.helpers.define(build.only_if(build.apply("and", listed, self.goes_on(node)), "and", passed), label)
            if listed != 1:
                self.helpers.define(build.apply("or", listed, build.apply("==", sums[node], 0)), label)

        def fill(values: list[int]) -> None:
            for place, numbers in enumerate(self.read(values)):
                total = 0
                for node, item in pairwise([self.depot(place), *numbers]):
                    total += int(value_of(terms[node], values))
                    values[sums[item].index] = total

        self.helpers.fills.append(fill)
        return sums

    def length(self, place: int) -> Expression:
        return self._lengths[place] if self.family.length is None else self.family.length

    @cached_property
    def _lengths(self) -> list[Expression]:
        places = range(self.count)
        counts = [build.linear((1, self.is_in(place, item)) for item in range(self.size)) for place in places]
        lengths = self.helpers.named(f"{self.name}_length", counts)
        for place, length in enumerate(lengths):
            has_items = build.apply("<->", build.apply(">", length, 0), self.goes_on(self.depot(place)))
            self.helpers.define(has_items, f"the lengths of {self.name}")
        return lengths

    def contains(self, place: int, item: Expression) -> Expression:
        if isinstance(item, int):
            return self.is_in(place, self.family.number_of[item]) if item in self.family.number_of else 0
        return build.apply("==", element(item, self.family.items, self.owners), place)

    def index(self, place: int, item: Expression) -> Expression:
        return defined_if(self.contains(place, item), element(item, self.family.items, self.positions))

    def at(self, place: int, position: Expression) -> Expression:
        if position == 0 or not self.size:
            return element(self.next[self.depot(place)], self.keys[: self.size], self.family.items)
        if (place, position) not in self._slots:
            self._slots[place, position] = self._slot(place, position)
        return self._slots[place, position]

    def _slot(self, place: int, position: Expression) -> Expression:
        items = range(self.size)
        if position == -1:
            matches = [build.apply("==", self.next[item], self.keys[self.depot(place + 1)]) for item in items]
            is_there = self.goes_on(self.depot(place))
        else:
            length = self.length(place)
            if bounds(position)[0] < 0:
                from_end = build.linear([(1, position), (1, length)])
                position = build.apply("if", build.apply("<", position, 0), from_end, position)
            at_position = (build.apply("==", each, position) for each in self.positions)
            matches = [build.apply("and", self.is_in(place, item), each) for item, each in enumerate(at_position)]
            is_there = build.apply("and", build.apply(">=", position, 0), build.apply("<", position, length))
        low = self.family.domain.low  # where nothing matches
        value = build.linear([(item - low, match) for item, match in zip(self.family.items, matches, strict=True)], low)
        return defined_if(is_there, self.helpers.named(f"{self.name}_item", [value], self.family.domain)[0])
