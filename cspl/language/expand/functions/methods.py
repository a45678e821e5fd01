"""The methods of maps, arrays and lists."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.language.diagnostics.errors import ModelError, NoSuchItem
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import Context
from cspl.language.expand.functions.aggregates import occurrences
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.operations.choices import choose, distribute, either, spelled_out
from cspl.language.expand.operations.comparisons import compare
from cspl.language.expand.operations.containers import is_key, items_of, make_set, optional_items
from cspl.language.expand.operations.indexing import item_at, keys_of
from cspl.language.expand.operations.membership import contains
from cspl.language.expand.operations.moments import position_in
from cspl.language.expand.operations.ratios import coded, defined_if
from cspl.language.expand.operations.sorts import string, truth
from cspl.language.expand.operations.tabulation import lookup
from cspl.language.expand.values import (
    NONE,
    Choice,
    Keyed,
    Labelled,
    Map,
    NumberSymbol,
    SymbolTerm,
    Timed,
    Tuple,
    Value,
    as_number,
    is_symbolic,
)
from cspl.moments import Moment
from cspl.network import build
from cspl.network.expression import Expression, Operation, Variable


def _keyed(value: Value) -> Keyed:
    if isinstance(value, Labelled):
        return Map(value.labels, tuple(value))
    if not isinstance(value, Keyed):
        hint = "a loop gives the items of a list, and `enumerate` their positions too"
        raise ModelError(f"this method is for a map or an array, but this is {describe(value)}", hint, culprit=value)
    return value


def _keys(context: Context, arguments: Arguments) -> Value:
    keys = _keyed(arguments[0]).keys
    return keys if isinstance(keys, range) else make_set(context, tuple(keys))


def _values(context: Context, arguments: Arguments) -> Value:
    return _keyed(arguments[0]).items


def _items(context: Context, arguments: Arguments) -> Value:
    owner = _keyed(arguments[0])
    context.spend(4 * len(owner.items))
    return tuple(map(Tuple, zip(owner.keys, owner.items, strict=True)))


def _get(context: Context, arguments: Arguments) -> Value:
    owner, key = _keyed(arguments[0]), arguments[1]
    default = arguments[2] if len(arguments) > 2 else NONE
    if not is_key(context, key):
        found = truth(contains(True, context, key, _keys(context, [owner])))
    else:
        found = int(position_in(context, owner.keys, key) is not None)
    return either(context, found, item_at(context, owner, key), default) if found != 0 and owner.items else default


def _count(context: Context, arguments: Arguments) -> Value:
    owner, wanted = arguments
    if not is_symbolic(owner):
        return occurrences(context, wanted, *optional_items(context, owner))
    if isinstance(choice := spelled_out(context, owner), Choice):
        return distribute(context, choice, lambda option: _count(context, [option, wanted]))
    return (
        occurrences(context, wanted, items_of(context, owner), None)
        if not isinstance(wanted, str)
        else _in_text(context, owner).count(wanted)
    )


def _in_text(context: Context, owner: Value) -> str:
    text = string(owner, "what stands before the dot")
    context.spend(len(text))
    return text


def _index(context: Context, arguments: Arguments) -> Value:
    """An array gives its own index, so that `xs[xs.index(v)] == v`."""
    owner, wanted = arguments
    if isinstance(choice := spelled_out(context, owner), Choice):
        return distribute(context, choice, lambda option: _index(context, [option, wanted]))
    if isinstance(owner, Map):
        raise ModelError("a map has no `.index`", "`list(m).index(key)` gives the position of a key", culprit=owner)
    keys = keys_of(owner)
    position: Expression
    if isinstance(owner, str) and isinstance(wanted, str):
        position = _in_text(context, owner).find(wanted)
    else:
        position = _first_position(context, items_of(context, owner), wanted)
    if position == -1:
        raise NoSuchItem(f"{show(wanted)} is not in {describe(owner)}", culprit=wanted)
    if isinstance(keys, range):
        return build.linear([(keys.step, position)], keys.start)
    return (
        list(keys)[position] if isinstance(position, int) else choose(context, position, range(len(keys)), list(keys))
    )


def _first_position(context: Context, items: Sequence[Value], wanted: Value) -> Expression:
    """The result is -1 if no item can equal the value, and is undefined in a solution where none does."""
    if (
        isinstance(wanted, (Variable, Operation, SymbolTerm, Timed))
        and items
        and set(map(type, items)) <= {int, bool, str, Moment, NumberSymbol}
    ):
        selector, *codes = coded(context, [wanted, *(items if is_symbolic(wanted) else map(as_number, items))])
        first: dict[int, int] = {}
        for position, code in enumerate(codes):
            assert isinstance(code, int)
            first.setdefault(code, position)
        return lookup(context, selector, tuple(first), list(first.values()))
    candidates: dict[int, Expression] = {}
    for position, item in enumerate(items):
        equal = truth(compare("==", context, item, wanted))
        if equal != 0:
            candidates[position] = equal
        if equal == 1:
            break
    if not candidates:
        return -1
    context.spend(10 * len(candidates))
    last = max(candidates)
    places = [build.linear([(position - last, equal)], last) for position, equal in candidates.items()]
    return defined_if(context.combine("or", list(candidates.values())), context.combine("min", places))


METHODS = [
    Builtin("m.keys()", "The keys of a map, or the indexes of an array", _keys),
    Builtin("m.values()", "The values of a map or an array", _values),
    Builtin("m.items()", "Pairs of a key and its value", _items),
    Builtin("m.get(key, [default])", "The value for a key; without one, the default or None", _get),
    Builtin("xs.index(v)", "The first index of `v`; undefined if a variable is absent", _index),
    Builtin("xs.count(v)", "How many items equal `v`", _count),
]
