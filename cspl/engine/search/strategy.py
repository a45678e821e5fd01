"""What a portfolio asks of a way to search."""

from __future__ import annotations

from collections.abc import Callable

from cspl.budget import Budget
from cspl.engine.core.solver import Solver
from cspl.engine.flatten.model import DIVING, Model
from cspl.engine.portfolio.job import Job
from cspl.engine.problem import Assignment, Problem
from cspl.network.search import Statistics

STRATEGIES = ("depth-first", "walk", "learning", "linear", "neighborhoods")  # in the order in which they join
SLICE = 400_000  # work: about a millisecond, compiled
MAX_EVENTS = 16_000_000  # on a trail, at about 50 bytes each


class Context:
    """What all parts of one search share."""

    def __init__(self, budget: Budget, statistics: Statistics, seed: int = 0, presolve: bool = True) -> None:
        self.budget = budget
        self.statistics = statistics
        self.seed = seed
        self.presolve = presolve
        self.strategies: tuple[str, ...] = STRATEGIES  # those that may be used
        self.checks_explanations = False
        self.make_portfolio: Callable[[Problem, Context], Job] | None = None  # to search presolved parts another way

    def lower(self, problem: Problem, purpose: str = DIVING) -> Model:
        model = Model(problem, self.budget, purpose)
        if self.checks_explanations:
            from cspl.engine.checking import Checker

            model.solver.checker = Checker()
        return model


class Strategy:
    """Searches a problem a slice at a time. Work stands in for time, so that one seed gives one answer."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self.context = context
        self.work = 0
        self.bound: int | None = None  # proved: no solution below the cost limit costs less
        self.overgrown = False  # it has stopped for want of memory
        self.retired = False  # it has nothing more to give
        self._reported = (0, 0, 0)

    def share(self) -> float:
        """How much of the work it deserves while its end is not in sight."""
        return 1.0

    def remaining(self) -> float:
        """An estimate of the work that it still needs, if it can make one."""
        return float("inf")

    def advance(self) -> int:
        """Search on: CONSISTENT at a solution, FAILED when there is no further one, or PAUSED."""
        raise NotImplementedError

    def solution(self) -> tuple[Assignment, int]:
        """The one that `advance` has just found, and its cost."""
        raise NotImplementedError

    def improve_on(self, solution: Assignment, cost: int) -> None:
        """From now on, seek only cheaper solutions."""
        raise NotImplementedError

    def account(self, solver: Solver, nodes: int, outcome: int) -> int:
        """Bring the statistics up to date after a slice, and pass its outcome on."""
        statistics, before = self.context.statistics, self._reported
        self._reported = nodes, solver.conflicts, solver.runs
        statistics.nodes_expanded += nodes - before[0]
        statistics.nodes_generated += nodes - before[0] + solver.conflicts - before[1]
        statistics.conflicts += solver.conflicts - before[1]
        statistics.constraint_checks += solver.runs - before[2]
        self.work = solver.store.work
        self.overgrown = solver.store.event_count > MAX_EVENTS
        return outcome
