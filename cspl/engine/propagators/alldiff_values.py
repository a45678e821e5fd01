"""`alldiff`, by values."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.flatten.primitives import ShiftedView
from cspl.engine.propagators.over_terms import OverTerms
from cspl.network import build
from cspl.network.expression import Expression


class AlldiffValues(OverTerms):
    """Relation: the terms, which are variables plus offsets, all differ. Strength: that of `!=` on each pair.
    Cost: the number of terms, when one is fixed.

    A note is the fixed term.
    """

    def __init__(self, store: Store, terms: list[ShiftedView]) -> None:
        super().__init__(store, terms, kinds.CHEAP)
        self.has_wide = any([self._is_wide(x) for x, _ in terms])  # noqa: C419  (a generator needs a closure in C)
        # Who last took each value, and what each term last took. Backtracking leaves them stale.
        self.taker: dict[int, int] = {}
        self.took = native.longs(self.memory, self.count)

    def _is_wide(self, x: int) -> bool:
        return not self.store.keeps_holes(x) and self.store.count(x) > 2

    def wakes(self) -> list[Wake]:
        """A tag is a term that was fixed or, counting down from -2, a wide one whose bound moved."""
        wakes = [(kinds.EQUAL, x, place) for place, x in enumerate(self.scope)]
        for place, x in enumerate(self.scope):
            if self._is_wide(x):
                wakes += [(kinds.AT_LEAST, x, -2 - place), (kinds.AT_LEAST, views.negated(x), -2 - place)]
        return wakes

    def propagate(self) -> bool:
        """Most terms may be fixed from the start, so a fixed one visits only the open ones that can keep a hole."""
        store = self.store
        store.work += self.count
        narrow = [place for place, x in enumerate(self.scope) if store.count(x) > 1 and not self._is_wide(x)]
        for fixed in range(self.count):
            if store.count(self.view[fixed]) == 1:
                taken = store.low[self.view[fixed]] + self.offset[fixed]
                if self.taker.get(taken, fixed) != fixed:
                    return self.react(fixed)  # which fails
                self._remember(fixed, taken)
                store.work += len(narrow)
                for other in narrow:
                    if other != fixed and not store.remove(self.view[other], taken - self.offset[other], fixed):
                        return False
        for wide in range(self.count if self.has_wide else 0):  # noqa: SIM110  (no closures in C methods)
            if not self._trim(wide):
                return False
        return True

    def react(self, tag: int) -> bool:
        store = self.store
        if tag < 0:
            return self._trim(-2 - tag)
        store.work += self.count
        taken = store.low[self.view[tag]] + self.offset[tag]
        for place in range(self.count):
            x, value = self.view[place], taken - self.offset[place]
            if store.low[x] <= value <= store.high[x] and place != tag and not store.remove(x, value, tag):
                return False
        return not self.has_wide or self._remember(tag, taken)

    def _remember(self, place: int, taken: int) -> bool:
        if self.taker.get(self.took[place]) == place:
            del self.taker[self.took[place]]
        self.taker[taken], self.took[place] = place, taken
        return True

    def _trim(self, wide: int) -> bool:
        """A variable without holes forgets the values taken, so look up those at its bounds."""
        store, x = self.store, self.view[wide]
        store.work += 20
        for side in range(2):
            value = store.high[x] if side else store.low[x]
            place = self.taker.get(value + self.offset[wide], wide)
            y = self.view[place]
            stands = store.low[y] == store.high[y] and store.low[y] + self.offset[place] == self.took[place]
            if place != wide and stands and not store.remove(x, value, place):
                return False
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        return why.equal(self.view[note], why.low(self.view[note]))

    def relation(self, term: Terms, note: int) -> Expression:
        return build.global_constraint("alldiff", self.expressions(term))
