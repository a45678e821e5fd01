"""Limits on a run."""

from __future__ import annotations

from time import monotonic
from typing import Protocol, runtime_checkable

from cspl.source import Span

TIME_LIMIT = "time limit"
INTERRUPTED = "interrupted"
OUT_OF_MEMORY = "out of memory"
WITHIN_GAP = "within the gap"


class Stopped(Exception):
    """The work ended before its answer was complete. Nothing is proved by that."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
        self.span: Span | None = None  # the statement that was being read, if the stop came during loading


@runtime_checkable
class Flag(Protocol):
    """Such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class Budget:
    """A deadline that long loops look at every few milliseconds."""

    __slots__ = ("deadline", "event", "limits_size", "reason", "started")

    def __init__(self, seconds: float | None = None, event: Flag | None = None) -> None:
        self.event = event  # the work is interrupted once it is set
        self.started = monotonic()
        self.deadline = float("inf") if seconds is None else self.started + float(seconds)
        self.reason: str | None = None
        self.limits_size = True  # whether a problem that is read is held to the sizes in limits.py

    @property
    def elapsed(self) -> float:
        return monotonic() - self.started

    def stop(self, reason: str) -> None:
        """Make the next `check` raise. Safe in a signal handler and from another thread."""
        self.reason = reason

    def check(self) -> None:
        if self.reason is not None:
            raise Stopped(self.reason)
        if self.event is not None and self.event.is_set():
            raise Stopped(INTERRUPTED)
        if monotonic() >= self.deadline:
            raise Stopped(TIME_LIMIT)
