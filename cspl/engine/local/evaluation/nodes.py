"""Makes the nodes of a `Graph`: shares equal ones, folds constants, and turns functions of one node into tables."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from cspl.engine.local.evaluation import operators
from cspl.network.domain import Domain

LARGEST = 2**59  # of any value or total, so that the sum of a few still fits in 64 bits
ENDLESS = 2 * LARGEST  # the open end of a range
WIDEST_TABLE = 4096  # a node with more values gets no table that the model did not spell out
MOST_TABULATED = 2_000_000  # entries in all such tables of two nodes
SHORT_SUM = 3  # one of up to so many operands is copied into the sums that use it
_MODEST = Domain.between(-LARGEST, LARGEST)


class Unsupported(Exception):
    """A local search does not take the problem: for its form, its size or the size of its numbers."""


class Node:
    """`operators` says what the fields mean for each kind. A variable's constant is its first value."""

    def __init__(
        self,
        kind: int,
        operands: tuple[Term, ...],
        low: int,
        high: int,
        coefficients: tuple[int, ...] = (),
        constant: int = 0,
        least: int = 0,
        most: int = 0,
        table: tuple[int, ...] = (),
        items: tuple[Term, ...] = (),
    ) -> None:
        self.kind, self.operands, self.low, self.high = kind, operands, low, high
        self.coefficients, self.constant, self.least, self.most = coefficients, constant, least, most
        self.table = table
        self.items = items  # the table of an element or a writer
        self.serial = 0  # greater than that of any operand or item

    @property
    def source(self) -> Node:
        """The operand of a test or a lookup; any other node is its own source."""
        operand = self.operands[0] if self.kind in (operators.EQUALS, operators.LOOKUP) else self
        assert isinstance(operand, Node)
        return operand

    def value_at(self, first: int, second: int) -> int:
        """Of a product, or of a linear node with two operands."""
        if not self.coefficients:
            return first * second
        total = self.constant + self.coefficients[0] * first + self.coefficients[1] * second
        return of_total(self.kind, total, self.least, self.most)

    def entries(self) -> Sequence[int]:
        """Its value for each value of its source, from low to high."""
        source = self.source
        if self.kind == operators.LOOKUP:
            return self.table[source.low - self.least : source.high - self.least + 1]
        values = range(source.low, source.high + 1)
        return values if source is self else [int(value == self.least) for value in values]


Term = Node | int


def bounds(term: Term) -> tuple[int, int]:
    if isinstance(term, int):
        return term, term
    node: Node = term
    return node.low, node.high


def of_total(kind: int, total: int, least: int, most: int) -> int:
    """The value of a node of one of the linear kinds."""
    clamped = total if kind == operators.SUM else max(least, min(most, total))
    if kind in (operators.SUM, operators.CLAMP):
        return clamped
    return abs(total - clamped) if kind == operators.DISTANCE else int((total == clamped) == (kind == operators.INSIDE))


