"""The one place where a typed value, from a workbook or a frame, becomes a cell like those of a CSV file."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

from cspl.formats.data.numerals import exact
from cspl.formats.data.sheet import Cell, Foreign, trimmed
from cspl.formats.decoding import source_of
from cspl.moments import from_native
from cspl.network.numbers import normalized
from cspl.text import duration_text

_MISSING_TYPES = ("NoneType", "NAType", "NaTType")  # the last two are pandas' marks for a missing value


def cell_of(value: object) -> Cell:
    if isinstance(value, int):
        return value
    if isinstance(value, str):
        return trimmed(str.__str__(value) if value.isascii() and "\r" not in value else source_of(value, "").text)
    if isinstance(value, float | Decimal):
        text = float.__repr__(value) if isinstance(value, float) else str(value)
        number = "" if text.lower() == "nan" else exact(text)
        return Foreign.of(value) if number is None else number
    if isinstance(value, Fraction):
        return normalized(value)
    if type(value).__name__ in _MISSING_TYPES:
        return ""
    if isinstance(value, date | time | timedelta):
        return _moment(value)
    if getattr(value, "ndim", None) == 0 and hasattr(value, "item"):  # one of NumPy's scalars
        return cell_of(value.item()) if value.dtype.kind in "biu" else Foreign.of(value)  # type: ignore[attr-defined]
    return Foreign.of(value)


def _moment(value: date | time | timedelta) -> str:
    """Such as `2026-01-05`, `08:30` or `2026-01-05 08:30`."""
    if isinstance(value, timedelta):
        return from_native(value, duration_text(value.total_seconds()))
    if isinstance(value, datetime):
        return f"{value.date()} {_moment(value.time())}".removesuffix(" 00:00")
    return value.isoformat("seconds").removesuffix(":00") if isinstance(value, time) else value.isoformat()
