"""The arithmetic operators. A whole run of `+` and `-`, or of `*`, is applied at once, in linear time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.wording import show
from cspl.language.expand.containers import items_of
from cspl.language.expand.context import Context
from cspl.language.expand.shortcuts import shifted
from cspl.language.expand.sorts import number
from cspl.language.expand.values import SEQUENCES, Choice, Set, Value, sized
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable
from cspl.network.intervals import MAX_INTEGER_BITS


def add(context: Context, left: Value, right: Value) -> Value:
    if type(left) is int and type(right) is int:
        return sized(left + right)
    if type(right) is int and type(left) is Variable and left.kind != "symbol":
        return shifted(left, right)
    return signed_sum(context, (1, 1), (left, right))


def subtract(context: Context, left: Value, right: Value) -> Value:
    if type(left) is int and type(right) is int:
        return sized(left - right)
    if type(right) is int and type(left) is Variable and left.kind != "symbol":
        return shifted(left, -right)
    if isinstance(left, (Domain, Set)) and isinstance(right, (Domain, Set)):
        raise Fault("sets cannot be subtracted", "write a comprehension: `{x for x in a if x not in b}`")
    return context.linear(((1, number(left)), (-1, number(right))))


def signed_sum(context: Context, signs: Sequence[int], values: Sequence[Value]) -> Value:
    """Add and subtract numbers, or join lists."""
    if isinstance(values[0], _JOINABLE) and -1 not in signs and all(isinstance(value, _JOINABLE) for value in values):
        return tuple(chain.from_iterable([items_of(context, value) for value in values]))
    return context.linear(list(zip(signs, map(number, values), strict=True)))


def product(context: Context, operators: Sequence[str], values: Sequence[Value]) -> Value:
    """Apply `*`, `//` and `%` from the left; an operator stands between each two values."""
    factors = [values[0]]
    for operator, value in zip(operators, values[1:], strict=True):
        if operator == "*":
            factors.append(value)
        else:
            factors = [_divide(operator, _multiply(context, factors), value)]
    return _multiply(context, factors)


def power(context: Context, base: Value, exponent: Value) -> Value:
    if isinstance(exponent, int) and exponent < 0:
        message = f"the exponent is {show(exponent)}, but it must not be negative"
        raise Fault(message, "all arithmetic is on integers; divide with `//`", culprit=exponent)
    if isinstance(base, int) and isinstance(exponent, int) and base.bit_length() * exponent <= 2 * MAX_INTEGER_BITS:
        return sized(base**exponent)
    return build.apply("**", number(base), number(exponent))


def _multiply(context: Context, factors: Sequence[Value]) -> Value:
    if len(factors) == 1:
        return factors[0]
    if len(factors) == 2:
        scale, other = factors if isinstance(factors[0], int) else reversed(factors)
        if isinstance(scale, int):
            if isinstance(other, int):
                return sized(scale * other)
            if isinstance(other, tuple):
                context.spend(len(other) * max(0, scale))
                return other * scale if other and scale > 0 else ()
            return context.linear(((int(scale), number(other)),))
    return context.combine("*", list(map(number, factors)))


def _divide(operator: str, dividend: Value, divisor: Value) -> Expression:
    left, right = number(dividend), number(divisor)
    if right == 0:
        raise Fault("division by zero", "a constant condition can guard it: `d != 0 -> ...`")
    if isinstance(left, int) and isinstance(right, int):
        return left // right if operator == "//" else left % right
    return build.apply(operator, left, right)


_JOINABLE = (*SEQUENCES, Choice)
