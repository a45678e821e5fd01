"""Posts tasks on resources."""

from __future__ import annotations

from cspl.engine.core.views import negated
from cspl.engine.flatten.primitives import ONE, Cumulative, Disjunctive
from cspl.engine.posting.posting import Posting
from cspl.engine.propagators.over_tasks import Task
from cspl.engine.propagators.overload import Overload
from cspl.engine.propagators.time_table import TimeTable

MAX_OVERLOADED = 1000  # tasks; the check of energy is quadratic


def post(posting: Posting) -> None:
    for machine in posting.flat.of(Disjunctive):
        tasks = [task[:4] for task in machine.tasks]
        if not machine.paired:
            _post_time_table(posting, tasks, ONE)
        elif len(tasks) > 2:
            posting.add(Overload(posting.store, tasks, ONE))
    for resource in posting.flat.of(Cumulative):
        _post_time_table(posting, [task[:4] for task in resource.tasks], resource.capacity)


def _post_time_table(posting: Posting, tasks: list[Task], capacity: int) -> None:
    posting.add(TimeTable(posting.store, tasks, capacity))
    posting.add(TimeTable(posting.store, _reversed_in_time(tasks), capacity))
    if len(tasks) <= MAX_OVERLOADED:
        posting.add(Overload(posting.store, tasks, capacity))


def _reversed_in_time(tasks: list[Task]) -> list[Task]:
    return [
        ((negated(end), -end_offset), (negated(start), -start_offset), duration, demand)
        for (start, start_offset), (end, end_offset), duration, demand in tasks
    ]
