"""A linear disequality."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression


class NotEqual(Propagator):
    """Relation: if the guard holds, Σ coefficient × variable != constant. Strength: arc consistency, as far as the
    variables keep holes. Cost: the number of terms.

    A note is the term that lost a value, or NONE when the guard was turned off.
    """

    def __init__(self, store: Store, terms: dict[int, int], constant: int, guard: tuple[int, int]) -> None:
        super().__init__(store, list(terms))
        self.count, self.constant = len(terms), constant
        self.variable = native.longs_from(self.memory, list(terms))
        self.factor = native.longs_from(self.memory, list(terms.values()))
        self.guard, self.on = guard

    def wakes(self) -> list[Wake]:
        fixings = [(kinds.EQUAL, x, kinds.QUEUED) for x in self.scope if self.store.keeps_holes(x)]
        bounds = self.on_bounds([x for x in self.scope if not self.store.keeps_holes(x)])
        return [*fixings, *bounds, (kinds.AT_LEAST, self.guard, kinds.QUEUED)]

    def propagate(self) -> bool:
        store = self.store
        store.work += self.count
        unfixed, rest = kinds.NONE, self.constant
        for place in range(self.count):
            x = self.variable[place]
            if store.low[x] == store.high[x]:
                rest -= self.factor[place] * store.low[x]
            elif unfixed == kinds.NONE:
                unfixed = place
            else:
                return True
        if unfixed == kinds.NONE:
            return rest != 0 or store.set_upper(self.guard, self.on - 1, kinds.NONE)
        if store.low[self.guard] < self.on or rest % self.factor[unfixed]:
            return True
        return store.remove(self.variable[unfixed], rest // self.factor[unfixed], unfixed)

    def explain(self, why: Explanation, note: int) -> bool:
        for place in range(self.count):
            if place != note:
                why.equal(self.variable[place], why.low(self.variable[place]))
        return note == kinds.NONE or why.at_least(self.guard, self.on)

    def relation(self, term: Terms, note: int) -> Expression:
        total = build.linear([(self.factor[place], term(self.variable[place])) for place in range(self.count)])
        return build.apply("->", build.apply(">=", term(self.guard), self.on), build.apply("!=", total, self.constant))
