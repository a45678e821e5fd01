"""Lays out an assignment: single variables as a list, arrays as rows, two-dimensional arrays as grids."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, pairwise, product

from cspl.network.network import Declaration, Network, Value
from cspl.network.numbers import decimal_text
from cspl.solving.solution import Solution, visible_declarations
from cspl.solving.wording import table
from cspl.text import printable, spaced, width

LINE_WIDTH = 100
SHORT_LIST = 16  # a longer list of single variables is set in columns


def value_text(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str) and not value.isidentifier():
        return '"' + printable(value.replace("\\", "\\\\").replace('"', '\\"')) + '"'
    return decimal_text(value) if type(value) is Fraction else str(value)


def printed_lines(text: str) -> list[str]:
    """What a model prints. Line ends and tabs do their work, and other control characters are spelled out."""
    return [spaced(line.expandtabs()) for line in text.removesuffix("\n").split("\n")] if text else []


def lay_out(network: Network, solution: Solution) -> list[str]:
    lines = []
    for listed, group in groupby(visible_declarations(network), _is_listed):
        if listed:
            lines += _columns([entry for declaration in group for entry in _entries(network, declaration, solution)])
            continue
        for array in group:
            cells = [value_text(solution[variable.name]) for variable in array.variables]
            lines += _row(array, cells) if len(array.axes) == 1 else _grids(array, cells)
    return lines


def fits_one_line(network: Network) -> bool:
    return len(network.visible) <= SHORT_LIST and all(len(each.axes) < 2 for each in visible_declarations(network))


def one_line(network: Network, solution: Solution) -> str:
    parts: list[str] = []
    for declaration in visible_declarations(network):
        if _is_listed(declaration):
            parts += _entries(network, declaration, solution)
        else:
            cells = [value_text(solution[variable.name]) for variable in declaration.variables]
            parts.append(" ".join([_title(declaration), *cells]))
    return ", ".join(parts)


def _is_listed(declaration: Declaration) -> bool:
    """Whether each of its variables needs its name beside it: a row does not show keys such as symbols."""
    return not declaration.axes or (len(declaration.axes) == 1 and not _is_run(declaration.axes[0]))


def _is_run(axis: Sequence[Value]) -> bool:
    if isinstance(axis, range):
        return axis.step == 1
    return all(type(key) is int for key in axis) and all(int(b) - int(a) == 1 for a, b in pairwise(axis))


def _entries(network: Network, declaration: Declaration, solution: Solution) -> Iterator[str]:
    for variable in declaration.variables:
        name = network.captions.get(variable.index, variable.name)
        yield f"{name} = {value_text(solution[variable.name])}"


def _columns(entries: list[str]) -> list[str]:
    if len(entries) <= SHORT_LIST:
        return entries
    across = min(10, max(1, LINE_WIDTH // (max(map(width, entries)) + 3)))
    return table([entries[start : start + across] for start in range(0, len(entries), across)], gap="   ")


def _title(array: Declaration, fixed: Sequence[Value] = ()) -> str:
    """Such as `q[1..8] =`, or `cube[2, 0..3, 0..3] =` for one layer. A `:` stands for keys that the grid shows."""
    spans = [f"{axis[0]}..{axis[-1]}" if axis and _is_run(axis) else ":" for axis in array.axes[len(fixed) :]]
    return f"{array.name}[{', '.join([*map(value_text, fixed), *spans])}] ="


def _row(array: Declaration, cells: list[str]) -> list[str]:
    if not cells:
        return []
    if width(line := " ".join([_title(array), *cells])) <= LINE_WIDTH:
        return [line]
    widest = max(map(len, cells))
    across = max(1, (LINE_WIDTH - 1) // (widest + 1))
    across -= across % 5 if across > 5 else 0  # so that a position is easy to count off
    cells = [cell.rjust(widest) for cell in cells]
    return [_title(array), *("  " + " ".join(cells[start : start + across]) for start in range(0, len(cells), across))]


def _grids(array: Declaration, cells: list[str]) -> Iterator[str]:
    if not cells:
        return
    *outer, down, across = array.axes
    numbers = array.variables[0].kind == "integer"
    remaining = (cells[start : start + len(across)] for start in range(0, len(cells), len(across)))
    for fixed in product(*outer):
        rows = [next(remaining) for _ in down]
        labelled = not (_is_run(down) and _is_run(across))
        if labelled:
            rows = [
                ["", *map(value_text, across)],
                *([value_text(key), *row] for key, row in zip(down, rows, strict=True)),
            ]
        right = range(labelled, len(across) + 1) if numbers else ()
        yield _title(array, fixed)
        yield from ("  " + line for line in table(rows, right, "  " if labelled else " "))
