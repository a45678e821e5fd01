"""REVISE* over a code chunk, with residual supports (Lecoutre and Hemery, 2007)."""

from __future__ import annotations

from collections.abc import Callable

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.program import PostfixProgram
from cspl.engine.core.propagator import Propagator, Terms
from cspl.engine.core.store import Store
from cspl.network.expression import Expression


class Revise(Propagator):
    """Relation: the program's. Strength: arc consistency. Cost: up to the product of the domains; far less while the
    remembered supports stand.

    The variables are distinct, and have holes or two values. A note is the place of the one that lost a value.
    """

    def __init__(
        self, store: Store, variables: list[int], program: PostfixProgram, meaning: Callable[[Terms], Expression]
    ) -> None:
        super().__init__(store, variables, kinds.DEAR)
        self.program, self.meaning, self.count = program, meaning, len(variables)
        self.variable = native.longs_from(self.memory, variables)
        self.origin = native.longs(self.memory, self.count)  # value v at a place is entry origin[place] + v
        entries = 0
        for place in range(self.count):
            self.origin[place] = entries - self.store.low[self.variable[place]]
            entries = self.origin[place] + self.store.high[self.variable[place]] + 1
        self.remembered = native.ints(self.memory, entries)
        self.support = native.longs(self.memory, entries * self.count)

    def propagate(self) -> bool:
        store = self.store
        for place in range(self.count):
            x = self.variable[place]
            value = store.low[x]
            while value <= store.high[x]:
                supported = self._support_stands(self.origin[place] + value) or self._seek(place, value)
                if not supported and not store.remove(x, value, place):
                    return False
                value = store.following(x, max(value + 1, store.low[x]))
        return True

    def _support_stands(self, entry: int) -> bool:
        self.store.work += 2 * self.count
        for place in range(self.count):
            if not self.store.contains(self.variable[place], self.support[entry * self.count + place]):
                return False
        return self.remembered[entry] != 0

    def _seek(self, pinned: int, value: int) -> bool:
        """Try the combinations of the other variables' values, like an odometer."""
        store, values = self.store, self.program.value
        for place in range(self.count):
            values[place] = value if place == pinned else store.low[self.variable[place]]
        while not self.program.run():
            store.work += self.program.length
            place = 0
            while place == pinned or (place < self.count and values[place] == store.high[self.variable[place]]):
                values[place] = value if place == pinned else store.low[self.variable[place]]
                place += 1
            if place == self.count:
                return False
            values[place] = store.following(self.variable[place], values[place] + 1)
        for owner in range(self.count):
            entry = self.origin[owner] + values[owner]
            self.remembered[entry] = 1
            for place in range(self.count):
                self.support[entry * self.count + place] = values[place]
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        for place in range(self.count):
            if place != note:
                why.domain(self.variable[place])
        return True

    def relation(self, term: Terms, note: int) -> Expression:
        return self.meaning(term)
