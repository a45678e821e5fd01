"""Tables of allowed or forbidden rows."""

from __future__ import annotations

from cspl.engine.lowering import choice, linear, membership
from cspl.engine.lowering.builder import Builder, Refuted
from cspl.engine.lowering.form import VARIABLE_LIMIT, Form
from cspl.engine.lowering.linear import Term
from cspl.engine.lowering.lowering import Lowering
from cspl.engine.propagators.compact_table import CompactTable, Rows
from cspl.engine.propagators.supports import MAX_SPAN
from cspl.network.domain import Domain
from cspl.network.expression import Table

RowSet = frozenset[tuple[int, ...]]


def post(lowering: Lowering, table: Table, truth: bool) -> bool:
    builder, terms = lowering.builder, _terms(lowering, table)
    if table.allowed == truth:
        allow(lowering, terms, table.rows)
    elif not _post_supports(lowering, terms, table.rows, False):
        for row in sorted(table.rows):
            builder.clause([match ^ 1 for match in _matches(builder, terms, row)])
    return True


def literal(lowering: Lowering, table: Table) -> int:
    builder, terms = lowering.builder, _terms(lowering, table)
    found = builder.disjunction([builder.conjunction(_matches(builder, terms, row)) for row in sorted(table.rows)])
    return found ^ (not table.allowed)


def allow(lowering: Lowering, terms: list[Term], rows: RowSet) -> None:
    """Require the terms to form one of the rows."""
    if _post_supports(lowering, terms, rows, True):
        return
    builder, variables = lowering.builder, list(dict.fromkeys(x for x, _ in terms))
    pattern = tuple((variables.index(x), offset) for x, offset in terms)
    if (rows, pattern) not in lowering.tables:
        own_rows = _rows_of_variables(rows, pattern)
        if not own_rows:
            raise Refuted
        lowering.tables[rows, pattern] = Rows(own_rows), [Domain.of(column) for column in zip(*own_rows, strict=True)]
    entry = lowering.tables[rows, pattern]
    assert isinstance(entry, tuple)
    shared, columns = entry
    for x, column in zip(variables, columns, strict=True):
        membership.restrict(builder, x, column)
    if len(variables) > 1 and all(map(builder.give_holes, variables)):
        builder.propagators.append(CompactTable(builder.store, variables, shared))
    elif len(variables) > 1:  # a wide variable is looked up by the number of the row
        keys = range(len(shared.rows))
        row = builder.form(builder.new(0, keys[-1]))
        for x, values in zip(variables, zip(*shared.rows, strict=True), strict=True):
            value = choice.choose(lowering, row, keys, [Form({}, each) for each in values])
            linear.post_zero(builder, value - Form.of_view(x))


def _terms(lowering: Lowering, table: Table) -> list[Term]:
    return [linear.shifted_variable(lowering.builder, form) for form in lowering.numbers(table.operands)]


def _matches(builder: Builder, terms: list[Term], row: tuple[int, ...]) -> list[int]:
    return [builder.equal(x, value - offset) for (x, offset), value in zip(terms, row, strict=True)]


def _rows_of_variables(rows: RowSet, pattern: tuple[Term, ...]) -> list[tuple[int, ...]]:
    """The rows with one column for each variable, less its offset. The pattern numbers the variables from 0."""
    found = []
    for row in sorted(rows):
        values: dict[int, int] = {}
        for (column, offset), value in zip(pattern, row, strict=True):
            if values.setdefault(column, value - offset) != value - offset or abs(value - offset) > VARIABLE_LIMIT:
                break
        else:
            found.append(tuple(values.values()))
    return found


def _post_supports(lowering: Lowering, terms: list[Term], rows: RowSet, allowed: bool) -> bool:
    """Post a table over two small variables as bitsets."""
    builder, batches = lowering.builder, lowering.builder.batches
    if len(terms) != 2 or terms[0][0] == terms[1][0]:
        return False
    if not all(builder.span(x) <= MAX_SPAN and builder.give_holes(x) for x, _ in terms):
        return False
    left, right = (range(batches.window(x).start + shift, batches.window(x).stop + shift) for x, shift in terms)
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
    batches.add_supports(terms[0][0], terms[1][0], supports[0])
    batches.add_supports(terms[1][0], terms[0][0], supports[1])
    return True
