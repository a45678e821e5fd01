"""The values of number and string tokens."""

from __future__ import annotations

import re
from fractions import Fraction

from cspl.language.diagnostics.errors import ModelError, sized, too_large
from cspl.network.intervals import MAX_INTEGER_BITS

_MAX_DIGITS = MAX_INTEGER_BITS // 3  # a number with more is surely too large, and is refused before it is computed
_DIGITS_AT_ONCE = 600  # Python may be set to convert no more than 640
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|.)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f", "\\": "\\", '"': '"', "'": "'", "/": "/"}


def integer_value(text: str) -> int:
    if text[1:2].isalpha():
        return sized(int(text, 0))
    if len(text) < _DIGITS_AT_ONCE:
        return int(text)
    digits = text.replace("_", "").lstrip("0")
    if len(digits) > _MAX_DIGITS:
        raise too_large()
    value = 0
    for start in range(0, len(digits), _DIGITS_AT_ONCE):
        piece = digits[start : start + _DIGITS_AT_ONCE]
        value = value * 10 ** len(piece) + int(piece)
    return sized(value)


def decimal_value(text: str) -> Fraction:
    whole, _, places = text.partition(".")
    if len(text) < 20 and (whole + places).isdigit():  # as nearly all are
        return Fraction(int(whole + places), 10 ** len(places))
    mantissa, _, power = text.replace("_", "").lower().partition("e")
    whole, _, places = mantissa.partition(".")
    places = places.rstrip("0")
    digits = integer_value(whole + places or "0")
    if digits == 0:
        return Fraction(0)
    exponent = integer_value(power.lstrip("+-") or "0") * (-1 if "-" in power else 1) - len(places)
    if exponent > _MAX_DIGITS:
        raise too_large()
    if exponent >= 0:
        return Fraction(sized(digits * 10**exponent))
    if -exponent > _MAX_DIGITS or (10**-exponent).bit_length() > MAX_INTEGER_BITS:
        raise ModelError("this number has too many decimal places: the limit is about 1,200")
    return Fraction(digits, 10**-exponent)


def string_value(text: str) -> str:
    """The value of what stands between the quotes, with escapes read as in Python and JSON."""
    text = text.replace("\xa0", " ").replace("\u202f", " ")
    if "\\" not in text:
        return text
    text = _ESCAPE.sub(_unescape, text)
    try:
        return text.encode("utf-16", "surrogatepass").decode("utf-16")  # JSON writes some characters as two halves
    except UnicodeError:
        raise ModelError("this string has an escape that stands for no character") from None


def _unescape(match: re.Match[str]) -> str:
    code = match[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPES.get(code, match[0])
