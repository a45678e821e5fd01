"""Local search, as one strategy among others. It is imported when it is set up, which for an easy problem is never."""

from __future__ import annotations

from collections.abc import Iterator

from cspl.budget import Budget
from cspl.engine import kinds
from cspl.engine.local import tuning
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import SLICE, Context, Strategy, Unsuited
from cspl.engine.tuning import LARGE_PROBLEM
from cspl.network import build
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression

PRIME = 100 * SLICE  # most of what it can solve, it solves within this work


class Walking(Strategy):
    """Seeks any solution, whatever it costs. Raises `Unsuited` for a kind of condition that the walk does not take."""

    name = "walk"
    proves = False
    first_only = True

    def __init__(self, problem: Problem, context: Context) -> None:
        from cspl.engine.local.evaluation import nodes
        from cspl.engine.local.walk import Walk

        super().__init__(problem, context)
        self.cost = problem.cost or 0
        self.variables = list(problem.domains)
        try:
            self.walk = Walk(self.variables, _conditions(problem, context.budget), context.seed)
        except nodes.Unsupported:
            raise Unsuited("it does not take some constraint") from None

    def hope(self) -> float:
        return float(self.work < PRIME)

    def advance(self) -> int:
        self.work += self.slice
        return kinds.CONSISTENT if self.walk.advance(self.slice) else kinds.PAUSED

    def solution(self) -> tuple[Assignment, int]:
        values = self.walk.values()
        return dict(zip(self.variables, values, strict=True)), int(make_chunk(self.cost, self.variables)(values))

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.retired = True


def _conditions(problem: Problem, budget: Budget) -> Iterator[Expression]:
    """One at a time, so that a limit can stop the walk's set-up."""
    for variable, domain in problem.domains.items():
        if domain is not variable.domain:
            budget.check()
            yield build.member(variable, domain)
    for condition in problem.conditions:
        budget.check()
        yield condition


class Annealing(Strategy):
    """The general local search, which takes any constraints and any cost."""

    name = "annealing"
    proves = False

    def __init__(self, problem: Problem, context: Context) -> None:
        from cspl.engine.local.annealing import LocalSearch
        from cspl.engine.local.evaluation import nodes

        super().__init__(problem, context)
        if problem.size > tuning.LARGEST_PROBLEM:
            raise Unsuited("the model is too large")
        try:
            self.search = LocalSearch(problem, context.seed, context.budget, context.start)
        except nodes.Unsupported:
            raise Unsuited("nothing can be moved, or its cost or its tables are too large") from None
        self.is_large = problem.size >= LARGE_PROBLEM and not context.phases
        self.report_work = tuning.REPORT_WORK * problem.size
        self.prime = min(tuning.PRIME_PER_VARIABLE * len(self.search.settable), tuning.LONGEST_PRIME)
        self.known: int | None = None  # the cost of the best solution that the others know of
        self.told: int | None = None  # of the latest that it has told them of
        self.told_at = 0

    def hope(self) -> float:
        """Its gains come at the ends of ever longer rounds. While it is young or leads, it asks enough to get there."""
        if self.known is None:
            return (0.5 if self.is_large else 0.05) * (self.work < self.prime // 4)
        if self.known == self.told and self.work < self.prime:
            return 1.0
        return 0.65 * (self.work < self.prime // 4 and not self.context.phases)

    def advance(self) -> int:
        search = self.search
        search.advance(self.slice)
        self.work = max(search.work, self.work + 1)
        is_over = search.cost == search.least_cost
        if search.cost is None or (self.known is not None and search.cost >= self.known):
            self.retired = is_over
            return kinds.PAUSED
        # Each solution is checked and passed around, so in a run of small gains only some are told.
        if self.known is not None and not is_over and self.work - self.told_at < min(self.report_work, self.work // 8):
            return kinds.PAUSED
        self.known, self.told, self.told_at = search.cost, search.cost, self.work
        return kinds.CONSISTENT

    def solution(self) -> tuple[Assignment, int]:
        assert self.search.cost is not None
        return self.search.solution(), self.search.cost

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.known = cost
        self.search.take_up(solution, cost)
