"""The sheets of an `.xlsx` workbook, read by openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator, Sized
from contextlib import closing
from datetime import datetime, timedelta
from typing import Any

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.xml.constants import MAX_COLUMN

from cspl.budget import Budget, Stopped
from cspl.errors import Diagnostic, Error
from cspl.formats import decoding
from cspl.formats.data.cells import cell_of
from cspl.formats.data.files import DataFile
from cspl.formats.data.numerals import exact
from cspl.formats.data.sheet import MAX_CELLS, UNCOMPUTED, Cell, Row, Sheet, cell_text, require_size, used_columns
from cspl.formats.lines import shown

# When it reads a sheet row by row, openpyxl tells of none of these.
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb""" hidden=["'](?:1|true)["']""")
_ATTRIBUTE = re.compile(rb"""(\w+)=["'](\d+)["']""")

_CELLS_START = re.compile(rb"<(\w+:)?sheetData>")  # its prefix, if any, is that of the cells too
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_LITERAL = re.compile(rb"_x005F(_x[0-9A-Fa-f]{4}_)")  # among shared strings, openpyxl drops the first escape
_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.')
_CALENDAR = re.compile(r"(?i)[dy]|mmm|^[^hs]*$")  # in a number format
_LONGEST_TIME = 1000  # days; more is a real date, of which only the time is shown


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
    """The XML of the sheets and shared strings by path. Limits are checked here, since openpyxl reads far slower."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > decoding.MAX_FILE_BYTES:
            raise Error(f"{name}, once unpacked, is larger than the limit of {decoding.MAX_FILE_BYTES >> 20} MB")
        parts = {path: archive.read(path) for path in archive.namelist() if re.search("(?i)sheet|strings", path)}
    cells = 0
    for xml in parts.values():
        if opening := _CELLS_START.search(xml):
            prefix = b"<" + (opening[1] or b"")
            for tag in b"c ", b"c>", b"c/", b"row":
                require_size(name, cells := cells + xml.count(prefix + tag))
    return parts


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
    strings = (xml for path, xml in parts.items() if "strings" in path.lower())
    literals = {each.decode() for xml in strings for each in _LITERAL.findall(xml)}
    for worksheet in _worksheets(content, computed=True):
        rows = []
        for number, cells in enumerate(worksheet.iter_rows(), 1):
            budget.check()
            require_size(name, count := count + len(cells) + 1)  # with those that the file leaves out
            rows.append(Row(number, [_cell(cell, literals) for cell in cells]))
        width = max((len(row.cells) for row in rows), default=0)
        if width * len(rows) <= MAX_CELLS:  # a sheet's rows have no length of their own
            for row in rows:
                row.cells += [""] * (width - len(row.cells))
        title = decoding.composed(_unescaped(worksheet.title, ()))
        sheet = Sheet(f"{name}, sheet `{title}`", rows, file, is_hidden=worksheet.sheet_state != "visible")
        xml = parts.get(worksheet._worksheet_path, b"")
        for cells in _MERGED.findall(xml):
            budget.check()
            _merge(rows, cells.decode())
        _warn_of_hidden(sheet, xml)
        yield title, sheet


def _warn_of_hidden(sheet: Sheet, xml: bytes) -> None:
    numbers, columns = set[int](), set[int]()
    for match in _HIDDEN.finditer(xml):
        tag = xml[xml.rfind(b"<", 0, match.start()) : xml.find(b">", match.end())]
        attributes = {key: int(number) for key, number in _ATTRIBUTE.findall(tag)}
        if b"min" in attributes:
            columns.update(range(attributes[b"min"] - 1, min(attributes.get(b"max", 0), MAX_COLUMN)))
        elif b"r" in attributes:
            numbers.add(attributes[b"r"])
    if rows := [row for row in sheet.rows if row.number in numbers and row.filled]:
        sheet.warn(rows[0], None, f"this row{_more(rows)} is hidden or filtered out, and is read all the same")
    if columns and (filled := sorted(columns.intersection(used_columns(sheet.rows)))):
        top = next(row for row in sheet.rows if row.at(filled[0]) != "")
        column = f"column {get_column_letter(filled[0] + 1)} ({shown(cell_text(top.at(filled[0])))})"
        message = f"{sheet.name}: {column}{_more(filled)} is hidden, and is read all the same"
        sheet.warnings.append(Diagnostic(message, severity="warning"))


def _more(found: Sized) -> str:
    return f", with {len(found) - 1:,} more," if len(found) > 1 else ""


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


def _cell(cell: Any, literals: Collection[str]) -> Cell:
    value = cell.value
    if isinstance(value, str):
        value = _unescaped(value, literals) if "_x" in value else value
    elif isinstance(value, float):
        number = exact(f"{value:.15g}")  # the digits that a spreadsheet shows; the rest is noise of binary fractions
        return "#NUM!" if number is None else number
    elif type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # a code such as 007 may be stored as 7, and padded
    elif isinstance(value, datetime) and not _CALENDAR.search(_DECORATION.sub("", cell.number_format)):
        # Shown as a time, 24:00 and -1:30 are stored as the days around the start of the calendar.
        days = to_excel(value, cell.parent.parent.epoch)  # type: ignore[no-untyped-call]
        value = timedelta(days) if days < _LONGEST_TIME else value
    return cell_of(value)


def _unescaped(text: str, literals: Collection[str]) -> str:
    """A workbook spells what XML cannot hold as `_x000D_`, in UTF-16. `literals` only look like that."""
    text = _ESCAPE.sub(lambda match: match[0] if match[0] in literals else chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
