"""Edge lists: two vertices on each line, by number or by name, perhaps under a title and a header row."""

from __future__ import annotations

import re
from unicodedata import normalize

from cspl.errors import Error
from cspl.formats.code import looks_like_code
from cspl.formats.compression import stem_and_ending
from cspl.formats.edge_header import named_edges, numbered_edges
from cspl.formats.edge_rows import first_filled_cells, is_numbered, separator_of, split
from cspl.formats.graph import Graph
from cspl.formats.lines import Lines, field_span, is_dimacs_comment, is_number, shown, whole_number
from cspl.source import Span


def recognizes(lines: Lines) -> bool:
    """Any two words could be an edge, so this takes whatever shows no sign of being a model."""
    sample = lines.sample or [text for _, text in lines]
    if 2 * sum(not text.strip('0123456789 \t,;.-"') for text in sample) > len(sample):
        return True
    return stem_and_ending(lines.source.name)[1] != ".csp" and 3 * sum(map(looks_like_code, sample)) < len(sample)


def read(lines: Lines) -> Graph:
    separator = separator_of(lines.sample)
    rows = [(span, row) for span, text in lines if (row := split(text, separator))]
    # `c d` is a DIMACS comment among numbers, and an edge among names.
    plain = [(span, row) for span, row in rows if not is_dimacs_comment(span.text) or _is_edge_from_c(row)]
    numbers = sum(is_numbered(row) for _, row in plain)
    by_number = 2 * numbers > len(plain) or (numbers > 0 and all(is_numbered(row) for _, row in plain[1:]))
    every = plain if by_number else rows
    rows, columns = numbered_edges(every) if by_number else named_edges(every, lines)
    if not rows:
        raise Error("the file ends before its first edge", lines.last, hint="it may be cut short")

    labels: dict[str, str] = {}  # by field, so that each is examined once
    spans: dict[str, Span] = {}
    header = every[max(0, len(every) - len(rows) - 1)][0]  # only below a header are there more than two columns
    for span, row in rows:
        lines.budget.check()
        _check_width(span, row, columns, header)
        for field in row[:2]:
            if field not in labels:
                labels[field] = vertex_label(field, span, by_number)
                spans.setdefault(labels[field], span)
    _warn_of_twins(spans, lines)

    graph = Graph(lines)
    graph.require_size(len(spans), len(rows))
    for label in sorted(spans, key=int) if by_number else spans:
        graph.add_vertex(label, spans[label])
    for span, row in rows:
        lines.budget.check()
        graph.add_edge(labels[row[0]], labels[row[1]], span)
    return graph


def _is_edge_from_c(row: list[str]) -> bool:
    return len(row) == 2 and is_number(row[1])


def _check_width(span: Span, row: list[str], columns: int, header: Span) -> None:
    """The columns after the two vertices may be empty."""
    if len(row) < 2:
        raise Error("an edge needs two vertices, and this line has one", span, hint="the line may be cut short")
    if len(row) < columns and first_filled_cells(span) != first_filled_cells(header):
        raise Error("an edge needs two vertices, and the cell for one of them is empty", span)
    if len(row) > columns:
        hint = "put a comma between names that hold spaces"
        if is_number(row[-1]):
            hint = "to have further columns ignored, name them in a header row, such as `source target weight`"
        hint += "; for a list of neighbors, put a colon after each line's first vertex"
        raise Error(f"expected {columns} fields, and this line has {len(row)}", span, hint=hint)


def vertex_label(field: str, line: Span, by_number: bool) -> str:
    number = whole_number(field)
    if number is not None and number >= 0:
        return str(number)
    if by_number:
        message = f"the vertices of this list are whole numbers from 0 up, and {shown(field)} is not"
        raise Error(message, field_span(line, field))
    unpaired = any(field.count(left) != field.count(right) for left, right in ("()", "[]", "{}"))
    if (unpaired or re.search(r'[=<>≠≤≥]|[:,;]$|^"|^[^"]*"$', field)) and f'"{field}"' not in line.text:
        message = f"{shown(field)} does not look like a vertex"
        raise Error(message, field_span(line, field), hint="if it is one, put it in double quotes")
    return field


def _warn_of_twins(spans: dict[str, Span], lines: Lines) -> None:
    first_spelling: dict[str, str] = {}
    for label, span in spans.items():
        if (twin := first_spelling.setdefault(normalize("NFKC", label).casefold().rstrip("."), label)) != label:
            lines.warn(f"{shown(label)} and {shown(twin)} are read as different vertices", field_span(span, label))
            return
