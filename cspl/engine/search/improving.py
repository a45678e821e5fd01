"""Large-neighborhood search."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.chance import Chance
from cspl.engine.posting.model import PLAIN, Model
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.depth_first import DepthFirst
from cspl.engine.search.neighborhoods import Neighborhoods
from cspl.engine.search.strategy import SLICE, Arrival, Context, Strategy
from cspl.network.expression import Operation, Sum, Variable

FIRST_SIZE = 8.0
GROWTH = 1.05
MOVE_WORK = 60_000  # and so much again for each node of the problem's expressions:
NODE_WORK = 20
REPORT_WORK = 1000  # for each such node: a solution takes time to check and hand round, so not every one is reported


class Improving(Strategy):
    """Holds most of a solution, and searches the rest depth-first for one that costs no more. Taking equal costs lets
    it cross plateaus. A kind of neighborhood grows while it can be searched to the end, and shrinks while it cannot.
    It proves nothing."""

    name = "neighborhoods"

    @classmethod
    def arrival(cls, problem: Problem, context: Context) -> Arrival:
        return Arrival(5, needs_solution=True)

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        untied = Problem(problem.domains, problem.conditions, problem.cost) if problem.tie_breakers else problem
        self.model = model = context.lower(untied, PLAIN)
        self.best: Assignment = {}
        self.search = DepthFirst(model.solver, model.declared, model.guide, context.seed)
        self.chance = Chance(context.seed)
        self.neighborhoods = Neighborhoods(problem, model, self.chance)
        self.sizes = [FIRST_SIZE] * len(self.neighborhoods.ways)
        self.followers = _followers(problem, model)
        self.size = problem.size
        self.views = list(model.variables.values())
        self.row: tuple[int, ...] = ()
        self.cost = self.reported_cost = 0
        self.reported_at = self.improved_at = 0  # work
        self.move_ends, self.way = 0, kinds.NONE

    def share(self) -> float:
        is_paying = self.work - self.improved_at < 10 * SLICE + REPORT_WORK * self.size + self.work // 3
        return 3.0 if is_paying else 0.15

    def advance(self) -> int:
        store = self.model.solver.store
        until = store.work + SLICE
        while store.work < until:
            if self.way == kinds.NONE:
                self._begin_move()
            outcome = self.search.run(min(until, self.move_ends))
            if outcome == kinds.CONSISTENT:
                self._accept()
            elif outcome == kinds.FAILED or store.work >= self.move_ends:
                size = self.sizes[self.way] * (GROWTH if outcome == kinds.FAILED else 1 / GROWTH)
                self.sizes[self.way], self.way = max(2.0, min(size, len(self.row))), kinds.NONE
        is_news = self.cost < self.reported_cost and store.work > self.reported_at + REPORT_WORK * self.size
        return self.account(self.model.solver, self.search.nodes, kinds.CONSISTENT if is_news else kinds.PAUSED)

    def solution(self) -> tuple[Assignment, int]:
        self.reported_at = self.work
        return self.best, self.cost

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.reported_cost = cost
        if not self.row or cost < self.cost:
            self.best = solution
            self.row, self.cost, self.way = tuple(map(solution.__getitem__, self.model.variables)), cost, kinds.NONE

    def _begin_move(self) -> None:
        model, chance, store = self.model, self.chance, self.model.solver.store
        self.way = chance.below(len(self.sizes))
        free = self.neighborhoods.ways[self.way](self.row, round(self.sizes[self.way])) | self.followers
        held = enumerate(zip(self.views, self.row, strict=True))
        self.search.restart([(kinds.EQUAL, x, value) for place, (x, value) in held if place not in free])
        self.search.limit_cost(model.cost, self.cost - model.cost_offset)
        for x in map(self.views.__getitem__, free):
            is_open = x not in model.ranked and x not in model.priced and x ^ 1 not in model.priced
            if is_open and store.count(x) <= 64:
                model.guide.save(x, store.bounds(x)[0] + chance.below(store.count(x)))
        store.work += 3000 + 40 * len(self.row) + 300 * len(free)
        self.move_ends = store.work + MOVE_WORK + NODE_WORK * self.size

    def _accept(self) -> None:
        model = self.model
        if model.least_cost() < self.cost:
            self.improved_at = model.solver.store.work
        self.best, self.cost = model.assignment(), model.least_cost()
        self.row = model.solver.store.lows(self.views)
        model.solver.store.work += 1000 + 10 * len(self.row)
        self.search.limit_cost(model.cost, self.cost - 1 - model.cost_offset)


def _followers(problem: Problem, model: Model) -> set[int]:
    """The places of variables that only follow the others, such as a total or a makespan. They are never held."""
    cost = problem.cost
    followers = {each for each in (cost.operands if isinstance(cost, Sum) else [cost]) if isinstance(each, Variable)}
    if 4 * len(followers) > len(problem.domains):
        followers.clear()
    for condition in problem.conditions:
        if isinstance(condition, Operation) and condition.operator == "==" and condition.depth > 1:
            followers.update(each for each in condition.operands if isinstance(each, Variable))
    return {place for place, variable in enumerate(model.variables) if variable in followers}
