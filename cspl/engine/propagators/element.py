"""A term chosen by an index."""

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

INDEX, RESULT, ITEM = 0, 1, 2  # what a note says has changed


class ElementFilter(OverTerms):
    """Relation: result == terms[index - first]. Strength: values of the index and bounds of the rest; values of the
    result too, and of the chosen term, if the result keeps holes and spans at most 64. Cost: the number of terms.

    The index stays within the terms and has holes or two values. Terms are variables plus offsets; the result is a
    variable of its own.
    """

    def __init__(self, store: Store, index: int, first: int, terms: list[ShiftedView], result: int) -> None:
        super().__init__(store, terms, kinds.CHEAP if len(terms) <= 4 else kinds.MODERATE)
        self.index, self.first, self.result = index, first, result
        self.base, high = store.bounds(result)
        self.by_values = store.keeps_holes(result) and high - self.base < 64
        self.supports = self.store.new_state(1)  # the terms on which the result rests, by their places modulo 64

    def wakes(self) -> list[Wake]:
        """A tag is the place of a term that has changed."""
        holes = [(kinds.DIFFERS, x, kinds.QUEUED) for x in (self.index, self.result)]
        wakes = self.on_bounds([self.index, self.result]) + holes
        for place, x in enumerate(self.scope):
            if self.store.count(x) > 1:
                wakes += [(kinds.AT_LEAST, x, place), (kinds.AT_LEAST, views.negated(x), place)]
                wakes += [(kinds.DIFFERS, x, place)] if self.store.keeps_holes(x) else []
        return wakes

    def react(self, tag: int) -> bool:
        """Ask for a run only if the term supports the result, or can no longer equal it."""
        store = self.store
        self.unfinished = store.state[self.supports] & native.bit(tag) != 0 or (
            self._mismatches(tag) and store.contains(self.index, self.first + tag)
        )
        return True

    def _mismatches(self, place: int) -> bool:
        store, result, x, offset = self.store, self.result, self.view[place], self.offset[place]
        low, high = store.low[x] + offset, store.high[x] + offset
        if high < store.low[result] or low > store.high[result]:
            return True
        if low == high:
            return not store.contains(result, low)
        return store.low[result] == store.high[result] and not store.contains(x, store.low[result] - offset)

    def propagate(self) -> bool:
        store, index, result = self.store, self.index, self.result
        self.unfinished = False
        least, most = store.high[result] + 1, store.low[result] - 1
        unsupported = store.mask(result, self.base) if self.by_values else 0
        supports, value = 0, store.low[index]
        while value <= store.high[index]:
            store.work += 4
            place = value - self.first
            x, offset = self.view[place], self.offset[place]
            if self._mismatches(place):
                if not store.remove(index, value, INDEX):
                    return False
            else:
                low = max(store.low[x] + offset, store.low[result])
                high = min(store.high[x] + offset, store.high[result])
                taken = unsupported & self._values(x, offset) if unsupported else 0
                if low < least or high > most or taken:
                    least, most, unsupported = min(least, low), max(most, high), unsupported ^ taken
                    supports |= native.bit(place)
            value = store.following(index, max(value + 1, store.low[index]))
        if supports != store.state[self.supports]:
            store.write(self.supports, supports)
        if not store.set_lower(result, least, RESULT) or not store.set_upper(result, most, RESULT):
            return False
        if not self._remove(result, unsupported, self.base, RESULT):
            return False
        return store.low[index] < store.high[index] or self._narrow_chosen(store.low[index] - self.first)

    def _values(self, x: int, offset: int) -> int:
        """The values of a term that the result once had, as a word whose bit 0 is `base`; or more."""
        store, base = self.store, self.base - offset
        low, high = max(store.low[x], base), min(store.high[x], base + 63)
        if low == store.low[x] and high == store.high[x]:
            return store.mask(x, base)
        return native.bits_from(low - base) & native.bits_through(high - base)

    def _remove(self, x: int, values: int, base: int, note: int) -> bool:
        while values:
            if not self.store.remove(x, base + native.lowest_bit(values), note):
                return False
            values &= values - 1
        return True

    def _narrow_chosen(self, place: int) -> bool:
        store, result, x, offset = self.store, self.result, self.view[place], self.offset[place]
        if not store.set_lower(x, store.low[result] - offset, ITEM):
            return False
        if not store.set_upper(x, store.high[result] - offset, ITEM):
            return False
        if not self.by_values or not store.has_holes[x]:
            return True
        return self._remove(x, self._values(x, offset) & ~store.mask(result, self.base), self.base - offset, ITEM)

    def explain(self, why: Explanation, note: int) -> bool:
        if note == INDEX:
            return self._explain_mismatch(why, why.value - self.first)
        low, high = why.low(self.index), why.high(self.index)
        side = why.view & 1
        sign = 1 - 2 * side
        if note == ITEM:
            why.equal(self.index, low)
            if why.kind == kinds.DIFFERS:
                return why.differs(self.result, why.value + self.offset[low - self.first])
            return why.at_least(self.result ^ side, why.value + sign * self.offset[low - self.first])
        first, end = 0, self.count
        if low == high:
            why.equal(self.index, low)
            first, end = low - self.first, low - self.first + 1
        self.store.work += 3 * (end - first)
        for place in range(first, end):
            x, needed = self.view[place] ^ side, why.value - sign * self.offset[place]
            if why.kind == kinds.DIFFERS:
                if why.contained(x, needed):
                    why.differs(self.index, self.first + place)
                else:
                    why.differs(x, needed)
            elif self.store.root_low[x] >= needed:
                continue
            elif why.low(x) >= needed:
                why.at_least(x, needed)
            else:
                why.differs(self.index, self.first + place)
        return True

    def _explain_mismatch(self, why: Explanation, place: int) -> bool:
        for side in range(2):
            x, offset = self.view[place] ^ side, (1 - 2 * side) * self.offset[place]
            if why.high(x) + offset < why.low(self.result ^ side):
                most = why.low(self.result ^ side) - offset - 1 if self._is_constant(self.result) else why.high(x)
                why.at_most(x, most)
                return why.at_least(self.result ^ side, most + offset + 1)
        x, offset = self.view[place], self.offset[place]
        if why.low(x) == why.high(x):
            return why.equal(x, why.low(x)) and why.differs(self.result, why.low(x) + offset)
        return why.equal(self.result, why.low(self.result)) and why.differs(x, why.low(self.result) - offset)

    def _is_constant(self, x: int) -> bool:
        return self.store.root_low[x] == -self.store.root_low[views.negated(x)]

    def relation(self, term: Terms, note: int) -> Expression:
        chosen = build.element(term(self.index), range(self.first, self.first + self.count), self.expressions(term))
        return build.apply("==", term(self.result), chosen)
