"""The viewer's entry point."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from .outcome import Outcome


def view(
    file: str,
    *,
    params: Mapping[str, object] | None = None,
    data: str | None = None,
    k: int | None = None,
    search: str = "astar",
    inference: str | None = None,
    variable: str | None = None,
    value: str | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    screenshot: str | None = None,
    step: int | None = None,
    record: str | None = None,
    report: Callable[[Outcome], None] | None = None,
) -> Outcome:
    """Watch a search in a window, or draw it to the files `screenshot` and `record`, which need no display.

    `report` is called whenever a search is seen to end, while the window stays open, and once more on leaving if the
    last search was cut short: print the verdict and the counts there. The result is the last outcome reported, from
    which to choose the exit code; after Ctrl-C its `reason` is `cspl.budget.INTERRUPTED`. The warnings of each file
    loaded go to standard error. Bad input raises `cspl.Error`.
    """
    raise NotImplementedError
