"""A model as a graph of integer functions, evaluated again only where a move reaches, and undone from a trail.

This is the "invariant" graph of constraint-based local search (Van Hentenryck and Michel, 2005).
"""

from __future__ import annotations

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.layout import Layout

NODE_WORK = 5  # for evaluating a node; the work clock ticks once for each operand or parent visited
CHUNK_WORK = 100  # for each variable of a chunk, which runs in Python


class Graph:
    """Nodes are numbered so that operands come first; node 0 stands for "none". Each value stays within the bounds that
    `Nodes` gave it, so nothing overflows. A node with a `weight` is a constraint, and its value is the violation.

    All that a move changes lies in `state`: the values, the totals, the heads of the lists of watchers, and then the
    `cells` of single nodes. An element watches only the item that it has chosen, and a writer is listed only with the
    follower that it points at; a follower keeps the head of that list in place of a total.

    Followers may depend on each other in circles. One that does not come to rest is left where it is, which at worst
    breaks the constraints that it was meant to keep: those are evaluated like any others.
    """

    def __init__(self, layout: Layout, chance: Chance) -> None:
        memory: native.Memory = {}
        self.memory, self.layout, self.chance, self.work = memory, layout, chance, 0
        self._share(layout)
        self.state = native.longs(memory, self.layout.cell_count)
        self.pending = native.longs(memory, self.count)  # what a total has still to take in
        self.queued, self.behind = native.ints(memory, self.count), native.ints(memory, self.count)
        self.bucket = native.ints(memory, self.layout.top_level + 1)  # the queued nodes of a level, linked by `behind`
        self.queued_count = self.lowest = self.waiting_count = 0
        self.patience = 100 + 20 * self.layout.follower_count
        self.waiting = native.ints(memory, self.patience)  # followers that have to look at their writers
        self.trail_count, self.trail_room = 0, 1024
        self.trail = native.longs(memory, self.trail_room)  # pairs of an address and what it held
        self.weight = native.reals(memory, self.count)
        self.broken, self.broken_place = native.ints(memory, self.count), native.ints(memory, self.count)
        self.broken_count = self.violated = 0  # as of the last commit, and as of now
        self.penalty = self.committed_penalty = 0.0
        self.present = native.ints(memory, self.layout.most_rectangles)
        self.best = native.longs(memory, self.count)
        self.moved, self.has_moved = native.ints(memory, self.count), native.ints(memory, self.count)
        self.moved_count = 0  # of the nodes that may differ from `best`
        self.cost, self.guide = layout.cost, layout.guide
        self.cost_weight, self.guide_weight, self.penalty_weight = 1.0, 0.0, 1.0
        self._start(layout)

    def _share(self, layout: Layout) -> None:
        self.count, self.kind, self.low, self.high = layout.count, layout.kind, layout.low, layout.high
        self.least, self.most, self.constant = layout.least, layout.most, layout.constant
        self.first_operand, self.operand, self.coefficient = layout.first_operand, layout.operand, layout.coefficient
        self.first_parent, self.parent = layout.first_parent, layout.parent
        self.parent_coefficient, self.tests = layout.parent_coefficient, layout.tests
        self.tables, self.table, self.table_end = layout.tables, layout.table, layout.table_end
        self.cells, self.level = layout.cells, layout.level

    def _start(self, layout: Layout) -> bool:
        for node in range(self.count):
            kind = self.kind[node]
            if kind == operators.VARIABLE:
                self.state[node] = self.constant[node]
            elif kind == operators.FOLLOWER:
                self.state[node] = self.low[node] if self.constant[node] > 0 else self.high[node]
            else:
                for place in range(self.first_operand[node], self.first_operand[node + 1]):
                    value = self.state[self.operand[place]]
                    if kind <= operators.OUTSIDE:
                        self.pending[node] += self.coefficient[place] * value
                    elif kind == operators.REPEATS:
                        self._tally(node, value, 1)
                self.pending[node] += self.constant[node]
                self.state[node] = self._evaluate(node)
            self.trail_count = 0
            self.moved[node], self.has_moved[node] = node, 1
        self.moved_count = self.count
        for node, weight in layout.weights.items():
            self.weight[node] = weight
            self.violated += self.state[node] != 0
            self._list_if_broken(node)
        self.add_up_penalty()
        self.propagate()
        return self.commit()

    def value(self, node: int) -> int:
        return self.state[node]

    def energy(self) -> float:
        """What the search tries to lower."""
        objective = self.state[self.cost] + self.guide_weight * self.state[self.guide]
        return self.cost_weight * objective + self.penalty_weight * self.penalty

    def assign(self, node: int, value: int) -> bool:
        """Give a variable a value within its bounds. The other nodes are out of date until `propagate`."""
        if value != self.state[node]:
            self._change(node, value)
        return True

    def propagate(self) -> bool:
        self._drain()
        # One follower is taken at a time, and then those that it disturbs. In the worst order, the n followers of a
        # chain would each send a wave down the rest of it; in a random order about log n of them do.
        for place in range(1, self.waiting_count):
            other = self.chance.below(place + 1)
            self.waiting[place], self.waiting[other] = self.waiting[other], self.waiting[place]
        left = self.patience
        while self.waiting_count and left:
            self.waiting_count -= 1
            node = self.waiting[self.waiting_count]
            value = self._followed(node)
            if value != self.state[node]:
                left -= 1
                self._change(node, value)
                self._drain()
        self.waiting_count = 0
        return True

    def undo(self, mark: int) -> None:
        """Go back to where `trail_count` was `mark`. Everything must have been propagated, then and now."""
        state, trail = self.state, self.trail
        self.work += (self.trail_count - mark) >> 1
        while self.trail_count > mark:
            self.trail_count -= 2
            address, old = trail[self.trail_count], trail[self.trail_count + 1]
            if address < self.count and self.weight[address] > 0:
                self._charge(address, state[address], old)
            state[address] = old
        if mark == 0:
            self.penalty = self.committed_penalty

    def commit(self) -> bool:
        self.work += self.trail_count >> 1
        for place in range(0, self.trail_count, 2):
            node = self.trail[place]
            if node < self.count:
                if not self.has_moved[node]:
                    self.has_moved[node], self.moved[self.moved_count] = 1, node
                    self.moved_count += 1
                if self.weight[node] > 0:
                    self._list_if_broken(node)
        self.trail_count = 0
        self.committed_penalty = self.penalty
        if self.broken_count < 8:  # rounding errors must not pile up
            self.add_up_penalty()
        return True

    def add_up_penalty(self) -> None:
        """Call it when weights have changed, which they may only between moves."""
        self.penalty = 0.0
        for place in range(self.broken_count):
            self.penalty += self.weight[self.broken[place]] * self.state[self.broken[place]]
        self.committed_penalty = self.penalty
        self.work += self.broken_count

    def keep_as_best(self) -> None:
        self.work += self.moved_count
        for place in range(self.moved_count):
            node = self.moved[place]
            self.best[node], self.has_moved[node] = self.state[node], 0
        self.moved_count = 0

    def has_worsened(self, mark: int) -> bool:
        """Whether some constraint is further from holding than when `trail_count` was `mark`."""
        self.work += (self.trail_count - mark) >> 2
        for place in range(mark, self.trail_count, 2):
            node = self.trail[place]
            if node < self.count and self.weight[node] > 0 and self.state[node] > self.trail[place + 1]:
                return True
        return False

    def allows(self, variable: int, value: int) -> bool:
        return self.nearest(variable, value, False) == value

    def any_value(self, variable: int) -> int:
        interval = self.table[variable] + 2 * self.chance.below((self.table_end[variable] - self.table[variable]) >> 1)
        return self.tables[interval] + self.chance.below(self.tables[interval + 1] - self.tables[interval] + 1)

    def nearest(self, node: int, value: int, upward: bool) -> int:
        """The nearest value in the node's table of intervals; if `upward`, the nearest above, where there is one."""
        first, last = self.table[node], self.table_end[node] - 2
        while first < last:
            middle = first + ((last - first) >> 2 << 1)
            if self.tables[middle + 1] < value:
                first = middle + 2
            else:
                last = middle
        if value >= self.tables[first]:
            return min(value, self.tables[first + 1])
        if not upward and first > self.table[node] and value - self.tables[first - 1] < self.tables[first] - value:
            return self.tables[first - 1]
        return self.tables[first]

    def test_of(self, node: int, value: int) -> int:
        """The node that tells whether this one has that value, which lies within its bounds; or 0."""
        return self.tables[self.tests[node] + value - self.low[node]] if self.tests[node] else 0

    def _list_if_broken(self, node: int) -> None:
        place = self.broken_place[node]  # counted from 1
        if self.state[node] and not place:
            self.broken[self.broken_count] = node
            self.broken_count += 1
            self.broken_place[node] = self.broken_count
        elif place and not self.state[node]:
            self.broken_count -= 1
            last = self.broken[self.broken_count]
            self.broken[place - 1], self.broken_place[last] = last, place
            self.broken_place[node] = 0

    def _write(self, address: int, value: int) -> bool:
        if self.trail_count == self.trail_room:
            self._grow_trail()
        self.trail[self.trail_count], self.trail[self.trail_count + 1] = address, self.state[address]
        self.trail_count += 2
        self.state[address] = value
        return True

    def _grow_trail(self) -> bool:
        self.trail = native.grow_longs(self.memory, self.trail, 2 * self.trail_room)
        self.trail_room *= 2
        return True

    def _charge(self, node: int, old: int, new: int) -> None:
        self.penalty += self.weight[node] * (new - old)
        self.violated += (new != 0) - (old != 0)

    def _change(self, node: int, new: int) -> bool:
        old = self.state[node]
        self._write(node, new)
        if self.weight[node] > 0:
            self._charge(node, old, new)
        self.work += 2 + self.first_parent[node + 1] - self.first_parent[node]
        for place in range(self.first_parent[node], self.first_parent[node + 1]):
            parent = self.parent[place]
            kind = self.kind[parent]
            if kind <= operators.OUTSIDE:
                self.pending[parent] += self.parent_coefficient[place] * (new - old)
            elif kind == operators.LOOKUP:  # like a test, it has no other operand to wait for
                entry = self.tables[self.table[parent] + new - self.least[parent]]
                if entry != self.state[parent]:
                    self._change(parent, entry)
                continue
            elif kind == operators.MAXIMUM and old < self.state[parent] and new <= self.state[parent]:
                continue
            elif kind == operators.REPEATS:
                self._tally(parent, old, -1)
                self._tally(parent, new, 1)
            self._enqueue(parent)
        if self.tests[node]:
            if self.test_of(node, old):
                self._change(self.test_of(node, old), 0)
            if self.test_of(node, new):
                self._change(self.test_of(node, new), 1)
        watcher = self.state[2 * self.count + node]
        while watcher:
            self._enqueue(watcher)
            watcher = self.state[self.cells[watcher] + 1]
        return True

    def _enqueue(self, node: int) -> None:
        if not self.queued[node]:
            level = self.level[node]
            self.queued[node], self.behind[node] = 1, self.bucket[level]
            self.bucket[level] = node
            if level < self.lowest or not self.queued_count:
                self.lowest = level
            self.queued_count += 1

    def _drain(self) -> bool:
        while self.queued_count:
            node = self.bucket[self.lowest]
            if not node:
                self.lowest += 1
                self.work += 1
                continue
            self.bucket[self.lowest], self.queued[node] = self.behind[node], 0
            self.queued_count -= 1
            self.work += NODE_WORK
            value = self._evaluate(node)
            if value != self.state[node]:
                self._change(node, value)
        return True

    def _evaluate(self, node: int) -> int:
        state, kind = self.state, self.kind[node]
        if kind <= operators.OUTSIDE:
            return self._from_total(node, kind)
        first = self.first_operand[node]
        value = state[self.operand[first]]
        if kind == operators.EQUALS:
            return 1 if value == self.least[node] else 0
        if kind == operators.LOOKUP:
            return self.tables[self.table[node] + value - self.least[node]]
        if kind == operators.ELEMENT:
            item = self.tables[self.table[node] + value - self.least[node]]
            self._enlist(node, 2 * self.count + item)
            return state[item]
        if kind <= operators.MINIMUM:
            self.work += (self.first_operand[node + 1] - first) >> 1
            for place in range(first + 1, self.first_operand[node + 1]):
                other = state[self.operand[place]]
                value = max(value, other) if kind == operators.MAXIMUM else min(value, other)
            return value
        if kind == operators.CHOICE:
            return state[self.operand[first + 1 if value else first + 2]]
        if kind == operators.WRITER:
            return self._offer(node, self.tables[self.table[node] + value - self.least[node]])
        if kind == operators.GAP:
            return abs(value - self.nearest(node, value, False))
        if kind == operators.REPEATS:
            return state[self.count + node]
        if kind == operators.STRAYS:
            return self._strays(node)
        if kind >= operators.OVERLAPS:
            return self._overlaps(node) if kind == operators.OVERLAPS else self._run_chunk(node)
        other = state[self.operand[first + 1]]
        if kind == operators.PAIR:
            row, column = value - self.low[self.operand[first]], other - self.low[self.operand[first + 1]]
            return self.tables[self.table[node] + row * self.most[node] + column]
        if kind == operators.PRODUCT or other == 0:
            return value * other
        return value // other if kind == operators.QUOTIENT else value % other

    def _from_total(self, node: int, kind: int) -> int:
        change, self.pending[node] = self.pending[node], 0
        if kind == operators.SUM:
            return self.state[node] + change
        total = self.state[self.count + node] + change
        self._write(self.count + node, total)
        clamped = max(self.least[node], min(self.most[node], total))
        if kind == operators.CLAMP:
            return clamped
        if kind == operators.DISTANCE:
            return abs(total - clamped)
        return 1 if (total == clamped) == (kind == operators.INSIDE) else 0

    def _tally(self, node: int, value: int, change: int) -> bool:
        cell = self.cells[node] + value - self.least[node]
        if self.state[cell] + min(change, 0) > 0:
            self._write(self.count + node, self.state[self.count + node] + change)
        self.work += 2
        return self._write(cell, self.state[cell] + change)

    def _strays(self, node: int) -> int:
        first, size = self.first_operand[node], self.first_operand[node + 1] - self.first_operand[node]
        self.work += 3 * size
        start = wanted = 0
        for position in range(size):
            if not self.least[node] or self.state[self.operand[first + position]] != position:
                start, wanted = position, wanted + 1
        here = start
        for length in range(1, wanted + 1):
            here = self.state[self.operand[first + here]]
            if here == start:
                return wanted - length
        return wanted

    def _overlaps(self, node: int) -> int:
        state, operand, count, overlaps = self.state, self.operand, 0, 0
        for one in range(self.first_operand[node], self.first_operand[node + 1], 4):
            width, height = state[operand[one + 2]], state[operand[one + 3]]
            if width > 0 and height > 0:
                x, y = state[operand[one]], state[operand[one + 1]]
                for place in range(count):
                    other = self.present[place]
                    left, bottom = state[operand[other]], state[operand[other + 1]]
                    if left < x + width and x < left + state[operand[other + 2]]:
                        overlaps += bottom < y + height and y < bottom + state[operand[other + 3]]
                self.present[count] = one
                count += 1
        self.work += ((self.first_operand[node + 1] - self.first_operand[node]) >> 2) + count * count // 2
        return overlaps

    def _run_chunk(self, node: int) -> int:
        first, last = self.first_operand[node], self.first_operand[node + 1]
        self.work += CHUNK_WORK * (4 + last - first)
        return self.layout.chunks[self.least[node]]([self.state[self.operand[place]] for place in range(first, last)])

    def _offer(self, writer: int, follower: int) -> int:
        first = self.first_operand[writer]
        head = self.count + follower if follower and self.state[self.operand[first + 1]] else 0
        former = self.state[self.cells[writer]]
        if former != head:
            self._wake(former)
            self._enlist(writer, head)
        self._wake(head)
        return self.state[self.operand[first + 2]]

    def _wake(self, head: int) -> None:
        if head and self.waiting_count < self.patience:
            self.waiting[self.waiting_count] = head - self.count
            self.waiting_count += 1

    def _followed(self, node: int) -> int:
        rises = self.constant[node] > 0
        value, writer = self.low[node] if rises else self.high[node], self.state[self.count + node]
        while writer:
            value = max(value, self.state[writer]) if rises else min(value, self.state[writer])
            writer = self.state[self.cells[writer] + 1]
            self.work += 2
        self.work += NODE_WORK
        return self.nearest(node, value, rises)

    def _enlist(self, node: int, head: int) -> bool:
        """Move the node to the list that begins at the address `head`, or to none. Its three cells hold that address,
        the next node of the list, and the address that points at it."""
        state, cells = self.state, self.cells[node]
        if state[cells] == head:
            return True
        self.work += NODE_WORK
        if state[cells]:
            self._write(state[cells + 2], state[cells + 1])
            if state[cells + 1]:
                self._write(self.cells[state[cells + 1]] + 2, state[cells + 2])
        self._write(cells, head)
        if head:
            self._write(cells + 1, state[head])
            self._write(cells + 2, head)
            if state[head]:
                self._write(self.cells[state[head]] + 2, cells + 1)
            self._write(head, node)
        return True
