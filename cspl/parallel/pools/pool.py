"""What a team asks of the place where its tasks run."""

from __future__ import annotations

import os
import pickle
import sys

from cspl.budget import Budget
from cspl.engine.problem import Problem
from cspl.errors import Error

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from concurrent.futures import Future

    from cspl.parallel.tasks import Report
    from cspl.parallel.worker import Missing

    Reply = Future[Report | Missing]

JOBS_PER_CORE = 4  # more would only use up memory


class Parcel:
    """A problem as it is sent to workers."""

    def __init__(self, key: tuple[str, int], problem: Problem) -> None:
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
        from concurrent.futures import BrokenExecutor, CancelledError

        return isinstance(failure, BrokenExecutor | CancelledError | OSError)

    def tend(self) -> None:
        """Is called a few times a second, to notice workers that have come or gone."""

    def close(self, search: str, pending: Collection[Reply]) -> None:
        """Leave nothing of the search running."""
        raise NotImplementedError


def open_pool(jobs: int, executor: object, cluster: str | None, budget: Budget) -> Pool:
    """The pool that the user's options ask for."""
    if executor is not None and cluster is not None:
        raise Error("give an executor or a cluster, not both")
    most = jobs if jobs > 1 else None
    distributed = sys.modules.get("distributed")
    if cluster is not None or (distributed is not None and isinstance(executor, distributed.Client)):
        from cspl.parallel.pools.dask import DaskPool

        return DaskPool(executor, most) if cluster is None else DaskPool.connect(cluster, most, budget)
    if executor is not None:
        from cspl.parallel.pools.executor import ExecutorPool

        return ExecutorPool(executor, most)
    from cspl.parallel.pools.processes import ProcessPool

    return ProcessPool(min(jobs or cores(), JOBS_PER_CORE * cores()) - 1)  # this process is one of the jobs


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
