"""Moves that change the values of any variables, alone or in combinations that tend to keep constraints."""

from __future__ import annotations

from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.model import Model
from cspl.engine.local.moves.change import Change
from cspl.engine.local.moves.single import SingleMoves

CHANGE, JUMP, SWAP, BLOCK_SWAP, TRANSFER, RECTANGLE, CHAIN, CLEAR, GATHER, RELOCATE, ROTATE, REVERSE = range(12)
KINDS = 12
LONGEST_CHAIN = 8
LONGEST_BLOCK = 7
MOST_CUSTOMERS = 3000  # like variables that a move looks at
MOST_MOVED = 60  # variables in one move


class Values(SingleMoves):
    def __init__(self, graph: Graph, chance: Chance, model: Model, change: Change) -> None:
        super().__init__(graph, chance, model, change, KINDS)

    def propose(self, kind: int, threshold: float) -> bool:
        self.moves += 1
        self.change.begin()
        if kind == CLEAR:
            return self._clear()
        x = self.suspect()
        if not self.run_end[x]:
            x, self.shift = self.variables[self.chance.below(self.count)], 0
        if kind >= ROTATE:
            return self._rearrange(x, kind == REVERSE, threshold)
        value = self._wish(x)
        if kind == CHAIN:
            return self._chain(x, value, threshold)
        if kind == SWAP or self.permuted[x]:
            return self._swap(x, self._partner(x, value), 1, threshold)
        if kind == CHANGE:
            self.change.stage(x, value)
            return self.change.make(threshold)
        if kind == JUMP:
            return self._jump(x, value)
        if kind == BLOCK_SWAP:
            return self._swap(x, self._partner(x, value), 2 + self.chance.below(LONGEST_BLOCK - 1), threshold)
        if kind in (GATHER, RELOCATE) and not self.change.first_price[x]:  # a depot is near some and far from others
            return False
        if kind == RELOCATE:
            return self._relocate(x, value)
        return self._gather(x, value) if kind == GATHER else self._transfer(x, value, kind == RECTANGLE, threshold)

    def _partner(self, x: int, value: int) -> int:
        """A variable that shares a sum with x, and could make up there for its taking the value; or just a like one."""
        graph = self.graph
        node, shift = x, value - graph.state[x]
        if graph.tests[x] and self.chance.below(4):
            node, shift = graph.test_of(x, value), 1
        for _ in range(3 if self.chance.below(8) else 0):
            parents = graph.first_parent[node + 1] - graph.first_parent[node]
            if not parents:
                break
            place = graph.first_parent[node] + self.chance.below(parents)
            node = graph.parent[place]
            if graph.first_operand[node + 1] - graph.first_operand[node] == 1:
                shift = 0
                continue
            if graph.kind[node] <= operators.OUTSIDE:
                node = self.term(node, -shift * graph.parent_coefficient[place])
                y = self.culprit(node, self.shift)
            else:
                y = self.culprit(node, 0)
            if y != x and self.run_end[y]:
                return y
            break
        self.shift = 0
        return self.run_start[x] + self.chance.below(self.run_end[x] - self.run_start[x])

    def _swap(self, x: int, y: int, length: int, threshold: float) -> bool:
        """Exchange the values of two stretches of variables, such as some days of two people."""
        graph, state = self.graph, self.graph.state
        if state[x] == state[y] or ((self.permuted[x] or self.permuted[y]) and self.run_end[x] != self.run_end[y]):
            return False
        length = min(length, abs(x - y))
        before = min(self.chance.below(length), x - self.run_start[x], y - self.run_start[y])
        for offset in range(-before, min(length - before, self.run_end[x] - x, self.run_end[y] - y)):
            mine, theirs = state[x + offset], state[y + offset]
            graph.work += 4
            if self._allows(x + offset, theirs) and self._allows(y + offset, mine):
                self.change.stage(x + offset, theirs)
                self.change.stage(y + offset, mine)
                self.moved_in[x + offset] = self.moved_in[y + offset] = self.moves
        return self.change.has(x) and self.change.make(threshold)

    def _transfer(self, x: int, value: int, twice: bool, threshold: float) -> bool:
        """Change x, and a partner so that their sum stays. `twice`: do the opposite to two others that lie equally far
        apart, which in a matrix keeps the sums of all rows and columns."""
        graph, state = self.graph, self.graph.state
        if self.chance.below(2):
            value = graph.nearest(x, state[x] + (1 if value > state[x] else -1), value > state[x])
        y, amount = self._partner(x, value), value - state[x]
        answer = self._wish(y) if self.shift and not twice else state[y] - amount
        if y == x or not amount or self.permuted[y] or not self._allows(y, answer):
            return False
        if twice:
            u = v = 0
            for _ in range(10):
                u = self._partner(x, value)
                v = u + y - x
                fits = (
                    self.run_start[u] <= v < self.run_end[u] and not self.permuted[u] and u != y and u != x and v != x
                )
                if fits and self._allows(u, state[u] - amount) and self._allows(v, state[v] + amount):
                    break
                u = 0
            if not u:
                return False
            self.change.stage(u, state[u] - amount)
            self.change.stage(v, state[v] + amount)
        self.change.stage(x, value)
        self.change.stage(y, answer)
        return self.change.make(threshold)

    def _chain(self, x: int, value: int, threshold: float) -> bool:
        """An ejection chain: each step mends a constraint that the steps before have made worse."""
        graph = self.graph
        if self.permuted[x]:
            return self._swap(x, self._partner(x, value), 1, threshold)
        if not self._set(x, value):
            return False
        for _ in range(1 + self.chance.below(LONGEST_CHAIN)):
            if graph.energy() <= threshold or not self._mend(0):
                break
        return True

    def _mend(self, mark: int) -> bool:
        """Take the best of a few changes aimed at a constraint that has become worse since the mark."""
        graph = self.graph
        worse, ties = 0, 0
        graph.work += (graph.trail_count - mark) >> 2
        for place in range(mark, graph.trail_count, 2):
            node = graph.trail[place]
            if node < graph.count and graph.weight[node] > 0 and graph.state[node] > graph.trail[place + 1]:
                ties += 1
                if self.chance.below(ties) == 0:
                    worse = node
        mark, chosen, chosen_value, lowest = graph.trail_count, 0, 0, 0.0
        for _ in range(1 + self.chance.below(6) if worse else 0):
            y = self.culprit(worse, -graph.state[worse])
            if not self.run_end[y] or self.permuted[y] or self.moved_in[y] == self.moves:
                continue
            if self._grant(y):
                if not chosen or graph.energy() < lowest:
                    chosen, chosen_value, lowest = y, graph.state[y], graph.energy()
                graph.undo(mark)
            self.moved_in[y] = 0
        return chosen != 0 and self._set(chosen, chosen_value)

    def _clear(self) -> bool:
        """Change a term of the cost or of a broken sum, however many variables that takes: empty a bin."""
        graph = self.graph
        term = graph.cost
        self.shift = -1
        if graph.broken_count and (graph.cost_weight == 0 or self.chance.below(2)):
            term = graph.broken[self.chance.below(graph.broken_count)]
            if graph.kind[term] == operators.DISTANCE:
                term = self.term(term, self.shift_of_total(term))
        while graph.kind[term] == operators.SUM:
            term = self.term(term, self.shift)
        shift, before = self.shift, graph.state[term]
        for _ in range(MOST_MOVED):
            x, mark = self.culprit(term, shift), graph.trail_count
            if not self.run_end[x] or self.permuted[x] or self.moved_in[x] == self.moves:
                break
            if self._grant(x) and graph.violated > graph.broken_count:
                self._mend(mark)
            if graph.state[term] != before:
                break
        return graph.trail_count > 0

    def _gather(self, x: int, value: int) -> bool:
        """Give x the value, and then every like variable that gains by it: open a depot, and send its customers."""
        graph = self.graph
        if graph.high[x] - graph.low[x] < 2 or not self._set(x, value):
            return False
        count = self.run_end[x] - self.run_start[x]
        for offset in range(1, min(count, MOST_CUSTOMERS)):
            y, mark, before = (
                self.run_start[x] + (x - self.run_start[x] + offset) % count,
                graph.trail_count,
                graph.energy(),
            )
            graph.work += 5
            if not self._allows(y, value) or self._price(y, value) > self._price(y, graph.state[y]):
                continue
            if self._set(y, value) and graph.energy() >= before:
                graph.undo(mark)
        return True

    def _relocate(self, x: int, value: int) -> bool:
        """Send all like variables away from the value that x has: close a depot, or move it to the new value."""
        graph, way = self.graph, self.chance.below(4)
        first, last, abandoned = self.run_start[x], self.run_end[x], graph.state[x]
        if abandoned == value or last - first > MOST_CUSTOMERS or (way == 0 and not self._gather(x, value)):
            return False
        moved = 0
        for y in range(first, last):
            if graph.state[y] == abandoned and moved < MOST_CUSTOMERS // 10:
                moved += self._set(y, value) if way > 1 and self._allows(y, value) else self._jump(y, value)
        graph.work += last - first
        return True

    def _rearrange(self, x: int, reverse: bool, threshold: float) -> bool:
        """Reverse a stretch of a run that begins or ends at x, or rotate it, which moves its first few to its end."""
        graph, state = self.graph, self.graph.state
        count = self.run_end[x] - self.run_start[x]
        reach = count if self.permuted[x] and self.chance.below(2) else min(count, LONGEST_BLOCK)
        y = x + 1 + self.chance.below(reach) if self.chance.below(2) else x - 1 - self.chance.below(reach)
        first, last = max(min(x, y), self.run_start[x]), min(max(x, y), self.run_end[x] - 1)
        if first == last:
            return False
        turn = 1 + self.chance.below(min(3, last - first)) if self.chance.below(2) else 1
        turn = turn if x == first else last - first + 1 - turn
        for place in range(first, last + 1):
            source = first + last - place if reverse else first + (place - first + turn) % (last - first + 1)
            self.change.stage(place, state[source])
            graph.work += 3
            if not self._allows(place, state[source]):
                return False
        return self.change.make(threshold)
