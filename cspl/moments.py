"""Dates, times and durations. Each is a number of days with a sort, and is also its own text.

Being text lets one serve wherever a symbol does: as an index, a key or the value of a variable. A cell keeps the text
that its file has, so a model may still slice and split it.
"""

from __future__ import annotations

import datetime
from fractions import Fraction
from math import floor
from typing import NamedTuple

DATE, TIME, DATETIME, DURATION = "date", "time", "datetime", "timedelta"
SECONDS = 86_400  # in a day
MICROSECONDS = SECONDS * 10**6
EPOCH = datetime.datetime(2001, 1, 1)  # day 0 is a Monday, and near enough to keep the numbers of a search small
_TICK = datetime.timedelta(microseconds=1)

Days = int | Fraction
Native = datetime.date | datetime.time | datetime.timedelta


class Doubt(NamedTuple):
    """Of a cell such as 01/04/2027, in a file that does not show whether the day or the month comes first."""

    other_days: Days  # if the month does
    message: str
    hint: str


class Moment(str):
    """`days` counts from `EPOCH` for a date or a datetime, and from midnight for a time, which may pass 24:00."""

    sort: str
    days: Days
    identity: str  # the same for all spellings of one moment
    is_cell: bool = False  # it comes from data
    order: str | None = None  # "dmy" or "mdy", as the file of a cell writes dates
    doubt: Doubt | None = None

    @property
    def native(self) -> Native:
        """Python's own value. For a time outside the day, which Python lacks, that is the time since midnight."""
        span = round(self.days * MICROSECONDS) * _TICK
        if self.sort == DURATION or (self.sort == TIME and not 0 <= self.days < 1):
            return span
        moment = EPOCH + span
        return moment.date() if self.sort == DATE else moment.time() if self.sort == TIME else moment

    @property
    def iso(self) -> str:
        if self.sort == DURATION:
            return _iso_duration(self.days)
        native = self.native
        return clock_text(self.days, seconds=True) if isinstance(native, datetime.timedelta) else native.isoformat()


def moment(sort: str, days: Days, text: str | None = None) -> Moment:
    """One with its usual text, or a cell with its own. Raises `OverflowError` outside the years 1 to 9999."""
    if days.denominator != 1 and MICROSECONDS % days.denominator:
        days = Fraction(round(days * MICROSECONDS), MICROSECONDS)
    days = days.numerator if days.denominator == 1 else days
    usual = _usual_text(sort, days)
    made = Moment(usual if text is None else text)
    made.sort, made.days = sort, days
    made.identity = usual.removesuffix(" 00:00") if sort == DATETIME else usual
    if text is not None:
        made.is_cell = True
    return made


def from_native(value: Native, text: str | None = None) -> Moment:
    """Python's value, by its own clock if it has a time zone."""
    if isinstance(value, datetime.timedelta):
        return moment(DURATION, _days_in(value), text)
    if isinstance(value, datetime.time):
        return moment(TIME, _days_in(datetime.datetime.combine(EPOCH, value, None) - EPOCH), text)
    if isinstance(value, datetime.datetime):
        return moment(DATETIME, _days_in(datetime.datetime.combine(value, value.time(), None) - EPOCH), text)
    return moment(DATE, value.toordinal() - EPOCH.toordinal(), text)


def cell_of_native(value: Native, text: str) -> Moment:
    """Spreadsheets and frames hold a date as its midnight."""
    is_date = isinstance(value, datetime.datetime) and value.time() == datetime.time()
    return from_native(value.date() if is_date and isinstance(value, datetime.datetime) else value, text)


def plain(value: object) -> object:
    """A value as Python programs get it: a cell is its text, and any other moment is Python's own."""
    if isinstance(value, Moment):
        return str.__str__(value) if value.is_cell else value.native
    if isinstance(value, dict):
        return {plain(key): plain(item) for key, item in value.items()}
    return type(value)(map(plain, value)) if isinstance(value, (tuple, list)) else value


def clock_text(days: Days, *, seconds: bool = False) -> str:
    """Such as `09:30` or `25:00:15`."""
    whole_seconds, fraction = divmod(round(abs(Fraction(days)) * MICROSECONDS), 10**6)
    minutes, second = divmod(whole_seconds, 60)
    text = f"{'-' if days < 0 else ''}{minutes // 60:02}:{minutes % 60:02}"
    if fraction:
        return f"{text}:{second:02}.{fraction:06}"
    return f"{text}:{second:02}" if second or seconds else text


def _days_in(span: datetime.timedelta) -> Fraction:
    return span.days + Fraction(span.seconds * 10**6 + span.microseconds, MICROSECONDS)


def _usual_text(sort: str, days: Days) -> str:
    if sort in (TIME, DURATION):
        span = round(days * MICROSECONDS) * _TICK
        return clock_text(days) if sort == TIME else str(span)
    day = (EPOCH + datetime.timedelta(floor(days))).date().isoformat()
    return day if sort == DATE else f"{day} {clock_text(days % 1)}"


def _iso_duration(days: Days) -> str:
    whole_days, rest = divmod(abs(Fraction(days)), 1)
    whole_seconds, fraction = divmod(round(rest * MICROSECONDS), 10**6)
    seconds = f"{whole_seconds % 60}.{fraction:06}".rstrip("0") if fraction else whole_seconds % 60
    counts = (whole_seconds // 3600, "H"), (whole_seconds // 60 % 60, "M"), (seconds, "S")
    clock = "".join(f"{count}{unit}" for count, unit in counts if count)
    text = (f"{whole_days}D" if whole_days else "") + (f"T{clock}" if clock else "")
    return f"{'-' if days < 0 else ''}P{text or 'T0S'}"
