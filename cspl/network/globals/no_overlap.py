"""`no_overlap(starts, durations)`: no two tasks run at once. One of length 0 or less takes no room."""

from collections.abc import Sequence

from cspl.network.domain import Interval
from cspl.network.globals.cumulative import peak
from cspl.network.globals.definition import NUMBERS, GlobalConstraint


def holds(starts: Sequence[int], durations: Sequence[int]) -> bool:
    return peak((start, start + duration, 1) for start, duration in zip(starts, durations, strict=True)) <= 1


def possible(starts: Sequence[Interval], durations: Sequence[Interval]) -> bool:
    """The times at which the tasks must run, wherever they start, are apart."""
    tasks = zip(starts, durations, strict=True)
    return peak((latest, earliest + shortest, 1) for (earliest, latest), (shortest, _) in tasks) <= 1


DEFINITION = GlobalConstraint("no_overlap", {"starts": NUMBERS, "durations": NUMBERS}, holds, possible)
