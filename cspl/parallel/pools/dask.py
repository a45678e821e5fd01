"""A Dask cluster. Tasks name only functions of the standard library, so the scheduler needs no cspl."""

from __future__ import annotations

import operator
from collections.abc import Collection
from contextlib import suppress
from pkgutil import resolve_name
from time import monotonic
from typing import TYPE_CHECKING, Any

from cspl.budget import Budget
from cspl.errors import Error
from cspl.parallel import worker
from cspl.parallel.pools.pool import Parcel, Pool
from cspl.version import VERSION

if TYPE_CHECKING:
    from cspl.parallel.pools.pool import Reply

CONNECTING = 3.0  # seconds
SHORTEST_CONNECTING = 0.3
RECOUNT = 2.0  # seconds between looks at how many workers there are


class DaskPool(Pool):
    """A problem is a value in the cluster that its tasks depend on, so Dask takes it to each worker."""

    def __init__(self, client: Any, most: int | None, owned: bool = False) -> None:
        self.client, self.most, self.owned = client, most, owned
        self.problems: dict[Parcel, object] = {}
        self.perform: object = None
        self.counted_at = monotonic()
        if client.asynchronous or client.status != "running":
            raise Error("the Dask client is closed, or asynchronous", hint="give an open, ordinary Client")
        try:
            self._check_workers()
            self._count_workers()
        except OSError as failure:
            raise _unreachable(client.scheduler.address, failure) from None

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
        try:
            timeout = max(SHORTEST_CONNECTING, min(CONNECTING, budget.deadline - monotonic()))
            client = client_class(address, timeout=timeout, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as failure:
            raise _unreachable(address, failure) from None
        try:
            return DaskPool(client, most, owned=True)
        except BaseException:
            client.close()
            raise

    def submit(self, parcel: Parcel, task: bytes, enclose: bool) -> Reply:
        client = self.client
        if client.status != "running":
            raise ConnectionError("the scheduler is gone")
        if self.perform is None:
            self.perform = client.submit(resolve_name, f"{worker.__name__}:perform", pure=False)
        if parcel not in self.problems:
            self.problems[parcel] = client.submit(bytes, parcel.content, pure=False)
        arguments = VERSION, parcel.key, task, self.problems[parcel]
        reply: Reply = client.submit(operator.call, self.perform, *arguments, pure=False)
        return reply

    def is_loss(self, failure: BaseException) -> bool:
        return super().is_loss(failure) or isinstance(failure, resolve_name("distributed:KilledWorker"))

    def tend(self) -> None:
        if monotonic() > self.counted_at + RECOUNT and self.client.status == "running":
            with suppress(OSError):  # the tasks will tell
                self._count_workers()

    def close(self, search: str, pending: Collection[Reply]) -> None:
        try:
            if self.problems and self.client.status == "running":
                with suppress(OSError):
                    self.client.cancel([*pending, *self.problems.values(), self.perform])
                    self.client.run(worker.forget, search, on_error="ignore")
        finally:
            if self.owned:
                self.client.close()

    def _count_workers(self) -> None:
        self.counted_at = monotonic()
        threads = max(1, sum(self.client.nthreads().values()))  # a cluster without any may grow when it gets a task
        self.width = min(threads, self.most or threads)

    def _check_workers(self) -> None:
        for address, version in self.client.run(resolve_name, "cspl:__version__", on_error="return").items():
            if isinstance(version, OSError):  # it has just left
                continue
            if isinstance(version, BaseException):
                message = f"the worker at {address} cannot import cspl: {version}"
                raise Error(message, hint=f"install cspl {VERSION} on every worker")
            if version != VERSION:
                raise worker.other_version(f"the worker at {address}", version, VERSION)


def _unreachable(address: str, failure: Exception) -> Error:
    hint = "check that `dask scheduler` runs there, and give the address that it prints, such as tcp://host:8786"
    return Error(f"cannot reach a Dask scheduler at {address}", notes=[str(failure)], hint=hint)
