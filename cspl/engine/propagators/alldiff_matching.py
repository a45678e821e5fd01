"""`alldiff`, by matching (Régin, 1994)."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Terms
from cspl.engine.core.store import Store
from cspl.engine.flatten.primitives import ShiftedView
from cspl.engine.propagators.over_terms import OverTerms
from cspl.network import build
from cspl.network.expression import Expression

MAX_VALUES = 62  # a set of values must fit in a note


class AlldiffMatching(OverTerms):
    """Relation: the terms, of distinct variables, all differ. Strength: arc consistency, beside `AlldiffValues`.
    Cost: about n² word operations.

    Sets of values are words, with bit 0 for `base`. With each unfixed term matched to a value, a value leads to the
    other values of its term. All that a value leads to is a Hall set unless it holds a free value.
    A note is that set.
    """

    def __init__(self, store: Store, terms: list[ShiftedView], base: int) -> None:
        super().__init__(store, terms, kinds.DEAR, True)
        self.base = base
        self.unmatched = MAX_VALUES  # a value that no term has
        self.domain = native.words(self.memory, self.count)
        self.partner = native.longs(self.memory, self.count)  # the value last matched to each term
        self.owner = native.longs(self.memory, 64)  # the term matched to each value in `matched`
        self.unfixed = native.longs(self.memory, self.count)
        self.matched = self.visited = 0

    def propagate(self) -> bool:
        store = self.store
        count = 0
        self.matched = 0
        for place in range(self.count):
            x = self.view[place]
            if store.low[x] < store.high[x]:
                self.domain[place] = store.mask(x, self.base - self.offset[place])
                self.unfixed[count] = place
                count += 1
                if self.domain[place] & ~self.matched & native.bit(self.partner[place]):
                    self._match(place, self.partner[place])
                else:
                    self.partner[place] = self.unmatched
        store.work += self.count + 4 * count
        for rank in range(count):
            self.visited = 0
            if self.partner[self.unfixed[rank]] == self.unmatched and not self._augment(self.unfixed[rank]):
                return store.fail(self.visited)
        pending = self.matched & ~self._leading_to(~self.matched & native.bits_from(0), self.matched)
        while pending:
            value = native.lowest_bit(pending)
            hall = self._reached_from(value)
            pending &= ~self._leading_to(native.bit(value), hall)
            for rank in range(count):
                if not self._exclude(self.unfixed[rank], hall):
                    return False
        return True

    def _match(self, place: int, value: int) -> bool:
        self.partner[place], self.owner[value] = value, place
        self.matched |= native.bit(value)
        return True

    def _augment(self, place: int) -> bool:
        self.store.work += 3
        if free := self.domain[place] & ~self.matched:
            return self._match(place, native.lowest_bit(free))
        while untried := self.domain[place] & ~self.visited:
            value = native.lowest_bit(untried)
            self.visited |= native.bit(value)
            if self._augment(self.owner[value]):
                return self._match(place, value)
        return False

    def _reached_from(self, value: int) -> int:
        reached = frontier = native.bit(value)
        while frontier:
            fresh = self.domain[self.owner[native.lowest_bit(frontier)]] & ~reached
            reached |= fresh
            frontier = (frontier & (frontier - 1)) | fresh
            self.store.work += 1
        return reached

    def _leading_to(self, goals: int, among: int) -> int:
        """The goals, and the matched values of `among` that lead to one."""
        while True:
            before, rest = goals, among & ~goals
            while rest:
                if self.domain[self.owner[native.lowest_bit(rest)]] & goals:
                    goals |= native.bit(native.lowest_bit(rest))
                rest &= rest - 1
                self.store.work += 1
            if goals == before:
                return goals

    def _exclude(self, place: int, hall: int) -> bool:
        lost = 0 if hall & native.bit(self.partner[place]) else self.domain[place] & hall
        while lost:
            if not self.store.remove(self.view[place], native.lowest_bit(lost) + self.base - self.offset[place], hall):
                return False
            lost &= lost - 1
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        """Name terms that were confined to the Hall set: as many as it has values, or on failure one more."""
        wanted = native.bit_count(note) + (why.view == kinds.NONE)
        for place in range(self.count):
            x, base = self.view[place], self.base - self.offset[place]
            if wanted > 0 and x != why.view and self._confined(why, x, base, note):
                wanted -= 1
                why.at_least(x, base + native.lowest_bit(note))
                why.at_most(x, base + native.highest_bit(note))
                for value in range(native.lowest_bit(note), native.highest_bit(note)):
                    if not note & native.bit(value):
                        why.differs(x, base + value)
        return True

    def _confined(self, why: Explanation, x: int, base: int, hall: int) -> bool:
        self.store.work += 8
        for value in range(why.low(x), why.high(x) + 1):
            if not hall & native.bit(value - base) and why.contained(x, value):
                return False
        return True

    def relation(self, term: Terms, note: int) -> Expression:
        return build.global_constraint("alldiff", self.expressions(term))
