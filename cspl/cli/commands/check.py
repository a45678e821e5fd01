from __future__ import annotations

import sys

from cspl.cli import exits, options
from cspl.cli.command import Command, Option
from cspl.cli.output import terminal
from cspl.cli.output.citation import constraint_line, preference_line
from cspl.cli.output.layout import value_text
from cspl.cli.output.objective import ObjectiveWording
from cspl.cli.output.wording import amount, listing
from cspl.cli.session import Session
from cspl.errors import Error
from cspl.network.network import Network
from cspl.network.render import render_domain
from cspl.solving.assignments import read_assignments
from cspl.solving.check import AssignmentChecker, Findings
from cspl.solving.interruption import interruptible

MOST_VALUES = 30  # shown under one constraint


def check(session: Session, *, solution: str | None) -> None:
    """Report errors without solving, or what an assignment breaks.

    --solution takes what `solve --json` wrote, or a JSON object of names and values.
    """
    if solution == "-" and "-" in session.inputs:
        raise Error("only one file can come from standard input")
    network = session.load()
    if solution is None:
        terminal.show(
            f"ok: {amount(len(network.variables), 'variable')}, {amount(len(network.constraints), 'constraint')}"
        )
        sys.exit(exits.DONE)
    assignments = interruptible(read_assignments, solution)
    checker = interruptible(AssignmentChecker, network)
    invalid = 0
    for number, assignment in enumerate(assignments, 1):
        session.budget.check()
        findings = interruptible(checker.check, assignment)
        invalid += not findings.valid
        if len(assignments) == 1:
            terminal.show(*_details(findings, network), _verdict(findings, network))
        elif not findings.valid:
            terminal.show(f"solution {number}", *_details(findings, network), _verdict(findings, network), "")
    if len(assignments) > 1:
        total = len(assignments)
        terminal.show(f"invalid: {invalid} of {total} solutions" if invalid else f"valid: all {total} solutions")
    sys.exit(exits.REFUTED if invalid else exits.DONE)


def _details(findings: Findings, network: Network) -> list[str]:
    given = findings.given
    lines = [f"no value for {listing([each.name for each in findings.missing])}"] if findings.missing else []
    for variable in findings.outside_domain:
        domain = render_domain(variable, variable.domain, network)
        lines.append(f"{variable.name} = {value_text(given[variable])} is outside its domain {domain}")
    for constraint in findings.broken_constraints:
        lines.append(constraint_line(constraint, network))
        if values := [f"{variable.name} = {value_text(given[variable])}" for variable in constraint.scope]:
            lines.append(f"  is broken by {listing(values, MOST_VALUES)}")
    if findings.broken_preferences:
        lines += [
            "broken preferences:",
            *(f"  {preference_line(each, network)}" for each in findings.broken_preferences),
        ]
    return lines


def _verdict(findings: Findings, network: Network) -> str:
    if findings.valid:
        return "valid: every constraint holds" + (
            "" if findings.objective is None else f"; {ObjectiveWording(network).value(findings.objective)}"
        )
    faults = [
        (findings.broken_constraints, "broken constraint", "broken constraints"),
        (findings.outside_domain, "value outside its domain", "values outside their domains"),
        (findings.missing, "variable without a value", "variables without a value"),
    ]
    return "invalid: " + ", ".join(amount(len(found), one, many) for found, one, many in faults if found)


COMMAND = Command(
    check,
    [
        *options.INPUT,
        Option("--solution", "The assignment to check; - is standard input.", "S.json", is_path=True),
        options.TIME_LIMIT,
    ],
    ["roster.csp --data week.json", "sudoku.csp --solution answer.json"],
)
