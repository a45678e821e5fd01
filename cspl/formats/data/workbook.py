"""The sheets of an `.xlsx` workbook, read by openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, datetime, time, timedelta
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from cspl.budget import Budget, Stopped
from cspl.errors import Error
from cspl.formats import decoding
from cspl.formats.data.files import DataFile
from cspl.formats.data.numerals import exact
from cspl.formats.data.sheet import MAX_CELLS, UNCOMPUTED, Cell, Row, Sheet, trimmed

# When it reads a sheet row by row, openpyxl tells of neither.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row r="(\d+)"[^<>]* hidden="(?:1|true)"')


def read_workbook(content: bytes, name: str, file: DataFile, budget: Budget) -> dict[str, Sheet]:
    """The sheets that hold something, by their titles."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl tells of styles and extensions that it would not write back
            parts = _parts(content, name)
            sheets = dict(_sheets(content, parts, name, file, budget))
            if any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts.values()):
                _mark_uncomputed(content, sheets, budget)
    except (Error, Stopped, MemoryError):
        raise
    except Exception:  # a damaged part can fail anywhere in openpyxl, with any kind of exception
        hint = "it may be damaged, locked by a password, or of another kind: save it as .xlsx or .csv"
        raise Error(f"{name} cannot be read as an .xlsx workbook", hint=hint) from None
    return {title: sheet for title, sheet in sheets.items() if any(row.filled for row in sheet.rows)}


def _parts(content: bytes, name: str) -> dict[str, bytes]:
    """The XML of each sheet by its path, if the unpacked workbook is within the size limit."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > decoding.MAX_FILE_BYTES:
            raise Error(f"{name}, once unpacked, is larger than the limit of {decoding.MAX_FILE_BYTES >> 20} MB")
        return {part: archive.read(part) for part in archive.namelist() if "sheet" in part.lower()}


def _worksheets(content: bytes, *, computed: bool) -> Iterator[Any]:
    with closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)) as book:
        worksheet: Any
        for worksheet in book.worksheets:
            worksheet.reset_dimensions()  # some programs state a wrong size
            yield worksheet


def _sheets(
    content: bytes, parts: dict[str, bytes], name: str, file: DataFile, budget: Budget
) -> Iterator[tuple[str, Sheet]]:
    count = 0
    for worksheet in _worksheets(content, computed=True):
        rows = []
        for number, cells in enumerate(worksheet.iter_rows(), 1):
            budget.check()
            if (count := count + len(cells) + 1) > MAX_CELLS:
                raise Error(f"{name} has more cells than the limit of {MAX_CELLS:,}")
            rows.append(Row(number, list(map(_cell, cells))))
        width = max((len(row.cells) for row in rows), default=0)
        if width * len(rows) <= MAX_CELLS:  # a sheet's rows have no length of their own
            for row in rows:
                row.cells += [""] * (width - len(row.cells))
        title = decoding.composed(worksheet.title)
        sheet, xml = Sheet(f"{name}, sheet `{title}`", rows, file), parts.get(worksheet._worksheet_path, b"")
        for cells in _MERGED.findall(xml):
            budget.check()
            _merge(rows, cells.decode())
        hidden = [row for number in map(int, _HIDDEN.findall(xml)) for row in rows[number - 1 : number] if row.filled]
        if hidden:
            others = f", with {len(hidden) - 1:,} more," if len(hidden) > 1 else ""
            sheet.warn(hidden[0], None, f"this row{others} is hidden or filtered out, and is read all the same")
        yield title, sheet


def _merge(rows: list[Row], cells: str) -> None:
    """The value of cells such as `A2:B4` goes down at once, and across when a row proves to be no title or header."""
    left, top, right, bottom = (bound or 1 for bound in range_boundaries(cells))
    for row in rows[top - 1 : bottom]:
        if columns := range(left - 1, min(right, len(row.cells))):
            row.cells[columns.start] = rows[top - 1].at(columns.start)
            row.merged += (columns,) * (len(columns) > 1)


def _mark_uncomputed(content: bytes, sheets: dict[str, Sheet], budget: Budget) -> None:
    """A formula that no spreadsheet has yet computed has no value, and must not pass for an empty cell."""
    pairs = zip(_worksheets(content, computed=True), _worksheets(content, computed=False), strict=True)
    for sheet, (values, formulas) in zip(sheets.values(), pairs, strict=True):
        for row, computed, written in zip(sheet.rows, values.iter_rows(), formulas.iter_rows(), strict=True):
            budget.check()
            for column, (value, formula) in enumerate(zip(computed, written, strict=True)):
                if formula.data_type == "f" and value.value is None and value.data_type == "n":
                    row.cells[column] = UNCOMPUTED


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None or isinstance(value, bool):
        return "" if value is None else value
    if isinstance(value, int):
        # A code such as 007 may be stored as 7, with a format that pads it.
        return str(value).zfill(len(cell.number_format)) if re.fullmatch("00+", cell.number_format or "") else value
    if isinstance(value, float):
        number = exact(f"{value:.15g}")  # the digits that a spreadsheet shows; the rest is noise of binary fractions
        return "#NUM!" if number is None else number
    if isinstance(value, date | time | timedelta):
        return _moment(value)
    return trimmed(decoding.composed(str(value)))


def _moment(value: date | time | timedelta) -> str:
    """Such as `2026-01-05`, `08:30` or `2026-01-05 08:30`."""
    if isinstance(value, datetime):
        return f"{value.date()} {_moment(value.time())}".removesuffix(" 00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    return value.isoformat("seconds").removesuffix(":00") if isinstance(value, time) else value.isoformat()
