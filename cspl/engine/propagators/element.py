"""A term chosen by an index."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.propagators.over_terms import OverTerms, Term
from cspl.network import build
from cspl.network.expression import Expression

INDEX, RESULT, ITEM = 0, 1, 2  # what a note says has changed


class Element(OverTerms):
    """Relation: result == terms[index - first]. Strength: values of the index, bounds of the rest.
    Cost: the number of terms.

    The index stays within the terms and has holes or two values. Terms are variables plus offsets; the result is a
    variable of its own.
    """

    def __init__(self, store: Store, index: int, first: int, terms: list[Term], result: int) -> None:
        super().__init__(store, terms, kinds.CHEAP if len(terms) <= 4 else kinds.MODERATE)
        self.index, self.first, self.result = index, first, result

    def wakes(self) -> list[Wake]:
        holes = [(kinds.DIFFERS, x, kinds.QUEUED) for x in (self.index, self.result)]
        return self.on_bounds([*dict.fromkeys(self.scope), self.index, self.result]) + holes

    def propagate(self) -> bool:
        store, index, result = self.store, self.index, self.result
        least, most = store.high[result], store.low[result]
        value = store.low[index]
        while value <= store.high[index]:
            store.work += 3
            x, offset = self.view[value - self.first], self.offset[value - self.first]
            low, high = store.low[x] + offset, store.high[x] + offset
            if (
                high < store.low[result]
                or low > store.high[result]
                or (low == high and not store.contains(result, low))
            ):
                if not store.remove(index, value, INDEX):
                    return False
            else:
                least, most = min(least, low), max(most, high)
            value = store.following(index, max(value + 1, store.low[index]))
        if not store.set_lower(result, least, RESULT) or not store.set_upper(result, most, RESULT):
            return False
        if store.low[index] < store.high[index]:
            return True
        x, offset = self.view[store.low[index] - self.first], self.offset[store.low[index] - self.first]
        return store.set_lower(x, store.low[result] - offset, ITEM) and store.set_upper(
            x, store.high[result] - offset, ITEM
        )

    def explain(self, why: Explanation, note: int) -> bool:
        if note == INDEX:
            return self._explain_mismatch(why, why.value - self.first)
        side = why.view & 1
        sign = 1 - 2 * side
        if note == ITEM:
            why.equal(self.index, why.low(self.index))
            return why.at_least(self.result ^ side, why.value + sign * self.offset[why.low(self.index) - self.first])
        self.store.work += 2 * self.count
        for place in range(self.count):
            x, needed = self.view[place] ^ side, why.value - sign * self.offset[place]
            if why.low(x) >= needed:
                why.at_least(x, needed)
            else:
                why.differs(self.index, self.first + place)
        return True

    def _explain_mismatch(self, why: Explanation, place: int) -> bool:
        for side in range(2):
            x, offset = self.view[place] ^ side, (1 - 2 * side) * self.offset[place]
            if why.high(x) + offset < why.low(self.result ^ side):
                why.at_most(x, why.high(x))
                return why.at_least(self.result ^ side, why.high(x) + offset + 1)
        why.equal(self.view[place], why.low(self.view[place]))
        return why.differs(self.result, why.low(self.view[place]) + self.offset[place])

    def relation(self, term: Terms, note: int) -> Expression:
        chosen = build.element(term(self.index), range(self.first, self.first + self.count), self.expressions(term))
        return build.apply("==", term(self.result), chosen)
