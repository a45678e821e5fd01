"""Arithmetic on dates, times and durations: the sorts are checked here, and `arithmetic` is given the days."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import mixed_times
from cspl.language.diagnostics.wording import describe
from cspl.language.expand.context import Context
from cspl.language.expand.operations.moments import ON_CALENDAR, is_text, order_of, require_timed, settled
from cspl.language.expand.operations.ratios import parts, ratio
from cspl.language.expand.operations.sorts import whole
from cspl.language.expand.values import Timed, Value, is_symbolic
from cspl.moments import DATE, DATETIME, DURATION, MICROSECONDS, TIME
from cspl.network import build
from cspl.network.expression import Expression

_WHOLE_DAYS = (
    "as in Python, a date moves by whole days, and any hours are dropped",
    "to keep them, start from a datetime: `datetime.combine(day, time(0))`",
)
Total = Callable[[Context, Sequence[int], Sequence[Value]], Value]


def dated_sum(context: Context, signs: Sequence[int], values: Sequence[Value], total: Total) -> Value:
    """Add and subtract from the left, as Python does. `total` does so for numbers."""
    order = order_of(values)
    sort: str | None = None  # of the sum so far, which is None while that is a number
    is_cell = False  # whether the sum so far starts from a cell
    terms: list[Value] = []
    for place, (sign, value) in enumerate(zip(signs, values, strict=True)):
        if not (isinstance(value, Timed) or is_symbolic(value)):
            if sort not in (None, *ON_CALENDAR) and not isinstance(value, float) and (sort, value) != (DURATION, 0):
                raise mixed_times(_first_dated(values), value)
            terms.append(value if isinstance(value, float) else whole(value))
            continue
        known = require_timed(context, value, order)
        days, is_clock = known.days, known.sort == TIME and is_text(value)  # the cell "1:30" may be a duration
        if not place or (sort is None and known.sort in ON_CALENDAR and sign > 0):
            following: str | None = known.sort
        elif sort is None and any(term != 0 for term in terms):
            raise mixed_times(value, next(each for each in values if each != 0))
        elif sort is None:
            following = DURATION if is_clock or known.sort == DURATION else None
        else:
            following = _sort_of_sum(sort, sign, known.sort, is_clock, is_cell and place == 1)
        if following is None:
            raise _no_sum(sort, sign, value)
        is_cell = is_cell or (is_text(value) and (not place or known.sort == DATE))
        lengths = [days] if known.sort == DURATION else terms if sort == DURATION else []
        if following == DATE and any(parts(length)[1] != 1 for length in lengths):
            if is_cell:  # which may be a midnight among other datetimes
                following = DATETIME
            else:
                context.warnings.append(_WHOLE_DAYS)
                if known.sort == DURATION:
                    days = whole_days(days)
                else:
                    terms = [whole_days(total(context, signs[:place], terms)), *[0] * (place - 1)]
        sort = following
        terms.append(days)
    assert sort
    return settled(sort, total(context, signs, terms))


def _sort_of_sum(left: str, sign: int, right: str, right_is_clock: bool, left_is_cell: bool) -> str | None:
    if right == DURATION:
        return left
    if left == DURATION:
        return DURATION if right_is_clock else right if sign > 0 else None
    if left in ON_CALENDAR:
        if right in ON_CALENDAR:
            return DURATION if sign < 0 else None
        return DATETIME if right_is_clock or (left == DATE and sign > 0) else None
    if right in ON_CALENDAR:
        return DATETIME if sign > 0 and (right == DATE or left_is_cell) else None
    return DURATION if sign < 0 else TIME if right_is_clock or left_is_cell else None


def whole_days(days: Value) -> Expression:
    numerator, denominator = parts(days)
    return numerator if denominator == 1 else build.apply("//", numerator, denominator)


def part_of_day(days: Value) -> Value:
    numerator, denominator = parts(days)
    return 0 if denominator == 1 else ratio(build.apply("%", numerator, denominator), denominator)


def length_of(context: Context, value: Value) -> Value:
    """The days of a duration, which a cell may write like a time."""
    known = require_timed(context, value)
    if known.sort != DURATION and not (known.sort == TIME and is_text(value)):
        hint = "subtract another from it, which gives a duration"
        raise ModelError(f"a duration is needed here, but this is {describe(value)}", hint, culprit=value)
    return known.days


def dated_product(
    context: Context, operator: str, left: Value, right: Value, apply: Callable[[Value, Value], Value]
) -> Value:
    """`*`, `/`, `//` or `%` with a duration on one side at least. `apply` does the same for numbers."""
    is_length = [isinstance(side, Timed) or is_symbolic(side) for side in (left, right)]
    first, second = (
        length_of(context, side) if dated else side for side, dated in zip((left, right), is_length, strict=True)
    )
    if all(is_length) and operator != "*":
        return settled(DURATION, apply(first, second)) if operator == "%" else apply(first, second)
    if (operator == "*" and not all(is_length)) or (operator == "/" and is_length[0]):
        return settled(DURATION, apply(first, second))
    if operator == "//" and is_length[0] and isinstance(first, (int, Fraction)) and isinstance(second, int):
        ticks = apply(first * MICROSECONDS, second)
        assert isinstance(ticks, int)
        return settled(DURATION, Fraction(ticks, MICROSECONDS))
    hint = "a duration is multiplied or divided by a number, or divided by a duration: `d / timedelta(hours=1)`"
    raise ModelError(f"`{operator}` cannot combine {describe(left)} with {describe(right)}", hint)


def _first_dated(values: Sequence[Value]) -> Value:
    return next(value for value in values if isinstance(value, Timed) or is_symbolic(value))


def _no_sum(sort: str | None, sign: int, value: Value) -> ModelError:
    action = "added to" if sign > 0 else "subtracted from"
    hint = "subtract two dates or two times to get a duration; durations can be added up, and added to either"
    return ModelError(f"{describe(value)} cannot be {action} a {sort or 'number'}", hint, culprit=value)
