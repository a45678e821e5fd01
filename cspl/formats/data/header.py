"""Finds the header of a table, below any title."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from cspl.formats.data.columns import TRUTH_WORDS
from cspl.formats.data.sheet import Cell, Row, Sheet, cell_text, is_numeric, is_run, style, used_columns

_TITLE_ROWS = 30  # the most that may stand above a header
_SAMPLE_ROWS = 50  # below a row, by which it is judged
_USUAL_HEADING = re.compile(r"(?i)\b(name|id|item|title|label|code|key|from|to)s?\b")


def find_header(sheet: Sheet, rows: Sequence[Row]) -> int:
    """The position of the header among rows that are not empty. Raises `Error` where two rows could be it."""
    fitting = [place for place in range(min(len(rows), _TITLE_ROWS)) if _spans(rows[place], _below(rows, place))]
    if not any(_heads_numbers(rows, place) for place in fitting):
        first = next((place for place in range(min(len(rows), _TITLE_ROWS)) if _spans_with_gaps(rows, place)), None)
        if first is not None and (not fitting or first < fitting[0]):
            return first
    place = fitting[0] if fitting else 0
    # Details of an export can be as wide as the table, but an empty row sets them apart.
    for later in fitting[1:]:
        if any(
            _heads_numbers(rows, earlier) and is_run(rows[earlier : earlier + 2]) for earlier in range(place, later)
        ):
            break
        if not is_run(rows[later - 1 : later + 1]) and _heads_numbers(rows, later):
            return later
    header, below = rows[place], _below(rows, place)
    if place and not _heads_numbers(rows, place) and is_run(rows[place - 1 : place + 1]):
        above = rows[place - 1]
        if len(above.filled) > 1 or not below:
            raise sheet.error(above, None, "this row could be a title or the header", _which(sheet, above, header))
    set_apart = len(below) > 1 and not is_run([header, below[0]]) and is_run(below[:2])
    if set_apart and len(used_columns(rows)) == 1 and not _heads_numbers(rows, place):
        raise sheet.error(header, None, "this row could be a title or the header", _which(sheet, header, below[0]))
    _refuse_data_as_header(sheet, header, below)
    return place


def warn_of_missing_header(sheet: Sheet, header: Row, body: Sequence[Row], code: str) -> None:
    """A list of words with no header loses its first row: one written like the others, which the model never names."""
    sample = body[:_SAMPLE_ROWS]
    for column, heading in sheet.headings.items():
        alike = sum(_kind(row.at(column)) == _kind(heading) for row in sample)
        if 2 * alike <= len(sample) or _USUAL_HEADING.search(heading) or _is_named(heading, code):
            return
    file = sheet.file
    is_text_list = len(sheet.headings) == 1 and sheet.separator is not None
    reading = f"{file.with_option('format=lines')} for a list" if is_text_list else file.with_option("header=none")
    hint = f"if it is data, give {reading}; if it is the header, {file.with_option(f'header={header.number}')}"
    sheet.warn(header, None, "this row is read as the header, but looks like data, and the model never names it", hint)


def _kind(cell: Cell) -> tuple[str, bool]:
    return style(cell), cell_text(cell).lower() in TRUTH_WORDS


def _is_named(heading: str, code: str) -> bool:
    """Whether a word of the model starts with it, in any spelling: `Guest` is in `guests`, `Day off` in `day_off`."""
    words = re.findall(r"[^\W_]+", heading)
    return bool(re.search(r"(?i)(?<![^\W_])" + r"[\W_]*".join(words), code))


def _below(rows: Sequence[Row], place: int) -> Sequence[Row]:
    return rows[place + 1 : place + 1 + _SAMPLE_ROWS]


def _spans(row: Row, below: Sequence[Row]) -> bool:
    """Whether the row has a name for each column that is mostly filled, but perhaps the first, and for most others."""
    uses = Counter(column for other in below for column in other.filled)
    columns = sorted({*uses, *row.filled})
    named = {*row.filled, columns[0]}
    mostly_filled = {column for column, count in uses.items() if 2 * count > len(below)}
    widest = max((len(other.filled) for other in below), default=0)
    return mostly_filled <= named and 2 * len(named) > widest and (len(named) > 1 or widest < 2)


def _spans_with_gaps(rows: Sequence[Row], place: int) -> bool:
    """Whether the row heads numbers, and names most columns up to the last, as above a chart of distances."""
    row, used = rows[place], used_columns(_below(rows, place))
    return _heads_numbers(rows, place) and row.filled[-1] >= used[-1] and 2 * len(row.filled) > len(used)


def _heads_numbers(rows: Sequence[Row], place: int) -> bool:
    """Whether the row is all words, and some of them stand above a column of numbers."""
    row, below = rows[place], _below(rows, place)
    return not any(map(is_numeric, row.cells)) and any(_is_of_numbers(below, column) for column in row.filled)


def _is_of_numbers(rows: Sequence[Row], column: int) -> bool:
    cells = [cell for row in rows if (cell := row.at(column)) != ""]
    return bool(cells) and is_numeric(cells[0]) and 2 * sum(map(is_numeric, cells)) > len(cells)


def _refuse_data_as_header(sheet: Sheet, header: Row, below: Sequence[Row]) -> None:
    """Numbers may head columns, as days and years do, if they are whole and rise."""
    columns = [column for column in header.filled if is_numeric(header.cells[column])]
    texts = [cell_text(header.cells[column]) for column in columns]
    rising = all(text.isdecimal() for text in texts) and all(float(a) < float(b) for a, b in pairwise(texts))
    has_corner = bool(below) and header.filled[0] > used_columns(below)[0]
    words_over_numbers = sum(_is_of_numbers(below, column) for column in header.filled if column not in columns)
    if columns and not (rising and len(columns) > 1) and not has_corner and words_over_numbers < len(columns):
        file = sheet.file
        hint = (
            f"add a row that names the columns; or give {file.with_option('header=none')} for a list of lists, "
            f"or {file.with_option(f'header={header.number}')} if this is the header"
        )
        raise sheet.error(
            header, columns[0], "this is a number, so the table has no header, or a word among its numbers", hint
        )


def _which(sheet: Sheet, upper: Row, lower: Row) -> str:
    options = (sheet.file.with_option(f"header={row.number}") for row in (upper, lower))
    return f"say in which row the columns are named: {' or '.join(options)}"
