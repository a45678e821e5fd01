"""`--search min-conflicts` for large networks."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from cspl.budget import Stopped
from cspl.engine import COMPILED
from cspl.engine.local.evaluation.nodes import Unsuited
from cspl.engine.local.walk import Walk
from cspl.errors import Error
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Search, Settings

GAVE_UP = "local search gave up"
SLICE = 1_000_000  # of work, between two looks at the budget

# The allowance is counted in work and not in time, so that one seed gives one answer.
LEAST_WORK = 1_000_000_000 if COMPILED else 5_000_000  # some seconds
WORK_PER_NODE = 500  # of the constraints' expressions


class MinConflictsSearch(Search):
    """It gives up when its allowance is spent. Under a time limit, that is the bound instead."""

    complete = False

    def __init__(self, network: Network, settings: Settings | None = None) -> None:
        super().__init__(network, settings)
        self._walk: Walk | None = None

    @staticmethod
    def accepts(network: Network) -> bool:
        return not network.optimizes and Walk.suits(
            network.variables, [constraint.expression for constraint in network.constraints]
        )

    def first(self) -> Values:
        budget, conditions = self.settings.budget, [constraint.expression for constraint in self.network.constraints]
        try:
            walk = self._walk = Walk(self.network.variables, conditions, self.settings.seed)
        except Unsuited:
            raise Error("the engine's local search does not take this problem") from None
        nodes = sum(1 if isinstance(condition, int) else condition.size for condition in conditions)
        allowance = LEAST_WORK + WORK_PER_NODE * nodes if budget.deadline == inf else inf
        while allowance > 0 or not walk.started():
            budget.check()
            solved = walk.advance(SLICE)
            allowance -= SLICE
            self.statistics.nodes_generated = self.statistics.constraint_checks = walk.looks
            self.statistics.nodes_expanded = self.statistics.path_length = walk.steps
            if solved:
                self._walk = None  # its memory is needed for checking and printing
                return walk.values()
        raise Stopped(GAVE_UP)

    def solutions(self) -> Iterator[Values]:
        raise Error("a local search finds one solution, and cannot list or count them all")

    def final_state(self) -> list[int | None] | None:
        return list(self._walk.values()) if self._walk is not None and self._walk.started() else None
