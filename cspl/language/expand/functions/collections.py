"""The functions that make collections, with those of itertools. Each pays for its result before it is made."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from math import inf

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import needs_constant
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.functions.ordering import function_of, in_order
from cspl.language.expand.operations.containers import (
    as_set,
    is_constant,
    items_of,
    make_map,
    optional_items,
    with_size,
)
from cspl.language.expand.operations.indexing import item_at, keys_of
from cspl.language.expand.operations.ranges import dated_range, make_stepped, number_range
from cspl.language.expand.operations.sorts import constant_number, integer
from cspl.language.expand.values import SEQUENCES, Filtered, Keyed, Map, Tuple, Value, as_number
from cspl.moments import Moment


def _range(context: Context, arguments: Arguments) -> Value:
    hint = "loop over every candidate, and filter: `for i in range(n) if i < x`"
    if len(arguments) > 1 and isinstance(arguments[0], Moment):
        return dated_range(context, *(*arguments, None)[:3], closed=False)
    if as_number(arguments[min(1, len(arguments) - 1)]) == inf:
        return make_stepped(context, (0, inf, 1) if len(arguments) == 1 else (*arguments, 1)[:3])
    numbers = [constant_number(argument, "an argument of `range`", hint) for argument in arguments]
    start, stop, step = (0, numbers[0], 1) if len(numbers) == 1 else (*numbers, 1)[:3]
    return number_range(start, stop, step, closed=False)


def _zip(context: Context, arguments: Arguments, strict: Value = False) -> Value:
    if not arguments:
        return ()
    columns, sizes = zip(*(with_size(context, argument) for argument in arguments), strict=True)
    if integer(strict, "`strict`") and min(sizes) < max(sizes):
        raise ModelError(f"these are not equally long: one has {show(min(sizes))} items, another {show(max(sizes))}")
    context.spend(min(sizes) * (len(columns) + 2))
    return tuple(map(Tuple, zip(*columns, strict=False)))


def _enumerate(context: Context, arguments: Arguments) -> Value:
    hint = "where the model has a `start` of its own, `start=1` compares; write `enumerate(values, 1)`"
    start = integer(arguments[1], "the start of `enumerate`", hint) if len(arguments) > 1 else 0
    return _zip(context, [range(start, start + with_size(context, arguments[0])[1]), arguments[0]])


def _sorted(context: Context, arguments: Arguments, key: Value = None, reverse: Value = False) -> Value:
    return in_order(context, items_of(context, arguments[0]), key, bool(integer(reverse, "`reverse`")))


def _reversed(context: Context, arguments: Arguments) -> Value:
    if isinstance(arguments[0], range):
        return arguments[0][::-1]
    items, conditions = optional_items(context, arguments[0])
    return Filtered(tuple(items)[::-1], tuple(conditions)[::-1]) if conditions else tuple(items)[::-1]


def _list(context: Context, arguments: Arguments) -> Value:
    if arguments and isinstance(arguments[0], Filtered) and not arguments[0].is_set:
        return arguments[0]
    return tuple(items_of(context, arguments[0])) if arguments else ()


def _tuple(context: Context, arguments: Arguments) -> Value:
    return Tuple(items_of(context, arguments[0]) if arguments else ())


def _set(context: Context, arguments: Arguments) -> Value:
    return as_set(context, arguments[0] if arguments else ())


def _dict(context: Context, arguments: Arguments) -> Value:
    given = arguments[0] if arguments else ()
    if isinstance(given, Keyed):
        return Map(given.keys, given.items) if isinstance(given.keys, dict) else _pairs_map(context, given)
    entries = []
    for item in items_of(context, given):
        entries.append(items_of(context, item) if isinstance(item, SEQUENCES) else ())
        if len(entries[-1]) != 2:
            raise ModelError(f"`dict` takes pairs of a key and a value, but one is {describe(item)}")
    return make_map(context, entries)


def _pairs_map(context: Context, given: Keyed) -> Map:
    context.spend(len(given.items))
    return make_map(context, zip(given.keys, given.items, strict=True))


def _map(context: Context, arguments: Arguments) -> Value:
    function = function_of(arguments[0], "the first argument of `map`")
    if len(arguments) == 2 and isinstance(given := arguments[1], Filtered) and not given.is_set:
        return Filtered(tuple(function.call([item]) for item in given.items), given.conditions)
    rows = zip(*(items_of(context, argument) for argument in arguments[1:]), strict=False)
    return tuple(map(function.call, rows))


def _next(context: Context, arguments: Arguments) -> Value:
    items = items_of(context, arguments[0]) + tuple(arguments[1:])
    if not items:
        raise ModelError("`next` of no values is undefined", "give one to fall back on: `next(values, None)`")
    return items[0]


def _length(value: Value) -> int:
    length = integer(value, "the length of each tuple")
    if length < 0:
        raise ModelError(f"a length cannot be negative, but this is {show(length)}", culprit=value)
    return length


def _pay_for_tuples(context: Context, width: int, factors: Iterable[tuple[int, int]]) -> None:
    """The number of tuples is the product of the factors. It only grows, so multiplying stops at the step limit."""
    count = 1
    for numerator, denominator in factors:
        count = count * numerator // denominator
        if count > context.max_steps:
            break
    context.spend(count * (2 + width // 2))


def _combinations(context: Context, arguments: Arguments) -> Value:
    items, length = items_of(context, arguments[0]), _length(arguments[1])
    if length > len(items):
        return ()
    _pay_for_tuples(context, length, ((len(items) - k, k + 1) for k in range(min(length, len(items) - length))))
    return tuple(map(Tuple, itertools.combinations(items, length)))


def _permutations(context: Context, arguments: Arguments) -> Value:
    items = items_of(context, arguments[0])
    length = _length(arguments[1]) if len(arguments) > 1 else len(items)
    if length > len(items):
        return ()
    _pay_for_tuples(context, length, ((len(items) - k, 1) for k in range(length)))
    return tuple(map(Tuple, itertools.permutations(items, length)))


def _product(context: Context, arguments: Arguments, repeat: Value = 1) -> Value:
    repeats = _length(repeat)
    context.spend(repeats * len(arguments))
    sizes = [with_size(context, argument)[1] for argument in arguments] * repeats
    if 0 in sizes:
        return ()
    _pay_for_tuples(context, len(sizes), ((size, 1) for size in sizes))
    return tuple(map(Tuple, itertools.product(*(items_of(context, each) for each in arguments), repeat=repeats)))


def _pairwise(context: Context, arguments: Arguments) -> Value:
    items = items_of(context, arguments[0])
    return _zip(context, [items, items[1:]])


def _tour(context: Context, arguments: Arguments) -> Value:
    successors = arguments[0]
    context.spend(4 * with_size(context, successors)[1])
    indexes: Sequence[Value] = list(keys_of(successors))
    for role, value in zip(("the circuit of `tour`", "the start of `tour`"), arguments, strict=False):
        if not is_constant(context, value):
            raise needs_constant(role, value, "`tour` is for `print`, where the variables have their values")
    if len(arguments) == 1 and not (moving := [each for each in indexes if item_at(context, successors, each) != each]):
        return tuple(indexes[:1]) if len(indexes) == 1 else ()
    start = here = arguments[1] if len(arguments) > 1 else moving[0]
    stops: list[Value] = []
    while len(stops) < max(1, len(indexes)):
        stops.append(here)
        here = item_at(context, successors, here)
        if here == start:
            return tuple(stops)
    raise ModelError(f"the steps from {show(start)} never lead back to it", "require `circuit` or `subcircuit`")


FUNCTIONS = [
    Builtin("range(start, [stop], [step])", "Evenly spaced numbers, without the end; may step by a fraction", _range),
    Builtin("zip([values...], strict=)", "Tuples of the items at each position", _zip),
    Builtin("enumerate(values, [start])", "Pairs of a number and an item", _enumerate),
    Builtin("sorted(values, key=, reverse=)", "A list of constants in order", _sorted),
    Builtin("reversed(values)", "The items, last first", _reversed),
    Builtin("list([values])", "The items as a list", _list),
    Builtin("tuple([values])", "The items as a tuple", _tuple),
    Builtin("set([values])", "The items as a set", _set),
    Builtin("dict([pairs])", "A map, from pairs of a key and a value or from an array", _dict),
    Builtin("map(function, values...)", "The function applied to each item", _map),
    Builtin("next(values, [default])", "The first item; of nothing, the default", _next),
    Builtin("combinations(values, r)", "Every way to take `r` items, in their order", _combinations),
    Builtin("permutations(values, [r])", "Every order of the items, or of `r` of them", _permutations),
    Builtin("product(values..., repeat=)", "Every tuple with one item of each collection", _product),
    Builtin("pairwise(values)", "Each item with the next", _pairwise),
    Builtin("tour(next, [start])", "The stops of a circuit in order, `start` first and once; for `print`", _tour),
]
