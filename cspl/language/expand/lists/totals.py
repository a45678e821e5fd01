"""Combines the items of a `Listed`. Each walk becomes one term, however long the list may be."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import lcm

from cspl.language.diagnostics.errors import ModelError
from cspl.language.expand.context import Context
from cspl.language.expand.lists.parts import Group, Whole, has_any, is_plain, over_frame
from cspl.language.expand.lists.unrolling import opened, unrolled
from cspl.language.expand.lists.walks import Walk, is_less, plus
from cspl.language.expand.operations import infinity
from cspl.language.expand.operations.moments import is_dated, settled, timed
from cspl.language.expand.operations.ratios import parts as fraction
from cspl.language.expand.operations.ratios import ratio
from cspl.language.expand.operations.tabulation import possible_values
from cspl.language.expand.values import Filtered, Listed, Timed, Unbounded, Value
from cspl.moments import Moment
from cspl.network import build
from cspl.network.expression import Expression

Aggregate = Callable[[Value], Value]  # such as `sum`, of a list that has no walks
Addition = Callable[[Value, Value], Value]

_MOST_DIVISORS, _LARGEST_SCALE = 1000, 10**12  # for a table of reciprocals


def _groups(context: Context, parts: Sequence[Value]) -> Iterator[Value]:
    return (opened(context, part) if isinstance(part, Whole) else part for part in parts)


def holds(context: Context, parts: Sequence[Value], combine: str, test: Callable[[Value], Expression]) -> Expression:
    """The condition that every item ("and") or some item ("or") passes the test."""
    conditions = [
        over_frame(part.frame, combine, holds(context, part.parts, combine, test))
        if isinstance(part, Group)
        else test(part)
        for part in _groups(context, parts)
    ]
    return context.combine(combine, conditions)


def _termwise(
    value: Value, number: Callable[[Expression], Expression], either: Callable[[Expression], Expression]
) -> Value:
    """The value with a function applied to its whole-number term; None if its denominator varies.

    `either` is applied to the conditions under which it is infinite.
    """
    if isinstance(value, (Timed, Moment)):
        days = _termwise(value.days, number, either)
        return None if days is None else settled(value.sort, days)
    if isinstance(value, (Unbounded, float)):
        parts = infinity.split(value)
        finite = _termwise(parts.finite, number, either)
        return None if finite is None else infinity.joined(finite, either(parts.above), either(parts.below))
    numerator, denominator = fraction(value)
    if not isinstance(denominator, int) and (divisors := possible_values(denominator)).size <= _MOST_DIVISORS:
        keys = tuple(divisor for divisor in divisors if divisor > 0)
        if keys and (scale := lcm(*keys)) <= _LARGEST_SCALE:
            reciprocal = build.element(denominator, keys, [scale // divisor for divisor in keys])
            numerator, denominator = build.apply("*", numerator, reciprocal), scale
    return ratio(number(numerator), denominator) if isinstance(denominator, int) else None


def summed(context: Context, parts: Sequence[Value], total: Aggregate) -> tuple[Value, ...]:
    """A number for each part, with the same sum."""
    numbers = []
    for part in _groups(context, parts):
        if isinstance(part, Group):
            each_time = total(summed(context, part.parts, total))
            number = _termwise(each_time, partial(over_frame, part.frame, "sum"), partial(over_frame, part.frame, "or"))
            if number is not None and isinstance(part.frame, Walk):
                _note_total(context, part.frame, number)
            part = total(_written_out(context, part)) if number is None else number
        numbers.append(part)
    return tuple(numbers)


def _note_total(context: Context, walk: Walk, number: Value) -> None:
    """For the pictures, since a ground expression keeps neither the name of a sum nor its unit."""
    sort, number = (number.sort, number.days) if isinstance(number, (Timed, Moment)) else (None, number)
    numerator, scale = fraction(infinity.split(number).finite if isinstance(number, (Unbounded, float)) else number)
    if walk.name and isinstance(scale, int):
        context.network.totals.setdefault((walk.variable, walk.name), (numerator, scale, sort))


def extremes(context: Context, parts: Sequence[Value], name: str, extreme: Aggregate) -> Value:
    """A list of a few numbers that has the same least or greatest, and is empty just where the parts are."""
    numbers = tuple(
        _extreme_of(context, part, name, extreme) if isinstance(part, Group) else part
        for part in _groups(context, parts)
    )
    conditions = tuple(has_any([part]) for part in parts)
    return numbers if set(conditions) <= {1} else Filtered(numbers, conditions)


def _extreme_of(context: Context, group: Group, name: str, extreme: Aggregate) -> Value:
    if not group.parts:
        return 0
    each_time, walk = extreme(extremes(context, group.parts, name, extreme)), group.frame
    if not isinstance(walk, Walk):
        return each_time
    if is_dated(context, each_time):
        each_time = timed(context, each_time)
    number = None
    if not isinstance(each_time, (Unbounded, float)):
        has_items = has_any(group.parts)
        number = _termwise(
            each_time, lambda term: walk.close(name, build.only_if(has_items, name, term)), build.condition
        )
    return extreme(_written_out(context, group)) if number is None else number


def _written_out(context: Context, part: Value) -> Value:
    """For what has no one term, as fractions have none whose denominators vary from step to step."""
    items, conditions = unrolled(context, Listed((part,)))
    return Filtered(items, conditions) if conditions else items


def running(
    context: Context, parts: Sequence[Value], before: Value, add: Addition, total: Aggregate
) -> tuple[Value, ...]:
    """The parts with the sum so far in the place of each item. `before` is None where nothing comes before."""
    result: list[Value] = []
    for place, part in enumerate(parts):
        group = opened(context, part)
        if not isinstance(group, Group):
            result.append(before := add(before, group))
            continue
        result.append(Group(group.frame, _running_within(context, group, before, add, total)))
        if place + 1 < len(parts):
            before = add(before, total(summed(context, [group], total)))
    return tuple(result)


def _running_within(
    context: Context, group: Group, before: Value, add: Addition, total: Aggregate
) -> tuple[Value, ...]:
    if not isinstance(walk := group.frame, Walk):
        return running(context, group.parts, before, add, total)
    is_single = len(group.parts) == 1 and is_plain(group.parts[0])

    def so_far(term: Expression) -> Expression:
        """With several items in a step, up to the step before."""
        return plus(walk.total(term), 0 if is_single else term, -1) if term != 0 else 0

    each_time = total(summed(context, group.parts, total))
    if (earlier := _termwise(each_time, so_far, lambda is_so: is_less(0, so_far(is_so)))) is None:
        raise ModelError("a running total cannot have a divisor that changes along a list", "round each term first")
    _note_total(context, walk, _termwise(each_time, partial(walk.close, "sum"), partial(walk.close, "or")))
    return (add(before, earlier),) if is_single else running(context, group.parts, add(before, earlier), add, total)
