"""`alldiff_rows(rows)`: no two lists are equal."""

from collections.abc import Sequence
from typing import TypeVar

from cspl.network.domain import Interval
from cspl.network.globals.definition import ROWS, GlobalConstraint

Item = TypeVar("Item")


def rows_of(items: Sequence[Item], width: int) -> list[tuple[Item, ...]]:
    """The width is at least 1."""
    return [tuple(items[start : start + width]) for start in range(0, len(items), width)]


def holds(values: Sequence[int], width: Sequence[int]) -> bool:
    rows = rows_of(values, width[0])
    return len(set(rows)) == len(rows)


def possible(values: Sequence[Interval], width: Sequence[Interval]) -> bool:
    decided = [row for row in rows_of(values, width[0][0]) if all(low == high for low, high in row)]
    return len(set(decided)) == len(decided)


DEFINITION = GlobalConstraint("alldiff_rows", {"rows": ROWS}, holds, possible)
