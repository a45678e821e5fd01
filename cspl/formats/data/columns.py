"""Decides for each column whether it holds numbers, truth values or text, and reads its cells so."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cached_property

from cspl.blank import Blank
from cspl.errors import Diagnostic, Error
from cspl.formats.data.numerals import COMMA, POINT, Numeral, numeral
from cspl.formats.data.sheet import UNCOMPUTED, Cell, Foreign, Row, Sheet, cell_text, folded, is_digits, is_numeric
from cspl.formats.lines import CELL_ERRORS, shown
from cspl.moments import Moment
from cspl.network.numbers import Number, decimal_text
from cspl.network.written_dates import KeptText

Entry = object  # a cell's reading, a `Blank`, or the value of a `Foreign` cell

# The words after `yes` and `no` are how spreadsheets in other languages save a truth value.
_TRUTHS = {
    **dict.fromkeys(["true", "yes", "wahr", "vrai", "verdadero"], True),
    **dict.fromkeys(["false", "no", "falsch", "faux", "falso"], False),
}
# These could be codes, such as N for a night shift. They count only as a pair, and if the model does not name them.
_SHORT_TRUTHS = {"y": "n", "ja": "nein", "oui": "non", "sí": "no"}
TRUTH_WORDS = frozenset([*_TRUTHS, *_SHORT_TRUTHS, *_SHORT_TRUTHS.values()])
_MISSING = frozenset(["n/a", "na", "nan", "null", "none", "-", "–", "—"])  # empty, among numbers or truth values
INFINITE = {f"{sign}{word}": float(f"{sign}inf") for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")}
_PADDED_CODE = re.compile(r"0[0-9]+")
_CODE_OR_LIST = re.compile(r"[^\W\d_]{1,3}-?\d+|\d+[A-Z]|\d+([-/:,; ] ?\d+)+")
_TWO_INTEGERS = re.compile(r"-?[0-9]+[.,][0-9]+")
_MARKS = {"point": POINT, "comma": COMMA}


def is_missing(cell: Cell) -> bool:
    """Whether it is a word that may stand among numbers, and says nothing of its column."""
    return isinstance(cell, str) and (not cell or cell.lower() in _MISSING or cell.lower() in INFINITE)


class Columns:
    """The body of a table. A column is judged as a whole, so that one cell can settle what another means."""

    def __init__(self, sheet: Sheet, rows: Sequence[Row], columns: Sequence[int], mentioned: Collection[str]) -> None:
        """`mentioned` has the names and texts in the model."""
        self._mentioned = mentioned
        self._sheet = sheet
        self._rows = rows
        self._columns = columns
        self._kept_as_text = [name for name in sheet.file.option("text").split(",") if name]
        self._warn_of_unknown_text_columns()

    def _warn_of_unknown_text_columns(self) -> None:
        """The option applies to every sheet of a workbook, and each may have only some of the columns."""
        known = {name for column in self._columns for name in self._names(column)}
        unknown = [name for name in self._kept_as_text if name != "*" and folded(name) not in known]
        if unknown and (self._sheet.separator or "sheet" in self._sheet.file.options):
            message = f"{self._sheet.name} has no column {shown(unknown[0])} for the option `text`"
            hint = f"its columns are {', '.join(map(self._heading, self._columns))}"
            self._sheet.warnings.append(Diagnostic(message, hint=hint, severity="warning"))

    def entries(self, column: int, *, lenient: bool = False, as_text: bool = False) -> list[Entry]:
        """One for each row. A few words among numbers are an error, or if `lenient` make it a column of text."""
        kinds = {type(row.at(column)) for row in self._rows}
        if str in kinds:
            self._refuse_lost_cells(column)
        as_text = as_text and Foreign not in kinds  # a frame's lists are sliced as text is
        if as_text or any(name == "*" or folded(name) in self._names(column) for name in self._kept_as_text):
            return [KeptText(each) if isinstance(each, str) and not as_text else each for each in self.texts(column)]
        if Foreign in kinds or kinds <= {int, Fraction} or kinds == {bool} or self._holds_durations(column, kinds):
            return self._as_they_are(column)
        try:
            return self._reading(column, lenient)
        except Error as error:
            if self._sheet.file.frame is None:
                raise
            # A program may well mix the kinds of value in a column, and its model may expect that.
            [doubt] = error.diagnostics
            message = f"{doubt.message}, so the cells of the column stay as they are"
            self._sheet.warnings.append(Diagnostic(message, hint=doubt.hint, severity="warning"))
            return self._as_they_are(column)

    def _holds_durations(self, column: int, kinds: set[type]) -> bool:
        """A workbook holds 24:00 as a duration too, but then it stands among times."""
        return Moment in kinds and all(isinstance(row.at(column), Moment) or row.at(column) == "" for row in self._rows)

    def _as_they_are(self, column: int) -> list[Entry]:
        cells = ((row, row.at(column)) for row in self._rows)
        return [
            cell.value if isinstance(cell, Foreign) else self._blank(row, column) if cell == "" else cell
            for row, cell in cells
        ]

    def _reading(self, column: int, lenient: bool) -> list[Entry]:
        filled = [row for row in self._rows if not is_missing(row.at(column))]
        words = [row for row in filled if not is_numeric(row.at(column))]
        if not filled or any(_is_padded_code(row.at(column)) for row in filled):
            return self.texts(column)
        if not words:
            return self._numbers(column, filled)
        if 2 * len(words) <= len(filled):
            self._report_word(column, words, lenient)
            return self.texts(column)
        truths = self._truths({cell_text(row.at(column)) for row in filled})
        others = [row for row in filled if cell_text(row.at(column)).lower() not in truths]
        if not others:
            return [truths.get(cell_text(row.at(column)).lower(), self._blank(row, column)) for row in self._rows]
        if 2 * len(others) < len(filled):
            problem = f"{shown(cell_text(others[0].at(column)))} is neither yes nor no, so the whole column is text"
            self._sheet.warn(others[0], column, problem, f"if that is meant, give {self._as_text(column)}")
        return self.texts(column)

    def texts(self, column: int) -> list[Entry]:
        return [cell_text(row.at(column)) or self._blank(row, column) for row in self._rows]

    def _truths(self, texts: set[str]) -> dict[str, bool]:
        """The words that stand for truth values in a column of these texts."""
        words = set(map(str.lower, texts))
        for yes, no in _SHORT_TRUTHS.items():
            if {yes} <= words <= {yes, no} and texts.isdisjoint(self._mentioned):
                return {yes: True, no: False}
        return _TRUTHS

    def _blank(self, row: Row, column: int) -> Blank:
        return Blank(self._sheet.place(row, column))

    def _heading(self, column: int) -> str:
        return self._sheet.headings.get(column, str(column + 1))

    def _names(self, column: int) -> tuple[str, str]:
        return folded(self._heading(column)), str(column + 1)

    def _as_text(self, column: int) -> str:
        return self._sheet.file.with_option(f"text={','.join([*self._kept_as_text, self._heading(column)])}")

    def _refuse_lost_cells(self, column: int) -> None:
        for row in self._rows:
            cell = row.at(column)
            if cell == UNCOMPUTED:
                hint = "open the workbook in a spreadsheet and save it"
                raise self._sheet.error(row, column, "this formula has not been computed", hint)
            if cell in CELL_ERRORS:
                raise self._sheet.error(row, column, f"the spreadsheet left the error {cell} here", "mend or empty it")

    def _report_word(self, column: int, words: Sequence[Row], lenient: bool) -> None:
        row = words[0]
        problem = f"{shown(cell_text(row.at(column)))} is no number, unlike other cells of its column"
        hint = f"mend the cell, or give {self._as_text(column)} to read the column as text"
        if not any(is_numeric(row.at(other)) for other in self._columns):
            skipping = self._sheet.file.with_option(f"skip={row.number}")
            hint += f"; if the row holds units or headings, leave it out with {skipping}"
        if not lenient and not all(_CODE_OR_LIST.fullmatch(cell_text(word.at(column))) for word in words):
            raise self._sheet.error(row, column, problem, hint)
        self._sheet.warn(row, column, f"{problem}, so the whole column is text", hint)

    def _numbers(self, column: int, filled: Sequence[Row]) -> list[Entry]:
        written = self._numerals(column)
        self._require_one_unit(column, written, filled)
        mark = self._decimal_mark(column, written)
        values: dict[int, Number] = {}
        for row, each in written:
            if mark not in each.values:
                kind = "point" if mark == POINT else "comma"
                problem = f"{shown(cell_text(row.at(column)))} is no number where the decimal mark is a {kind}"
                raise self._sheet.error(row, column, problem, f"mend the cell, or give {self._as_text(column)}")
            values[row.number] = each.values[mark]
        self._warn_of_merged_codes(column, written, mark)
        if mark == COMMA == self._sheet.separator and "decimal" not in self._sheet.file.options:
            self._warn_of_pairs(column, written)

        def entry(row: Row) -> Entry:
            cell = row.at(column)
            if row.number in values or not isinstance(cell, str):
                return values.get(row.number, cell)
            return int(cell) if cell.isdigit() else INFINITE.get(cell.lower()) or self._blank(row, column)

        return list(map(entry, self._rows))

    def _warn_of_merged_codes(self, column: int, written: Sequence[tuple[Row, Numeral]], mark: str) -> None:
        """Sections or versions 1.1 and 1.10 differ, but as numbers they do not."""
        first: dict[Number, Row] = {}
        for row, each in written:
            text = cell_text(row.at(column))
            if mark in text and _TWO_INTEGERS.fullmatch(text):
                earlier = first.setdefault(each.values[mark], row)
                if (other := cell_text(earlier.at(column))) != text:
                    problem = f"{shown(text)} is read as the same number as {shown(other)} in row {earlier.number}"
                    self._sheet.warn(row, column, problem, f"if they are codes, give {self._as_text(column)}")
                    return

    def _warn_of_pairs(self, column: int, written: Sequence[tuple[Row, Numeral]]) -> None:
        """Where commas part the cells, "1,2" may be a list, unless another cell such as "1,05" or "1,2 €" cannot be."""
        texts = [(row, text) for row, _ in written if COMMA in (text := cell_text(row.at(column)))]
        if texts and all(_TWO_INTEGERS.fullmatch(text) and not re.search(",0[0-9]", text) for _, text in texts):
            row, text = texts[0]
            problem = f"{shown(text)} is read as the number {text.replace(COMMA, POINT)}, but it could be a list"
            hint = f"give {self._sheet.file.with_option('decimal=comma')} for numbers, or {self._as_text(column)}"
            self._sheet.warn(row, column, problem, hint)

    def _numerals(self, column: int) -> list[tuple[Row, Numeral]]:
        """The numbers that are written as text, and as more than bare digits."""
        cells = ((row, cell) for row in self._rows if isinstance(cell := row.at(column), str))
        return [(row, each) for row, cell in cells if not is_digits(cell) and (each := numeral(cell))]

    def _require_one_unit(self, column: int, written: Sequence[tuple[Row, Numeral]], filled: Sequence[Row]) -> None:
        units = {row.number: each.unit for row, each in written if each.unit}
        first = next(iter(units.values()), "")
        for row in filled if units else ():
            # A bare 5 among prices is a price; among percentages it could be 5% or 500%.
            unit = units.get(row.number, first if first != "%" or row.at(column) in (0, "0") else "")
            if unit.rstrip("s") != first.rstrip("s"):
                problem = f"{shown(cell_text(row.at(column)))} is not in {first}, as other cells of its column are"
                raise self._sheet.error(row, column, problem, f"use one unit, or give {self._as_text(column)}")

    def _decimal_mark(self, column: int, written: Sequence[tuple[Row, Numeral]]) -> str:
        """As the user says, or the column shows, or the rest of the table, or the kind of file."""
        if stated := self._sheet.file.options.get("decimal"):
            return _MARKS[stated]
        if marks := _sure_marks(written):
            mark = max((POINT, COMMA), key=marks.count)
            # Where commas part the cells and points mark decimals, "1,5" is a list.
            return POINT if mark == COMMA == self._sheet.separator and POINT in self._table_marks else mark
        doubtful = [(row, each) for row, each in written if each.is_ambiguous]
        if not doubtful:
            return POINT
        if len(self._table_marks) == 1:
            return next(iter(self._table_marks))
        row, each = doubtful[0]
        text = cell_text(row.at(column))
        if self._sheet.separator != ";" and (POINT in text or each.unit in ("$", "£")):
            return POINT
        # A format that pads 2 to `2,000` would pad 90 as well, so beside a bare 90 that is two thousand.
        bare = any(cell_text(other.at(column)).lstrip("-").isdigit() for other in self._rows)
        if bare and any(cell_text(other.at(column)).endswith("0") for other, _ in doubtful):
            return COMMA if POINT in text else POINT
        options = [
            f"{self._sheet.file.with_option(f'decimal={name}')} for {decimal_text(each.values[mark])}"
            for name, mark in _MARKS.items()
        ]
        readings = " or ".join(decimal_text(value) for value in each.values.values())
        raise self._sheet.error(row, column, f"{shown(text)} could be {readings}", f"give {', or '.join(options)}")

    @cached_property
    def _table_marks(self) -> Collection[str]:
        """The decimal marks that the columns of numbers surely use."""
        numeric = (
            column
            for column in self._columns
            if all(is_numeric(row.at(column)) or is_missing(row.at(column)) for row in self._rows)
        )
        return {mark for column in numeric for mark in _sure_marks(self._numerals(column))}


def _sure_marks(written: Sequence[tuple[Row, Numeral]]) -> list[str]:
    return [next(iter(each.values)) for _, each in written if len(each.values) == 1]


def _is_padded_code(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[0] == "0" and bool(_PADDED_CODE.fullmatch(cell))
