"""An executor of the user's, which outlives the search."""

from __future__ import annotations

from collections.abc import Collection
from concurrent.futures import BrokenExecutor, Executor, wait

from cspl.errors import Error
from cspl.parallel import worker
from cspl.parallel.pools.pool import Parcel, Pool, Reply, cores
from cspl.version import VERSION

LAST_TASKS = 0.4  # seconds that the end of a search waits for tasks that are too far along to be cancelled


class ExecutorPool(Pool):
    def __init__(self, executor: object, width: int | None) -> None:
        if not isinstance(executor, Executor):
            kind = type(executor).__name__
            raise Error(f"executor must be a concurrent.futures executor or a Dask client, not {kind}")
        self.executor = executor
        self.width = width or getattr(executor, "_max_workers", None) or cores()  # there is no public way to ask

    def submit(self, parcel: Parcel, task: bytes, enclose: bool) -> Reply:
        try:
            return self.executor.submit(worker.perform, VERSION, parcel.key, task, parcel.content if enclose else None)
        except BrokenExecutor:
            raise
        except RuntimeError as refusal:
            raise Error(f"the executor takes no tasks: {refusal}") from None

    def close(self, search: str, pending: Collection[Reply]) -> None:
        running = [future for future in pending if not future.cancel()]
        worker.forget(search)  # reaches the workers that are threads
        wait(running, LAST_TASKS)
