"""VC graphs: a line `VERTICES EDGES`, a line `INDEX X Y` for each vertex, and a line `INDEX INDEX` for each edge."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import dropwhile, islice
from math import isfinite

from cspl.errors import Error
from cspl.formats.graph import Graph
from cspl.formats.lines import (
    CUT_SHORT,
    Line,
    Lines,
    field_span,
    fields,
    header_count,
    is_number,
    natural,
    shown,
    whole_number,
    without_comment,
)
from cspl.limits import MAX_CONSTRAINTS, MAX_VARIABLES
from cspl.source import Span
from cspl.text import counted


def recognizes(lines: Lines) -> bool:
    """Lines of numbers, where those at the top have the three fields of a vertex and some other has not."""
    rows = [fields(text) for text in dropwhile(_is_title, lines.sample) if not _is_heading(text)]
    if not rows or 3 * len(rows) < len(lines.sample) or 2 * sum(is_number(row[0]) for row in rows if row) <= len(rows):
        return False
    if len(rows[0]) > 2:  # the header is missing or broken, if edges follow
        return len(rows) > 1 and len(rows[1]) > 2 and len(fields(lines.last.text)) == 2
    vertices = rows[1 : 1 + max(0, whole_number(rows[0][0]) or 0)]
    return rows == [["0", "0"]] or (bool(vertices) and 2 * sum(len(row) > 2 for row in vertices) >= len(vertices))


def read(lines: Lines) -> Graph:
    rest = dropwhile(lambda line: _is_title(line[1]), lines.uncommented())
    header, text = next(rest)
    if len(counts := fields(text)) != 2:
        raise Error("expected the header of a VC graph: the number of vertices and the number of edges", header)
    count = header_count(counts[0], header, "vertices", MAX_VARIABLES)
    promised = header_count(counts[1], header, "edges", MAX_CONSTRAINTS)

    graph = Graph(lines)
    for number, (span, place) in sorted(_vertices(rest, count, lines).items()):
        lines.budget.check()
        graph.places[graph.add_vertex(str(number), span)] = place
    vertices_end = max(span.end for span in [header, *graph.spans] if span)
    for span, text in _below_headings(lines.uncommented(graph.add_clean_edges(vertices_end, ""))):
        ends = text.split()
        if len(ends) != 2 or not (ends[0].isdigit() and ends[1].isdigit()):
            ends = fields(text)
        if len(ends) != 2:
            hint = f"the header on line {header.line} promises {counted(count, 'vertex', 'vertices')}; edges come next"
            raise Error(f"an edge has 2 fields, and this line has {len(ends)}", span, hint=hint)
        graph.add_edge(ends[0], ends[1], span)
    graph.check_edge_count(promised, header)
    return graph


def _vertices(rest: Iterator[Line], count: int, lines: Lines) -> dict[int, tuple[Span, tuple[float, float]]]:
    vertices: dict[int, tuple[Span, tuple[float, float]]] = {}
    for span, text in islice(_below_headings(rest), count):
        words = _vertex_fields(text)
        if len(words) != 3:
            hint = f"this should be vertex {len(vertices) + 1:,} of the {count:,} in the header"
            if len(words) > 3 and "," in text:
                hint = "with decimal commas, put spaces or semicolons between the fields"
            raise Error(f"a vertex has 3 fields, `INDEX X Y`, and this line has {len(words)}", span, hint=hint)
        number = natural(words[0], span, "the index of a vertex")
        if number in vertices:
            message = f"vertex {number} is listed already, on line {vertices[number][0].line}"
            raise Error(message, field_span(span, words[0]))
        vertices[number] = span, (_coordinate(words[1], span), _coordinate(words[2], span))
    if len(vertices) < count:
        message = f"the file ends after {len(vertices):,} of the {counted(count, 'vertex', 'vertices')} in its header"
        raise Error(message, lines.last, hint=CUT_SHORT)
    return vertices


def _vertex_fields(text: str) -> list[str]:
    """A comma between digits is a decimal comma where something else separates the fields."""
    words = without_comment(text).replace(";", " ").replace('"', " ").split()
    if "," not in text:
        return words
    words = [word.strip(",") for word in words if word.strip(",")]
    return fields(text) if len(words) == 1 else words


def _coordinate(field: str, line: Span) -> float:
    try:
        value = float(field.replace(",", "."))
        if isfinite(value) and "_" not in field:
            return value
    except ValueError:
        pass
    raise Error(f"a coordinate must be a finite number, not {shown(field)}", field_span(line, field))


def _is_title(text: str) -> bool:
    words = fields(text)
    return len(words) < 2 or not all(map(is_number, words))


def _is_heading(text: str) -> bool:
    return not any(map(str.isdigit, text))


def _below_headings(rest: Iterator[Line]) -> Iterator[Line]:
    """Skip a line such as `index x y` or `Edges:`. The counts in the header show that nothing else is lost."""
    return dropwhile(lambda line: _is_heading(line[1]), rest)
