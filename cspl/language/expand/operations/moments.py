"""Takes values as dates, times or durations, and tells which are the same.

A constant is a `Moment`, and so a symbol. A variable over cells is a variable over symbols, and its days are looked up
when they are needed. Any other term is `Timed`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import lcm
from typing import Any

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import missing_value, mixed_times, no_moment
from cspl.language.diagnostics.wording import shorten
from cspl.language.expand.context import Context
from cspl.language.expand.values import Keys, Nullable, Ratio, Timed, Value, as_number, is_symbolic
from cspl.moments import DATE, DATETIME, DURATION, TIME, Moment, clock_text, moment
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, domain_of
from cspl.network.written_dates import DAY_FIRST, read_moment, readings

DATED = frozenset([Moment, Timed])  # types to look up
ON_CALENDAR = (DATE, DATETIME)


def settled(sort: str, days: Value) -> Value:
    """A constant if the days are one."""
    if isinstance(days, float):
        return days
    if not isinstance(days, (int, Fraction)):
        return Timed(sort, days)
    try:
        return moment(sort, days)
    except OverflowError:
        raise ModelError(f"this {sort} is out of range: the calendar has the years 1 to 9999") from None


def timed(context: Context, value: Value, order: str | None = None) -> Timed | None:
    """Its sort and its days, if it is a date, a time or a duration, or text that spells one."""
    if isinstance(value, Timed):
        return value
    if isinstance(value, str):
        known = read_moment(value, order)
        if known is None and readings(value):
            hint = 'write the year first, as in "2027-04-01"'
            raise ModelError(f'it is not clear whether the day or the month comes first in "{value}"', hint)
        return None if known is None else Timed(known.sort, certain(known).days)
    return _looked_up(context, context.encode(value)) if is_symbolic(value) else None


def require_timed(context: Context, value: Value, order: str | None = None) -> Timed:
    if isinstance(value, (Blank, Nullable)):
        raise missing_value(value)
    if (known := timed(context, value, order)) is None:
        raise no_moment(value)
    return known


def certain(cell: Moment) -> Moment:
    if cell.doubt:
        raise ModelError(cell.doubt.message, cell.doubt.hint, culprit=cell)
    return cell


def is_dated(context: Context, value: Value) -> bool:
    """Whether it is a moment, or a variable over such. Plain text is one only beside these."""
    if isinstance(value, (str, Timed)) or not is_symbolic(value):
        return type(value) in DATED
    return any(type(context.network.symbols[code]) is Moment for code in _codes(context.encode(value)))


def order_of(values: Sequence[Value]) -> str | None:
    """Text beside a cell is read as that cell's file writes dates."""
    return next((value.order for value in values if isinstance(value, Moment) and value.order), None)


def on_one_clock(context: Context, values: Sequence[Value]) -> tuple[str, list[Value]]:
    """The one sort of values that are compared or chosen among, and the days of each.

    A date is its midnight, 0 is a duration, and text such as "1:30" is either a time or a duration.
    """
    order, sorts, clocks = order_of(values), dict[str, Value](), dict[str, Value]()
    days: list[Value] = []
    for value in values:
        if type(value := as_number(value)) is float or (type(value) is int and value == 0):
            days.append(value)
            sorts |= {DURATION: value} if value == 0 else {}
            continue
        if (known := timed(context, value, order)) is None:
            if isinstance(value, (Blank, Nullable)):
                raise missing_value(value)
            raise mixed_times(next((each for each in values if is_dated(context, each)), values[0]), value)
        days.append(known.days)
        (clocks if known.sort in (TIME, DURATION) and is_text(value) else sorts)[known.sort] = value
    if clocks and TIME not in sorts and DURATION not in sorts:
        sorts |= {TIME: clocks[TIME]} if TIME in clocks else clocks
    if DATETIME in sorts:
        sorts.pop(DATE, None)
    if len(sorts) > 1:
        raise mixed_times(*list(sorts.values())[:2])
    return next(iter(sorts)), days


def is_text(value: Value) -> bool:
    """Whether it is a cell or a string, and was not made by a function such as `time`."""
    return value.is_cell if isinstance(value, Moment) else not isinstance(value, Timed)


def same_text(left: str, right: str) -> bool:
    """Whether two constants are equal. A moment equals its own text, and any other that spells it."""
    if left == right or not (isinstance(left, Moment) or isinstance(right, Moment)):
        return left == right
    order = order_of((left, right))
    first, second = read_moment(left, order), read_moment(right, order)
    if first is None or second is None:
        return False
    for cell, other in (first, second), (second, first):
        if cell.doubt and not other.doubt and other.sort in ON_CALENDAR:
            if other.days in (cell.days, cell.doubt.other_days):
                certain(cell)
            return False
    if {first.sort, second.sort} == {TIME, DURATION}:
        return first.days == second.days and (is_text(left) or is_text(right))
    return first.identity == second.identity


