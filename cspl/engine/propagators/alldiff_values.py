"""`alldiff`, by values."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.propagators.over_terms import OverTerms, Term
from cspl.network import build
from cspl.network.expression import Expression


class AlldiffValues(OverTerms):
    """Relation: the terms, which are variables plus offsets, all differ. Strength: that of `!=` on each pair.
    Cost: the number of terms, when one is fixed.

    A note is the fixed term.
    """

    def __init__(self, store: Store, terms: list[Term]) -> None:
        super().__init__(store, terms, kinds.CHEAP)

    def wakes(self) -> list[Wake]:
        """A tag is a term that was fixed or, counting down from -2, a wide one whose bound moved."""
        wakes = [(kinds.EQUAL, x, place) for place, x in enumerate(self.scope)]
        for place, x in enumerate(self.scope):
            if not self.store.keeps_holes(x) and self.store.count(x) > 2:
                wakes += [(kinds.AT_LEAST, x, -2 - place), (kinds.AT_LEAST, x ^ 1, -2 - place)]
        return wakes

    def propagate(self) -> bool:
        for place in range(self.count):
            if self.store.low[self.view[place]] == self.store.high[self.view[place]] and not self.react(place):
                return False
        return True

    def react(self, tag: int) -> bool:
        store = self.store
        store.work += self.count
        if tag < 0:
            return self._trim(-2 - tag)
        taken = store.low[self.view[tag]] + self.offset[tag]
        for place in range(self.count):
            x, value = self.view[place], taken - self.offset[place]
            if store.low[x] <= value <= store.high[x] and place != tag and not store.remove(x, value, tag):
                return False
        return True

    def _trim(self, wide: int) -> bool:
        """A variable without holes forgets the values taken, so offer them again."""
        store = self.store
        for place in range(self.count):
            x = self.view[place]
            value = store.low[x] + self.offset[place] - self.offset[wide]
            if store.low[x] == store.high[x] and place != wide and not store.remove(self.view[wide], value, place):
                return False
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        return why.equal(self.view[note], why.low(self.view[note]))

    def relation(self, term: Terms, note: int) -> Expression:
        return build.global_constraint("alldiff", self.expressions(term))
