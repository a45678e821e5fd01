"""Domains and literals as they stand before any search."""

from __future__ import annotations

from itertools import pairwise

from cspl.budget import Budget
from cspl.engine import kinds
from cspl.engine.core import views
from cspl.engine.core.literals import Literals
from cspl.engine.core.store import Store
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import FALSE, TRUE, FlatModel
from cspl.network.domain import Domain


class Refuted(Exception):
    """What has been flattened or posted so far has no solution."""


class Root:
    """What flattening and posting both ask of a store."""

    def __init__(self, flat: FlatModel, store: Store, literals: Literals, budget: Budget) -> None:
        self.flat, self.store, self.literals, self.budget = flat, store, literals, budget
        self.sparse: dict[int, Domain] = {}  # of variables too wide for a bitset; clauses keep them out of the gaps

    def bounds(self, form: Form) -> tuple[int, int]:
        least = most = form.constant
        for x, coefficient in form.terms.items():
            low, high = self.store.bounds(x)
            if coefficient > 0:
                least += coefficient * low
                most += coefficient * high
            else:
                least += coefficient * high
                most += coefficient * low
        return least, most

    def span(self, x: int) -> int:
        low, high = self.store.bounds(x)
        return high - low + 1

    def widest(self, form: Form) -> int:
        """The greatest span of its variables."""
        return max([self.span(x) for x in form.terms])

    def count(self, x: int) -> int:
        """How many values a variable has."""
        return self.domain(x).size if x in self.sparse else self.store.count(x)

    def values(self, x: int) -> list[int]:
        """Those of a variable, rising."""
        low, high = self.store.bounds(x)
        candidates = sorted(self.domain(x)) if x in self.sparse else range(low, high + 1)
        return [value for value in candidates if self.store.contains(x, value)]

    def domain(self, x: int) -> Domain:
        """Never empty: the bounds of a sparse variable may have closed in on a gap, and that raises `Refuted`."""
        low, high = self.store.bounds(x)
        domain = Domain.between(low, high)
        if self.store.keeps_holes(x) and self.store.count(x) < domain.size:
            domain = Domain.of([value for value in range(low, high + 1) if self.store.contains(x, value)])
        if x in self.sparse and not (domain := domain.intersection(self.sparse[x])):
            raise Refuted
        return domain

    def at_least(self, x: int, value: int) -> int:
        low, high = self.store.bounds(x)
        return TRUE if value <= low else FALSE if value > high else self.literals.at_least(x, value)

    def at_most(self, x: int, value: int) -> int:
        return self.at_least(views.negated(x), -value)

    def copy_domains(self, flat: FlatModel) -> None:
        """Give an empty store the variables of a flat model, under the same numbers."""
        store, windows = self.store, flat.windows
        for place, domain in enumerate(flat.domains):
            if 2 * place not in windows:
                x = store.new_variable(domain.low, domain.high)
                if len(domain.intervals) > 1:
                    self.sparse[x] = domain
                continue
            self.budget.check()
            first, last = windows[2 * place]
            x = store.new_variable(first, last)
            store.allow_holes(x)
            store.set_lower(x, domain.low, 0)
            store.set_upper(x, domain.high, 0)
            for (_, before), (after, _) in pairwise(domain.intervals):
                for value in range(before + 1, after):
                    store.remove(x, value, 0)

    def copy_literals(self, flat: FlatModel) -> None:
        """And then its literals."""
        for kind, view, value in flat.literals:
            if kind == kinds.AT_LEAST:
                self.literals.at_least(view, value)
            else:
                self.literals.equal(view, value)
