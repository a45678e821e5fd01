"""Puts constants in order, for `sorted`, and for `min` and `max` with a key."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import missing_value, needs_constant
from cspl.language.diagnostics.wording import describe
from cspl.language.expand.context import Context
from cspl.language.expand.operations.containers import items_of
from cspl.language.expand.operations.moments import order_texts
from cspl.language.expand.operations.sorts import UNSETTLED
from cspl.language.expand.values import SEQUENCES, Callback, Value, as_number, is_none


def in_order(context: Context, items: Sequence[Value], key: Value, descending: bool = False) -> tuple[Value, ...]:
    """Python's stable sort."""
    context.spend(len(items) * (2 + len(items).bit_length() // 4))
    keys = items if key is None or is_none(key) else [function_of(key, "`key`").call([item]) for item in items]
    ranks = _by_calendar(context, [_rank(context, each) for each in keys])
    try:
        return tuple(items[place] for place in sorted(range(len(items)), key=ranks.__getitem__, reverse=descending))
    except TypeError:
        hint = "numbers go with numbers, strings with strings, and lists with lists; `key=` can pick what to compare"
        raise ModelError("these values cannot be put in order", hint) from None


def _by_calendar(context: Context, ranks: Sequence[Any]) -> Sequence[Any]:
    """Dates and times are ordered as such, alone or at one place in each of some lists."""
    if all(isinstance(rank, str) for rank in ranks):
        return order_texts(context, ranks)
    if not all(isinstance(rank, tuple) for rank in ranks):
        return list(map(as_number, ranks))
    places = range(max(map(len, ranks), default=0))
    columns = [iter(_by_calendar(context, [rank[place] for rank in ranks if place < len(rank)])) for place in places]
    return [tuple(next(column) for column in columns[: len(rank)]) for rank in ranks]


def function_of(value: Value, role: str) -> Callback:
    if not isinstance(value, Callback):
        hint = "give the name of one, or a lambda: `lambda row: row.price`"
        raise ModelError(f"{role} must be a function, but this is {describe(value)}", hint, culprit=value)
    return value


def _rank(context: Context, value: Value, is_inner: bool = False) -> Any:
    """What Python can compare in its place. Within a list, a value without an order matters only after a tie."""
    if isinstance(value, (int, str, Fraction, float)):
        return value
    if isinstance(value, SEQUENCES):
        return tuple(_rank(context, item, True) for item in items_of(context, value))
    if isinstance(value, UNSETTLED):
        hint = "to order variables, require `x[i] <= x[i+1]`; `print` can sort their values"
        raise needs_constant("what is put in order", value, hint)
    if isinstance(value, Blank) and not is_inner:
        raise missing_value(value)
    return value
