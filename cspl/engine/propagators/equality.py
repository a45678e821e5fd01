"""Equality of two variables, and whether it holds."""

from __future__ import annotations

from cspl.engine import native
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression

# What a note says has happened. The first three are for x; plus 1, for y.
LACKED = 0  # it lost a value that the other lacks
TAKEN = 2  # it lost the other's value
MISSED = 4  # it lacks the other's value, so the guard went off
APART = 6  # it lies wholly below the other, so the guard went off
MET = 8  # both have one value, so the guard came on


class EqualityFilter(Propagator):
    """Relation: x == y + offset just where the guard holds. Strength: arc consistency once the guard is decided.
    Cost: constant, plus the values removed.

    Both variables span at most 64 values, and have holes or two values.
    """

    def __init__(self, store: Store, x: int, y: int, offset: int, guard: tuple[int, int]) -> None:
        super().__init__(store, [x, y])
        self.x, self.y, self.offset = x, y, offset
        self.guard, self.on = guard

    def wakes(self) -> list[Wake]:
        return Propagator.wakes(self) + self.on_bounds(
            [self.guard] if self.store.count(views.variable_of(self.guard)) > 1 else []
        )

    def propagate(self) -> bool:
        self.store.work += 6
        return self._filter(self.x, self.y, self.offset, 0) and self._filter(self.y, self.x, -self.offset, 1)

    def _filter(self, x: int, y: int, offset: int, side: int) -> bool:
        store, value = self.store, self.store.low[y] + offset
        if store.low[self.guard] >= self.on:
            low = store.low[x]
            rest = store.mask(x, low)
            while rest:
                store.work += 1
                value = low + native.lowest_bit(rest)
                if not store.contains(y, value - offset) and not store.remove(x, value, LACKED + side):
                    return False
                rest &= rest - 1
        elif store.high[self.guard] < self.on:
            return store.low[y] < store.high[y] or store.remove(x, value, TAKEN + side)
        elif store.high[x] < value:
            return store.set_upper(self.guard, self.on - 1, APART + side)
        elif store.low[y] == store.high[y] and not store.contains(x, value):
            return store.set_upper(self.guard, self.on - 1, MISSED + side)
        elif store.low[y] == store.high[y] and store.low[x] == store.high[x]:
            return store.set_lower(self.guard, self.on, MET)
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        x, y, offset = self.x, self.y, self.offset
        if note & 1:
            x, y, offset = y, x, -offset
        finding = note & ~1
        if finding == LACKED:
            return why.at_least(self.guard, self.on) and why.differs(y, why.value - offset)
        if finding == APART:
            return why.at_most(x, why.high(x)) and why.at_least(y, why.high(x) + 1 - offset)
        why.equal(y, why.low(y))
        if finding == TAKEN:
            return why.at_most(self.guard, self.on - 1)
        return why.differs(x, why.low(y) + offset) if finding == MISSED else why.equal(x, why.low(x))

    def relation(self, term: Terms, note: int) -> Expression:
        equal = build.apply("==", term(self.x), build.linear([(1, term(self.y))], self.offset))
        return build.apply("<->", build.apply(">=", term(self.guard), self.on), equal)
