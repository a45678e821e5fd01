"""An answer as an `.xlsx` workbook: a sheet for each array, and one that sums up."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from datetime import date
from fractions import Fraction
from math import ceil

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from cspl.errors import Error
from cspl.moments import DATE, DATETIME, TIME, Moment, from_native
from cspl.network.network import Value
from cspl.report.answer import Answer, broken_preferences
from cspl.report.labels import bindings_text, statement_text, value_text
from cspl.report.long_sheets import LongSheet, saved
from cspl.report.palette import colors_of, tint
from cspl.report.tables import Table, tables_of
from cspl.text import printable, width

MAX_ROWS = 1_048_576
_FIRST_DAY = from_native(date(1900, 3, 1)).days  # spreadsheets disagree about any earlier one
_LONGEST_TITLE = 31
_LARGEST_NUMBER = 10**15  # a spreadsheet rounds any more digits away
_WIDEST_COLUMN = 60
_PAGE_WIDTH = 160  # characters that stay legible across a sheet of paper
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # `_x000D_` would be read as a line break
_BOLD, _FIXED_WIDTH = Font(name="Calibri", bold=True), Font(name="Courier New")
_LEFT, _CENTER = Alignment(horizontal="left"), Alignment(horizontal="center")
_RULE = Border(bottom=Side(style="thin"))
_FAINT = Side(style="thin", color="BBBBBB")
_BOX = Border(left=_FAINT, right=_FAINT, top=_FAINT, bottom=_FAINT)


def workbook_content(answer: Answer) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    long_sheets = []
    for table in tables_of(answer):
        if len(table.rows) >= MAX_ROWS:
            message = f"`{table.name}` takes {len(table.rows):,} rows, and a sheet has room for {MAX_ROWS - 1:,}"
            raise Error(message, hint="write a .csv file instead")
        long_sheets.append(_fill(book.create_sheet(_title(table.name, book.sheetnames)), table))
    _sum_up(book.create_sheet(_title("summary", book.sheetnames)), answer)
    for sheet in book.worksheets:
        sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
        sheet.page_setup.fitToHeight = 0
        characters = sum(column.width for column in sheet.column_dimensions.values())
        sheet.page_setup.fitToWidth = ceil(characters / _PAGE_WIDTH)
        sheet.page_setup.orientation = "landscape" if characters > _PAGE_WIDTH / 2 else "portrait"
    return saved(book, long_sheets)


def _title(name: str, taken: Collection[str]) -> str:
    """Titles are short, lack some signs, and must differ in more than case. Excel keeps `History` for itself."""
    stem = re.sub(r"[\[\]:*?/\\']", "_", printable(name))
    title, number = stem[:_LONGEST_TITLE], 1
    while title.lower() in {"history", *map(str.lower, taken)}:
        number += 1
        title = f"{stem[: _LONGEST_TITLE - len(str(number)) - 1]} {number}"
    return title


def _fill(sheet: Worksheet, table: Table) -> LongSheet:
    labels = table.label_columns
    columns = [dict.fromkeys(column) for column in zip(table.header, *table.rows, strict=True)]
    colors = colors_of([cell for row in table.rows for cell in row[labels:]]) if table.is_grid else {}
    fills = {value: PatternFill("solid", fgColor=tint(color, 0.7).removeprefix("#")) for value, color in colors.items()}

    def style(cell: Cell, value: Value, is_label: bool) -> None:
        _put(cell, value)
        cell.alignment = _LEFT if is_label else _CENTER
        if cell.row == 1:
            cell.font, cell.border = _BOLD, _RULE
        elif not is_label and value in fills:
            cell.fill, cell.border = fills[value], _BOX

    for place, value in enumerate(table.header):
        style(sheet.cell(1, place + 1), value, place < labels)
    widths = [max(width(value_text(cell)) for cell in column) for column in columns]
    _set_widths(sheet, widths[:labels] + [max(widths[labels:], default=0)] * len(widths[labels:]))
    sheet.freeze_panes = f"{get_column_letter(labels + 1)}2"
    sheet.print_title_rows, sheet.print_title_cols = "1:1", f"A:{get_column_letter(labels)}" if labels else None
    return LongSheet(sheet, table.rows, labels, style)


def _sum_up(sheet: Worksheet, answer: Answer) -> None:
    network = answer.network
    _put(sheet.cell(1, 1), answer.verdict)
    sheet.cell(1, 1).font = _BOLD
    down = 2
    for output in answer.outputs:
        for line in output.splitlines()[: max(0, MAX_ROWS // 2 - down)]:
            _put(sheet.cell(down := down + 1, 1), line)
            sheet.cell(down, 1).font = _FIXED_WIDTH
        down += 1
    broken = broken_preferences(network, answer.solutions[0]) if answer.solutions else []
    rows: list[list[Value]] = [
        [statement_text(each.constraint, network), bindings_text(each.constraint), each.weight]
        for each in broken[: MAX_ROWS // 4]
    ]
    header: list[Value] = ["broken preference", "with", "weight"]
    for place, row in enumerate([header, *rows] if rows else []):
        down += 1
        for across, value in enumerate(row, 1):
            _put(sheet.cell(down, across), value)
            if not place:
                sheet.cell(down, across).font = _BOLD
    lines = [answer.verdict, *(line for output in answer.outputs for line in output.splitlines())]
    texts = [*lines, *(str(row[0]) for row in rows)], ["", *(str(row[1]) for row in rows)]
    _set_widths(sheet, [max(map(width, column)) * 5 // 4 for column in texts])


def _put(cell: Cell, value: Value) -> None:
    if isinstance(value, bool):
        cell.value, cell.number_format = value, '"TRUE";"TRUE";"FALSE"'  # else LibreOffice shows 1 and 0
    elif isinstance(value, Moment) and (layout := _layout(value)):
        cell.value, cell.number_format = value.native, layout
    elif isinstance(value, (int, Fraction)) and -_LARGEST_NUMBER < value < _LARGEST_NUMBER:
        cell.value = float(value) if isinstance(value, Fraction) else value
    elif value != "":
        cell.value = _LIKE_AN_ESCAPE.sub("_x005F_", printable(value_text(value).replace("\t", "    ")))
        cell.data_type = "s"  # openpyxl would take `=...` for a formula and `#N/A` for an error
        cell.number_format = "@"  # and so would a spreadsheet, once the cell is edited


def _layout(value: Moment) -> str | None:
    """The format of its cell; None for what a spreadsheet cannot hold, or would hold as something else."""
    seconds = ":ss" if value.days * 24 * 60 % 1 else ""
    if value.doubt or value.days < (_FIRST_DAY if value.sort in (DATE, DATETIME) else 0):
        return None
    if value.sort in (DATE, DATETIME):
        return "yyyy-mm-dd" + (f" hh:mm{seconds}" if value.sort == DATETIME else "")
    return ("hh:mm" if value.sort == TIME and value.days < 1 else "[h]:mm") + seconds


def _set_widths(sheet: Worksheet, widths: Sequence[int]) -> None:
    for column, characters in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = min(characters + 3, _WIDEST_COLUMN)
