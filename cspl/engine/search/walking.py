"""Local search, as one strategy among others."""

from __future__ import annotations

from collections.abc import Iterator

from cspl.budget import Budget
from cspl.engine import kinds
from cspl.engine.local import shapes
from cspl.engine.local.walk import Walk
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import SLICE, Arrival, Context, Strategy, Unsuited
from cspl.network import build
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression

PRIME = 100 * SLICE  # most of what it can solve, it solves within this work
MANY_VALUES = 50_000  # with more than these and a few for each variable, one dive costs more than a local search does


class Walking(Strategy):
    """Seeks any solution, whatever it costs. Raises `Unsuited` for a kind of condition that the walk does not take."""

    name = "walk"

    @classmethod
    def suits(cls, problem: Problem, context: Context, solved: bool) -> bool:
        return not solved

    @classmethod
    def arrival(cls, problem: Problem, context: Context) -> Arrival:
        """It is soon set up, and where it succeeds it mostly does so at once."""
        values = sum(domain.size for domain in problem.domains.values())
        goes_first = problem.cost is None and values > MANY_VALUES + 10 * len(problem.domains)
        return Arrival(0 if goes_first else 2, patience=0.25)

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        self.cost = problem.cost or 0
        self.variables = list(problem.domains)
        try:
            self.walk = Walk(self.variables, _conditions(problem, context.budget), context.seed)
        except shapes.Unsuited:
            raise Unsuited from None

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


STRATEGIES: tuple[type[Strategy], ...] = (Walking,)
