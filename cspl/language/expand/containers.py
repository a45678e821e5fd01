"""Making collections, and taking them apart. Work in proportion to a collection is paid for before it is done."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.choices import choose
from cspl.language.expand.context import CodedValues, Context
from cspl.language.expand.sorts import integer, mixed_sorts
from cspl.language.expand.values import SCALARS, Choice, Map, Set, Tuple, Value, members, size_of
from cspl.network.domain import Domain, Interval

_NESTING_STEPS = 10  # for going into a nested list, which costs far more than one item
_INTERVAL_STEPS = 10


def make_range(context: Context, low: Value, high: Value) -> range:
    hint = "bound a value by variables with comparisons: `low <= x <= high`"
    return range(integer(low, "the start of a range", hint), integer(high, "the end of a range", hint) + 1)


def make_set(context: Context, items: Sequence[Value]) -> Value:
    """A set, in which a range stands for its values."""
    if all(type(item) in (int, range) for item in items):
        return Domain(_intervals(context, items))
    spliced = chain.from_iterable(items_of(context, item) if isinstance(item, range) else (item,) for item in items)
    distinct: dict[Value, Value] = {}
    constant = True
    for item in spliced:
        if is_constant(context, item):
            distinct.setdefault(item, item)
        else:
            distinct[object()], constant = item, False
    return Set(tuple(distinct.values()), constant)


def make_map(context: Context, entries: Sequence[Value]) -> Map:
    table: dict[Value, Value] = {}
    for entry in entries:
        assert isinstance(entry, tuple)
        key, item = entry
        if not is_key(context, key):
            raise Fault(f"a key must be a constant number, symbol or tuple, but this is {describe(key)}", culprit=key)
        table[key] = item
    return Map({key: position for position, key in enumerate(table)}, tuple(table.values()))


def is_key(context: Context, value: Value) -> bool:
    """Whether it is a number, a symbol or a list of such: a value that Python compares and hashes as we do."""
    if isinstance(value, tuple):
        context.spend(len(value) + _NESTING_STEPS)
        return all(is_key(context, item) for item in value)
    return isinstance(value, (int, str))


def is_constant(context: Context, value: Value) -> bool:
    if isinstance(value, (tuple, Map)):
        items = value.items if isinstance(value, Map) else value
        context.spend(len(items) + _NESTING_STEPS)
        return all(is_constant(context, item) for item in items)
    return isinstance(value, (int, str, range, Domain)) or (isinstance(value, Set) and value.constant)


def with_size(context: Context, collection: Value) -> tuple[Iterable[Value], int]:
    """The items of a collection, not yet written out, and their number."""
    if isinstance(collection, Choice):
        collection = _columns(context, collection)
    size = size_of(collection)
    if size is None:
        hint = f"for a run of numbers write `1..{show(collection)}`" if type(collection) is int else None
        message = f"a range, list or set is needed here, but this is {describe(collection)}"
        raise Fault(message, hint, culprit=collection)
    return members(collection), size


def items_of(context: Context, collection: Value) -> tuple[Value, ...]:
    items, size = with_size(context, collection)
    context.spend(size if isinstance(items, tuple) else 3 * size)
    return items if isinstance(items, tuple) else tuple(items)


def flatten(context: Context, collection: Value) -> Sequence[Value]:
    """The single values and tuples in a collection, however deeply its lists are nested."""
    items = items_of(context, collection)
    if all(issubclass(sort, SCALARS) for sort in set(map(type, items))):
        return items
    flat: list[Value] = []
    for item in items:
        if isinstance(item, (*SCALARS, Tuple)):
            flat.append(item)
        else:
            context.spend(2 * _NESTING_STEPS)
            flat += flatten(context, item)
    return flat


def constant_values(context: Context, collection: Value) -> CodedValues | None:
    """The codes of a collection of constant numbers, or of symbols, and one of its values (None if it has none).

    A range within it stands for its values. Returns None for any other collection.
    """
    if isinstance(collection, (range, Domain)):
        domain = collection if isinstance(collection, Domain) else Domain(_intervals(context, [collection]))
        return domain, domain.low if domain else None
    items = items_of(context, collection)
    sorts = set(map(type, items))
    if not sorts <= {int, bool, range, str}:
        return None
    if str not in sorts:
        domain = Domain(_intervals(context, items))
        return domain, items[0] if sorts == {bool} else domain.low if domain else None
    symbols = [item for item in items if isinstance(item, str)]
    if len(symbols) < len(items):
        raise mixed_sorts(symbols[0], next(item for item in items if not isinstance(item, str)))
    return Domain.of(map(context.code, symbols)), symbols[0]


def _intervals(context: Context, items: Sequence[Value]) -> list[Interval]:
    context.spend(len(items))
    intervals: list[Interval] = []
    for item in items:
        if isinstance(item, int):
            intervals.append((int(item), int(item)))
        elif isinstance(item, range) and item.step == 1:
            intervals.append((item.start, item.stop - 1))
        elif isinstance(item, range):
            context.spend(_INTERVAL_STEPS * (size_of(item) or 0))
            intervals += zip(item, item, strict=True)
    return intervals


def _columns(context: Context, choice: Choice) -> tuple[Value, ...]:
    """A chosen row as a list of chosen items."""
    rows = [items_of(context, option) for option in choice.options]
    if len(set(map(len, rows))) > 1:
        hint = "loop over every candidate, and guard with `in`: `for v in values: v in rows[x] -> ...`"
        raise Fault("the length of this collection depends on a variable", hint, culprit=choice)
    return tuple(choose(context, choice.selector, choice.keys, column) for column in zip(*rows, strict=True))
