"""Any solution of a large problem with a cost, sooner than the strategies that mind the cost can be set up."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.job import Job
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import Context, Strategy, Unsuited
from cspl.engine.tuning import FLATTEN_WORK, LARGE_PROBLEM

HEAVY = 2 / 3  # of the problem's nodes; beside a lighter cost, setting up twice loses more time than it saves


class FirstSolution(Strategy):
    """Tries all variables at their least values, and at their greatest. If the cost is heavy, it then solves the
    conditions alone. That they have no solution is its proof too."""

    name = "first-solution"
    first_only = True

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        is_forced = context.parameters.forces(self.name)
        if problem.cost is None:
            raise Unsuited("there is no objective")
        if problem.size < LARGE_PROBLEM and not is_forced:
            raise Unsuited("the model is small")
        self.problem = problem
        self.job: Job | None = None
        lows = {variable: domain.low for variable, domain in problem.domains.items()}
        highs = {variable: domain.high for variable, domain in problem.domains.items()}
        self.found = next((values for values in (lows, highs) if problem.admits(values)), None)
        if self.found is None:
            conditions = Problem(problem.domains, problem.conditions)
            if conditions.size > (1 - HEAVY) * problem.size and not is_forced:
                raise Unsuited("the objective is light")
            inner = context.nested()
            inner.parameters = context.parameters.without("totals")  # which has its turn on the whole problem
            self.job = context.make_portfolio(conditions, inner)

    def hope(self) -> float:
        return 1.0 if self.work < 4 * FLATTEN_WORK * self.problem.size else 0.0

    def advance(self) -> int:
        if self.job is not None:
            self.job.advance()
            self.work, self.found = self.job.work, self.job.solution
            if self.found is None:
                return kinds.FAILED if self.job.finished else kinds.PAUSED
        return kinds.CONSISTENT

    def solution(self) -> tuple[Assignment, int]:
        assert self.found is not None
        return self.found, self.problem.cost_at(self.found)

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.retired = True
