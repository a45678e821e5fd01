"""`--search min-conflicts` for large networks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

from cspl.budget import Stopped
from cspl.engine import COMPILED
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.walk import Walk
from cspl.engine.problem import Problem
from cspl.errors import Error
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, Variable
from cspl.network.network import Network
from cspl.network.search import Search, Settings
from cspl.structure.normal.form import normalize

GAVE_UP = "local search gave up"
SLICE = 1_000_000  # of work, between two looks at the budget

# The allowance is counted in work and not in time, so that one seed gives one answer.
LEAST_WORK = 1_000_000_000 if COMPILED else 5_000_000  # some seconds
WORK_PER_NODE = 500  # of the constraints' expressions


class Breakout:
    """The general local search in the place of a `Walk`, for conditions that have none of its shapes."""

    def __init__(self, variables: Sequence[Variable], conditions: list[Expression], settings: Settings) -> None:
        from cspl.engine.local.annealing import LocalSearch  # queens and colorings do without

        domains = {variable: variable.domain for variable in variables}
        if not all(domains.values()) or (form := normalize(domains, conditions, None, settings.budget)).refuted:
            raise Unsupported
        self.search = LocalSearch(Problem(form.domains, form.conditions), settings.seed, settings.budget)
        self.looks = self.steps = 0

    def advance(self, work: int) -> bool:
        self.search.advance(work)
        self.looks = self.steps = self.search.attempts
        return self.search.cost is not None

    def started(self) -> bool:
        return self.search.work > 0

    def values(self) -> list[int]:
        """A solution, or else where it stands."""
        search = self.search
        return list(map(search.graph.value, search.nodes) if search.cost is None else search.solution().values())


class MinConflictsSearch(Search):
    """It gives up when its allowance is spent. Under a time limit, that is the bound instead."""

    complete = False

    def __init__(self, network: Network, settings: Settings | None = None) -> None:
        super().__init__(network, settings)
        self._walk: Walk | Breakout | None = self._new_walk()

    @classmethod
    def if_suited(cls, network: Network, settings: Settings | None = None) -> MinConflictsSearch | None:
        try:
            return None if network.optimizes or network.families else cls(network, settings)
        except Unsupported:
            return None

    def _new_walk(self) -> Walk | Breakout:
        conditions = [constraint.expression for constraint in self.network.constraints]
        try:
            return Walk(self.network.variables, conditions, self.settings.seed)
        except Unsupported:
            return Breakout(self.network.variables, conditions, self.settings)

    def first(self) -> Values:
        budget, conditions = self.settings.budget, [constraint.expression for constraint in self.network.constraints]
        walk = self._walk = self._walk or self._new_walk()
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
