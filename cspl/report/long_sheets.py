"""Saves a workbook whose sheets may have a million rows.

openpyxl takes far longer for a cell than a search takes to find its value. So it makes the workbook, and one cell for
each distinct value; the rows are put together from the XML of those.
"""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.worksheet import Worksheet

from cspl.network.network import Value

_BLOCK = 1000  # rows in one write


class LongSheet:
    """The rows below the header of a sheet. `style` fills a cell with a value, in a column of labels or not."""

    def __init__(
        self, sheet: Worksheet, rows: Sequence[Sequence[Value]], labels: int, style: Callable[[Cell, Value, bool], None]
    ) -> None:
        self.sheet = sheet
        self._style = style
        self._letters = [get_column_letter(place + 1) for place in range(len(rows[0]) if rows else 0)]
        self.last_cell = f"{self._letters[-1]}{len(rows) + 1}" if rows else None
        # The styles must all be known before the workbook is saved.
        self._cached = lru_cache(maxsize=None, typed=True)(self._cell_xml)
        self._columns = [
            list(map(self._cached, column, [place < labels] * len(rows)))
            for place, column in enumerate(zip(*rows, strict=True))
        ]

    def restyle(self, row: int, column: int, value: Value, extra: Callable[[Cell], None]) -> None:
        """Set one cell apart from the others that have its value."""
        self._columns[column][row] = self._cached(value, False, extra)

    def _cell_xml(self, value: Value, is_label: bool, extra: Callable[[Cell], None] = lambda _: None) -> str:
        """What follows the cell's address."""
        if is_label and type(value) is int and 1 < value < 10**9:  # each solution has a number, styled like the first
            return self._cached(1, True).replace("<v>1<", f"<v>{value}<")
        cell = Cell(self.sheet, row=2, column=1)
        self._style(cell, value, is_label)
        extra(cell)
        held, start = cell.value, f'" s="{cell.style_id}"'
        if held is None:
            return f"{start}/>"
        if isinstance(held, str):
            return f'{start} t="inlineStr"><is><t xml:space="preserve">{escape(held)}</t></is></c>'
        if isinstance(held, bool):
            return f'{start} t="b"><v>{held:d}</v></c>'
        number = to_excel(held) if cell.data_type == "d" else held  # type: ignore[no-untyped-call]
        return f"{start}><v>{number}</v></c>"

    def blocks(self) -> Iterator[str]:
        cells = "".join(f'<c r="{letter}{{0}}{{{place}}}' for place, letter in enumerate(self._letters, 1))
        row_xml, count = f'<row r="{{0}}">{cells}</row>'.format, len(self._columns[0]) if self._columns else 0
        for start in range(0, count, _BLOCK):
            numbers = map(str, range(start + 2, count + 2))
            yield "".join(map(row_xml, numbers, *(column[start : start + _BLOCK] for column in self._columns)))


def saved(book: Workbook, long_sheets: Sequence[LongSheet]) -> bytes:
    book.save(outline := io.BytesIO())
    by_path = {each.sheet.path.lstrip("/"): each for each in long_sheets if each.last_cell}
    whole = io.BytesIO()
    with ZipFile(outline) as parts, ZipFile(whole, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for path in parts.namelist():
            if path not in by_path:
                archive.writestr(path, parts.read(path))
                continue
            head, closing, tail = parts.read(path).decode().partition("</sheetData>")
            head = re.sub(r'(?<=<dimension ref=")[^"]*', f"A1:{by_path[path].last_cell}", head, count=1)
            with archive.open(path, "w") as part:
                for text in chain([head], by_path[path].blocks(), [closing, tail]):
                    part.write(text.encode())
    return whole.getvalue()
