"""Clause learning, and how it optimizes."""

from __future__ import annotations

from cspl.engine import kinds, tuning
from cspl.engine.core.chance import Chance
from cspl.engine.flatten.form import VARIABLE_LIMIT
from cspl.engine.posting.model import PLAIN
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.clause_learning import ClauseLearning, Hint
from cspl.engine.search.phases import Phases
from cspl.engine.search.strategy import SLICE, Arrival, Context, Strategy

FOREVER = 2**62
EPISODE = 100  # conflicts for a leap or a neighborhood
STALLED = 300  # conflicts without a better solution


class Learning(Strategy):
    """After a solution the search stays near the best one and demands less cost. While improvements come easily, it
    tries ever longer leaps. When they stall, it holds most of the best solution and searches the rest (a large
    neighborhood), with longer plain searches in between the longer such moves fail. All it learns holds everywhere."""

    name = "learning"

    @classmethod
    def arrival(cls, problem: Problem, context: Context) -> Arrival:
        return Arrival(3)

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        self.model = model = context.lower(problem, PLAIN)
        self.chance = Chance(context.seed)
        start = self.chance.below(len(model.declared)) if context.seed else 0
        phases = Phases(model.solver, model.flat.phases, context.seed)
        self.search = ClauseLearning(model.solver, model.declared[start:] + model.declared[:start], model.guide, phases)
        self.search.follows_phases = phases.count > 0 and tuning.ALTERNATES
        self.search.alternates = self.search.follows_phases and not context.follows_phases
        self.is_plain = context.follows_phases  # it makes no leaps, and tries no neighborhoods
        self.best: int | None = None  # as a value of the cost's view
        self.leap, self.leap_from = 1, 0  # and the conflicts when the best solution was found
        self.episode_ends = FOREVER
        self.failed_moves = 0
        self.is_greedy = True  # it has yet to try the choices that the cost prefers, all at once

    def share(self) -> float:
        return 0.7  # its work takes longer than that of the others, for its scattered memory

    def advance(self) -> int:
        search, model = self.search, self.model
        until = model.solver.store.work + SLICE
        while (outcome := search.run(until, self.episode_ends)) == kinds.PAUSED and model.solver.store.work < until:
            self._next_episode()
        if outcome == kinds.CONSISTENT:
            model.guide.save_all()
            self.context.statistics.path_length = model.solver.store.level
        if not model.solver.refuted:
            self.bound = model.solver.why.root_low(model.cost) + model.cost_offset
        return self.account(model.solver, search.nodes, outcome)

    def solution(self) -> tuple[Assignment, int]:
        return self.model.assignment(), self.model.least_cost()

    def improve_on(self, solution: Assignment, cost: int) -> None:
        model, search = self.model, self.search
        search.branching.saves_values = False
        self.best = cost - model.cost_offset
        for variable, x in model.variables.items():
            model.guide.save(x, solution[variable])
        for order, first, second in model.orderings:
            model.guide.save(order, model.guide.saved_value(first) < model.guide.saved_value(second))
        easy = search.conflicts - self.leap_from < EPISODE
        self.leap, self.leap_from, self.failed_moves = 2 * self.leap if easy else 1, search.conflicts, 0
        search.restart([])
        model.solver.add_clause([model.solver.literals.at_least(model.cost ^ 1, 1 - self.best)])
        if not self.is_plain:
            self._leap()

    def _leap(self) -> None:
        assert self.best is not None
        if self.is_greedy:
            self.is_greedy = False
            if hints := self._preferred_choices():
                self._begin(hints, STALLED)
                return
        cost, least = self.model.cost, self.model.solver.why.root_low(self.model.cost)
        self.leap = max(1, min(self.leap, (self.best - least + 1) // 2))
        target = self.best - self.leap
        hint = (cost ^ 1, -target, VARIABLE_LIMIT) if cost & 1 else (cost, -VARIABLE_LIMIT, target)
        self._begin([hint] if self.leap > 1 else [], EPISODE if self.leap > 1 else STALLED)

    def _next_episode(self) -> None:
        if self.leap > 1:
            self.leap //= 4
            self._leap()
        elif self.search.hints:
            self.failed_moves += 1
            self._begin([], EPISODE * self.failed_moves // 8)
        else:
            self._begin(self._neighborhood(), EPISODE)

    def _preferred_choices(self) -> list[Hint]:
        """The cheaper value of each boolean in the cost, such as that a preference is kept; the dearest first."""
        model, store = self.model, self.model.solver.store
        views = sorted(
            [x for x in model.priced if store.count(x & ~1) == 2], key=model.priced.__getitem__, reverse=True
        )
        cheaper = [(x & ~1, store.bounds(x & ~1)[x & 1]) for x in views]
        return [(x, value, value) for x, value in cheaper]

    def _neighborhood(self) -> list[Hint]:
        """All but some variables keep their values. Tasks keep their order, not their times, so they can move."""
        model, chance, saved = self.model, self.chance, self.model.guide.saved_value
        variables = [x for x in model.declared if x != model.cost & ~1]
        variables.sort(key=saved if chance.below(2) else lambda _: chance.below(2**30))
        size = min(len(variables), 2 + int(len(variables) * 0.5 / 1.03 ** chance.below(100)))
        start = chance.below(len(variables) - size + 1)
        free = set(variables[start : start + size])
        orders = [order for order, first, second in model.orderings if first not in free and second not in free]
        return [(x, saved(x), saved(x)) for x in orders or [x for x in variables if x not in free]]

    def _begin(self, hints: list[Hint], conflicts: int) -> None:
        self.model.solver.store.work += 60 * len(hints) + 1000
        self.search.restart(hints)
        self.episode_ends = self.search.conflicts + conflicts
