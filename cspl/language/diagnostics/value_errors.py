"""What to say about a value that is not of the sort that its place needs."""

from __future__ import annotations

import re

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import describe, shorten
from cspl.language.expand.values import (
    FRACTIONAL,
    Filtered,
    Listed,
    Nullable,
    Timed,
    Unbounded,
    Value,
    is_symbolic,
)
from cspl.moments import DATE, DATETIME, DURATION, TIME, Moment
from cspl.network.written_dates import read_moment

SMALLER_TABLES = "narrow the domains, or compare powers instead: `dx**2 + dy**2 <= r**2`"
_TO_NUMBERS = {
    DATE: "the difference of two dates has `.days`, and a date has `.weekday()`, `.day` and `.month`",
    TIME: "a time is written `time(9, 30)`; add a `timedelta(minutes=30)` to it, or take its `.hour` and `.minute`",
    DURATION: "write `timedelta(minutes=30)` for a duration; `d.days` and `d / timedelta(minutes=1)` are numbers",
}


class NeedsSolution(ModelError):
    """What can be computed only once the variables have values, and so only for `print`."""


def needs_constant(role: str, value: Value, hint: str | None = None) -> NeedsSolution:
    return NeedsSolution(f"{role} must be a constant, but this is {describe(value)}", hint, culprit=value)


def unknown_length(collection: Value) -> NeedsSolution:
    if isinstance(collection, Listed):
        hint = "say it of each item, `for s in r: ...`, or of each leg: `for a, b in pairwise(r): ...`"
        return NeedsSolution(
            "this needs a list of known length, but a list variable decides it", hint, culprit=collection
        )
    hint = "loop over every candidate, and guard with `in`: `for v in values: v in rows[x] -> ...`"
    if isinstance(collection, Filtered):
        hint = (
            "a filter on variables works in loops, `in`, `sum`, `count`, `any`, `all`, `len`, `min`, `max`, `alldiff`"
            " and lists of tasks"
        )
    return NeedsSolution("the length of this collection depends on a variable", hint, culprit=collection)


def not_a_number(value: Value) -> ModelError:
    if isinstance(value, (Blank, Nullable)):
        return missing_value(value)
    if isinstance(value, (float, Unbounded)):
        hint = "an infinite number can be added, multiplied, compared and chosen; `min(v, 1000)` makes it finite"
        kind = ModelError if isinstance(value, float) else NeedsSolution
        return kind(f"a finite number is needed here, but this is {describe(value)}", hint, culprit=value)
    if type(value) in FRACTIONAL:
        hint = "`//` divides and rounds down; `round`, `floor` and `ceil` also give whole numbers"
        return ModelError(f"a whole number is needed here, but this is {describe(value)}", hint, culprit=value)
    hint = "pick one item with `[...]`, take each with `for`, or combine them all with `sum`, `min` or `max`"
    if is_symbolic(value) or isinstance(value, Timed):
        other = "`pairwise(xs)` gives each with the next" if isinstance(value, str) else "`count(xs, v)` counts them"
        hint = digits_hint(value) or (
            f"symbols allow only `==`, `!=`, `in` and indexing; {other}, and a map such as `{{low: 1, high: 2}}` gives"
            " them numbers"
        )
    return ModelError(f"a number is needed here, but this is {describe(value)}", hint, culprit=value)


def missing_value(value: Blank | Nullable) -> ModelError:
    while isinstance(value, Nullable):
        value = next(option for option in value.options if isinstance(option, (Blank, Nullable)))
    origin = f": there is none at {value.origin}" if value.origin else ", but this is None"
    hint = "test for it with `!= None`, or give a value in its place, as in `(v or 0)`"
    return ModelError(f"a value is needed here{origin}", hint, culprit=value)


def mixed_times(dated: Value, other: Value) -> ModelError:
    hint = digits_hint(dated) or digits_hint(other)
    if isinstance(other, str) and not read_moment(other):
        hint = 'a date is written as in "2027-03-01", and a time as in "9:30"'
        if re.fullmatch(r".*[0-9]{3}:[0-9:]+", other):
            hint = (
                "`+` joins the texts of two cells; write `start + timedelta(length)` or `datetime.combine(day, start)`"
            )
    elif all(isinstance(each, (Moment, Timed)) for each in (dated, other)):
        hint = (
            "a datetime has a `.date()` and a `.time()`, `datetime.combine` joins them, and `t - time(0)` is a duration"
        )
    return ModelError(f"{describe(dated)} and {describe(other)} do not mix", hint, culprit=other)


def no_moment(value: Value) -> ModelError:
    hint = 'write one as in `date("2027-03-01")`, `time(9, 30)` or `timedelta(minutes=15)`'
    if isinstance(value, str) and re.search(r":[0-9.]+ ?([-+][0-9:]+|[A-Z]{3,4})$", value):
        hint = "there are no time zones; cut the zone off, as in `datetime(text[:19])`"
    return ModelError(f"a date or a time is needed here, but this is {describe(value)}", hint, culprit=value)


def mixed_sorts(symbol: Value, numeric: Value) -> ModelError:
    if isinstance(numeric, Timed) or isinstance(symbol, Moment):
        return mixed_times(*((numeric, symbol) if isinstance(numeric, Timed) else (symbol, numeric)))
    hint = digits_hint(symbol) or "a symbol equals only a symbol, written as its name or in quotes"
    message = f"symbols and numbers do not mix: this has {describe(symbol)} and {describe(numeric)}"
    return ModelError(message, hint, culprit=symbol if isinstance(symbol, str) else numeric)


def digits_hint(value: Value) -> str | None:
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]+", value):
        return f'"{shorten(value)}" is digits in text, as keys from JSON always are; `int(...)` gives the number'
    known = read_moment(value) if isinstance(value, str) else value
    if isinstance(known, (Moment, Timed)):
        return _TO_NUMBERS[DATE if known.sort == DATETIME else known.sort]
    return None
