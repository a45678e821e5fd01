"""The variables that no structure moves, and the ways to give one of them another value."""

from __future__ import annotations

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.model import Model
from cspl.engine.local.moves.change import Change
from cspl.engine.local.moves.neighborhood import Neighborhood

MOST_TRIALS = 64  # values of one variable
CHEAP_VALUES = 12  # most draws are among so many of the cheapest
FEW_VALUES = 24  # of up to so many, any is as likely as one nearby


class SingleMoves(Neighborhood):
    """A run is a stretch of like variables, such as an array; their nodes are consecutive. The variables of a
    permutation are one run, and only ever exchange their values."""

    def __init__(self, graph: Graph, chance: Chance, model: Model, change: Change, kinds: int) -> None:
        super().__init__(graph, chance, kinds)
        self.memory: native.Memory = {}
        self.change = change
        number = model.layout.number
        movable = [number[node] for run, _ in model.runs for node in run]
        self.count, self.variables = len(movable), native.longs_from(self.memory, movable)
        self.run_start = native.ints(self.memory, graph.count)
        self.run_end = native.ints(self.memory, graph.count)  # 0 for a node that is not moved here
        self.permuted = native.ints(self.memory, graph.count)
        self.moved_in = native.longs(self.memory, graph.count)  # the latest move that changed it
        for run, permuted in model.runs:
            for node in run:
                x = number[node]
                self.run_start[x], self.run_end[x], self.permuted[x] = (
                    number[run[0]],
                    number[run[0]] + len(run),
                    permuted,
                )
        self.moves = self.constructed = 0

    def construct(self) -> bool:
        """Give each variable in turn its best value, the first of equals: first fit, for a packing."""
        is_solved = not self.graph.broken_count and self.graph.low[self.graph.cost] == self.graph.high[self.graph.cost]
        if self.constructed == self.count or is_solved:
            return False
        x = self.variables[self.constructed]
        self.constructed += 1
        if not self.permuted[x]:
            before = self.graph.energy()
            if self._jump(x, self.graph.state[x]) and self.graph.energy() >= before:
                self.graph.undo(0)
        return True

    def _allows(self, x: int, value: int) -> bool:
        return self.run_end[x] != 0 and self.graph.allows(x, value)

    def _set(self, x: int, value: int) -> bool:
        if value == self.graph.state[x]:
            return False
        self.moved_in[x] = self.moves
        self.graph.assign(x, value)
        return self.graph.propagate()

    def _wish(self, x: int) -> int:
        """The value that the latest descent asks of x, or else any other."""
        graph = self.graph
        if self.shift:
            value = graph.nearest(x, graph.state[x] + self.shift, self.shift > 0)
            if value != graph.state[x]:
                return value
        return self._other_value(x)

    def _grant(self, x: int) -> bool:
        """Give x the value that the latest descent asks of it, or else its best other one."""
        return self._set(x, self._wish(x)) if self.shift else self._jump(x, self._wish(x))

    def _other_value(self, x: int) -> int:
        """Of many values, one at a distance of any order of magnitude."""
        graph, chance = self.graph, self.chance
        current, span = graph.state[x], graph.high[x] - graph.low[x]
        graph.work += 6
        if span > 1 and self.change.first_price[x] and chance.below(3):
            value = self.change.by_price[
                self.change.first_price[x] + chance.below(1 + chance.below(min(span + 1, CHEAP_VALUES)))
            ]
            if value != current and self._allows(x, value):
                return value
        if graph.table_end[x] - graph.table[x] > 2 and chance.below(4):
            value = graph.any_value(x)
            if value != current:
                return value
        if span > FEW_VALUES and chance.below(2):
            step = native.bit(chance.below(native.highest_bit(span) + 1))
            step += chance.below(step)
            value = (
                current + step
                if current == graph.low[x] or (current < graph.high[x] and chance.below(2))
                else current - step
            )
        else:
            value = graph.low[x] + chance.below(span)
            value += value >= current
        return graph.nearest(x, value, value > current)

    def _price(self, x: int, value: int) -> float:
        return self.graph.cost_weight * self.change.price(x, value)

    def _jump(self, x: int, wish: int) -> bool:
        """Give x the best of its other values, or of a sample with the wish among them."""
        graph = self.graph
        mark, current, span = graph.trail_count, graph.state[x], graph.high[x] - graph.low[x] + 1
        if span == 2:
            return self._set(x, graph.low[x] + graph.high[x] - current)
        priced = self.change.first_price[x] != 0 and graph.cost_weight > 0
        chosen, lowest, rest = current, 0.0, graph.energy() - self._price(x, current) if priced else 0.0
        start = 0 if wish == current else wish - graph.low[x]
        for trial in range(min(span, MOST_TRIALS)):
            if priced:  # from the cheapest up, until a value's own price rules it out
                value = self.change.by_price[self.change.first_price[x] + trial]
                if trial >= CHEAP_VALUES and chosen != current and lowest <= rest + self._price(x, value):
                    break
            elif span <= MOST_TRIALS:
                value = graph.low[x] + (start + trial) % span
            else:
                value = self._other_value(x) if trial else wish
            if self._allows(x, value) and self._set(x, value):
                if chosen == current or graph.energy() < lowest:
                    chosen, lowest = value, graph.energy()
                    rest = min(rest, lowest - self._price(x, value)) if priced else 0.0
                graph.undo(mark)
        return self._set(x, chosen)
