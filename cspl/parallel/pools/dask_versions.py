"""Finds out whether a cluster failed because its version of Dask is not ours.

Near versions often work together, so this is asked only after a failure. It needs no `Client`: that may have failed.
"""

from __future__ import annotations

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from typing import Any

from cspl.errors import Error

PATIENCE = 1.0  # seconds


def version_mismatch(address: str) -> Error | None:
    distributed = import_module("distributed")
    versions: dict[str, str] = {}
    # In a thread, since this one may be running an event loop, as in a notebook. Whatever fails, nothing is learnt.
    with ThreadPoolExecutor(1) as thread, suppress(Exception):
        thread.submit(asyncio.run, asyncio.wait_for(_collect(distributed, address, versions), PATIENCE)).result()
    for who, theirs in versions.items():
        if theirs != distributed.__version__:
            return Error(
                f"{who} has version {theirs} of Dask's `distributed`, which does not work with the "
                f"version {distributed.__version__} here",
                hint=f"install one version everywhere, for example here: pip install distributed=={theirs}",
            )
    return None


async def _collect(distributed: Any, address: str, versions: dict[str, str]) -> None:
    security = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=security) as scheduler:
        versions[f"the scheduler at {address}"] = (await scheduler.versions())["packages"]["distributed"]
        for worker, reply in (await scheduler.broadcast(msg={"op": "versions"}, on_error="ignore")).items():
            versions[f"the worker at {worker}"] = reply["packages"]["distributed"]
