"""Arithmetic on constants, several times sooner than `Fraction`'s: a table of distances takes a million steps."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd

from cspl.language.diagnostics.errors import too_large
from cspl.network.intervals import MAX_INTEGER_BITS
from cspl.network.numbers import Number

CONSTANTS = frozenset([int, bool, Fraction])  # types to look up


def fraction(numerator: int, denominator: int) -> Number:
    """In lowest terms, within the limit, and an `int` if it is whole. The denominator is positive."""
    divisor = gcd(numerator, denominator)
    numerator, denominator = numerator // divisor, denominator // divisor
    if (abs(numerator) | denominator).bit_length() > MAX_INTEGER_BITS:
        raise too_large()
    if denominator == 1:
        return numerator
    made = object.__new__(Fraction)  # its constructor would check and reduce the two again
    made._numerator, made._denominator = numerator, denominator  # type: ignore[attr-defined]
    return made


def shortest_decimal(number: float) -> Number:
    return fraction(*Decimal(repr(number)).as_integer_ratio())


def sum_of(left: Number, sign: int, right: Number) -> Number:
    (top, bottom), (over, under) = left.as_integer_ratio(), right.as_integer_ratio()
    return fraction(top * under + sign * over * bottom, bottom * under)


def product_of(operators: Sequence[str], numbers: Sequence[Number]) -> Number | None:
    """A short run of `*` and `/`; None for any other, and for a division by zero."""
    top, bottom = numbers[0].as_integer_ratio()
    for operator, number in zip(operators, numbers[1:], strict=True):
        over, under = number.as_integer_ratio()
        if operator == "*":
            top, bottom = top * over, bottom * under
        elif operator == "/" and over:
            top, bottom = (top * under, bottom * over) if over > 0 else (-top * under, -bottom * over)
        else:
            return None
    return fraction(top, bottom)


def rounded(number: Number, places: int) -> Number:
    """A tie goes to the even side."""
    (top, bottom), (finer, coarser) = number.as_integer_ratio(), (10**places, 1) if places > 0 else (1, 10**-places)
    nearest, rest = divmod(top * finer, bottom := bottom * coarser)
    return fraction((nearest + (2 * rest + nearest % 2 > bottom)) * coarser, finer)
