"""First fit, for items whose bins have limited room."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.moves.neighborhood import Neighborhood

MOST_PASSES = 50


class Packing(Neighborhood):
    """All items begin in their last bin. Each in turn goes to the first bin where it makes no constraint worse. One
    that must wait for another, as a task does for its predecessors, gets its turn again in the next pass."""

    def __init__(self, graph: Graph, chance: Chance, items: Sequence[int]) -> None:
        """The items come heaviest first."""
        super().__init__(graph, chance, 0)
        self.memory: native.Memory = {}
        self.waiting, self.count = native.longs_from(self.memory, items), len(items)
        self.cursor = self.left = self.passes = 0

    def construct(self) -> bool:
        graph = self.graph
        if self.passes == 0:
            for place in range(self.count):
                graph.assign(self.waiting[place], graph.high[self.waiting[place]])
            self.passes = 1
            return graph.propagate()
        if self.cursor == self.count:
            if self.left in (0, self.count) or self.passes == MOST_PASSES:
                return False
            self.count, self.cursor, self.left = self.left, 0, 0
            self.passes += 1
        x = self.waiting[self.cursor]
        self.cursor += 1
        if not self._fit(x):
            self.waiting[self.left] = x
            self.left += 1
        return True

    def _fit(self, x: int) -> bool:
        graph, value = self.graph, self.graph.low[x]
        while value < graph.high[x]:
            graph.assign(x, value)
            graph.propagate()
            if not graph.has_worsened(0):
                return True
            graph.undo(0)
            value = graph.nearest(x, value + 1, True)
        return False
