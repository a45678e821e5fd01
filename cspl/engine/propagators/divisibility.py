"""A linear equation, by common divisors."""

from __future__ import annotations

from math import gcd

from cspl.engine import kinds
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression


class Divisibility(Propagator):
    """Relation: Σ coefficient × variable == constant, which others enforce. Strength: fails when the open terms have a
    common divisor that the rest lacks, which bounds would find only by crawling through the domains.
    Cost: the number of terms, when one is fixed.
    """

    def __init__(self, store: Store, terms: dict[int, int], constant: int) -> None:
        super().__init__(store, list(terms))
        self.terms, self.constant = terms, constant

    def wakes(self) -> list[Wake]:
        return [(kinds.EQUAL, x, kinds.QUEUED) for x in self.scope]

    def propagate(self) -> bool:
        self.store.work += 100 * len(self.terms)
        divisor, rest = 0, self.constant
        for x, coefficient in self.terms.items():
            low, high = self.store.bounds(x)
            if low == high:
                rest -= coefficient * low
            else:
                divisor = gcd(divisor, coefficient)
        return divisor == 0 or rest % divisor == 0 or self.store.fail(0)

    def explain(self, why: Explanation, note: int) -> bool:
        return all(why.equal(x, why.low(x)) for x in self.scope if why.low(x) == why.high(x))

    def relation(self, term: Terms, note: int) -> Expression:
        total = build.linear([(coefficient, term(x)) for x, coefficient in self.terms.items()])
        return build.apply("==", total, self.constant)
