"""The header `p KIND COUNT COUNT` that DIMACS graphs and formulas share."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice

from cspl.errors import Error
from cspl.formats.lines import SAMPLE_LINES, Line, Lines, fields, is_number
from cspl.source import Span


def header_kind(lines: Lines) -> str | None:
    """The word after `p` in lower case, if there is a header."""
    first = islice((text for _, text in lines if not is_comment(text)), SAMPLE_LINES)
    return next(filter(None, map(_kind, first)), None)


def is_comment(text: str) -> bool:
    """In a file with a header, no space need follow the `c`."""
    return text.lstrip('"').startswith(("c", "C"))


def read_header(lines: Lines, form: str, is_content: Callable[[str], bool]) -> Line:
    """The header, which must have the given form. What stands above it is a title."""
    for span, text in lines:
        if _kind(text):
            if len(fields(text)) != len(form.split()):
                raise Error(f"the header must read `{form}`", span)
            return span, text
        if not is_comment(text) and is_content(text):
            raise Error(f"the header `{form}` must come before this line", span)
    raise Error(f"the file ends before its header `{form}`", lines.last, hint="it may be cut short")


def refuse_second_header(span: Span, text: str, header: Span) -> None:
    if _kind(text):
        raise Error(f"a second header; the first is on line {header.line}", span, hint="keep one problem to a file")


def _kind(text: str) -> str | None:
    words = fields(text.lower()) if text.lstrip('"').startswith(("p", "P")) else []
    if len(words) < 2 or words[0] != "p" or not words[1].isalpha():
        return None
    # With no numbers after it, `p q` is an edge between two named vertices.
    is_header = words[1] in ("edge", "edges", "col", "cnf") or (len(words) > 3 and all(map(is_number, words[2:])))
    return words[1] if is_header else None
