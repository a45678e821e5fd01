"""All other strategies as one, on a problem with list variables: they search it in plain variables."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import Context, Strategy, Unsuited
from cspl.engine.tuning import FLATTEN_WORK, LARGE_PROBLEM
from cspl.limits import MAX_TOTAL_SIZE
from cspl.network.search import Statistics

PATIENCE = 8  # a large problem is said in plain variables once the routes have had so many times the work of that


class WithoutLists(Strategy):
    name = "without-lists"

    @classmethod
    def delay(cls, problem: Problem, context: Context) -> int:
        return PATIENCE * FLATTEN_WORK * context.lowered_size if context.lowered_size >= LARGE_PROBLEM else 0

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        if context.lower_lists is None or context.lowered_size > MAX_TOTAL_SIZE:
            raise Unsuited("the model is too large without its lists")
        self.problem = problem
        self.lowered, self.inner, self.plain = context.lower_lists()
        self.inner.statistics = Statistics()
        self.inner.parameters = self.inner.parameters.without("routes")
        self.job = None if self.plain is None else self.inner.make_portfolio(self.plain, self.inner)
        self.is_bettered = False  # whether the best solution is one of its own

    def hope(self) -> float:
        return 1.0 if self.is_bettered or self.context.lowered_size < LARGE_PROBLEM else 0.0

    def advance(self) -> int:
        job, plain = self.job, self.plain
        if job is None or plain is None or job.finished:
            return kinds.FAILED
        known = job.solution
        job.advance()
        self.work = job.work
        effort, self.inner.statistics = self.inner.statistics, Statistics()
        effort.strategies.clear()  # all their work counts as this one's
        self.context.statistics.add_effort(effort)
        if job.bound is not None and self.problem.cost is not None:
            self.bound = -(-(plain.scale * job.bound + plain.offset - self.problem.offset) // self.problem.scale)
        self.is_bettered |= job.solution is not known
        return kinds.PAUSED if job.solution is known else kinds.CONSISTENT

    def solution(self) -> tuple[Assignment, int]:
        assert self.job is not None and self.job.solution is not None
        values = self.lowered.restore([self.job.solution[variable] for variable in self.lowered.network.variables])
        solution = dict(zip(self.lowered.original.variables, values, strict=True))
        return solution, self.problem.cost_at(solution)

    def improve_on(self, solution: Assignment, cost: int) -> None:
        job, plain = self.job, self.plain
        if job is None or plain is None or job.finished:
            return
        plain_cost = (self.problem.scale * cost + self.problem.offset - plain.offset) // plain.scale
        if job.solution is None or plain_cost < job.cost:
            values = self.lowered.complete([solution[variable] for variable in self.lowered.original.variables])
            job.adopt(dict(zip(self.lowered.network.variables, values, strict=True)), plain_cost)
            self.is_bettered = False
