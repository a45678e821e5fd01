"""Depth-first search with restarts, and branch and bound."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.posting.model import DIVING
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.depth_first import DepthFirst
from cspl.engine.search.strategy import FOREVER, Context, Strategy

FIRST_RUN = 100  # dead ends before the first restart; each run may take twice as many as the last
PATIENCE = 30  # a run goes on if its end is in sight within this many times the work so far
OPENING = 20  # dead ends, in which it finds the root's bound and its first solutions


class Diving(Strategy):
    """Restarts put what the weights have learned to use. They stop when the part of the tree that is explored
    promises an end."""

    name = "depth-first"
    wants_ties = True

    def __init__(self, problem: Problem, context: Context, purpose: str = DIVING) -> None:
        super().__init__(problem, context)
        self.model = model = context.lower(problem, purpose)
        self.search = DepthFirst(model.solver, model.declared, model.guide, context.seed)
        self.marks = [(0, 0.0)] * 2  # the work and the part explored at two earlier times
        self.run_started, self.run_length, self.run_ends = 0, FIRST_RUN, FIRST_RUN

    def hope(self) -> float:
        return 0.8 if self.search.leaves < OPENING else 0.0

    def remaining(self) -> float:
        """At the pace of late. That of the whole run is misleading: the first branches are often the quickest."""
        return self._remaining_since(*self.marks[0])

    def _remaining_since(self, work: int, explored: float) -> float:
        return (self.work - work + 1) * (1 - self.search.explored) / max(self.search.explored - explored, 1e-30)

    def advance(self) -> int:
        search = self.search
        if search.leaves >= self.run_ends:
            self.run_length *= 2
            self.run_ends = search.leaves + self.run_length
            if self._remaining_since(self.run_started, 0.0) > PATIENCE * self.work:
                search.restart([])
                self.run_started, self.marks = self.work, [(self.work, 0.0)] * 2
        return self.dive()

    def dive(self, most_work: int = FOREVER) -> int:
        """Advance without restarting, so that no solution comes twice."""
        search, solver = self.search, self.model.solver
        if self.work - self.run_started > 1.5 * (self.marks[1][0] - self.run_started):
            self.marks = [self.marks[1], (self.work, search.explored)]
        outcome = search.run(solver.store.work + min(most_work, self.slice))
        if not solver.refuted:
            self.bound = solver.why.root_low(self.model.cost) + self.model.cost_offset
        if outcome == kinds.CONSISTENT:
            self.context.statistics.path_length = solver.store.level - 1
        return self.account(solver, search.nodes, outcome)

    def solution(self) -> tuple[Assignment, int]:
        return self.model.assignment(), self.model.least_cost()

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.search.limit_cost(self.model.cost, cost - 1 - self.model.cost_offset)
