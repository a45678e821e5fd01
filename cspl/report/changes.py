"""How a solution differs from an earlier answer."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from cspl.report.labels import value_text

HEADER = "What", "Was", "Now"


class Change(NamedTuple):
    variable: str
    was: Any
    now: Any


class Move(NamedTuple):
    """Of an item of a list variable. A place is `{"list": name, "after": item or None}`, or None for no list."""

    variable: str  # the list that has it, or had it
    was: Mapping[str, Any] | None
    now: Mapping[str, Any] | None
    item: Any


def change_cells(change: Change | Move, text: Callable[[Any], str] = value_text) -> tuple[str, str, str]:
    """What stands under `HEADER`."""
    if isinstance(change, Change):
        return change.variable, text(change.was), text(change.now)

    def place(where: Mapping[str, Any] | None) -> str:
        if where is None:
            return "in no list"
        after = where["after"]
        return f"first in {where['list']}" if after is None else f"after {text(after)} in {where['list']}"

    return text(change.item), place(change.was), place(change.now)
