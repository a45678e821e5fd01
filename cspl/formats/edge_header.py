"""Finds where the edges of an edge list begin. Whatever could mean two things is refused or warned of."""

from __future__ import annotations

import re
from collections import Counter

from cspl.errors import Error
from cspl.formats.edge_rows import Row, is_numbered
from cspl.formats.lines import Lines, is_number, whole_number
from cspl.text import counted

_TITLE_LINES = 10
_COLUMN = (
    r"(?:(?:from|to|source|target|src|dst|dest|destination|origin|start|end|head|tail|first|second|left|right|parent"
    r"|child|neighbou?r|borders?|adjacent|(node|vertex|edge|id|name|label|state|country|city|region))[ _-]?)+[12ab]?"
)
_SAY_WHICH = "if it is an edge, put a header row `source target` above it; if not, start it with #"


def numbered_edges(rows: list[Row]) -> tuple[list[Row], int]:
    """The rows that are edges, and how many columns they have. Words above the numbers are a title or a header row."""
    first = next((place for place, (_, row) in enumerate(rows) if is_numbered(row)), 0)
    for span, row in rows[:first]:
        if len(row) <= 2 and any(map(is_number, row)):
            raise Error("this line could be a title or an edge", span, hint=_SAY_WHICH)
    header = rows[first - 1][1] if first else []
    if rows and len(header) == len(rows[first][1]) and not any(map(is_number, header)):
        return rows[first:], max(2, len(header))
    _refuse_counts(rows[first:])
    return rows[first:], 2


def named_edges(rows: list[Row], lines: Lines) -> tuple[list[Row], int]:
    """As `numbered_edges`, where only its wording and its width set a title or a header row apart."""
    uses = Counter(field for _, row in rows for field in row[:2])
    for place, (_, row) in enumerate(rows[:_TITLE_LINES]):
        if len(row) > 1 and any(uses[field] > 1 for field in row[:2]):
            break
        if len(row) > 1 and _names_columns(row, rows[place + 1 : place + 20]):
            for span, title in rows[:place]:
                if len(title) == 2:
                    lines.warn("this line is above the header row, so it is read as a title", span)
            return rows[place + 1 :], len(row)
    if len(rows) > 1:
        (span, row), rest = rows[0], rows[1:]
        if not any(uses[field] > row[:2].count(field) for field in row):
            if len(row) != 2 and len(rest[0][1]) == 2:
                lines.warn("this line is no edge, so it is read as a title", span, "start it with # to say so")
                return rest, 2
            if len(rest) > 2 and all(len(field) > 2 for field in row):
                message = "this line is read as an edge, though no other line has these vertices"
                lines.warn(message, span, "if it is a title or a header row, start it with #")
    return rows, 2


def _names_columns(row: list[str], below: list[Row]) -> bool:
    words = [field.lower() for field in row[:2]]
    names = [field.lower() for _, other in below for field in other[:2]]
    if words == ["u", "v"]:
        return bool(names) and all(len(name) > 1 for name in names)
    matches = [re.fullmatch(_COLUMN, word) for word in words]
    # `node 1, node 2` is an edge if `node 3` follows.
    return all(match and not (match[1] and any(name.startswith(match[1]) for name in names)) for match in matches)


def _refuse_counts(rows: list[Row]) -> None:
    """A first row such as `40 94` may count the vertices and edges, or be all that is left of a VC file."""
    if not rows or len(rows[0][1]) != 2:
        return
    (span, row), rest = rows[0], rows[1:]
    vertices, edges = (whole_number(field) or 0 for field in row)
    cut_short = vertices > 2 and (not rest or (len(rest) == 1 and rest[0][1][0] == "0" and edges > 2))
    counts_fit = False
    if edges == len(rest) > 0:
        others = {whole_number(field) or 0 for _, other in rest for field in other[:2]}
        counts_fit = max(len(others), *others) <= vertices
    if cut_short or counts_fit:
        counts = f"{counted(vertices, 'vertex', 'vertices')} and {counted(edges, 'edge')}"
        hint = _SAY_WHICH if counts_fit else f"a VC file may be cut short here; {_SAY_WHICH}"
        raise Error(f"this line could be an edge, or a header that promises {counts}", span, hint=hint)
