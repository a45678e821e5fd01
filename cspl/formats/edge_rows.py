"""Splits the lines of an edge list into fields, when names may hold spaces and any of several marks may part them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from cspl.formats.lines import fields, is_number
from cspl.source import Span

Row = tuple[Span, list[str]]

SPACES = r"\s+"
_GAP = r"\s*\t\s*|\s\s+"
# In order of trust: a line with a semicolon may have commas in its names.
_SEPARATORS = (";", r"\|", r"\s--\s", ",", r"\s-\s", _GAP)
_QUOTED = r'"((?:[^"]|"")*)"'


def separator_of(sample: Sequence[str]) -> str:
    """The pattern that stands between the fields in most of these lines."""
    bare = [re.sub(_QUOTED, "name", _trimmed(text)) for text in sample]
    separator = max(_SEPARATORS, key=lambda pattern: sum(bool(re.search(pattern, text)) for text in bare))
    parted = [text for text in bare if re.search(separator, text)]
    if not parted:
        return SPACES
    if 2 * len(parted) < len(bare) and not any(" " in name for text in parted for name in split(text, separator)):
        return SPACES if separator == _GAP else f"{separator}|{SPACES}"
    if separator == _GAP and all(len(text.split()) == len(split(text, _GAP)) for text in parted):
        return SPACES
    return separator


def split(text: str, separator: str) -> list[str]:
    """The fields of a line, unquoted, with single spaces inside them."""
    row = text.split()
    if len(row) == 2 and row[0].isdigit() and row[1].isdigit():
        return row
    text = _trimmed(text)
    if re.fullmatch(r"\d+\s*(--?|->)\s*\d+", text):
        return re.findall(r"\d+", text)
    if re.fullmatch(r"[\d\s,;]+", text):
        return fields(text)
    row, start = [], 0
    for match in re.finditer(f"{_QUOTED}|((?:{separator})+)", text):
        if match[2]:
            row.append(text[start : match.start()])
            start = match.end()
    return [name for name in map(_unquoted, [*row, text[start:]]) if name]


def first_filled_cells(line: Span) -> list[int]:
    """In which columns the first two fields stand, when empty cells count too."""
    cells = re.split(r"[,;|\t]", re.sub(_QUOTED, lambda match: "name" if match[1] else "", line.line_text))
    return [column for column, cell in enumerate(cells) if cell.strip()][:2]


def is_numbered(row: list[str]) -> bool:
    return len(row) > 1 and (row[0].isdigit() or is_number(row[0])) and (row[1].isdigit() or is_number(row[1]))


def _trimmed(text: str) -> str:
    """Without a comment at its end, or the attributes that networkx writes there."""
    # Between commas, `Room #B` is a name.
    comment = r"#(?!\S)" if re.match(r"[^#]*[,;|]", text) else r"#(?!\d)"
    return re.split(rf"""\s(?:{comment}|(?:%|//)(?!\S)|\{{['"}}])""", text, maxsplit=1)[0].strip()


def _unquoted(field: str) -> str:
    field = field.strip()
    if match := re.fullmatch(_QUOTED, field):
        field = match[1].replace('""', '"')
    return " ".join(field.split())
