"""`date`, `time`, `datetime` and `timedelta`, with their attributes and methods. Most take variables too."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from operator import attrgetter
from typing import Any, cast

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import needs_constant
from cspl.language.diagnostics.wording import describe, shorten
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.operations import arithmetic
from cspl.language.expand.operations.choices import choose
from cspl.language.expand.operations.moment_arithmetic import length_of, part_of_day, whole_days
from cspl.language.expand.operations.moments import ON_CALENDAR, require_timed, settled
from cspl.language.expand.operations.ratios import parts
from cspl.language.expand.operations.sorts import UNSETTLED, integer, string
from cspl.language.expand.operations.tabulation import folded, possible_values, tabulated
from cspl.language.expand.operations.text import calendar_text
from cspl.language.expand.values import Labelled, Timed, Value, is_none, is_symbolic, positions
from cspl.moments import DATE, DATETIME, DURATION, EPOCH, MICROSECONDS, SECONDS, TIME, Moment, from_native
from cspl.network.numbers import Number

_DAYS_IN: dict[str, Number] = {
    "weeks": 7,
    "days": 1,
    "hours": Fraction(1, 24),
    "minutes": Fraction(1, 24 * 60),
    "seconds": Fraction(1, SECONDS),
    "milliseconds": Fraction(1000, MICROSECONDS),
    "microseconds": Fraction(1, MICROSECONDS),
}
_DATE_FIELDS = ("year", "month", "day")
_CLOCK_FIELDS = {"hour": 24, "minute": 60, "second": 60, "microsecond": 10**6}  # how many make the next larger
_PARTS_OF_DATE: dict[str, Callable[[datetime.date], int]] = {
    **{name: attrgetter(name) for name in _DATE_FIELDS},
    "weekday()": datetime.date.weekday,
    "weekday": datetime.date.isoweekday,
    "week": lambda day: day.isocalendar().week,
    "ISO year": lambda day: day.isocalendar().year,
    "yday": lambda day: day.timetuple().tm_yday,
}
_MAX_LOOKED_UP = 5000  # values of a variable
_ON_CLOCK = (TIME, *ON_CALENDAR)
_MAX_WEEKDAY_TABLE = 400  # days


def _known(context: Context, value: Value, sorts: tuple[str, ...], what: str) -> Timed:
    known = require_timed(context, value)
    if known.sort not in sorts:
        raise ModelError(f"{describe(value)} has no {what}", f"a {' or a '.join(sorts)} has", culprit=value)
    return known


def _of_each(context: Context, owner: Value, function: Callable[[Moment], Value]) -> Value:
    """What Python computes only for a constant. For a variable, it is looked up among those for all its values."""
    known = require_timed(context, owner)
    term, scale = parts(known.days)
    values = possible_values(term)
    if not isinstance(scale, int) or values.size > _MAX_LOOKED_UP:
        hint = "`print` and `show` can use it, where the variables have their values"
        raise needs_constant("what stands before the dot", owner, hint)
    context.spend(50 * values.size)
    results = [function(cast(Moment, settled(known.sort, Fraction(each, scale)))) for each in values]
    return results[0] if isinstance(term, int) else choose(context, term, tuple(values), results)


def _checked(make: Callable[..., Any], *arguments: object, **keywords: object) -> Moment:
    """What one of Python's constructors gives."""
    try:
        return from_native(make(*arguments, **keywords))
    except (ValueError, OverflowError) as problem:
        raise ModelError(f"there is no such date or time: {shorten(str(problem))}") from None


def _is_converted(arguments: Arguments, named: Mapping[str, Value]) -> bool:
    """Whether the only argument is text or a moment, and not a number."""
    return len(arguments) == 1 and not named and (is_symbolic(arguments[0]) or isinstance(arguments[0], Timed))


def _fields(names: tuple[str, ...], arguments: Arguments, named: Mapping[str, Value]) -> dict[str, Value]:
    given = dict(zip(names, arguments, strict=False))
    if twice := given.keys() & named.keys():
        raise ModelError(f"`{twice.pop()}` is given twice")
    return given | dict(named)


