"""Adjacency lists: on each line a vertex and its neighbors, perhaps after a colon or an arrow."""

from __future__ import annotations

import re

from cspl.errors import Error
from cspl.formats.compression import stem_and_ending
from cspl.formats.edge_list import vertex_label
from cspl.formats.edge_rows import SPACES, Row, separator_of, split
from cspl.formats.graph import Graph
from cspl.formats.lines import Lines, is_dimacs_comment

_HEADED = re.compile(r'("[^"]*"|[^":]+?)(?:\s*:(?=[\s\[({]|\d*(?:[\s,;]|$))|\s+(?:->|→)(?=\s|$))\s*(.*)')
_ARROW_EDGE = re.compile(r"\d+ -> \d+(\s+[#%/{].*)?")  # which the reader of edge lists takes
_TITLE_LINES = 10
_BRACKETS = re.compile(r"[\[({](.*)[\])}],?")


def recognizes(lines: Lines) -> bool:
    """By its ending, or its colons. Any other is also a broken edge list, which `fits` tells it from."""
    ending = stem_and_ending(lines.source.name)[1]
    if ending in (".adj", ".adjlist"):
        return True
    headed = [match for text in lines.sample if (match := _HEADED.fullmatch(text))]
    if ending == ".csp" or 2 * len(headed) <= len(lines.sample):
        return False
    # In an edge list, names may have colons too: `9:00 10:00`, or `Room: A, Room: B`.
    if any(re.search(r"[:=<>]", match[2]) for match in headed) or all(
        _ARROW_EDGE.fullmatch(each[0]) for each in headed
    ):
        return False
    heads, listed = [match[1].strip('"') for match in headed], " ".join(match[2] for match in headed)
    return all(map(str.isdecimal, heads)) or any(
        re.search(rf"(?<!\w){re.escape(head)}(?!\w)", listed) for head in heads
    )


def fits(lines: Lines) -> bool:
    """Whether bare rows can only be adjacency lists, and not edges with weights, names with spaces or a slip."""
    try:
        rows = [row for _, row in _rows(lines)]
    except Error:
        return False
    finally:
        lines.warnings.clear()
    neighbors = {row[0]: set(row[1:]) for row in rows}
    if (
        len(neighbors) < len(rows)
        or any(len(set(row)) < len(row) for row in rows)
        or max(map(len, rows), default=0) < 3
    ):
        return False
    widths = {len(row) for row in rows[1:]}
    if len(widths) <= 1 and widths != {1}:
        return all(vertex in neighbors.get(other, ()) for vertex, others in neighbors.items() for other in others)
    named = set().union(*neighbors.values())
    is_numbered = all(map(str.isdecimal, [*named, *neighbors]))
    return named <= neighbors.keys() or (is_numbered and max(widths) > 3 and sum(len(row) > 2 for row in rows) > 1)


def read(lines: Lines) -> Graph:
    rows = _rows(lines)
    spans = {row[0]: span for span, row in reversed(rows)}
    labels = list(dict.fromkeys([*(row[0] for _, row in rows), *(label for _, row in rows for label in row)]))
    graph = Graph(lines)
    graph.require_size(len(labels), sum(len(row) - 1 for _, row in rows) // 2)
    for label in sorted(labels, key=int) if all(map(str.isdecimal, labels)) else labels:
        graph.add_vertex(label, spans.get(label))
    for span, (vertex, *others) in rows:
        lines.budget.check()
        for other in others:
            graph.add_edge(vertex, other, span)
    graph.require_size(len(labels), len(graph.edges))
    return graph


def _rows(lines: Lines) -> list[Row]:
    """The labels of each line, below any title, header row or count."""
    is_numbered = 2 * sum(text[0].isdigit() for text in lines.sample) > len(lines.sample)
    texts = [(span, text) for span, text in lines if not (is_numbered and is_dimacs_comment(text))]
    matches = [_HEADED.fullmatch(text) for _, text in texts]
    has_colons = 2 * sum(map(bool, matches)) > len(matches)
    if has_colons:
        separator = separator_of([match[2] for match in matches[:60] if match])
        separator = separator if separator == SPACES else separator.removesuffix(f"|{SPACES}")
    else:
        separator = separator_of(lines.sample)
    rows = []
    for (span, text), match in zip(texts, matches, strict=True):
        lines.budget.check()
        if has_colons and match:
            listed = bracketed[1] if (bracketed := _BRACKETS.fullmatch(match[2])) else match[2]
            row = [*split(match[1], r"\0"), *split(listed.replace("'", '"') if bracketed else listed, separator)]
        else:
            row = split(text, separator)
        if row:
            rows.append((span, row, bool(match) or not has_colons))
    for _ in range(min(_TITLE_LINES, len(rows) - 1)):
        if not _is_heading(rows[0][1], rows[0][2], [row for _, row, _ in rows[1:]], is_numbered):
            break
        lines.warn("this line is read as a title", rows.pop(0)[0], "start it with # to say so")
    for span, row, is_headed in rows:
        if not is_headed and len(row) > 1:
            raise Error("this line lacks the colon after its vertex", span)
    return [(span, [vertex_label(field, span, is_numbered) for field in row]) for span, row, _ in rows]


def _is_heading(row: list[str], is_headed: bool, below: list[list[str]], is_numbered: bool) -> bool:
    """A count of the vertices, words above numbers, a line without the colon of the others, or names of columns."""
    if is_numbered and not row[0].isdecimal():
        return True
    if not is_headed or row == [str(len(below))] or re.search(r"(?i)neighbou?rs|adjacen|borders", " ".join(row[1:])):
        return not is_headed and row[0].isdecimal() or set(row).isdisjoint(label for other in below for label in other)
    return False
