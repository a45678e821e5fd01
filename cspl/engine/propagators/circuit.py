"""No cycle short of the whole."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.propagators.over_terms import OverTerms, Term
from cspl.network import build
from cspl.network.expression import Expression


class Circuit(OverTerms):
    """Relation: term i is the successor of node i, and one cycle visits them all; `alldiff` is posted beside it.
    Strength: a path may not close early. Cost: the number of nodes.

    Terms lie within the nodes, and have holes or two values. A note is the first node of the path.
    """

    def __init__(self, store: Store, terms: list[Term]) -> None:
        super().__init__(store, terms, kinds.CHEAP)
        self.entered = native.ints(self.memory, self.count)
        self.walked = native.ints(self.memory, self.count)

    def wakes(self) -> list[Wake]:
        return [(kinds.EQUAL, x, kinds.QUEUED) for x in self.scope]

    def propagate(self) -> bool:
        store = self.store
        store.work += 4 * self.count
        for node in range(self.count):
            self.entered[node] = self.walked[node] = 0
        for node in range(self.count):
            if self._successor(node) != kinds.NONE:
                self.entered[self._successor(node)] = 1
        # Paths start where nothing enters. What they leave unwalked lies on cycles.
        for on_cycle in range(2):
            for start in range(self.count):
                if self.entered[start] == on_cycle and not self.walked[start] and not self._walk(start):
                    return False
        return True

    def _successor(self, node: int) -> int:
        x = self.view[node]
        return self.store.low[x] + self.offset[node] if self.store.low[x] == self.store.high[x] else kinds.NONE

    def _walk(self, start: int) -> bool:
        end, length = start, 1
        self.walked[start] = 1
        while self._successor(end) != kinds.NONE and self._successor(end) != start and length < self.count:
            end, length = self._successor(end), length + 1
            self.walked[end] = 1
        return length == self.count or self.store.remove(self.view[end], start - self.offset[end], start)

    def explain(self, why: Explanation, note: int) -> bool:
        node = note
        while self.view[node] != why.view or why.value + self.offset[node] != note:
            value = why.low(self.view[node])
            why.equal(self.view[node], value)
            node = value + self.offset[node]
        return True

    def relation(self, term: Terms, note: int) -> Expression:
        return build.global_constraint("circuit", self.expressions(term), range(self.count))
