"""Numbers the nodes that are needed, and lays them out as the flat lists of which a `Graph` is made."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import attrgetter

from cspl.budget import Budget
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.nodes import LARGEST, Node, Term, Unsuited

MOST_CELLS = 30_000_000
LONGEST_STEP = 30  # of a variable: a wide domain says little of how far it will move


class Layout:
    """`kept` are the terms that the search reads or sets, besides the violations, the cost and the guide."""

    def __init__(
        self, violations: Sequence[Node], cost: Term, guide: Term, kept: Iterable[Term], budget: Budget
    ) -> None:
        terms = _reachable([0, *violations, cost, guide, *kept])
        constants = [term for term in terms if isinstance(term, int)]
        if max(map(abs, constants)) > LARGEST:
            raise Unsuited
        inner = sorted([term for term in terms if isinstance(term, Node)], key=attrgetter("serial"))
        numbered: list[Term] = [*constants, *inner]
        self.number = {term: place for place, term in enumerate(numbered, 1)}
        nodes = [Node(operators.VARIABLE, (), value, value, constant=value) for value in [0, *constants]] + inner
        self.kind, self.constant = [node.kind for node in nodes], [node.constant for node in nodes]
        self.low, self.high = [node.low for node in nodes], [node.high for node in nodes]
        self.least, self.most = [node.least for node in nodes], [node.most for node in nodes]
        self.cost, self.guide = self.number[cost], self.number[guide]
        self.first_operand = [0, *accumulate(len(node.operands) for node in nodes)]
        self.operand = [self.number[operand] for node in nodes for operand in node.operands]
        self.coefficient = [factor for node in nodes for factor in node.coefficients or (1,) * len(node.operands)]
        self._add_tables(nodes, budget)
        self._add_parents(nodes, budget)
        sizes = [_cell_count(node) for node in nodes]
        *self.cells, self.cell_count = accumulate(sizes, initial=3 * len(nodes))
        if self.cell_count + len(self.tables) > MOST_CELLS:
            raise Unsuited
        self._add_levels(nodes, budget)
        self.weights = {self.number[node]: 1 / self.step[self.number[node]] for node in violations}

    def _add_tables(self, nodes: list[Node], budget: Budget) -> None:
        self.tables = [0]
        self.table: list[int] = []
        self.table_end: list[int] = []
        starts: dict[tuple[int, bool], int] = {}
        for node in nodes:
            key = id(node.items or node.table), node.kind == operators.WRITER
            if key not in starts:
                budget.check()
                starts[key] = len(self.tables)
                self.tables += node.table
                self.tables += [self.number[item] if item or not key[1] else 0 for item in node.items]
            self.table.append(starts[key])
            self.table_end.append(starts[key] + len(node.items or node.table))

    def _add_parents(self, nodes: list[Node], budget: Budget) -> None:
        """A test for one value is no parent: it is listed under that value, so that a move wakes only two."""
        parents: list[list[tuple[int, int]]] = [[] for _ in nodes]
        self.tests = [0] * len(nodes)
        for number, node in enumerate(nodes):
            budget.check()
            for place in range(self.first_operand[number], self.first_operand[number + 1]):
                operand = self.operand[place]
                if node.kind != operators.EQUALS:
                    parents[operand].append((number, self.coefficient[place]))
                    continue
                if not self.tests[operand]:
                    self.tests[operand] = len(self.tables)
                    self.tables += [0] * (self.high[operand] - self.low[operand] + 1)
                    if len(self.tables) > MOST_CELLS:
                        raise Unsuited
                self.tables[self.tests[operand] + node.least - self.low[operand]] = number
        self.first_parent = [0, *accumulate(map(len, parents))]
        self.parent = [parent for each in parents for parent, _ in each]
        self.parent_coefficient = [factor for each in parents for _, factor in each]

    def _add_levels(self, nodes: list[Node], budget: Budget) -> None:
        """A node lies above all that it reads. Its step is a guess at how far one move takes it."""
        self.level = [0] * len(nodes)
        self.step = [1.0] * len(nodes)
        item_levels: dict[int, int] = {}
        for number, node in enumerate(nodes):
            budget.check()
            first, last = self.first_operand[number : number + 2]
            operands = self.operand[first:last]
            self.level[number] = 1 + max([self.level[operand] for operand in operands], default=-1)
            if node.kind == operators.ELEMENT:
                start, end = self.table[number], self.table_end[number]
                if start not in item_levels:
                    item_levels[start] = 1 + max([self.level[item] for item in self.tables[start:end]])
                self.level[number] = max(self.level[number], item_levels[start])
            span = node.high - node.low
            if node.coefficients:
                steps = [
                    abs(factor) * self.step[each] for factor, each in zip(node.coefficients, operands, strict=True)
                ]
                step = sum(steps) / len(steps)
            elif node.kind in (operators.MAXIMUM, operators.MINIMUM, operators.CHOICE):
                step = max([self.step[operand] for operand in operands])
            else:
                step = 1 if node.kind in (operators.REPEATS, operators.STRAYS) else span / 8
                step = step if node.kind in (operators.LOOKUP, operators.PRODUCT) else min(step, LONGEST_STEP)
            self.step[number] = max(1, min(span, step))


def _cell_count(node: Node) -> int:
    return node.most - node.least + 1 if node.kind == operators.REPEATS else 3 if node.items else 0


def _reachable(roots: list[Term]) -> dict[Term, None]:
    found = dict.fromkeys(roots)
    pending = list(found)
    rows: set[int] = set()
    for term in pending:
        if isinstance(term, Node):
            items = () if id(term.items) in rows else term.items
            rows.add(id(term.items))
            for each in (*term.operands, *items):
                if each not in found:
                    found[each] = None
                    pending.append(each)
    return found
