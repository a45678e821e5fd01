"""The values themselves: a board, a grid for an array of two or more axes, and a row of cells for the rest."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import product

from cspl.network.expression import Variable
from cspl.network.network import Declaration, Network, Value
from cspl.report import palette
from cspl.report.labels import LONGEST_CELL, key_parts, value_text, visible_declarations
from cspl.report.pictures.cells import CROSS, Cells, is_yes_or_no
from cspl.report.pictures.circuits import ordered
from cspl.report.pictures.description import (
    PIECE,
    Box,
    Cell,
    Disc,
    Entries,
    Figure,
    Folded,
    Grid,
    Legend,
    Listing,
    Note,
    Part,
    Shape,
    Sketch,
    Thing,
    remark,
)
from cspl.report.pictures.scene import Outline, Scene
from cspl.text import width

MAX_CELLS = 20_000  # of one solution
_FOLDED_FROM = 200  # single variables, from which they are shown only on a click
_LARGEST_BOARD, _MOST_SQUARED = 5_000, 64  # rows; past the second, only the pieces are drawn
_BOARD_SIDE = 600  # of such a board
_FINE_FROM = 20  # columns, from which a grid of marks gets small cells
_SPARSEST = 3  # cells of a grid for each that is filled
_SQUARES = "#f7f1e3", "#dfd0ae"
_SIDES = {"top": (-1, 0), "bottom": (1, 0), "left": (0, -1), "right": (0, 1)}


def value_grids(scene: Scene, drawn: Collection[Variable | None] = ()) -> Iterator[Figure]:
    """The variables that other pictures have `drawn` get no colors, which would only distract."""
    declarations = [each for each in visible_declarations(scene.network) if each.variables[0].kind != "list"]
    room = MAX_CELLS
    if singles := [each.variables[0] for each in declarations if not each.axes][:room]:
        room -= len(singles)
        names = [scene.network.captions.get(each.index, each.name) for each in singles]
        entries = _entries(names, Cells(scene, singles, colored=False))
        if len(singles) > _FOLDED_FROM:
            entries = Folded(f"All {len(singles):,}", entries)
        yield Figure("values", "Values", [entries], is_repeat=all(each in drawn for each in singles))
    left_out = sum(len(each.variables) for each in declarations) - len(singles)
    for array in declarations:
        if array.axes and len(array.variables) <= room:
            room -= len(array.variables)
            left_out -= len(array.variables)
            is_drawn = [each in drawn for each in array.variables]
            if len(declarations) == 1 and not scene.network.families and not any(is_drawn) and _is_board(scene, array):
                is_large = len(array.variables) > _MOST_SQUARED
                yield (_large_board if is_large else _board)(scene, array)
                yield from (
                    [replace(_one_axis(scene, array, plain=True), is_repeat=True)]
                    if is_large and not scene.is_searching
                    else ()
                )
            else:
                figure = (_one_axis if len(array.axes) == 1 else _layers)(scene, array, plain=any(is_drawn))
                yield replace(figure, is_repeat=all(is_drawn))
    if left_out:
        yield remark(f"Not shown: {left_out:,} further values. A .csv or .xlsx file has them all.")


def marked_grids(network: Network, marked: Collection[Variable]) -> Iterator[Figure]:
    """Where some variables lie in their arrays of two axes."""
    cross = Cell(CROSS, palette.COLORS[1])
    for array in visible_declarations(network):
        if len(array.axes) == 2 and len(array.variables) <= MAX_CELLS:
            cells = [cross if variable in marked else Cell("") for variable in array.variables]
            if cross in cells:
                yield Figure("grid", f"Where it lies in {array.name}", [Grid(*_headings(*array.axes), cells)])


def _headings(*axes: Sequence[Value]) -> tuple[list[str], list[str]]:
    down, across = (list(map(value_text, axis)) for axis in axes)
    return down, across


def _layers(scene: Scene, array: Declaration, *, plain: bool) -> Figure:
    """A grid of the last two axes, for each index of the others."""
    as_marks = all(map(is_yes_or_no, array.variables))
    made = Cells(scene, array.variables, colored=not plain, as_marks=as_marks)
    edges = scene.outline.once(_box_edges)
    cells = [
        cell._replace(classes=[*cell.classes, *edges[variable]]) if variable in edges else cell
        for variable, cell in zip(array.variables, made.cells, strict=True)
    ]
    rows, columns = _headings(*array.axes[-2:])
    is_fine = as_marks and _is_fine(columns) and not scene.is_searching
    size = len(rows) * len(columns)
    parts: list[Part] = []
    for place, keys in enumerate(product(*array.axes[:-2])):
        parts += [Note(f"{array.name}[{', '.join(map(value_text, keys))}, :, :]")] if keys else []
        parts.append(Grid(rows, columns, cells[place * size : (place + 1) * size], made.size, is_fine))
    if made.is_puzzle:
        parts.append(made.legend())
    return Figure("grid", array.name, parts)


def _is_fine(columns: Sequence[str]) -> bool:
    return len(columns) >= _FINE_FROM and max(map(len, columns)) <= 2


def _is_board(scene: Scene, array: Declaration) -> bool:
    """Whether it puts one piece in each row and column of a square, as with queens."""
    first, count = array.variables[0], len(array.variables)
    if len(array.axes) > 1 or not isinstance(array.axes[0], range) or not 3 < count <= _LARGEST_BOARD:
        return False
    same = all((each.domain, each.kind, each.scale) == (first.domain, "integer", 1) for each in array.variables)
    distinct = scene.is_searching or len(set(map(scene.shown, array.variables))) == count
    return same and distinct and first.domain.size == count and not scene.outline.once(ordered)


def _board(scene: Scene, array: Declaration) -> Figure:
    """A square that a piece can no longer take is crossed out."""
    values, cells = sorted(array.variables[0].domain), []
    for row, variable in enumerate(array.variables):
        domain, mark = scene.domains[variable.index], scene.mark(variable)
        for column, value in enumerate(values):
            is_left, color = value in domain, _SQUARES[(row + column) % 2]
            if domain.size == 1:
                text, ink = (
                    PIECE if is_left else "",
                    ["deduced"] * bool(scene.guessed and variable.index not in scene.guessed),
                )
            else:
                text, ink = "" if is_left else CROSS, ["open" if domain else "empty"]
            cells.append(Cell(text, color, ink, variable, mark if is_left or not domain else None, value=value))
    rows, columns = _headings(array.axes[0], values)
    is_fine = _is_fine(columns)
    caption = f"{array.name}[row] = column"
    parts: list[Part] = [Grid(rows, columns, cells, None if is_fine else (32, 32), is_fine)]
    if scene.is_searching:
        keys = (palette.SLATE, "placed"), (palette.INKS["deduced"], "has one square left")
        parts.append(Legend([(Disc((8, 8), 6, color, None), text) for color, text in keys[: 1 + bool(scene.guessed)]]))
    return Figure("grid", caption, parts)


def _large_board(scene: Scene, array: Declaration) -> Figure:
    columns = {value: column for column, value in enumerate(sorted(array.variables[0].domain))}
    pitch = _BOARD_SIDE / len(columns)
    shapes: list[Shape] = [Box((0, 0, _BOARD_SIDE, _BOARD_SIDE), _SQUARES[0])]
    for row, variable in enumerate(array.variables):
        if (domain := scene.domains[variable.index]).size == 1:
            center = pitch * (columns[domain.low] + 0.5), pitch * (row + 0.5)
            piece = Disc(center, max(1.5, 0.4 * pitch), palette.SLATE, None)
            shapes.append(Thing("piece", f"{variable.name} = {domain.low}", [piece], variable, scene.mark(variable)))
    return Figure("grid", f"{array.name}[row] = column", [Sketch((-4, -4, _BOARD_SIDE + 4, _BOARD_SIDE + 4), shapes)])


def _one_axis(scene: Scene, array: Declaration, *, plain: bool) -> Figure:
    """Many names that share a few values, as guests do tables, are listed by value. Pairs as indexes make a grid."""
    keys = key_parts(array)[0]
    names = [", ".join(map(value_text, parts)) for parts in keys]
    values = [value for each in array.variables if (value := scene.shown(each)) is not None]
    if scene.is_searching:
        distinct = max(each.domain.size for each in array.variables)
    else:
        distinct = len(set(values))
        is_named = isinstance(keys[0][0], str) and len({isinstance(value, str) for value in values}) == 1
        if not plain and is_named and len(values) > 12 and 3 * distinct <= len(values):
            listing = _by_value([f"({name})" for name in names] if keys[0][1:] else names, values)
            return Figure("values", array.name, [listing])
    made = Cells(scene, array.variables, colored=not plain and 2 * distinct <= len(names))
    if len(keys[0]) == 2:
        down, across = (list(dict.fromkeys(axis)) for axis in zip(*keys, strict=True))
        if len(down) * len(across) <= _SPARSEST * len(keys):
            by_key = dict(zip(keys, made.cells, strict=True))
            filled = [by_key.get(key, Cell("")) for key in product(down, across)]
            return Figure("grid", array.name, [Grid(*_headings(down, across), filled, made.size)])
    return Figure("values", array.name, [_entries(names, made)])


def _by_value(names: Sequence[str], values: Sequence[Value]) -> Listing:
    """What is not chosen, with 0 or false, comes last, and is folded away if it is most."""
    members: defaultdict[Value, list[str]] = defaultdict(list)
    for name, value in zip(names, values, strict=True):
        members[value].append(name)

    def row(value: Value) -> tuple[str | Folded, ...]:
        text, count = ", ".join(members[value]), len(members[value])
        is_folded = value == 0 and len(values) > count > len(values) / 2
        return value_text(value), f"{count:,}", Folded("All the others", text) if is_folded else text

    order = sorted(members, key=lambda value: (value == 0, value))
    return Listing(["Value", "Count", "Indexes"], list(map(row, order)))


def _entries(names: Sequence[str], made: Cells) -> Part:
    """Side by side, unless the names are so long that a list reads better."""
    if made.size is None and sum(map(width, names)) > LONGEST_CELL * len(names) / 2:
        return Listing(["Name", "Value"], [(name, cell.text) for name, cell in zip(names, made.cells, strict=True)])
    return Entries(names, made.cells, made.size)


def _box_edges(outline: Outline) -> dict[Variable, set[str]]:
    """The sides on which a cell lies at the edge of a box whose cells all differ, as in Sudoku."""
    edges: defaultdict[Variable, set[str]] = defaultdict(set)
    groups = [clique.terms for clique in outline.facts.cliques] if outline.facts else []
    for array in outline.network.declarations:
        if len(array.axes) != 2 or len(array.variables) > MAX_CELLS:
            continue
        spots = {variable: divmod(place, len(array.axes[1])) for place, variable in enumerate(array.variables)}
        for terms in groups:
            box = {spots[term]: term for term in terms if isinstance(term, Variable) and term in spots}
            rows, columns = ({spot[axis] for spot in box} for axis in (0, 1))
            if min(len(rows), len(columns)) > 1 and len(box) == len(rows) * len(columns) < len(spots):
                for (row, column), variable in box.items():
                    edges[variable] |= {side for side, (dy, dx) in _SIDES.items() if (row + dy, column + dx) not in box}
    return edges
