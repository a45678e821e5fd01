"""The pool that the user's options ask for."""

from __future__ import annotations

import multiprocessing
import sys

from cspl.budget import Budget
from cspl.errors import Error
from cspl.parallel.pools.executor import ExecutorPool
from cspl.parallel.pools.pool import Pool, cores
from cspl.parallel.pools.processes import ProcessPool

JOBS_PER_CORE = 4  # more would only use up memory


def open_pool(jobs: int, executor: object, cluster: str | None, budget: Budget) -> Pool:
    if executor is not None and cluster is not None:
        raise Error("give an executor or a cluster, not both")
    most = jobs if jobs > 1 else None
    distributed = sys.modules.get("distributed")
    if cluster is not None or (distributed is not None and isinstance(executor, distributed.Client)):
        from cspl.parallel.pools.dask import DaskPool

        return DaskPool(executor, most, budget) if cluster is None else DaskPool.connect(cluster, most, budget)
    if executor is not None:
        return ExecutorPool(executor, most)
    if multiprocessing.current_process().daemon:  # such as a worker of a `multiprocessing.Pool`: it may start none
        return ProcessPool(0)
    return ProcessPool(min(jobs or cores(), JOBS_PER_CORE * cores()) - 1)  # this process is one of the jobs
