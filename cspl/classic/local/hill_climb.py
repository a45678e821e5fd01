"""Hill climbing: make the best change to any one variable, until none is better.

Beyond the textbook it then starts afresh, after some changes that are no worse, since most plateaus have a way off.
"""

from __future__ import annotations

from collections.abc import Iterator

from cspl.budget import Stopped
from cspl.classic.local.search import GAVE_UP, LocalSearch

SIDEWAYS_MOVES_PER_VARIABLE = 2
MOST_VARIABLES_WEIGHED = 20  # in one step; of more than that, a random few


class HillClimb(LocalSearch):
    def textbook_walk(self) -> Iterator[None]:
        while True:
            total, moves = self._best_moves(len(self.domains))
            if total >= self.conflicts.total:
                raise Stopped(f"{GAVE_UP} at a local optimum")
            self.move(*self.rng.choice(moves))
            yield

    def walk(self) -> Iterator[None]:
        patience = SIDEWAYS_MOVES_PER_VARIABLE * len(self.domains)
        sideways = 0
        while True:
            total, moves = self._best_moves(MOST_VARIABLES_WEIGHED)
            sideways = 0 if total < self.conflicts.total else sideways + 1
            if moves and sideways <= patience:
                self.move(*self.rng.choice(moves))
            else:
                self.statistics.conflicts += 1
                self.restart(self.random_assignment())
                sideways = 0
            yield

    def _best_moves(self, most_weighed: int) -> tuple[int, list[tuple[int, int]]]:
        """The fewest conflicts within one change, and the changes that reach it. None of them makes things worse."""
        least = self.conflicts.total
        moves: list[tuple[int, int]] = []
        variables = self.conflicts.culprits()
        self.rng.shuffle(variables)
        for weighed, variable in enumerate(variables):
            if weighed >= most_weighed and moves:
                break
            for value, total in self.totals_for(variable).items():
                if total < least:
                    least, moves = total, []
                if total == least and value != self.conflicts.values[variable]:
                    moves.append((variable, value))
        return least, moves
