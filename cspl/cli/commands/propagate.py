from __future__ import annotations

import sys
from collections.abc import Sequence

import click

from cspl.classic import propagate as filtering
from cspl.cli import exits, options
from cspl.cli.assumptions import read_assumptions
from cspl.cli.output import terminal
from cspl.cli.output.layout import value_text
from cspl.cli.output.tracing import revision_tracer
from cspl.cli.session import Session
from cspl.errors import Error
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.numbers import unscaled
from cspl.network.render import render_domain
from cspl.network.search import Settings
from cspl.solving.interruption import interruptible
from cspl.solving.output.citation import constraint_line
from cspl.solving.wording import amount

MOST_LISTED = 100_000  # values of one domain in JSON; a wider one is given as intervals


@click.command(
    cls=options.FileCommand,
    epilog=options.examples(
        "propagate australia.csp --assume WA=red --assume Q=green --algorithm forward",
        "propagate triangle.csp --algorithm path --trace",
    ),
)
@options.problem
@options.choice("--algorithm", choices=filtering.ALGORITHMS, help="The algorithm, if not gac")
@options.whole_number("--strong", least=1, metavar="K", help="Make the problem strongly K-consistent instead.")
@click.option("--assume", metavar="X=V", multiple=True, help="Give a variable a value first. May be repeated.")
@click.option("--trace", is_flag=True, help="Print a table with a row for each revision.")
@options.time_limit()
@options.json
def propagate(
    session: Session, *, algorithm: str | None, strong: int | None, assume: Sequence[str], trace: bool, json: bool
) -> None:
    """Filter the domains, without search.

    ac1, ac3 and path take binary constraints only; `cspl convert --binary` makes any problem so.
    """
    if algorithm is not None and strong is not None:
        raise Error("choose one of --algorithm and --strong")
    network = session.load()
    assumptions = read_assumptions(assume, network)
    settings = Settings(budget=session.budget, observer=revision_tracer(network, json=json) if trace else None)
    outcome = interruptible(
        lambda: filtering.propagate(
            network, algorithm or "gac", strong=strong, assumptions=assumptions, settings=settings
        )
    )
    pairs = [(variable, outcome.domains[variable.index]) for variable in network.visible]
    if json:
        domains = {variable.name: _values(variable, domain, network) for variable, domain in pairs}
        terminal.write_json({"status": outcome.status, "domains": domains, "revisions": outcome.revisions})
    else:
        lines = [_line(variable, domain, network) for variable, domain in pairs]
        verdict = f"{outcome.status}: {_finding(outcome, network)}; {amount(outcome.revisions, 'revision')}"
        terminal.show(*([""] if trace else []), *lines, verdict)
    if outcome.approximate:
        terminal.tell("note: a constraint was too wide to filter in full, so values without support may be left")
    sys.exit(exits.for_answer(outcome.status, None))


def _values(variable: Variable, domain: Domain, network: Network) -> object:
    if domain.size > MOST_LISTED:
        intervals = [[unscaled(end, variable.scale) for end in interval] for interval in domain.intervals]
        return {"intervals": intervals, **({"step": unscaled(1, variable.scale)} if variable.scale != 1 else {})}
    return [network.shown(variable, value) for value in domain]


def _line(variable: Variable, domain: Domain, network: Network) -> str:
    if domain.size == 1:
        return f"{variable.name} = {value_text(network.shown(variable, domain.low))}"
    return f"{variable.name} in {render_domain(variable, domain, network) if domain else '{}'}"


def _finding(outcome: filtering.Propagation, network: Network) -> str:
    if outcome.status == "solved":
        return "every variable has one value"
    if outcome.status == "open":
        undecided = sum(outcome.domains[variable.index].size > 1 for variable in network.visible)
        return f"{amount(undecided, 'variable') if undecided else 'only hidden variables'} with several values left"
    cause = None if outcome.failed is None else constraint_line(outcome.failed, network)
    if outcome.emptied is None:
        return f"the values left break {cause}" if cause else "no values fit together"
    return f"no value is left for {outcome.emptied.name}" + (f" by {cause}" if cause else "")
