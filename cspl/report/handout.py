"""A table to hand out, as Markdown, LaTeX or CSV. Whatever its cells hold stays text."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Sequence

from cspl.errors import Error
from cspl.formats.saving import require_place, write_atomically
from cspl.report.tables import csv_bytes
from cspl.text import printable

ENDINGS = (".md", ".tex", ".csv")
WIDE_COLUMN = 40  # characters, beyond which LaTeX is told to wrap a column

Row = Sequence[str]

_MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]<>|&~$]")
_LATEX_SIGNS = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # which would be read as part of the line break before them
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def ending_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def require_handout(path: str, inputs: Iterable[str], endings: Collection[str] = ENDINGS) -> None:
    """Raise `Error` for what would only fail after the work."""
    if ending_of(path) not in endings:
        hint = f"the ending says what to write: {', '.join(endings)}"
        raise Error(f"cannot tell what kind of file {path} should be", hint=hint)
    require_place(path, inputs)


def save_table(path: str, headings: Row, rows: Sequence[Row], right: Collection[int] = ()) -> None:
    """A short row is filled up with empty cells. The columns numbered in `right` are aligned to the right."""
    table = [[*map(printable, row), *[""] * (len(headings) - len(row))] for row in (headings, *rows)]
    if ending_of(path) == ".csv":
        content = csv_bytes(
            [[int(cell) if re.fullmatch(r"-?[1-9]\d{0,14}", cell, re.A) else cell for cell in row] for row in table]
        )
    else:
        lines = (_markdown if ending_of(path) == ".md" else _latex)(table, right)
        content = "".join(line + "\n" for line in lines).encode(errors="backslashreplace")
    write_atomically(path, content)


def _markdown(table: Sequence[Row], right: Collection[int]) -> list[str]:
    heading, *rows = ("| " + " | ".join(_MARKDOWN_SIGNS.sub(r"\\\g<0>", cell) for cell in row) + " |" for row in table)
    return [heading, "|" + "".join("---:|" if place in right else "---|" for place in range(len(table[0]))), *rows]


def _latex(table: Sequence[Row], right: Collection[int]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    wrapped = f"p{{{0.5 / max(1, sum(width > WIDE_COLUMN for width in widths)):.2f}\\linewidth}}"
    columns = "".join(
        "r" if place in right else wrapped if width > WIDE_COLUMN else "l" for place, width in enumerate(widths)
    )
    heading, *rows = (" & ".join(cell.translate(str.maketrans(_LATEX_SIGNS)) for cell in row) + r" \\" for row in table)
    opening = [r"% Needs \usepackage{longtable}", rf"\begin{{longtable}}{{{columns}}}", heading, r"\hline", r"\endhead"]
    return [*opening, *rows, r"\end{longtable}"]
