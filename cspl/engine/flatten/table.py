"""Tables of allowed or forbidden rows."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import merge
from itertools import compress, islice
from operator import and_, eq

from cspl.budget import Budget
from cspl.engine.flatten import choice, linear, primitives
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import VARIABLE_LIMIT, Form
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import WORD, BinaryTable, ShiftedView
from cspl.engine.flatten.root import Refuted
from cspl.network.domain import Domain
from cspl.network.expression import Operation, Table

RowSet = frozenset[tuple[int, ...]]
RUN = 20_000  # rows that are sorted in one go


class Shared:
    """What tables of the same allowed rows have in common."""

    def __init__(self, rows: list[tuple[int, ...]], budget: Budget) -> None:
        if not rows:
            raise Refuted
        self.rows = rows
        self.columns: list[Domain] = []
        for place in range(len(rows[0])):
            budget.check()
            self.columns.append(Domain.of(sorted({row[place] for row in rows})))


def post(lowering: Lowering, table: Operation, truth: bool) -> bool:
    assert isinstance(table, Table)
    builder, terms = lowering.builder, _terms(lowering, table)
    if table.allowed == truth:
        allow(lowering, terms, table.rows)
    elif not _post_supports(lowering, terms, table.rows, False):
        for row in _in_order(table.rows, builder.budget):
            builder.clause([match ^ 1 for match in _matches(builder, terms, row)])
    return True


def literal(lowering: Lowering, table: Operation) -> int:
    assert isinstance(table, Table)
    builder, terms = lowering.builder, _terms(lowering, table)
    rows = _in_order(table.rows, builder.budget)
    found = builder.disjunction([builder.conjunction(_matches(builder, terms, row)) for row in rows])
    return found ^ (not table.allowed)


def allow(lowering: Lowering, terms: list[ShiftedView], rows: RowSet) -> None:
    """Require the terms to form one of the rows."""
    if _post_supports(lowering, terms, rows, True):
        return
    if not rows:
        raise Refuted
    builder, variables = lowering.builder, list(dict.fromkeys(x for x, _ in terms))
    pattern = tuple((variables.index(x), offset) for x, offset in terms)
    if (rows, pattern) not in lowering.tables:
        own_rows = _rows_of_variables(_columns(lowering, rows), pattern, builder.budget)
        lowering.tables[rows, pattern] = Shared(own_rows, builder.budget)
    shared = lowering.tables[rows, pattern]
    assert isinstance(shared, Shared)
    for x, column in zip(variables, shared.columns, strict=True):
        builder.restrict(x, column)
    if len(variables) > 1 and all(map(builder.give_holes, variables)):
        builder.add(primitives.Table(variables, shared.rows))
    elif len(variables) > 1:  # a wide variable is looked up by the number of the row
        keys = range(len(shared.rows))
        row = builder.form(builder.new(0, keys[-1]))
        for place, x in enumerate(variables):
            value = choice.look_up(lowering, row, keys, tuple(each[place] for each in shared.rows))
            linear.post_zero(builder, value - Form.of_view(x))


def _terms(lowering: Lowering, table: Table) -> list[ShiftedView]:
    return [linear.shifted_variable(lowering.builder, form) for form in lowering.numbers(table.operands)]


def _matches(builder: Builder, terms: list[ShiftedView], row: tuple[int, ...]) -> list[int]:
    return [builder.equal(x, value - offset) for (x, offset), value in zip(terms, row, strict=True)]


def _in_order(rows: RowSet, budget: Budget) -> Iterator[tuple[int, ...]]:
    """Sorted in runs that are then merged, since nothing can stop a sort halfway."""
    runs, rest = [], iter(rows)
    while run := sorted(islice(rest, RUN)):
        budget.check()
        runs.append(run)
    for row in merge(*runs):
        budget.check()
        yield row


def _columns(lowering: Lowering, rows: RowSet) -> list[tuple[int, ...]]:
    """Those of the sorted rows. A table is often used many times, on different terms."""
    columns = lowering.tables.get(rows)
    if not isinstance(columns, list):
        columns = lowering.tables[rows] = list(zip(*_in_order(rows, lowering.builder.budget), strict=True))
    return columns


def _rows_of_variables(
    table: list[tuple[int, ...]], pattern: tuple[ShiftedView, ...], budget: Budget
) -> list[tuple[int, ...]]:
    """The rows with one column for each variable, less its offset. The pattern numbers the variables from 0."""
    columns: dict[int, list[int]] = {}
    fits = [True] * len(table[0])
    for (variable, offset), given in zip(pattern, table, strict=True):
        budget.check()
        values = [value - offset for value in given]
        if (known := columns.setdefault(variable, values)) is not values:
            fits = list(map(and_, fits, map(eq, known, values)))
        elif max(map(abs, values)) > VARIABLE_LIMIT:
            fits = [fit and abs(value) <= VARIABLE_LIMIT for fit, value in zip(fits, values, strict=True)]
    return list(compress(zip(*columns.values(), strict=True), fits))


def _post_supports(lowering: Lowering, terms: list[ShiftedView], rows: RowSet, allowed: bool) -> bool:
    """Post a table over two small variables as bitsets."""
    builder = lowering.builder
    if len(terms) != 2 or terms[0][0] == terms[1][0]:
        return False
    if not all(builder.span(x) <= WORD and builder.give_holes(x) for x, _ in terms):
        return False
    (x, x_shift), (y, y_shift) = terms
    (x_low, x_high), (y_low, y_high) = builder.store.bounds(x), builder.store.bounds(y)
    left, right = range(x_low + x_shift, x_high + x_shift + 1), range(y_low + y_shift, y_high + y_shift + 1)
    key = (rows, allowed, left, right)
    if key not in lowering.tables:
        forward = [0 if allowed else (1 << len(right)) - 1] * len(left)
        backward = [0 if allowed else (1 << len(left)) - 1] * len(right)
        for first, second in rows:
            if first in left and second in right:
                forward[first - left.start] ^= 1 << (second - right.start)
                backward[second - right.start] ^= 1 << (first - left.start)
        lowering.tables[key] = forward, backward
    supports = lowering.tables[key]
    assert isinstance(supports, tuple)
    builder.add(BinaryTable(x, y, x_low, y_low, *supports))
    return True
