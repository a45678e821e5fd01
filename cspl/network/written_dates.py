"""Reads dates, times and durations as people and programs write them."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from cspl.moments import DATE, DATETIME, DURATION, EPOCH, SECONDS, TIME, Days, Doubt, Moment, moment

DAY_FIRST, MONTH_FIRST = "dmy", "mdy"
_LONGEST = 60  # characters
_CENTURY_PIVOT = 69  # as in Python, the year 68 is 2068 and 69 is 1969
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_MONTH_NUMBERS = {name: n for n, month in enumerate(_MONTHS, 1) for name in (month, month[:3])} | {"sept": 9}

_CLOCK = r"""
    (?P<hour>\d{1,3})
    (?: :(?P<minute>[0-5]\d) (?: :(?P<second>[0-5]\d(?:\.\d{1,9})?) )? | (?=\s?[ap]\.?m) )
    (?: \s?(?P<half>[ap])\.?m\.? )?
"""
_WEEKDAY = r"(?: (?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,?\s )?"
_DAYS = (
    r"(?P<year>\d{4}) (?P<mark>[-/.]) (?P<month>\d\d?) (?P=mark) (?P<day>\d\d?)",
    r"(?P<first>\d\d?) (?P<mark>[-/.]) \s? (?P<next>\d\d?) (?P=mark) \s? (?P<year>\d{4})",
    r"(?P<first>\d\d?) / (?P<next>\d\d?) / (?P<year>\d\d)",
    r"(?P<first>\d\d) (?P<mark>[-.]) (?P<next>\d\d) (?P=mark) (?P<year>\d\d)",  # not a version, such as 1.2.10
    r"(?P<day>\d\d?) (?:st|nd|rd|th|\.)? [-/\s]? (?P<name>[a-z]{3,9}) \.?,? [-/\s]? (?P<year>\d{4}|\d\d)",
    r"(?P<name>[a-z]{3,9}) \.? [-\s] (?P<day>\d\d?) (?:st|nd|rd|th)? ,? [-\s] (?P<year>\d{4})",
)
_DURATIONS = (
    r"(?P<sign>-?) P (?:(?P<days>\d{1,6})D)? T (?=\d) (?:(?P<hour>\d{1,6})H)? (?:(?P<minute>\d{1,6})M)?"
    r" (?:(?P<second>\d{1,9}(?:\.\d{1,9})?)S)?",
    rf"(?P<days>-?\d{{1,6}}) \s days? ,? \s \+? {_CLOCK}",
)
# Most texts fail this, and then no other pattern is compiled.
_STARTS_LIKE_ONE = re.compile(
    r"(?i)-?\d+(?:[-/.:]| ?[ap]\.?m| day|(?:st|nd|rd|th)? ?(?=[jfmasond]))|-?P(?:\d+D)?T\d"
    r"|(?:mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\D+\d"
)
_FLAGS = re.ASCII | re.IGNORECASE | re.VERBOSE

Readings = dict[str | None, tuple[str, Days]]  # the sort and the days, by the order that they assume, if any


class KeptText(str):
    """A cell that its user wants as text, whatever it spells."""

    __slots__ = ()


def looks_dated(text: str) -> bool:
    """Whether it has the digits and marks of a date or a time, as 31/02/2027 and 9:75 do."""
    return text[:1].isdigit() and bool(re.fullmatch(r"\d+([-/.])\d\d?\1\d+|\d\d?:\d+", text))


def readings(text: str) -> Readings:
    """What a text can mean: nothing, one moment, or one for each order of day and month."""
    return _readings(text) if len(text) <= _LONGEST and _STARTS_LIKE_ONE.match(text) else {}


def read_moment(text: str, order: str | None = None) -> Moment | None:
    """The moment that a text spells. None if there is none, or if there are two and no `order` says which."""
    if isinstance(text, Moment):
        return text
    found = readings(text)
    if order in found:
        return moment(*found[order])
    return moment(*next(iter(found.values()))) if len(set(found.values())) == 1 else None


class DateReader:
    """Makes the cells of one file. Day and month are told apart by all its dates, so call `finish` after each table."""

    def __init__(self, with_option: Callable[[str], str] | None = None, order: str | None = None) -> None:
        """`with_option` says how a user gives the file an option, such as `dates=dmy`."""
        self._with_option = with_option
        self._stated = order
        self._shown: set[str] = set()  # the orders that some date needs
        self._cells: dict[str, Moment] = {}
        self._undecided: dict[tuple[str, str], tuple[Moment, str]] = {}

    def cell(self, text: str, place: Callable[[], str]) -> str:
        """A `Moment` if the text spells one, and else the text."""
        if isinstance(text, (Moment, KeptText)) or not (found := readings(text)):
            return text
        if text in self._cells:
            return self._cells[text]
        if self._stated and None not in found:
            if self._stated not in found:
                return text
            found = {self._stated: found[self._stated]}
        cell = moment(*next(iter(found.values())), text)
        if len(set(found.values())) > 1:
            where = place()  # each column has a cell of its own, so that an error names the right one
            return self._undecided.setdefault((text, where.rpartition("[")[2]), (cell, where))[0]
        self._cells[text] = cell
        self._shown.update(order for order in found if order and len(found) == 1)
        return cell

    def finish(self) -> None:
        order = self._stated or (next(iter(self._shown)) if len(self._shown) == 1 else None)
        for cell in self._cells.values():
            cell.order = order
        hint = 'write the year first, as in "2027-04-01"'
        if self._with_option:
            day_first, month_first = (self._with_option(f"dates={each}") for each in (DAY_FIRST, MONTH_FIRST))
            hint = f"give {day_first} if the day comes first, or {month_first} if the month does"
        for cell, place in self._undecided.values():
            first, second = (moment(*readings(cell)[each]) for each in (DAY_FIRST, MONTH_FIRST))
            if order:
                meant = first if order == DAY_FIRST else second
                cell.days, cell.identity, cell.order, cell.doubt = meant.days, meant.identity, order, None
            else:
                cell.doubt = Doubt(second.days, f'{place}: "{cell}" could be {first} or {second}', hint)
                cell.days, cell.identity, cell.order = first.days, str(cell), None


@lru_cache(maxsize=4096)
def _readings(text: str) -> Readings:
    if match := re.fullmatch(_CLOCK, text, _FLAGS):
        clock = _clock(match)
        return {} if clock is None else {None: (TIME, clock)}
    for pattern in _DAYS:
        if match := re.fullmatch(rf"{_WEEKDAY} {pattern} (?: (?:T|,?\s\s?) {_CLOCK} (?:Z|\+00:00)? )?", text, _FLAGS):
            return _dates(match)
    for pattern in _DURATIONS:
        if (match := re.fullmatch(pattern, text, _FLAGS)) and (clock := _clock(match)) is not None:
            length = int(match["days"] or 0) + clock
            return {None: (DURATION, -length if match.groupdict().get("sign") else length)}
    return {}


def _clock(match: re.Match[str]) -> Fraction | None:
    hour = int(match["hour"] or 0)
    if half := match.groupdict().get("half"):
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (half.lower() == "p")
    return (3600 * hour + 60 * int(match["minute"] or 0) + Fraction(match["second"] or 0)) / SECONDS


def _dates(match: re.Match[str]) -> Readings:
    fields, clock, year = match.groupdict(), _clock(match), int(match["year"])
    if len(match["year"]) == 2:
        year += 2000 if year < _CENTURY_PIVOT else 1900
    orders: dict[str | None, tuple[int, int]]
    if "first" in fields:
        first, following = int(match["first"]), int(match["next"])
        orders = {DAY_FIRST: (following, first), MONTH_FIRST: (first, following)}
    else:
        month = _MONTH_NUMBERS.get(match["name"].lower(), 0) if "name" in fields else int(match["month"])
        orders = {None: (month, int(match["day"]))}
    found: Readings = {}
    if clock is not None and clock <= 1:
        for order, (month, day) in orders.items():
            with suppress(ValueError, OverflowError):
                days = (datetime.datetime(year, month, day) - EPOCH).days + clock
                sort = DATETIME if match["hour"] else DATE
                found[order] = sort, moment(sort, days).days
    return found
