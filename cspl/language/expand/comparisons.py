"""`==`, `!=` and the orderings, on single values and on collections."""

from __future__ import annotations

import operator as operators
from collections.abc import Sequence

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.wording import describe
from cspl.language.expand.choices import distribute
from cspl.language.expand.containers import constant_values, is_key, items_of
from cspl.language.expand.context import Context
from cspl.language.expand.shortcuts import compared
from cspl.language.expand.sorts import are_symbols, as_truth, number, truth
from cspl.language.expand.values import SCALARS, SEQUENCES, Choice, Keyed, Map, Set, SymbolTerm, Value, size_of
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable

_ON_CONSTANTS = {
    "==": operators.eq,
    "!=": operators.ne,
    "<": operators.lt,
    "<=": operators.le,
    ">": operators.gt,
    ">=": operators.ge,
}
_PAIR_STEPS = 8


def compare(operator: str, context: Context, left: Value, right: Value) -> Value:
    if isinstance(left, int) and isinstance(right, int):
        return _ON_CONSTANTS[operator](left, right)
    if isinstance(left, Operation) or (type(left) is Variable and left.kind != "symbol"):
        if type(right) is bool and type(left) is Variable and operator == "==":
            return context.literal(left, right)
        if isinstance(right, (int, Operation)) or (type(right) is Variable and right.kind != "symbol"):
            return compared(operator, left, right)
    if isinstance(left, SCALARS) and isinstance(right, SCALARS):
        return as_truth(_compare_scalars(operator, context, left, right))
    return where_defined(context, relation(operator, context, left, right), (left, right))


def where_defined(context: Context, condition: Expression, operands: Value) -> Value:
    """A comparison of collections is one comparison: it is false when any term in them is undefined."""
    return as_truth(context.combine("and", [condition, *_definedness(context, operands)]))


def relation(operator: str, context: Context, left: Value, right: Value) -> Expression:
    """The condition that two values compare so, provided that every term in them is defined."""
    context.spend(_PAIR_STEPS)
    if isinstance(left, SCALARS) and isinstance(right, SCALARS):
        return _compare_scalars(operator, context, left, right)
    if isinstance(left, Choice):
        return truth(distribute(context, left, lambda option: relation(operator, context, option, right)))
    if isinstance(right, Choice):
        return truth(distribute(context, right, lambda option: relation(operator, context, left, option)))
    if operator not in ("==", "!="):
        if isinstance(left, SEQUENCES) and isinstance(right, SEQUENCES):
            return _lexicographic(operator, context, items_of(context, left), items_of(context, right))
    elif isinstance(left, (range, Domain, Set)) and isinstance(right, (range, Domain, Set)):
        return int(_same_set(context, left, right) == (operator == "=="))
    elif isinstance(left, SEQUENCES) and isinstance(right, SEQUENCES):
        if size_of(left) != size_of(right):
            return int(operator == "!=")
        return _pairwise(operator, context, items_of(context, left), items_of(context, right))
    elif isinstance(left, Map) and isinstance(right, Map):
        if set(items_of(context, left)) != set(items_of(context, right)):
            return int(operator == "!=")
        by_key = dict(zip(right.keys, right.items, strict=True))
        return _pairwise(operator, context, left.items, [by_key[key] for key in left.keys])
    hint = None
    if isinstance(left, SCALARS) or isinstance(right, SCALARS):
        hint = "`in` tests for one of several values; a `for` loop compares every item"
    raise Fault(f"`{operator}` cannot compare {describe(left)} with {describe(right)}", hint)


def _compare_scalars(operator: str, context: Context, left: Value, right: Value) -> Expression:
    if operator not in ("==", "!="):
        return build.apply(operator, number(left), number(right))
    if not (isinstance(left, Variable) and isinstance(right, Variable) and left.kind == right.kind):
        are_symbols((left, right))
    if isinstance(left, (int, str)) and isinstance(right, (int, str)):
        return int((left == right) == (operator == "=="))
    return build.apply(operator, context.encode(left), context.encode(right))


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


def _same_set(context: Context, left: Value, right: Value) -> bool:
    first, second = constant_values(context, left), constant_values(context, right)
    if first and second:
        are_symbols([sample for _, sample in (first, second) if sample is not None])
        return first[0] == second[0]
    sides = items_of(context, left), items_of(context, right)
    if not is_key(context, sides):
        raise Fault("only sets of constant numbers, symbols or tuples can be compared", "compare lists instead")
    return set(sides[0]) == set(sides[1])


def _definedness(context: Context, value: Value) -> list[Expression]:
    """The conditions under which every term in a value is defined."""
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
