"""Moves that keep different what must differ: Kempe chains, and moves of whole rows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.moves.change import Change
from cspl.engine.local.moves.neighborhood import Neighborhood

LONGEST_CHAIN = 200
EXCHANGE, DISPLACE = range(2)


class Kempe(Neighborhood):
    """A variable takes another value. Its neighbors that have that value take its old one, theirs that have the old one
    take the new, and so on. No two neighbors become equal. `neighbors` has the nodes that each must differ from."""

    def __init__(self, graph: Graph, chance: Chance, change: Change, neighbors: dict[int, list[int]]) -> None:
        super().__init__(graph, chance, 1)
        self.memory: native.Memory = {}
        self.change, self.count = change, len(neighbors)
        self.variables = native.longs_from(self.memory, list(neighbors))
        lists = [neighbors.get(node, []) for node in range(max(neighbors) + 1)]
        self.first_neighbor = native.longs_from(self.memory, [0, *accumulate(map(len, lists))])
        self.neighbors = native.longs_from(self.memory, [other for own in lists for other in own])

    def propose(self, kind: int, threshold: float) -> bool:
        graph, change, state = self.graph, self.change, self.graph.state
        x = self.variables[self.chance.below(self.count)]
        old, new = state[x], graph.any_value(x)
        change.begin()
        change.stage(x, new)
        done = 0
        while done < change.count and old != new:
            x = change.staged[done]
            done += 1
            graph.work += 4 + ((self.first_neighbor[x + 1] - self.first_neighbor[x]) >> 1)
            for place in range(self.first_neighbor[x], self.first_neighbor[x + 1]):
                y = self.neighbors[place]
                if state[y] == change.wanted[x] and not change.has(y):
                    if change.count == LONGEST_CHAIN or not graph.allows(y, state[x]):
                        return False
                    change.stage(y, state[x])
        return change.make(threshold)


class RowExchange(Neighborhood):
    """Rows of variables that all differ, as the period and the room of each lecture do. Two rows trade places; or one
    takes other values, and any row that had those takes its old ones."""

    def __init__(self, graph: Graph, chance: Chance, change: Change, rows: Sequence[Sequence[int]]) -> None:
        super().__init__(graph, chance, 2)
        self.memory: native.Memory = {}
        self.change, self.count, self.width = change, len(rows), len(rows[0])
        self.cells = native.longs_from(self.memory, [node for row in rows for node in row])

    def propose(self, kind: int, threshold: float) -> bool:
        graph, change, chance, width = self.graph, self.change, self.chance, self.width
        row, altered = width * chance.below(self.count), chance.below(width + 1)  # one column, or all
        other = width * chance.below(self.count)
        change.begin()
        for column in range(width):
            x = self.cells[row + column]
            if altered not in (column, width):
                change.stage(x, graph.state[x])
            else:
                change.stage(x, graph.state[self.cells[other + column]] if kind == EXCHANGE else graph.any_value(x))
            if not graph.allows(x, change.wanted[x]):
                return False
        other = other if kind == EXCHANGE and altered == width else self._holder(row)
        for column in range(width if other >= 0 else 0):
            y, value = self.cells[other + column], graph.state[self.cells[row + column]]
            if other == row or not graph.allows(y, value):
                return False
            change.stage(y, value)
        return change.make(threshold)

    def _holder(self, row: int) -> int:
        """The row that now has the values which this one is to take, or -1."""
        state, wanted = self.graph.state, self.change.wanted
        self.graph.work += 10 + (self.count >> 2)
        first = wanted[self.cells[row]]
        for rank in range(self.count):
            other, column = rank * self.width, 1
            if state[self.cells[other]] == first:
                while column < self.width and state[self.cells[other + column]] == wanted[self.cells[row + column]]:
                    column += 1
                if column == self.width:
                    return other
        return -1
