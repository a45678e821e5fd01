"""Posts tasks on resources."""

from __future__ import annotations

from cspl.engine.flatten import primitives
from cspl.engine.flatten.primitives import ONE, FlatTask
from cspl.engine.posting.exclusion import exclusive_sets
from cspl.engine.posting.posting import Posting
from cspl.engine.propagators.cumulative import Energy, TimeTable
from cspl.engine.propagators.disjunctive import EdgeFinding
from cspl.engine.propagators.tasks import TaskViews
from cspl.engine.tuning import MAX_SWEPT_TASKS


def post(posting: Posting) -> None:
    store = posting.store
    for machine in posting.flat.of(primitives.Disjunctive):
        for jobs in _both_ways(posting, machine.tasks) if not machine.paired else ():
            posting.add(TimeTable(store, jobs, ONE))
        _post_disjunctive(posting, machine.tasks)
    for resource in posting.flat.of(primitives.Cumulative):
        for jobs in _both_ways(posting, resource.tasks):
            posting.add(TimeTable(store, jobs, resource.capacity))
            if len(jobs) <= MAX_SWEPT_TASKS:
                posting.add(Energy(store, jobs, resource.capacity))
    for tasks in exclusive_sets(posting) if store.parameters.allows("exclusive-tasks") else ():
        _post_disjunctive(posting, tasks)


def _post_disjunctive(posting: Posting, tasks: list[FlatTask]) -> None:
    for jobs in _both_ways(posting, tasks) if 2 < len(tasks) <= MAX_SWEPT_TASKS else ():
        posting.add(EdgeFinding(posting.store, jobs, ONE))


def _both_ways(posting: Posting, tasks: list[FlatTask]) -> list[list[TaskViews]]:
    jobs = [TaskViews(task.start, task.end, task.duration, task.demand, posting.guard(task.present)) for task in tasks]
    return [jobs, [job.mirrored() for job in jobs]] if jobs else []
