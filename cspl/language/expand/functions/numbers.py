"""The functions of numbers."""

from __future__ import annotations

import re
from fractions import Fraction

from cspl.language.diagnostics.errors import ModelError, too_large
from cspl.language.diagnostics.wording import describe
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.operations import arithmetic, infinity
from cspl.language.expand.operations.choices import tested
from cspl.language.expand.operations.constants import rounded
from cspl.language.expand.operations.moment_arithmetic import length_of
from cspl.language.expand.operations.moments import is_dated, settled
from cspl.language.expand.operations.ratios import parts, quotient, ratio
from cspl.language.expand.operations.sorts import as_truth, integer
from cspl.language.expand.operations.tabulation import folded
from cspl.language.expand.values import Tuple, Value, as_number, exact
from cspl.moments import DURATION
from cspl.network import build
from cspl.network.expression import Expression, bounds

_MAX_DIGITS = 600  # Python may be set to convert no more than 640
_INTEGER = re.compile(r"\s*[-+]?\d+(_\d+)*\s*")
_INFINITY = re.compile(r"\s*[-+]?inf(inity)?\s*", re.ASCII | re.IGNORECASE)
_DECIMAL = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?\s*")


def _abs(context: Context, arguments: Arguments) -> Value:
    if is_dated(context, value := as_number(arguments[0])):
        return settled(DURATION, _abs(context, [length_of(context, value)]))
    if type(value) in infinity.SORTS:
        number = infinity.split(value)
        return infinity.joined(_abs(context, [number.finite]), build.apply("or", number.above, number.below), 0)
    numerator, denominator = parts(value)
    size = abs(numerator) if isinstance(numerator, int) else folded(context, build.apply("abs", numerator))
    return ratio(size, denominator)


def _floor_of(numerator: Expression, denominator: Expression) -> Expression:
    if isinstance(numerator, int) and isinstance(denominator, int):
        return numerator // denominator
    return numerator if denominator == 1 else build.apply("//", numerator, denominator)


def _ceiling_of(numerator: Expression, denominator: Expression) -> Expression:
    if isinstance(numerator, int) and isinstance(denominator, int):
        return -(-numerator // denominator)
    return _floor_of(build.linear([(1, numerator), (1, denominator)], -1), denominator)


def _floor(context: Context, arguments: Arguments) -> Value:
    return folded(context, _floor_of(*parts(arguments[0])))


def _ceil(context: Context, arguments: Arguments) -> Value:
    return folded(context, _ceiling_of(*parts(arguments[0])))


def _int(context: Context, arguments: Arguments) -> Value:
    if isinstance(arguments[0], str):
        return _read_number(arguments[0], _INTEGER, "whole number")
    numerator, denominator = parts(arguments[0])
    low, high = bounds(numerator)
    if low >= 0 or denominator == 1:
        return _floor(context, arguments)
    if high <= 0:
        return _ceil(context, arguments)
    sides = _floor_of(numerator, denominator), _ceiling_of(numerator, denominator)
    return folded(context, build.apply("if", build.apply(">=", numerator, 0), *sides))


def _float(context: Context, arguments: Arguments) -> Value:
    value = as_number(arguments[0])
    if isinstance(value, str):
        return float(value) if _INFINITY.fullmatch(value) else _read_number(value, _DECIMAL, "number")
    return value if type(value) in infinity.SORTS else ratio(*parts(value))


def _read_number(text: str, form: re.Pattern[str], noun: str) -> Value:
    if len(text) > _MAX_DIGITS or not form.fullmatch(text):
        raise ModelError(f"{describe(text)} is no {noun}", culprit=text)
    return exact(Fraction(text))


def _round(context: Context, arguments: Arguments) -> Value:
    places = integer(arguments[1], "the number of places") if len(arguments) > 1 else 0
    if abs(places) > 2 * _MAX_DIGITS:
        raise too_large()
    if isinstance(value := as_number(arguments[0]), (int, Fraction)):
        return rounded(value, places)
    if type(value) in infinity.SORTS:
        number = infinity.split(value)
        return infinity.joined(_round(context, [number.finite, places]), number.above, number.below)
    unit = exact(Fraction(10) ** -places)
    top, bottom = parts(quotient(context, arguments[0], unit))
    nearest: Expression = top
    if bottom != 1:
        raised, twice = context.linear([(2, top), (1, bottom)]), context.linear([(2, bottom)])
        nearest = build.apply("//", raised, twice)
        if not isinstance(bottom, int) or bottom % 2 == 0:  # a tie goes to the even side
            went_to_odd = build.apply("==", build.apply("%", raised, context.linear([(4, bottom)])), twice)
            nearest = context.linear([(1, nearest), (-1, went_to_odd)])
    return arithmetic.multiply(context, [folded(context, nearest), unit]) if places else folded(context, nearest)


def _bool(context: Context, arguments: Arguments) -> Value:
    return as_truth(tested(context, arguments[0]))


def _hypot(context: Context, arguments: Arguments) -> Value:
    squares = [arithmetic.power(context, argument, 2) for argument in arguments]
    return arithmetic.square_root(context, arithmetic.signed_sum(context, [1] * len(squares), squares))


def _divmod(context: Context, arguments: Arguments) -> Value:
    return Tuple(arithmetic.divide(context, operator, *arguments) for operator in ("//", "%"))


FUNCTIONS = [
    Builtin("abs(x)", "The size of a number, without its sign", _abs),
    Builtin("round(x, [ndigits])", "The nearest whole number, or so many places; a tie goes to the even one", _round),
    Builtin("fabs(x)", "The same as `abs`", _abs),
    Builtin("trunc(x)", "Rounds toward zero", _int),
    Builtin("floor(x)", "Rounds down", _floor),
    Builtin("ceil(x)", "Rounds up", _ceil),
    Builtin("int(x)", "Rounds toward zero, or reads digits in text", _int, reads_text=True),
    Builtin("float(x)", "The number itself, or the exact decimal in a text", _float, reads_text=True),
    Builtin(
        "sqrt(x)", "The square root, to nine places", lambda context, given: arithmetic.square_root(context, *given)
    ),
    Builtin("bool(x)", "Whether `if` takes it for true", _bool, is_condition=True),
    Builtin("hypot(x...)", "The length of a vector, to nine places", _hypot),
    Builtin("pow(base, exp)", "`base ** exp`", lambda context, given: arithmetic.power(context, *given)),
    Builtin("divmod(a, b)", "`(a // b, a % b)`", _divmod),
]
