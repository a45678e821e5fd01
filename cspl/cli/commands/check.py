from __future__ import annotations

import sys

import click

from cspl.cli import exits, options
from cspl.cli.output import terminal
from cspl.cli.output.layout import value_text
from cspl.cli.output.summary import preferences_text
from cspl.cli.session import Session
from cspl.network.network import Network
from cspl.network.render import render_domain
from cspl.solving.assignments import Names, read_assignments
from cspl.solving.findings import AssignmentChecker, Findings
from cspl.solving.interruption import interruptible
from cspl.solving.objective_wording import ObjectiveWording
from cspl.solving.output.citation import constraint_line
from cspl.solving.output.fields import constraint_fields, preference_fields
from cspl.solving.wording import amount, listing

MOST_VALUES = 30  # shown under one constraint


@click.command(
    cls=options.FileCommand,
    epilog=options.examples("check roster.csp --data week.json", "check sudoku.csp --solution answer.json"),
)
@options.problem
@click.option("--solution", type=options.PATH, metavar="FILE", help="The answer to check; - is standard input.")
@options.time_limit()
@options.json
def check(session: Session, *, solution: str | None, json: bool) -> None:
    """Report errors without solving, or what an assignment breaks.

    --solution takes a .xlsx, .csv or .json file that `solve -o` wrote, or a JSON object of names and values.
    """
    session.require_readable_too(solution)
    network = session.load()
    if solution is None:
        variables, constraints = len(network.variables), len(network.constraints)
        if json:
            terminal.write_json({"status": "ok", "variables": variables, "constraints": constraints})
        else:
            terminal.show(f"ok: {amount(variables, 'variable')}, {amount(constraints, 'constraint')}")
        sys.exit(exits.DONE)
    assignments, unknown = interruptible(read_assignments, solution, network, session.budget)
    session.warn_of_unused("--solution", network, unknown)
    checker = interruptible(AssignmentChecker, network, session.budget)
    invalid, fields = 0, []
    for number, assignment in enumerate(assignments, 1):
        session.budget.check()
        findings = interruptible(checker.check, assignment)
        invalid += not findings.valid
        if json:
            fields.append(_fields(findings, network))
        elif len(assignments) == 1:
            terminal.show(*_details(findings, network), _verdict(findings, network))
        elif not findings.valid:
            terminal.show(f"solution {number}", *_details(findings, network), _verdict(findings, network), "")
    if json:
        terminal.write_json({"status": "invalid" if invalid else "valid", "findings": fields})
    elif len(assignments) > 1:
        total = len(assignments)
        terminal.show(f"invalid: {invalid} of {total} solutions" if invalid else f"valid: all {total} solutions")
    sys.exit(exits.REFUTED if invalid else exits.DONE)


def _fields(findings: Findings, network: Network) -> dict[str, object]:
    return {
        "valid": findings.valid,
        "missing": [variable.name for variable in findings.missing],
        "outside_domain": [variable.name for variable in findings.outside_domain],
        "broken_constraints": [constraint_fields(each, network) for each in findings.broken_constraints],
        "broken_preferences": [preference_fields(each, network) for each in findings.broken_preferences],
        "objective": findings.objective,
        "objectives": findings.objectives,
    }


def _details(findings: Findings, network: Network) -> list[str]:
    given = findings.given
    lines = [f"no value for {listing([each.name for each in findings.missing])}"] if findings.missing else []
    for variable in findings.outside_domain:
        domain = render_domain(variable, variable.domain, network)
        why = Names(network).fault_of(variable, given[variable]) if variable.kind == "list" else None
        lines.append(f"{variable.name} = {value_text(given[variable])} {why or f'is outside its domain {domain}'}")
    for constraint in findings.broken_constraints:
        lines.append(constraint_line(constraint, network))
        known = [variable for variable in constraint.scope if given.get(variable) is not None]
        if values := [f"{variable.name} = {value_text(given[variable])}" for variable in known]:
            lines.append(f"  is broken by {listing(values, MOST_VALUES)}")
    if any(given.get(each) is None for constraint in findings.broken_constraints for each in constraint.scope):
        lines.append("no values of the hidden variables satisfy these constraints together")
    if findings.broken_preferences:
        lines += preferences_text(network, findings.broken_preferences)
    return lines


def _verdict(findings: Findings, network: Network) -> str:
    if findings.valid:
        return "valid: every constraint holds" + (
            "" if findings.objective is None else f"; {ObjectiveWording(network).value(findings.objectives)}"
        )
    faults = [
        (findings.broken_constraints, "broken constraint", "broken constraints"),
        (findings.outside_domain, "value outside its domain", "values outside their domains"),
        (findings.missing, "variable without a value", "variables without a value"),
    ]
    return "invalid: " + ", ".join(amount(len(found), one, many) for found, one, many in faults if found)
