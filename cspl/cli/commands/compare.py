from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from functools import partial

import click

from cspl.budget import INTERRUPTED
from cspl.cli import exits, options
from cspl.cli.output import terminal
from cspl.cli.session import Session
from cspl.errors import Error
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Network
from cspl.network.numbers import decimal_text
from cspl.network.search import Settings
from cspl.solving.driver import Run
from cspl.solving.request import Request
from cspl.solving.result import Result
from cspl.solving.searches import CHOICES, SEARCHES, search_class
from cspl.solving.wording import amount, table

Outcome = Result | Error


@click.command(
    cls=options.FileCommand,
    epilog=options.examples(
        "compare queens.csp -D n=12", "compare map.txt -k 4 --search astar --search backtrack --time-limit 1"
    ),
)
@options.problem
@options.choice("--search", "searches", choices=SEARCHES, multiple=True, help="Run only this one; may be repeated")
@click.option("--count", is_flag=True, help="Compare them at counting the solutions.")
@options.time_limit("The seconds that each search gets.", default=5.0, show_default=True)
@options.seed()
@options.json
def compare(session: Session, *, searches: Sequence[str], count: bool, seed: int, json: bool) -> None:
    """Run each search on one problem, and tabulate.

    A constraint check is one run of a constraint's chunk; for auto, it is one run of a propagator.
    """
    network = session.load()
    outcomes: dict[str, Outcome] = {}
    for search, inference in _contestants(searches or list(SEARCHES)):
        title = search if inference is None else f"{search} --inference {inference}"
        session.restart(title, after=partial(_warm_up, search, inference))
        settings = Settings(seed=seed, budget=session.budget, inference=inference)
        outcomes[title] = _attempt(network, search, settings, count)
        if session.budget.reason == INTERRUPTED:
            break
    if json:
        terminal.write_json({"searches": [_fields(*item) for item in outcomes.items()]})
    else:
        rows = [_row(title, outcome, count) for title, outcome in outcomes.items()]
        refusals = [f"{title}: {_refusal(each)}" for title, each in outcomes.items() if isinstance(each, Error)]
        terminal.show(*table([["search", "verdict", "nodes", "checks", "seconds"], *rows], right=(2, 3, 4)), *refusals)
    sys.exit(exits.INTERRUPTED if session.budget.reason == INTERRUPTED else exits.DONE)


def _contestants(searches: Sequence[str]) -> Iterator[tuple[str, str | None]]:
    """Each search, with each inference that it takes."""
    for search in dict.fromkeys(searches):
        inferences = CHOICES["inference"] if "inference" in search_class(search).options else [None]
        yield from ((search, inference) for inference in inferences)


def _warm_up(search: str, inference: str | None) -> None:
    """Color a small ring, so that the modules which the search imports on its way are not put down to its time."""
    network = Network()
    ring = [network.declare(name, Domain.between(1, 3)) for name in "abcde"]
    network.constraints = [Constraint(build.not_equal(ring[place - 1], each)) for place, each in enumerate(ring)]
    _attempt(network, search, Settings(inference=inference), count=False)


def _attempt(network: Network, search: str, settings: Settings, count: bool) -> Outcome:
    try:
        return Run(network, Request(search, settings, counting=count)).execute()
    except Error as refusal:
        return refusal


def _refusal(error: Error) -> str:
    return error.diagnostics[0].message


def _row(title: str, outcome: Outcome, count: bool) -> list[str]:
    if isinstance(outcome, Error):
        return [title, "refused"]
    details = [f"objective {', '.join(map(decimal_text, outcome.objectives))}"] if outcome.objectives else []
    details += [amount(outcome.count, "solution")] if count and outcome.count else []
    details += [outcome.reason] if outcome.reason else []
    stats = outcome.stats
    verdict = f"{outcome.status} ({', '.join(details)})" if details else outcome.status
    return [title, verdict, str(stats["nodes_generated"]), str(stats["constraint_checks"]), f"{stats['seconds']:.3f}"]


def _fields(title: str, outcome: Outcome) -> dict[str, object]:
    if isinstance(outcome, Error):
        return {"search": title, "status": "refused", "reason": _refusal(outcome)}
    names = ("status", "complete", "count", "objective", "objectives", "reason", "stats")
    return {"search": title, **{name: getattr(outcome, name) for name in names}}
