"""Literals: statements about one variable, numbered when they are first needed."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.lists import Lists
from cspl.engine.core.store import Store

START = 64


class Literals:
    """Literal n says `view[n] >= value[n]`, `==` or `!=`, by its `kind`; n ^ 1 is its negation.

    Truth is not stored, but read from the domains. Only a variable with holes has `==` and `!=` literals.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.memory: native.Memory = {}
        self.count = 0
        self.capacity = START
        self.kind = native.ints(self.memory, START)
        self.view = native.ints(self.memory, START)
        self.value = native.longs(self.memory, START)
        self.bounds = Lists()  # for each view, its `>=` literals in rising order
        self.cell_capacity = 0
        self.differs_at = native.ints(self.memory, 0)  # for each cell, its `!=` literal, which is odd; or 0
        self.spare: list[int] = []

    def at_least(self, x: int, value: int) -> int:
        self.bounds.reserve(self.store.view_count)
        rank = self.rank(x, value)
        if rank < self.bounds.length[x]:
            literal = self.bounds.items[self.bounds.start[x] + rank]
            if self.value[literal] == value:
                return literal
        literal = self._new_pair()
        self._define(literal, kinds.AT_LEAST, x, value)
        self._define(literal ^ 1, kinds.AT_LEAST, x ^ 1, 1 - value)
        self._insert(literal)
        self._insert(literal ^ 1)
        return literal

    def equal(self, x: int, value: int) -> int:
        """The value must be one that x had when it got its holes."""
        cell = self.store.origin[x] + value
        if cell >= self.cell_capacity:
            self.cell_capacity = self.store.cell_capacity
            self.differs_at = native.grow_ints(self.memory, self.differs_at, self.cell_capacity)
        if not self.differs_at[cell]:
            literal = self._new_pair()
            self._define(literal, kinds.EQUAL, x, value)
            self._define(literal ^ 1, kinds.DIFFERS, x, value)
            self.differs_at[cell] = literal ^ 1
        return self.differs_at[cell] ^ 1

    def meaning(self, literal: int) -> tuple[int, int, int]:
        """Its kind, view and value."""
        return self.kind[literal], self.view[literal], self.value[literal]

    def rank(self, x: int, value: int) -> int:
        """How many of the view's `>=` literals have a lower value."""
        start = self.bounds.start[x]
        left, right = 0, self.bounds.length[x]
        while left < right:
            middle = (left + right) >> 1
            if self.value[self.bounds.items[start + middle]] < value:
                left = middle + 1
            else:
                right = middle
        return left

    def enforce(self, literal: int, note: int) -> bool:
        return self.store.impose(self.kind[literal], self.view[literal], self.value[literal], note)

    def release(self, first: int, in_use: bytearray) -> None:
        """Free for reuse the `>=` literals, from number `first` on, whose pair is not marked as in use."""
        bounds = self.bounds
        bounds.reserve(self.store.view_count)
        for x in range(self.store.view_count):
            start, kept = bounds.start[x], 0
            for place in range(start, start + bounds.length[x]):
                literal = bounds.items[place]
                if literal < first or in_use[literal >> 1]:
                    bounds.items[start + kept] = literal
                    kept += 1
                elif not literal & 1:
                    self.spare.append(literal)
            bounds.length[x] = kept

    def _new_pair(self) -> int:
        if self.spare:
            return self.spare.pop()
        if self.count == self.capacity:
            self.capacity *= 2
            self.kind = native.grow_ints(self.memory, self.kind, self.capacity)
            self.view = native.grow_ints(self.memory, self.view, self.capacity)
            self.value = native.grow_longs(self.memory, self.value, self.capacity)
        self.count += 2
        return self.count - 2

    def _define(self, literal: int, kind: int, x: int, value: int) -> None:
        self.kind[literal], self.view[literal], self.value[literal] = kind, x, value

    def _insert(self, literal: int) -> bool:
        bounds, x = self.bounds, self.view[literal]
        bounds.append(x, literal)
        place = bounds.start[x] + bounds.length[x] - 1
        while place > bounds.start[x] and self.value[bounds.items[place - 1]] > self.value[literal]:
            bounds.items[place] = bounds.items[place - 1]
            place -= 1
        bounds.items[place] = literal
        return True
