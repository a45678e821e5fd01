"""Edge lists: two vertices on each line, by number or by name, perhaps under a title and a header row.

Nothing in such a file confirms a reading, so whatever could mean two things is refused or warned of.
"""

from __future__ import annotations

import re
from collections import Counter

from cspl import limits
from cspl.errors import Error
from cspl.formats.edge_rows import separator_of, split
from cspl.formats.graph import Graph
from cspl.formats.lines import Lines, counted, field_span, is_dimacs_comment, is_number, shown, whole_number
from cspl.source import Span

Row = tuple[Span, list[str]]

# What only a model would have: a statement's first word, a comparison, a range, a call or an index.
_STATEMENT = (
    r"(?i:(var|param|let|def|for|if|elif|else|minimi[sz]e|maximi[sz]e|prefer|place|not|int|constraint|import)\b[^,;])"
)
_OPERATOR = r"[=<>≠≤≥∈∉∧∨¬→↔*]|\.\.|&&|\|\||\w[(\[]|\s\+\s"
_LOGIC = r"\w+ (and|or|in) \w+"
_COLUMN = (
    r"(?:(from|to|source|target|src|dst|dest|destination|origin|start|end|head|tail|first|second|left|right|parent|child"
    r"|neighbou?r|borders?|adjacent)|(node|vertex|edge|id|name|label|state|country|city|region))"
)
_ADD_HEADER_ROW = "if it is an edge, put a header row `source target` above it; if not, start it with #"


def recognizes(lines: Lines) -> bool:
    sample = lines.sample or [text for _, text in lines]
    if not sample:
        return False
    if 2 * sum(not text.strip('0123456789 \t,;.-"') for text in sample) > len(sample):
        return True
    if lines.source.name.lower().endswith(".csp"):
        return False
    code = [text for text in sample if _is_code(text)]
    return 3 * len(code) < len(sample)


def read(lines: Lines) -> Graph:
    separator = separator_of(lines.sample)
    rows = [(span, split(text, separator)) for span, text in lines]
    by_number = 2 * sum(_is_numbered(row) for _, row in rows) > sum(
        not is_dimacs_comment(span.text) for span, _ in rows
    )
    rows = [(span, row) for span, row in rows if not _is_comment(span, row, by_number)]
    rows, columns = _below_header(rows, lines, by_number)
    if not rows:
        raise Error("the file ends before its first edge", lines.last, hint="it may be cut short")
    if by_number and columns is None:
        _refuse_counts(rows)

    edges = []
    labels: dict[str, str] = {}  # by field, so that each is examined once
    spans: dict[str, Span] = {}
    for span, row in rows:
        lines.budget.check()
        _check_width(span, row, columns or 2)
        for field in row[:2]:
            if field not in labels:
                labels[field] = _label(field, span, by_number)
                spans.setdefault(labels[field], span)
        edges.append((labels[row[0]], labels[row[1]], span))
    if len(spans) > limits.MAX_VARIABLES:
        raise Error(f"the graph has {len(spans):,} vertices, and the limit is {limits.MAX_VARIABLES:,}", lines.last)
    _warn_of_twins(spans, lines)

    graph = Graph(lines)
    for label in sorted(spans, key=int) if by_number else spans:
        graph.add_vertex(label, spans[label])
    for edge in edges:
        lines.budget.check()
        graph.add_edge(*edge)
    return graph


def _is_code(text: str) -> bool:
    text = re.sub(r'"[^"]*"|\s(#|\{).*|(?<=\d)\s?->\s?(?=\d)', "", text)
    return bool(re.match(_STATEMENT, text) or re.search(_OPERATOR, text) or re.fullmatch(_LOGIC, text))


def _is_numbered(row: list[str]) -> bool:
    return bool(row) and all(field.isdigit() or is_number(field) for field in row[:2])


def _is_comment(span: Span, row: list[str], by_number: bool) -> bool:
    """Among names, `c d` is an edge and no DIMACS comment."""
    return not row or (by_number and is_dimacs_comment(span.text) and not (len(row) == 2 and is_number(row[1])))


