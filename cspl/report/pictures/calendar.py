"""The ticks of an axis of dates, clock times or durations. Its numbers are days, and day 0 is a Monday."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from math import ceil, floor

from cspl.moments import DATE, DATETIME, DURATION, EPOCH, SECONDS, clock_text, moment
from cspl.network.numbers import Number, decimal_text, normalized

_SIXTIETHS = 1, 2, 5, 10, 15, 30
_SECONDS = [*_SIXTIETHS, *(60 * minutes for minutes in _SIXTIETHS), *(3600 * hours for hours in (1, 2, 3, 6, 12))]
_DAYS = 1, 2, 7, 14
_MONTHS = 1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24_000
_FIRST_DAY = EPOCH.date()
_CALENDAR = (date.min - _FIRST_DAY).days, (date.max - _FIRST_DAY).days


def calendar_ticks(sort: str, low: Number, high: Number, least: Number) -> list[Number]:
    """Round moments, at least so far apart. There are none if plain numbers of days do as well."""
    is_daily = sort == DATE and low % 1 == high % 1 == 0
    steps: list[Number] = [*(() if is_daily else (Fraction(seconds, SECONDS) for seconds in _SECONDS)), *_DAYS]
    if step := next((step for step in steps if step >= least), None):
        return [
            normalized(step * count) for count in range(ceil(low / Fraction(step)), floor(high / Fraction(step)) + 1)
        ]
    if not _is_dated(sort, low, high):
        return []
    months = next(count for count in _MONTHS if 31 * count >= least)
    first, last = (12 * day.year + day.month - 1 for day in map(_day, (low, high)))
    starts = (date(month // 12, month % 12 + 1, 1) for month in range(first, last + 1) if month % months == 0)
    return [days for start in starts if (days := (start - _FIRST_DAY).days) >= low]


def calendar_labels(sort: str, ticks: Sequence[Number]) -> tuple[list[str], str]:
    """Short texts, and what all have in common and leave out."""
    are_whole = all(tick % 1 == 0 for tick in ticks)
    if not ticks or not _is_dated(sort, ticks[0], ticks[-1]):
        in_days = are_whole and (sort == DURATION or any(not -2 <= tick <= 2 for tick in ticks))
        return [f"{tick} d" if in_days else clock_text(tick) for tick in ticks], ""
    days = list(map(_day, ticks))
    year = str(days[0].year) if days[0].year == days[-1].year else ""
    if not are_whole:
        clocks = [clock_text(tick % 1) for tick in ticks]
        if days[0] == days[-1]:
            return clocks, _weekday(days[0])
        return [f"{day.day} {day:%b} {clock}" for day, clock in zip(days, clocks, strict=True)], year
    if len(days) > 1 and all(day.day == 1 for day in days):
        return [str(day.year) if (days[1] - days[0]).days > 360 else f"{day:%b} {day.year}" for day in days], ""
    return list(map(_weekday, days)), year or f"{days[0].year}–{days[-1].year % 100:02}"


def moment_text(sort: str, days: Number) -> str:
    try:
        return moment(DATETIME if sort == DATE and days % 1 else sort, days)
    except OverflowError:  # a bound may lie outside the calendar
        return f"{decimal_text(days)} days"


def _is_dated(sort: str, low: Number, high: Number) -> bool:
    return sort in (DATE, DATETIME) and _CALENDAR[0] <= low <= high <= _CALENDAR[1]


def _day(days: Number) -> date:
    return _FIRST_DAY + timedelta(floor(days))


def _weekday(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"
