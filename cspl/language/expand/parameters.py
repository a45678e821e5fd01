"""Turns the Python or JSON value of a parameter into a value of the language."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain

from cspl.language.diagnostics.errors import Fault, too_deep
from cspl.language.diagnostics.wording import shorten, show
from cspl.language.expand.containers import make_map, make_set
from cspl.language.expand.context import Context
from cspl.language.expand.values import Map, Set, Value, sized
from cspl.limits import MAX_DEPTH
from cspl.network.domain import Domain

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def from_python(context: Context, given: object, path: str, depth: int = 0) -> Value:
    """`path` names the value in messages, as `cost[2]`."""
    if depth > MAX_DEPTH:
        raise too_deep()
    if isinstance(given, (bool, Domain, Set, Map)):  # the last three come from `read_value`
        return given
    if isinstance(given, int):
        return sized(int(given))
    if isinstance(given, str):
        return _symbol(given)
    if isinstance(given, (list, tuple)):
        return _list(context, given, path, depth)
    if isinstance(given, range):
        return range(sized(given.start), sized(given.stop), sized(given.step))
    if isinstance(given, float):
        if given.is_integer() and abs(given) <= 2**53:
            return int(given)
        hint = "scale the data to whole numbers, such as cents for prices"
        raise Fault(f"`{path}` is {given}, but all arithmetic is on integers", hint)
    if isinstance(given, Mapping):
        context.spend(3 * len(given))
        keys = _list(context, list(given), f"keys of {path}", depth)
        items = [
            from_python(context, item, f"{path}[{show(key)}]", depth + 1)
            for key, item in zip(keys, given.values(), strict=True)
        ]
        return make_map(context, list(zip(keys, items, strict=True)))
    if isinstance(given, AbstractSet):
        members = _list(context, list(given), path, depth)
        return make_set(context, _in_order(members) if isinstance(given, (set, frozenset)) else members)
    if hasattr(given, "tolist"):  # NumPy's arrays and numbers
        return from_python(context, given.tolist(), path, depth + 1)
    what = "null" if given is None else f"of type {shorten(type(given).__name__)}"
    raise Fault(f"`{path}` is {what}", "a parameter is made of integers, truth values, strings, lists, sets and maps")


def _symbol(text: str) -> str:
    if text.isascii():
        return str.__str__(text)
    from unicodedata import normalize

    return normalize("NFC", text.encode("utf-8", "replace").decode())


def _list(context: Context, given: Sequence[Any], path: str, depth: int) -> tuple[Value, ...]:
    context.spend(len(given) + 5)
    if _plain_integers(given):
        return tuple(given)
    if set(map(type, given)) <= {list, tuple}:  # most data is a matrix, which needs no call for each row
        context.spend(sum(map(len, given)))
        if _plain_integers(list(chain.from_iterable(given))):
            return tuple(map(tuple, given))
    return tuple(from_python(context, item, f"{path}[{place}]", depth + 1) for place, item in enumerate(given))


def _plain_integers(items: Sequence[Any]) -> bool:
    if set(map(type, items)) != {int}:
        return False
    sized(max(map(abs, set(items))))
    return True


def _in_order(members: Sequence[Any]) -> list[Value]:
    """Python's sets have no order that lasts from run to run."""
    try:
        return sorted(members)
    except TypeError:
        return sorted(members, key=show)
