"""The value orders, with the value of `Settings.start` first, and lcv counted without trials where it can be."""

from collections import defaultdict
from collections.abc import Container, Iterable
from itertools import chain
from random import Random

from cspl.classic.accelerated.relations.difference import Difference
from cspl.classic.accelerated.relations.gaps import Gaps
from cspl.classic.accelerated.relations.wide import WIDE, may_skip
from cspl.classic.accelerated.restarts import loosened
from cspl.classic.narrowing import only, without
from cspl.classic.search.value_order import ValueOrder
from cspl.classic.state import State
from cspl.network.domain import Domain

MOST_RANKED = 10_000  # more values than this are tried as written
SHIFTING = Difference, Gaps  # a value rules out those at fixed distances from it, so no trial is needed


class AcceleratedValueOrder(ValueOrder):
    random: Random | None = None  # after a restart

    def order(self, variable: int, values: Domain, state: State, assigned: Container[int]) -> Iterable[int]:
        wanted = self._reviser.settings.start.get(variable)
        if wanted is not None and wanted in values:
            return chain([wanted], self.order(variable, without(values, wanted), state, assigned))
        too_many = values.size > MOST_RANKED and not self._reviser.settings.textbook
        if self._rule == "first" or values.size <= 1 or too_many:
            return values
        return self._least_constraining_first(variable, values, state, assigned)

    def _least_constraining_first(
        self, variable: int, values: Domain, state: State, assigned: Container[int]
    ) -> Iterable[int]:
        relations = self._reviser.relations_on[variable]
        # A neighbor under a narrow general relation is tried under all of them, so that no value counts twice.
        general = [relation for relation in relations if not isinstance(relation, SHIFTING)]
        tried = {other for relation in general if len(relation.scope) <= WIDE for other in relation.scope}
        shifts = set()
        for relation in relations:
            if isinstance(relation, SHIFTING):
                other, its_shifts = relation.opposite(variable)
                if other in tried:
                    general.append(relation)
                elif other not in assigned:
                    for shift in its_shifts:
                        shifts.add((other, shift))
        ruled_out = _count_overlaps(values, shifts, state)
        for value in values if general else ():
            trial = state.draft()
            trial.narrow(variable, only(value))
            busy = [relation for relation in general if not may_skip(relation, trial, self._reviser.work)]
            ruled_out[value] += self._ruled_out(variable, value, busy, state, assigned)
        ranked = sorted(values, key=ruled_out.__getitem__)
        return loosened(((ruled_out[value], value) for value in ranked), self.random) if self.random else ranked


def _count_overlaps(values: Domain, shifts: set[tuple[int, int]], state: State) -> dict[int, int]:
    """Under `!=`, a value rules out one value of each neighbor whose shifted domain holds it. One sweep counts them."""
    steps: dict[int, int] = defaultdict(int, dict.fromkeys(values, 0))
    for other, shift in shifts:
        for low, high in state.current.at(other).intervals:
            steps[low + shift] += 1
            steps[high + shift + 1] -= 1
    overlaps, covering = {}, 0
    for point in sorted(steps):
        covering += steps[point]
        overlaps[point] = covering
    return overlaps
