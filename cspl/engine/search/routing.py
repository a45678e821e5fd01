"""The search for routes, as one strategy among others. It is imported only for a model that may have some."""

from __future__ import annotations

from math import inf

from cspl.engine import kinds
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import Context, Strategy, Unsuited
from cspl.engine.tuning import LARGE_PROBLEM, SLICE
from cspl.structure.routing.signs import may_have_routes

LOADING = 40 * SLICE  # the work of importing it, which a small problem waits for
SMALL_LISTS = 600  # terms in plain variables, as for about ten stops
REPORTING = 3000  # work for each stop, to give a solution its values and have it checked


class Routes(Strategy):
    name = "routes"
    proves = False

    @classmethod
    def delay(cls, problem: Problem, context: Context) -> int:
        is_small = problem.flat_size < LARGE_PROBLEM and not problem.has_lists
        return LOADING if is_small and may_have_routes(problem.domains, problem.conditions, problem.cost) else 0

    @classmethod
    def takes(cls, problem: Problem, context: Context) -> bool:
        """Whether it is to have a problem with lists. A small one is soon solved in plain variables."""
        if not context.parameters.allows(cls.name):
            return False
        if context.lowered_size < SMALL_LISTS and not context.parameters.forces(cls.name):
            return False
        from cspl.engine.routes.search import prepared

        if isinstance(reason := prepared(problem, context.budget), str):
            context.statistics.record(cls.name).stay_out(reason)
        return not isinstance(reason, str)

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        if not may_have_routes(problem.domains, problem.conditions, problem.cost):
            raise Unsuited("the model has no routes")
        from cspl.engine.routes.search import RouteSearch, prepared

        if isinstance(layout := prepared(problem, context.budget), str):
            raise Unsuited(layout)
        self.search = RouteSearch(layout, problem, context.seed, context.budget, context.start)
        self.bound = None if problem.cost is None else layout.routing.least_cost
        self.known = inf  # the cost of the best solution that the others know of
        self.quiet_until = 0
        self.found: tuple[Assignment, int] | None = None

    def hope(self) -> float:
        """Its gains come at the ends of ever longer rounds, so it asks for enough to get there."""
        search = self.search
        if search.cost == inf:
            return 1.0 if search.maturity < 0.1 else 0.1
        return 1.0 if search.maturity < 1 and (search.cost <= self.known or search.maturity < 0.1) else 0.0

    def advance(self) -> int:
        search = self.search
        search.advance(self.slice, self.context.budget.deadline)
        self.work = max(search.work, self.work + 1)
        # Each solution is checked and passed around, so in a run of small gains only some are told.
        if search.cost >= self.known or self.work < self.quiet_until:
            return kinds.PAUSED
        self.quiet_until, found = self.work + 10 * REPORTING * search.stop_count, search.solution()
        if found is None or found[1] >= self.known:
            return kinds.PAUSED
        self.found, self.known = found, found[1]
        return kinds.CONSISTENT

    def solution(self) -> tuple[Assignment, int]:
        assert self.found is not None
        return self.found

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.known = cost
        self.search.take_up(solution, cost)
