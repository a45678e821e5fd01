"""Makes the value of a param from a sheet: a list of records, a map of maps, or a list of lists."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import dropwhile

from cspl.blank import Blank
from cspl.errors import Error
from cspl.formats.data.columns import INFINITE, TRUTH_WORDS, Columns, Entry, is_missing
from cspl.formats.data.extras import data_rows, drop_total_column
from cspl.formats.data.header import find_header, warn_of_missing_header
from cspl.formats.data.sheet import (
    Cell,
    Row,
    Sheet,
    cell_text,
    folded,
    is_digits,
    is_numeric,
    require_size,
    used_columns,
)
from cspl.formats.data.usage import Usage
from cspl.formats.lines import shown


def table_value(sheet: Sheet, usage: Usage, param: str) -> object:
    skipped = {int(number) for number in sheet.file.option("skip").split(",") if number}
    kept = [row for row in sheet.rows if row.number not in skipped]
    rows = [row for row in kept if row.filled]
    if not rows and (sheet.file.frame is None or not kept):
        raise Error(f"{sheet.name} is empty")
    require_size(sheet.name, len(rows) * len(used_columns(rows)))
    stated, keeps_words = sheet.file.option("header"), usage.wants_words(param)
    if stated == "none" or not rows:
        return _lists(sheet, kept, keeps_words)
    if stated:
        place = next((place for place, row in enumerate(rows) if row.number == int(stated)), None)
        if place is None:
            raise Error(f"{sheet.name} has nothing in row {stated}, which is given as its header")
    elif numbers := _numbers_only(rows):
        if not _is_labelled_by_numbers(sheet, numbers):
            titles = rows[: len(rows) - len(numbers)]
            return _lists(sheet, [row for row in kept if not titles or row.number > titles[-1].number], keeps_words)
        place = len(rows) - len(numbers)
    else:
        place = find_header(sheet, rows)
    header = rows[place]
    body = data_rows(sheet, header, rows[place + 1 :])
    for row in body:
        row.spread()
    sheet.headings = {column: " ".join(cell_text(header.cells[column]).split()) for column in header.filled}
    first = used_columns([header, *body])[0]
    corner = first if first not in sheet.headings else None
    _check_columns(sheet, header, body, corner)
    if corner is not None:
        return _maps(sheet, header, body, corner, usage, keeps_words)
    if not stated:
        warn_of_missing_header(sheet, header, body, usage.code)
    return _records(sheet, body, usage)


def _numbers_only(rows: Sequence[Row]) -> list[Row]:
    """The rows below any title, if they hold nothing but numbers. A word above one column is its header."""
    rest = list(dropwhile(lambda row: not all(is_numeric(cell) or is_missing(cell) for cell in row.cells), rows))
    if not rest or not all(is_numeric(cell) or is_missing(cell) for row in rest for cell in row.cells):
        return []
    width = len(used_columns(rest))
    titles = rows[: len(rows) - len(rest)]
    apart = bool(titles) and titles[-1].number + 1 < rest[0].number
    longest_title = 0 if width == 1 else max(1, width - 2) if apart else 1  # in cells; a longer row is a header
    return rest if all(len(row.filled) <= longest_title for row in titles) else []


def _is_labelled_by_numbers(sheet: Sheet, rows: Sequence[Row]) -> bool:
    """In a table of numbers only: whether an empty corner has labels beside and below it, or is a gap in a matrix."""
    first, *columns = used_columns(rows)
    axes = [cell_text(rows[0].at(column)) for column in columns], [cell_text(row.at(first)) for row in rows[1:]]
    if rows[0].at(first) != "" or not all(axis and all(map(is_digits, axis)) for axis in axes):
        return False
    across, down = ([int(label) for label in axis] for axis in axes)
    if any(row.at(column) == "" for row in rows[1:] for column in columns):
        return all(len(axis) > 2 and axis == list(range(axis[0], axis[0] + len(axis))) for axis in (across, down))
    if any(len(set(axis)) < len(axis) for axis in (across, down)):
        return False
    if across != sorted(across) or down != sorted(down):
        file = sheet.file
        hint = f"give {file.with_option(f'header={rows[0].number}')} for labels, or {file.with_option('header=none')}"
        raise sheet.error(rows[0], first, "this empty cell could be the corner between labels, or a gap", hint)
    return True


def _check_columns(sheet: Sheet, header: Row, body: Sequence[Row], corner: int | None) -> None:
    seen: dict[str, int] = {}
    for column, heading in sheet.headings.items():
        if seen.setdefault(heading, column) != column:
            problem = f"columns {seen[heading] + 1} and {column + 1} are both named {shown(heading)}"
            next_row = sheet.file.with_option(f"header={header.number + 1}")
            hint = f"rename one; if the names are in the next row, give {next_row}"
            raise sheet.error(header, None, problem, hint)
    unnamed: dict[int, Row] = {}
    for row in body:
        for column in row.filled:
            if column not in sheet.headings and column != corner:
                unnamed.setdefault(column, row)
                if len(row.cells) > len(header.cells) and sheet.separator:
                    problem = f"this row has {len(row.cells)} cells, and the header has {len(header.cells)}"
                    hint = f"name each column, and put double quotes around a cell that holds {sheet.separator!r}"
                    raise sheet.error(row, column, problem, hint)
    for column, row in unnamed.items():
        sheet.warn(row, column, "this column has no name, and is left out", f"name it in row {header.number}")


def _records(sheet: Sheet, body: Sequence[Row], usage: Usage) -> list[dict[str, Entry]]:
    """A column takes the model's spelling of its name: `Unit price` is found as `row.unit_price`."""
    mentioned = usage.mentioned
    spellings = {folded(name): name for name in mentioned if name not in sheet.headings.values()}
    columns = Columns(sheet, body, list(sheet.headings), mentioned)
    entries = {}
    for column, heading in sheet.headings.items():
        name = heading if heading in mentioned or not folded(heading) else spellings.pop(folded(heading), heading)
        entries[name] = columns.entries(column, lenient=name not in mentioned, as_text=usage.wants_text(name))
        if usage.wants_empty_text(name):
            entries[name] = ["" if isinstance(entry, Blank) else entry for entry in entries[name]]
    return [dict(zip(entries, values, strict=True)) for values in zip(*entries.values(), strict=True)]


