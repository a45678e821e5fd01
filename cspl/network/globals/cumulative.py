"""`cumulative(starts, durations, demands, capacity)`: at no time does demand exceed capacity.

A task runs from its start up to, and not at, its start plus its duration; one of length 0 or less never runs.
There are always idle times, so a negative capacity is exceeded.
"""

from collections.abc import Iterable, Sequence

from cspl.network.domain import Interval
from cspl.network.globals.definition import NUMBER, NUMBERS, GlobalConstraint


def peak(tasks: Iterable[tuple[int, int, int]]) -> int:
    """The highest load of tasks given as (start, end, demand)."""
    changes: dict[int, int] = {}
    for start, end, demand in tasks:
        if start < end:
            changes[start] = changes.get(start, 0) + demand
            changes[end] = changes.get(end, 0) - demand
    load = highest = 0
    for time in sorted(changes):
        load += changes[time]
        highest = max(highest, load)
    return highest


def holds(starts: Sequence[int], durations: Sequence[int], demands: Sequence[int], capacity: Sequence[int]) -> bool:
    tasks = zip(starts, durations, demands, strict=True)
    return peak((start, start + duration, demand) for start, duration, demand in tasks) <= capacity[0]


def possible(
    starts: Sequence[Interval], durations: Sequence[Interval], demands: Sequence[Interval], capacity: Sequence[Interval]
) -> bool:
    """The least load that the tasks must cause fits."""
    least = []
    for (earliest, latest), (shortest, longest), (demand, _) in zip(starts, durations, demands, strict=True):
        least.append((latest, earliest + shortest, demand) if demand >= 0 else (earliest, latest + longest, demand))
    return peak(least) <= capacity[0][1]


DEFINITION = GlobalConstraint(
    "cumulative", {"starts": NUMBERS, "durations": NUMBERS, "demands": NUMBERS, "capacity": NUMBER}, holds, possible
)
