"""The viewer's entry point."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from threading import current_thread, main_thread

import pygame

from cspl.budget import Budget
from cspl.errors import Error
from cspl.formats.data import Data, data_paths
from cspl.formats.decoding import STANDARD_INPUT, read_source

from .export.gif import require_pillow
from .export.pictures import require_target
from .export.shoot import Shoot
from .playback.outcome import Outcome
from .playback.problem import Input, Method, Problem
from .window.loop import Window, open_display


def view(
    file: str,
    *,
    params: Mapping[str, object] | None = None,
    data: Data = None,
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
    which to choose the exit code; after Ctrl-C its `reason` is `cspl.budget.INTERRUPTED`. A search that was left at
    `step`, or by closing the window, has no answer but did its job (exit 0): its outcome has `ended_on_request`. The
    warnings of each file loaded go to standard error. Bad input raises `cspl.Error`.
    """
    if step is not None and (step < 0 or screenshot is record is None):
        raise Error("--step takes a number from 0 up, and goes with --screenshot or --record")
    if screenshot is not None:
        require_target(screenshot, ".png", [file, *data_paths(data)])
    if record is not None:
        require_target(record, ".gif", [file, *data_paths(data)])
        require_pillow()
    report = report or (lambda outcome: None)
    budget = Budget(time_limit)
    source = read_source(file) if file == STANDARD_INPUT and file not in data_paths(data) else None
    method = Method(search, inference, variable, value, seed, time_limit)
    problem = Problem.load(Input(file, params or {}, data, k, source), method, budget)
    if screenshot is record is None:
        with _display():
            return Window(problem, report).run()
    shoot = Shoot(problem, step, budget)
    outcome = shoot.run()
    if screenshot is not None:
        shoot.save_screenshot(screenshot)
    if record is not None:
        shoot.save_recording(record)
    report(outcome)
    return outcome


@contextmanager
def _display() -> Iterator[None]:
    """While it is open, SIGTERM acts as Ctrl-C does, unless the process was started to ignore it."""
    with ExitStack() as cleanup:
        if current_thread() is main_thread() and signal.getsignal(signal.SIGTERM) is not signal.SIG_IGN:
            cleanup.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, signal.default_int_handler))
        open_display()
        cleanup.callback(pygame.display.quit)
        yield
