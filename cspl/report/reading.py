"""Reads back the tables of `tables.py`, also once a spreadsheet program has saved them and someone has edited them.

Rows and columns are found by their labels, so they may be sorted, and there may be notes beside and above them.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product
from operator import itemgetter

from cspl.budget import Budget
from cspl.errors import Error
from cspl.formats.data.delimited import read_delimited
from cspl.formats.data.files import DataFile
from cspl.formats.data.sheet import Cell, Row, Sheet, cell_text
from cspl.formats.decoding import decode
from cspl.network.expression import Variable
from cspl.network.lists import ListVariable
from cspl.network.network import Declaration, Network
from cspl.report.cells import Matcher, date_orders, items_in, number_in, value_in
from cspl.report.labels import holds_lists, key_parts, position_heading, visible_declarations

HEADER_WITHIN = 12  # rows that hold something, from the top of a table
_SHORTEST_CUT = 28  # characters, of a name that was too long for a sheet's title


@dataclass
class Section:
    """A sheet of a workbook, or the rows under one title in a CSV file."""

    sheet: Sheet
    title: str
    rows: list[Row]

    @cached_property
    def orders(self) -> set[str]:
        return date_orders(cell for row in self.sheet.rows for cell in row.cells)


def read_answer(
    content: bytes, name: str, network: Network, budget: Budget
) -> tuple[list[dict[str, object]], list[str]]:
    """A map of names to values for each solution, and the labels that the model does not know."""
    reader = Reader(network, budget)
    if content.startswith((b"PK", b"\xd0\xcf")):
        from cspl.formats.data.workbook import read_workbook  # openpyxl is slow to import

        sheets = read_workbook(content, name, DataFile(name), budget)
        sections = [Section(sheet, title, [row for row in sheet.rows if row.filled]) for title, sheet in sheets.items()]
    else:
        sections = list(_sections(read_delimited(decode(content, name), DataFile(name), budget), reader.titles))
    # A sheet under another name, which may be a copy or a shown table, only supplies what the others lack.
    ours, wanted = {*reader.titles, "variables"}, len(network.visible)
    for section in sorted(sections, key=lambda each: not ours.issuperset(each.title.split(", "))):
        is_whole = bool(reader.solutions) and all(len(each) >= wanted for each in reader.solutions.values())
        if not (is_whole and network.outputs and network.outputs.shows) or section.title in ours:
            reader.read(section)
    if not reader.solutions:
        hint = "give a .xlsx, .csv or .json file that `cspl solve -o` wrote for this model"
        raise Error(f"{name} has no table of values for the variables of {network.name}", hint=hint)
    return list(reader.solutions.values()), reader.unknown


def _sections(sheet: Sheet, arrays: Sequence[str]) -> Iterator[Section]:
    """A title stands alone below an empty row. One that names no array must have a header of ours below it."""
    section, before = Section(sheet, "", []), 0
    rows = [row for row in sheet.rows if row.filled]
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        text = cell_text(row.at(0))
        is_known = all(part in arrays or part == "variables" for part in text.split(", "))
        is_headed = below is not None and below.at(0) in ("", "index", "index 1", "name", "solution", "position")
        if row.filled == [0] and (not section.rows or row.number > before + 1) and (is_known or is_headed):
            yield section
            section = Section(sheet, text, [])
        else:
            section.rows.append(row)
        before = row.number
    yield section


class Reader:
    def __init__(self, network: Network, budget: Budget) -> None:
        self.network, self.budget = network, budget
        self.lists = [each for each in visible_declarations(network) if holds_lists(each)]
        declarations = [each for each in visible_declarations(network) if not holds_lists(each)]
        self.arrays = {each.name: each for each in declarations if each.axes}
        self.titles = [*self.arrays, *(each.name for each in self.lists)]
        self.singles = [each.variables[0] for each in declarations if not each.axes]
        self.solutions: dict[Cell, dict[str, object]] = defaultdict(dict)  # by the cell that numbers them
        self.unknown: list[str] = []
        self._done: set[str] = set()  # the titles of the tables that have been read

    def read(self, section: Section) -> None:
        for place, header in enumerate(section.rows[:HEADER_WITHIN]):
            headings = {self._heading(header.at(column)): column for column in reversed(header.filled)}
            table = Rows(self, section, section.rows[place + 1 :], headings.get("solution"))
            if "name" in headings and "value" in headings and "variables" not in self._done:
                self._done.add("variables")
                self._read_singles(table, headings["name"], headings["value"])
                return
            indexes = sorted(headings[text] for text in headings if re.fullmatch(r"index( \d+)?", text))
            if lists := [each for each in self.lists if {each.name, position_heading(each)} <= headings.keys()]:
                for array in [each for each in lists if each.name not in self._done]:
                    self._done.add(array.name)
                    self._read_lists(table, array, indexes, headings[position_heading(array)], headings[array.name])
                return
            if indexes:
                for name in [name for name in self.arrays if name in headings and name not in self._done]:
                    self._done.add(name)
                    self._read_rows(table, self.arrays[name], indexes, headings[name])
                return
            for array in self._grids(section.title):
                if self._read_grid(table, array, header):
                    self._done.add(array.name)
                    return

    def _heading(self, cell: Cell) -> str:
        """In any case of its letters, unless that tells two arrays apart."""
        if (text := cell_text(cell)) in self.titles:
            return text
        return next((title for title in self.titles if title.casefold() == text.casefold()), text.casefold())

    def _grids(self, title: str) -> list[Declaration]:
        """The arrays that a table of that title may hold. A title may be cut short, or end in a number."""
        left = [each for name, each in self.arrays.items() if len(each.axes) == 2 and name not in self._done]
        stem = re.sub(r" \d+$", "", title)
        meant = [name for name in self.arrays if name == stem or (len(stem) >= _SHORTEST_CUT and name.startswith(stem))]
        return [each for each in left if each.name in meant] if meant else left

    def _read_singles(self, table: Rows, names: int, values: int) -> None:
        captions = self.network.captions
        matcher = Matcher([captions.get(each.index, each.name) for each in self.singles])
        for row, place in zip(table.rows, matcher.places([row.at(names) for row in table.rows]), strict=True):
            table.take(row, values, None if place is None else self.singles[place], cell_text(row.at(names)))

    def _read_rows(self, table: Rows, array: Declaration, indexes: list[int], values: int) -> None:
        for row, variable, label in self._elements(table, array, indexes):
            table.take(row, values, variable, label)

    def _read_lists(self, table: Rows, array: Declaration, indexes: list[int], positions: int, items: int) -> None:
        """Items go by their positions, which may be any numbers. One without a position follows the row above it."""
        decimal_comma, position = table.section.sheet.separator == ";", 0.0
        entries: dict[Cell, dict[Variable | str, list[tuple[float, Cell]]]] = defaultdict(lambda: defaultdict(list))
        for row, variable, label in self._elements(table, array, indexes):
            self.budget.check()
            number = number_in(row.at(positions), decimal_comma)
            position = position if number is None else float(number)
            if variable is not None or (number is not None and row.at(items) != ""):  # of a list that is gone
                rows = entries[1 if table.numbers is None else row.at(table.numbers)][variable or label]
                rows += [(position, row.at(items))] if row.at(items) != "" else []
            elif row.at(items) != "":
                self.unknown.append(label)
        for solution, found in (entries or {1: defaultdict(list)}).items():
            for each in dict.fromkeys([*array.variables, *found]):  # one whose rows are deleted is empty
                name, like = (each, array.variables[0]) if isinstance(each, str) else (each.name, each)
                assert isinstance(like, ListVariable)
                cells = [cell for _, cell in sorted(found[each], key=itemgetter(0))]
                self.solutions[solution][name] = items_in(cells, like, decimal_comma=decimal_comma)

    def _elements(
        self, table: Rows, array: Declaration, indexes: list[int]
    ) -> Iterator[tuple[Row, Variable | None, str]]:
        """Each row, with the variable that its indexes name, and its name."""
        keys = [tuple(chain(*parts)) for parts in product(*key_parts(array))]
        if len(keys[0]) != len(indexes):
            self.unknown.append(array.name)
            return
        variables: dict[tuple[object, ...], Variable] = dict(zip(keys, array.variables, strict=True))
        columns = []
        for level, column in enumerate(indexes):
            parts = list(dict.fromkeys(key[level] for key in keys))
            places = Matcher(parts).places([row.at(column) for row in table.rows])
            columns.append([None if place is None else parts[place] for place in places])
        for number, row in enumerate(table.rows):
            label = ",".join(cell_text(row.at(column)) for column in indexes)
            yield row, variables.get(tuple(column[number] for column in columns)), f"{array.name}[{label}]"

    def _read_grid(self, table: Rows, array: Declaration, header: Row) -> bool:
        """False, with nothing read, unless the row is a header for this array."""
        down, across = array.axes
        first = 1 if table.numbers is None else table.numbers + 2  # the labels of the rows come before it
        places = Matcher(across).places([header.at(column) for column in range(first, len(header.cells))])
        columns = {column: place for column, place in enumerate(places, first) if place is not None}
        if not columns or 2 * len(columns) < min(len(across), len(header.filled)):
            return False
        matcher = Matcher(down)
        found = {
            column: matcher.places([row.at(column) for row in table.rows])
            for column in range(min(columns))
            if column != table.numbers
        }
        labels = min(found, key=lambda column: found[column].count(None))
        if all(place is None for place in found[labels]):
            return False
        strangers = [column for column in header.filled if column > labels and column not in columns]
        self.unknown += [f"{array.name}[:,{cell_text(header.at(column))}]" for column in strangers]
        for row, line in zip(table.rows, found[labels], strict=True):
            if line is None:
                table.take(row, min(columns), None, f"{array.name}[{cell_text(row.at(labels))},:]")
            for column, place in columns.items() if line is not None else ():
                table.take(row, column, array.variables[(line or 0) * len(across) + place], "")
        return True


@dataclass
class Rows:
    """Those below a header."""

    reader: Reader
    section: Section
    rows: list[Row]
    numbers: int | None  # the column that numbers the solutions

    def take(self, row: Row, column: int, variable: Variable | None, label: str) -> None:
        """An empty cell gives no value. Without a variable, the label is noted as unknown."""
        reader, sheet = self.reader, self.section.sheet
        reader.budget.check()
        if (cell := row.at(column)) == "":
            return
        if variable is None:
            reader.unknown.append(label)
            return
        value = value_in(
            cell, variable, reader.network, decimal_comma=sheet.separator == ";", orders=self.section.orders
        )
        solution = reader.solutions[1 if self.numbers is None else row.at(self.numbers)]
        if solution.setdefault(variable.name, value) != value:
            raise sheet.error(row, column, f"this is a second value for {variable.name}", "delete one of the two")
