from __future__ import annotations

import sys
from importlib import import_module
from typing import Any

import click

from cspl.cli import exits, options
from cspl.cli.output import terminal
from cspl.cli.output.text_report import TextReport
from cspl.cli.session import Session
from cspl.solving.request import Request


@click.command(
    cls=options.FileCommand,
    epilog=options.examples(
        "view map.txt -k 4",
        "view australia.csp --search backtrack --screenshot australia.png --step 3",
        "view queens.csp --record steps.html",
    ),
)
@options.problem
@options.assume
@options.search("astar")
@options.textbook
@options.seed()
@click.option("--explain", is_flag=True, help="Show the deductions of `explain --steps`, and not a search.")
@click.option("--graph", is_flag=True, help="Start with the constraint graph, and not the board, chart or route.")
@click.option("--screenshot", type=options.PATH, metavar="OUT.png", help="Save a picture of the end of the search.")
@options.whole_number("--step", least=0, help="End the picture or the recording at step N.")
@click.option("--record", type=options.PATH, metavar="OUT", help="Save the steps as a .html page, or as a .gif.")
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
    if outcome.explanation is not None:
        terminal.show(outcome.explanation.verdict)
        return
    TextReport(outcome.network, Request(), counts=True).finish(outcome.result())