def _maps(
    sheet: Sheet, header: Row, body: Sequence[Row], corner: int, usage: Usage, keeps_words: bool
) -> dict[Cell, dict[Cell, Entry]]:
    drop_total_column(sheet, body, usage.mentioned)
    across = _labels([header.cells[column] for column in sheet.headings])
    down = _labels([row.at(corner) for row in body])
    seen: dict[Cell, Row] = {}
    for label, row in zip(down, body, strict=True):
        if label == "":
            raise sheet.error(row, corner, "this row has no label", "in a table with an empty corner, each needs one")
        if seen.setdefault(label, row) is not row:
            problem = f"{shown(cell_text(label))} is the label of row {seen[label].number} already"
            raise sheet.error(row, corner, problem, "for a list of records, write a name in the empty corner")
    rows = _rows_of(sheet, body, list(sheet.headings), keeps_words, usage)
    return {label: dict(zip(across, row, strict=True)) for label, row in zip(down, rows, strict=True)}


def _labels(cells: Sequence[Cell]) -> Sequence[Cell]:
    """Integers if all are, and else text."""
    texts = list(map(cell_text, cells))
    whole = all(len(text) < 20 and text.removeprefix("-").isdecimal() and str(int(text)) == text for text in texts)
    return list(map(int, texts)) if whole else texts


def _rows_of(
    sheet: Sheet, body: Sequence[Row], used: Sequence[int], keeps_words: bool, usage: Usage
) -> list[list[Entry]]:
    """The entries of a grid. If `yes` is text in one column, as beside `maybe`, it is in all."""
    columns = Columns(sheet, body, used, usage.mentioned)
    entries = [columns.entries(column, as_text=usage.wants_text(sheet.headings.get(column))) for column in used]
    words = (entry.lower() for column in entries for entry in column if isinstance(entry, str))
    if keeps_words or not TRUTH_WORDS.isdisjoint(words):
        entries = [
            columns.texts(column) if bool in map(type, read) else read
            for column, read in zip(used, entries, strict=True)
        ]
    if any(type(entry) in (int, Fraction) for column in entries for entry in column):  # so a column of `inf` is numbers
        entries = [
            [INFINITE[str(each).lower()] for each in column]
            if all(str(each).lower() in INFINITE for each in column)
            else column
            for column in entries
        ]
    return [list(row) for row in zip(*entries, strict=True)]


def _lists(sheet: Sheet, rows: Sequence[Row], keeps_words: bool) -> list[list[Entry]]:
    """Rows that are written with different lengths keep them."""
    is_frame = sheet.file.frame is not None
    for row in rows:
        row.spread()
    rows, used = _extent(sheet, [row for row in rows if len(row.cells) > 1 or row.filled or is_frame])
    if not sheet.file.option("header"):  # among numbers only, 05 is no code
        for row in rows:
            row.cells = [_unpadded(cell) for cell in row.cells]
    lists = _rows_of(sheet, rows, used, keeps_words, Usage())
    for row, entries in zip(rows, lists, strict=True):
        while entries and used[len(entries) - 1] >= len(row.cells) and isinstance(entries[-1], Blank):
            entries.pop()
    return lists


def _unpadded(cell: Cell) -> Cell:
    if is_missing(cell) and str(cell).lower() not in INFINITE:
        return ""
    return cell.lstrip("0") or "0" if isinstance(cell, str) and cell.isdigit() and len(cell) == 2 else cell


def _extent(sheet: Sheet, rows: Sequence[Row]) -> tuple[Sequence[Row], Sequence[int]]:
    """The rows and columns that count. In a grid with gaps, such as a Sudoku, an empty one may be part of it."""
    filled, used = [row for row in rows if row.filled], used_columns(rows)
    tight = filled, used
    whole = rows, range(max(len(row.cells) for row in rows))
    if stated := sheet.file.option("empty"):
        return whole if stated == "keep" else tight
    inner = [row for row in rows if filled[0].number <= row.number <= filled[-1].number], range(used[0], used[-1] + 1)
    has_gaps = any(row.at(column) == "" for row in filled for column in used if column < len(row.cells))
    if not has_gaps or (len(filled), len(used)) == (len(rows), len(whole[1])):
        return tight
    squares = {len(down): (down, across) for down, across in (whole, inner) if len(down) == len(across)}
    if len(squares) == 1:
        return squares.popitem()[1]
    if not squares and len(filled) == len(used):
        return tight
    row = next((row for row in rows if not row.filled), rows[0])
    column = None if not row.filled else next(column for column in whole[1] if column not in used)
    hint = f"give {sheet.file.with_option('empty=keep')} or {sheet.file.with_option('empty=drop')}"
    problem = f"this empty {'row' if column is None else 'column'} could be a part of the grid, or only a margin"
    raise sheet.error(row, column, problem, hint)
