"""`low..high`, with or without a step, over numbers and over dates and times. No range is ever written out for it."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from math import inf

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import needs_constant
from cspl.language.diagnostics.wording import show
from cspl.language.expand.context import Context
from cspl.language.expand.operations.comparisons import compare
from cspl.language.expand.operations.moment_arithmetic import length_of
from cspl.language.expand.operations.moments import ON_CALENDAR, on_one_clock, order_of, require_timed
from cspl.language.expand.operations.ratios import on_one_scale
from cspl.language.expand.operations.sorts import UNSETTLED, constant_number, integer, truth
from cspl.language.expand.values import OpenRange, Stepped, Value, as_number, exact, size_of
from cspl.moments import DATE, DATETIME, DURATION, MICROSECONDS, Moment, from_native
from cspl.network import build
from cspl.network.expression import Expression
from cspl.network.numbers import Number
from cspl.network.written_dates import readings

_BOUND_BY_VARIABLES = "bound a value by variables with comparisons: `low <= x <= high`"


def make_range(context: Context, low: Value, high: Value) -> Value:
    if type(low) is int and type(high) is int:
        return range(low, high + 1)
    if _is_moment(low) or _is_moment(high):
        return dated_range(context, low, high, None, closed=True)
    low, high = as_number(low), as_number(high)
    if float in (type(low), type(high)):
        return make_stepped(context, (low, high, 1))
    if isinstance(low, Fraction) or isinstance(high, Fraction):
        hint = f"for fractions give a step, as in `{show(low)}..{show(high)} step 0.1`; `//` divides and rounds down"
        raise ModelError("the ends of `..` must be whole numbers", hint)
    first, last = (integer(*each, _BOUND_BY_VARIABLES) for each in _ends(low, high))
    return range(first, last + 1)


def make_stepped(context: Context, values: Sequence[Value]) -> Value:
    """`low..high step size`."""
    low, high, step = map(as_number, values)
    if _is_moment(low) or _is_moment(high):
        return dated_range(context, low, high, step, closed=True)
    if low == -inf or high == inf:
        ends = [
            None if end == far else constant_number(end, role)
            for (end, role), far in zip(_ends(low, high), (-inf, inf), strict=True)
        ]
        if (size := constant_number(step, "the step of a range")) <= 0:
            raise ModelError("the step of a range without an end must be positive", culprit=step)
        return OpenRange(ends[0], ends[1], size)
    first, last = (constant_number(*each, _BOUND_BY_VARIABLES) for each in _ends(low, high))
    return number_range(first, last, constant_number(step, "the step of a range"), closed=True)


def number_range(start: Number, end: Number, step: Number, *, closed: bool, sort: str | None = None) -> Value:
    """The end belongs to a `closed` range, if a step lands on it."""
    if step == 0:
        raise ModelError("the step of a range must not be zero")
    size = max(0, (end - start) // step + 1 if closed else -((start - end) // step))
    if sort is None and isinstance(start, int) and isinstance(step, int) and (closed or isinstance(end, int)):
        return range(start, start + size * step if closed else int(end), step)
    return Stepped(sort, start, step, size)


def dated_range(context: Context, low: Value, high: Value, step: Value, *, closed: bool) -> Value:
    if as_number(high) == inf and require_timed(context, low).sort in ON_CALENDAR:
        high = from_native(date.max)
    for end, role in _ends(low, high):
        if isinstance(end, UNSETTLED):
            raise needs_constant(role, end, _BOUND_BY_VARIABLES)
        if not (end == 0 and type(end) is int):
            require_timed(context, end, order_of((low, high)))
    sort, (first, last) = on_one_clock(context, (low, high))
    if step is None and sort != DATE:
        unit = "days=1" if sort == DURATION else "minutes=15"
        raise ModelError(f"a range over {sort}s needs a step", f"add one: `step timedelta({unit})`")
    if isinstance(step, UNSETTLED):
        raise needs_constant("the step of a range", step)
    if step is None or (sort in ON_CALENDAR and type(step) is int):
        days: Value = 1 if step is None else step
    elif isinstance(step, str):
        days = length_of(context, step)
    else:
        raise ModelError(f"the step between {sort}s is a duration", "write `timedelta(minutes=15)`", culprit=step)
    assert (
        isinstance(first, (int, Fraction)) and isinstance(last, (int, Fraction)) and isinstance(days, (int, Fraction))
    )
    sort = DATETIME if sort == DATE and days.denominator > 1 else sort
    return number_range(
        first, last, exact(Fraction(round(days * MICROSECONDS), MICROSECONDS)), closed=closed, sort=sort
    )


def is_within(context: Context, needle: Value, collection: Value, allowed: bool) -> Expression:
    """`needle in collection` if `allowed`, and else `not in`, for a range that is not to be written out."""
    if isinstance(collection, range):
        collection = Stepped(None, collection.start, collection.step, size_of(collection) or 0)
    if isinstance(collection, OpenRange):
        low, high, step = collection.low, collection.high, collection.step
    else:
        assert isinstance(collection, Stepped)
        if not collection.size:
            return int(not allowed)
        if collection.sort:
            needle = on_one_clock(context, [needle, collection[0]])[1][0]
        step = max(collection.step, -collection.step)
        low, high = sorted([collection.start, collection.start + (collection.size - 1) * collection.step])
    if isinstance(needle, float):
        return int(not allowed)
    (term, origin, unit), _ = on_one_scale(
        context, [needle, next(end for end in (low, high, 0) if end is not None), step]
    )
    tests = [
        truth(compare(inside if allowed else outside, context, needle, end))
        for end, inside, outside in ((low, ">=", "<"), (high, "<=", ">"))
        if end is not None
    ]
    if unit != 1:
        rest = build.apply("%", context.linear([(1, term), (-1, origin)]), unit)
        tests.append(build.apply("==" if allowed else "!=", rest, 0))
    return context.combine("and" if allowed else "or", tests)


def _ends(low: Value, high: Value) -> list[tuple[Value, str]]:
    return [(low, "the start of a range"), (high, "the end of a range")]


def _is_moment(value: Value) -> bool:
    return isinstance(value, str) and (isinstance(value, Moment) or bool(readings(value)))
