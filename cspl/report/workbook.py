"""An answer as an `.xlsx` workbook: a sheet for each array, and one that sums up."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from fractions import Fraction
from math import ceil
from typing import cast

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from cspl.errors import Error
from cspl.moments import DATE, DATETIME, TIME, Moment, from_native
from cspl.network.network import Value
from cspl.report.answer import Answer, broken_preferences
from cspl.report.labels import bindings_text, rule_text, value_text
from cspl.report.long_sheets import LongSheet, saved
from cspl.report.palette import MARKS, colors_of, tint
from cspl.report.shown import shown_sheets
from cspl.report.summary import shown_lines, telling_totals, titled_parts
from cspl.report.tables import Table, question_tables, tables_of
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
_CHANGED = Font(name="Calibri", bold=True, color=(_RED := MARKS["changed"][0].removeprefix("#")))
_HEAVY = Side(style="medium", color=_RED)
_CHANGED_BOX = Border(left=_HEAVY, right=_HEAVY, top=_HEAVY, bottom=_HEAVY)


def workbook_content(answer: Answer) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    long_sheets = []
    shown = shown_sheets(answer)
    for table in [*shown, *tables_of(answer), *question_tables(answer)]:
        if len(table.rows) >= MAX_ROWS:
            message = f"`{table.name}` takes {len(table.rows):,} rows, and a sheet has room for {MAX_ROWS - 1:,}"
            raise Error(message, hint="write a .csv file instead")
        long_sheets.append(
            _fill(book.create_sheet(_title(table.name, book.sheetnames)), table, any(table is each for each in shown))
        )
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


def _fill(sheet: Worksheet, table: Table, is_shown: bool) -> LongSheet:
    labels = table.label_columns
    columns = [dict.fromkeys(column) for column in zip(table.header, *table.rows, strict=True)]
    colors = colors_of([cell for row in table.rows for cell in row[labels:]]) if table.is_grid else {}
    fills = {value: PatternFill("solid", fgColor=tint(color, 0.7).removeprefix("#")) for value, color in colors.items()}

    def style(cell: Cell, value: Value, is_label: bool) -> None:
        _put(cell, value)
        is_text = is_shown and not table.is_grid and isinstance(value, str)
        cell.alignment = _LEFT if is_label or is_text else _CENTER
        if cell.row == 1:
            cell.font, cell.border = _BOLD, _RULE
        elif not is_label and value in fills:
            cell.fill, cell.border = fills[value], _BOX

    for place, value in enumerate(table.header):
        style(cast(Cell, sheet.cell(1, place + 1)), value, place < labels)
    widths = [max(map(_width, column)) for column in columns]
    even = widths[:labels] + [max(widths[labels:], default=0)] * len(widths[labels:])
    _set_widths(sheet, widths if is_shown else even)
    sheet.freeze_panes = f"{get_column_letter(labels + 1)}2"
    sheet.print_title_rows, sheet.print_title_cols = "1:1", f"A:{get_column_letter(labels)}" if labels else None
    long_sheet = LongSheet(sheet, table.rows, labels, style)
    for row, column in table.changed:
        long_sheet.restyle(row, column, table.rows[row][column], _mark_changed)
    return long_sheet


def _mark_changed(cell: Cell) -> None:
    cell.font, cell.border = _CHANGED, _CHANGED_BOX


def _sum_up(sheet: Worksheet, answer: Answer) -> None:
    _put(cast(Cell, sheet.cell(1, 1)), answer.verdict)
    sheet.cell(1, 1).font = _BOLD
    down = 2
    for output in answer.outputs:
        for line in output.splitlines()[: max(0, MAX_ROWS // 2 - down)]:
            _put(cast(Cell, sheet.cell(down := down + 1, 1)), line)
            sheet.cell(down, 1).font = _FIXED_WIDTH
        down += 1
    columns = [[answer.verdict, *(line for output in answer.outputs for line in output.splitlines())], [""]]
    for header, rows in _summaries(answer):
        for row in [header, *rows] if header else rows:
            down += 1
            for across, value in enumerate(row, 1):
                _put(cell := cast(Cell, sheet.cell(down, across)), value)
                cell.alignment = _LEFT
                if row is header:
                    cell.font = _BOLD
            for column, value in zip(columns, row, strict=False):
                column.append(value_text(value))
        down += 1
    _set_widths(sheet, [max(map(width, column)) * 5 // 4 for column in columns])


def _summaries(answer: Answer) -> Iterator[tuple[Sequence[Value], Sequence[Sequence[Value]]]]:
    """The header and the rows of each small table."""
    network = answer.network
    for number, shown in enumerate(answer.shown, 1):
        if lines := shown_lines(shown):
            yield [f"solution {number}"] if len(answer.shown) > 1 else [], lines
    for values in answer.solutions[:1]:
        yield from (([title], parts) for title, parts in titled_parts(network, values))
        broken = broken_preferences(network, values)
        if totals := telling_totals(network, broken):
            counts = [(rule_text(each.rule, network), each.broken, each.made, each.weight) for each in totals]
            yield ["rule", "broken", "of", "weight"], counts
        if listed := broken[: MAX_ROWS // 4]:
            rows = [
                (rule_text(each.constraint, network), bindings_text(each.constraint), each.weight) for each in listed
            ]
            yield ["broken preference", "with", "weight"], rows


def _width(value: Value) -> int:
    """A date that does not fit its column is shown as `###`."""
    return width(value_text(value)) if not isinstance(value, Moment) else max(len(value), len(value.identity))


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
