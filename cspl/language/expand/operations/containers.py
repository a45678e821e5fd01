"""Making collections, and taking them apart. Work in proportion to a collection is paid for before it is done."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import NeedsSolution, missing_value, mixed_sorts, unknown_length
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import CodedValues, Context
from cspl.language.expand.lists.parts import as_listed, grouped
from cspl.language.expand.lists.unrolling import in_order, unrolled
from cspl.language.expand.operations.choices import choose, spelled_out
from cspl.language.expand.operations.ratios import scaled_constants
from cspl.language.expand.operations.sorts import UNSETTLED
from cspl.language.expand.values import (
    RANGES,
    SCALARS,
    SYMBOLS,
    Choice,
    Filtered,
    Keyed,
    Listed,
    Map,
    NoneSymbol,
    Nullable,
    NumberSymbol,
    OpenRange,
    Set,
    Stepped,
    Tuple,
    Value,
    as_number,
    identity,
    members,
    positions,
    size_of,
)
from cspl.network import build
from cspl.network.domain import Domain, Interval
from cspl.network.expression import Expression

Conditions = Sequence[Expression] | None  # when each item is present; None if all always are

_NESTING_STEPS = 10  # for going into a nested list, which costs far more than one item
_INTERVAL_STEPS = 10
_STEPPED_STEPS = 20
_SINGLE = (Tuple, Nullable, *SCALARS)  # what `flatten` does not look into


def make_set(context: Context, items: Sequence[Value]) -> Value:
    """A set, in which a range stands for its values."""
    if all(type(item) in (int, range) for item in items):
        return Domain(_intervals(context, items))
    distinct: dict[Value, Value] = {}
    constant = True
    for item in spliced(context, items):
        if is_constant(context, item):
            distinct.setdefault(identity(item), item)
        else:
            distinct[object()], constant = item, False
    return Set(tuple(distinct.values()), constant)


def spliced(context: Context, items: Iterable[Value]) -> Iterable[Value]:
    """The items, with the values of each range in its place."""
    return chain.from_iterable(items_of(context, item) if isinstance(item, RANGES) else (item,) for item in items)


def as_set(context: Context, collection: Value) -> Value:
    if isinstance(collection, Listed):
        items, conditions = unrolled(context, collection)
        collection = Filtered(items, conditions) if conditions else items
    if isinstance(collection, Filtered):
        return Filtered(collection.items, collection.conditions, is_set=True)
    return make_set(context, [collection] if isinstance(collection, range) else items_of(context, collection))


def make_map(context: Context, entries: Iterable[Value]) -> Map:
    table: dict[Value, Value] = {}
    for entry in entries:
        assert isinstance(entry, tuple)
        key, item = entry
        if not is_key(context, key):
            kind = ModelError if is_constant(context, key) else NeedsSolution
            raise kind(f"a key must be a constant number, symbol or tuple, but this is {describe(key)}", culprit=key)
        table[key] = item
    return Map(positions(table), tuple(table.values()))


def is_key(context: Context, value: Value) -> bool:
    """Whether it is a single constant or a list of such: a value that Python compares and hashes as we do."""
    if isinstance(value, (int, str)):
        return True
    if isinstance(value, tuple):
        context.spend(len(value) + _NESTING_STEPS)
        return all(is_key(context, item) for item in value)
    return type(value) in (Fraction, Blank, float)


def is_constant(context: Context, value: Value) -> bool:
    if isinstance(value, (tuple, Keyed)):
        items = value.items if isinstance(value, Keyed) else value
        context.spend(len(items) + _NESTING_STEPS)
        return all(is_constant(context, item) for item in items)
    return value.constant if isinstance(value, Set) else not isinstance(value, UNSETTLED)


def with_size(context: Context, collection: Value) -> tuple[Iterable[Value], int]:
    """The items of a collection, not yet written out, and their number."""
    size = size_of(collection)
    if size is not None:
        return members(collection), size
    if isinstance(collection, Listed):
        return with_size(context, in_order(context, collection))
    if isinstance(collection, (Blank, Nullable)):
        raise missing_value(collection)
    if isinstance(choice := spelled_out(context, collection), Choice):
        return with_size(context, _columns(context, choice))
    if isinstance(collection, Filtered):
        raise unknown_length(collection)
    if isinstance(collection, OpenRange):
        raise ModelError(f"{describe(collection)} has no end", "it can be a domain, or follow `in`", culprit=collection)
    hint = f"for a run of numbers write `1..{show(collection)}`" if type(collection) is int else None
    raise ModelError(
        f"a range, list or set is needed here, but this is {describe(collection)}", hint, culprit=collection
    )


def items_of(context: Context, collection: Value) -> tuple[Value, ...]:
    items, size = with_size(context, collection)
    context.spend(size if isinstance(items, tuple) else (_STEPPED_STEPS if isinstance(items, Stepped) else 3) * size)
    return items if isinstance(items, tuple) else tuple(items)


def optional_items(context: Context, collection: Value) -> tuple[Sequence[Value], Conditions]:
    """The items that a collection may have, and when it has each."""
    if isinstance(collection, Listed):
        return unrolled(context, collection)
    if not isinstance(collection, Filtered):
        return items_of(context, collection), None
    context.spend(len(collection.items))
    return collection.items, collection.conditions


def parts_of(context: Context, collection: Value) -> tuple[Value, ...]:
    """Any collection as the parts of a `Listed`."""
    listed = as_listed(collection)
    return listed.parts if listed else grouped(*optional_items(context, collection))


def joined(context: Context, collections: Sequence[Value]) -> Value:
    """The list of the items of all these collections."""
    if any(map(as_listed, collections)):
        return Listed(tuple(chain.from_iterable(parts_of(context, collection) for collection in collections)))
    lists = [optional_items(context, collection) for collection in collections]
    items = tuple(chain.from_iterable(items for items, _ in lists))
    if all(conditions is None for _, conditions in lists):
        return items
    return Filtered(items, tuple(chain.from_iterable(conditions or [1] * len(items) for items, conditions in lists)))


def optional_leaves(context: Context, collection: Value) -> tuple[Sequence[Value], Conditions]:
    """The single values and tuples in a collection, however deeply its lists are nested, and when it has each."""
    items, conditions = optional_items(context, collection)
    if all(issubclass(sort, _SINGLE) for sort in set(map(type, items))):
        return items, conditions
    leaves: list[Value] = []
    present: dict[int, Expression] = {}  # by position, for the leaves that may be absent
    for place, item in enumerate(items):
        inner: tuple[Sequence[Value], Conditions] = (item,), None
        if not isinstance(item, _SINGLE):
            context.spend(2 * _NESTING_STEPS)
            inner = optional_leaves(context, item)
        if conditions or inner[1]:
            outer = conditions[place] if conditions else 1
            for position, condition in enumerate(inner[1] or [1] * len(inner[0]), len(leaves)):
                present[position] = build.apply("and", outer, condition)
        leaves += inner[0]
    return leaves, [present.get(position, 1) for position in range(len(leaves))] if present else None


def flatten(context: Context, collection: Value) -> Sequence[Value]:
    """The single values and tuples in a collection of known size."""
    leaves, conditions = optional_leaves(context, collection)
    if conditions:
        raise unknown_length(collection)
    return leaves


def constant_values(context: Context, collection: Value) -> CodedValues | None:
    """The codes of a collection of constant numbers, or of symbols; None for any other collection.

    A range within it stands for its values.
    """
    if isinstance(collection, (range, Domain)):
        domain = collection if isinstance(collection, Domain) else Domain(_intervals(context, [collection]))
        return CodedValues(domain, domain.low if domain else None)
    items = items_of(context, collection)
    sorts = set(map(type, items))
    if sorts <= {int, bool, range}:
        domain = Domain(_intervals(context, items))
        return CodedValues(domain, items[0] if sorts == {bool} else domain.low if domain else None)
    if Stepped in sorts or (NumberSymbol in sorts and sorts.isdisjoint(SYMBOLS - {NumberSymbol}) and len(sorts) > 1):
        return constant_values(context, tuple(map(as_number, spliced(context, items))))
    if not sorts <= {int, bool, range, Fraction, *SYMBOLS}:
        return None
    symbols = [item for item in items if isinstance(item, str)]
    if not symbols:
        numbers = [item.as_integer_ratio() for item in spliced(context, items) if isinstance(item, (int, Fraction))]
        numerators, scale = scaled_constants(numbers)
        return CodedValues(Domain.of(numerators), 0, scale)
    if len(symbols) == len(items):
        return CodedValues(Domain.of(map(context.code, symbols)), symbols[0])
    if all(isinstance(symbol, NoneSymbol) for symbol in symbols):
        return None  # numbers and None
    raise mixed_sorts(symbols[0], next(item for item in items if not isinstance(item, str)))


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
        raise unknown_length(choice)
    return tuple(choose(context, choice.selector, choice.keys, column) for column in zip(*rows, strict=True))
