"""`alldiff`, by Hall intervals (López-Ortiz, Quimper, Tromp and van Beek, 2003)."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.order import Order
from cspl.engine.core.propagator import Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.flatten.primitives import ShiftedView
from cspl.engine.propagators.over_terms import OverTerms
from cspl.network import build
from cspl.network.expression import Expression


class AlldiffBounds(OverTerms):
    """Relation: the terms, of distinct variables, all differ. Strength: lower bounds; a second one on the negated
    terms does the upper. Cost: about n log n, and n² at worst.

    Terms, in order of upper bound, each take the least free value from their lower bound on. Values are kept in
    buckets, one from each lower bound to the next. A run of taken values that ends at a term's upper bound is a Hall
    interval, which later terms must start beyond. A note is the start of the interval.
    """

    def __init__(self, store: Store, terms: list[ShiftedView]) -> None:
        super().__init__(store, terms, kinds.DEAR, True)
        self.by_low, self.by_high = Order(self.count), Order(self.count)
        self.bucket = native.longs(self.memory, self.count)  # for each term
        self.start = native.longs(self.memory, self.count + 1)
        self.free = native.longs(self.memory, self.count + 1)  # the bucket's least free value
        self.onward = native.longs(self.memory, self.count + 1)  # leads to the next bucket that is not full
        self.hall_start = native.longs(self.memory, self.count)
        self.hall_end = native.longs(self.memory, self.count)  # just beyond the Hall interval around the bucket's start

    def wakes(self) -> list[Wake]:
        return self.on_bounds(self.scope)

    def propagate(self) -> bool:
        store = self.store
        last = self._make_buckets()
        for rank in range(self.count):
            place = self.by_high.item[rank]
            own, high = self.bucket[place], self.by_high.key[place]
            bucket = self._not_full(own)
            if self.free[bucket] > high:
                return store.fail(self.start[self._run_start(own)])
            if not store.set_lower(self.view[place], self.hall_end[own] - self.offset[place], self.hall_start[own]):
                return False
            self.free[bucket] += 1
            if bucket < last and self.free[bucket] == self.start[bucket + 1]:
                self.onward[bucket] = bucket + 1
            bucket = self._not_full(own)
            if self.free[bucket] > high:
                first = self._run_start(own)
                store.work += bucket - first
                for inside in range(first, bucket + 1):
                    if self.start[inside] <= high:
                        self.hall_start[inside], self.hall_end[inside] = self.start[first], high + 1
        return True

    def _make_buckets(self) -> int:
        store = self.store
        for place in range(self.count):
            self.by_low.key[place] = store.low[self.view[place]] + self.offset[place]
            self.by_high.key[place] = store.high[self.view[place]] + self.offset[place]
        store.work += 6 * self.count + self.by_low.sort() + self.by_high.sort()
        last = -1
        for rank in range(self.count):
            place = self.by_low.item[rank]
            low = self.by_low.key[place]
            if last < 0 or low > self.start[last]:
                last += 1
                self.start[last] = self.free[last] = self.hall_end[last] = low
                self.onward[last] = last
            self.bucket[place] = last
        return last

    def _not_full(self, bucket: int) -> int:
        while self.onward[bucket] != bucket:
            self.onward[bucket] = self.onward[self.onward[bucket]]
            bucket = self.onward[bucket]
        return bucket

    def _run_start(self, bucket: int) -> int:
        while bucket > 0 and self.onward[bucket - 1] != bucket - 1:
            bucket -= 1
        return bucket

    def explain(self, why: Explanation, note: int) -> bool:
        """Find the interval from `note` on that the terms overfill, were the inference false."""
        order, pushed = self.by_high, kinds.NONE
        for place in range(self.count):
            order.key[place] = why.high(self.view[place]) + self.offset[place]
            if self.view[place] == why.view and why.low(why.view) + self.offset[place] >= note:
                pushed = place
                order.key[place] = min(order.key[place], why.value - 1 + self.offset[place])
        self.store.work += 4 * self.count + order.sort()
        inside = end = 0
        for rank in range(self.count):
            place = order.item[rank]
            if why.low(self.view[place]) + self.offset[place] >= note:
                self.bucket[inside] = place
                inside, end = inside + 1, order.key[place]
                if inside > end - note + 1:
                    break
        for rank in range(inside):
            place = self.bucket[rank]
            why.at_least(self.view[place], note - self.offset[place])
            if place != pushed or why.value - 1 + self.offset[place] > end:
                why.at_most(self.view[place], end - self.offset[place])
        return True

    def relation(self, term: Terms, note: int) -> Expression:
        return build.global_constraint("alldiff", self.expressions(term))
