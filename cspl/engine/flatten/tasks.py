"""Tasks on a resource, as the propagators take them."""

from __future__ import annotations

from cspl.engine.flatten import linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.propagators.over_tasks import Task

MAX_OVERLOADED = 1000  # tasks; the check of energy is quadratic


def make_tasks(
    builder: Builder, starts: list[Form], durations: list[Form], demands: list[Form], most: int
) -> list[Task]:
    """The tasks that can take room, on a resource whose capacity is at most `most`."""
    tasks, latest = [], 1
    for start, duration, demand in zip(starts, durations, demands, strict=True):
        if builder.bounds(duration)[1] > 0 and builder.bounds(demand)[1] > 0:
            times = linear.shifted_view(builder, start), linear.shifted_view(builder, start + duration)
            tasks.append((*times, linear.variable(builder, duration), linear.variable(builder, demand)))
            latest = max(latest, *(abs(end) for form in (start, duration) for end in builder.bounds(form)))
            most = max(most, builder.bounds(demand)[1])
    if 4 * latest * (len(tasks) + 1) * most > LIMIT:
        raise TooWide
    return tasks


def reversed_in_time(tasks: list[Task]) -> list[Task]:
    return [
        ((end ^ 1, -end_offset), (start ^ 1, -start_offset), duration, demand)
        for (start, start_offset), (end, end_offset), duration, demand in tasks
    ]
