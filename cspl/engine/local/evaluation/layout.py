"""Numbers the nodes that are needed, and lays them out as the flat arrays of which a `Graph` is made."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cspl.engine import native
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.nodes import LARGEST, Node, Nodes, Term, Unsupported

MOST_CELLS = 30_000_000
LONGEST_STEP = 30  # of a variable: a wide domain says little of how far it will move


class Layout:
    """`kept` are the terms that the search reads or sets, besides the violations, the cost and the guide."""

    def __init__(self, made: Nodes, violations: Sequence[Node], cost: Term, guide: Term, kept: Iterable[Term]) -> None:
        self.memory: native.Memory = {}
        self.chunks = made.chunks
        self.number: dict[Term, int] = {}
        nodes = self._numbered([0, *violations, cost, guide, *kept], made.count)
        self.count, self.cost, self.guide = len(nodes), self.number[cost], self.number[guide]
        self._add_nodes(nodes)
        self._add_tables(nodes)
        self._add_parents()
        self._add_levels()
        self.weights = {self.number[node]: 1 / self.step[self.number[node]] for node in violations}

    def step_of(self, node: int) -> float:
        """A guess at how far one move takes it."""
        return self.step[node]

    def _numbered(self, pending: list[Term], most: int) -> list[Node]:
        """What these reach: node 0, the constants, and then the others in the order in which they were made."""
        made: list[Node | None] = [None] * (most + 1)
        nodes, rows = [Node(operators.VARIABLE, (), 0, 0)], set()
        for term in pending:
            if not isinstance(term, int):
                node = term
                if made[node.serial] is None:
                    made[node.serial] = node
                    pending.extend(node.operands)
                    if node.items and id(node.items) not in rows:
                        rows.add(id(node.items))
                        pending.extend(node.items)
            elif term not in self.number:
                if abs(term) > LARGEST:
                    raise Unsupported
                self.number[term] = len(nodes)
                nodes.append(Node(operators.VARIABLE, (), term, term, constant=term))
        for each in made:
            if each is not None:
                self.number[each] = len(nodes)
                nodes.append(each)
        return nodes

    def _add_nodes(self, nodes: list[Node]) -> bool:
        memory, count = self.memory, self.count
        self.kind, self.constant = native.longs(memory, count), native.longs(memory, count)
        self.low, self.high = native.longs(memory, count), native.longs(memory, count)
        self.least, self.most = native.longs(memory, count), native.longs(memory, count)
        self.first_operand, self.cells = native.longs(memory, count + 1), native.longs(memory, count)
        self.cell_count, self.follower_count, self.most_rectangles = 3 * count, 0, 0
        for place in range(count):
            node = nodes[place]
            self.kind[place], self.constant[place] = node.kind, node.constant
            self.low[place], self.high[place] = node.low, node.high
            self.least[place], self.most[place] = node.least, node.most
            self.first_operand[place + 1] = self.first_operand[place] + len(node.operands)
            self.cells[place] = self.cell_count
            self.cell_count += node.most - node.least + 1 if node.kind == operators.REPEATS else 3 if node.items else 0
            self.follower_count += node.kind == operators.FOLLOWER
            if node.kind == operators.OVERLAPS:
                self.most_rectangles = max(self.most_rectangles, len(node.operands) // 4)
            if self.cell_count > MOST_CELLS:
                raise Unsupported
        self.operand = native.longs(memory, self.first_operand[count])
        self.coefficient = native.longs(memory, self.first_operand[count])
        for place in range(count):
            node, first = nodes[place], self.first_operand[place]
            for rank in range(len(node.operands)):
                self.operand[first + rank] = self.number[node.operands[rank]]
                self.coefficient[first + rank] = node.coefficients[rank] if node.coefficients else 1
        return True

    def _add_tables(self, nodes: list[Node]) -> bool:
        """A test for one value is listed in a table of its operand, under that value, so that a move wakes only two."""
        self.table, self.table_end = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.tests = native.longs(self.memory, self.count)
        tables = [0]
        starts: dict[tuple[int, bool], int] = {}
        for place in range(self.count):
            node = nodes[place]
            if node.items or node.table:
                key = id(node.items or node.table), node.kind == operators.WRITER
                if key not in starts:
                    starts[key] = len(tables)
                    tables.extend(node.table)
                    tables.extend([self.number[item] if item or not key[1] else 0 for item in node.items])
                self.table[place], self.table_end[place] = starts[key], starts[key] + len(node.items or node.table)
            elif node.kind == operators.EQUALS:
                tested = self.operand[self.first_operand[place]]
                if not self.tests[tested]:
                    self.tests[tested] = len(tables)
                    tables.extend([0] * (self.high[tested] - self.low[tested] + 1))
                tables[self.tests[tested] + self.least[place] - self.low[tested]] = place
            if len(tables) > MOST_CELLS:
                raise Unsupported
        self.tables = native.longs_from(self.memory, tables)
        return True

    def _add_parents(self) -> bool:
        """A test is no parent of its operand."""
        self.first_parent = native.longs(self.memory, self.count + 1)
        for node in range(self.count):
            if self.kind[node] != operators.EQUALS:
                for place in range(self.first_operand[node], self.first_operand[node + 1]):
                    self.first_parent[self.operand[place]] += 1
        for node in range(self.count):
            self.first_parent[node + 1] += self.first_parent[node]
        self.parent = native.longs(self.memory, self.first_parent[self.count])
        self.parent_coefficient = native.longs(self.memory, self.first_parent[self.count])
        for node in range(self.count - 1, -1, -1):  # each list is filled from its end
            if self.kind[node] != operators.EQUALS:
                for place in range(self.first_operand[node], self.first_operand[node + 1]):
                    self.first_parent[self.operand[place]] -= 1
                    slot = self.first_parent[self.operand[place]]
                    self.parent[slot], self.parent_coefficient[slot] = node, self.coefficient[place]
        return True

    def _add_levels(self) -> bool:
        """A node lies above all that it reads."""
        self.level, self.step = native.longs(self.memory, self.count), native.reals(self.memory, self.count)
        self.top_level = 0
        item_levels: dict[int, int] = {}
        for node in range(self.count):
            level = 0
            for place in range(self.first_operand[node], self.first_operand[node + 1]):
                level = max(level, 1 + self.level[self.operand[place]])
            if self.kind[node] == operators.ELEMENT:
                start, end = self.table[node], self.table_end[node]
                if start not in item_levels:
                    item_levels[start] = 1 + max([self.level[self.tables[place]] for place in range(start, end)])
                level = max(level, item_levels[start])
            self.level[node], self.top_level = level, max(self.top_level, level)
            self.step[node] = max(1.0, min(float(self.high[node] - self.low[node]), self._step(node)))
        return True

    def _step(self, node: int) -> float:
        kind, first, last, step = self.kind[node], self.first_operand[node], self.first_operand[node + 1], 0.0
        if operators.SUM <= kind <= operators.OUTSIDE:
            for place in range(first, last):
                step += abs(self.coefficient[place]) * self.step[self.operand[place]]
            return step / (last - first)
        if kind in (operators.MAXIMUM, operators.MINIMUM, operators.CHOICE):
            for place in range(first, last):
                step = max(step, self.step[self.operand[place]])
            return step
        if kind in (operators.REPEATS, operators.STRAYS, operators.OVERLAPS):
            return 1.0
        step = (self.high[node] - self.low[node]) / 8
        return step if kind in (operators.LOOKUP, operators.PAIR, operators.PRODUCT) else min(step, float(LONGEST_STEP))
