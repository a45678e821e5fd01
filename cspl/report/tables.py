"""Solutions as tables: a grid for an array of two axes, and rows for anything else."""

from __future__ import annotations

import csv
import io
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, product
from typing import Any

from cspl.network.evaluator import Values
from cspl.network.network import Declaration, Network, Value
from cspl.report.answer import Answer
from cspl.report.changes import HEADER, change_cells
from cspl.report.labels import holds_lists, key_parts, position_heading, value_text, visible_declarations

MAX_COLUMNS = 16_000  # of a grid, just under a spreadsheet's limit; a wider array is given in rows
_FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")


@dataclass
class Table:
    name: str
    header: list[Value]
    rows: list[list[Value]]
    label_columns: int  # how many columns at the left say what a row is about
    is_grid: bool = False
    changed: Sequence[tuple[int, int]] = ()  # the row and the column of each cell that differs from the plan


def tables_of(answer: Answer) -> list[Table]:
    """One for the single variables, and one for each array. With several solutions, a first column numbers them."""
    each = [list(_tables(answer.network, values, answer.changed(at))) for at, values in enumerate(answer.solutions)]
    if len(each) == 1:
        return each[0]
    return [
        Table(
            same[0].name,
            ["solution", *same[0].header],
            [[number, *row] for number, table in enumerate(same, 1) for row in table.rows],
            same[0].label_columns + 1,
            same[0].is_grid,
            [
                (above + row, column + 1)
                for above, table in zip(accumulate((len(table.rows) for table in same), initial=0), same, strict=False)
                for row, column in table.changed
            ],
        )
        for same in zip(*each, strict=True)
    ]


def question_tables(answer: Answer) -> Iterator[Table]:
    """The trade-offs and the changes, if there are any."""
    if answer.trade_offs:
        rows: list[list[Value]] = [[number, *point] for number, point in enumerate(answer.trade_offs, 1)]
        yield Table("trade-offs", ["solution", *answer.goals], rows, 1)
    if any(answer.changes):
        numbered = len(answer.changes) > 1
        rows = [
            [*[number] * numbered, *change_cells(change)]
            for number, changes in enumerate(answer.changes, 1)
            for change in changes
        ]
        yield Table("changes", [*["solution"] * numbered, *map(str.lower, HEADER)], rows, 1 + numbered)


def csv_content(answer: Answer, shown: Sequence[Table] = ()) -> bytes:
    """Several tables stand one below the other, each under its name. Without any, there is just the verdict."""
    tables = [*shown, *_side_by_side(tables_of(answer))]
    rows: list[Sequence[Value]] = [] if tables else [[answer.verdict]]
    for table in tables:
        if len(tables) > 1:
            rows += [[], [table.name]] if rows else [[table.name]]
        rows += [table.header, *table.rows]
    return csv_bytes(rows)


def csv_bytes(rows: Sequence[Sequence[Value]]) -> bytes:
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_csv_cell, row) for row in rows)
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")  # Excel needs the mark


def _csv_cell(value: Value) -> str | int:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if type(value) is int:
        return value
    is_risky = isinstance(value, str) and (value.startswith(_FORMULA_SIGNS) or value.lstrip().startswith("="))
    return f"'{value}" if is_risky else value_text(value)


def _tables(network: Network, values: Values, changed: Collection[object]) -> Iterator[Table]:
    declarations = visible_declarations(network)
    singles = [each.variables[0] for each in declarations if not each.axes and not holds_lists(each)]
    if singles:
        rows = [
            [network.captions.get(each.index, each.name), network.shown(each, values[each.index])] for each in singles
        ]
        marked = [(row, 1) for row, each in enumerate(singles) if each.name in changed]
        yield Table("variables", ["name", "value"], rows, 1, changed=marked)
    for array in declarations:
        if holds_lists(array) or array.axes:
            cells: list[Any] = [network.shown(variable, values[variable.index]) for variable in array.variables]
            table = (_list_table if holds_lists(array) else _table)(array, cells)
            table.changed = _marked(table, array, cells, changed) if changed else ()
            yield table


def _marked(
    table: Table, array: Declaration, cells: Sequence[Any], changed: Collection[object]
) -> list[tuple[int, int]]:
    keys: list[object] = [variable.name for variable in array.variables]
    if holds_lists(array):
        keys = [(name, item) for name, items in zip(keys, cells, strict=True) for item in items or [""]]
    width = len(table.header) - table.label_columns
    return [(at // width, table.label_columns + at % width) for at, key in enumerate(keys) if key in changed]


def _table(array: Declaration, cells: Sequence[Value]) -> Table:
    if len(array.axes) == 2 and (width := len(array.axes[1])) <= MAX_COLUMNS:
        rows = [[key, *cells[place * width : (place + 1) * width]] for place, key in enumerate(array.axes[0])]
        return Table(array.name, ["", *array.axes[1]], rows, 1, is_grid=True)
    indexes = product(*key_parts(array))
    rows = [[*chain(*index), cell] for index, cell in zip(indexes, cells, strict=True)]
    count = len(rows[0]) - 1
    return Table(array.name, [*_index_headings(count), array.name], rows, count)


def _index_headings(count: int) -> list[str]:
    return ["index"] if count == 1 else [f"index {number}" for number in range(1, count + 1)]


def _list_table(array: Declaration, lists: Sequence[Any]) -> Table:
    """A row for each item, counted from 1. An empty list has one row with no item."""
    rows: list[list[Value]] = []
    for index, items in zip(product(*key_parts(array)), lists, strict=True):
        rows += [[*chain(*index), *entry] for entry in enumerate(items, 1)] or [[*chain(*index), "", ""]]
    count = len(rows[0]) - 2
    return Table(array.name, [*_index_headings(count), position_heading(array), array.name], rows, count + 1)


def _side_by_side(tables: Sequence[Table]) -> list[Table]:
    """Arrays in rows with the same indexes become the columns of one table."""
    merged: dict[object, Table] = {}
    for place, table in enumerate(tables):
        labels = tuple(tuple(row[: table.label_columns]) for row in [table.header, *table.rows])
        first = merged.setdefault(place if table.is_grid else labels, table)
        if first is not table:
            first.name += f", {table.name}"
            for row, other in zip([first.header, *first.rows], [table.header, *table.rows], strict=True):
                row.append(other[-1])
    return list(merged.values())
