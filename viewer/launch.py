"""The viewer's entry point."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from threading import current_thread, main_thread
from typing import Any

import pygame

from cspl.budget import Budget
from cspl.errors import Error
from cspl.formats.data import Data, data_paths
from cspl.formats.decoding import STANDARD_INPUT, read_source
from cspl.network.network import Network

from .export.gif import require_pillow
from .export.pictures import require_target
from .export.shoot import Shoot
from .export.steps_page import StepsPage
from .playback.outcome import Outcome
from .playback.problem import Input, Method, Problem
from .window.loop import Window, open_display


def view(
    file: str | Network,
    *,
    params: Mapping[str, object] | None = None,
    data: Data = None,
    k: int | None = None,
    assume: Sequence[str] = (),
    screenshot: str | None = None,
    step: int | None = None,
    record: str | None = None,
    graph: bool = False,
    report: Callable[[Outcome], None] | None = None,
    **choices: Any,
) -> Outcome:
    """Watch a search in a window, or draw it to the files `screenshot` and `record`, which need no display.

    `choices` are the fields of a `Method`. `graph` starts with the constraint graph, whatever the problem.

    `report` is called whenever a search is seen to end, while the window stays open, and once more on leaving if the
    last search was cut short: print the verdict and the counts there. The result is the last outcome reported, from
    which to choose the exit code; after Ctrl-C its `reason` is `cspl.budget.INTERRUPTED`. A search that was left at
    `step`, or by closing the window, has no answer but did its job (exit 0): its outcome has `ended_on_request`. The
    warnings of each file loaded go to standard error. Bad input raises `cspl.Error`.
    """
    if step is not None and (step < 0 or screenshot is record is None):
        raise Error("--step takes a number from 0 up, and goes with --screenshot or --record")
    input = Input(file.name, network=file) if isinstance(file, Network) else Input(file, params or {}, data, k)
    input = replace(input, assume=assume)
    inputs = [input.file, *data_paths(data)]
    if screenshot is not None:
        require_target(screenshot, [".png"], inputs)
    ending = None if record is None else require_target(record, [".html", ".gif", ".htm"], inputs)
    if ending == ".gif":
        require_pillow()
    report = report or (lambda outcome: None)
    method = Method(**choices)
    budget = Budget(method.time_limit)
    method.request(budget)
    if file == STANDARD_INPUT and file not in data_paths(data):
        input = replace(input, source=read_source(STANDARD_INPUT))
    problem = Problem.load(input, method, budget)
    if screenshot is record is None:
        with _display():
            window = Window(problem, report)
            if graph and problem.is_plain and not problem.is_a_graph:
                window.session.screen.toggle_graph()
            return window.run()
    page = StepsPage(problem, graph) if ending in (".html", ".htm") else None
    shoot = Shoot(problem, step, budget, graph, page)
    outcome = shoot.run()
    if screenshot is not None:
        shoot.save_screenshot(screenshot)
    if record is not None:
        (page.save if page else shoot.save_recording)(record)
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
