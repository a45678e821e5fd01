"""A flat model in a solver of its own."""

from __future__ import annotations

from cspl.budget import Budget
from cspl.engine.core.views import negated
from cspl.engine.flatten.primitives import FlatModel
from cspl.engine.flatten.root import Refuted
from cspl.engine.parameters import DEFAULTS, Parameters
from cspl.engine.posting import alldiff, circuits, cycles, linear, tables, tasks, terms
from cspl.engine.posting.posting import DIVING, LINEAR, LISTING, PLAIN, Posting
from cspl.engine.problem import Assignment
from cspl.network.domain import Domain

__all__ = ["DIVING", "LINEAR", "LISTING", "PLAIN", "PostedModel"]

POSTERS = (linear.post, tables.post, terms.post, alldiff.post, circuits.post, tasks.post)


class PostedModel:
    def __init__(
        self, flat: FlatModel, budget: Budget, purpose: str = DIVING, parameters: Parameters = DEFAULTS
    ) -> None:
        if flat.refuted:
            flat = FlatModel(refuted=True, domains=[Domain.between(0, 0)])
        self.posting = posting = Posting(flat, budget, purpose, parameters)
        self.flat, self.purpose, self.solver, self.guide = flat, purpose, posting.solver, posting.guide
        self.variables = flat.variables
        self.declared = list(dict.fromkeys(flat.variables.values()))  # their values decide those of all the problem's
        self.cost, self.cost_offset = flat.cost
        self.priced: dict[int, int] = {}  # the views that the cost wants low, and how much
        self.ranked: set[int] = set()  # the variables whose values the guide tries cheapest first
        self._views = list(flat.variables.values())
        self.solver.on_creeping = cycles.break_cycle
        self.solver.refuted = flat.refuted
        self._guide_to_low_cost()
        try:
            for post in POSTERS:
                post(posting)
            self._post_clauses(posting)
        except Refuted:
            self.solver.refuted = True

    def row(self) -> tuple[int, ...]:
        """The solution that the solver stands on, in the order of the problem's variables."""
        return tuple(self.assignment().values()) if self.flat.derived else self.solver.store.lows(self._views)

    def assignment(self) -> Assignment:
        store = self.solver.store
        return self.flat.assignment(store.lows(list(range(0, store.view_count, 2))))

    def least_cost(self) -> int:
        """What the cost is at least, as the domains stand."""
        return self.solver.store.bounds(self.cost)[0] + self.cost_offset

    def _post_clauses(self, posting: Posting) -> None:
        clauses, add_clause = self.flat.clauses, self.solver.add_clause
        for first in range(0, len(clauses), 1000):
            posting.budget.check()
            posting.load_literals()
            for clause in clauses[first : first + 1000]:
                add_clause(clause)

    def _guide_to_low_cost(self) -> None:
        self.guide.prefer_low(self.cost)
        for x, coefficient in self.flat.objective.terms.items():
            view = x if coefficient > 0 else negated(x)
            self.guide.prefer_low(view)
            self.priced[view] = abs(coefficient)
            if x in self.flat.lookups:
                index, values = self.flat.lookups[x]
                self.ranked.add(index)
                self.guide.rank(index, [key for _, key in sorted((coefficient * values[key], key) for key in values)])
