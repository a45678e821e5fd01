"""Fractions over variables, as quotients of integer terms.

A denominator is carried along until a comparison, a global constraint or an objective clears it, so each constraint is
scaled to integers on its own.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import cast

from cspl.language.diagnostics.errors import ModelError, sized
from cspl.language.expand.context import Context
from cspl.language.expand.operations.constants import CONSTANTS, fraction, rounded
from cspl.language.expand.operations.moments import comparable, on_one_clock
from cspl.language.expand.operations.sorts import are_symbols, are_whole, whole
from cspl.language.expand.values import FRACTIONAL, Monotone, NumberSymbol, Ratio, Timed, Value, as_number, exact
from cspl.network import build
from cspl.network.expression import Element, Expression, Sum, bounds
from cspl.network.numbers import ROUNDED_PLACES, Number

_FLOAT_LIKE = 10**10


def parts(value: Value) -> tuple[Expression, Expression]:
    """The numerator and the denominator of any number."""
    if type(value) is Ratio or type(value) is Fraction:
        return value.numerator, value.denominator
    if type(value) is Monotone:
        (top, bottom), factor, offset = parts(value.as_term()), value.outer.factor, value.outer.offset
        scale = factor.denominator * offset.denominator
        return build.linear([(int(factor * scale), top), (int(offset * scale), bottom)]), build.linear(
            [(scale, bottom)]
        )
    return parts(as_number(value)) if type(value) is NumberSymbol else (whole(value), 1)


def ratio(numerator: Expression, denominator: Expression) -> Value:
    """The quotient, in lowest terms as far as that is plain to see. The denominator is never negative."""
    if not isinstance(denominator, int):
        return Ratio(numerator, denominator)
    if denominator == 1:
        return numerator
    if isinstance(numerator, int):
        return fraction(numerator, denominator)
    divisor = 1
    if isinstance(numerator, Sum):
        divisor = gcd(denominator, numerator.constant, *numerator.coefficients)
        if divisor > 1:
            coefficients = [coefficient // divisor for coefficient in numerator.coefficients]
            numerator = build.linear(zip(coefficients, numerator.operands, strict=True), numerator.constant // divisor)
    elif isinstance(numerator, Element) and (table := constant_items(numerator)):
        divisor = gcd(denominator, *table)
        if divisor > 1:
            numerator = build.element(numerator.operands[0], numerator.keys, [item // divisor for item in table])
    return numerator if denominator == divisor else Ratio(numerator, sized(denominator // divisor))


def constant_items(element: Element) -> list[int] | None:
    """The items of a lookup in a table of constants; None for any other element."""
    items = [item for item in element.operands[1:] if isinstance(item, int)]
    return items if len(items) == len(element.keys) else None


def times(context: Context, *factors: Expression) -> Expression:
    terms = [factor for factor in factors if factor != 1]
    return context.combine("*", terms) if len(terms) > 1 else terms[0] if terms else 1


def defined_if(condition: Expression, term: Expression) -> Expression:
    """The term where the condition holds, and undefined elsewhere."""
    return term if bounds(condition)[0] == 1 else build.element(condition, (1,), [term])


def shortened(context: Context, values: Sequence[Value]) -> Sequence[Value]:
    """Constants as they meet variables. A float's last digits are noise, and would make a search's numbers vast."""
    if not context.keeps_precision:
        return values
    return [
        _nine_places(each) if type(each) is Fraction and each.denominator > _FLOAT_LIKE else each for each in values
    ]


def _nine_places(number: Fraction) -> Number:
    """More, if it takes them to keep six digits."""
    zeros = len(str(number.denominator // abs(number.numerator))) - 1
    return rounded(number, max(ROUNDED_PLACES, zeros + 6))


def over_common_denominator(context: Context, values: Sequence[Value]) -> tuple[list[Expression], Expression]:
    """The numerators of these numbers, and their one denominator. It is 0 where any of theirs is."""
    if FRACTIONAL.isdisjoint(map(type, values)):
        return list(map(whole, values)), 1
    factors, terms, denominator = scaled_terms(context, values)
    return [
        sized(factor * term) if isinstance(term, int) else context.linear([(factor, term)])
        for factor, term in zip(factors, terms, strict=True)
    ], denominator


def scaled_terms(context: Context, values: Sequence[Value]) -> tuple[list[int], list[Expression], Expression]:
    """As `over_common_denominator`, with each numerator as a factor and a term, which a sum takes as they are."""
    if FRACTIONAL.isdisjoint(map(type, values)):
        return [1] * len(values), list(map(whole, values)), 1
    pairs = list(map(parts, values if CONSTANTS.issuperset(map(type, values)) else shortened(context, values)))
    scale, varying = 1, []
    for denominator in dict.fromkeys(denominator for _, denominator in pairs):
        if isinstance(denominator, int):
            scale = sized(lcm(scale, denominator))
        else:
            varying.append(denominator)
    context.spend(len(pairs) * (1 + 4 * len(varying)))
    factors = [scale // denominator if isinstance(denominator, int) else scale for _, denominator in pairs]
    terms = [
        times(context, numerator, *(other for other in varying if other is not denominator)) if varying else numerator
        for numerator, denominator in pairs
    ]
    return factors, terms, times(context, scale, *varying)


def scaled_constants(fractions: Collection[tuple[int, int]]) -> tuple[list[int], int]:
    """As `over_common_denominator`, for constants, each given as its numerator and its denominator."""
    scale = 1
    for denominator in {denominator for _, denominator in fractions}:
        scale = sized(lcm(scale, denominator))
    numerators = [numerator * (scale // denominator) for numerator, denominator in fractions]
    sized(max(map(abs, numerators), default=0))
    return numerators, scale


def on_one_scale(context: Context, values: Sequence[Value]) -> tuple[list[Expression], Expression]:
    """As `over_common_denominator`, but each numerator is undefined where the denominator is 0."""
    numerators, denominator = over_common_denominator(context, values)
    if isinstance(denominator, int):
        return numerators, denominator
    defined = build.apply(">", denominator, 0)
    return [defined_if(defined, numerator) for numerator in numerators], denominator


def coded(context: Context, values: Sequence[Value]) -> list[Expression]:
    """Integer terms that are equal just where these symbols, or these numbers, are."""
    if len(values) > 8 and are_whole(values):
        return cast(list[Expression], list(values))
    if Timed in map(type, values):
        return on_one_scale(context, on_one_clock(context, values)[1])[0]
    if not are_symbols(values):
        return on_one_scale(context, values)[0]
    terms = list(map(context.encode, values))
    return [comparable(context, value) for value in values] if context.twins else terms


def compare_numbers(context: Context, operator: str, left: Value, right: Value) -> Expression:
    (first, second), denominator = over_common_denominator(context, (left, right))
    condition = build.apply(operator, first, second)
    if isinstance(denominator, int) and denominator > 1 and not isinstance(condition, int):
        context.network.argument_scales[condition] = denominator, denominator
    if bounds(denominator)[0] > 0 and (isinstance(denominator, int) or denominator.total):
        return condition
    return build.apply("and", build.apply(">", denominator, 0), condition)


def quotient(context: Context, dividend: Value, divisor: Value) -> Value:
    """`dividend / divisor`."""
    if type(dividend) not in CONSTANTS and type(divisor) is Fraction and divisor.denominator > _FLOAT_LIKE:
        [inverse] = shortened(context, [1 / divisor])
        divisor = exact(1 / Fraction(cast(Number, inverse)))
    (top, bottom), (over, under) = parts(dividend), parts(divisor)
    if over == 0:
        raise division_by_zero()
    numerator = times(context, top, under)
    low, high = bounds(over)
    if low < 0:
        negated = context.linear([(-1, numerator)])
        numerator = negated if high <= 0 else build.apply("if", build.apply(">", over, 0), numerator, negated)
        over = context.linear([(-1, over)]) if high <= 0 else build.apply("abs", over)
    # A divisor that is undefined leaves the quotient undefined, though its denominator has moved to the top.
    defined = 1 if isinstance(under, int) else build.apply(">", under, 0)
    return ratio(numerator, times(context, bottom, over, defined))


def division_by_zero() -> ModelError:
    return ModelError("division by zero", "a constant condition can guard it: `d != 0 -> ...`")
