"""Fills a solver with variables, literals, clauses and propagators."""

from __future__ import annotations

from collections.abc import Iterable

from cspl.budget import Budget
from cspl.engine import kinds
from cspl.engine.core.propagator import Propagator
from cspl.engine.core.solver import Solver
from cspl.engine.flatten.batches import Batches
from cspl.engine.flatten.form import LIMIT, Form, TooWide

TRUE, FALSE = 0, 1  # the first two literals
MAX_HOLES_SPAN = 4096
MAX_CELLS = 2**25


class Refuted(Exception):
    """The constraints lowered so far have no solution."""


class Builder:
    """What is known at the root is applied at once, so that later constraints come out simpler.

    Every helper variable can be given a value whatever values the declared ones have: it rules nothing out.
    """

    def __init__(self, budget: Budget, lists_all: bool) -> None:
        self.budget, self.lists_all = budget, lists_all
        self.solver = Solver()
        self.store = self.solver.store
        self.literals = self.solver.literals
        self.batches = Batches(self.store)
        self.propagators: list[Propagator] = []
        self.clauses: list[list[int]] = []
        # What has been made already, by what it is made of: this is how equal subexpressions come to be shared.
        self.shared: dict[object, int] = {}
        self.parts: dict[int, list[int]] = {}  # of each literal that is a conjunction
        self.flags: dict[int, int] = {}  # the literal that each of these variables is 1 for
        self.inequalities: list[tuple[Form, int]] = []  # forms that are at most 0 where their guard holds
        self.alldiffs: list[list[tuple[int, int]]] = []
        self.orderings: list[tuple[int, int, int]] = []  # a boolean, and the starts of the two tasks that it orders
        self.literals.at_least(self.constant(0), 0)

    def new(self, low: int, high: int) -> int:
        self.budget.check()
        if low < -LIMIT or high > LIMIT:
            raise TooWide
        return self.store.new_variable(low, high)

    def new_literal(self) -> int:
        return self.at_least(self.new(0, 1), 1)

    def constant(self, value: int) -> int:
        if value not in self.shared:
            self.shared[value] = self.new(value, value)
        return self.shared[value]

    def form(self, x: int) -> Form:
        low, high = self.store.bounds(x)
        return Form({}, low) if low == high else Form.of_view(x)

    def bounds(self, form: Form) -> tuple[int, int]:
        least = most = form.constant
        for x, coefficient in form.terms.items():
            low, high = self.store.bounds(x)
            least += coefficient * (low if coefficient > 0 else high)
            most += coefficient * (high if coefficient > 0 else low)
        return least, most

    def span(self, x: int) -> int:
        low, high = self.store.bounds(x)
        return high - low + 1

    def values(self, x: int) -> list[int]:
        low, high = self.store.bounds(x)
        return [value for value in range(low, high + 1) if self.store.contains(x, value)]

    def give_holes(self, x: int, max_span: int = MAX_HOLES_SPAN) -> bool:
        """Let a variable lose any value, unless it is too wide for that."""
        if self.store.keeps_holes(x) or (span := self.span(x)) <= 2:
            return True
        if span > max_span or self.store.cell_count + span > MAX_CELLS:
            return False
        self.store.allow_holes(x)
        return True

    def at_least(self, x: int, value: int) -> int:
        low, high = self.store.bounds(x)
        return TRUE if value <= low else FALSE if value > high else self.literals.at_least(x, value)

    def at_most(self, x: int, value: int) -> int:
        return self.at_least(x ^ 1, -value)

    def equal(self, x: int, value: int) -> int:
        low, high = self.store.bounds(x)
        if not low <= value <= high or not self.store.contains(x, value):
            return FALSE
        if high - low > 1 and self.give_holes(x):
            return self.literals.equal(x, value)
        return self.conjunction([self.at_least(x, value), self.at_most(x, value)])

    def conjunction(self, literals: Iterable[int]) -> int:
        parts = [literal for literal in dict.fromkeys(literals) if literal != TRUE]
        if FALSE in parts:
            return FALSE
        if len(parts) < 2:
            return parts[0] if parts else TRUE
        key = ("and", *sorted(parts))
        if key not in self.shared:
            self.shared[key] = whole = self.new_literal()
            self.parts[whole] = parts
            self.clauses += [[whole ^ 1, part] for part in parts]
            self.clauses.append([whole, *[part ^ 1 for part in parts]])
        return self.shared[key]

    def disjunction(self, literals: Iterable[int]) -> int:
        return self.conjunction([literal ^ 1 for literal in literals]) ^ 1

    def flag(self, literal: int) -> Form:
        """1 where the literal holds, and 0 elsewhere."""
        if literal <= FALSE:
            return Form({}, int(literal == TRUE))
        kind, x, value = self.literals.meaning(literal)
        low, high = self.store.bounds(x)
        if kind == kinds.AT_LEAST and value - 1 <= low <= high <= value:
            return Form.of_view(x, 1 - value)
        key = ("flag", literal & ~1)
        if key not in self.shared:
            self.shared[key] = x = self.new(0, 1)
            self.flags[x] = literal & ~1
            self.equate(self.at_least(x, 1), literal & ~1)
        form = Form.of_view(self.shared[key])
        return -form + 1 if literal & 1 else form

    def guard(self, literal: int) -> tuple[int, int]:
        """A view, and the value that it reaches just where the literal holds."""
        kind, x, value = self.literals.meaning(literal)
        if kind == kinds.AT_LEAST:
            return x, value
        form = self.flag(literal)
        ((x, sign),) = form.terms.items()
        return x ^ (sign < 0), 1 - form.constant

    def equate(self, first: int, second: int) -> None:
        self.clause([first ^ 1, second])
        self.clause([first, second ^ 1])

    def clause(self, literals: list[int]) -> None:
        self.budget.check()
        if TRUE in literals:
            return
        if FALSE in literals:
            literals = [literal for literal in literals if literal != FALSE]
        if len(literals) > 1:
            self.clauses.append(literals)
        else:
            self.require(literals[0] if literals else FALSE)

    def require(self, literal: int) -> None:
        if not self.literals.enforce(literal, 0):
            raise Refuted
        for part in self.parts.pop(literal, ()):
            self.require(part)

    def finish(self) -> None:
        """Hand all to the solver. Only now is it known which variables have holes, and so what wakes a propagator."""
        self.store.forget_root()
        for propagator in [*self.batches.propagators(), *self.propagators]:
            self.budget.check()
            self.solver.add(propagator)
        for clause in self.clauses:
            self.budget.check()
            self.solver.add_clause(clause)
