"""`in` and `not in`: a set of values for one term, a table for a tuple, and otherwise a choice of equalities."""

from __future__ import annotations

from itertools import chain

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.wording import show
from cspl.language.expand.choices import distribute
from cspl.language.expand.comparisons import relation, where_defined
from cspl.language.expand.containers import constant_values, items_of, with_size
from cspl.language.expand.context import CodedRows, Context
from cspl.language.expand.sorts import are_symbols, as_truth, number, truth
from cspl.language.expand.values import SCALARS, SEQUENCES, Choice, Value
from cspl.network import build
from cspl.network.expression import Expression
from cspl.text import counted


def contains(allowed: bool, context: Context, needle: Value, collection: Value) -> Value:
    """`needle in collection` if `allowed`, and otherwise `needle not in collection`."""
    if isinstance(needle, int) and isinstance(collection, range):
        return (int(needle) in collection) == allowed
    if isinstance(collection, Choice):
        return truth(distribute(context, collection, lambda option: contains(allowed, context, needle, option)))
    if isinstance(needle, Choice):
        return truth(distribute(context, needle, lambda option: contains(allowed, context, option, collection)))
    with_size(context, collection)
    condition = None
    if isinstance(needle, SCALARS):
        condition = _in_values(allowed, context, needle, collection)
    elif isinstance(needle, SEQUENCES):
        condition = _in_table(allowed, context, items_of(context, needle), collection)
    if condition is not None:
        return as_truth(condition)
    items = items_of(context, collection)
    parts = [_matches(allowed, context, needle, item) for item in items]
    return where_defined(context, context.combine("or" if allowed else "and", parts), (needle, items))


def _matches(allowed: bool, context: Context, needle: Value, item: Value) -> Expression:
    if isinstance(item, range) and isinstance(needle, SCALARS):
        return number(contains(allowed, context, needle, item))
    return relation("==" if allowed else "!=", context, needle, item)


def _in_values(allowed: bool, context: Context, needle: Value, collection: Value) -> Expression | None:
    known = context.domains.get(id(collection))
    if known is None:
        known = context.domains[id(collection)] = collection, constant_values(context, collection)
    if known[1] is None:
        return None
    values, sample = known[1]
    if sample is not None:
        are_symbols((needle, sample))
    term = context.encode(needle)
    return int((term in values) == allowed) if isinstance(term, int) else build.member(term, values, allowed)


def _in_table(allowed: bool, context: Context, needle: tuple[Value, ...], collection: Value) -> Expression | None:
    if not needle or not all(isinstance(item, SCALARS) for item in needle):
        return None
    known = context.tables.get(id(collection))
    if known is None:
        known = context.tables[id(collection)] = collection, _as_table(context, items_of(context, collection))
    table = known[1]
    terms = list(map(context.encode, needle))
    constant = all(isinstance(term, int) for term in terms)
    if table is None or len(table[1]) != len(needle):
        for row in () if constant else items_of(context, collection):
            if isinstance(row, tuple) and len(row) != len(needle):
                sizes = f"has {counted(len(row), 'value')}, but it is matched against {len(needle):,}"
                raise Fault(f"the row `{show(row)}` {sizes}", culprit=collection)
        return None
    rows, sample = table
    for pair in zip(needle, sample, strict=True):
        are_symbols(pair)
    return int((tuple(terms) in rows) == allowed) if constant else build.table(terms, rows, allowed)


def _as_table(context: Context, items: tuple[Value, ...]) -> CodedRows | None:
    """The codes of rows of constants that are all equally long, and the first row as written; else None."""
    rows = [row for row in items if isinstance(row, tuple)]
    if len(rows) < len(items) or len(set(map(len, rows))) != 1:
        return None
    context.spend(len(rows) * len(rows[0]))
    sorts = set(map(type, chain.from_iterable(rows)))
    if sorts == {int}:
        return frozenset(map(tuple, rows)), rows[0]
    if not sorts <= {int, bool, str}:
        return None
    for column in zip(*rows, strict=True):
        are_symbols(column)
    coded = (tuple(context.code(cell) if isinstance(cell, str) else int(cell) for cell in row) for row in rows)
    return frozenset(coded), rows[0]
