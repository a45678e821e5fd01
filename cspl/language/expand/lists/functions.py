"""What the built-in functions do with a `Listed`. Those that are not here take it item by item."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from cspl.language.diagnostics.errors import ModelError
from cspl.language.expand.context import Context
from cspl.language.expand.functions import aggregates
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.functions.ordering import function_of
from cspl.language.expand.lists.declaring import DOMAINS
from cspl.language.expand.lists.parts import Group, Whole, count_of, is_plain, only_whole
from cspl.language.expand.lists.positions import (
    Size,
    by_position,
    item_of,
    item_within,
    regular,
    reversed_parts,
    size_of_parts,
    zipped,
)
from cspl.language.expand.lists.searching import code_in
from cspl.language.expand.lists.totals import extremes, holds, running, summed
from cspl.language.expand.lists.unrolling import opened, unrolled
from cspl.language.expand.lists.walks import Marker, Walk, at_least_zero, in_terms_of_length, plus
from cspl.language.expand.operations import arithmetic
from cspl.language.expand.operations.comparisons import is_equal
from cspl.language.expand.operations.containers import items_of, joined, parts_of
from cspl.language.expand.operations.ranges import make_range
from cspl.language.expand.operations.sorts import as_truth, integer, is_true, truth, whole
from cspl.language.expand.values import Filtered, Listed, Tuple, Value, is_none
from cspl.network import build
from cspl.network.expression import Expression, Operation, bounds, variables_of
from cspl.network.lists import ListVariable

Usual = Callable[..., Value]  # what the function does with other values: the `apply` of its `Builtin`

_MOST_NESTED = 4
_SUM = next(function for function in aggregates.FUNCTIONS if function.name == "sum")


def with_lists(function: Builtin) -> Builtin:
    """The function, able to take a `Listed` too."""
    usual, special = function.apply, _SPECIAL.get(function.name)
    if special is None:
        return function
    is_wanted = _has_a_length if function.name == "range" else _has_a_list

    def apply(context: Context, arguments: Arguments, **keywords: Value) -> Value:
        if is_wanted(arguments):
            return special(usual, context, arguments, **keywords)
        return usual(context, arguments, **keywords)

    return replace(function, apply=apply)


def _has_a_list(arguments: Arguments) -> bool:
    return Listed in map(type, arguments)


def _has_a_length(arguments: Arguments) -> bool:
    return any(isinstance(each, (Operation, Marker)) and _list_in(each) for each in arguments)


def _list_in(term: Expression) -> ListVariable | None:
    found = (each.walk.variable if isinstance(each, Marker) else each for each in variables_of([term]))
    return next((each for each in found if isinstance(each, ListVariable)), None)


def _regular_parts(context: Context, collection: Value) -> tuple[Value, ...]:
    return regular(context, collection).parts if isinstance(collection, Listed) else items_of(context, collection)


def _all_parts(context: Context, arguments: Arguments) -> tuple[Value, ...]:
    """Of the values that are given as separate arguments, or as one collection."""
    return tuple(part for each in arguments for part in (each.parts if isinstance(each, Listed) else [each]))


def _total(context: Context, values: Value) -> Value:
    return _SUM.apply(context, [values])


def _sum(usual: Usual, context: Context, arguments: Arguments, **keywords: Value) -> Value:
    return usual(context, [summed(context, _all_parts(context, arguments), partial(_total, context))], **keywords)


def _extreme(name: str, usual: Usual, context: Context, arguments: Arguments, **keywords: Value) -> Value:
    if "key" in keywords:
        return usual(context, arguments, **keywords)

    def extreme(values: Value) -> Value:
        if isinstance(values, Filtered) and len(values.items) == 1:  # it is undefined without a step, or not used
            return values.items[0]
        return usual(context, [values])

    parts = _all_parts(context, arguments)
    few = extremes(context, parts, name, extreme)
    if not keywords and len(parts) == 1 and _is_unfiltered(parts[0]):
        return extreme(few)
    return usual(context, [few], **keywords)


def _is_unfiltered(part: Value) -> bool:
    if not isinstance(part, Group):
        return isinstance(part, Whole)
    return isinstance(part.frame, Walk) and all(map(is_plain, part.parts))


def _connective(combine: str, usual: Usual, context: Context, arguments: Arguments) -> Value:
    return as_truth(holds(context, _all_parts(context, arguments), combine, lambda item: truth(usual(context, [item]))))


def _mapped(context: Context, parts: Sequence[Value], function: Callable[[Value], Value]) -> tuple[Value, ...]:
    groups = (opened(context, part) for part in parts)
    return tuple(
        Group(part.frame, _mapped(context, part.parts, function)) if isinstance(part, Group) else function(part)
        for part in groups
    )


def _count(usual: Usual, context: Context, arguments: Arguments) -> Value:
    if len(arguments) != 2 or isinstance(arguments[1], Listed):
        return usual(context, arguments)
    matches = _mapped(context, parts_of(context, arguments[0]), partial(is_equal, context, arguments[1]))
    return _total(context, summed(context, matches, partial(_total, context)))


def _len(usual: Usual, context: Context, arguments: Arguments) -> Value:
    return count_of(parts_of(context, arguments[0]))


def _list(usual: Usual, context: Context, arguments: Arguments) -> Value:
    return arguments[0]


def _tuple(usual: Usual, context: Context, arguments: Arguments) -> Value:
    return usual(context, arguments) if isinstance(count_of(parts_of(context, arguments[0])), int) else arguments[0]


def _next(usual: Usual, context: Context, arguments: Arguments) -> Value:
    return item_of(context, Listed((*parts_of(context, arguments[0]), *arguments[1:])), 0)


def _tuples(
    context: Context, lists: Sequence[Value], fits: Callable[[Sequence[Expression]], Expression] | None = None
) -> Value:
    """An item of each list, in every way. `fits` says whether the last of some positions may follow the others."""
    if len(lists) > _MOST_NESTED:
        raise ModelError(f"at most {_MOST_NESTED} loops over list variables can be nested so")

    def extended(chosen: tuple[Value, ...], places: tuple[Expression, ...]) -> Value:
        if len(chosen) == len(lists):
            return Tuple(chosen)
        if fits is None:
            return Group(
                1, _mapped(context, parts_of(context, lists[len(chosen)]), lambda x: extended((*chosen, x), ()))
            )
        parts = _regular_parts(context, lists[0])

        def step(at: Expression) -> Value:
            return Group(fits([*places, at]), (extended((*chosen, item_within(context, parts, at)), (*places, at)),))

        return Group(1, parts_of(context, by_position(context, size_of_parts(parts), step)))

    return Listed((extended((), ()),))


def _product(usual: Usual, context: Context, arguments: Arguments, repeat: Value = 1) -> Value:
    return _tuples(context, list(arguments) * min(integer(repeat, "`repeat`"), _MOST_NESTED + 1))


def _selections(operator: str, usual: Usual, context: Context, arguments: Arguments) -> Value:
    """`combinations` or `permutations`: each position compares so with those before it."""
    if (
        len(arguments) < 2
        or not isinstance(arguments[0], Listed)
        or not 0 < integer(arguments[1], "`r`") <= _MOST_NESTED
    ):
        return usual(context, arguments)

    def fits(places: Sequence[Expression]) -> Expression:
        return build.apply("and", *(build.apply(operator, place, places[-1]) for place in places[:-1]))

    return _tuples(context, [arguments[0]] * integer(arguments[1], "`r`"), fits)


def _reversed(usual: Usual, context: Context, arguments: Arguments) -> Value:
    return Listed(reversed_parts(context, parts_of(context, arguments[0])))


def _map(usual: Usual, context: Context, arguments: Arguments) -> Value:
    function = function_of(arguments[0], "the first argument of `map`")
    if len(arguments) == 2:
        return Listed(_mapped(context, parts_of(context, arguments[1]), lambda item: function.call([item])))
    return zipped(context, [_regular_parts(context, each) for each in arguments[1:]], function.call)


def _zip(usual: Usual, context: Context, arguments: Arguments, strict: Value = False) -> Value:
    lists = [_regular_parts(context, each) for each in arguments]
    if is_true(strict) and not all(isinstance(count_of(parts), int) for parts in lists):
        raise ModelError("`strict` cannot check lengths that depend on variables", "state it: `len(a) == len(b)`")
    return usual(context, arguments, strict=strict) if is_true(strict) else zipped(context, lists, Tuple)


def _enumerate(usual: Usual, context: Context, arguments: Arguments) -> Value:
    start = integer(arguments[1], "the start of `enumerate`") if len(arguments) > 1 else 0
    parts = _regular_parts(context, arguments[0])
    return by_position(
        context, size_of_parts(parts), lambda at: Tuple([plus(at, start), item_within(context, parts, at)])
    )


def _pairwise(usual: Usual, context: Context, arguments: Arguments) -> Value:
    """The list is cut at each plain item, which ends one stretch and starts the next."""
    parts = _regular_parts(context, arguments[0])
    cuts = sorted({0, len(parts) - 1} | {place for place, part in enumerate(parts) if is_plain(part)})
    stretches = [parts[first : last + 1] for first, last in pairwise(cuts)] if len(parts) > 1 else [parts]

    def legs(stretch: Sequence[Value]) -> Value:
        def leg(at: Expression) -> Value:
            return Tuple([item_within(context, stretch, at), item_within(context, stretch, plus(at, 1))])

        return by_position(context, size_of_parts(stretch).less(1), leg)

    return joined(context, list(map(legs, stretches)))


def _range(usual: Usual, context: Context, arguments: Arguments) -> Value:
    """`range(len(r) - 1)` and the like."""
    numbers = list(map(whole, arguments))
    start, stop = (0, numbers[0]) if len(numbers) == 1 else numbers[:2]
    step = integer(arguments[2], "the step of a range") if len(arguments) > 2 else 1
    if step == 0:
        raise ModelError("the step of a range must not be zero")
    return counting(context, start, stop, step)


def closed_range(context: Context, low: Value, high: Value) -> Value:
    """`low..high`, which may end at `len(r) - 1`."""
    if not (type(low) is type(high) is int) and _has_a_length([low, high]):
        return counting(context, whole(low), plus(whole(high), 1), 1)
    return make_range(context, low, high)


def counting(context: Context, start: Expression, stop: Expression, step: int) -> Value:
    """A range whose ends depend on a list variable."""
    variable = _list_in(stop) or _list_in(start)
    assert variable is not None
    span = plus(stop, start, -1) if step > 0 else plus(start, stop, -1)
    factors, extra = in_terms_of_length(variable, span)
    if factors == {variable: 1} and abs(step) == 1:
        size = Size(variable, extra, None)
    else:
        count = build.apply("//", plus(span, abs(step) - 1), abs(step)) if abs(step) > 1 else span
        low, high = (start, stop) if step > 0 else (stop, start)
        factors, extra = in_terms_of_length(variable, high)
        is_bounded = factors == {variable: 1}
        size = Size(variable, extra - bounds(low)[0], count) if is_bounded else Size(None, 0, at_least_zero(count))
    return by_position(context, size, lambda at: build.linear([(step, at), (1, start)]))


def _index(usual: Usual, context: Context, arguments: Arguments) -> Value:
    owner, wanted = arguments
    if (variable := only_whole(owner)) is not None:
        place = build.apply("index", variable.variable, code_in(context, variable, wanted, partial(is_equal, context)))
        return build.linear([(1, count_of([variable])), (-1, place)], -1) if variable.backward else place
    if not isinstance(owner, Listed):
        return usual(context, arguments)
    parts = regular(context, owner).parts

    def candidate(at: Expression) -> Value:
        return Group(is_equal(context, wanted, item_within(context, parts, at)), (at,))

    places = Listed(parts_of(context, by_position(context, size_of_parts(parts), candidate)))
    return _LEAST.apply(context, [places])


def _accumulate(context: Context, arguments: Arguments, initial: Value = None) -> Value:
    first = () if initial is None or is_none(initial) else (initial,)

    def add(before: Value, item: Value) -> Value:
        return item if before is None else arithmetic.add(context, before, item)

    sums = running(context, (*first, *parts_of(context, arguments[0])), None, add, partial(_total, context))
    if isinstance(arguments[0], Listed):
        return Listed(sums)
    items, conditions = unrolled(context, Listed(sums))
    return Filtered(items, conditions) if conditions else items


def _only_for_var(name: str, context: Context, arguments: Arguments, **keywords: Value) -> Value:
    hint = f"declare a list with it: `var route{'[Vans]' if name == 'partitions' else ''} in {name}(Stops)`"
    raise ModelError(f"`{name}` stands only as the domain of a `var`", hint)


_SPECIAL: dict[str, Callable[..., Value]] = {
    "sum": _sum,
    "min": partial(_extreme, "min"),
    "max": partial(_extreme, "max"),
    "any": partial(_connective, "or"),
    "all": partial(_connective, "and"),
    "count": _count,
    "len": _len,
    "list": _list,
    "tuple": _tuple,
    "next": _next,
    "product": _product,
    "combinations": partial(_selections, "<"),
    "permutations": partial(_selections, "!="),
    "reversed": _reversed,
    "map": _map,
    "zip": _zip,
    "enumerate": _enumerate,
    "pairwise": _pairwise,
    "range": _range,
    "index": _index,
}
_LEAST = with_lists(next(function for function in aggregates.FUNCTIONS if function.name == "min"))

FUNCTIONS = [
    Builtin("accumulate(values, initial=)", "The running totals", _accumulate),
    *(replace(DOMAINS[name], apply=partial(_only_for_var, name)) for name in ("sequences", "partitions")),
]
