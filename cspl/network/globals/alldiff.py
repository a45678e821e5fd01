"""`alldiff(values)`: no two are equal."""

from collections.abc import Sequence

from cspl.network.domain import Interval
from cspl.network.globals.definition import VALUES, GlobalConstraint


def holds(values: Sequence[int]) -> bool:
    return len(set(values)) == len(values)


def possible(values: Sequence[Interval]) -> bool:
    return holds([low for low, high in values if low == high])


DEFINITION = GlobalConstraint("alldiff", {"values": VALUES}, holds, possible, aliases=("all_different",))
