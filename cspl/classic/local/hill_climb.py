"""Hill climbing with restarts: make the best change to any one variable, and start afresh when stuck.

A change that is no better is allowed some times in a row, since most plateaus have a way off.
"""

from __future__ import annotations

from collections.abc import Iterator

from cspl.classic.local.search import LocalSearch

SIDEWAYS_MOVES_PER_VARIABLE = 2
MOST_VARIABLES_WEIGHED = 20  # in one step; of more than that, a random few


class HillClimb(LocalSearch):
    def walk(self) -> Iterator[None]:
        patience = SIDEWAYS_MOVES_PER_VARIABLE * len(self.domains)
        sideways = 0
        while True:
            total, moves = self._best_moves()
            sideways = 0 if total < self.conflicts.total else sideways + 1
            if moves and sideways <= patience:
                self.move(*self.rng.choice(moves))
            else:
                self.statistics.conflicts += 1
                self.restart(self.random_assignment())
                sideways = 0
            yield

    def _best_moves(self) -> tuple[int, list[tuple[int, int]]]:
        """The fewest conflicts within one change, and the changes that reach it. None of them makes things worse."""
        least = self.conflicts.total
        moves: list[tuple[int, int]] = []
        variables = self.conflicts.culprits()
        self.rng.shuffle(variables)
        for weighed, variable in enumerate(variables):
            if weighed >= MOST_VARIABLES_WEIGHED and moves:
                break
            for value, total in self.totals_for(variable).items():
                if total < least:
                    least, moves = total, []
                if total == least and value != self.conflicts.values[variable]:
                    moves.append((variable, value))
        return least, moves
