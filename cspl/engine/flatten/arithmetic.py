"""`*`, `//`, `%` and `**`."""

from __future__ import annotations

from cspl.engine.core.views import negated
from cspl.engine.flatten import choice, extremes, linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import Product
from cspl.network.expression import Operation
from cspl.network.intervals import interval

MAX_EXPONENT = LIMIT.bit_length()


def product(lowering: Lowering, term: Operation) -> Form:
    result, *factors = lowering.numbers(term.operands)
    for factor in factors:
        result = multiply(lowering.builder, result, factor)
    return result


def multiply(builder: Builder, left: Form, right: Form) -> Form:
    if not left.terms or not right.terms:
        return left * right.constant if left.terms else right * left.constant
    for switch, other in ((left, right), (right, left)):
        if len(switch.terms) == 1 and builder.span(*switch.terms) == 2 and builder.bounds(other)[0] >= 0:
            ((x, factor),) = switch.terms.items()
            least = switch.constant + factor * builder.store.bounds(x)[0]
            return other * least + _switched(builder, builder.raised(x), other) * factor
    x, y = sorted([linear.variable(builder, left), linear.variable(builder, right)])
    if x == y:
        x = y = linear.variable(builder, extremes.absolute(builder, Form.of_view(x)))
    key = ("*", x, y)
    if key not in builder.shared:
        corners = [first * second for first in builder.store.bounds(x) for second in builder.store.bounds(y)]
        builder.shared[key] = result = builder.new(min(corners), max(corners))
        builder.add(Product(x, y, result))
    return builder.form(builder.shared[key])


def _switched(builder: Builder, literal: int, amount: Form) -> Form:
    """The amount, which is never negative, where the literal holds; and 0 elsewhere."""
    low, high = builder.bounds(amount)
    if low == high:
        return builder.flag(literal) * low
    if low == 0 and len(amount.terms) == 1 and builder.span(*amount.terms) == 2:
        return builder.flag(builder.conjunction([literal, negated(linear.at_most(builder, amount))])) * high
    key = ("switched", literal, amount.key)
    if key not in builder.shared:
        amount = Form.of_view(*linear.shifted_view(builder, amount))
        x = builder.new(0, high)
        linear.post_at_most(builder, Form.of_view(x) - amount)
        linear.post_at_most(builder, amount - Form.of_view(x), literal)
        builder.clause([literal, builder.at_most(x, 0)])
        builder.clause([negated(literal), builder.at_least(x, low)])
        builder.shared[key] = x
    return builder.form(builder.shared[key])


def division(lowering: Lowering, term: Operation) -> Form:
    """dividend == quotient × divisor + remainder, where a divisor of 0 is replaced by 1."""
    builder = lowering.builder
    dividend, divisor = lowering.numbers(term.operands)
    divisor += builder.flag(linear.zero(builder, divisor))
    key = (dividend.key, divisor.key)
    if ("//", key) not in builder.shared:
        parts = [builder.bounds(dividend), builder.bounds(divisor)]
        quotient, remainder = (builder.new(*interval(Operation(operator, ()), parts)) for operator in ("//", "%"))
        rest = Form.of_view(remainder)
        linear.post_zero(builder, multiply(builder, Form.of_view(quotient), divisor) + rest - dividend)
        positive = linear.at_most(builder, -divisor + 1)
        for sign, guard in ((1, positive), (-1, negated(positive))):
            linear.post_at_most(builder, rest * -sign, guard)
            linear.post_at_most(builder, (rest - divisor) * sign + 1, guard)
        builder.shared["//", key], builder.shared["%", key] = quotient, remainder
    return builder.form(builder.shared[term.operator, key])


def power(lowering: Lowering, term: Operation) -> Form:
    base, exponent = lowering.numbers(term.operands)
    low, high = lowering.builder.bounds(exponent)
    if high > MAX_EXPONENT:
        raise TooWide
    exponents = range(max(low, 0), high + 1)
    return choice.choose(lowering, exponent, exponents, [_raised(lowering.builder, base, each) for each in exponents])


def _raised(builder: Builder, base: Form, exponent: int) -> Form:
    if exponent == 0:
        return Form({}, 1)
    half = _raised(builder, base, exponent // 2)
    square = multiply(builder, half, half)
    return multiply(builder, square, base) if exponent % 2 else square
