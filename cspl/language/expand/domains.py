"""The domain that a value stands for, as the integers that a search sees and what each of them means."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from math import lcm
from typing import cast

from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.expand.context import Context
from cspl.language.expand.operations.choices import choose
from cspl.language.expand.operations.containers import is_key, items_of, spliced
from cspl.language.expand.operations.moments import on_one_clock
from cspl.language.expand.values import (
    Choice,
    OpenRange,
    Picked,
    Stepped,
    Tuple,
    Value,
    exact,
    identity,
    size_of,
    value_of,
)
from cspl.moments import Moment
from cspl.network.codings import Rows, Steps
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.numbers import Number
from cspl.network.open_domains import NO_END

_MAX_LISTED = 1000  # values of a range with gaps that a variable holds as they are, and not by their number of steps

Coded = tuple[Domain, str, int]  # the domain, the kind and the scale of a variable


def coded_domain(context: Context, value: Value) -> Coded | None:
    """For a range with a step, dates, times and tuples; None where a variable holds its values as they are."""
    if isinstance(value, range) and value.step != 1:
        value = Stepped(None, value.start, value.step, size_of(value) or 0)
    if isinstance(value, OpenRange):
        return _counted(None, value.low, value.high, value.step)
    if isinstance(value, Stepped):
        has_gaps = value.step.numerator != 1 or value.start % value.step != 0
        if not value.size or (value.sort is None and has_gaps and value.size <= _MAX_LISTED):
            return None
        ends = sorted([value.start, value.start + (value.size - 1) * value.step])
        return _counted(value.sort, ends[0], ends[1], max(value.step, -value.step))
    if isinstance(value, (range, Domain, str)) or not size_of(value):
        return None
    items = items_of(context, value)
    if isinstance(items[0], tuple):
        return _rows(context, items)
    if not isinstance(items[0], (Moment, Stepped)):
        return None
    items = tuple(spliced(context, items))
    moments = [item for item in items if isinstance(item, Moment)]
    if len(moments) < len(items) or all(each.is_cell for each in moments):  # cells stay their text, as symbols
        return None
    sort, days = on_one_clock(context, moments)
    numbers = cast("list[Number]", days)
    scale = lcm(*(each.denominator for each in numbers))
    return Domain.of(int(each * scale) for each in numbers), Steps.of(sort, 0, exact(Fraction(1, scale))), 1


def _counted(sort: str | None, low: Number | None, high: Number | None, step: Number) -> Coded:
    """Ranges with one step count from one start where they can, so that their variables compare as they are."""
    start = exact(next(end for end in (low, high, 0) if end is not None) % step)
    first = -NO_END if low is None else (low - start) // step
    domain = Domain.between(first, NO_END if high is None else (high - start) // step)
    if sort is None and start == 0 and step.numerator == 1:
        return domain, "integer", step.denominator
    return domain, Steps.of(sort, start, step), 1


def _rows(context: Context, items: Sequence[Value]) -> Coded | None:
    if not all(isinstance(item, tuple) and is_key(context, item) for item in items):
        return None
    rows = {identity(item): _plain(item) for item in reversed(items)}
    ordered = [rows[key] for key in dict.fromkeys(map(identity, items))]
    return Domain.between(0, len(ordered) - 1), Rows.of(cast("list[tuple[Hashable, ...]]", ordered)), 1


def _plain(value: Value) -> Value:
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    return str.__str__(value) if isinstance(value, str) and not isinstance(value, Moment) else value


def term_of(context: Context, variable: Variable) -> Value:
    """What the name of a variable stands for."""
    if not isinstance(coding := variable.kind, Rows):
        return value_of(variable)
    keys = range(len(coding.rows))

    def picked(options: Sequence[Value]) -> Value:
        rows = [option for option in options if isinstance(option, tuple)]
        if not rows:
            return choose(context, variable, keys, options)
        if len(rows) < len(options) or len(set(map(len, rows))) > 1:
            return Choice(variable, keys, options)
        return Tuple(map(picked, zip(*rows, strict=True)))

    try:
        value = picked(coding.rows)
    except NeedsSolution:  # a place holds numbers in some rows and symbols in others
        return Choice(variable, keys, [Tuple(row) for row in coding.rows])
    if isinstance(value, Tuple):
        value = Picked(value)
        value.variable = variable
    return value
