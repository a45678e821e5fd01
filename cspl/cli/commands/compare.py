from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import product
from typing import Any, cast

import click

from cspl.budget import INTERRUPTED, Stopped
from cspl.cli import exits, options
from cspl.cli.output import terminal
from cspl.cli.output.comparison_report import ComparisonReport, Trial
from cspl.cli.session import Session
from cspl.errors import Error
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Network
from cspl.network.numbers import Number
from cspl.network.search import Settings
from cspl.solving.driver import Run
from cspl.solving.request import Request
from cspl.solving.result import Result
from cspl.solving.searches import CHOICES, SEARCHES, search_class

MOST_SIZES = 1000

Choices = dict[str, Any]  # of inference, variable, value and textbook


@click.command(
    cls=options.FileCommand,
    epilog=options.examples(
        "compare queens.csp -D n=12",
        "compare map.txt -k 4 --search astar --search backtrack --time-limit 1",
        "compare queens.csp --over n=4..12 --search backtrack --variable first --variable mrv -o queens.html",
    ),
)
@options.problem
@options.choice("--search", "searches", choices=SEARCHES, multiple=True, help="Run only this one; may be repeated")
@options.choice("--inference", choices=CHOICES["inference"], multiple=True, help="Try only this one; may be repeated")
@options.choice("--variable", choices=CHOICES["variable"], multiple=True, help="Try this order; may be repeated")
@options.choice("--value", choices=CHOICES["value"], multiple=True, help="Try this order; may be repeated")
@options.textbook
@click.option("--over", metavar="NAME=SIZES", help="Run at each value of a param, such as n=4..12 or n=[8, 16].")
@options.whole_number("--seeds", least=1, default=1, help="Run with N seeds, from --seed on, and give the medians.")
@click.option("--count", is_flag=True, help="Compare them at counting the solutions.")
@options.time_limit("The seconds that each search gets.", default=5.0, show_default=True)
@options.seed()
@options.json
@click.option(
    "-o", "--output", type=options.PATH, metavar="FILE", help="Also write a .md, .tex or .csv table, or .html charts."
)
def compare(
    session: Session,
    *,
    searches: Sequence[str],
    textbook: bool,
    over: str | None,
    seeds: int,
    count: bool,
    seed: int,
    json: bool,
    output: str | None,
    **orders: Sequence[str],
) -> None:
    """Run each search on one problem, and tabulate.

    A constraint check is one run of a constraint's chunk; for auto, it is one run of a propagator.
    """
    if output is not None:
        from cspl.report.handout import ENDINGS, require_handout

        require_handout(output, session.inputs, (*ENDINGS, ".html"))
    name, sizes = (None, [None]) if over is None else _sizes(over, session)
    contestants = list(_contestants(searches, orders, textbook))
    trials: list[Trial] = []
    for size in sizes:
        if name is not None and size is not None:
            session.definitions = {**session.definitions, name: str(size)}
            session.restart("reading the problem", after=lambda: None)
        try:
            network = session.load()
        except Stopped:
            if not trials:
                raise
            break
        for title, search, choices in contestants:
            if session.budget.reason != INTERRUPTED:
                trials.append(trial := Trial(title, size))
                _run(session, network, trial, search, choices, range(seed, seed + seeds), count)
        if session.budget.reason == INTERRUPTED:
            break
    report = ComparisonReport(trials, name, counting=count)
    if json:
        terminal.write_json(report.fields())
    else:
        terminal.show(*report.lines())
    if output is not None:
        session.watchdog.stop()
        report.save(output, session.file)
    sys.exit(exits.INTERRUPTED if session.budget.reason == INTERRUPTED else exits.DONE)


def _sizes(over: str, session: Session) -> tuple[str, Sequence[Number | None]]:
    from cspl.language.expand.values import Map, members, size_of
    from cspl.language.model import read_value

    name, _, text = (part.strip() for part in over.partition("="))
    values = read_value(name, f"[{text}]" if "," in text and text[0] not in "[({r" else text) if name and text else None
    count = None if values is None or isinstance(values, str | Map) else size_of(values)
    sizes = [each for each in members(values) if type(each) in (int, Fraction)] if count and count <= MOST_SIZES else []
    if len(sizes) != count or not sizes:
        hint = "for example --over n=4..12 or --over 'n=[8, 16, 32]'"
        raise Error(f"--over takes a param and from 1 to {MOST_SIZES:,} numbers, not {over!r}", hint=hint)
    if name in session.definitions:
        raise Error(f"{name} is given both by --over and by -D")
    if "-" in session.inputs:
        raise Error("--over reads the problem once for each size, so it cannot come from standard input")
    return name, cast(list[Number], list(dict.fromkeys(sizes)))


def _contestants(
    searches: Sequence[str], orders: Mapping[str, Sequence[str]], textbook: bool
) -> Iterator[tuple[str, str, Choices]]:
    """Each search, with each mix of the choices that it takes. Unless some are named, those that take all are meant."""
    asked = [option for option in CHOICES if orders[option]] + ["textbook"] * textbook
    searches = searches or [each for each in SEARCHES if set(asked) <= set(search_class(each).options)]
    for option in asked:
        if not any(option in search_class(search).options for search in searches):
            raise Error(f"none of these searches takes --{option}")
    tried = {**orders, "inference": orders["inference"] or CHOICES["inference"]}
    for search in dict.fromkeys(searches):
        takes = search_class(search).options
        varied = [option for option in CHOICES if option in takes and tried[option]]
        for mix in product(*(dict.fromkeys(tried[option]) for option in varied)):
            choices: Choices = dict(zip(varied, mix, strict=True))
            title = " ".join([search, *(f"--{option} {choice}" for option, choice in choices.items())])
            yield title, search, choices | {"textbook": textbook and "textbook" in takes}


def _run(
    session: Session, network: Network, trial: Trial, search: str, choices: Choices, seeds: range, count: bool
) -> None:
    for seed in seeds:
        session.restart(trial.title, after=partial(_warm_up, search, choices.get("inference")))
        outcome = _attempt(network, search, Settings(seed=seed, budget=session.budget, **choices), count)
        if isinstance(outcome, Error):
            trial.refusal = outcome
            return
        trial.results[seed] = outcome
        if session.budget.reason == INTERRUPTED:
            return


@cache
def _warm_up(search: str, inference: str | None) -> None:
    """Color a small ring, so that the modules which the search imports on its way are not put down to its time."""
    network = Network()
    ring = [network.declare(name, Domain.between(1, 3)) for name in "abcde"]
    network.constraints = [Constraint(build.not_equal(ring[place - 1], each)) for place, each in enumerate(ring)]
    _attempt(network, search, Settings(inference=inference), count=False)


def _attempt(network: Network, search: str, settings: Settings, count: bool) -> Result | Error:
    try:
        return Run(network, Request(search, settings, counting=count)).execute()
    except Error as refusal:
        return refusal
