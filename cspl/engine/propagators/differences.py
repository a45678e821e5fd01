"""All constraints `x != y + c`."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression


class Differences(Propagator):
    """Relation: each arc's target differs from its source plus its offset. Strength: arc consistency.
    Cost: a variable's degree, when it is fixed.

    Every variable has holes or just two values.
    """

    def __init__(self, store: Store, differences: list[tuple[int, int, int]]) -> None:
        super().__init__(store, ())
        self.view_count = store.view_count
        self.first_arc = native.longs(self.memory, self.view_count + 1)
        self.source = native.ints(self.memory, 2 * len(differences))
        self.target = native.ints(self.memory, 2 * len(differences))
        self.offset = native.longs(self.memory, 2 * len(differences))
        for x, y, _ in differences:
            self.first_arc[x] += 1
            self.first_arc[y] += 1
        for x in range(self.view_count):
            self.first_arc[x + 1] += self.first_arc[x]
        for x, y, offset in differences:
            self._add_arc(y, x, offset)
            self._add_arc(x, y, -offset)

    def _add_arc(self, source: int, target: int, offset: int) -> None:
        self.first_arc[source] -= 1
        arc = self.first_arc[source]
        self.source[arc], self.target[arc], self.offset[arc] = source, target, offset

    def wakes(self) -> list[Wake]:
        return [(kinds.EQUAL, x, x) for x in range(self.view_count) if self.first_arc[x] < self.first_arc[x + 1]]

    def propagate(self) -> bool:
        for x in range(0, self.view_count, 2):
            if self.store.low[x] == self.store.high[x] and not self.react(x):
                return False
        return True

    def react(self, tag: int) -> bool:
        store = self.store
        fixed = store.low[tag]
        store.work += self.first_arc[tag + 1] - self.first_arc[tag]
        for arc in range(self.first_arc[tag], self.first_arc[tag + 1]):
            y, value = self.target[arc], fixed + self.offset[arc]
            if store.low[y] <= value <= store.high[y] and not store.remove(y, value, arc):
                return False
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        return why.equal(self.source[note], why.value - self.offset[note])

    def relation(self, term: Terms, note: int) -> Expression:
        shifted = build.linear([(1, term(self.source[note]))], self.offset[note])
        return build.apply("!=", term(self.target[note]), shifted)
