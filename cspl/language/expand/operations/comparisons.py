"""`==`, `!=` and the orderings, on single values and on collections."""

from __future__ import annotations

import operator as operators
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import unknown_length
from cspl.language.diagnostics.wording import describe
from cspl.language.expand.context import Context
from cspl.language.expand.lists.parts import count_of
from cspl.language.expand.lists.positions import regular
from cspl.language.expand.lists.searching import are_equal, comes_before
from cspl.language.expand.operations import infinity, monotone
from cspl.language.expand.operations.choices import distribute, spelled_out
from cspl.language.expand.operations.containers import Conditions, constant_values, is_key, items_of, optional_items
from cspl.language.expand.operations.moments import (
    comparable,
    is_dated,
    on_one_clock,
    order_texts,
    position_in,
    same_text,
)
from cspl.language.expand.operations.ratios import compare_numbers
from cspl.language.expand.operations.shortcuts import compared
from cspl.language.expand.operations.sorts import are_symbols, as_truth, truth
from cspl.language.expand.values import (
    FRACTIONAL,
    RANGES,
    SCALARS,
    SEQUENCES,
    Choice,
    Filtered,
    Keyed,
    Listed,
    Map,
    Monotone,
    NumberSymbol,
    Picked,
    Ratio,
    Set,
    Stepped,
    SymbolTerm,
    Timed,
    Unbounded,
    Value,
    Word,
    as_number,
    is_none,
    is_symbolic,
    positions,
    size_of,
)
from cspl.moments import DATETIME, DURATION, TIME, Moment
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable

_ON_CONSTANTS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operators.eq,
    "!=": operators.ne,
    "<": operators.lt,
    "<=": operators.le,
    ">": operators.gt,
    ">=": operators.ge,
}
_PAIR_STEPS = 8
_UNUSUAL = frozenset([Moment, Timed, float, Unbounded, Monotone, NumberSymbol])


def compare(operator: str, context: Context, left: Value, right: Value) -> Value:
    if (isinstance(left, int) and isinstance(right, int)) or (type(left) is str and type(right) is str):
        return _ON_CONSTANTS[operator](left, right)
    if isinstance(left, Operation) or (type(left) is Variable and left.kind != "symbol"):
        if type(right) is bool and type(left) is Variable and operator == "==":
            return context.literal(left, right)
        if isinstance(right, (int, Operation)) or (type(right) is Variable and right.kind != "symbol"):
            return compared(operator, left, right)
    if isinstance(left, SCALARS) and isinstance(right, SCALARS):
        return as_truth(_compare_scalars(operator, context, left, right))
    return where_defined(context, relation(operator, context, left, right), (left, right))


def is_equal(context: Context, left: Value, right: Value) -> Expression:
    return truth(compare("==", context, left, right))


def where_defined(context: Context, condition: Expression, operands: Value) -> Value:
    """A comparison of collections is one comparison: it is false when any term in them is undefined."""
    return as_truth(context.combine("and", [condition, *_definedness(context, operands)]))


def relation(operator: str, context: Context, left: Value, right: Value) -> Expression:
    """The condition that two values compare so, provided that every term in them is defined."""
    context.spend(_PAIR_STEPS)
    if isinstance(left, SCALARS) and isinstance(right, SCALARS):
        return _compare_scalars(operator, context, left, right)
    is_order = operator not in ("==", "!=")
    if (
        isinstance(left, Picked)
        and isinstance(right, Picked)
        and left.variable.kind == right.variable.kind
        and not is_order
    ):
        return build.apply(operator, left.variable, right.variable)
    if isinstance(left, Word) or isinstance(right, Word):
        left, right = (
            items_of(context, side) if isinstance(side, str) else spelled_out(context, side) for side in (left, right)
        )
    if isinstance(left, Choice):
        return truth(distribute(context, left, lambda option: relation(operator, context, option, right)))
    if isinstance(right, Choice):
        return truth(distribute(context, right, lambda option: relation(operator, context, left, option)))
    if Listed in (type(left), type(right)) and all(isinstance(side, (*SEQUENCES, Listed)) for side in (left, right)):
        return _compare_lists(operator, context, left, right)
    if (
        _is_set(left)
        and _is_set(right)
        and not (isinstance(left, RANGES) and isinstance(right, RANGES) and operator[0] in "<>")
    ):
        return _compare_sets(operator, context, left, right)
    if is_order:
        if isinstance(left, SEQUENCES) and isinstance(right, SEQUENCES):
            return _lexicographic(operator, context, items_of(context, left), items_of(context, right))
    elif is_none(left) or is_none(right):
        return int(operator == "!=")
    elif isinstance(left, SEQUENCES) and isinstance(right, SEQUENCES):
        if size_of(left) != size_of(right):
            return int(operator == "!=")
        return _pairwise(operator, context, items_of(context, left), items_of(context, right))
    elif isinstance(left, Map) and isinstance(right, Map):
        if set(items_of(context, left)) != set(items_of(context, right)):
            return int(operator == "!=")
        by_key = dict(zip(right.keys, right.items, strict=True))
        return _pairwise(operator, context, left.items, [by_key[key] for key in left.keys])
    if isinstance(left, Filtered) or isinstance(right, Filtered):
        raise unknown_length(left if isinstance(left, Filtered) else right)
    hint = None
    if isinstance(left, SCALARS) or isinstance(right, SCALARS):
        hint = "`in` tests for one of several values, `count(xs, v)` counts them, and a `for` loop compares every item"
    raise ModelError(f"`{operator}` cannot compare {describe(left)} with {describe(right)}", hint)


