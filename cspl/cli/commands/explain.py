from __future__ import annotations

import sys
from collections.abc import Sequence

import click

from cspl.budget import Stopped
from cspl.cli import exits, options
from cspl.cli.failure import Failure
from cspl.cli.output import terminal
from cspl.cli.output.explanation_report import ExplanationReport
from cspl.cli.session import Session
from cspl.errors import Diagnostic, Error
from cspl.network.network import Network
from cspl.network.numbers import decimal_text
from cspl.network.search import Settings
from cspl.solving.explaining.conflict import Explainer
from cspl.solving.explaining.explanation import Explanation, Fix, Relaxation, WhyNot
from cspl.solving.explaining.fix import Fixer
from cspl.solving.explaining.rules import constraints_called
from cspl.solving.explaining.why_not import ask_why_not
from cspl.solving.interruption import interruptible
from cspl.solving.restrictions import restricted
from cspl.solving.result import UNKNOWN
from cspl.solving.scenario import Scenario
from cspl.solving.wording import amount


@click.command(
    cls=options.FileCommand,
    epilog=options.examples(
        "explain timetable.csp",
        "explain map.txt -k 3 --time-limit 10",
        "explain roster.csp --fix",
        "explain roster.csp --relax cover -o short.xlsx",
        'explain roster.csp --why-not "shift[cook, Tue] == off" --near roster.xlsx',
        "explain sudoku.csp --hint",
    ),
)
@options.problem
@click.option("--all", "every", is_flag=True, help="List every constraint, however many; not just their rules.")
@click.option(
    "--relax", metavar="LABEL", multiple=True, help="Say by how little these rules must give. May be repeated."
)
@click.option("--fix", is_flag=True, help="Name the fewest constraints to give up, and show a solution without them.")
@click.option("--why-not", "condition", metavar="CONDITION", help="Say what rules it out, or what it would cost.")
@click.option("--steps", is_flag=True, help="Solve it as a person would, one simple deduction at a time.")
@click.option("--hint", is_flag=True, help="Give only the next of those steps.")
@options.scenario
@options.time_limit()
@options.seed()
@options.json
@options.output("Write the solution that comes with the answer as a .csv, .xlsx, .json or .html file.")
def explain(
    session: Session,
    *,
    every: bool,
    relax: Sequence[str],
    fix: bool,
    condition: str | None,
    steps: bool,
    hint: bool,
    assume: Sequence[str],
    near: str | None,
    keep: Sequence[str],
    seed: int,
    json: bool,
    output: str | None,
) -> None:
    """Name a minimal set of constraints that conflict.

    Without any one of them, the others can be satisfied. For a graph, they form a subgraph that needs more than K
    colors. A long answer is given by rule, and a shortage with its numbers. A time limit or Ctrl-C prints
    the smallest set so far.
    """
    asked = {"--relax": bool(relax), "--fix": fix, "--why-not": condition is not None, "--steps": steps, "--hint": hint}
    if sum(asked.values()) > 1:
        raise Error(f"choose one of {' and '.join(name for name in asked if asked[name])}")
    session.require_readable_too(near)
    if output is not None:
        from cspl.report.files import require_writable

        if not (relax or fix or condition is not None):
            raise Error("-o writes a solution, so it goes with --relax, --fix or --why-not")
        require_writable(output, [*session.inputs, *filter(None, [near])])
    settings = Settings(seed=seed, budget=session.budget)
    if steps or hint:
        from cspl.cli.output.steps_report import report_steps

        sys.exit(report_steps(lambda: _load(session, assume, near, keep), settings, hint=hint, json=json))
    try:
        network = session.load()
        scenario = session.scenario(network, assume, near, keep)
        if condition is not None:
            explanation: Explanation = _why_not(network, condition, settings, scenario)
        elif relax:
            explanation = _relax(session, network, relax, settings, scenario)
        else:
            explanation = (_fix if fix else _conflict)(session, network, settings, scenario)
    except Stopped as stop:
        kind = Relaxation if relax else Fix if fix else Explanation if condition is None else WhyNot
        explanation = kind(UNKNOWN, reason=stop.reason)
    report = ExplanationReport(explanation, whole=every)
    if output is not None:
        report.errors = [*report.errors, *_save(output, explanation)]
    if json:
        terminal.write_json(report.fields())
    else:
        terminal.show(*report.lines())
    if report.errors:
        Failure(exits.BAD_INPUT, report.errors).exit()
    sys.exit(exits.for_answer(explanation.status, explanation.reason))


def _load(session: Session, assume: Sequence[str], near: str | None, keep: Sequence[str]) -> Network:
    model = session.load()
    return restricted(model, session.scenario(model, assume, near, keep).conditions)


def _save(path: str, explanation: Explanation) -> Sequence[Diagnostic]:
    from cspl.cli.output.file_report import save_result

    if explanation.result is None:
        terminal.tell(f"note: {path} was not written, since there is no solution to put in it")
        return ()
    try:
        save_result(path, explanation.result, explanation.verdict)
    except Error as error:
        return error.diagnostics
    return ()


def _relax(
    session: Session, network: Network, labels: Sequence[str], settings: Settings, scenario: Scenario
) -> Explanation:
    from cspl.solving.explaining.relax import Relaxer  # which loads the engine

    soft = [each for label in labels for each in constraints_called(network, label, "--relax")]
    relaxer = interruptible(Relaxer, network, soft, scenario, settings)
    session.budget.describe = lambda: (
        "looking for a solution" if relaxer.shortfall is None else f"down to {decimal_text(relaxer.shortfall)} short"
    )
    return relaxer.relax()


def _conflict(session: Session, network: Network, settings: Settings, scenario: Scenario) -> Explanation:
    explainer = Explainer(restricted(network, scenario.conditions), settings)
    session.budget.describe = lambda: (
        "looking for a conflict"
        if explainer.conflict is None
        else f"down to {amount(len(explainer.conflict), 'constraint')}"
    )
    return explainer.explain()


def _fix(session: Session, network: Network, settings: Settings, scenario: Scenario) -> Explanation:
    fixer = Fixer(network, settings, scenario)
    session.budget.describe = lambda: (
        f"down to {amount(len(fixer.drop), 'constraint')} to give up" if fixer.drop else "looking for a fix"
    )
    return fixer.fix()


def _why_not(network: Network, text: str, settings: Settings, scenario: Scenario) -> Explanation:
    from cspl.scenarios import read_wish

    return ask_why_not(network, interruptible(read_wish, network, text, "--why-not"), text.strip(), settings, scenario)
