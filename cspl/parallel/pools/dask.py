"""A Dask cluster. Tasks name only functions of the standard library, so the scheduler needs no cspl.

A worker or the scheduler may stop answering at any moment, so nothing here waits for one without a limit.
"""

from __future__ import annotations

import asyncio
import logging
import operator
import warnings
from collections.abc import Awaitable, Callable, Collection
from concurrent.futures import Future, wait
from contextlib import ExitStack, suppress
from functools import cached_property, partial
from pkgutil import resolve_name
from time import monotonic
from typing import Any

from cspl.budget import Budget, Stopped
from cspl.errors import Error
from cspl.parallel import worker
from cspl.parallel.pools.dask_versions import version_mismatch
from cspl.parallel.pools.pool import Parcel, Pool, Reply
from cspl.version import VERSION

# All in seconds.
CONNECTING, SHORTEST_CONNECTING = 3.0, 0.3
GREETING = 1.0  # for which the search waits for all workers to answer; a slower one joins later
PARTING = 0.3  # for the workers to hear that the search is over
DISCONNECTING = 2.0
RECOUNT = 2.0  # between looks at which workers there are


class DaskPool(Pool):
    """A problem is a value in the cluster that its tasks depend on, so Dask takes it to each worker."""

    def __init__(self, client: Any, most: int | None, budget: Budget) -> None:
        if client.asynchronous or client.status != "running":
            raise Error("the Dask client is closed, or asynchronous", hint="give an open, ordinary Client")
        self.client, self.most = client, most
        self.address = client.scheduler.address
        self.cleanup = ExitStack()
        self.problems: dict[Parcel, object] = {}
        self.perform: object = None
        self.threads: dict[str, int] = {}  # by the address of each worker
        self.greetings: dict[str, Future[Any]] = {}  # the answer to each is that worker's version of cspl
        self.ready: list[str] = []  # the workers that have answered
        self.counted_at = monotonic()
        self.counting = self._ask(client.nthreads)
        try:
            self.counting.result(_patience(CONNECTING, budget))
        except OSError as failure:
            self.counting.cancel()
            raise self._mismatch or _unreachable(self.address, failure) from None
        self.tend()
        wait(self.greetings.values(), max(0, min(GREETING, (budget.deadline - monotonic()) / 4)))
        self.tend()

    @staticmethod
    def connect(address: str, most: int | None, budget: Budget) -> DaskPool:
        try:
            client_class = resolve_name("distributed:Client")
        except ImportError:
            raise Error("a cluster needs Dask, which is not installed", hint="pip install distributed") from None
        try:  # a client that is given a bad address is slow to fail, and noisy
            resolve_name("distributed.comm:get_address_host_port")(address)
        except (ValueError, ImportError):
            hint = "give one such as tcp://scheduler:8786"
            raise Error(f"{address!r} is not the address of a Dask scheduler", hint=hint) from None
        with ExitStack() as cleanup:
            # Dask logs a traceback when a connection breaks. Our own error says what that means.
            logger = logging.getLogger("distributed.batched")
            logger.addFilter(silence := lambda record: False)
            cleanup.callback(logger.removeFilter, silence)
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", resolve_name("distributed.versions:VersionMismatchWarning"))
                    client = client_class(address, timeout=_patience(CONNECTING, budget), set_as_default=False)
            except OSError as failure:
                raise _unreachable(address, failure) from None
            except Exception as failure:
                raise version_mismatch(address) or _unreachable(address, failure) from None
            cleanup.callback(_disconnect, client)
            pool = DaskPool(client, most, budget)
            pool.cleanup = cleanup.pop_all()
            return pool

    def submit(self, parcel: Parcel, task: bytes, enclose: bool) -> Reply:
        if self.client.status != "running":
            raise ConnectionError("the scheduler is gone")
        submit = partial(self.client.submit, pure=False)
        if 0 < len(self.ready) < len(self.threads):
            submit = partial(submit, workers=self.ready, allow_other_workers=True)
        if self.perform is None:
            self.perform = submit(resolve_name, f"{worker.__name__}:perform")
        if parcel not in self.problems:
            self.problems[parcel] = submit(bytes, parcel.content)
        reply: Reply = submit(operator.call, self.perform, VERSION, parcel.key, task, self.problems[parcel])
        return reply

    def is_loss(self, failure: BaseException) -> bool:
        """Raises `Error` if the failure is better explained by a version of Dask that differs."""
        if isinstance(failure, resolve_name("distributed:KilledWorker") | TimeoutError):
            return True
        if not isinstance(failure, Stopped | MemoryError) and self._mismatch is not None:
            raise self._mismatch from None
        return super().is_loss(failure)

    def tend(self) -> None:
        if self.client.status != "running":
            return
        if _has_answer(self.counting):  # if not, the tasks will tell
            self.threads = self.counting.result()
        if self.counting.done() and monotonic() > self.counted_at + RECOUNT:
            self.counted_at, self.counting = monotonic(), self._ask(self.client.nthreads)
        for address in self.threads.keys() - self.greetings.keys():
            greet = partial(self.client.run, resolve_name, "cspl:__version__", workers=[address], on_error="return")
            self.greetings[address] = self._ask(greet)
        self.ready = [address for address in self.threads if self._is_ready(address)]
        # A cluster without workers may grow when it gets a task.
        threads = sum(self.threads[address] for address in self.ready) if self.threads else 1
        self.width = min(threads, self.most or threads)

    def close(self, search: str, pending: Collection[Reply]) -> None:
        with self.cleanup:
            for question in (self.counting, *self.greetings.values()):
                question.cancel()
            if self.problems and self.client.status == "running":
                cancel = partial(self.client.cancel, [*pending, *self.problems.values(), self.perform])
                forget = partial(self.client.run, worker.forget, search, workers=self.ready, on_error="ignore")
                wait([self._ask(cancel), self._ask(forget)], PARTING)

    def _ask(self, question: Callable[[], Awaitable[Any]]) -> Future[Any]:
        """Call a method of the client without waiting: on the client's own event loop, it gives a coroutine."""

        async def answer() -> Any:
            return await question()

        return asyncio.run_coroutine_threadsafe(answer(), self.client.loop.asyncio_loop)

    def _is_ready(self, address: str) -> bool:
        """Raises `Error` for a worker that has answered, but not with this version of cspl."""
        greeting = self.greetings[address]
        if not greeting.done() or greeting.cancelled():
            return False
        version = greeting.exception() or greeting.result().get(address)
        if version is None or isinstance(version, OSError):  # it has just left
            return False
        if isinstance(version, BaseException):
            message = f"the worker at {address} cannot import cspl: {version}"
            missing = Error(message, hint=f"install cspl {VERSION} on every worker")
            raise missing if isinstance(version, ImportError) else self._mismatch or missing
        if version != VERSION:
            raise worker.other_version(f"the worker at {address}", version, VERSION)
        return True

    @cached_property
    def _mismatch(self) -> Error | None:
        return version_mismatch(self.address)


def _has_answer(question: Future[Any]) -> bool:
    return question.done() and not question.cancelled() and question.exception() is None


def _patience(seconds: float, budget: Budget) -> float:
    return max(SHORTEST_CONNECTING, min(seconds, budget.deadline - monotonic()))


def _disconnect(client: Any) -> None:
    with suppress(OSError):
        client.close(DISCONNECTING)


def _unreachable(address: str, failure: Exception) -> Error:
    hint = "check that `dask scheduler` runs there, and give the address that it prints, such as tcp://host:8786"
    notes = [str(failure) or "it does not answer"]
    return Error(f"cannot reach a Dask scheduler at {address}", notes=notes, hint=hint)