def _compare_lists(operator: str, context: Context, left: Value, right: Value) -> Expression:
    """One of them, or both, depends on a list variable."""
    first, second = (
        regular(context, side).parts if isinstance(side, Listed) else items_of(context, side) for side in (left, right)
    )
    if operator not in ("==", "!="):
        if all(isinstance(count_of(side), int) for side in (first, second)):
            return _lexicographic(operator, context, items_of(context, left), items_of(context, right))
        first, second = (first, second) if operator in ("<", ">=") else (second, first)
        before = comes_before(context, first, second, lambda *pair: truth(compare("<", context, *pair)))
        return before if operator in ("<", ">") else build.negation(before)
    equal = are_equal(context, first, second, partial(is_equal, context))
    return equal if operator == "==" else build.negation(equal)


def _compare_scalars(operator: str, context: Context, left: Value, right: Value) -> Expression:
    is_order = operator not in ("==", "!=")
    if isinstance(left, str) and isinstance(right, str):
        if not is_order:
            return int(same_text(left, right) == (operator == "=="))
        return int(_ON_CONSTANTS[operator](*order_texts(context, (left, right))))
    is_unusual = type(left) in _UNUSUAL or type(right) in _UNUSUAL or (is_order and is_symbolic(left))
    if is_unusual and (condition := _compare_unusual(operator, context, left, right)) is not None:
        return condition
    if is_order:
        return compare_numbers(context, operator, left, right)
    if not (isinstance(left, Variable) and isinstance(right, Variable) and left.kind == right.kind):
        if _meets_none(left, right) or _meets_none(right, left):
            return int((is_none(left) and is_none(right)) == (operator == "=="))
        are_symbols((left, right))
        if type(left) in FRACTIONAL or type(right) in FRACTIONAL:
            return compare_numbers(context, operator, left, right)
    first, second = context.encode(left), context.encode(right)
    if context.twins:
        first, second = comparable(context, left), comparable(context, right)
    return build.apply(operator, first, second)


def _compare_unusual(operator: str, context: Context, left: Value, right: Value) -> Expression | None:
    """With a moment, an infinity or a function without a table on one side; None if the usual rules apply."""
    is_order, sorts = operator not in ("==", "!="), (type(left), type(right))
    are_texts = is_symbolic(left) and is_symbolic(right)
    if is_none(left) or is_none(right) or (are_texts and not is_order):
        return None
    if NumberSymbol in sorts and not are_texts:
        return truth(compare(operator, context, as_number(left), as_number(right)))
    if is_dated(context, left) or is_dated(context, right):
        if operator == "!=" and any(is_symbolic(side) and not isinstance(side, str) for side in (left, right)):
            return build.apply("not", _compare_scalars("==", context, left, right))  # a word is no date
        sort, days = on_one_clock(context, (left, right))
        condition = truth(compare(operator, context, *days))
        if sort in (TIME, DATETIME) or (sort == DURATION and condition in context.network.argument_scales):
            context.network.time_comparisons.add(condition)
        return condition
    if float in sorts or Unbounded in sorts:
        return infinity.compared(context, operator, left, right)
    return monotone.compared(operator, left, right) if Monotone in sorts else None


