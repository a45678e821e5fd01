"""A solver that holds the variables and literals of a flat model."""

from __future__ import annotations

from cspl.budget import Budget
from cspl.engine.core.guide import Guide
from cspl.engine.core.propagator import Propagator
from cspl.engine.core.solver import Solver
from cspl.engine.flatten.primitives import FALSE, FlatModel
from cspl.engine.flatten.root import Root
from cspl.engine.parameters import Parameters

# What a model is for. PLAIN, for clause learning, has its lookups as clauses. DIVING has propagators for them, and so
# has LINEAR, which is to get a linear program. LISTING leaves out the clauses that only help to a first solution.
PLAIN, DIVING, LINEAR, LISTING = "plain", "diving", "linear", "listing"


class Posting(Root):
    """Posting adds no variables, so that all solvers of one flat model agree on them."""

    def __init__(self, flat: FlatModel, budget: Budget, purpose: str, parameters: Parameters) -> None:
        self.solver = Solver(parameters)
        super().__init__(flat, self.solver.store, self.solver.literals, budget)
        self.purpose = purpose
        self.copy_domains(flat)
        self.has_literals = False
        if purpose != LISTING:  # which may do without clauses, and then need not keep track of literals
            self.load_literals()
        self.store.forget_root()
        self.guide = Guide(self.store)
        self.guide.prepare()

    def add(self, propagator: Propagator) -> None:
        self.budget.check()
        self.solver.add(propagator)

    def guard(self, literal: int) -> tuple[int, int]:
        """The view of an AT_LEAST literal, and the value that it must reach."""
        return self.flat.meaning(literal)[1:]

    def equal(self, x: int, value: int) -> int:
        """The literal for `x == value`, where x keeps its holes or has at most two values."""
        low, high = self.store.bounds(x)
        if not low <= value <= high or not self.store.contains(x, value):
            return FALSE
        if self.store.keeps_holes(x):
            return self.literals.equal(x, value)
        assert high - low <= 1
        return self.at_most(x, value) if value == low else self.at_least(x, value)

    def load_literals(self) -> None:
        """Call it before the first clause."""
        if self.has_literals:
            return
        self.has_literals = True
        self.copy_literals(self.flat)
