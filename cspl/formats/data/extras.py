"""What stands in the body of a table and is no data: totals, footnotes, and the header of each further page."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

from cspl.formats.data.numerals import COMMA, POINT, numeral
from cspl.formats.data.sheet import Cell, Row, Sheet, cell_text, is_numeric, is_run, style, used_columns
from cspl.formats.lines import shown
from cspl.network.numbers import Number

_TOTAL = r"(?:grand |sub-?)?totals?|sum|(?:zwischen|gesamt)?summe|gesamt|totale|totaal|somme|suma|summa|合计|合計|итого"
_JUST_TOTAL = re.compile(rf"(?i)(?:{_TOTAL}):?")
_WITH_TOTAL = re.compile(rf"(?i)\b(?:{_TOTAL})\b")  # as in `Drinks total`, but also in `Total Recall`
_STATISTIC = re.compile(r"(?i)(average|avg|mean|median|min|minimum|max|maximum|count)[.:]?")
_FOOTNOTE = re.compile(r"[*#].*|\w+: .*|.* .* .*\.")
_MOST_GAPS = 10  # empty rows that are examined for the start of another table


def data_rows(sheet: Sheet, header: Row, rows: Sequence[Row]) -> list[Row]:
    """The rows below the header that hold data. Where that is in doubt, a warning says what was done."""
    is_wide = len(header.filled) > 1
    # A frame of words may well have the pair `a, b` below the headings `a, b`.
    has_pages = is_wide and (sheet.file.frame is None or any(is_numeric(cell) for row in rows for cell in row.cells))
    body = [row for row in rows if row.cells != header.cells or not has_pages or any(map(is_numeric, row.cells))]
    if is_wide:
        body = _without_footnotes(sheet, [row for row in body if not _is_rule(row, is_first=row is body[0])])
    if "totals" not in sheet.file.options:
        body = _without_totals(sheet, body)
    _warn_of_second_table(sheet, header, body)
    return body


def drop_total_column(sheet: Sheet, body: Sequence[Row], mentioned: Collection[str]) -> None:
    """In a grid, a last column of row sums would pass for one more day or person."""
    *others, last = sheet.headings
    is_wanted = "totals" in sheet.file.options or sheet.headings[last] in mentioned
    if others and body and not is_wanted and _WITH_TOTAL.search(sheet.headings[last]):
        sums = (([row.at(column) for column in others], row.at(last)) for row in body)
        if all(_Sum(parts).equals(total) for parts, total in sums):
            keeping = f"give {sheet.file.with_option('totals=keep')} if it is data"
            sheet.warn(body[0], last, "this column of totals is left out", keeping)
            del sheet.headings[last]


class _Sum:
    """A running sum of cells, for each decimal mark, since it is not yet known which the table uses."""

    def __init__(self, cells: Iterable[Cell] = ()) -> None:
        self.count = 0
        self._by_mark: defaultdict[str, Number] = defaultdict(int)
        for cell in cells:
            self.add(cell)

    def add(self, cell: Cell) -> None:
        for mark, value in _readings(cell).items():
            self._by_mark[mark] += value
        self.count += is_numeric(cell)

    def equals(self, cell: Cell) -> bool:
        """Each part may have been rounded to cents."""
        errors = (value - self._by_mark[mark] for mark, value in _readings(cell).items())
        return any(-self.count <= 200 * error <= self.count for error in errors)


def _readings(cell: Cell) -> dict[str, Number]:
    if not isinstance(cell, str):
        return {POINT: cell, COMMA: cell}
    written = numeral(cell)
    return written.values if written else {}


def _is_rule(row: Row, *, is_first: bool) -> bool:
    """A line of dashes, as below a header. Further down, single dashes are values, as on a day without lessons."""
    if not is_first and all(len(cell_text(cell)) < 2 for cell in row.cells):
        return False
    return all(isinstance(cell, str) and not cell.strip("-–—=") for cell in row.cells) and len(row.filled) > 1


def _without_footnotes(sheet: Sheet, body: list[Row]) -> list[Row]:
    end = len(body)
    while end and len(body[end - 1].filled) == 1 and _has(body[end - 1], _FOOTNOTE):
        end -= 1
    if 0 < end < len(body) and not is_run(body[end - 1 : end + 1]):
        sheet.warn(body[end], None, "this is read as a note below the table", _skipping(sheet, body[end:]))
        return body[:end]
    return body


def _without_totals(sheet: Sheet, body: list[Row]) -> list[Row]:
    named = {row.number for row in body if _WITH_TOTAL.search("\n".join(map(str, row.cells)))}
    totals = _sums(body, named) | _sums(body[::-1], named, fewest=2) if named else set()
    if len(body) > 2 and _is_unnamed_total(body, totals):
        totals.add(body[-1].number)
    keeping = f"give {sheet.file.with_option('totals=keep')} if it is data"
    kept, dropped = list[Row](), list[Row]()
    for row in body:
        follows_total = bool(dropped) and (not kept or kept[-1].number < dropped[-1].number)
        is_extra = row.number in totals or (follows_total and _has(row, _STATISTIC))
        (dropped if is_extra else kept).append(row)
    if len(kept) > 1 and kept[-1] is body[-1] and _has(kept[-1], _JUST_TOTAL):
        problem = "this row is named as a total, but is no sum of those above"
        raise sheet.error(kept[-1], None, problem, f"{keeping}; {_skipping(sheet, kept[-1:])}")
    if dropped:
        more = f", with {len(dropped) - 1:,} more like it" if len(dropped) > 1 else ""
        sheet.warn(dropped[0], None, f"this row of totals is left out{more}", f"{keeping}; {_skipping(sheet, dropped)}")
    return kept


def _sums(rows: Sequence[Row], named: set[int], fewest: int = 1) -> set[int]:
    """The numbers of the named rows that, in some column, sum all rows before them or those since the last such row."""
    found = set()
    overall, section = defaultdict[int, _Sum](_Sum), defaultdict[int, _Sum](_Sum)
    for row in rows:
        if row.number not in named:
            for column in row.filled:
                overall[column].add(row.cells[column])
                section[column].add(row.cells[column])
        elif any(_adds_up(row, sums, fewest) for sums in (section, overall)):
            found.add(row.number)
            section.clear()
    return found


def _adds_up(row: Row, sums: defaultdict[int, _Sum], fewest: int) -> bool:
    """A name that is more than `Total` may be that of an item, so then every number in the row must be a sum."""
    numbers = [column for column in row.filled if is_numeric(row.cells[column])]
    if _has(row, _JUST_TOTAL):
        return any(sums[column].count >= fewest and sums[column].equals(row.cells[column]) for column in numbers)
    fits = [sums[column].count >= 2 and sums[column].equals(row.cells[column]) for column in numbers]
    return bool(fits) and all(fits)


def _is_unnamed_total(body: Sequence[Row], totals: set[int]) -> bool:
    """Whether the last row has nothing but sums, where all the others have a name."""
    last, rows = body[-1], [row for row in body[:-1] if row.number not in totals]
    if len(rows) < 2 or not all(is_numeric(last.cells[column]) for column in last.filled):
        return False
    gaps = (column for column in rows[0].filled if last.at(column) == "")
    has_names = any(all(row.at(gap) != "" and not is_numeric(row.at(gap)) for row in rows) for gap in gaps)
    return has_names and all(_Sum(row.at(column) for row in rows).equals(last.cells[column]) for column in last.filled)


def _warn_of_second_table(sheet: Sheet, header: Row, body: Sequence[Row]) -> None:
    empty = {row.number for row in sheet.rows if not row.filled}
    gaps = [place for place in range(1, len(body)) if body[place].number - 1 in empty]
    for start in gaps[:_MOST_GAPS]:
        above, below = body[:start], body[start:]
        if (len(gaps) == 1 and _lacks_a_column(above, below)) or _has_own_header(header, above, below):
            first = below[0]
            problem = f"from {shown(cell_text(first.cells[first.filled[0]]))} on, this may be another table"
            sheet.warn(first, None, f"{problem}; it is read as a part of the one above", _skipping(sheet, below))
            return


def _lacks_a_column(above: Sequence[Row], below: Sequence[Row]) -> bool:
    """Whether no row below fills a column that all those above do, as with `Budget, 100` below a menu."""
    uses = Counter(column for row in above for column in row.filled)
    return len(above) > 1 and not {column for column in uses if uses[column] == len(above)} <= {*used_columns(below)}


def _has_own_header(header: Row, above: Sequence[Row], below: Sequence[Row]) -> bool:
    """Whether the first row below, or the one under a title, has a heading of the header or is written only like it."""
    has_title = len(below[0].filled) == 1 < len(header.filled)
    if len(below) < has_title + 2 or below[has_title].filled != header.filled:
        return False
    first, others = below[has_title], [*above, *below[has_title + 1 :]]
    for column in header.filled:
        cell = first.at(column)
        if cell == header.at(column) and not is_numeric(cell) and all(row.at(column) != cell for row in others):
            return True

    def styles(row: Row) -> list[str]:
        return [style(row.at(column)) for column in header.filled]

    wanted = styles(header)
    return len(above) > 1 and styles(first) == wanted and all(styles(row) != wanted for row in others)


def _has(row: Row, pattern: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(cell_text(cell)) for cell in row.cells)


def _skipping(sheet: Sheet, rows: Sequence[Row]) -> str:
    numbers = ",".join(str(row.number) for row in rows[:20]) + ",..." * (len(rows) > 20)
    return f"{sheet.file.with_option(f'skip={numbers}')} leaves it out quietly"
