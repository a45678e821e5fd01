"""The values of number and string tokens."""

from __future__ import annotations

from cspl.language.diagnostics.errors import Fault, too_large
from cspl.language.expand.values import sized
from cspl.network.intervals import MAX_INTEGER_BITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from re import Match

_DIGITS_AT_ONCE = 600  # Python may be set to convert no more than 640
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f", "\\": "\\", '"': '"', "'": "'", "/": "/"}


def integer_value(text: str) -> int:
    if text[1:2].isalpha():
        return sized(int(text, 0))
    if len(text) < _DIGITS_AT_ONCE:
        return int(text)
    digits = text.replace("_", "").lstrip("0")
    if len(digits) > MAX_INTEGER_BITS // 3:
        raise too_large()
    value = 0
    for start in range(0, len(digits), _DIGITS_AT_ONCE):
        piece = digits[start : start + _DIGITS_AT_ONCE]
        value = value * 10 ** len(piece) + int(piece)
    return sized(value)


def string_value(text: str) -> str:
    """What stands between the quotes, with escapes read as in Python and JSON."""
    text = text[1:-1].replace("\xa0", " ").replace("\u202f", " ")
    if "\\" not in text:
        return text
    import re

    text = re.sub(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|.)", _unescape, text)
    try:
        return text.encode("utf-16", "surrogatepass").decode("utf-16")  # JSON writes some characters as two halves
    except UnicodeError:
        raise Fault("this string has an escape that stands for no character") from None


def _unescape(match: Match[str]) -> str:
    code = match[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPES.get(code, match[0])


def decimal_fault(text: str) -> Fault:
    import re

    power = re.fullmatch(r"([0-9]+)[eE]\+?([0-9]+)", text)
    if power:
        hint = f"write `{'' if power[1] == '1' else power[1] + ' * '}10**{power[2]}`"
    elif whole := re.fullmatch(r"([0-9]+)\.0*", text):
        hint = f"write `{whole[1]}`, or `{whole[1]}..` and an end for a range"
    else:
        hint = "scale to whole numbers: for `x >= 2.5` write `10*x >= 25`; a range has two dots, as in `1..5`"
    return Fault("decimals are allowed only in `place`; all arithmetic is on integers", hint)
