"""The tables of `show`, as the sheets of a workbook or the sections of a CSV file."""

from __future__ import annotations

from cspl.network.network import Value
from cspl.report.answer import Answer
from cspl.report.summary import ShownTable, shown_lines, shown_tables
from cspl.report.tables import Table


def shown_sheets(answer: Answer) -> list[Table]:
    """With several solutions, a first column numbers them. None takes the name by which an array is read back."""
    taken = {"variables", "summary", *(each.name.lower() for each in answer.network.declarations if each.axes)}
    by_title: dict[str, list[tuple[int, ShownTable]]] = {}
    for number, shown in enumerate(answer.shown, 1):
        for table in shown_tables(shown):
            by_title.setdefault(table.title, []).append((number, table))
    sheets = []
    for title, same in by_title.items():
        first = same[0][1]
        sheet = Table(
            f"{title} (shown)" if title.lower() in taken else title,
            first.header,
            first.rows,
            int(first.is_grid),
            first.is_grid,
        )
        if len(answer.shown) > 1:
            columns = list(dict.fromkeys(column for _, table in same for column in table.header))
            records = [
                (number, dict(zip(table.header, row, strict=True))) for number, table in same for row in table.rows
            ]
            sheet.rows = [[number, *(record.get(column, "") for column in columns)] for number, record in records]
            sheet.header, sheet.label_columns = ["solution", *columns], sheet.label_columns + 1
        sheets.append(sheet)
    return sheets


def shown_values(answer: Answer) -> list[Table]:
    """A table of what else is shown, if anything is."""
    numbered: list[list[Value]] = [
        [number, *line] for number, shown in enumerate(answer.shown, 1) for line in shown_lines(shown)
    ]
    first = int(len(answer.shown) == 1)
    header: list[Value] = ["solution", "shown", "value"]
    return [Table("summary", header[first:], [row[first:] for row in numbered], 2 - first)] if numbered else []
