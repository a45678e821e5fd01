"""A whole problem, lowered into a solver."""

from __future__ import annotations

import sys

from cspl.budget import Budget
from cspl.engine.core.guide import Guide
from cspl.engine.core.solver import Solver
from cspl.engine.flatten import linear, rules
from cspl.engine.flatten.builder import Builder, Refuted
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.problem import Assignment, Problem
from cspl.limits import MAX_DEPTH

PLAIN, DIVING, LINEAR, LISTING = "plain", "diving", "linear", "listing"
FRAMES = 1000 + 12 * MAX_DEPTH  # Python's usual allowance, and what lowering takes for the deepest expression


class Model:
    """Lowering one problem always gives the same variables and literals. Raises `TooWide` if the cost is.

    A DIVING model has the bound on a tour's length too, and a LINEAR one a linear program. Those are dear, and explain
    themselves too poorly to learn from. A LISTING model lacks the clauses that only help to a first solution.
    """

    def __init__(self, problem: Problem, budget: Budget, purpose: str = DIVING) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), FRAMES))
        self.purpose = purpose
        builder = Builder(budget, lists_all=purpose == LISTING)
        self.solver = builder.solver
        self.solver.on_creeping = _break_cycle
        self.variables = {
            variable: builder.store.new_variable(domain.low, domain.high)
            for variable, domain in problem.domains.items()
        }
        self.declared = list(self.variables.values())
        self.orderings = builder.orderings
        self.cost, self.cost_offset = builder.constant(0), 0  # a view
        self.guide = Guide(builder.store)
        self.circuits: list[list[tuple[int, int]]] = []
        self.priced: dict[int, int] = {}  # the views that the cost wants low, and how much
        self.ranked: set[int] = set()  # the variables whose values the guide tries cheapest first
        self.has_program = False  # a linear one
        try:
            self._lower(problem, Lowering(builder, self.variables), purpose)
            builder.finish()
        except Refuted:
            self.solver.refuted = True

    def row(self) -> tuple[int, ...]:
        """The solution that the solver stands on, in the order of the problem's variables."""
        return self.solver.store.lows(self.declared)

    def assignment(self) -> Assignment:
        return dict(zip(self.variables, self.row(), strict=True))

    def least_cost(self) -> int:
        """What the cost is at least, as the domains stand."""
        return self.solver.store.bounds(self.cost)[0] + self.cost_offset

    def _lower(self, problem: Problem, lowering: Lowering, purpose: str) -> None:
        builder = lowering.builder
        for variable, domain in problem.domains.items():
            if len(domain.intervals) > 1:
                rules.load("membership.restrict")(builder, self.variables[variable], domain)
        for condition in [*problem.tie_breakers, *problem.conditions]:
            builder.budget.check()
            lowering.post(condition)
        for clique in problem.cliques:
            rules.load("alldiff.strengthen")(builder, [(self.variables[variable], 0) for variable in clique])
        cost = Form({})
        if problem.cost is not None:
            cost = lowering.number(problem.cost)
            self.cost, self.cost_offset = linear.shifted_view(builder, cost)
            for successors in lowering.circuits if purpose == DIVING else ():
                rules.load("circuit.bound_length")(lowering, successors, cost, self.guide)
            if purpose != LINEAR:
                cost = rules.load("relaxation.relax")(builder, cost, Form.of_view(self.cost, self.cost_offset))
        if purpose == LINEAR:
            self.has_program = rules.load("linearization.Linearization")(lowering).post(self.cost, self.guide)
        self.circuits = lowering.circuits
        self.guide.prepare()
        for x, coefficient in cost.terms.items():
            self.guide.prefer_low(x ^ (coefficient < 0))
            self.priced[x ^ (coefficient < 0)] = abs(coefficient)
            if x in lowering.lookups:
                index, values = lowering.lookups[x]
                self.ranked.add(index)
                self.guide.rank(index, [key for _, key in sorted((coefficient * values[key], key) for key in values)])


def _break_cycle(solver: Solver) -> None:
    rules.load("cycles.break_cycle")(solver)
