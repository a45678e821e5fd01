"""`connected`, by reachability and cut nodes."""

from __future__ import annotations

from itertools import accumulate

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Terms
from cspl.engine.core.store import Store
from cspl.engine.flatten.primitives import ShiftedView
from cspl.engine.propagators.over_terms import OverTerms
from cspl.network import build
from cspl.network.expression import Expression
from cspl.network.globals.connected import neighbors_of


class Connectivity(OverTerms):
    """Relation: the nodes whose term is 1, and not 0, form one piece or none. Strength: domain. A node is absent if it
    cannot be reached from one that is present, and present if it alone joins two that are. Cost: the number of edges.

    A note holds a root that is present, a node that is cut off from it, and the node that would join the two, if any.
    """

    def __init__(self, store: Store, terms: list[ShiftedView], edges: tuple[int, ...]) -> None:
        super().__init__(store, terms, kinds.DEAR)
        self.edges = edges
        neighbors = neighbors_of(len(terms), edges)
        self.first = native.longs_from(self.memory, list(accumulate(map(len, neighbors), initial=0)))
        self.neighbor = native.longs_from(self.memory, [other for row in neighbors for other in row])
        self.order, self.lowest = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.arc, self.below = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.stack, self.queue = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.side = native.longs(self.memory, self.count)

    def propagate(self) -> bool:
        self.store.work += 4 * self.count + self.first[self.count]
        root = kinds.NONE
        for node in range(self.count):
            self.order[node] = 0
            if root == kinds.NONE and self._is_present(node):
                root = node
        if root == kinds.NONE:
            return True
        if not self._join(root):
            return False
        for node in range(self.count):
            note = self._note(root, node, self.count)
            if self.order[node] == 0 and not self.store.set_upper(self.view[node], -self.offset[node], note):
                return False
        return True

    def _is_present(self, node: int) -> bool:
        return self.store.low[self.view[node]] + self.offset[node] > 0

    def _is_absent(self, node: int) -> bool:
        return self.store.high[self.view[node]] + self.offset[node] <= 0

    def _note(self, root: int, target: int, bridge: int) -> int:
        return (bridge * self.count + target) * self.count + root

    def _join(self, root: int) -> bool:
        """Tarjan's search for cut nodes. `below` has a node that is present in the subtree of each."""
        depth, reached = 1, 1
        self._enter(root, 0, reached)
        while depth > 0:
            node = self.stack[depth - 1]
            if self.arc[node] < self.first[node + 1]:
                other = self.neighbor[self.arc[node]]
                self.arc[node] += 1
                if self.order[other] != 0:
                    self.lowest[node] = min(self.lowest[node], self.order[other])
                elif not self._is_absent(other):
                    reached += 1
                    self._enter(other, depth, reached)
                    depth += 1
                continue
            depth -= 1
            if depth == 0:
                break
            other = self.stack[depth - 1]
            self.lowest[other] = min(self.lowest[other], self.lowest[node])
            if self.below[node] != kinds.NONE:
                self.below[other] = self.below[node]
                if self.lowest[node] >= self.order[other] and not self._is_present(other):
                    note = self._note(root, self.below[node], other)
                    if not self.store.set_lower(self.view[other], 1 - self.offset[other], note):
                        return False
        return True

    def _enter(self, node: int, depth: int, order: int) -> None:
        self.stack[depth], self.arc[node] = node, self.first[node]
        self.order[node], self.lowest[node] = order, order
        self.below[node] = node if self._is_present(node) else kinds.NONE

    def explain(self, why: Explanation, note: int) -> bool:
        """The absent nodes around the target's piece part it from the root. Only those that face the root matter."""
        root, target, bridge = note % self.count, note // self.count % self.count, note // self.count // self.count
        self.store.work += 2 * self.first[self.count]
        for node in range(self.count):
            self.side[node] = 0  # 1 in the target's piece, 2 around it, and 3 once it is reached from the root
        self.side[target], self.queue[0] = 1, target
        done, size = 0, 1
        while done < size:
            for arc in range(self.first[self.queue[done]], self.first[self.queue[done] + 1]):
                node = self.neighbor[arc]
                if self.side[node] == 0 and (node == bridge or why.high(self.view[node]) + self.offset[node] <= 0):
                    self.side[node] = 2
                elif self.side[node] == 0:
                    self.side[node], self.queue[size] = 1, node
                    size += 1
            done += 1
        self.side[root], self.queue[0] = 3, root
        done, size = 0, 1
        while done < size:
            for arc in range(self.first[self.queue[done]], self.first[self.queue[done] + 1]):
                node = self.neighbor[arc]
                if self.side[node] == 2 and node != bridge:
                    why.at_most(self.view[node], -self.offset[node])
                elif self.side[node] == 0:
                    self.queue[size] = node
                    size += 1
                self.side[node] = 3
            done += 1
        if bridge < self.count:
            why.at_least(self.view[target], 1 - self.offset[target])
        return why.at_least(self.view[root], 1 - self.offset[root])

    def relation(self, term: Terms, note: int) -> Expression:
        return build.global_constraint("connected", self.expressions(term), self.edges)
