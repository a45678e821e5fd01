"""`in` and `not in`: a set of values for one term, a table for a tuple, and otherwise a choice of equalities."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import chain

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import show
from cspl.language.expand.context import CodedRows, CodedValues, Context
from cspl.language.expand.lists.searching import is_in
from cspl.language.expand.operations.choices import are_letters, distribute, spelled_out
from cspl.language.expand.operations.comparisons import is_equal, matches_any, relation, where_defined
from cspl.language.expand.operations.containers import constant_values, items_of, spliced, with_size
from cspl.language.expand.operations.moments import comparable, on_one_clock, position_in, spells_moment
from cspl.language.expand.operations.ranges import is_within
from cspl.language.expand.operations.ratios import parts, times
from cspl.language.expand.operations.sorts import are_symbols, as_truth, string, truth, whole
from cspl.language.expand.values import (
    FRACTIONAL,
    RANGES,
    SCALARS,
    SEQUENCES,
    SYMBOLS,
    Choice,
    Filtered,
    Listed,
    Map,
    Monotone,
    NoneSymbol,
    NumberSymbol,
    OpenRange,
    Stepped,
    Timed,
    Unbounded,
    Value,
    is_none,
    is_symbolic,
    positions,
    size_of,
)
from cspl.moments import Moment
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable
from cspl.text import counted

_MAX_LISTED = 1000  # values of a range that are listed for a symbol, which may be no date
_UNCODED = (Blank, Timed, float, Unbounded, Monotone)
_SHORT = 8  # a list this short is scanned, and not coded and kept
_MAX_RESCALED = 10_000  # values of a set that are written out anew for a fraction


def contains(allowed: bool, context: Context, needle: Value, collection: Value) -> Value:
    """`needle in collection` if `allowed`, and otherwise `needle not in collection`."""
    if isinstance(needle, int) and isinstance(collection, range):
        return (int(needle) in collection) == allowed
    is_plain = isinstance(needle, (int, str))
    if (
        is_plain
        and isinstance(collection, tuple)
        and len(collection) <= _SHORT
        and {type(needle)} == set(map(type, collection)) != {Moment}
    ):
        return (needle in collection) == allowed
    if is_symbolic(collection):
        needle, collection = spelled_out(context, needle), spelled_out(context, collection)
    if isinstance(collection, Choice):
        return as_truth(truth(distribute(context, collection, lambda each: contains(allowed, context, needle, each))))
    if isinstance(collection, Listed):
        found = is_in(context, collection.parts, needle, partial(is_equal, context))
        return where_defined(context, found if allowed else build.negation(found), needle)
    if isinstance(needle, Choice):
        return as_truth(truth(distribute(context, needle, lambda each: contains(allowed, context, each, collection))))
    if isinstance(collection, str):
        context.spend(len(collection) // 16)
        return (string(needle, "what is looked for in a string") in collection) == allowed
    if isinstance(collection, Filtered):
        found = matches_any(context, needle, collection.items, collection.conditions)
        return where_defined(context, found if allowed else build.apply("not", found), (needle, collection))
    if isinstance(needle, SCALARS) and not is_none(needle) and _is_counted_off(needle, collection):
        return as_truth(is_within(context, needle, collection, allowed))
    with_size(context, collection)
    condition: Expression | None = None
    if is_none(needle) and isinstance(collection, (*RANGES, Domain)):
        condition = int(not allowed)
    elif isinstance(needle, SCALARS):
        condition = _in_values(allowed, context, needle, collection)
    elif isinstance(needle, SEQUENCES):
        row = items_of(context, needle)
        collection = _as_rows(context, row, collection)
        condition = _in_table(allowed, context, row, collection)
    if condition is not None:
        return as_truth(condition)
    items = items_of(context, collection)
    variables = [item for item in items if type(item) is Variable and item.kind == "integer"]
    if type(needle) is int and len(variables) == len(items):  # as in `p in periods`: nothing here can be undefined
        context.spend(3 * len(items))
        tests = [build.apply("==" if allowed else "!=", needle, variable) for variable in variables]
        return as_truth(context.combine("or" if allowed else "and", tests))
    matches = [_matches(allowed, context, needle, item) for item in items]
    return where_defined(context, context.combine("or" if allowed else "and", matches), (needle, items))


def _is_counted_off(needle: Value, collection: Value) -> bool:
    """Whether arithmetic finds a value in a range better than a list of its values does."""
    if isinstance(collection, Stepped):
        return not is_symbolic(needle) or isinstance(needle, Moment) or collection.size > _MAX_LISTED
    is_sparse = isinstance(collection, range) and collection.step != 1 and (size_of(collection) or 0) > _MAX_RESCALED
    return is_sparse or isinstance(collection, OpenRange)


def _matches(allowed: bool, context: Context, needle: Value, item: Value) -> Expression:
    if isinstance(item, RANGES) and isinstance(needle, SCALARS):
        return whole(contains(allowed, context, needle, item))
    return relation("==" if allowed else "!=", context, needle, item)


def _in_values(allowed: bool, context: Context, needle: Value, collection: Value) -> Expression | None:
    if isinstance(collection, Map) and isinstance(needle, str) and needle in collection.keys:
        return int(allowed)
    if isinstance(needle, (float, Unbounded, NumberSymbol)):
        return None
    if isinstance(needle, Timed):
        return _in_moments(allowed, context, needle, items_of(context, collection))
    known = context.domains.get(id(collection))
    if known is None:
        known = context.domains[id(collection)] = collection, constant_values(context, collection)
    values = known[1]
    if values is None or isinstance(needle, Blank) or (is_none(needle) and not is_symbolic(values.sample)):
        return None
    if values.sample is not None:
        are_symbols((needle, values.sample))
    if values.scale > 1 or type(needle) in FRACTIONAL:
        return _in_fractions(allowed, context, needle, values)
    term = context.encode(needle)
    if isinstance(needle, str) and context.code(needle) not in values.domain and spells_moment(needle):
        if id(collection) not in context.places:
            context.places[id(collection)] = positions(spliced(context, items_of(context, collection)))
        return int((position_in(context, context.places[id(collection)], needle) is not None) == allowed)
    if context.twins and is_symbolic(needle) and not isinstance(term, int):
        codes = Domain.of(context.twins.get(code, code) for code in values.domain)
        return build.member(comparable(context, needle), codes, allowed)
    return (
        int((term in values.domain) == allowed) if isinstance(term, int) else build.member(term, values.domain, allowed)
    )


def _in_moments(allowed: bool, context: Context, needle: Timed, items: Sequence[Value]) -> Expression | None:
    items = [item for item in spliced(context, items) if not is_none(item)]
    if not all(isinstance(item, str) for item in items):
        return None
    days = on_one_clock(context, [needle, *items])[1]
    return truth(contains(allowed, context, days[0], tuple(days[1:])))


def _in_fractions(allowed: bool, context: Context, needle: Value, values: CodedValues) -> Expression:
    numerator, denominator = parts(needle)
    if isinstance(denominator, int) and not isinstance(numerator, int) and values.domain.size <= _MAX_RESCALED:
        context.spend(values.domain.size)
        scaled = (divmod(value * denominator, values.scale) for value in values.domain)
        return build.member(numerator, Domain.of(value for value, rest in scaled if not rest), allowed)
    top = times(context, numerator, values.scale)
    fits = build.apply("==" if allowed else "!=", build.apply("%", top, denominator), 0)
    found = build.member(build.apply("//", top, denominator), values.domain, allowed)
    return build.apply("and" if allowed else "or", fits, found)


def _as_rows(context: Context, needle: Sequence[Value], collection: Value) -> Value:
    """Letters may be looked for among words: each word of their length is then a row."""
    if not isinstance(next(iter(with_size(context, collection)[0]), None), str) or not are_letters(context, needle):
        return collection
    known = context.word_lists.get((id(collection), len(needle)))
    if known is None:
        words = [string(word, "each word") for word in items_of(context, collection)]
        known = collection, tuple(tuple(word) for word in words if len(word) == len(needle))
        context.word_lists[id(collection), len(needle)] = known
    return known[1]


def _in_table(allowed: bool, context: Context, needle: tuple[Value, ...], collection: Value) -> Expression | None:
    if not needle or not all(isinstance(item, SCALARS) and not isinstance(item, _UNCODED) for item in needle):
        return None
    pairs = [parts(item) if type(item) in FRACTIONAL else (context.encode(item), 1) for item in needle]
    terms = [term for term, _ in pairs]
    scales = tuple(scale for _, scale in pairs if isinstance(scale, int))
    if len(scales) < len(needle):
        return None
    known = context.tables.get((id(collection), scales))
    if known is None:
        known = collection, _as_table(context, items_of(context, collection), scales)
        context.tables[id(collection), scales] = known
    constant = all(isinstance(term, int) for term in terms)
    if (table := known[1]) is None:
        for row in () if constant else items_of(context, collection):
            if isinstance(row, tuple) and len(row) != len(needle):
                sizes = f"has {counted(len(row), 'value')}, but it is matched against {len(needle):,}"
                raise ModelError(f"the row `{show(row)}` {sizes}", culprit=collection)
        return None
    if context.twins and any(map(is_symbolic, needle)):  # a moment may be spelled otherwise in the table
        return None
    for pair in zip(needle, table.sample, strict=True):
        are_symbols(pair)
    return int((tuple(terms) in table.rows) == allowed) if constant else build.table(terms, table.rows, allowed)


def _as_table(context: Context, items: Sequence[Value], scales: Sequence[int]) -> CodedRows | None:
    """The codes of rows of constants that have one for each scale; None for any other items."""
    rows = [row for row in items if isinstance(row, tuple)]
    if len(rows) < len(items) or set(map(len, rows)) != {len(scales)}:
        return None
    context.spend(len(rows) * len(scales))
    sorts = set(map(type, chain.from_iterable(rows)))
    if sorts == {int} and set(scales) == {1}:
        return CodedRows(context.shared(frozenset(map(tuple, rows))), rows[0])
    if not sorts <= {int, bool, Fraction, *SYMBOLS}:
        return None
    for column in zip(*rows, strict=True):
        if NoneSymbol in sorts and set(map(type, column)) - (SYMBOLS - {NoneSymbol}) > {NoneSymbol}:
            return None  # numbers and None
        are_symbols(column)
    coded = set()
    for row in rows:
        cells = [
            context.code(cell) if isinstance(cell, str) else cell * scale
            for cell, scale in zip(row, scales, strict=True)
        ]
        if all(cell.denominator == 1 for cell in cells):  # no other row can match
            coded.add(tuple(map(int, cells)))
    return CodedRows(context.shared(frozenset(coded)), rows[0])
