"""Lays the figures of a page out side by side, as a browser would. Lengths are those of the description."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cspl.report.labels import LONGEST_CELL, shortened
from cspl.report.pictures.description import (
    Box,
    Cell,
    Chart,
    Entries,
    Figure,
    Folded,
    Frame,
    Grid,
    Legend,
    Listing,
    Note,
    Part,
    Point,
    Printed,
    Shape,
    Sketch,
)
from cspl.text import printable, width

from .palette import INK, MUTED, Color
from .text import width_of, wrapped

TEXT, LINE = 12, 16  # the size of most text, and the height of its lines
TYPED = 8.4  # the width of a letter of printed text
MOST_LINES, MOST_LETTERS, MOST_ENTRIES = 60, 160, 16  # of a listing or printed text; of its lines; of a legend
GAP = 22  # between figures


class Text(NamedTuple):
    text: str
    anchor: str = "midleft"
    size: float = TEXT
    color: Color = MUTED
    room: float | None = None


class Typed(NamedTuple):
    """A line whose letters all have one width."""

    text: str


class Tile(NamedTuple):
    cell: Cell
    size: Point


class Drawing(NamedTuple):
    shapes: Sequence[Shape]
    stretch: float = 1  # of x


Item = Text | Typed | Tile | Drawing


class Block:
    """Items, each at its spot."""

    def __init__(self, width: float = 0, height: float = 0) -> None:
        self.width, self.height = width, height
        self.items: list[tuple[float, float, Item]] = []

    def put(self, x: float, y: float, item: Item) -> Block:
        self.items.append((x, y, item))
        return self

    def add(self, left: float, top: float, other: Block) -> None:
        self.items += [(left + x, top + y, item) for x, y, item in other.items]
        self.width, self.height = max(self.width, left + other.width), max(self.height, top + other.height)


def sheet(figures: Sequence[Figure], room: float, side: float = 0) -> Block:
    """Rows of figures, no wider than `room` unless one figure is. With room at the `side`, all but charts go there."""
    charts = [figure for figure in figures if any(isinstance(part, Chart) for part in figure.parts)]
    if not side or not 0 < len(charts) < len(figures):
        return _flowed((_figure(figure, room) for figure in figures), room, GAP, GAP / 2)
    block = sheet(charts, room)
    block.add(room + GAP, 0, sheet([figure for figure in figures if all(figure is not each for each in charts)], side))
    return block


def _flowed(blocks: Iterable[Block], room: float, across: float, down: float) -> Block:
    whole, left, top = Block(), 0.0, 0.0
    for block in blocks:
        if left and left + block.width > room:
            left, top = 0, whole.height + down
        whole.add(left, top, block)
        left += block.width + across
    return whole


def _stacked(blocks: Iterable[Block], gap: float = 0) -> Block:
    return _flowed((block for block in blocks if block.height), 0, 1, gap)


def _figure(figure: Figure, room: float) -> Block:
    """Its words take no more width than its drawings do."""
    drawn = {id(part): _part(part, room) for part in figure.parts if not isinstance(part, Note | Legend)}
    width = max((block.width for block in drawn.values()), default=room)
    words = min(room, max(width, 200))
    caption = _lines(figure.caption, words, INK, 13) if figure.caption else Block()
    return _stacked([caption, *(drawn.get(id(part)) or _part(part, words) for part in figure.parts)], 4)


def _part(part: Part, room: float) -> Block:
    match part:
        case Sketch((left, top, right, bottom), shapes):
            return Block(right - left, bottom - top).put(-left, -top, Drawing(shapes))
        case Chart():
            return _chart(part, room)
        case Grid():
            return _grid(part)
        case Entries(names, cells, size):
            return _flowed((_entry(*entry, size) for entry in zip(names, cells, strict=True)), room, 4, 4)
        case Legend(entries, pixels):
            keys = [_key(shape, text, pixels, room) for shape, text in entries[:MOST_ENTRIES]]
            return _flowed([*keys, _more(len(entries) - len(keys))], room, 12, 2)
        case Listing():
            return _listing(part, room)
        case Note(text):
            return _lines(text, room, MUTED, 11)
        case Printed(text):
            return _printed(text)
    return Block()


def _lines(text: str, room: float, color: Color = INK, size: float = TEXT) -> Block:
    lines = wrapped(text, size, room)[:4]
    block = Block(max(width_of(line, size) for line in lines), LINE * len(lines))
    for row, line in enumerate(lines):
        block.put(0, LINE * (row + 0.5), Text(line, size=size, color=color))
    return block


def _more(count: int) -> Block:
    return _lines(f"and {count:,} more", 200, MUTED) if count > 0 else Block()


def _chart(chart: Chart, room: float) -> Block:
    block = Block(room)
    for lane in chart.lanes:
        block.put(chart.margin, block.height, Drawing(lane.shapes, room - chart.margin - 14))
        name = Text(shortened(lane.name, 40), "midright", color=INK, room=chart.margin - 6)
        block.put(chart.margin - 6, block.height + lane.height / 2, name)
        block.height += lane.height
    return block


def _grid(grid: Grid) -> Block:
    rows, columns = ([shortened(text, LONGEST_CELL) for text in axis] for axis in (grid.rows, grid.columns))
    size = 9 if grid.is_fine else 11
    across, down = (14, 14) if grid.is_fine else grid.cell_size or (_widest({cell.text for cell in grid.cells}), 28)
    across = max(across, *(width_of(text, size) + 3 for text in columns))
    left = max(width_of(text, size) for text in rows) + 6
    block = Block(left + across * len(columns), LINE + down * len(rows))
    for column, text in enumerate(columns):
        block.put(left + across * (column + 0.5), LINE / 2 - 1, Text(text, "center", size))
    for row, text in enumerate(rows):
        block.put(left - 6, LINE + down * (row + 0.5), Text(text, "midright", size))
    for place, cell in enumerate(grid.cells):
        row, column = divmod(place, len(columns))
        block.put(left + across * column, LINE + down * row, Tile(cell, (across, down)))
    return block


def _widest(texts: Iterable[str]) -> float:
    return max(28, *(width_of(shortened(text, LONGEST_CELL), 13) + 10 for text in texts))


def _entry(name: str, cell: Cell, size: Point | None) -> Block:
    name = shortened(name, LONGEST_CELL)
    across, down = size or (_widest([cell.text]), 28)
    across = max(across, width_of(name, 11) + 4)
    block = Block(across, LINE + down).put(across / 2, LINE / 2, Text(name, "center", 11))
    return block.put(0, LINE, Tile(cell, (across, down)))


def _key(shape: Shape, text: str, pixels: int, room: float) -> Block:
    block = Block(pixels, LINE).put(0, 0, Drawing([shape]))
    block.add(pixels + 4, 0, _lines(text, room - pixels - 4, INK, 11))
    return block


def _listing(listing: Listing, room: float) -> Block:
    rows = [[cell.summary if isinstance(cell, Folded) else cell for cell in row] for row in listing.rows[:MOST_LINES]]
    table = [listing.header, *rows]
    used = [column for column in range(len(listing.header)) if any(row[column] for row in rows)]
    widths = [min(max(width_of(row[column], TEXT) for row in table), room / 2) + 14 for column in used]
    lines = []
    for row in table:
        lines.append(line := Block())
        for place, column in enumerate(used):
            line.add(sum(widths[:place]), 0, _lines(row[column], widths[place] - 13, INK if lines[1:] else MUTED))
    return _stacked([*lines, _more(len(listing.rows) - len(rows))], 2)


def _printed(text: str) -> Block:
    every = text.expandtabs().split("\n")
    lines = [printable(line[:MOST_LETTERS]) + "…" * (len(line) > MOST_LETTERS) for line in every[:MOST_LINES]]
    block = Block(TYPED * max(map(width, lines)) + 20, LINE * len(lines) + 16)
    frame: Frame = 0, 0, block.width, block.height
    block.put(0, 0, Drawing([Box(frame, "#eeede8", None, 5)]))
    for row, line in enumerate(lines):
        block.put(10, 8 + LINE * (row + 0.5), Typed(line))
    return _stacked([block, _more(len(every) - len(lines))])
