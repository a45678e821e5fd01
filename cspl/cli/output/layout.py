"""Lays out an assignment: single variables as a list, arrays as rows, two-dimensional arrays as grids."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby, islice, pairwise, product

from cspl.moments import Moment
from cspl.network.codings import row_text
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Declaration, Network, Value
from cspl.network.numbers import decimal_text
from cspl.report.changes import Change, Move, change_cells
from cspl.report.labels import holds_lists
from cspl.solving.solution import visible_declarations
from cspl.solving.wording import table
from cspl.text import printable, spaced, width

LINE_WIDTH = 100
SHORT_LIST = 16  # a longer list of single variables is set in columns


def value_text(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(value_text, value))}]"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, tuple):
        return printable(row_text(value))
    if isinstance(value, str) and not value.isidentifier() and not isinstance(value, Moment):
        return '"' + printable(value.replace("\\", "\\\\").replace('"', '\\"')) + '"'
    return decimal_text(value) if type(value) is Fraction else str(value)


def printed_lines(text: str) -> list[str]:
    """What a model prints. Line ends and tabs do their work, and other control characters are spelled out."""
    return [spaced(line.expandtabs()) for line in text.removesuffix("\n").split("\n")] if text else []


def lay_out(network: Network, values: Values) -> Iterator[str]:
    """The lines are made as they are asked for, since an array may have millions of elements."""
    for listed, group in groupby(
        visible_declarations(network), lambda each: None if holds_lists(each) else _is_listed(each)
    ):
        if listed is None:
            entries = (entry for declaration in group for entry in _entries(network, declaration, values))
            yield from (line for entry in entries for line in _wrapped(entry))
            continue
        if listed:
            yield from _columns([entry for declaration in group for entry in _entries(network, declaration, values)])
            continue
        for array in group:
            if array.variables:
                yield from (_row if len(array.axes) == 1 else _grids)(network, array, values)


def change_lines(changes: Sequence[Change | Move]) -> list[str]:
    rows = [[what, was, "->", now] for what, was, now in (change_cells(each, value_text) for each in changes)]
    return ["changes:", *(f"  {line}" for line in table(rows))] if rows else []


def fits_one_line(network: Network) -> bool:
    items = sum(len(family.items) for family in network.families)
    return len(network.visible) + items <= SHORT_LIST and all(
        len(each.axes) < 2 for each in visible_declarations(network)
    )


def one_line(network: Network, values: Values) -> str:
    parts: list[str] = []
    for declaration in visible_declarations(network):
        if _is_listed(declaration) or holds_lists(declaration):
            parts += _entries(network, declaration, values)
        else:
            parts.append(" ".join([_title(declaration), *_cells(network, declaration.variables, values)]))
    return ", ".join(parts)


def _is_listed(declaration: Declaration) -> bool:
    """Whether each of its variables needs its name beside it: a row does not show keys such as symbols."""
    return not declaration.axes or (len(declaration.axes) == 1 and not _is_run(declaration.axes[0]))


def _wrapped(entry: str) -> Iterator[str]:
    """A long list goes on after a comma."""
    line, *items = entry.split(", ")
    for item in items:
        if width(line) + width(item) + 3 > LINE_WIDTH:
            yield line + ","
            line = "  " + item
        else:
            line += ", " + item
    yield line


def _is_run(axis: Sequence[Value]) -> bool:
    if isinstance(axis, range):
        return axis.step == 1
    numbers = [key for key in axis if type(key) is int]
    return len(numbers) == len(axis) and all(b - a == 1 for a, b in pairwise(numbers))


def _cells(network: Network, variables: Iterable[Variable], values: Values) -> Iterator[str]:
    for variable in variables:
        value = values[variable.index]
        is_plain = variable.kind == "integer" and variable.scale == 1
        yield str(value) if is_plain else value_text(network.shown(variable, value))


def _entries(network: Network, declaration: Declaration, values: Values) -> Iterator[str]:
    for variable, cell in zip(declaration.variables, _cells(network, declaration.variables, values), strict=True):
        yield f"{network.captions.get(variable.index, variable.name)} = {cell}"


def _columns(entries: list[str]) -> list[str]:
    if len(entries) <= SHORT_LIST:
        return entries
    across = min(10, max(1, LINE_WIDTH // (max(map(width, entries)) + 3)))
    return table([entries[start : start + across] for start in range(0, len(entries), across)], gap="   ")


def _title(array: Declaration, fixed: Sequence[Value] = ()) -> str:
    """Such as `q[1..8] =`, or `cube[2, 0..3, 0..3] =` for one layer. A `:` stands for keys that the grid shows."""
    spans = [f"{axis[0]}..{axis[-1]}" if axis and _is_run(axis) else ":" for axis in array.axes[len(fixed) :]]
    return f"{array.name}[{', '.join([*map(value_text, fixed), *spans])}] ="


def _row(network: Network, array: Declaration, values: Values) -> Iterator[str]:
    first = _cells(network, array.variables[:LINE_WIDTH], values)  # more would not fit either
    if width(line := " ".join([_title(array), *first])) <= LINE_WIDTH:
        yield line
        return
    widest = max(map(width, _cells(network, array.variables, values)))
    across = max(1, (LINE_WIDTH - 1) // (widest + 1))
    across -= across % 5 if across > 5 else 0  # so that a position is easy to count off
    yield _title(array)
    cells = _cells(network, array.variables, values)
    while row := [" " * (widest - width(cell)) + cell for cell in islice(cells, across)]:
        yield "  " + " ".join(row)


def _grids(network: Network, array: Declaration, values: Values) -> Iterator[str]:
    *outer, down, across = array.axes
    numbers = array.variables[0].kind == "integer"
    cells = _cells(network, array.variables, values)
    for fixed in product(*outer):
        rows = [list(islice(cells, len(across))) for _ in down]
        labelled = not (_is_run(down) and _is_run(across))
        if labelled:
            rows = [
                ["", *map(value_text, across)],
                *([value_text(key), *row] for key, row in zip(down, rows, strict=True)),
            ]
        right = range(labelled, len(across) + 1) if numbers else ()
        yield _title(array, fixed)
        yield from ("  " + line for line in table(rows, right, "  " if labelled else " "))
