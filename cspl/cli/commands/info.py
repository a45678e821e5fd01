from __future__ import annotations

import sys
from collections.abc import Collection
from dataclasses import asdict

import click

from cspl.classic.structure.dot import write_dot
from cspl.classic.structure.summary import Summary, summarize
from cspl.cli import exits, options
from cspl.cli.output import terminal
from cspl.cli.session import Session
from cspl.errors import Error
from cspl.solving.interruption import interruptible
from cspl.solving.wording import amount, listing, table
from cspl.structure import facts
from cspl.structure.words import describe


@click.command(
    cls=options.FileCommand,
    epilog=options.examples("info australia.csp", "info australia.csp --dot | dot -Tsvg > australia.svg"),
)
@options.problem
@click.option("--dot", is_flag=True, help="Write the constraint graph for Graphviz.")
@options.time_limit()
@options.json
def info(session: Session, *, dot: bool, json: bool) -> None:
    """Describe the size and shape of a problem, and what was understood of it.

    A variable's degree is the number of constraints that it appears in.
    """
    if dot and json:
        raise Error("choose one of --dot and --json")
    network = session.load()
    if dot:
        terminal.write_document(interruptible(write_dot, network))
        sys.exit(exits.DONE)
    summary = interruptible(summarize, network, session.budget)
    understood = interruptible(lambda: describe(facts.read(network, session.budget)))
    if json:
        terminal.write_json({**asdict(summary), "understood": understood})
    else:
        phrases = [("" if place else "understood:", phrase) for place, phrase in enumerate(understood)]
        terminal.show(*table([*_rows(summary), *phrases]))
    sys.exit(exits.DONE)


def _rows(summary: Summary) -> list[tuple[str, str]]:
    by_degree = sorted(summary.degrees.items(), key=lambda item: -item[1])
    arities = [f"{amount(number, 'constraint')} of arity {arity}" for arity, number in summary.arities.items()]
    sizes = listing([str(size) for size in summary.component_sizes])
    domains = [summary.smallest_domain, summary.largest_domain]
    rows = {
        "variables": summary.variables,
        "of those hidden": summary.hidden_variables or None,
        "of those lists": summary.lists or None,
        "domain sizes": None if 0 < summary.lists == summary.variables else _span(domains),
        "constraints": summary.constraints,
        "preferences": summary.preferences or None,
        "objective": ", then ".join(summary.objectives) or None,
        "arities": listing(arities) or None,
        "degrees": _span(summary.degrees.values()),
        "by degree": listing([f"{name} {degree}" for name, degree in by_degree]) or None,
        "components": f"{summary.components} (sizes {sizes})" if summary.components > 1 else summary.components,
        "tree": "yes" if summary.is_tree else f"no; a cycle is {listing(summary.cycle)}",
        "cutset": f"{amount(len(summary.cutset), 'variable')}: {listing(summary.cutset)}" if summary.cutset else None,
        "treewidth": f"at most {summary.width_bound}",
    }
    return [(f"{name}:", str(value)) for name, value in rows.items() if value is not None]


def _span(numbers: Collection[int]) -> str:
    least, most = min(numbers, default=0), max(numbers, default=0)
    return str(least) if least == most else f"{least} to {most}"
