"""How a local worker process starts."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing.context import BaseContext
from types import ModuleType

_launching = threading.Lock()  # or one thread could take another's stand-in for the script, and put that back


def context() -> BaseContext:
    """Fork, which is much the quickest, where that is safe and the program has not chosen otherwise; else spawn."""
    chosen = multiprocessing.get_start_method(allow_none=True)
    may_fork = chosen in (None, "fork") and sys.platform == "linux" and threading.active_count() == 1
    return multiprocessing.get_context("fork" if may_fork else "spawn")


class _Unlocated(ModuleType):
    """The user's script without its file, by which a spawned process would find it and run it again.

    Other threads may look names up in it meanwhile, as pickle does.
    """

    def __init__(self, script: ModuleType) -> None:
        super().__init__("__main__")
        self._script = script

    def __getattr__(self, name: str) -> object:
        if name == "__file__":
            raise AttributeError(name)
        return getattr(self._script, name)


@contextmanager
def undisturbed() -> Iterator[None]:
    """A process that is started within this is deaf to Ctrl-C from the first, and does not run the user's script."""
    with _launching, ExitStack() as cleanup:
        script = sys.modules["__main__"]
        cleanup.callback(sys.modules.__setitem__, "__main__", script)
        sys.modules["__main__"] = _Unlocated(script)
        if hasattr(signal, "pthread_sigmask"):
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            cleanup.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def become_worker() -> None:
    """Leave Ctrl-C to the parent, and end with the parent even if that is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(0)
