"""`circuit` and `subcircuit`, after Francis and Stuckey, "Explaining circuit propagation" (2014)."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.flatten.primitives import ShiftedView
from cspl.engine.propagators.over_terms import OverTerms
from cspl.network import build
from cspl.network.expression import Expression


class OverSuccessors(OverTerms):
    """Term i is the successor of node i. Terms lie within the nodes, and have holes or two values; `alldiff` is posted
    beside. If `partial`, a node may stay out of the cycle as its own successor."""

    def __init__(
        self, store: Store, terms: list[ShiftedView], partial: bool, cost: int, redundant: bool = False
    ) -> None:
        super().__init__(store, terms, cost, redundant)
        self.partial = partial

    def _is_required(self, node: int) -> bool:
        return not self.partial or not self.store.contains(self.view[node], node - self.offset[node])

    def _state_required(self, why: Explanation, node: int) -> bool:
        return not self.partial or why.differs(self.view[node], node - self.offset[node])

    def relation(self, term: Terms, note: int) -> Expression:
        name = "subcircuit" if self.partial else "circuit"
        return build.global_constraint(name, self.expressions(term), range(self.count))


class NoSubtours(OverSuccessors):
    """Relation: one cycle visits all nodes that do not stay out. Strength: a path may not close while a node off it
    must be visited, and once one has closed, all others stay out. Cost: the number of nodes.

    A note holds the first node of the path, a node off it, and whether that is made to stay out.
    """

    def __init__(self, store: Store, terms: list[ShiftedView], partial: bool = False) -> None:
        super().__init__(store, terms, partial, kinds.CHEAP)
        self.entered, self.mark = native.ints(self.memory, self.count), native.longs(self.memory, self.count)

    def wakes(self) -> list[Wake]:
        """A node that may stay out can lose its loop by any change."""
        return OverTerms.wakes(self) if self.partial else [(kinds.EQUAL, x, kinds.QUEUED) for x in self.scope]

    def propagate(self) -> bool:
        self.store.work += 4 * self.count
        for node in range(self.count):
            self.entered[node], self.mark[node] = 0, kinds.NONE
        for node in range(self.count):
            if self._successor(node) != kinds.NONE:
                self.entered[self._successor(node)] = 1
        # Paths start where nothing enters. What they leave unmarked lies on cycles.
        for on_cycle in range(2):
            for start in range(self.count):
                if self.entered[start] == on_cycle and self.mark[start] == kinds.NONE and not self._walk(start):
                    return False
        return True

    def _successor(self, node: int) -> int:
        x = self.view[node]
        return self.store.low[x] + self.offset[node] if self.store.low[x] == self.store.high[x] else kinds.NONE

    def _walk(self, start: int) -> bool:
        """Mark the path with its start. One that runs into itself further on is left to `alldiff`."""
        end, length = start, 1
        self.mark[start] = start
        while self._successor(end) != kinds.NONE and self._successor(end) != start:
            end, length = self._successor(end), length + 1
            if self.mark[end] == start:
                return True
            self.mark[end] = start
        closing = start - self.offset[end]
        if length == self.count or (self.partial and length == 1) or not self.store.contains(self.view[end], closing):
            return True
        for node in range(self.count):
            if self.mark[node] != start and self._is_required(node):
                return self.store.remove(self.view[end], closing, 2 * (start * self.count + node))
        self.store.work += self.count
        for node in range(self.count if self._successor(end) == start else 0):
            note = 2 * (start * self.count + node) + 1
            if self.mark[node] != start and not self.store.assign(self.view[node], node - self.offset[node], note):
                return False
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        is_closed, start, other = note & 1, (note >> 1) // self.count, (note >> 1) % self.count
        node = start
        while why.low(self.view[node]) == why.high(self.view[node]):
            value = why.low(self.view[node])
            if is_closed or value + self.offset[node] != start:
                why.equal(self.view[node], value)
            node = value + self.offset[node]
            if node == start:
                break
        return is_closed != 0 or self._state_required(why, other)


class Reachability(OverSuccessors):
    """Relation: that of `NoSubtours`, which enforces it. Strength: a node stays out unless it can be reached from one
    that must be visited, and can reach it. Cost: the number of arcs.

    A note holds that root, and whether the search ran against the arcs.
    """

    def __init__(self, store: Store, terms: list[ShiftedView], partial: bool = False) -> None:
        super().__init__(store, terms, partial, kinds.DEAR, True)
        self.nodes = native.longs_from(self.memory, range(self.count))  # those reached come first
        self.root = 0

    def propagate(self) -> bool:
        for _ in range(self.count):
            if self._is_required(self.root):
                return self._confine(0) and self._confine(1)
            self.root = (self.root + 1) % self.count
        return True

    def _confine(self, backwards: int) -> bool:
        note = 2 * self.root + backwards
        for place in range(self._search(None, self.root, backwards), self.count):
            if not self.partial:
                return self.store.fail(note)
            node = self.nodes[place]
            if not self.store.assign(self.view[node], node - self.offset[node], note):
                return False
        return True

    def _search(self, why: Explanation | None, root: int, backwards: int) -> int:
        """Move the nodes that are reached to the front, and count them: as the domains stand, or as they stood."""
        for place in range(self.count):
            self.nodes[place] = place
        self.nodes[0], self.nodes[root] = root, 0
        done, reached = 0, 1
        while done < reached < self.count:
            node = self.nodes[done]
            self.store.work += self.count - reached
            done += 1
            for place in range(reached, self.count):
                other = self.nodes[place]
                tail, head = (other, node) if backwards else (node, other)
                x, value = self.view[tail], head - self.offset[tail]
                if self.store.contains(x, value) if why is None else why.contained(x, value):
                    self.nodes[place], self.nodes[reached] = self.nodes[reached], other
                    reached += 1
        return reached

    def explain(self, why: Explanation, note: int) -> bool:
        """No arc crosses from the nodes reached to the others."""
        reached = self._search(why, note >> 1, note & 1)
        self.store.work += reached * (self.count - reached)
        for inside in range(reached):
            for outside in range(reached, self.count):
                tail, head = self.nodes[outside if note & 1 else inside], self.nodes[inside if note & 1 else outside]
                why.differs(self.view[tail], head - self.offset[tail])
        return self._state_required(why, note >> 1)
