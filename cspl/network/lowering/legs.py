"""Loops over the lists of a giant tour. Each node stands for one step: its own item, or the leg that leaves it.

Loops over several lists that differ only in their ends are one `SharedLoop`, whose body is written once for each node.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from cspl.network import build
from cspl.network.expression import Expression, Variable, is_total
from cspl.network.lists import Along, ListFamily, Loop, list_of, shape
from cspl.network.lowering.encoding import Helpers, combined, element, is_defined
from cspl.network.lowering.tour import Tour


@dataclass
class _Step:
    taken: Expression  # the condition, given that its node is in a list of the loop
    known: dict[Variable, Expression] = field(default_factory=dict)  # what the placeholders are


class SharedLoop:
    """The steps go by the nodes. If the elements are the steps, one for the last end of each list comes after them."""

    def __init__(self, tour: Tour, loop: Loop) -> None:
        self.tour, self.loop = tour, loop
        self.members: dict[int, Loop] = {}  # by the place of the list
        self._needs: list[list[Expression]] = []  # for each total and step, that its term is defined
        self._has_head, self._has_tail = (end is not None for end in self._ends(loop))

    @staticmethod
    def _ends(loop: Loop) -> tuple[Expression | None, Expression | None]:
        """In the order of the tour."""
        return (loop.end, loop.start) if loop.backward else (loop.start, loop.end)

    @cached_property
    def _heads_and_tails(self) -> list[tuple[Expression, Expression]]:
        """Of each list. Where there is none, any value keeps the terms defined."""
        lower, spare = self.tour.helpers.lower, self.tour.family.domain.low
        ends = (self._ends(self.members.get(place, self.loop)) for place in range(self.tour.count))
        return [
            (spare if head is None else lower(head, {}), spare if tail is None else lower(tail, {}))
            for head, tail in ends
        ]

    @cached_property
    def _steps(self) -> list[_Step]:
        tour, loop = self.tour, self.loop
        heads, tails = zip(*self._heads_and_tails, strict=True)
        sources = [*tour.family.items, *heads]
        steps = [_Step(int(node < tour.size or self._has_head), {loop.item: sources[node]}) for node in tour.nodes]
        if loop.previous is None:
            steps += [_Step(int(self._has_tail), {loop.item: tail}) for tail in tails]
        else:
            targets = [*tour.family.items, tails[-1], *tails[:-1]]
            first, second = (loop.item, loop.previous) if loop.backward else (loop.previous, loop.item)
            for node, step in enumerate(steps):
                step.known = {first: sources[node], second: build.element(tour.next[node], tour.keys, targets)}
                step.taken = step.taken if self._has_tail else build.apply("and", step.taken, tour.goes_on(node))
        if loop.position is not None:
            for step, position in zip(steps, self._positions(len(steps)), strict=True):
                step.known[loop.position] = position
        for total, term in loop.totals:
            for step, value in zip(steps, self._totals(steps, term), strict=True):
                step.known[total] = value
        return steps

    def _positions(self, count: int) -> list[Expression]:
        tour = self.tour
        places = range(tour.count)
        forward = [build.linear([(1, position)], self._has_head) for position in tour.positions] + [0] * tour.count
        if count > len(forward):
            forward += [build.linear([(1, tour.length(place))], self._has_head) for place in places]
        if not self.loop.backward:
            return forward
        last = len(self.loop.ends) - (self.loop.previous is not None) - 1
        lengths = self._by_step([tour.length(place) for place in places], count)
        return [build.linear([(1, length), (-1, each)], last) for length, each in zip(lengths, forward, strict=True)]

    def _totals(self, steps: Sequence[_Step], term: Expression) -> list[Expression]:
        tour, helpers = self.tour, self.tour.helpers
        terms = [helpers.lower(term, step.known) if step.taken != 0 else 0 for step in steps]
        self._needs.append(needs := list(map(is_defined, terms)))
        terms = [
            build.only_if(build.apply("and", step.taken, need), "sum", each)
            for step, need, each in zip(steps, needs, terms, strict=True)
        ]
        terms = helpers.named(f"{tour.name}_term", terms)
        before: list[Expression] = [*tour.sums_before("total", terms[: len(tour.nodes)]), *[0] * tour.count]
        if not self.loop.backward and not (self._has_tail and self.loop.previous is None):
            return [build.linear([(1, sum_), (1, each)]) for sum_, each in zip(before + before, terms, strict=False)]
        sums = [
            combined("sum", [(gate, terms[at]) for at, gate in self._gates(p, len(steps))]) for p in range(tour.count)
        ]
        wholes = self._by_step(helpers.named(f"{tour.name}_whole", sums), len(steps))
        before += [build.linear([(1, wholes[at]), (-1, terms[at])]) for at in range(len(before), len(steps))]
        sign, others = (-1, wholes) if self.loop.backward else (1, terms)
        return [build.linear([(sign, sum_), (1, other)]) for sum_, other in zip(before, others, strict=True)]

    def _by_step(self, by_list: Sequence[Expression], count: int) -> list[Expression]:
        """For each step, the term of its list."""
        tour = self.tour
        items = [element(owner, range(tour.count + 1), [*by_list, 0]) for owner in tour.owners]
        return [*items, *by_list, *by_list][:count]

    def _gates(self, place: int | None, count: int) -> list[tuple[int, Expression]]:
        """The steps that may belong to that list, or with None to any list, and when each does."""
        tour = self.tour
        if place is None:
            return [(at, tour.is_listed(at) if at < tour.size else 1) for at in range(count)]
        items = [(item, tour.is_in(place, item)) for item in range(tour.size)]
        return items + [(at, 1) for at in range(tour.size + place, count, tour.count)]

    @cached_property
    def _bodies(self) -> list[Expression]:
        lower = self.tour.helpers.lower
        return [lower(self.loop.body, step.known) if step.taken != 0 else 0 for step in self._steps]

    @cached_property
    def _named_bodies(self) -> list[Expression]:
        is_defined_everywhere = all(map(is_total, self._bodies))
        return (
            self.tour.helpers.named(f"{self.tour.name}_step", self._bodies) if is_defined_everywhere else self._bodies
        )

    def over(self, place: int | None) -> Expression:
        """The loop over that list. With None, the sum or the conjunction of those over all lists."""
        steps = self._steps
        bodies = self._named_bodies if place is not None and len(self.members) > 1 else self._bodies
        taken = [(at, build.apply("and", gate, steps[at].taken)) for at, gate in self._gates(place, len(steps))]
        ends = self._heads_and_tails if place is None else self._heads_and_tails[place : place + 1]
        needs = [is_defined(end) for pair in ends for end in pair]
        needs += [build.only_if(gate, "and", each[at]) for each in self._needs for at, gate in taken]
        return combined(self.loop.combine, [(gate, bodies[at]) for at, gate in taken], build.apply("and", *needs))


class Legs(Tour):
    """A giant tour, and the loops over it. Those that are `expected` may share their steps."""

    def __init__(self, family: ListFamily, helpers: Helpers, expected: Iterable[Along]) -> None:
        super().__init__(family, helpers)
        self._places = {variable: place for place, variable in enumerate(family.lists)}
        self._shared: dict[Along, SharedLoop] = {}
        alike: dict[Hashable, list[SharedLoop]] = {}
        for along in expected:
            place, candidates = self._places[list_of(along)], alike.setdefault(loop_shape(along.loop), [])
            ends = _end_shapes(along.loop)
            fitting = (each for each in candidates if _end_shapes(each.members.get(place, along.loop)) == ends)
            if (shared := next(fitting, None)) is None:
                candidates.append(shared := SharedLoop(self, along.loop))
            shared.members[place] = along.loop
            self._shared[along] = shared

    def along(self, place: int, along: Along) -> Expression:
        return (self._shared.get(along) or SharedLoop(self, along.loop)).over(place)

    def shared(self, along: Along) -> SharedLoop | None:
        return self._shared.get(along)


def loop_shape(loop: Loop) -> Hashable:
    """Equal for loops that differ only in the values of their ends."""
    own = {each: ("placeholder", number) for number, each in enumerate(loop.placeholders)}
    absent = (each is None for each in (loop.previous, loop.position, loop.start, loop.end))
    return loop.combine, loop.backward, *absent, shape(loop.body, own), *(shape(term, own) for _, term in loop.totals)


def _end_shapes(loop: Loop) -> list[Hashable]:
    return [shape(end, {}) for end in loop.ends]
