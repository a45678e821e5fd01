"""Which value to try first."""

from __future__ import annotations

from cspl.engine import native
from cspl.engine.core import views
from cspl.engine.core.lists import Lists
from cspl.engine.core.store import Store

UNSET = -(2**63) + 1
FAR = 4096  # a variable that the cost does not mind starts near 0 if its lower bound is further below it than this


class Guide:
    """The value that a variable had last, or in the best solution; failing that, the one that costs least."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.memory: native.Memory = {}
        self.rankings = Lists()  # values, as distances from `first_cell_value`
        self.saved = native.longs(self.memory, 0)
        self.slope = native.ints(self.memory, 0)  # 1 if the cost wants it low, -1 if high
        self.count = 0

    def prepare(self) -> None:
        """Call it after making variables."""
        count = self.store.view_count
        self.rankings.reserve(count)
        if count > self.count:
            self.saved = native.grow_longs(self.memory, self.saved, count)
            self.slope = native.grow_ints(self.memory, self.slope, count)
        for x in range(self.count, count):
            self.saved[x] = UNSET
        self.count = count

    def prefer_low(self, view: int) -> None:
        self.slope[views.variable_of(view)] = views.oriented(view, 1)

    def rank(self, x: int, values: list[int]) -> None:
        if not self.store.has_holes[x]:
            self.slope[x] = -1 if values[0] > self.store.low[x] else 1
        elif not self.rankings.length[x]:
            for value in values:
                if self.store.contains(x, value):
                    self.rankings.append(x, value - self.store.first_cell_value[x])

    def save(self, x: int, value: int) -> None:
        self.saved[x] = value

    def save_all(self) -> None:
        for x in range(0, self.store.view_count, 2):
            self.saved[x] = self.store.low[x]

    def saved_value(self, x: int) -> int:
        return self.saved[x]

    def value(self, x: int) -> int:
        """One that the variable still has."""
        store, rankings, saved = self.store, self.rankings, self.saved[x]
        if store.contains(x, saved):
            return saved
        for place in range(rankings.start[x], rankings.start[x] + rankings.length[x]):
            if store.contains(x, store.first_cell_value[x] + rankings.items[place]):
                return store.first_cell_value[x] + rankings.items[place]
        if self.slope[x] == 0 and store.low[x] < -FAR:
            return store.following(x, min(0, store.high[x]))
        return store.high[x] if self.slope[x] < 0 else store.low[x]
