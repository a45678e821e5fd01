"""Numbers as people and spreadsheets write them: `1,203.10`, `1 203,10 €`, `(420)`, `15%`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from cspl.formats.lines import LOOKALIKES
from cspl.network.intervals import MAX_INTEGER_BITS
from cspl.network.numbers import Number, normalized, unscaled

MAX_DIGITS = MAX_INTEGER_BITS * 3 // 10
MAX_EXPONENT = 400  # beyond what a float holds, and so beyond what any program writes

POINT, COMMA = ".", ","

_CURRENCY = r"(?:US|[ACRS]|NZ|HK)?\$|[€£¥￥₹₩₽₺₪₫₴₦฿¢]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|[NSD][OEK]K|PLN|kr\.?|zł|Kč"
# Only after a space, since `5m` and `5g` may as well be the names of classes.
_UNIT = r"[km]?g|t|lbs?|oz|[kcm]?m|mi|m?[lL]|h|hrs?|hours?|min|mins|minutes?|s|sec|days?|k?cal|k?Wh?|pcs|units?"
_NUMERAL = re.compile(
    rf"""(?P<sign>[-+]?)\ ?(?P<before>{_CURRENCY})?\ ?(?P<inner_sign>-?)
    (?P<digits>[.,]?[0-9](?:[0-9.,'\ ]*[0-9])?)(?:[.,]-)?(?P<exponent>[eE][-+]?[0-9]+)?(?P<last_sign>-?)
    (?:\ ?(?P<after>{_CURRENCY}|%)|\ (?P<unit>{_UNIT}))?""",
    re.VERBOSE,
)
# In the accounting format, a loss stands in brackets, which may follow the currency, and zero is a dash.
_BRACKETED = re.compile(rf"((?:{_CURRENCY})?) *\((.*)\)( ?(?:{_CURRENCY}|%))?")
_NO_MONEY = re.compile(rf"({_CURRENCY}) *-|- +({_CURRENCY})")
_PLAIN = re.compile(r"-?[0-9]+\.([0-9]{1,2}|[0-9]{4,})")  # the usual kind, which has one reading
# For each decimal mark: digits that may be grouped, in threes or as in India, and then the places.
_FORMS = {
    POINT: re.compile(r"(\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?"),
    COMMA: re.compile(r"(\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*)(?:,(\d+))?"),
}


@dataclass(frozen=True, slots=True)
class Numeral:
    """What a text may mean: a value for each decimal mark that it could be written with."""

    values: dict[str, Number]
    unit: str = ""  # a currency, `%` or a measure

    @property
    def is_ambiguous(self) -> bool:
        return len(self.values) == 2 and self.values[POINT] != self.values[COMMA]


def is_numeral(text: str) -> bool:
    return (len(text) < MAX_DIGITS and bool(_PLAIN.fullmatch(text))) or numeral(text) is not None


def exact(text: str) -> Number | None:
    """The value of a plain decimal such as `-2.29` or `1e3`. None if it is none, or is too large to work with."""
    if len(text) > MAX_DIGITS + 1:
        return None
    whole, _, places = text.partition(".")
    if (whole.removeprefix("-") + places).isdecimal():  # several times faster than `Fraction(text)`
        return unscaled(int(whole + places), 10 ** len(places))
    try:
        return normalized(Fraction(text)) if abs(int(text.lower().partition("e")[2] or 0)) <= MAX_EXPONENT else None
    except ValueError:
        return None


@lru_cache(maxsize=2**14)
def numeral(text: str) -> Numeral | None:
    """None if the text is no number."""
    if _PLAIN.fullmatch(text) and (value := exact(text)) is not None:
        return Numeral({POINT: value})
    if len(text) > MAX_DIGITS:
        return None
    text = " ".join(text.translate(LOOKALIKES).split())
    if zero := _NO_MONEY.fullmatch(text):
        return Numeral({POINT: 0, COMMA: 0}, zero[1] or zero[2])
    bracketed = _BRACKETED.fullmatch(text)
    match = _NUMERAL.fullmatch("".join(bracketed.groups("")) if bracketed else text)
    if not match:
        return None
    signs = "-" * bool(bracketed) + match["sign"] + match["inner_sign"] + match["last_sign"]
    units = [unit for unit in match.group("before", "after", "unit") if unit]
    if len(signs) > 1 or len(units) > 1:
        return None
    values = {}
    for mark, form in _FORMS.items():
        if parts := form.fullmatch(match["digits"]):
            whole = re.sub(r"\D", "", parts[1])
            value = exact(f"{signs}{whole or 0}.{parts[3] or 0}{match['exponent'] or ''}")
            if value is not None:
                values[mark] = normalized(Fraction(value, 100)) if units == ["%"] else value
    return Numeral(values, "".join(units)) if values else None