def _below_header(rows: list[Row], lines: Lines, by_number: bool) -> tuple[list[Row], int | None]:
    """The rows that are edges, and the number of columns if a header row names them."""
    uses = Counter(field for _, row in rows for field in row[:2])
    for place, (span, row) in enumerate(rows[:10]):
        fresh = all(uses[field] == 1 for field in row[:2])
        if len(row) > 1 and fresh and _names_columns(row, rows[place + 1 : place + 20], by_number):
            for span, row in rows[:place]:
                if len(row) == 2:
                    lines.warn("this line is above the header row, so it is read as a title", span)
            return rows[place + 1 :], len(row)
        if by_number and _is_numbered(row) and len(row) > 1:
            for span, row in rows[:place]:
                if len(row) == 2 and any(map(is_number, row)):
                    raise Error("this line could be a title or an edge", span, hint=_ADD_HEADER_ROW)
            return rows[place:], None
        if not by_number and len(row) == 2 and not all(len(other) != 2 for _, other in rows[place + 1 : place + 2]):
            break
    if len(rows) < 2 or by_number:
        return rows, None
    (span, row), rest = rows[0], rows[1:]
    if len(row) != 2 == len(rest[0][1]) and not any(uses[field] > (field in row[:2]) for field in row):
        lines.warn("this line is no edge, so it is read as a title", span, "start it with # to say so")
        return rest, None
    if len(rest) > 2 and all(uses[field] == 1 and len(field) > 2 for field in row):
        message = "this line is read as an edge, though no other line has these vertices"
        lines.warn(message, span, "if it is a title or a header row, start it with #")
    return rows, None


def _names_columns(row: list[str], below: list[Row], by_number: bool) -> bool:
    if by_number:  # any words will do, if they are as many as the numbers under them
        return (
            not any(map(is_number, row)) and bool(below) and len(below[0][1]) == len(row) and _is_numbered(below[0][1])
        )
    names = [field.lower() for _, other in below for field in other[:2]]
    if [field.lower() for field in row[:2]] == ["u", "v"]:
        return all(len(name) > 1 for name in names)
    words = [re.fullmatch(rf"(?:{_COLUMN}[ _-]?)+([12ab]?)", field.lower()) for field in row[:2]]
    # `node 1, node 2` is an edge if `node 3` follows.
    return all(word and not (word[2] and any(name.startswith(word[2]) for name in names)) for word in words)


def _refuse_counts(rows: list[Row]) -> None:
    """A first row such as `40 94` may be the header of another format, or all that is left of a VC file."""
    span, row = rows[0]
    numbers = [whole_number(field) for field in row]
    if len(numbers) != 2 or numbers[0] is None or numbers[1] is None:
        return
    vertices, edges = numbers[0], numbers[1]
    others = (
        {whole_number(field) or 0 for _, other in rows[1:] for field in other[:2]} if edges == len(rows) - 1 else None
    )
    counts_fit = bool(others) and others is not None and len(others) <= vertices and max(others) <= vertices
    cut_short = vertices > 2 and (len(rows) == 1 or (len(rows) == 2 and rows[1][1][0] == "0" and edges > 2))
    if counts_fit or cut_short:
        hint = _ADD_HEADER_ROW if counts_fit else f"a VC file may be cut short here; {_ADD_HEADER_ROW}"
        counts = f"{counted(vertices, 'vertex', 'vertices')} and {counted(edges, 'edge')}"
        raise Error(f"this line could be an edge, or a header that promises {counts}", span, hint=hint)


def _check_width(span: Span, row: list[str], columns: int) -> None:
    if 2 <= len(row) <= columns:
        return
    if len(row) < 2:
        raise Error("an edge needs two vertices, and this line has one", span, hint="the line may be cut short")
    hint = "put a comma between names that hold spaces"
    if is_number(row[-1]):
        hint = "to have further columns ignored, name them in a header row, such as `source target weight`"
    raise Error(f"expected {columns} fields, and this line has {len(row)}", span, hint=hint)


def _label(field: str, line: Span, by_number: bool) -> str:
    number = whole_number(field)
    if number is not None and number >= 0:
        return str(number)
    if by_number:
        message = f"the vertices of this list are whole numbers from 0 up, and {shown(field)} is not"
        raise Error(message, field_span(line, field))
    unpaired = (
        any(field.count(left) != field.count(right) for left, right in ("()", "[]", "{}")) or field.count('"') % 2
    )
    if (unpaired or field[-1] in ":,;" or re.search(r"[=<>≠≤≥]", field)) and f'"{field}"' not in line.text:
        raise Error(
            f"{shown(field)} does not look like a vertex", field_span(line, field), hint="if it is one, quote it"
        )
    return field


def _warn_of_twins(spans: dict[str, Span], lines: Lines) -> None:
    first_spelling: dict[str, str] = {}
    for label, span in spans.items():
        if (twin := first_spelling.setdefault(label.casefold(), label)) != label:
            lines.warn(f"{shown(label)} and {shown(twin)} are read as different vertices", field_span(span, label))
            return
