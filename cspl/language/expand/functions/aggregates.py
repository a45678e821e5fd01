"""The functions that combine many values. All take lists with filters on variables."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.functions.ordering import in_order
from cspl.language.expand.operations import arithmetic, infinity
from cspl.language.expand.operations.choices import choose, either
from cspl.language.expand.operations.comparisons import compare, where_defined
from cspl.language.expand.operations.containers import (
    Conditions,
    items_of,
    optional_items,
    optional_leaves,
    with_size,
)
from cspl.language.expand.operations.moment_arithmetic import length_of
from cspl.language.expand.operations.moments import is_dated, on_one_clock, settled
from cspl.language.expand.operations.ratios import coded, defined_if, on_one_scale, parts, ratio, shortened
from cspl.language.expand.operations.sorts import as_truth, lenient_truth, truth
from cspl.language.expand.operations.tabulation import folded, possible_values, with_constant_denominators
from cspl.language.expand.values import (
    RANGES,
    SCALARS,
    Filtered,
    NoneSymbol,
    NumberSymbol,
    Ratio,
    Set,
    Tuple,
    Unbounded,
    Value,
    as_number,
    is_symbolic,
    size_of,
)
from cspl.moments import DURATION
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, bounds

_PAIR_STEPS = 10
_NO_DEFAULT = object()


def many(context: Context, arguments: Arguments) -> tuple[Sequence[Value], Conditions]:
    """The values given as separate arguments, or as one collection, and when each is present."""
    alone = len(arguments) == 1 and not isinstance(arguments[0], SCALARS)
    return optional_leaves(context, arguments[0] if alone else tuple(arguments))


def _is_open_set(value: Value) -> bool:
    """Whether it is a set in which it depends on variables which items are the same."""
    return (isinstance(value, Set) and not value.constant) or (isinstance(value, Filtered) and value.is_set)


def _counted_once(arguments: Arguments) -> Arguments:
    """Refuse a set of terms where it would matter that equal values count once."""
    for argument in filter(_is_open_set, arguments):
        hint = "write a list, in `[...]`; to count distinct values: `len(set(xs))`"
        raise NeedsSolution("the items of a set of variables depend on their values", hint, culprit=argument)
    return arguments


def when_present(context: Context, condition: Expression, value: Value) -> Value:
    """The number where the condition holds, and otherwise 0."""
    if is_dated(context, value):
        return settled(DURATION, when_present(context, condition, length_of(context, value)))
    if type(value := as_number(value)) in infinity.SORTS:
        return either(context, condition, value, 0)
    numerator, denominator = parts(*shortened(context, [value]))
    if isinstance(numerator, int) and isinstance(denominator, int):
        return ratio(build.linear([(numerator, condition)]), denominator)
    if isinstance(value, Operation) and value.is_condition:
        return build.apply("and", condition, value)
    return either(context, condition, value, 0)


def _sum(context: Context, arguments: Arguments, start: Value = 0) -> Value:
    return sum_present(context, *many(context, _counted_once(arguments)), start)


def sum_present(context: Context, values: Sequence[Value], conditions: Conditions, start: Value = 0) -> Value:
    if conditions:
        context.spend(_PAIR_STEPS * len(values))
        values = [when_present(context, *pair) for pair in zip(conditions, values, strict=True)]
    if set(map(type, values)) <= {int, bool}:
        values = [sum(value for value in values if isinstance(value, int))]
    return arithmetic.total(context, [1] * (len(values) + 1), [start, *values])


def _prod(context: Context, arguments: Arguments, start: Value = 1) -> Value:
    values, conditions = many(context, _counted_once(arguments))
    if conditions:
        values = [either(context, *pair, 1) for pair in zip(conditions, values, strict=True)]
    return arithmetic.multiply(context, [ratio(*parts(value)) for value in (start, *values)])


def _extreme(
    name: str, context: Context, arguments: Arguments, key: Value = None, default: Value = _NO_DEFAULT
) -> Value:
    conditions = None
    if len(arguments) == 1 and isinstance(arguments[0], str):
        arguments = [items_of(context, arguments[0])]
    if key is None:
        values, conditions = many(context, list(map(_ends, arguments)))
    else:
        values = items_of(context, arguments[0]) if len(arguments) == 1 else arguments
    if not values:
        if default is _NO_DEFAULT:
            raise ModelError(
                f"`{name}` of no values is undefined", f"give one to fall back on: `{name}(values, default=0)`"
            )
        return default
    if key is not None or (not conditions and all(isinstance(value, (str, Tuple)) for value in values)):
        return in_order(context, values, key, descending=name == "max")[0]
    if NumberSymbol in map(type, values):
        values = list(map(as_number, values))
    if any(is_dated(context, value) for value in values) or not infinity.SORTS.isdisjoint(map(type, values)):
        return _unusual_extreme(name, context, values, conditions, default)
    if not conditions:
        terms, denominator = on_one_scale(context, with_constant_denominators(context, values))
        return ratio(folded(context, context.combine(name, terms)), denominator)
    # An absent item is replaced by a bound that cannot beat any item that is present.
    context.spend(_PAIR_STEPS * len(values))
    far = max(map(_ceiling, values)) if name == "min" else -max(_ceiling(value, -1) for value in values)
    best = _extreme(
        name, context, [tuple(either(context, *pair, far) for pair in zip(conditions, values, strict=True))]
    )
    any_present = context.combine("or", conditions)
    if default is not _NO_DEFAULT:
        return either(context, any_present, best, default)
    numerator, denominator = parts(best)
    return ratio(defined_if(any_present, numerator), denominator)


def _unusual_extreme(
    name: str, context: Context, values: Sequence[Value], conditions: Conditions, default: Value
) -> Value:
    """Among dates or times, or among numbers that can be infinite."""
    present = tuple(conditions or [1] * len(values))
    if any(is_dated(context, value) for value in values):
        sort, days = on_one_clock(context, values)
        if not conditions:
            return settled(sort, _extreme(name, context, [tuple(days)]))
        if default is _NO_DEFAULT:
            return settled(sort, _extreme(name, context, [Filtered(tuple(days), present)]))
        best = settled(sort, _extreme(name, context, [Filtered(tuple(days), present)], default=0))
        return either(context, context.combine("or", present), best, default)
    numbers = list(map(infinity.split, values))
    sides = [(each.above, each.below) if name == "min" else (each.below, each.above) for each in numbers]
    counting = [
        build.apply("and", there, build.negation(loses)) for there, (loses, _) in zip(present, sides, strict=True)
    ]
    wins = context.combine(
        "or", [build.apply("and", there, each) for there, (_, each) in zip(present, sides, strict=True)]
    )
    kept = [(number.finite, counts) for number, counts in zip(numbers, counting, strict=True) if counts != 0]
    terms, tests = tuple(term for term, _ in kept), tuple(test for _, test in kept)
    finite = _extreme(name, context, [terms if set(tests) <= {1} else Filtered(terms, tests)], default=0)
    none_counts, any_present = build.negation(context.combine("or", counting)), context.combine("or", present)
    best = infinity.joined(finite, *((none_counts, wins) if name == "min" else (wins, none_counts)))
    if default is not _NO_DEFAULT or any_present == 1:
        return either(context, any_present, best, default)
    return choose(context, any_present, (1,), [best])


def _ceiling(value: Value, sign: int = 1) -> int:
    """A whole number that `sign * value` never passes."""
    numerator, denominator = parts(value)
    highest = max(sign * bound for bound in bounds(numerator))
    return -(-highest // denominator) if isinstance(denominator, int) else max(highest, 0)


def _ends(value: Value) -> Value:
    if isinstance(value, RANGES) and size_of(value):
        return value[0], value[-1]
    return (value.low, value.high) if isinstance(value, Domain) and value else value


def _connective(operator: str, context: Context, arguments: Arguments) -> Value:
    values, conditions = many(context, arguments)
    truths = list(map(lenient_truth, values))
    if conditions:
        context.spend(_PAIR_STEPS * len(values))
        link = "and" if operator == "or" else "->"
        truths = [
            each if present == 1 else build.apply(link, present, each)
            for present, each in zip(conditions, truths, strict=True)
        ]
    return as_truth(context.combine(operator, truths))


def _count(context: Context, arguments: Arguments) -> Value:
    *given, wanted = _counted_once(arguments)
    if not isinstance(wanted, SCALARS):
        if len(given) > 1 or isinstance(given[0], SCALARS):
            raise ModelError("`count` takes the values first, and then the one to look for", "write `count(values, v)`")
        return occurrences(context, wanted, *optional_items(context, given[0]))
    return occurrences(context, wanted, *many(context, given))


def occurrences(context: Context, wanted: Value, items: Sequence[Value], conditions: Conditions) -> Value:
    """How many of the items are present and equal the value."""
    sorts = set(map(type, [wanted, *items]))
    has_none = Blank in sorts or (NoneSymbol in sorts and int in sorts)
    is_coded = all(issubclass(sort, SCALARS) for sort in sorts) and sorts.isdisjoint(infinity.SORTS)
    is_coded = is_coded and (NumberSymbol not in sorts or all(map(is_symbolic, [wanted, *items])))
    if not conditions and not has_none and is_coded:
        return build.apply("count", *coded(context, [wanted, *items]))
    context.spend(_PAIR_STEPS * len(items))
    equal = [truth(compare("==", context, item, wanted)) for item in items]
    if conditions:
        equal = [build.apply("and", *pair) for pair in zip(conditions, equal, strict=True)]
    return context.linear([(1, each) for each in equal])


def _len(context: Context, arguments: Arguments) -> Value:
    (collection,) = arguments
    if _is_open_set(collection):
        items, conditions = optional_items(context, collection)
        count = _distinct(context, items, conditions or [1] * len(items))
        return defined_if(truth(where_defined(context, 1, collection)), count)
    if isinstance(collection, Filtered):
        context.spend(len(collection.items))
        return context.linear([(1, condition) for condition in collection.conditions])
    return with_size(context, collection)[1]


def _distinct(context: Context, items: Sequence[Value], conditions: Sequence[Expression]) -> Expression:
    """Count the values that some item takes or, if there are too many values, the items unlike all earlier ones."""
    if all(map(_has_code, items)):
        terms = coded(context, items)
        if possible_values(*terms).size <= max(64, 2 * len(items)):
            takers: dict[int, list[Expression]] = {}
            for term, present in zip(terms, conditions, strict=True):
                values = possible_values(term)
                context.spend(_PAIR_STEPS * values.size)
                for value in values:
                    takers.setdefault(value, []).append(build.apply("and", present, build.apply("==", term, value)))
            return context.linear([(1, context.combine("or", each)) for each in takers.values()])
    context.spend(_PAIR_STEPS * len(items) ** 2)
    firsts = []
    for place, item in enumerate(items):
        differs = (truth(compare("!=", context, item, earlier)) for earlier in items[:place])
        unlike = [
            each if present == 1 else build.apply("->", present, each)
            for present, each in zip(conditions, differs, strict=False)
        ]
        firsts.append((1, context.combine("and", [conditions[place], *unlike])))
    return context.linear(firsts)


def _has_code(value: Value) -> bool:
    if isinstance(value, Ratio):
        return isinstance(value.denominator, int)
    return isinstance(value, SCALARS) and not isinstance(value, (Blank, float, Unbounded))


FUNCTIONS = [
    Builtin("sum(values..., start=)", "The total", _sum),
    Builtin("fsum(values...)", "The same as `sum`", _sum),
    Builtin("prod(values..., start=)", "The product", _prod),
    Builtin("min(values..., key=, default=)", "The least; of nothing, the default", partial(_extreme, "min")),
    Builtin("max(values..., key=, default=)", "The greatest; of nothing, the default", partial(_extreme, "max")),
    Builtin("any(conditions...)", "At least one holds", partial(_connective, "or"), is_condition=True),
    Builtin("all(conditions...)", "Every one holds", partial(_connective, "and"), is_condition=True),
    Builtin("count(values..., v)", "How many of the values equal `v`", _count),
    Builtin("len(values)", "The number of items; of a set, the number of distinct values", _len, reads_text=True),
]
