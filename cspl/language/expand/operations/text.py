"""Values as text: what `str`, `print` and f-strings make of them. It is Python's text, but a fraction is a decimal."""

from __future__ import annotations

import decimal
import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from fractions import Fraction

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.diagnostics.wording import describe, shorten, show
from cspl.language.expand.context import Context
from cspl.language.expand.operations.containers import items_of
from cspl.language.expand.operations.moments import certain
from cspl.language.expand.values import TERMS, Array, Keyed, OpenRange, Set, Stepped, Tuple, Value, as_number, is_none
from cspl.moments import DURATION, EPOCH, MICROSECONDS, TIME, Moment
from cspl.network.domain import Domain
from cspl.network.numbers import decimal_text
from cspl.network.written_dates import read_moment

MAX_WIDTH = 100_000  # of one field, and of its precision

_SPEC = re.compile(
    r"(?P<front>(?:.?[<>=^])?[-+ ]?z?#?0?)(?P<width>[0-9]*)(?P<grouping>[,_]?)"
    r"(?:\.(?P<places>[0-9]+))?(?P<type>[a-zA-Z%]?)",
    re.DOTALL,
)


def text_of(context: Context, value: Value, quoted: bool = False) -> str:
    """`str(value)`, or `repr(value)` if `quoted`."""
    text = _text(context, value, quoted)
    context.spend(1 + len(text))
    return text


def _text(context: Context, value: Value, quoted: bool) -> str:
    if is_none(value):
        return "None"
    match value:
        case Moment(is_cell=False):
            return str(value) if value.sort == DURATION else value.iso.replace("T", " ")
        case str():
            return repr(value) if quoted else value
        case int() | range() | float():
            return str(value)
        case Fraction():
            return decimal_text(value)
        case Tuple():
            return f"({_listed(context, value)}{',' if len(value) == 1 else ''})"
        case OpenRange():
            return show(value)
        case tuple() | Array() | Stepped():
            return f"[{_listed(context, items_of(context, value))}]"
        case Set() | Domain():
            items = items_of(context, value)
            return f"{{{_listed(context, items)}}}" if items else "set()"
        case Keyed():
            entries = zip(value.keys, value.items, strict=True)
            texts = (f"{text_of(context, key, True)}: {text_of(context, item, True)}" for key, item in entries)
            return f"{{{', '.join(texts)}}}"
    hint = "variables have values only in `print`"
    raise NeedsSolution(f"{describe(value)} has no text before the model is solved", hint, culprit=value)


def _listed(context: Context, items: Iterable[Value]) -> str:
    return ", ".join(text_of(context, item, True) for item in items)


def converted(context: Context, value: Value, conversion: str | None) -> Value:
    """The value after a field's `!r`, `!s` or `!a`."""
    if conversion is None:
        return value
    text = text_of(context, value, quoted=conversion != "s")
    return text.encode("ascii", "backslashreplace").decode() if conversion == "a" else text


def formatted(context: Context, value: Value, spec: str) -> str:
    """`format(value, spec)`."""
    if not spec:
        return text_of(context, value)
    if isinstance(value, TERMS):
        return text_of(context, value)  # which raises the error
    fields = _SPEC.fullmatch(spec)
    value = as_number(value) if fields and fields["type"] not in ("", "s") else value
    if fields is None and "%" in spec and isinstance(value, str) and (known := read_moment(value)):
        return calendar_text(context, known, spec)
    if fields is None:
        raise ModelError(f"`{shorten(spec)}` is no format", "a format is such as `.2f`, `>8`, `03d` or `,`")
    for digits in fields["width"], fields["places"]:
        if digits and (len(digits) > 20 or int(digits) > MAX_WIDTH):
            raise ModelError(f"this format is too wide: the limit is {MAX_WIDTH:,} characters")
        context.spend(int(digits or 0))
    context.spend(int(fields["places"] or 0) ** 2 // 256)  # turning an integer into digits takes quadratic time
    # A computed fraction may happen to be whole, so a whole number takes every format that a fraction does.
    needs_fraction = fields["type"] in ("f", "F", "%") or (fields["places"] and not fields["type"])
    try:
        if isinstance(value, Fraction) or (isinstance(value, int) and needs_fraction):
            return _formatted_number(Fraction(value), fields)
        text = format(value if isinstance(value, (int, float)) else text_of(context, value), spec)
        return text.encode().decode()  # the format `c` can make half a character
    except (ValueError, OverflowError):
        raise ModelError(f"the format `{shorten(spec)}` does not suit {describe(value)}", culprit=value) from None


def calendar_text(context: Context, value: Moment, layout: str) -> str:
    """`value.strftime(layout)`. A time past midnight shows the clock then, and a duration does too."""
    context.spend(30 * len(layout))
    if odd := re.search(r"%(?![-_^]?[a-zA-Z%])|\0", layout.replace("%%", "")):
        raise ModelError(
            f"`{shorten(layout.replace('%%', '')[odd.start() :])}` is no field of a date", "write `%a %d %b` or `%H:%M`"
        )
    is_clock = value.sort in (TIME, DURATION)
    days = certain(value).days % 1 if is_clock else certain(value).days
    when = (datetime(1900, 1, 1) if is_clock else EPOCH) + timedelta(microseconds=round(days * MICROSECONDS))
    # Not every platform knows `%-d`, for a number without its leading zero.
    plain = re.sub(r"%%|%-([dmHIMSjy])", lambda field: str(int(f"{when:%{field[1]}}")) if field[1] else "%%", layout)
    try:
        return when.strftime(plain)
    except ValueError:
        raise ModelError(f"the format `{shorten(layout)}` does not suit {describe(value)}", culprit=value) from None


def _formatted_number(number: Fraction, fields: re.Match[str]) -> str:
    """Fixed places are rounded from the exact value, to even on a tie."""
    if fields["type"] in ("f", "F", "%"):
        places = int(fields["places"] or 6) + (2 if fields["type"] == "%" else 0)
        digits = decimal.Decimal(abs(round(number * 10**places))).as_tuple().digits
        value = decimal.Decimal((int(number < 0), digits, -places))
        ending = f".{fields['places'] or 6}{fields['type']}"
    elif not fields["type"] and not fields["places"]:
        value, ending = decimal.Decimal(decimal_text(number)), "f"
    else:
        return format(float(number), fields[0])
    text = format(value, f"{fields['front']}{fields['width']}{',' if fields['grouping'] else ''}{ending}")
    return text.replace(",", "_") if fields["grouping"] == "_" else text
