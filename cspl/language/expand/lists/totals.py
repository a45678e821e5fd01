"""Combines the items of a `Listed`. Each walk becomes one term, however long the list may be."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from cspl.language.expand.context import Context
from cspl.language.expand.lists.parts import Group, Whole, has_any, is_plain, over_frame
from cspl.language.expand.lists.unrolling import opened, unrolled
from cspl.language.expand.lists.walks import Walk
from cspl.language.expand.operations.ratios import parts as fraction
from cspl.language.expand.operations.ratios import ratio
from cspl.language.expand.values import Filtered, Listed, Value
from cspl.network import build
from cspl.network.expression import Expression

Aggregate = Callable[[Value], Value]  # such as `sum`, of a list that has no walks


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


def summed(context: Context, parts: Sequence[Value], total: Aggregate) -> tuple[Value, ...]:
    """A number for each part, with the same sum."""
    numbers = []
    for part in _groups(context, parts):
        if isinstance(part, Group):
            numerator, denominator = fraction(total(summed(context, part.parts, total)))
            if isinstance(denominator, int):
                frame, whole = part.frame, over_frame(part.frame, "sum", numerator)
                if isinstance(frame, Walk) and frame.name:
                    context.network.totals.setdefault((frame.variable, frame.name), (whole, denominator))
                part = ratio(whole, denominator)
            else:
                part = total(_written_out(context, part))
        numbers.append(part)
    return tuple(numbers)


def extremes(context: Context, parts: Sequence[Value], name: str, extreme: Aggregate) -> Value:
    """A list of a few numbers that has the same least or greatest, and is empty just where the parts are."""
    numbers: list[Value] = []
    for part in _groups(context, parts):
        if isinstance(part, Group):
            numerator, denominator = fraction(extreme(extremes(context, part.parts, name, extreme)))
            if not isinstance(denominator, int):
                part = extreme(_written_out(context, part))
            elif isinstance(part.frame, Walk):
                part = ratio(part.frame.close(name, build.only_if(has_any(part.parts), name, numerator)), denominator)
            else:
                part = ratio(numerator, denominator)
        numbers.append(part)
    conditions = tuple(has_any([part]) for part in parts)
    return tuple(numbers) if set(conditions) <= {1} else Filtered(tuple(numbers), conditions)


def _written_out(context: Context, part: Value) -> Value:
    """Fractions whose denominators vary from step to step have no common term."""
    items, conditions = unrolled(context, Listed((part,)))
    return Filtered(items, conditions) if conditions else items


def running(context: Context, parts: Sequence[Value], before: Value, total: Aggregate) -> tuple[Value, ...] | None:
    """The parts with the sum so far in the place of each item; None if there is no term for that."""
    result: list[Value] = []
    for part in parts:
        group = opened(context, part)
        after = total((before, *summed(context, [group], total)))
        if not isinstance(group, Group):
            result.append(after)
        elif (inner := _running_within(context, group, before, total)) is not None:
            result.append(Group(group.frame, inner))
        else:
            return None
        before = after
    return tuple(result)


def _running_within(context: Context, group: Group, before: Value, total: Aggregate) -> tuple[Value, ...] | None:
    if not isinstance(group.frame, Walk):
        return running(context, group.parts, before, total)
    numerator, denominator = fraction(total(summed(context, group.parts, total)))
    if not isinstance(denominator, int):
        return None
    so_far = group.frame.total(numerator)
    if len(group.parts) == 1 and is_plain(group.parts[0]):
        return (total((before, ratio(so_far, denominator))),)
    earlier = ratio(build.linear([(1, so_far), (-1, numerator)]), denominator)
    return running(context, group.parts, total((before, earlier)), total)
