"""What a team asks of the place where its tasks run."""

from __future__ import annotations

import os
import pickle
from collections.abc import Collection
from concurrent.futures import BrokenExecutor, CancelledError, Future

from cspl.parallel.tasks import Brief, Report
from cspl.parallel.worker import Missing

Reply = Future[Report | Missing]


class Parcel:
    """A problem as it is sent to workers."""

    def __init__(self, key: tuple[str, int], problem: Brief) -> None:
        self.key = key
        self.content = pickle.dumps(problem, pickle.HIGHEST_PROTOCOL)


class Pool:
    """Workers that this process can hand tasks to."""

    width = 0  # how many tasks they run at a time

    def submit(self, parcel: Parcel, task: bytes, enclose: bool) -> Reply:
        """Have `worker.perform` called. `enclose` says that some worker has asked for the problem."""
        raise NotImplementedError

    def is_loss(self, failure: BaseException) -> bool:
        """Whether a task failed only because its worker went away."""
        return isinstance(failure, BrokenExecutor | CancelledError | OSError)

    def tend(self) -> None:
        """Is called a few times a second, to notice workers that have come or gone."""

    def close(self, search: str, pending: Collection[Reply]) -> None:
        """Leave nothing of the search running."""
        raise NotImplementedError


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
