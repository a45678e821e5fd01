"""Fills a flat model with variables, literals, clauses and primitives."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise, product

from cspl.budget import Budget
from cspl.engine import kinds
from cspl.engine.core import views
from cspl.engine.core.literals import Literals
from cspl.engine.core.store import Store
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.flatten.primitives import FALSE, TRUE, FlatModel, Primitive
from cspl.engine.flatten.root import Refuted, Root
from cspl.engine.parameters import DEFAULTS, Parameters
from cspl.engine.tuning import MAX_CELLS
from cspl.network.domain import Domain


class Builder(Root):
    """What is known at the root is applied at once, so that later constraints come out simpler.

    A helper variable must rule nothing out: whatever values the declared ones have, it has one to match.
    """

    def __init__(self, budget: Budget, parameters: Parameters = DEFAULTS, earlier: FlatModel | None = None) -> None:
        """It adds to a copy of the `earlier` model, if one is given."""
        store = Store(parameters)
        super().__init__(FlatModel() if earlier is None else earlier.copy(), store, Literals(store), budget)
        # What has been made already, by what it is made of: this is how equal subexpressions come to be shared.
        self.shared: dict[object, int] = {}
        self.parts: dict[int, list[int]] = {}  # of each literal that is a conjunction
        self.compared: dict[object, tuple[int, int]] = {}  # a long sum's first upper limit, and the literal for it
        if earlier is None:
            self.literals.at_least(self.constant(0), 0)
            self.constant(1)
        else:
            self.copy_domains(earlier)
            self.copy_literals(earlier)

    def add(self, primitive: Primitive) -> None:
        self.flat.add(primitive)

    def new(self, low: int, high: int) -> int:
        self.budget.check()
        if low < -LIMIT or high > LIMIT:
            raise TooWide
        return self.store.new_variable(low, high)

    def new_literal(self) -> int:
        return self.literals.at_least(self.new(0, 1), 1)

    def constant(self, value: int) -> int:
        if value not in self.shared:
            self.shared[value] = self.new(value, value)
        return self.shared[value]

    def form(self, x: int) -> Form:
        low, high = self.store.bounds(x)
        return Form({}, low) if low == high else Form.of_view(x)

    def give_holes(self, x: int, max_span: int | None = None) -> bool:
        """Let a variable lose any value, unless it is too wide for that."""
        if self.store.keeps_holes(x) or (span := self.span(x)) <= 2:
            return True
        if span > (max_span or self.store.parameters.max_holes_span) or self.store.cell_count + span > MAX_CELLS:
            return False
        self.flat.windows[x] = self.store.bounds(x)
        self.store.allow_holes(x)
        return True

    def restrict(self, x: int, values: Domain) -> None:
        """Require a variable to take one of the values."""
        if len(values.intervals) > 1:
            values = values.intersection(Domain.between(*self.store.bounds(x)))
        low, high = self.store.bounds(x)
        if not values.meets(low, high):
            raise Refuted
        if not (
            self.store.set_lower(x, max(low, values.low), 0) and self.store.set_upper(x, min(high, values.high), 0)
        ):
            raise Refuted
        if len(values.intervals) == 1:
            return
        if self.give_holes(x):
            for (_, before), (after, _) in pairwise(values.intervals):
                for value in range(before + 1, after):
                    if not self.store.remove(x, value, 0):
                        raise Refuted
        else:
            self.sparse[x] = values.intersection(self.sparse[x]) if x in self.sparse else values
            for (_, before), (after, _) in pairwise(values.intervals):
                self.clause([self.at_most(x, before), self.at_least(x, after)])

    def equal(self, x: int, value: int) -> int:
        low, high = self.store.bounds(x)
        if (
            not low <= value <= high
            or not self.store.contains(x, value)
            or (x in self.sparse and value not in self.sparse[x])
        ):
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
            for part in parts:
                self.flat.clauses.append([views.negated(whole), part])
            self.flat.clauses.append([whole, *[views.negated(part) for part in parts]])
        return self.shared[key]

    def disjunction(self, literals: Iterable[int]) -> int:
        return views.negated(self.conjunction([views.negated(literal) for literal in literals]))

    def equivalence(self, first: int, second: int) -> int:
        """The literal that holds where both do, or neither."""
        flipped = (first ^ second) & 1
        first, second = sorted([first & ~1, second & ~1])
        if first in (TRUE, second):
            return (second if first == TRUE else TRUE) ^ flipped
        key = ("<->", first, second)
        if key not in self.shared:
            self.shared[key] = same = self.new_literal()
            for one, other in product((0, 1), repeat=2):
                self.clause([first ^ one, second ^ other, same ^ one ^ other])
        return self.shared[key] ^ flipped

    def flag(self, literal: int) -> Form:
        """1 where the literal holds, and 0 elsewhere."""
        if literal <= FALSE:
            return Form({}, int(literal == TRUE))
        kind, x, value = self.literals.meaning(literal)
        if kind == kinds.AT_LEAST:
            low, high = self.store.bounds(x)
            if value - 1 <= low <= high <= value:
                return Form.of_view(x, 1 - value)
        even = literal & ~1
        key = ("flag", even)
        if key not in self.shared:
            self.shared[key] = x = self.new(0, 1)
            self.flat.flags[x] = even
            raised = self.literals.at_least(x, 1)
            self.flat.clauses.append([views.negated(raised), even])
            self.flat.clauses.append([raised, views.negated(even)])
        return Form({self.shared[key]: 1}) if literal == even else Form({self.shared[key]: -1}, 1)

    def raised(self, view: int) -> int:
        """The literal for a two-valued view's having its higher value."""
        x = views.variable_of(view)
        literal = self.flat.flags.get(x) or self.at_least(x, self.store.bounds(x)[1])
        return literal if view == x else views.negated(literal)

    def guard(self, literal: int) -> int:
        """An AT_LEAST literal that holds just where this one does."""
        if self.literals.meaning(literal)[0] == kinds.AT_LEAST:
            return literal
        form = self.flag(literal)
        ((x, sign),) = form.terms.items()
        return self.literals.at_least(x ^ (sign < 0), 1 - form.constant)

    def equate(self, first: int, second: int) -> None:
        if first != second:
            self.clause([views.negated(first), second])
            self.clause([first, views.negated(second)])

    def clause(self, literals: list[int]) -> None:
        self.budget.check()
        if TRUE in literals:
            return
        if FALSE in literals:
            literals = [literal for literal in literals if literal != FALSE]
        if len(literals) > 1:
            self.flat.clauses.append(literals)
        else:
            self.require(literals[0] if literals else FALSE)

    def require(self, literal: int) -> None:
        if not self.literals.enforce(literal, 0):
            raise Refuted
        for part in self.parts.pop(literal, ()):
            self.require(part)

    def record_root(self) -> None:
        """Write the domains and the literals into the flat model."""
        store, flat = self.store, self.flat
        ranges: dict[tuple[int, int], Domain] = {}
        flat.domains = []
        for x in range(0, store.view_count, 2):
            low, high = ends = store.bounds(x)
            if x in self.sparse or (x in flat.windows and store.count(x) <= high - low):
                self.budget.check()
                flat.domains.append(self.domain(x))
            else:
                flat.domains.append(ranges[ends] if ends in ranges else ranges.setdefault(ends, Domain([ends])))
        flat.literals = [self.literals.meaning(literal) for literal in range(0, self.literals.count, 2)]