def _meets_none(value: Value, other: Value) -> bool:
    return isinstance(value, Blank) or (is_none(value) and not is_symbolic(other))


def _pairwise(operator: str, context: Context, left: Sequence[Value], right: Sequence[Value]) -> Expression:
    context.spend(4 * _PAIR_STEPS)
    parts = [relation(operator, context, *pair) for pair in zip(left, right, strict=True)]
    return context.combine("and" if operator == "==" else "or", parts)


def _lexicographic(operator: str, context: Context, left: Sequence[Value], right: Sequence[Value]) -> Expression:
    """Order two lists as Python does. Halving keeps the condition shallow however long they are."""
    common = min(len(left), len(right))
    if common == 0:
        return int(_ON_CONSTANTS[operator](len(left), len(right)))
    if len(left) == len(right) == 1:
        return relation(operator, context, left[0], right[0])
    half = (common + 1) // 2
    decided = _lexicographic(operator[0], context, left[:half], right[:half])
    if decided == 1:
        return 1
    tied = _pairwise("==", context, left[:half], right[:half])
    rest = 0 if tied == 0 else _lexicographic(operator, context, left[half:], right[half:])
    return build.apply("or", decided, build.apply("and", tied, rest))


def _is_set(value: Value) -> bool:
    return isinstance(value, (range, Stepped, Domain, Set)) or (isinstance(value, Filtered) and value.is_set)


def _compare_sets(operator: str, context: Context, left: Value, right: Value) -> Expression:
    """As in Python, `<=` asks for a subset."""
    if operator[0] == ">":
        left, right = right, left
    within = _is_subset(context, left, right)
    if operator in ("<=", ">="):
        return within
    around = _is_subset(context, right, left)
    if operator in ("<", ">"):
        return build.apply("and", within, build.apply("not", around))
    same = build.apply("and", within, around)
    return same if operator == "==" else build.apply("not", same)


def _is_subset(context: Context, left: Value, right: Value) -> Expression:
    if not isinstance(left, Filtered) and not isinstance(right, Filtered):
        first, second = constant_values(context, left), constant_values(context, right)
        if first and second and first.scale == second.scale and not context.twins:
            are_symbols([side.sample for side in (first, second) if side.sample is not None])
            return int(not first.domain.difference(second.domain))
    (items, present), (others, available) = optional_items(context, left), optional_items(context, right)
    if not present and not available and is_key(context, (tuple(items), tuple(others))):
        keys = positions(dict.fromkeys(others))
        return int(all(position_in(context, keys, item) is not None for item in items))
    found = [matches_any(context, item, others, available) for item in items]
    if present:
        found = [build.apply("->", *pair) for pair in zip(present, found, strict=True)]
    return context.combine("and", found)


def matches_any(context: Context, wanted: Value, items: Sequence[Value], conditions: Conditions) -> Expression:
    """The condition that an item which is present equals the value."""
    equal = [truth(compare("==", context, wanted, item)) for item in items]
    context.spend(_PAIR_STEPS * len(items))
    if conditions:
        equal = [build.apply("and", *pair) for pair in zip(conditions, equal, strict=True)]
    return context.combine("or", equal)


def _definedness(context: Context, value: Value) -> list[Expression]:
    """The conditions under which every term in a value is defined."""
    if isinstance(value, Ratio):
        varies = not isinstance(value.denominator, int)
        return _definedness(context, value.numerator) + ([build.apply(">", value.denominator, 0)] if varies else [])
    if isinstance(value, Filtered):
        pairs = zip(value.conditions, value.items, strict=True)
        return [build.apply("->", present, each) for present, item in pairs for each in _definedness(context, item)]
    if isinstance(value, (Timed, Unbounded)):
        return _definedness(context, value.days if isinstance(value, Timed) else value.finite)
    if isinstance(value, SymbolTerm):
        value = value.expression
    if isinstance(value, Operation):
        return [] if value.total else [build.apply("==", value, value)]
    if isinstance(value, Choice):
        return [truth(distribute(context, value, lambda option: where_defined(context, 1, option)))]
    items = value.items if isinstance(value, (Set, Keyed)) else value if isinstance(value, tuple) else ()
    if items:
        context.spend(len(items) + _PAIR_STEPS)
    return [condition for item in items for condition in _definedness(context, item)]
