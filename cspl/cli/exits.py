"""The exit codes."""

from __future__ import annotations

from cspl import budget
from cspl.solving.interruption import EXIT_INTERRUPTED

DONE = 0
REFUTED = 1
BAD_INPUT = 2
STOPPED = 3
INTERNAL_ERROR = 70
INTERRUPTED = EXIT_INTERRUPTED
CLOSED_PIPE = 141  # what a shell reports for any program that a closed pipe ends


def for_answer(status: str, reason: str | None, *, exhaustive: bool = False) -> int:
    """The code for a status and the reason for stopping short, if any. An exhaustive request needs a whole answer."""
    if reason == budget.INTERRUPTED:
        return INTERRUPTED
    if status == "unknown" or (exhaustive and reason is not None):
        return STOPPED
    return REFUTED if status in ("unsatisfiable", "contradiction") else DONE
