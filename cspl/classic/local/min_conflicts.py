"""Min-conflicts: pick a variable that is in conflict, and give it the value that has the fewest."""

from __future__ import annotations

from collections.abc import Iterator

from cspl.classic.local.search import LocalSearch

NOISE = 0.04  # the share of random moves; without them it stays for good in the first local minimum


class MinConflicts(LocalSearch):
    def textbook_walk(self) -> Iterator[None]:
        while True:
            variable = self.rng.choice(self.conflicts.culprits() or [self.conflicts.culprit(self.rng)])
            self.move(variable, self.best_value(variable))
            yield

    def walk(self) -> Iterator[None]:
        while True:
            variable = self.conflicts.culprit(self.rng)
            at_random = self.rng.random() < NOISE
            self.move(variable, self.some_value(variable) if at_random else self.best_value(variable))
            yield
