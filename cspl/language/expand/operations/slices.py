"""`xs[lower:upper:step]`. A list or a string is sliced as in Python, and an array by its own indexes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cspl.language.diagnostics.errors import ModelError, NoSuchItem
from cspl.language.diagnostics.value_errors import unknown_length
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import Context
from cspl.language.expand.lists.positions import slice_of
from cspl.language.expand.operations.containers import items_of
from cspl.language.expand.operations.moments import position_in
from cspl.language.expand.operations.ratios import compare_numbers
from cspl.language.expand.operations.sorts import integer, whole
from cspl.language.expand.values import TERMS, Array, Filtered, Keyed, Keys, Listed, Stepped, Tuple, Value, is_none
from cspl.network import build


@dataclass(frozen=True, slots=True)
class End:
    """One end of a slice. On an array, only one that is written with a minus sign may count from the end."""

    value: Value
    has_minus: bool


@dataclass(frozen=True, slots=True)
class Slice:
    lower: End | None
    upper: End | None
    step: Value


def sliced(context: Context, collection: Value, cut: Slice) -> Value:
    """A list that counts from 0; but a bare `:` keeps the collection as it is, with its indexes."""
    step = 1 if is_none(cut.step) else integer(cut.step, "the step of a slice")
    lower, upper = (end if end and not is_none(end.value) else None for end in (cut.lower, cut.upper))
    if step == 0:
        raise ModelError("the step of a slice must not be zero")
    if isinstance(collection, Listed):
        first, last = (whole(end.value) if end else None for end in (lower, upper))
        return slice_of(context, collection, first, last, step)
    if isinstance(collection, Filtered):
        raise unknown_length(collection)
    if lower is upper is None and step == 1 and isinstance(collection, Keyed):
        return collection
    if not isinstance(collection, (Array, tuple, range, Stepped, str)):
        raise ModelError(f"{describe(collection)} cannot be sliced", "`list(...)` makes a list", culprit=collection)
    if step == 1 and any(end and isinstance(end.value, TERMS) for end in (lower, upper)):
        return _window(context, collection, lower, upper)
    if isinstance(collection, Array):
        context.spend(1 if isinstance(collection.keys, range) else len(collection.items))
        places = _places(context, collection.keys, lower, upper, step)
        context.spend(len(places))
        return tuple(collection.items[place] for place in places)
    start, stop = (integer(end.value, "the end of a slice") if end else None for end in (lower, upper))
    if isinstance(collection, Stepped):
        return collection.part(slice(start, stop, step))
    if not isinstance(collection, range):
        context.spend(len(range(len(collection))[start:stop:step]))
    part = collection[start:stop:step]
    return Tuple(collection[start:stop:step]) if isinstance(collection, Tuple) else part


def _places(context: Context, keys: Keys, lower: End | None, upper: End | None, step: int) -> Sequence[int]:
    """The positions that a slice takes from an axis."""
    if isinstance(keys, dict) and not all(isinstance(key, int) for key in keys):
        return range(len(keys))[_position(context, keys, lower) : _position(context, keys, upper) : step]
    indexes = keys if isinstance(keys, range) else [key for key in keys if isinstance(key, int)]
    if not indexes:
        return ()
    sign = 1 if step > 0 else -1
    start, stop = _own_index(indexes, lower), _own_index(indexes, upper)
    if isinstance(indexes, range) and indexes.step == 1:
        first, last = indexes[0], indexes[-1]
        if step > 0:
            start, stop = (
                first if start is None else max(start, first),
                last + 1 if stop is None else min(stop, last + 1),
            )
        else:
            start, stop = (
                last if start is None else min(start, last),
                first - 1 if stop is None else max(stop, first - 1),
            )
        return range(start - first, stop - first, step)
    inside = [
        place
        for place, index in enumerate(indexes)
        if (start is None or sign * index >= sign * start) and (stop is None or sign * index < sign * stop)
    ]
    return inside[::step]


def _own_index(indexes: Sequence[int], end: End | None) -> int | None:
    if end is None:
        return None
    index = integer(end.value, "the end of a slice")
    if end.has_minus and index < 0 and index not in indexes and -1 not in indexes:
        return indexes[index] if -index <= len(indexes) else min(indexes) - 1
    return index


def _position(context: Context, keys: dict[Value, int], end: End | None) -> int | None:
    """An end on an axis of symbols or tuples: one of these, or a position."""
    if end is None:
        return None
    if isinstance(end.value, str):
        if (found := position_in(context, keys, end.value)) is None:
            raise NoSuchItem(f"there is no item {show(end.value)} for the slice to end at")
        return found
    position = integer(end.value, "the end of a slice")
    return position if end.has_minus else max(position, 0)


def _window(context: Context, collection: Value, lower: End | None, upper: End | None) -> Filtered:
    """The items between ends that depend on variables. Such an end never counts from the end."""
    items = items_of(context, collection)
    keys = collection.keys if isinstance(collection, Array) else range(len(items))
    indexes = [integer(key, "an index between variables") for key in keys]
    context.spend(20 * len(items))
    tests = []
    for operator, end in ((">=", lower), ("<", upper)):
        if end and items:
            limit = end.value if isinstance(end.value, TERMS) else _own_index(indexes, end)
            tests.append([compare_numbers(context, operator, index, limit) for index in indexes])
    return Filtered(items, tuple(build.apply("and", *each) for each in zip(*tests, strict=True)))
