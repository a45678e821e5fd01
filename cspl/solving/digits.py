"""Writes integers of any size. `str` refuses more than 4,300 digits, and a count can have a million."""

from __future__ import annotations

import decimal

SHORT = 2000  # bits; within the lowest limit that Python can be set to


def digits(number: int) -> str:
    if number.bit_length() <= SHORT:
        return str(number)

    def convert(part: int, bits: int) -> decimal.Decimal:
        """By halves, since `decimal` multiplies in nearly linear time but converts in quadratic time."""
        if bits <= SHORT:
            return decimal.Decimal(part)
        half = bits // 2
        return convert(part >> half, bits - half) * decimal.Decimal(2) ** half + convert(part & ((1 << half) - 1), half)

    with decimal.localcontext(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX):
        return str(convert(number, number.bit_length()))