def _on_calendar(sort: str, context: Context, arguments: Arguments, **named: Value) -> Value:
    if _is_converted(arguments, named):
        days = _known(context, arguments[0], ON_CALENDAR, "date").days
        return settled(sort, whole_days(days) if sort == DATE else days)
    fields = _fields((*_DATE_FIELDS, *_CLOCK_FIELDS), arguments, named)
    if len(arguments) == 1 and not named and isinstance(arguments[0], (int, Fraction)):
        hint = f"a spreadsheet's day number `n` is `{sort}(1899, 12, 30) + timedelta(n)`; or format the cell as a date"
        raise ModelError(f"{describe(arguments[0])} is no {sort}", hint, culprit=arguments[0])
    if len(arguments) == 1 and is_none(arguments[0]):
        require_timed(context, arguments[0])
    if not fields.keys() >= set(_DATE_FIELDS):
        raise ModelError(
            f"a {sort} needs a year, a month and a day", f'write `{sort}(2027, 3, 1)` or `{sort}("2027-03-01")`'
        )
    hint = "add a variable number of days to a constant date: `date(2027, 3, 1) + n`"
    day = _checked(datetime.date, *(integer(fields.pop(name), f"the {name}", hint) for name in _DATE_FIELDS))
    return day if sort == DATE else settled(sort, arithmetic.add(context, day.days, _clock(context, fields, 24)))


def _time(context: Context, arguments: Arguments, **named: Value) -> Value:
    if not _is_converted(arguments, named):
        return settled(TIME, _clock(context, _fields(tuple(_CLOCK_FIELDS), arguments, named), None))
    known = require_timed(context, arguments[0])
    return settled(TIME, part_of_day(known.days) if known.sort in ON_CALENDAR else known.days)


def _clock(context: Context, fields: Mapping[str, Value], hours: int | None) -> Value:
    for name, value in fields.items():
        limit = hours if name == "hour" else _CLOCK_FIELDS[name]
        if not isinstance(value, UNSETTLED):
            number = integer(value, f"the {name}")
            if number < 0 or (limit and number >= limit):
                hint = "add a `timedelta` to a time, as in `time(9) + timedelta(minutes=90)`"
                raise ModelError(f"there is no {name} {number}", hint, culprit=value)
    return _days_of(context, {f"{name}s": value for name, value in fields.items()})


def _days_of(context: Context, amounts: Mapping[str, Value]) -> Value:
    for amount in amounts.values():
        if is_symbolic(amount) or isinstance(amount, (Timed, tuple)):
            raise ModelError(f"a number is needed here, but this is {describe(amount)}", culprit=amount)
    terms = [arithmetic.multiply(context, [amount, _DAYS_IN[unit]]) for unit, amount in amounts.items()]
    return arithmetic.total(context, [1] * len(terms), terms) if terms else 0


def _timedelta(context: Context, arguments: Arguments, **named: Value) -> Value:
    if _is_converted(arguments, named):
        return settled(DURATION, _known(context, arguments[0], (DURATION, TIME), "length").days)
    return settled(DURATION, _days_of(context, _fields(("days", "seconds", "microseconds"), arguments, named)))


def _combine(context: Context, arguments: Arguments) -> Value:
    day = whole_days(_known(context, arguments[0], ON_CALENDAR, "date").days)
    return settled(DATETIME, arithmetic.add(context, day, _known(context, arguments[1], (TIME,), "time of day").days))


def _parsed(context: Context, arguments: Arguments) -> Value:
    text, layout = (string(each, "an argument of `strptime`") for each in arguments)
    context.spend(100 + len(text) * len(layout))
    try:
        return from_native(datetime.datetime.strptime(text, layout))
    except Exception:  # a field that comes twice fails in `re`
        raise ModelError(f'"{shorten(text)}" does not have the form "{shorten(layout)}"', culprit=text) from None


