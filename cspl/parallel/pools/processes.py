"""Processes on this machine. None starts before the first task, and none outlives the search."""

from __future__ import annotations

import os
import sys
from collections.abc import Collection
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from cspl.parallel import worker
from cspl.parallel.pools import launching
from cspl.parallel.pools.pool import Parcel, Pool, Reply
from cspl.version import VERSION

MAX_ON_WINDOWS = 61


class ProcessPool(Pool):
    """An executor is of no use once it has lost a process, so the next task gets a new one."""

    def __init__(self, width: int) -> None:
        self.width = min(width, MAX_ON_WINDOWS) if os.name == "nt" else width
        self.executor: ProcessPoolExecutor | None = None

    def submit(self, parcel: Parcel, task: bytes, enclose: bool) -> Reply:
        if self.executor is None:
            self.executor = ProcessPoolExecutor(self.width, launching.context(), launching.become_worker)
        arguments = VERSION, parcel.key, task, parcel.content if enclose else None
        try:
            if len(self._processes()) == self.width:
                return self.executor.submit(worker.perform, *arguments)
            with launching.undisturbed():
                return self.executor.submit(worker.perform, *arguments)
        except (BrokenExecutor, OSError):
            self._kill()
            raise

    def tend(self) -> None:
        # The executor does not notice a process that dies in the middle of its reply.
        if (processes := self._processes()) and wait([process.sentinel for process in processes], 0):
            self._kill()

    def close(self, search: str, pending: Collection[Reply]) -> None:
        self._kill()

    # Before Python 3.14 an executor offers no way to end a task, so these two reach inside.

    def _processes(self) -> list[BaseProcess]:
        return [] if self.executor is None else list(self.executor._processes.values())

    def _kill(self) -> None:
        """All pending tasks fail as lost."""
        if self.executor is None:
            return
        for process in self._processes():
            process.kill()
        executor, self.executor = self.executor, None
        vars(executor)["_result_queue"]._writer.close()  # or it would wait for ever for the rest of a reply
        executor.shutdown(wait=not sys.is_finalizing())
