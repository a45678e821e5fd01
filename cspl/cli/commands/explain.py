from __future__ import annotations

import sys

import click

from cspl.budget import Stopped
from cspl.cli import exits, options
from cspl.cli.failure import Failure
from cspl.cli.output import terminal
from cspl.cli.output.explanation_report import ExplanationReport
from cspl.cli.session import Session
from cspl.errors import Error
from cspl.network.network import Network
from cspl.network.search import Settings
from cspl.solving.explaining.conflict import Explainer
from cspl.solving.explaining.explanation import Explanation, Fix, WhyNot
from cspl.solving.explaining.fix import Fixer
from cspl.solving.explaining.why_not import ask_why_not
from cspl.solving.interruption import interruptible
from cspl.solving.result import UNKNOWN
from cspl.solving.wording import amount


@click.command(
    cls=options.FileCommand,
    epilog=options.examples(
        "explain timetable.csp",
        "explain map.txt -k 3 --time-limit 10",
        "explain roster.csp --fix",
        'explain roster.csp --why-not "shift[cook, Tue] == off"',
        "explain sudoku.csp --hint",
    ),
)
@options.problem
@click.option("--fix", is_flag=True, help="Name the fewest constraints to give up, and show a solution without them.")
@click.option("--why-not", "condition", metavar="CONDITION", help="Say what rules it out, or what it would cost.")
@click.option("--steps", is_flag=True, help="Solve it as a person would, one simple deduction at a time.")
@click.option("--hint", is_flag=True, help="Give only the next of those steps.")
@options.time_limit()
@options.seed()
@options.json
def explain(
    session: Session, *, fix: bool, condition: str | None, steps: bool, hint: bool, seed: int, json: bool
) -> None:
    """Name a minimal set of constraints that conflict.

    Without any one of them, the others can be satisfied. For a graph, they form a subgraph that needs more than K
    colors. A time limit or Ctrl-C prints the smallest set so far.
    """
    asked = {"--fix": fix, "--why-not": condition is not None, "--steps": steps, "--hint": hint}
    if sum(asked.values()) > 1:
        raise Error(f"choose one of {' and '.join(name for name in asked if asked[name])}")
    settings = Settings(seed=seed, budget=session.budget)
    if steps or hint:
        from cspl.cli.output.steps_report import report_steps

        sys.exit(report_steps(session, settings, hint=hint, json=json))
    try:
        network = session.load()
        if condition is not None:
            explanation: Explanation = _why_not(network, condition, settings)
        else:
            explanation = (_fix if fix else _conflict)(session, network, settings)
    except Stopped as stop:
        explanation = (Fix if fix else Explanation if condition is None else WhyNot)(UNKNOWN, reason=stop.reason)
    report = ExplanationReport(explanation)
    if json:
        terminal.write_json(report.fields())
    else:
        terminal.show(*report.lines())
    if report.errors:
        Failure(exits.BAD_INPUT, report.errors).exit()
    sys.exit(exits.for_answer(explanation.status, explanation.reason))


def _conflict(session: Session, network: Network, settings: Settings) -> Explanation:
    explainer = Explainer(network, settings)
    session.budget.describe = lambda: (
        "looking for a conflict"
        if explainer.conflict is None
        else f"down to {amount(len(explainer.conflict), 'constraint')}"
    )
    return explainer.explain()


def _fix(session: Session, network: Network, settings: Settings) -> Explanation:
    fixer = Fixer(network, settings)
    session.budget.describe = lambda: (
        f"down to {amount(len(fixer.drop), 'constraint')} to give up" if fixer.drop else "looking for a fix"
    )
    return fixer.fix()


def _why_not(network: Network, text: str, settings: Settings) -> Explanation:
    from cspl.language.model import read_condition

    return ask_why_not(network, interruptible(read_condition, network, text, "--why-not"), text.strip(), settings)