def _from_ordinal(context: Context, arguments: Arguments) -> Value:
    return settled(DATE, whole_days(arithmetic.subtract(context, arguments[0], EPOCH.toordinal())))


def _from_week(context: Context, arguments: Arguments) -> Value:
    return _checked(datetime.date.fromisocalendar, *(integer(each, "this argument") for each in arguments))


@dataclass(frozen=True, slots=True)
class _PartOfDate:
    name: str

    def __call__(self, days: Number) -> int | None:
        try:
            day = EPOCH + datetime.timedelta(int(days))
        except OverflowError:
            return None
        return _PARTS_OF_DATE[self.name](day)


def _part_of_date(name: str, context: Context, owner: Value) -> Value:
    days = whole_days(_known(context, owner, ON_CALENDAR, f"`{name}`").days)
    if isinstance(days, int):
        return _PartOfDate(name)(days)
    if name == "weekday()" and days.high - days.low > _MAX_WEEKDAY_TABLE:
        return arithmetic.divide(context, "%", days, 7)
    return tabulated(context, f".{name}", _PartOfDate(name), days)


def _count(context: Context, days: Value, unit: str, modulus: int | None) -> Value:
    """How many whole units the days hold, beyond the next larger unit."""
    count = folded(context, whole_days(arithmetic.divide(context, "/", days, _DAYS_IN[unit])))
    return count if modulus is None else arithmetic.divide(context, "%", count, modulus)


def _part_of_clock(name: str, context: Context, owner: Value) -> Value:
    """The hour of a time goes on past 24."""
    known = _known(context, owner, _ON_CLOCK, f"`{name}`")
    return _count(
        context, known.days, f"{name}s", None if (name, known.sort) == ("hour", TIME) else _CLOCK_FIELDS[name]
    )


def _part_of_length(unit: str, modulus: int | None, context: Context, owner: Value) -> Value:
    return _count(context, length_of(context, owner), unit, modulus)


def _week(context: Context, arguments: Arguments) -> Value:
    week = Labelled(_part_of_date(name, context, arguments[0]) for name in ("ISO year", "week", "weekday"))
    week.labels = positions(["year", "week", "weekday"])
    return week


def _ordinal(context: Context, arguments: Arguments) -> Value:
    return arithmetic.add(
        context, whole_days(_known(context, arguments[0], ON_CALENDAR, "date").days), EPOCH.toordinal()
    )


def _strftime(context: Context, arguments: Arguments) -> Value:
    layout = string(arguments[1], "a format")
    return _of_each(context, arguments[0], lambda known: calendar_text(context, known, layout))


def _isoformat(context: Context, arguments: Arguments, timespec: Value = "auto") -> Value:
    given = string(arguments[1], "this argument") if len(arguments) > 1 else None

    def text(known: Moment) -> str:
        if known.sort in (DATE, DURATION):
            return known.iso
        day, mark, clock = known.iso.rpartition("T")
        span = given if given and not day else string(timespec, "`timespec`")
        if (fields := {"auto": 4, "hours": 1, "minutes": 2, "seconds": 3}.get(span)) is None:
            raise ModelError('`timespec` is "auto", "hours", "minutes" or "seconds"')
        clock = clock if span == "auto" else ":".join(clock.partition(".")[0].split(":")[:fields])
        return day + (given if given and day else mark) + clock

    return _of_each(context, arguments[0], text)


def _timetuple(context: Context, arguments: Arguments) -> Value:
    names = {"year": "year", "mon": "month", "mday": "day", "hour": "hour", "min": "minute", "sec": "second"}
    items = [ATTRIBUTES[name](context, arguments[0]) for name in names.values()]
    fields = Labelled([*items, *(_part_of_date(name, context, arguments[0]) for name in ("weekday()", "yday"))])
    fields.labels = positions(f"tm_{name}" for name in (*names, "wday", "yday"))
    return fields


