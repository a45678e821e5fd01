from __future__ import annotations

import sys
from dataclasses import asdict
from importlib import import_module
from typing import Any

import click

from cspl.cli import exits, options
from cspl.cli.output.text_report import TextReport
from cspl.cli.session import Session
from cspl.solving.request import Request
from cspl.solving.result import Result


@click.command(
    cls=options.FileCommand,
    epilog=options.examples(
        "view map.txt -k 4", "view australia.csp --search backtrack --screenshot australia.png --step 3"
    ),
)
@options.problem
@options.search("astar")
@options.seed()
@click.option("--screenshot", type=options.PATH, metavar="OUT.png", help="Save a picture of the end of the search.")
@options.whole_number("--step", least=0, help="End the picture or the animation at step N.")
@click.option("--record", type=options.PATH, metavar="OUT.gif", help="Save the search as an animation.")
@options.time_limit()
def view(session: Session, **choices: object) -> None:
    """Watch a search in a window.

    The keys are listed in the window. --screenshot and --record need no display.
    """
    session.watchdog.stop()  # the limit is on searching, not on watching, so the viewer keeps it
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
    result = Result(outcome.reason, network=outcome.network)
    result.status = outcome.status
    result.objectives = list(outcome.objectives)
    result.count = int(outcome.solution is not None)
    result.empty_domains = [variable for variable in outcome.network.variables if not variable.domain]
    result.stats.update(asdict(outcome.counts))
    TextReport(outcome.network, Request(), counts=True).finish(result)
