from __future__ import annotations

import sys

import click

from cspl.budget import Stopped
from cspl.cli import exits, options
from cspl.cli.output import terminal
from cspl.cli.output.citation import constraint_fields, constraint_line
from cspl.cli.output.json_text import json_text
from cspl.cli.session import Session
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.render import render_domain
from cspl.network.search import Settings
from cspl.solving.explain import Explainer, Explanation
from cspl.solving.objective_wording import asks_fewest_colors, is_coloring
from cspl.solving.result import SATISFIABLE, UNKNOWN
from cspl.solving.wording import amount, listing

MOST_NAMES = 200  # for one domain
MOST_UNPROVED = 1000  # constraints listed of a set that is not proved minimal


@click.command(epilog=options.examples("explain timetable.csp", "explain map.txt -k 3 --time-limit 10"))
@options.problem
@options.time_limit()
@options.seed()
@options.json
def explain(session: Session, *, seed: int, json: bool) -> None:
    """Name a minimal set of constraints that conflict.

    Without any one of them, the others can be satisfied. For a graph, they form a subgraph that needs more than K
    colors. A time limit or Ctrl-C prints the smallest set so far.
    """
    try:
        network = session.load()
    except Stopped as stop:
        network, explanation = Network(), Explanation(UNKNOWN, reason=stop.reason)
    else:
        explainer = Explainer(network, Settings(seed=seed, budget=session.budget))
        session.budget.describe = lambda: _progress(explainer)
        explanation = explainer.explain()
    if json:
        terminal.write(json_text(_fields(explanation, network)) + "\n")
    else:
        terminal.show(f"{explanation.status}: {_verdict(explanation, network)}", *_details(explanation, network))
    sys.exit(exits.for_answer(explanation.status, explanation.reason))


def _progress(explainer: Explainer) -> str:
    if explainer.conflict is None:
        return "looking for a conflict"
    return f"down to {amount(len(explainer.conflict), 'constraint')}"


def _verdict(explanation: Explanation, network: Network) -> str:
    conflict = explanation.conflict
    if explanation.status == SATISFIABLE:
        if asks_fewest_colors(network):
            return "enough colors leave no conflict; give their number with -k"
        return "there is a solution, so nothing conflicts"
    if explanation.status == UNKNOWN:
        return f"no answer; stopped ({explanation.reason})"
    if explanation.empty_domains:
        return "a domain is empty"
    if is_coloring(network):
        size = f"{amount(len(explanation.variables), 'vertex', 'vertices')} and {amount(len(conflict), 'edge')}"
        return f"this subgraph of {size} needs more than {amount(network.variables[0].domain.size, 'color')}"
    return "this constraint cannot hold" if len(conflict) == 1 else f"these {len(conflict)} constraints conflict"


def _details(explanation: Explanation, network: Network) -> list[str]:
    listed = explanation.conflict if explanation.minimal else explanation.conflict[:MOST_UNPROVED]
    lines = [f"  {constraint_line(constraint, network)}" for constraint in listed]
    if len(listed) < len(explanation.conflict):
        lines.append(f"  and {len(explanation.conflict) - len(listed)} more, which --json lists")
    sharing: dict[tuple[str, Domain], list[Variable]] = {}
    for variable in explanation.variables:
        sharing.setdefault((variable.kind, variable.domain), []).append(variable)
    if sharing:
        lines += ["domains:", *(_domain_line(variables, network) for variables in sharing.values())]
    if explanation.conflict and not explanation.minimal:
        lines.append(f"not proved minimal: stopped ({explanation.reason})")
    elif len(explanation.conflict) > 1:
        lines.append("minimal: without any one of them, the others can be satisfied")
    return lines


def _domain_line(variables: list[Variable], network: Network) -> str:
    captions = network.captions
    names = [f"{each.name} ({captions[each.index]})" if each.index in captions else each.name for each in variables]
    return f"  {listing(names, MOST_NAMES)} in {render_domain(variables[0], variables[0].domain, network)}"


def _fields(explanation: Explanation, network: Network) -> dict[str, object]:
    return {
        "status": explanation.status,
        "conflict": [constraint_fields(constraint, network) for constraint in explanation.conflict],
        "minimal": explanation.minimal,
        "domains": {each.name: render_domain(each, each.domain, network) for each in explanation.variables},
        **({"reason": explanation.reason} if explanation.reason else {}),
    }
