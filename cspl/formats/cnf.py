"""DIMACS CNF: `p cnf VARIABLES CLAUSES`, then the clauses, each a run of literals closed by 0."""

from __future__ import annotations

from collections.abc import Iterator

from cspl.errors import Error
from cspl.formats import dimacs
from cspl.formats.lines import CUT_SHORT, Lines, field_span, fields, header_count, shown, whole_number
from cspl.limits import MAX_CONSTRAINTS, MAX_VARIABLES
from cspl.network import build
from cspl.network.domain import BOOLEAN
from cspl.network.expression import Expression
from cspl.network.network import Constraint, Network
from cspl.source import Span
from cspl.text import counted

HEADER = "p cnf VARIABLES CLAUSES"


def recognizes(lines: Lines) -> bool:
    kind = dimacs.header_kind(lines)
    if kind is not None:
        return kind == "cnf"
    # Clauses that have lost their header must not pass for edges.
    return bool(lines.sample) and all(map(_is_clause, lines.sample)) and any("-" in text for text in lines.sample)


def read(lines: Lines) -> Network:
    header, text = dimacs.read_header(lines, HEADER, _is_clause)
    variables = header_count(fields(text)[2], header, "variables", MAX_VARIABLES)
    promised = header_count(fields(text)[3], header, "clauses", MAX_CONSTRAINTS)

    network = Network(lines.source.name)
    literals: dict[int, Expression] = {}
    for number in range(1, variables + 1):
        lines.budget.check()
        literals[number] = network.declare(f"x{number}", BOOLEAN, "boolean", header)
    for span, clause in _clauses(lines, header, variables, promised):
        if len(network.constraints) == promised:
            if not clause:  # a spare 0 closes some files
                continue
            raise Error(f"this is one more than the {counted(promised, 'clause')} in the header", span)
        for literal in clause:
            if literal not in literals:
                literals[literal] = build.apply("not", literals[-literal])
        network.constraints.append(Constraint(build.apply("or", *[literals[literal] for literal in clause]), span))
    if len(network.constraints) < promised:
        message = f"the file ends after {len(network.constraints):,} of the {counted(promised, 'clause')} in its header"
        raise Error(message, lines.last, hint=CUT_SHORT)
    return network


def _clauses(lines: Lines, header: Span, variables: int, promised: int) -> Iterator[tuple[Span, list[int]]]:
    """Each clause, with the line on which it starts."""
    clause: list[int] = []
    start, closed = header, 0
    for span, text in lines.after(header.end):
        if dimacs.is_comment(text):
            continue
        dimacs.refuse_second_header(span, text, header)
        for field in fields(text):
            literal = whole_number(field)
            if literal is None:
                raise Error(f"expected a literal such as 3 or -3, not {shown(field)}", field_span(span, field))
            if abs(literal) > variables:
                message = f"there is no variable {abs(literal)}: the header declares {counted(variables, 'variable')}"
                raise Error(message, field_span(span, field))
            if not clause:
                start = span
            if literal:
                clause.append(literal)
            elif clause or not _follows_end_mark(span):
                yield start, clause
                clause, closed = [], closed + 1
    if clause:
        hint = "the file may be cut short; if not, add the 0"
        if closed + 1 < promised:
            raise Error(f"clause {closed + 1:,} of the {promised:,} in the header is not closed by 0", start, hint=hint)
        lines.warn("the last clause is not closed by 0, and is read as it stands", start, hint)
        yield start, clause


def _follows_end_mark(line: Span) -> bool:
    """SATLIB's files end with the lines `%` and `0`. That 0 must not stand in for a clause that is missing."""
    return line.source.text[max(0, line.start - 80) : line.start].rstrip().rpartition("\n")[2].strip(" \t,;") == "%"


def _is_clause(text: str) -> bool:
    numbers = [whole_number(field) for field in fields(text)]
    return len(numbers) > 1 and None not in numbers and numbers[-1] == 0
