from __future__ import annotations

import sys
from dataclasses import asdict
from importlib import import_module
from typing import Any

from cspl.cli import exits, options
from cspl.cli.command import Command, Option
from cspl.cli.output.text_report import TextReport
from cspl.cli.session import Session
from cspl.solving.result import Result


def view(session: Session, **choices: object) -> None:
    """Watch a search in a window.

    The keys are listed in the window. --screenshot and --record need no display.
    """
    outcome = import_module("cspl.viewer.launch").view(
        session.file,
        params=session.params(),
        data=session.data,
        k=session.k,
        time_limit=session.time_limit,
        report=_report,
        **choices,
    )
    sys.exit(exits.DONE if outcome.ended_on_request else exits.for_answer(outcome.status, outcome.reason))


def _report(outcome: Any) -> None:
    result = Result(outcome.reason)
    result.status, result.objective = outcome.status, outcome.objective
    result.count = int(outcome.solution is not None)
    result.empty_domains = [variable for variable in outcome.network.variables if not variable.domain]
    result.stats.update(asdict(outcome.counts))
    TextReport(outcome.network, counts=True).finish(result)


COMMAND = Command(
    view,
    [
        *options.INPUT,
        options.search("astar"),
        *options.STRATEGY,
        options.SEED,
        Option("--screenshot", "Save a picture of the end of the search.", "OUT.png", is_path=True),
        Option("--step", "End the picture or the animation at step N.", "N", options.whole_number(0)),
        Option("--record", "Save the search as an animation.", "OUT.gif", is_path=True),
        options.TIME_LIMIT,
    ],
    ["map.txt -k 4", "australia.csp --search backtrack --screenshot australia.png --step 3"],
    handles_limits=True,
)
