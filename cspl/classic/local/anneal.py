"""Simulated annealing: try a random change, and keep one that is worse by Δ with probability e^(-Δ/T).

The temperature T falls. When it is cold the search is heated again, and cools more slowly than before.
"""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median_high

from cspl.classic.local.search import LocalSearch

COLD = 0.2  # the least step up, 1, is then taken once in 150 tries
COOLING = 0.9
HOTTEST = 10**300  # a float must hold it


class Anneal(LocalSearch):
    def walk(self) -> Iterator[None]:
        tries_per_temperature = len(self.domains)
        hot = self._typical_change()
        while True:
            temperature = float(hot)
            while temperature > COLD:
                for _ in range(tries_per_temperature):
                    self._try_a_change(temperature)
                    yield
                temperature *= COOLING
            tries_per_temperature *= 2

    def _try_a_change(self, temperature: float) -> None:
        variable, value, change = self._random_change()
        # An exponential variate exceeds Δ/T with probability e^(-Δ/T), and this way no huge Δ becomes a float.
        if value != self.conflicts.values[variable] and change <= temperature * self.rng.expovariate(1):
            self.move(variable, value)

    def _random_change(self) -> tuple[int, int, int]:
        """A variable, a value, and the conflicts that it would add."""
        rng, conflicts = self.rng, self.conflicts
        variable = conflicts.culprit(rng) if rng.random() < 0.5 else rng.randrange(len(self.domains))
        value = self.some_value(variable)
        self.statistics.nodes_generated += 1
        return variable, value, conflicts.totals_for(variable, [value])[value] - conflicts.total

    def _typical_change(self) -> int:
        """A starting temperature in the problem's own units."""
        return min(max(1, median_high(abs(self._random_change()[2]) for _ in range(20))), HOTTEST)
