"""The arithmetic operators. A whole run of `+` and `-`, or of `*`, is applied at once, in linear time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import inf, isqrt, prod, sqrt
from operator import mul
from typing import cast

from cspl.language.diagnostics.errors import ModelError, OverLimit, sized, too_large
from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import Context
from cspl.language.expand.operations import infinity, monotone
from cspl.language.expand.operations.constants import CONSTANTS, fraction, product_of, shortest_decimal, sum_of
from cspl.language.expand.operations.containers import items_of, joined
from cspl.language.expand.operations.moment_arithmetic import dated_product, dated_sum
from cspl.language.expand.operations.moments import ON_CALENDAR, is_dated
from cspl.language.expand.operations.ratios import (
    division_by_zero,
    on_one_scale,
    parts,
    quotient,
    ratio,
    scaled_terms,
    shortened,
    times,
)
from cspl.language.expand.operations.sets import SETS, combine_sets
from cspl.language.expand.operations.shortcuts import shifted
from cspl.language.expand.operations.sorts import integer, whole
from cspl.language.expand.operations.tabulation import folded, tabulated, with_constant_denominators
from cspl.language.expand.operations.templates import with_percents
from cspl.language.expand.values import (
    FRACTIONAL,
    SEQUENCES,
    TERMS,
    Choice,
    Filtered,
    Listed,
    Monotone,
    Nullable,
    NumberSymbol,
    Ratio,
    Stepped,
    Tuple,
    Unbounded,
    Value,
    as_number,
    exact,
    is_symbolic,
)
from cspl.moments import DURATION, TIME, Moment, moment
from cspl.network import build
from cspl.network.expression import Sum, Variable
from cspl.network.intervals import MAX_INTEGER_BITS
from cspl.network.network import Outer
from cspl.network.numbers import ROUNDED_PLACES, Number
from cspl.network.spelling import number_text
from cspl.network.written_dates import read_moment

_JOINABLE = (*SEQUENCES, Choice, Filtered, Listed)
_UNUSUAL = frozenset([float, Unbounded, Monotone, NumberSymbol])
_SHORT_RUN = 8  # of constants, whose product cannot grow vast before its size is checked
_MOST_REPEATS = 1000  # a larger multiple of a cell such as 1:30 is only a duration
_UNIT: int = 10**ROUNDED_PLACES
_HALF = Fraction(1, 2)


def add(context: Context, left: Value, right: Value) -> Value:
    if type(left) is int and type(right) is int:
        return sized(left + right)
    if type(right) is int and type(left) is Variable and left.kind != "symbol":
        return shifted(left, right)
    if type(left) in CONSTANTS and type(right) in CONSTANTS:
        return sum_of(cast(Number, left), 1, cast(Number, right))
    return signed_sum(context, (1, 1), (left, right))


def subtract(context: Context, left: Value, right: Value) -> Value:
    if type(left) is int and type(right) is int:
        return sized(left - right)
    if type(right) is int and type(left) is Variable and left.kind != "symbol":
        return shifted(left, -right)
    if type(left) is Variable and type(right) is Variable:
        return build.linear(((1, whole(left)), (-1, whole(right))))
    if type(left) in CONSTANTS and type(right) in CONSTANTS:
        return sum_of(cast(Number, left), -1, cast(Number, right))
    return signed_sum(context, (1, -1), (left, right))


def signed_sum(context: Context, signs: Sequence[int], values: Sequence[Value]) -> Value:
    """Add and subtract numbers, join lists or strings, or subtract sets."""
    if -1 not in signs:
        if all(isinstance(value, _JOINABLE) and not isinstance(value, Nullable) for value in values):
            return joined(context, values)
        if all(map(is_symbolic, values)) and not _add_up(context, values):
            return _concatenated(context, values)
    elif isinstance(values[0], SETS) and isinstance(values[1], SETS) and 1 not in signs[1:]:
        return combine_sets(context, "-", values)
    return total(context, signs, values)


def total(context: Context, signs: Sequence[int], values: Sequence[Value]) -> Value:
    """Add and subtract numbers, or dates, times and durations."""
    if Monotone in map(type, values) and (moved := monotone.total(signs, values)):
        return moved
    try:
        return _finite_total(context, signs, values)
    except ModelError as error:
        if isinstance(error, OverLimit):
            raise
        sorts, values = set(map(type, values)), list(map(as_number, values))
        if any(is_dated(context, value) for value in values):
            return dated_sum(context, signs, values, total)
        if not infinity.SORTS.isdisjoint(map(type, values)):
            return infinity.total(context, signs, values, total)
        if NumberSymbol not in sorts:
            raise
        return total(context, signs, values)


def _add_up(context: Context, texts: Sequence[Value]) -> bool:
    """Whether `+` adds these symbols. It joins cells as the text that they are, unless one is a duration."""
    if all(type(text) is NumberSymbol for text in texts):
        return "e" not in texts  # which is far more often a letter
    if not all(isinstance(text, Moment) for text in texts):
        spelled = all(read_moment(text) if isinstance(text, str) else is_dated(context, text) for text in texts)
        return spelled and any(
            not isinstance(text, str) or (isinstance(text, Moment) and not text.is_cell) for text in texts
        )
    cells = [text for text in texts if isinstance(text, Moment) and text.is_cell and text.sort != DURATION]
    if len(cells) == len(texts) and cells[-1].sort == TIME:
        hint = "to add them, write `start + timedelta(length)` or `datetime.combine(day, start)`"
        context.warnings.append((f"`+` joins the texts of these cells, which gives {''.join(cells)}", hint))
    return len(cells) < len(texts)


def _finite_total(context: Context, signs: Sequence[int], values: Sequence[Value]) -> Value:
    if Ratio in map(type, values):
        values = with_constant_denominators(context, values)
    factors, numerators, denominator = scaled_terms(context, values)
    term = context.linear(list(zip(map(mul, signs, factors), numerators, strict=True)))
    is_compound = isinstance(term, Sum) and len(term.operands) > 1
    return ratio(folded(context, term) if is_compound else term, denominator)


def _concatenated(context: Context, values: Sequence[Value]) -> str:
    strings = [value for value in values if isinstance(value, str)]
    if len(strings) < len(values):
        hint = "symbols allow only `==`, `!=`, `in` and indexing; `print` can join their text"
        raise NeedsSolution("`+` cannot join a symbol that depends on variables", hint)
    context.spend(sum(map(len, strings)))
    return "".join(strings)


def product(context: Context, operators: Sequence[str], values: Sequence[Value]) -> Value:
    """Apply `*`, `/`, `//` and `%` from the left; an operator stands between each two values."""
    is_short = len(values) <= _SHORT_RUN and CONSTANTS.issuperset(map(type, values))
    if is_short and (result := product_of(operators, cast("Sequence[Number]", values))) is not None:
        return result
    factors = [values[0]]
    for operator, value in zip(operators, values[1:], strict=True):
        if operator == "*":
            factors.append(value)
        elif operator == "/":
            factors = [divide(context, "/", multiply(context, factors), value)]
        else:
            factors = [divide(context, operator, multiply(context, factors), value)]
    return multiply(context, factors)


def multiply(context: Context, factors: Sequence[Value]) -> Value:
    if len(factors) == 1:
        return factors[0]
    if len(factors) == 2:
        scale, other = factors if isinstance(factors[0], int) else reversed(factors)
        if isinstance(scale, int):
            if isinstance(other, int):
                return sized(scale * other)
            if isinstance(other, Variable) and other.kind != "symbol":
                return context.linear(((int(scale), whole(other)),))
        price, amount = factors if type(factors[0]) is Fraction else reversed(factors)
        if (
            type(price) is Fraction
            and type(amount) is Variable
            and amount.kind != "symbol"
            and not context.keeps_precision
        ):
            term = build.linear(((price.numerator, amount),))
            return ratio(term, price.denominator) if isinstance(term, int) else Ratio(term, price.denominator)
    is_unusual = not _UNUSUAL.isdisjoint(map(type, factors)) or any(is_dated(context, factor) for factor in factors)
    if is_unusual and not ("e" in factors and all(isinstance(factor, (int, str)) for factor in factors)):
        return reduce(lambda left, right: _unusual_product(context, "*", left, right), factors)
    for place, factor in enumerate(factors):
        if isinstance(factor, Stepped):
            factor = items_of(context, factor)
        if isinstance(factor, (tuple, str)):
            return _repeated(context, factor, [*factors[:place], *factors[place + 1 :]])
    constants = (
        [cast(Number, factor) for factor in factors if type(factor) in CONSTANTS] if context.keeps_precision else []
    )
    if 0 < len(constants) < len(factors):
        factors = [
            *shortened(context, [exact(prod(constants))]),
            *(each for each in factors if type(each) not in CONSTANTS),
        ]
    numerators, denominators = zip(*map(parts, factors), strict=True)
    numerator = context.combine("*", numerators)
    if sum(not isinstance(each, int) for each in numerators) > 1:
        numerator = folded(context, numerator)
    return ratio(numerator, times(context, *denominators))


def _unusual_product(context: Context, operator: str, left: Value, right: Value) -> Value:
    """With a duration, an infinity or a function without a table on one side."""

    def apply(first: Value, second: Value) -> Value:
        return multiply(context, [first, second]) if operator == "*" else divide(context, operator, first, second)

    left, right = as_number(left), as_number(right)
    sorts = type(left), type(right)
    cell, count = (left, right) if isinstance(left, Moment) else (right, left)
    if operator == "*" and isinstance(cell, Moment) and cell.is_cell and isinstance(count, int):
        # A cell stays its text, which `*` repeats. A time may be meant as a duration, so that is multiplied too.
        if cell.sort in ON_CALENDAR:
            return _repeated(context, str(cell), [count])
        if cell.sort == TIME and 0 < count <= _MOST_REPEATS:
            return moment(DURATION, cell.days * count, cell * count)
    if is_dated(context, left) or is_dated(context, right):
        return dated_product(context, operator, left, right, apply)
    if not infinity.SORTS.isdisjoint(sorts):
        return infinity.product(context, operator, left, right, apply)
    if Monotone in sorts and (scaled := monotone.product(operator, left, right)) is not None:
        return scaled
    return apply(*(ratio(*parts(side)) if type(side) is Monotone else side for side in (left, right)))


def _repeated(context: Context, sequence: tuple[Value, ...] | str, counts: Sequence[Value]) -> Value:
    if not all(isinstance(count, (int, *TERMS)) for count in counts):
        whole(sequence)  # raises the error that a number is needed
    count = multiply(context, counts)
    if isinstance(count, TERMS):
        error = NeedsSolution(f"a number is needed here, but this is {describe(sequence)}", culprit=sequence)
        error.hint = "only a constant can repeat a list or a string"
        raise error
    repeats = max(0, integer(count, "the number of repeats"))
    context.spend(len(sequence) * repeats)
    return sequence * (repeats if sequence else 0)


def divide(context: Context, operator: str, dividend: Value, divisor: Value) -> Value:
    """`/`, `//` or `%`."""
    if type(dividend) is int and type(divisor) is int and divisor and operator != "/":
        return dividend // divisor if operator == "//" else dividend % divisor
    if operator == "%" and isinstance(dividend, str) and "%" in dividend:
        return with_percents(context, dividend, divisor if isinstance(divisor, Tuple) else [divisor])
    if any(type(side) in _UNUSUAL or is_dated(context, side) for side in (dividend, divisor)):
        return _unusual_product(context, operator, dividend, divisor)
    if operator == "/":
        return quotient(context, dividend, divisor)
    (left, right), denominator = on_one_scale(context, (dividend, divisor))
    if right == 0:
        raise division_by_zero()
    result = folded(context, build.apply(operator, left, right))
    return result if operator == "//" else ratio(result, denominator)


@dataclass(frozen=True, slots=True)
class _PowerOf:
    base: Number

    def __call__(self, exponent: Number) -> Number | None:
        return _constant_power(self.base, exponent)


@dataclass(frozen=True, slots=True)
class _RaisedTo:
    exponent: Number

    def __call__(self, base: Number) -> Number | None:
        return _constant_power(base, self.exponent)


def power(context: Context, base: Value, exponent: Value) -> Value:
    if type(base) is Fraction and type(exponent) is int and exponent == 2 and not context.approximates:
        return fraction(base.numerator**2, base.denominator**2)
    base, exponent = as_number(base), as_number(exponent)
    if base == inf and isinstance(exponent, (int, Fraction)):
        return inf if exponent > 0 else int(exponent == 0)
    numerator, denominator = parts(base)
    if context.approximates and isinstance(base, Fraction) and isinstance(exponent, int):
        return exact(_float_power(base, exponent))
    if isinstance(exponent, Fraction):
        return _fractional_power(context, base, exponent)
    if isinstance(exponent, Ratio) or (type(base) in FRACTIONAL and not isinstance(exponent, int)):
        if not isinstance(base, (int, Fraction)):
            raise NeedsSolution(
                "with a fraction in it, a power may have variables in its base or its exponent, not both"
            )
        return tabulated(context, "**", _PowerOf(base), exponent)
    if isinstance(base, (int, Fraction)) and isinstance(exponent, int):
        if (result := _constant_power(base, exponent)) is None:
            raise division_by_zero()
        return result
    count = whole(exponent)
    if isinstance(count, int) and count < 0:
        message = f"the exponent is {show(count)}, but that of a variable must not be negative"
        raise ModelError(message, "divide instead: `1 / x`", culprit=exponent)
    result_denominator = 1 if denominator == 1 else build.apply("**", denominator, count)
    if count == 0 and not isinstance(denominator, int):
        result_denominator = build.apply(">", denominator, 0)  # 0 ** 0 is 1, which would hide the zero divisor
    return ratio(folded(context, build.apply("**", numerator, count)), result_denominator)


def _fractional_power(context: Context, base: Value, exponent: Fraction) -> Value:
    if not isinstance(base, (int, Fraction)):
        name = "sqrt" if exponent == _HALF else "**"
        if exponent < 0:
            return tabulated(context, name, _RaisedTo(exponent), base)
        template = "sqrt({})" if exponent == _HALF else f"({{}}) ** ({number_text(exponent)})"
        return monotone.applied(context, name, Outer(_RaisedTo(exponent), template, least=0), base)
    if context.keeps_precision and base > 0:
        return _in_full(base, exponent)
    if (result := _constant_power(base, exponent)) is None:
        raise ModelError(f"{show(base)} has no root", culprit=base) if base else division_by_zero()
    return result


def _in_full(base: Number, exponent: Fraction) -> Number:
    """With all the digits of a float."""
    try:
        return shortest_decimal(sqrt(base) if exponent is _HALF else float(_float_power(base, exponent)))
    except OverflowError:
        raise too_large() from None


def square_root(context: Context, value: Value, *, in_full: bool = False) -> Value:
    if (in_full or context.keeps_precision) and isinstance(value, (int, Fraction)) and value.numerator > 0:
        return _in_full(value, _HALF)
    return power(context, value, _HALF)


def _constant_power(base: Number, exponent: Number) -> Number | None:
    """Exact for a whole exponent, and otherwise rounded; None where Python has no real result."""
    if (base == 0 and exponent < 0) or (base < 0 and exponent.denominator > 1):
        return None
    if exponent == _HALF:
        return exact(Fraction((isqrt(4 * _UNIT**2 * base.numerator // base.denominator) + 1) // 2, _UNIT))
    if isinstance(exponent, int):
        if (max(abs(base.numerator), base.denominator).bit_length() - 1) * abs(exponent) > MAX_INTEGER_BITS:
            raise too_large()
        return exact(base**exponent if exponent >= 0 else Fraction(base) ** exponent)
    return exact(round(_float_power(base, exponent), ROUNDED_PLACES))


def _float_power(base: Number, exponent: Number) -> Fraction:
    try:
        return Fraction(float(base) ** float(exponent))
    except (OverflowError, ZeroDivisionError):
        raise too_large() from None
