from __future__ import annotations

import sys
from collections.abc import Sequence

import click

from cspl.classic import propagate as filtering
from cspl.cli import exits, options
from cspl.cli.output import terminal
from cspl.cli.output.layout import value_text
from cspl.cli.output.tracing import Tracer
from cspl.cli.session import Session
from cspl.errors import Error
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.lowering.lowered import without_lists
from cspl.network.network import Network
from cspl.network.render import render_domain
from cspl.network.search import Settings
from cspl.solving.interruption import interruptible
from cspl.solving.propagation import exactly, filtered


@click.command(
    cls=options.FileCommand,
    epilog=options.examples(
        "propagate australia.csp --assume WA=red --assume Q=green --algorithm forward",
        "propagate triangle.csp --algorithm path --trace",
        "propagate car.csp --exact --assume 'price <= 30000'",
    ),
)
@options.problem
@options.choice("--algorithm", choices=filtering.ALGORITHMS, help="The algorithm, if not gac")
@options.whole_number("--strong", least=1, metavar="K", help="Make the problem strongly K-consistent instead.")
@click.option("--exact", is_flag=True, help="Keep only the values that some solution has. This takes search.")
@options.assume
@click.option("--rerun", is_flag=True, help="Initialize and filter first, and Rerun after each --assume X=V.")
@options.textbook
@options.trace("Print a table with a row for each revision.")
@options.time_limit()
@options.json
def propagate(
    session: Session,
    *,
    algorithm: str | None,
    strong: int | None,
    exact: bool,
    assume: Sequence[str],
    rerun: bool,
    textbook: bool,
    trace: options.Tracing | None,
    json: bool,
) -> None:
    """Filter the domains, or find the values that are still possible.

    ac1, ac3 and path take binary constraints only; `cspl convert --binary` makes any problem so.
    """
    if algorithm is not None and strong is not None:
        raise Error("choose one of --algorithm and --strong")
    if exact and (algorithm is not None or strong is not None or rerun or trace):
        raise Error("--exact searches, so it does not go with --algorithm, --strong, --rerun or --trace")
    network = session.load()
    conditions = session.scenario(network, assume, assigning=True).conditions
    network, conditions, legends = interruptible(without_lists, network, conditions, session.budget)
    for legend in legends:
        terminal.tell(f"note: {legend}")
    tracer = Tracer(session, network, trace) if trace else None
    settings = Settings(budget=session.budget, textbook=textbook, observer=tracer.trace if tracer else None)
    if exact:
        outcome = interruptible(exactly, network, conditions, settings)
    else:
        outcome = interruptible(filtered, network, conditions, settings, algorithm, strong, rerun)
    if tracer:
        tracer.finish()
    if json:
        terminal.write(outcome.to_json())
    else:
        lines = [_line(variable, domain, network) for variable, domain in outcome.left.items()]
        terminal.show(*([""] if trace and trace.shown else []), *lines, outcome.verdict)
    if outcome.approximate:
        terminal.tell("note: a constraint was too wide to filter in full, so values without support may be left")
    sys.exit(exits.for_answer(outcome.status, None))


def _line(variable: Variable, domain: Domain, network: Network) -> str:
    if domain.size == 1:
        return f"{variable.name} = {value_text(network.shown(variable, domain.low))}"
    return f"{variable.name} in {render_domain(variable, domain, network) if domain else '{}'}"
