"""The cells of a CSV file, a frame or one sheet of a workbook, before anything is made of them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from cspl.errors import Diagnostic, Error
from cspl.formats.data.files import DataFile
from cspl.formats.data.numerals import MAX_DIGITS, is_numeral
from cspl.network.numbers import Number, decimal_text
from cspl.source import Source, Span

Cell = str | Number | bool  # text is trimmed, and "" is an empty cell; a CSV file has no other kinds

MAX_CELLS = 10_000_000
UNCOMPUTED = "#UNCOMPUTED!"  # stands for a formula whose value the workbook does not hold

_BLOCK = 2**20  # characters that are counted at once
_SPACES = str.maketrans(dict.fromkeys("\u00a0\u2007\u202f", " ") | dict.fromkeys("\u200b\u2060\ufeff"))


class Foreign(str):
    """A cell of a frame that holds what no file could, such as a list. The model gets the value itself."""

    value: object

    @staticmethod
    def of(value: object) -> Foreign:
        cell = Foreign(f"<{type(value).__name__}>")
        cell.value = value
        return cell


@dataclass(slots=True)
class Row:
    number: int  # from 1, as a spreadsheet shows it
    cells: list[Cell]
    span: Span | None = None
    merged: tuple[range, ...] = ()  # the columns of each cell that is merged across several

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        """The columns that hold something."""
        return [column for column, cell in enumerate(self.cells) if cell != ""]

    def spread(self) -> None:
        """Give a merged cell's value to all its columns, unless it is a heading that has the row to itself."""
        if self.merged and len(self.filled) > 1:
            for columns in self.merged:
                self.cells[columns.start : columns.stop] = [self.cells[columns.start]] * len(columns)


@dataclass
class Sheet:
    name: str  # for messages, such as `menu.csv` or "week.xlsx, sheet `staff`"
    rows: list[Row]
    file: DataFile
    separator: str | None = None
    is_hidden: bool = False
    headings: dict[int, str] = field(default_factory=dict)  # by column, once the header is found
    warnings: list[Diagnostic] = field(default_factory=list)

    def place(self, row: Row, column: int | None = None) -> str:
        if column is None:
            return f"{self.name}, row {row.number}"
        heading = self.headings.get(column)
        return f"{self.name}, row {row.number}, column {f'`{heading}`' if heading else column + 1}"

    def error(self, row: Row, column: int | None, problem: str, hint: str | None = None) -> Error:
        return Error(f"{self.place(row, column)}: {problem}", self._span(row, column), hint=hint)

    def warn(self, row: Row, column: int | None, problem: str, hint: str | None = None) -> None:
        message = f"{self.place(row, column)}: {problem}"
        self.warnings.append(Diagnostic(message, self._span(row, column), hint=hint, severity="warning"))

    def _span(self, row: Row, column: int | None) -> Span | None:
        """Where the cell stands in a file of text; the whole row if quoting hides it."""
        if row.span is None or column is None or row.at(column) == "":
            return row.span
        text, start, end = row.span.text, 0, 0
        for cell in map(cell_text, row.cells[: column + 1]):
            start = text.find(cell, end)
            if start < 0:
                return row.span
            end = start + len(cell)
        return Span(row.span.source, row.span.start + start, row.span.start + end)


def require_size(name: str, cells: int) -> None:
    if cells > MAX_CELLS:
        raise Error(f"{name} has more cells than the limit of {MAX_CELLS:,}")


def require_size_of_text(source: Source, separators: str) -> None:
    """Count the separators outside quotes. That takes a moment, where reading the cells would take minutes."""
    text, count, is_quoted = source.text, 0, False
    for start in range(0, len(text) if len(text) > MAX_CELLS else 0, _BLOCK):
        pieces = text[start : start + _BLOCK].split('"')
        outside = "".join(pieces[is_quoted::2])
        is_quoted ^= len(pieces) % 2 == 0
        require_size(source.name, count := count + sum(map(outside.count, separators)))


def trimmed(text: str) -> str:
    return (text if text.isascii() else text.translate(_SPACES)).strip()


def cell_text(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return decimal_text(cell) if isinstance(cell, Fraction) else str(cell)


def is_digits(text: str) -> bool:
    """Whether it is a number of the plainest kind, which needs no closer look."""
    return text.isascii() and text.isdigit() and len(text) < MAX_DIGITS


def is_numeric(cell: Cell) -> bool:
    if isinstance(cell, str):
        return is_digits(cell) or is_numeral(cell)
    return not isinstance(cell, bool)


def style(cell: Cell) -> str:
    """How a cell is written, as a sample of its kind. A header often differs in this from the rows below it."""
    text = cell_text(cell)
    if any(map(str.isdigit, text)):
        return "12" if is_numeric(cell) else "A2"
    return "" if not text else "AB" if text.isupper() else "Ab" if text[0].isupper() else "ab"


def is_run(rows: Sequence[Row]) -> bool:
    """Whether no empty row stands between them."""
    return all(upper.number + 1 == lower.number for upper, lower in pairwise(rows))


def used_columns(rows: Sequence[Row]) -> list[int]:
    return sorted({column for row in rows for column in row.filled})


def folded(name: str) -> str:
    """A name without what people vary in it: `Unit price` and `unit_price` are the same."""
    return re.sub(r"[\W_]+", "", name).casefold()
