"""Numbers as users see them: integers, and exact fractions."""

from __future__ import annotations

from fractions import Fraction

Number = int | Fraction  # a whole value is always an `int`

ROUNDED_PLACES = 9  # of a fraction whose decimal does not end


def normalized(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


def unscaled(value: int, scale: int) -> Number:
    """The number that a search holds as `value`."""
    return value if scale == 1 else normalized(Fraction(value, scale))


def decimal_places(number: Number) -> int | None:
    """How many places the number's decimal has; None if it does not end."""
    rest = number.denominator
    twos = (rest & -rest).bit_length() - 1
    rest, fives = rest >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return max(twos, fives) if rest == 1 else None


def decimal_text(number: Number) -> str:
    """The number as a decimal: exact where that ends, and else rounded, with at least nine significant digits."""
    places = decimal_places(number)
    if places == 0:
        return str(number.numerator)
    if places is None:
        places = ROUNDED_PLACES + len(str(number.denominator // abs(number.numerator))) - 1
    whole, rest = divmod(round(abs(Fraction(number)) * 10**places), 10**places)
    return f"{'-' if number < 0 else ''}{whole}.{rest:0{places}}"
