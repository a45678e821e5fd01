"""Local search, as one strategy among others."""

from __future__ import annotations

from collections.abc import Iterator

from cspl.budget import Budget
from cspl.engine import kinds
from cspl.engine.local.walk import Walk
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import SLICE, Context, Strategy
from cspl.network import build
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression

PRIME = 100 * SLICE  # most of what it can solve, it solves within this work


class Walking(Strategy):
    """Seeks any solution, whatever it costs. Raises `Unsuited` for a kind of condition that the walk does not take."""

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        self.cost = problem.cost or 0
        self.variables = list(problem.domains)
        self.walk = Walk(self.variables, _conditions(problem, context.budget), context.seed)

    def share(self) -> float:
        return 1.0 if self.work < PRIME else 0.25

    def advance(self) -> int:
        self.work += SLICE
        return kinds.CONSISTENT if self.walk.advance(SLICE) else kinds.PAUSED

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
