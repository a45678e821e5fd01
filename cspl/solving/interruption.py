"""Stops work that does not look at its budget, without ever stopping output halfway.

A limit or a signal first asks: it makes `Budget.check` raise. If the work goes on, a timer raises `Stopped` in the
middle of it, but only within `interruptible`, and never within a `shielded` call inside that.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable
from time import monotonic
from types import FrameType
from typing import Any, TypeVar, TypeVarTuple

from cspl.budget import INTERRUPTED, OUT_OF_MEMORY, Budget, Stopped

Returned = TypeVar("Returned")
Arguments = TypeVarTuple("Arguments")

GRACE = 0.15  # seconds that work is given to stop by itself
PATIENCE = 1.0  # seconds after which a repeated Ctrl-C ends the process on the spot
LONGEST_TIMER = 10**8  # seconds; some systems refuse more
EXIT_INTERRUPTED = 130


def interruptible(work: Callable[[*Arguments], Returned], *arguments: *Arguments) -> Returned:
    """Call work that a `Watchdog` may end at any point with `Stopped`."""
    return work(*arguments)


def shielded(work: Callable[[*Arguments], Returned], *arguments: *Arguments) -> Returned:
    """Call work that must run to its end."""
    return work(*arguments)


def until_stopped(work: Callable[[], object]) -> str | None:
    """Call interruptible work, and say why it stopped short if it did."""
    try:
        interruptible(work)
    except Stopped as stop:
        return stop.reason
    except MemoryError:
        return OUT_OF_MEMORY
    return None


class Watchdog:
    """A context in which the end of `budget`, Ctrl-C and SIGTERM stop interruptible work."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._interrupted_at: float | None = None
        self._previous_handlers: dict[int, Any] = {}
        self._previous_hook = sys.unraisablehook

    def __enter__(self) -> Watchdog:
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def start(self) -> None:
        # A signal that the parent process chose to ignore, as a shell does for a background job, stays ignored.
        heeded = [each for each in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(each) != signal.SIG_IGN]
        handlers = dict.fromkeys(heeded, self._on_interrupt)
        if hasattr(signal, "setitimer"):
            handlers[signal.SIGALRM] = self._on_alarm
        try:
            self._previous_handlers = {number: signal.signal(number, handler) for number, handler in handlers.items()}
        except ValueError:  # only the main thread gets signals; in another, the work's own checks must do
            return
        sys.unraisablehook = self._on_unraisable
        self.watch(self.budget)

    def stop(self) -> None:
        self._set_timer(0)
        sys.unraisablehook = self._previous_hook
        for number, handler in self._previous_handlers.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        self._previous_handlers = {}

    def watch(self, budget: Budget) -> None:
        """Go on with another budget. An interruption carries over."""
        self.budget = budget
        if self._interrupted_at is not None:
            budget.stop(INTERRUPTED)
            return
        left = max(0, budget.deadline - monotonic())
        self._set_timer(left + GRACE if left < LONGEST_TIMER else 0)

    def _set_timer(self, seconds: float) -> None:
        """It repeats, since an alarm may come while the work is shielded."""
        if self._previous_handlers and hasattr(signal, "setitimer"):
            signal.setitimer(signal.ITIMER_REAL, seconds, GRACE)

    def _on_interrupt(self, number: int, frame: FrameType | None) -> None:
        if self._interrupted_at is None:
            self._interrupted_at = monotonic()
            self.budget.stop(INTERRUPTED)
            self._set_timer(GRACE)
        elif monotonic() - self._interrupted_at > PATIENCE:  # output is stuck, say behind a pager
            os._exit(EXIT_INTERRUPTED)

    def _on_alarm(self, number: int, frame: FrameType | None) -> None:
        # The stack says where we are. A flag would be wrong for a moment on each way in and out.
        while frame is not None and frame.f_code is not shielded.__code__:
            if frame.f_code is interruptible.__code__:
                Budget.check(self.budget)
                return
            frame = frame.f_back

    def _on_unraisable(self, unraisable: sys.UnraisableHookArgs) -> None:
        """A stop that lands in a finalizer is lost, and the next alarm makes up for it."""
        if not isinstance(unraisable.exc_value, Stopped):
            self._previous_hook(unraisable)
