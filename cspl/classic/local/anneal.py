"""Simulated annealing: try a random change, and keep one that is worse by Δ with probability e^(-Δ/T).

The temperature T falls. Beyond the textbook, a cold search is heated again, and cools more slowly than before.
"""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median_high

from cspl.budget import Stopped
from cspl.classic.events import Cooled, Rejected
from cspl.classic.local.search import GAVE_UP, LocalSearch

COLD = 0.2  # the least step up, 1, is then taken once in 150 tries
COOLING = 0.9
TEXTBOOK_TRIES = 50  # for each variable and temperature, where there is only one cooling
HOTTEST = 10**300  # a float must hold it


class Anneal(LocalSearch):
    def textbook_walk(self) -> Iterator[None]:
        yield from self._cool(self._typical_change(), TEXTBOOK_TRIES * len(self.domains))
        raise Stopped(f"{GAVE_UP} when it had cooled")

    def walk(self) -> Iterator[None]:
        hot, tries_per_temperature = self._typical_change(), len(self.domains)
        while True:
            yield from self._cool(hot, tries_per_temperature)
            tries_per_temperature *= 2

    def _cool(self, hot: int, tries_per_temperature: int) -> Iterator[None]:
        temperature = float(hot)
        while temperature > COLD:
            self.tell(Cooled(temperature))
            for _ in range(tries_per_temperature):
                self._try_a_change(temperature)
                yield
            temperature *= COOLING

    def _try_a_change(self, temperature: float) -> None:
        variable, value, change = self._random_change()
        if value == self.conflicts.values[variable]:
            return
        # An exponential variate exceeds Δ/T with probability e^(-Δ/T), and this way no huge Δ becomes a float.
        if change <= temperature * self.rng.expovariate(1):
            self.move(variable, value)
        elif self.settings.observer:
            self.tell(Rejected(self.network.variables[variable], value, change, temperature))

    def _random_change(self) -> tuple[int, int, int]:
        """A variable, a value, and the conflicts that it would add."""
        rng, conflicts = self.rng, self.conflicts
        is_aimed = not self.settings.textbook and rng.random() < 0.5
        variable = conflicts.culprit(rng) if is_aimed else rng.randrange(len(self.domains))
        value = self.some_value(variable)
        self.statistics.nodes_generated += 1
        return variable, value, conflicts.totals_for(variable, [value])[value] - conflicts.total

    def _typical_change(self) -> int:
        """A starting temperature in the problem's own units."""
        return min(max(1, median_high(abs(self._random_change()[2]) for _ in range(20))), HOTTEST)