def order_texts(context: Context, texts: Sequence[str]) -> Sequence[Any]:
    """What strings are ordered by: the calendar if one is a moment and all spell one, and else their letters."""
    moments = [text for text in texts if isinstance(text, Moment)]
    if not moments:
        return texts
    if all(isinstance(text, Moment) and text.doubt for text in texts):
        # Where both orders of day and month agree, nothing is in doubt.
        days = [(each.days, each.doubt.other_days) for each in moments if each.doubt]
        ranked = sorted(set(days))
        if all(earlier[1] < later[1] for earlier, later in pairwise(ranked)):
            return days
    sorts = {known.sort in ON_CALENDAR if (known := read_moment(text, DAY_FIRST)) else None for text in texts}
    if (len(sorts) == 1 and None not in sorts) or not all(each.is_cell for each in moments):
        return on_one_clock(context, texts)[1]
    if odd := next((each for each in moments if not each.startswith(each.identity)), None):
        other = next((text for text in texts if not readings(text)), None)
        if other is not None:
            message = f'"{shorten(other)}" is no {odd.sort}, so it and {odd} are ordered as text, letter by letter'
            context.warnings.append((message, "mend it, or leave it out"))
    return texts


def position_in(context: Context, keys: Keys, key: Value) -> int | None:
    """Where a constant is among keys, by its text or else by the calendar."""
    if isinstance(keys, range):
        return keys.index(int(key)) if isinstance(key, int) and int(key) in keys else None
    position = keys.get(key)
    if position is not None or not spells_moment(key):
        return position
    if id(keys) not in context.calendars:
        context.spend(4 * len(keys))
        places: dict[Value, list[Value]] = {}
        for each in keys:
            for spelling in spellings(each):
                places.setdefault(spelling, []).append(each)
        context.calendars[id(keys)] = keys, places
    places = context.calendars[id(keys)][1]
    alike = (each for spelling in spellings(key) for each in places.get(spelling, ()))
    return next((keys[each] for each in alike if _same_key(key, each)), None)


def spells_moment(key: Value) -> bool:
    if isinstance(key, tuple):
        return any(map(spells_moment, key))
    return isinstance(key, Moment) or (isinstance(key, str) and bool(readings(key)))


def spellings(key: Value) -> list[Value]:
    """The usual text of each moment that a key may mean."""
    if isinstance(key, tuple):
        spelled: list[tuple[Value, ...]] = [()]
        for part in key:
            spelled = [(*start, spelling) for start in spelled for spelling in spellings(part)][:16]
        return list(spelled)
    if not isinstance(key, str):
        return [key]
    meant = [key] if isinstance(key, Moment) and not key.doubt else [moment(*each) for each in readings(key).values()]
    return [clock_text(each.days) if each.sort == DURATION else each.identity for each in meant] or [key]


def _same_key(left: Value, right: Value) -> bool:
    if isinstance(left, tuple) and isinstance(right, tuple):
        return all(map(_same_key, left, right))
    return same_text(left, right) if isinstance(left, str) and isinstance(right, str) else left == right


def comparable(context: Context, scalar: Value) -> Expression:
    """As `Context.encode`, but all the spellings of one moment have the same code."""
    term = context.encode(scalar)
    if not context.twins or not is_symbolic(scalar):
        return term
    codes = _codes(term)
    if not any(code in context.twins for code in codes):
        return term
    return _recoded(context, term, lambda code: context.twins.get(code, code))


def _looked_up(context: Context, term: Expression) -> Timed | None:
    """The days of a symbol that depends on variables. They are undefined where it is another word, such as `none`."""
    codes = _codes(term)
    context.spend(4 * codes.size)
    symbols = {code: context.network.symbols[code] for code in codes}
    known = {code: certain(each) for code, symbol in symbols.items() if (each := read_moment(symbol))}
    if not known:
        return None
    sort, _ = on_one_clock(context, list(known.values()))
    scale = lcm(*(each.days.denominator for each in known.values()))
    days = _recoded(context, term, lambda code: int(known[code].days * scale) if code in known else None)
    return Timed(sort, days if scale == 1 or isinstance(days, int) else Ratio(days, scale))


def _codes(term: Expression) -> Domain:
    if isinstance(term, Operation) and term.operator in ("element", "if"):
        return Domain(sorted({interval for item in term.operands[1:] for interval in _codes(item).intervals}))
    return domain_of(term)


def _recoded(context: Context, term: Expression, meaning: Callable[[int], int | None]) -> Expression:
    """The term with a number in the place of each code. A lookup stays one lookup."""
    codes = _codes(term)
    is_choice = isinstance(term, Operation) and term.operator in ("element", "if")
    if is_choice and isinstance(term, Operation) and None not in map(meaning, codes):
        items = [_recoded(context, item, meaning) for item in term.operands[1:]]
        return build.with_operands(term, [term.operands[0], *items])
    context.spend(codes.size)
    table = {code: number for code in codes if (number := meaning(code)) is not None}
    return build.element(term, context.shared(tuple(table)), list(table.values()))
