"""`no_overlap(starts, durations)`: no two tasks run at once. One of length 0 or less takes no room."""

from collections.abc import Sequence

from cspl.network.domain import Interval
from cspl.network.globals import cumulative
from cspl.network.globals.definition import NUMBERS, GlobalConstraint


def holds(starts: Sequence[int], durations: Sequence[int]) -> bool:
    return cumulative.holds(starts, durations, [1] * len(starts), [1])


def possible(starts: Sequence[Interval], durations: Sequence[Interval]) -> bool:
    return cumulative.possible(starts, durations, [(1, 1)] * len(starts), [(1, 1)])


DEFINITION = GlobalConstraint("no_overlap", {"starts": NUMBERS, "durations": NUMBERS}, holds, possible)
