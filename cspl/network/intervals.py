"""Interval arithmetic: what an expression can still be when only bounds on its variables are known."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.network.domain import Interval
from cspl.network.expression import (
    COMPARISONS,
    Element,
    Expression,
    Global,
    Member,
    Operation,
    Sum,
    Table,
    Variable,
    are_total,
)
from cspl.network.globals import GLOBALS
from cspl.network.lists import LIST_OPERATORS, list_interval
from cspl.network.matrix import Lookup

MAX_INTEGER_BITS = 4096
FALSE, TRUE, UNKNOWN = (0, 0), (1, 1), (0, 1)


class TooLarge(ArithmeticError):
    """A term could have more than `MAX_INTEGER_BITS` bits."""


def estimate(expression: Expression, bounds_of: Callable[[Variable], Interval]) -> Interval:
    """Bounds that hold wherever the expression is defined. A condition with upper bound 0 cannot succeed."""
    if isinstance(expression, int):
        return expression, expression
    if isinstance(expression, Variable):
        return bounds_of(expression)
    return interval(expression, [estimate(operand, bounds_of) for operand in expression.operands])


def interval(operation: Operation, parts: Sequence[Interval]) -> Interval:
    """Bounds on an operation, given bounds on its operands."""
    if isinstance(operation, Sum):
        low = high = operation.constant
        for coefficient, (least, most) in zip(operation.coefficients, parts, strict=True):
            low += coefficient * (least if coefficient > 0 else most)
            high += coefficient * (most if coefficient > 0 else least)
        return low, high
    if isinstance(operation, Element):
        first, last = parts[0]
        reachable = [part for key, part in zip(operation.keys, parts[1:], strict=True) if first <= key <= last]
        return _hull(reachable) if reachable else FALSE
    if rule := _RULES.get(operation.operator):
        return rule(parts)
    if isinstance(operation, Lookup):
        return operation.matrix.bounds(parts[0], parts[1])
    if operation.operator in LIST_OPERATORS:
        return list_interval(operation)
    truth = _truth(operation, parts)
    # An operand that may be undefined can still make it false.
    return UNKNOWN if truth == TRUE and not are_total(operation.operands) else truth


def _truth(operation: Operation, parts: Sequence[Interval]) -> Interval:
    if operation.operator in COMPARISONS:
        return _comparison(operation.operator, parts[0], parts[1])
    if isinstance(operation, Member):
        inside = int(operation.values.covers(*parts[0])), int(operation.values.meets(*parts[0]))
        return inside if operation.allowed else _negation(inside)
    values = tuple([low for low, high in parts if low == high])
    fixed = len(values) == len(parts)
    if isinstance(operation, Table):
        return UNKNOWN if not fixed else TRUE if (values in operation.rows) == operation.allowed else FALSE
    assert isinstance(operation, Global)
    definition = GLOBALS[operation.operator]
    if fixed:
        return TRUE if definition.holds(*[values[part] for part in operation.slices]) else FALSE
    return UNKNOWN if definition.possible(*[parts[part] for part in operation.slices]) else FALSE


def _comparison(operator: str, left: Interval, right: Interval) -> Interval:
    (left_low, left_high), (right_low, right_high) = left, right
    if operator in ("==", "!="):
        equal = (
            int(left_low == left_high == right_low == right_high),
            int(left_low <= right_high and right_low <= left_high),
        )
        return equal if operator == "==" else _negation(equal)
    if operator in ("<", ">="):
        less = int(left_high < right_low), int(left_low < right_high)
        return less if operator == "<" else _negation(less)
    more = int(left_low > right_high), int(left_high > right_low)
    return more if operator == ">" else _negation(more)


def _negation(truth: Interval) -> Interval:
    return 1 - truth[1], 1 - truth[0]


def _hull(parts: Sequence[Interval]) -> Interval:
    return _minimum(parts)[0], _maximum(parts)[1]


def _minimum(parts: Sequence[Interval]) -> Interval:
    least, most = parts[0]
    for low, high in parts:
        if low < least:
            least = low
        if high < most:
            most = high
    return least, most


def _maximum(parts: Sequence[Interval]) -> Interval:
    least, most = parts[0]
    for low, high in parts:
        if low > least:
            least = low
        if high > most:
            most = high
    return least, most


def _absolute(parts: Sequence[Interval]) -> Interval:
    low, high = parts[0]
    return max(0, low, -high), max(-low, high)


def _product(parts: Sequence[Interval]) -> Interval:
    low = high = 1
    for least, most in parts:
        corners = low * least, low * most, high * least, high * most
        low, high = min(corners), max(corners)
        if max(-low, high).bit_length() > MAX_INTEGER_BITS:
            raise TooLarge
    return low, high


def _quotient(parts: Sequence[Interval]) -> Interval:
    low, high = parts[1]
    divisors = [divisor for divisor in (low, high, -1, 1) if divisor and low <= divisor <= high]
    corners = [dividend // divisor for dividend in parts[0] for divisor in divisors]
    return min(corners, default=0), max(corners, default=0)


def _remainder(parts: Sequence[Interval]) -> Interval:
    (least, most), (low, high) = parts
    if low == high != 0 and least // low == most // low:
        return least % low, most % low
    if least >= 0 and low >= 0:
        return 0, max(0, min(most, high - 1))
    return min(0, low + 1), max(0, high - 1)


def _power(parts: Sequence[Interval]) -> Interval:
    (least, most), (low, high) = parts
    if high < 0:
        return FALSE
    low = max(low, 0)
    if (max(-least, most).bit_length() - 1) * high > MAX_INTEGER_BITS:
        raise TooLarge
    # The extremes lie at the ends, at base 0, or one exponent further in, where the sign changes.
    bases = [base for base in (least, most, 0) if least <= base <= most]
    exponents = [exponent for exponent in (low, low + 1, high - 1, high) if low <= exponent <= high]
    corners: list[int] = [base**exponent for base in bases for exponent in exponents]
    return min(corners), max(corners)


def _choice(parts: Sequence[Interval]) -> Interval:
    return parts[1] if parts[0] == TRUE else parts[2] if parts[0] == FALSE else _hull(parts[1:])


def _count(parts: Sequence[Interval]) -> Interval:
    matches = [_comparison("==", parts[0], item) for item in parts[1:]]
    return sum([low for low, _ in matches]), sum([high for _, high in matches])


_RULES: dict[str, Callable[[Sequence[Interval]], Interval]] = {
    "*": _product,
    "//": _quotient,
    "%": _remainder,
    "**": _power,
    "abs": _absolute,
    "min": _minimum,
    "max": _maximum,
    "if": _choice,
    "count": _count,
    "not": lambda parts: _negation(parts[0]),
    "and": _minimum,
    "or": _maximum,
    "->": lambda parts: _maximum([_negation(parts[0]), parts[1]]),
    "<->": lambda parts: _comparison("==", parts[0], parts[1]),
}