class Nodes:
    """Every function is total, and its bounds hold for all values within the bounds of its operands."""

    def __init__(self) -> None:
        self.count = 0
        self.chunks: list[Callable[[list[int]], int]] = []
        self._shared: dict[tuple[object, ...], Node] = {}
        # A model such as a roster asks for the same few of these again and again.
        self._negations: dict[Term, Term] = {}
        self._tests: dict[Term, dict[int, Term]] = {}
        self._tabulated: dict[tuple[object, ...], tuple[int, ...]] = {}
        self._allowance = MOST_TABULATED
        self._shapes: dict[tuple[int, int], tuple[int, int, bool]] = {}  # of a pair's table: its range and symmetry
        self._tables: dict[tuple[int, ...], tuple[int, ...]] = {}
        self._rows: dict[tuple[Term, ...], tuple[Term, ...]] = {}

    def variable(self, domain: Domain) -> Node:
        """The search does without the values that its integers cannot hold."""
        if max(-domain.low, domain.high) > LARGEST and not (domain := domain.intersection(_MODEST)):
            raise Unsupported
        first = min([max(low, min(high, 0)) for low, high in domain.intervals], key=abs)
        table = self._intervals(domain)
        return self._new(Node(operators.VARIABLE, (), domain.low, domain.high, constant=first, table=table))

    def follower(self, domain: Domain, rises: bool) -> Node:
        sign, table = 1 if rises else -1, self._intervals(domain)
        return self._new(Node(operators.FOLLOWER, (), domain.low, domain.high, constant=sign, table=table))

    def writer(self, index: Term, first: int, followers: Sequence[Term], guard: Term, value: Term) -> Node:
        """`followers` begin at the index `first`. Among them 0 stands for none, as does any index beyond them."""
        index = self.clamp(index, first - 1, first + len(followers))
        items = self._row((0, *followers, 0))
        return self._new(Node(operators.WRITER, (index, guard, value), *bounds(value), least=first - 1, items=items))

    def linear(
        self,
        terms: Iterable[tuple[int, Term]],
        constant: int = 0,
        kind: int = operators.SUM,
        least: int = -ENDLESS,
        most: int = ENDLESS,
    ) -> Term:
        merged, constant = self._merged(terms, constant)
        low = high = constant
        magnitude = abs(constant)
        for node, factor in merged.items():
            at_low, at_high = factor * node.low, factor * node.high
            low += at_low if factor > 0 else at_high
            high += at_high if factor > 0 else at_low
            magnitude += max(abs(at_low), abs(at_high))
        if magnitude > LARGEST:
            raise Unsupported
        if kind == operators.CLAMP and least <= low and high <= most:
            kind = operators.SUM
        reached = [of_total(kind, total, least, most) for total in (low, high, max(low, min(high, least)))]
        if min(reached) == max(reached):
            return reached[0]
        if len(merged) == 1:
            ((node, factor),) = merged.items()
            if node.high - node.low == 1:  # any function of two values is linear
                first, last = [of_total(kind, factor * end + constant, least, most) for end in bounds(node)]
                kind, factor, constant = operators.SUM, last - first, first - (last - first) * node.low
                merged = {node: factor}
            if (kind, factor, constant) == (operators.SUM, 1, 0):
                return node
            if node.kind == operators.LOOKUP and kind != operators.SUM:
                table = [of_total(kind, factor * entry + constant, least, most) for entry in node.entries()]
                return self.element(node.source, node.source.low, table)
        least, most = (0, 0) if kind == operators.SUM else (max(least, -ENDLESS), min(most, ENDLESS))
        factors = tuple(merged.values())
        return self._share(Node(kind, tuple(merged), min(reached), max(reached), factors, constant, least, most))

    def scaled(self, test: Term, factor: int) -> Term:
        """As `linear` would give it, for a term that is 0 or 1 and a positive factor."""
        if isinstance(test, int) or factor == 1 or test.kind == operators.SUM:
            return test if factor == 1 else self.linear([(factor, test)])
        return self._new(Node(operators.SUM, (test,), 0, factor, (factor,)))

    def total(self, terms: Iterable[Term]) -> Term:
        return self.linear([(1, term) for term in terms])

    def clamp(self, term: Term, least: int, most: int) -> Term:
        low, high = bounds(term)
        return term if least <= low and high <= most else self.linear([(1, term)], 0, operators.CLAMP, least, most)

    def negation(self, term: Term) -> Term:
        """1 where the term is 0, and 0 elsewhere."""
        if term not in self._negations:
            self._negations[term] = self.linear([(1, term)], 0, operators.INSIDE, 0, 0)
        return self._negations[term]

    def equals(self, term: Term, value: int) -> Term:
        tests = self._tests.get(term)
        if tests is None:
            tests = self._tests[term] = {}
        test = tests.get(value)
        if test is None:
            test = tests[value] = self._test(term, value)
        return test

    def _test(self, term: Term, value: int) -> Term:
        low, high = bounds(term)
        if isinstance(term, int) or not low <= value <= high:
            return int(term == value)
        if high - low == 1 or high - low > WIDEST_TABLE or term.kind == operators.LOOKUP:
            return self.linear([(1, term)], 0, operators.INSIDE, value, value)
        return self._new(Node(operators.EQUALS, (term,), 0, 1, (), 0, value))

    def gap(self, term: Term, values: Domain) -> Term:
        """0 where the term is one of the values, and else more, the further it is from them."""
        low, high = bounds(term)
        values = values.intersection(Domain.between(low, high))
        if isinstance(term, int) or not values:
            return int(not values)
        if len(values.intervals) == 1:
            return self.linear([(1, term)], 0, operators.DISTANCE, values.low, values.high)
        return self._share(Node(operators.GAP, (term,), 0, high - low, table=self._intervals(values)))

    def member(self, term: Term, values: Domain, allowed: bool = True) -> Term:
        low, high = bounds(term)
        if high - low < 64 + 4 * len(values.intervals):
            return self.element(term, low, [int((value in values) == allowed) for value in range(low, high + 1)])
        return self.linear([(1, self.gap(term, values))], 0, operators.INSIDE if allowed else operators.OUTSIDE, 0, 0)

    def element(self, index: Term, first: int, items: Sequence[Term]) -> Term:
        """The items begin at the index `first`. An index beyond them chooses the nearest."""
        index = self.clamp(index, first, first + len(items) - 1)
        if isinstance(index, int):
            return items[index - first]
        if index.kind == operators.LOOKUP:
            return self.element(index.source, index.source.low, [items[entry - first] for entry in index.entries()])
        reachable = items[index.low - first : index.high - first + 1]
        distinct = set(reachable)
        if len(distinct) == 1:
            return reachable[0]
        numbers = [item for item in distinct if isinstance(item, int)]
        if len(numbers) == len(distinct):
            table = self.shared_table([item for item in reachable if isinstance(item, int)])
            if (entries := self.tabulated(index, table)) is not None:
                return self.pair(*index.operands, table=entries)
            return self._share(
                Node(operators.LOOKUP, (index,), min(numbers), max(numbers), least=index.low, table=table)
            )
        if (matrix := self._matrix(index, reachable)) is not None:
            return matrix
        lows, highs = zip(*map(bounds, distinct), strict=True)
        row = self._row(tuple(reachable))
        return self._share(Node(operators.ELEMENT, (index,), min(lows), max(highs), least=index.low, items=row))

    def pair(self, *indexes: Term, table: tuple[int, ...]) -> Term:
        """The shared table has a row for each value within the first index's bounds, and a column for the second's."""
        row, column = indexes
        (top, bottom), (left, right) = bounds(row), bounds(column)
        width = right - left + 1
        if isinstance(row, int) or isinstance(column, int):
            return self.element(column, left, table) if isinstance(row, int) else self.element(row, top, table)
        if row is column:
            return self.element(row, top, table[:: width + 1])
        if (id(table), width) not in self._shapes:
            turned = tuple([entry for place in range(width) for entry in table[place::width]])
            self._shapes[id(table), width] = min(table), max(table), turned == table
        low, high, is_symmetric = self._shapes[id(table), width]
        if is_symmetric and (top, bottom) == (left, right) and row.serial > column.serial:
            row, column = column, row  # so that both ways round are one node
        return (
            low if low == high else self._share(Node(operators.PAIR, (row, column), low, high, most=width, table=table))
        )

    def tabulated(self, node: Node, items: tuple[int, ...] = ()) -> tuple[int, ...] | None:
        """A table as for `pair`, if the node is a plain function of two nodes with few values: of its own values, or of
        the items that they choose."""
        if node.kind == operators.PAIR and not items:
            return node.table
        if len(node.operands) != 2 or not (node.coefficients or node.kind == operators.PRODUCT):
            return None
        (top, bottom), (left, right) = ends = bounds(node.operands[0]), bounds(node.operands[1])
        key = node.kind, node.coefficients, node.constant, node.least, node.most, ends, id(items)
        if key not in self._tabulated:
            size = (bottom - top + 1) * (right - left + 1)
            if size > min(WIDEST_TABLE, self._allowance):
                return None
            self._allowance -= size
            values = [node.value_at(x, y) for x in range(top, bottom + 1) for y in range(left, right + 1)]
            self._tabulated[key] = self.shared_table([items[each - node.low] for each in values] if items else values)
        return self._tabulated[key]

    def chunk(self, code: Callable[[list[int]], int], operands: Sequence[Term], low: int, high: int) -> Term:
        """The code must keep within these bounds."""
        self.chunks.append(code)
        return self.other(operators.CHUNK, operands, low, high, len(self.chunks) - 1)

    def extreme(self, kind: int, terms: Iterable[Term]) -> Term:
        operands = tuple(dict.fromkeys(terms))
        if len(operands) == 1:
            return operands[0]
        choose = max if kind == operators.MAXIMUM else min
        lows, highs = zip(*map(bounds, operands), strict=True)
        return self.other(kind, operands, choose(lows), choose(highs))

    def choice(self, test: Term, then: Term, otherwise: Term) -> Term:
        if isinstance(test, int) or then == otherwise:
            return then if test else otherwise
        ends = (*bounds(then), *bounds(otherwise))
        return self.other(operators.CHOICE, (test, then, otherwise), min(ends), max(ends))

    def product(self, left: Term, right: Term) -> Term:
        if isinstance(left, int):
            return self.linear([(left, right)])
        if isinstance(right, int):
            return self.linear([(right, left)])
        corners = [one * other for one in bounds(left) for other in bounds(right)]
        return self.other(operators.PRODUCT, (left, right), min(corners), max(corners))

    def other(self, kind: int, operands: Sequence[Term], low: int, high: int, least: int = 0, most: int = 0) -> Term:
        return low if low == high else self._share(Node(kind, tuple(operands), low, high, least=least, most=most))

    def _matrix(self, index: Node, rows: Sequence[Term]) -> Term | None:
        """A choice among lookups by one column is a single lookup, which spares a move the other rows."""
        columns = {row.source if row.kind == operators.LOOKUP else None for row in rows if isinstance(row, Node)}
        column = columns.pop()
        if columns or column is None:
            return None
        width = column.high - column.low + 1
        table = [entry for row in rows for entry in ([row] * width if isinstance(row, int) else row.entries())]
        return self.pair(index, column, table=self.shared_table(table))

    def _merged(self, terms: Iterable[tuple[int, Term]], constant: int) -> tuple[dict[Node, int], int]:
        """Each node once, and the tests and lookups of one source as one lookup."""
        merged: dict[Node, int] = {}
        by_source: dict[Term, list[Node]] = {}
        pending = list(terms)
        for factor, term in pending:
            if isinstance(term, int):
                constant += factor * term
                continue
            node: Node = term
            if node.kind == operators.SUM and len(node.operands) <= SHORT_SUM:
                for place in range(len(node.operands)):
                    pending.append((factor * node.coefficients[place], node.operands[place]))
                constant += factor * node.constant
            elif node in merged:
                merged[node] += factor
            else:
                merged[node] = factor
                if node.kind in (operators.EQUALS, operators.LOOKUP):
                    by_source.setdefault(node.operands[0], []).append(node)
        for group in by_source.values():
            if len(group) > 1 and (source := group[0].source).high - source.low <= WIDEST_TABLE:
                table = [0] * (source.high - source.low + 1)
                for node in group:
                    factor = merged.pop(node)
                    if node.kind == operators.EQUALS:
                        table[node.least - source.low] += factor
                    else:
                        table = [sofar + factor * entry for sofar, entry in zip(table, node.entries(), strict=True)]
                lookup = self.element(source, source.low, table)
                if isinstance(lookup, int):
                    constant += lookup
                else:
                    merged[lookup] = merged.get(lookup, 0) + 1
        return {node: factor for node, factor in merged.items() if factor} if 0 in merged.values() else merged, constant

    def _intervals(self, domain: Domain) -> tuple[int, ...]:
        return self.shared_table([end for interval in domain.intervals for end in interval])

    def shared_table(self, entries: list[int]) -> tuple[int, ...]:
        table = tuple(entries)
        return self._tables.setdefault(table, table)

    def _row(self, row: tuple[Term, ...]) -> tuple[Term, ...]:
        return self._rows.setdefault(row, row)

    def _share(self, node: Node) -> Node:
        key = (node.kind, node.operands, node.coefficients, node.constant, node.least, node.most)
        shared = self._shared.setdefault((key, id(node.table), id(node.items)), node)
        return self._new(node) if shared is node else shared

    def _new(self, node: Node) -> Node:
        if max(-node.low, node.high) > LARGEST:
            raise Unsupported
        self.count += 1
        node.serial = self.count
        return node
