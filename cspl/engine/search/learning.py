"""Clause learning as a strategy: where it starts, and how it optimizes."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.chance import Chance
from cspl.engine.core.views import is_negated, negated, variable_of
from cspl.engine.flatten.form import VARIABLE_LIMIT
from cspl.engine.flatten.primitives import Meaning
from cspl.engine.posting.model import PLAIN
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.clause_learning import ClauseLearning, Hint
from cspl.engine.search.phases import Phases
from cspl.engine.search.steering import demand_less, steer
from cspl.engine.search.strategy import FOREVER, Context, SharedClause, Strategy
from cspl.engine.tuning import CALL_WORK, ITEM_WORK

# Episodes, in conflicts
LEAP = 100  # for a leap in cost
GREEDY = 300  # for taking every choice that the cost prefers
START = 3000  # for keeping as much of the start as can be


class Learning(Strategy):
    """It first keeps as much of the start as it can. After a solution it stays near the best one and demands less cost,
    by ever longer leaps while improvements come easily. All that it learns holds everywhere."""

    name = "learning"
    wants_ties = True

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        self.model = model = context.lower(problem, PLAIN)
        first = Chance(context.seed).below(len(model.declared)) if context.seed else 0
        phases = Phases(model.solver, model.flat.phases, context.seed)
        self.search = ClauseLearning(model.solver, model.declared[first:] + model.declared[:first], model.guide, phases)
        self.search.follows_phases = phases.count > 0
        self.search.alternates = self.search.follows_phases and not context.follows_phases
        self.search.exported = [] if context.shares_clauses and not problem.wants_all else None
        self.is_plain = context.follows_phases  # it makes no leaps
        self.best: int | None = None  # as a value of the cost's view
        self.leap, self.leap_from = 1, 0  # and the conflicts when the best solution was found
        self.episode_ends = FOREVER  # the conflicts at which the hints are dropped
        self.is_greedy = True  # it has yet to try the choices that the cost prefers, all at once
        given = [(x, context.start[variable]) for variable, x in model.variables.items() if variable in context.start]
        if given:
            self._begin([(x, value, value) for x, value in given], START)

    def hope(self) -> float:
        return 0.25 if self.search.phases.count else 0.0

    def advance(self) -> int:
        search, model = self.search, self.model
        until = model.solver.store.work + self.slice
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
        steer(model, solution)
        easy = search.conflicts - self.leap_from < LEAP
        self.leap, self.leap_from = 2 * self.leap if easy else 1, search.conflicts
        self._begin([], FOREVER)
        demand_less(model, cost)
        if not self.is_plain:
            self._leap()

    def block(self) -> None:
        """Rule out the values that the declared variables have in the solution that it stands on."""
        declared, solver = self.model.declared, self.model.solver
        if solver.checker is not None:
            solver.checker.excuse({each: value for each, value in self.model.assignment().items() if not each.hidden})
        values, clause = solver.store.lows(declared), list[int]()
        self._begin([], FOREVER)
        for x, value in zip(declared, values, strict=True):
            low, high = solver.store.bounds(x)
            if low < value < high and solver.store.keeps_holes(x):
                clause.append(negated(solver.literals.equal(x, value)))
                continue
            if value > low:
                clause.append(solver.literals.at_least(negated(x), 1 - value))
            if value < high:
                clause.append(solver.literals.at_least(x, value + 1))
        solver.store.work += ITEM_WORK * len(declared)
        solver.add_clause(clause)

    def exchange(self, clauses: list[SharedClause]) -> list[SharedClause]:
        search, solver = self.search, self.model.solver
        if clauses:
            search.restart(search.hints)
        for clause in clauses:
            solver.add_clause(list(map(self._literal, clause)))
        learned, search.exported = search.exported or [], []
        return list(map(tuple, learned))

    def _literal(self, meaning: Meaning) -> int:
        kind, view, value = meaning
        literals = self.model.solver.literals
        if kind == kinds.AT_LEAST:
            return literals.at_least(view, value)
        return literals.equal(view, value) if kind == kinds.EQUAL else negated(literals.equal(view, value))

    def _leap(self) -> None:
        assert self.best is not None
        if self.is_greedy:
            self.is_greedy = False
            if hints := self._preferred_choices():
                self._begin(hints, GREEDY)
                return
        cost, least = self.model.cost, self.model.solver.why.root_low(self.model.cost)
        self.leap = max(1, min(self.leap, (self.best - least + 1) // 2))
        target = self.best - self.leap
        hint = (negated(cost), -target, VARIABLE_LIMIT) if is_negated(cost) else (cost, -VARIABLE_LIMIT, target)
        self._begin([hint] if self.leap > 1 else [], LEAP)

    def _next_episode(self) -> None:
        self.leap = max(1, self.leap // 4)
        if self.leap > 1:
            self._leap()
        else:
            self._begin([], FOREVER)

    def _preferred_choices(self) -> list[Hint]:
        """The cheaper value of each Boolean in the cost, such as that a preference is kept; the dearest first."""
        priced, store = self.model.priced, self.model.solver.store
        views = sorted([x for x in priced if store.count(variable_of(x)) == 2], key=priced.__getitem__, reverse=True)
        cheaper = [(variable_of(x), store.bounds(variable_of(x))[is_negated(x)]) for x in views]
        return [(x, value, value) for x, value in cheaper]

    def _begin(self, hints: list[Hint], conflicts: int) -> None:
        self.model.solver.store.work += CALL_WORK + ITEM_WORK // 4 * len(hints)
        self.search.restart(hints)
        self.episode_ends = self.search.conflicts + conflicts if hints and not self.is_plain else FOREVER
