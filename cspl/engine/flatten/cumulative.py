"""`cumulative`."""

from __future__ import annotations

from cspl.engine.flatten import arithmetic, linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.tasks import MAX_OVERLOADED, make_tasks, reversed_in_time
from cspl.engine.propagators.over_tasks import Task
from cspl.engine.propagators.overload import Overload
from cspl.engine.propagators.time_table import TimeTable
from cspl.network.expression import Global

MAX_PAIRED = 60  # tasks of a cumulative that is part of a larger condition


def post(lowering: Lowering, cumulative: Global, truth: bool) -> bool:
    builder = lowering.builder
    starts, durations, demands, (capacity,) = map(lowering.numbers, cumulative.arguments)
    if not truth or any(builder.bounds(demand)[0] < 0 for demand in demands):
        return False
    linear.post_at_most(builder, -capacity)
    for duration, demand in zip(durations, demands, strict=True):
        linear.post_at_most(builder, demand - capacity, linear.at_most(builder, duration) ^ 1)
    tasks = make_tasks(builder, starts, durations, demands, builder.bounds(capacity)[1])
    post_time_table(builder, tasks, linear.variable(builder, capacity))
    return True


def post_time_table(builder: Builder, tasks: list[Task], capacity: int) -> None:
    builder.propagators.append(TimeTable(builder.store, tasks, capacity))
    builder.propagators.append(TimeTable(builder.store, reversed_in_time(tasks), capacity))
    if len(tasks) <= MAX_OVERLOADED:
        builder.propagators.append(Overload(builder.store, tasks, capacity))


def literal(lowering: Lowering, cumulative: Global) -> int | None:
    """With no negative demand, the load is highest when some task starts."""
    builder = lowering.builder
    starts, durations, demands, (capacity,) = map(lowering.numbers, cumulative.arguments)
    if len(starts) > MAX_PAIRED or any(builder.bounds(demand)[0] < 0 for demand in demands):
        return None
    fits = [linear.at_most(builder, -capacity)]
    for time in starts:
        loads = []
        for start, duration, demand in zip(starts, durations, demands, strict=True):
            begun, finished = linear.at_most(builder, start - time), linear.at_most(builder, start + duration - time)
            running = builder.flag(builder.conjunction([begun, finished ^ 1]))
            loads.append((1, arithmetic.multiply(builder, running, demand)))
        fits.append(linear.at_most(builder, Form.total(loads) - capacity))
    return builder.conjunction(fits)
