"""The one function that runs on a worker, and the problems that it has been sent."""

from __future__ import annotations

import os
import pickle
from collections import deque
from threading import Lock
from time import monotonic

from cspl.budget import INTERRUPTED, Budget
from cspl.errors import Error
from cspl.parallel.tasks import Bench, Report, Task
from cspl.version import VERSION

KEPT = 30.0  # seconds for which a problem that gets no tasks is safe from being dropped for another


class Missing:
    """The reply of a worker that lacks the problem."""

    def __init__(self) -> None:
        self.process = os.getpid()


class Resident:
    """A problem on a worker. Each thread that works on it has a bench to itself."""

    def __init__(self, pickled: bytes) -> None:
        self.brief = pickle.loads(pickled)
        self.free_benches: list[Bench] = []
        self.running: list[Budget] = []
        self.used = monotonic()


_residents: dict[tuple[str, int], Resident] = {}  # by search, and the problem's number in it
_ended: deque[str] = deque(maxlen=100)  # searches whose last tasks may still arrive
_lock = Lock()


def perform(version: str, key: tuple[str, int], pickled_task: bytes, problem: bytes | None) -> Report | Missing:
    """Run a task. The arguments are plain values, so that any version of cspl can read far enough to refuse them."""
    if version != VERSION:
        raise other_version("a worker", VERSION, version)
    task: Task = pickle.loads(pickled_task)
    budget = Budget(task.time_left)
    with _lock:
        if key not in _residents:
            if problem is None or key[0] in _ended:
                return Missing()
            _drop_unused()
            _residents[key] = Resident(problem)
        resident = _residents[key]
        bench = resident.free_benches.pop() if resident.free_benches else Bench(resident.brief)
        resident.running.append(budget)
    try:
        report = task.run(bench, budget)
        resident.free_benches.append(bench)  # one that was stopped halfway is of no further use
        return report
    finally:
        with _lock:
            resident.running.remove(budget)
            resident.used = monotonic()


def forget(search: str) -> None:
    """Stop the tasks of a search in this process, and free its memory."""
    with _lock:
        _ended.append(search)
        for key in [key for key in _residents if key[0] == search]:
            for budget in _residents.pop(key).running:
                budget.stop(INTERRUPTED)


def other_version(worker: str, theirs: object, ours: str) -> Error:
    return Error(f"{worker} has cspl {theirs}, and this is cspl {ours}", hint=f"install cspl {ours} on every worker")


def _drop_unused() -> None:
    for key, resident in list(_residents.items()):
        if not resident.running and monotonic() - resident.used > KEPT:
            del _residents[key]