def replaced(context: Context, owner: Value, fields: Mapping[str, Value]) -> Value:
    """`owner.replace(day=1)`."""
    numbers = {name: integer(value, f"the {name}") for name, value in fields.items()}

    def changed(known: Moment) -> Value:
        native = known.native
        allowed = {datetime.date: _DATE_FIELDS, datetime.time: tuple(_CLOCK_FIELDS)}.get(type(native), fields)
        if isinstance(native, datetime.timedelta) or not fields.keys() <= set(allowed):
            raise ModelError(f"{describe(owner)} does not have these fields", culprit=owner)
        return _checked(native.replace, **numbers)

    return _of_each(context, owner, changed)


def _of_owner(function: Callable[[Context, Value], Value]) -> Callable[[Context, Arguments], Value]:
    return lambda context, arguments: function(context, arguments[0])


ATTRIBUTES: dict[str, Callable[[Context, Value], Value]] = {
    **{name: partial(_part_of_date, name) for name in _DATE_FIELDS},
    **{name: partial(_part_of_clock, name) for name in _CLOCK_FIELDS},
    "days": partial(_part_of_length, "days", None),
    "seconds": partial(_part_of_length, "seconds", SECONDS),
    "microseconds": partial(_part_of_length, "microseconds", 10**6),
}
_CLOCK = "[hour], [minute], [second], [microsecond]"
FUNCTIONS = [
    Builtin(
        "date([year], [month], [day])",
        'A date, also from text: `date("2027-03-01")`',
        partial(_on_calendar, DATE),
        by_name=True,
    ),
    Builtin(
        f"time({_CLOCK})", 'A time of day, which may pass 24:00, also from text: `time("9:30")`', _time, by_name=True
    ),
    Builtin(
        f"datetime([year], [month], [day], {_CLOCK})",
        "A date with a time, also from text",
        partial(_on_calendar, DATETIME),
        by_name=True,
    ),
    Builtin(
        "timedelta([days], [seconds], [microseconds], weeks=, hours=, minutes=, milliseconds=)",
        'A duration, also from text: `timedelta("1:30")`',
        _timedelta,
        by_name=True,
    ),
]
METHODS = [
    Builtin("d.weekday()", "0 for Monday to 6 for Sunday", _of_owner(partial(_part_of_date, "weekday()"))),
    Builtin("d.isoweekday()", "1 for Monday to 7 for Sunday", _of_owner(partial(_part_of_date, "weekday"))),
    Builtin("d.isocalendar()", "The ISO `year`, `week` and `weekday`", _week),
    Builtin("d.timetuple()", "Its fields, such as `tm_yday`, the day of the year", _timetuple),
    Builtin("d.toordinal()", "The number of the day, from 1 January of the year 1", _ordinal),
    Builtin("d.date()", "The date of a datetime", partial(_on_calendar, DATE)),
    Builtin("d.time()", "The time of a datetime", _time),
    Builtin("d.strftime(format)", "The text in a format such as `%a %d %b`", _strftime),
    Builtin("d.isoformat([sep], timespec=)", "The ISO text", _isoformat),
    Builtin(
        "d.total_seconds()",
        "The length of a duration in seconds",
        lambda context, given: arithmetic.multiply(context, [length_of(context, given[0]), SECONDS]),
    ),
]
LIMITS = {
    f"{kind.__name__}.{end}": from_native(getattr(kind, end))
    for kind in (datetime.date, datetime.time, datetime.datetime)
    for end in ("min", "max")
}
_CONSTRUCTORS = {each.name: each.apply for each in FUNCTIONS}
# These are called through their class, as in `date.fromisoformat(text)`.
CLASS_METHODS = [
    *(Builtin(f"{name}.fromisoformat(text)", f"The {name} in a text", _CONSTRUCTORS[name]) for name in _ON_CLOCK),
    Builtin("date.fromordinal(n)", "The date with that number", _from_ordinal),
    Builtin("date.fromisocalendar(year, week, day)", "The date of a day in an ISO week", _from_week),
    Builtin("datetime.combine(date, time)", "That time on that date", _combine),
    Builtin("datetime.strptime(text, format)", "The datetime in a text of a form such as `%d/%m/%Y`", _parsed),
]
