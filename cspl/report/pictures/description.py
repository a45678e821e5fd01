"""What a picture consists of. `report/painting.py` paints it as HTML and SVG, and the viewer paints it in pygame.

Lengths are pixels at the picture's natural size, y grows downward, and colors are `#rrggbb`.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from cspl.network.expression import Variable
from cspl.report import palette

Point = tuple[float, float]
Frame = tuple[float, float, float, float]  # left, top, right, bottom

LETTER = 7  # the width of a letter, roughly


class Pen(NamedTuple):
    color: str
    width: float = 1
    dashes: tuple[int, ...] = ()  # the lengths of dashes and gaps


OUTLINE = Pen("#333333", 0.6)


class Box(NamedTuple):
    frame: Frame
    fill: str | None
    pen: Pen | None = OUTLINE
    corner: float = 0


class Disc(NamedTuple):
    center: Point
    radius: float
    fill: str
    pen: Pen | None = OUTLINE


class Polygon(NamedTuple):
    corners: Sequence[Point]
    fill: str
    pen: Pen | None = OUTLINE


class Lines(NamedTuple):
    """Each line runs through its points."""

    lines: Sequence[Sequence[Point]]
    pen: Pen


class Label(NamedTuple):
    """A line of text, whose middle is at the height of `at`."""

    text: str
    at: Point
    anchor: Literal["start", "middle", "end"] = "middle"
    style: Literal["tick", "halo"] | None = None  # small and gray, or outlined to keep lines off the letters
    is_upright: bool = False
    shift: float = 0  # pixels to the right, also in a lane


class Fitted(NamedTuple):
    """In a lane: the first of ever shorter texts that fits into a share of its width."""

    texts: Sequence[str]
    at: Point
    room: float
    style: Literal["tick"] | None = None


class Choice(NamedTuple):
    """What a click assumes: a value from `first` at the left edge of a thing to `last` at its right."""

    first: int
    last: int


class Thing(NamedTuple):
    """Shapes that stand for one thing, such as a task. The first is its body, which a mark outlines."""

    kind: str
    title: str
    shapes: Sequence[Shape]
    variable: Variable | None = None
    mark: str | None = None  # a key of `palette.MARKS`
    choice: Choice | None = None


Shape = Box | Disc | Polygon | Lines | Label | Fitted | Thing


@dataclass(frozen=True)
class Sketch:
    """A drawing that keeps its proportions."""

    frame: Frame
    shapes: Sequence[Shape]


@dataclass(frozen=True)
class Lane:
    """A strip of a chart. It stretches while its text keeps its size, so x is a share of its width, from 0 to 1."""

    name: str
    height: float
    shapes: Sequence[Shape]
    summary: str | None = None  # for those who cannot see it


@dataclass(frozen=True)
class Chart:
    lanes: Sequence[Lane]
    margin: float  # for the names


class Option(NamedTuple):
    """A pencil mark."""

    text: str
    value: int


class Cell(NamedTuple):
    """`classes` has the sides on which a box ends (`top`, ...), and the keys of `palette.INKS` that apply."""

    text: str
    color: str = palette.WHITE
    classes: Collection[str] = ()
    variable: Variable | None = None
    mark: str | None = None
    options: Sequence[Option | None] = ()  # in place of the text; each keeps its spot, and None is one that is gone
    value: int | None = None  # that the cell stands for, on a board


PIECE, SET = "⬤", "●"  # texts of cells: a piece on a board, and a yes


@dataclass(frozen=True)
class Grid:
    rows: Sequence[str]
    columns: Sequence[str]
    cells: Sequence[Cell]  # row by row
    cell_size: Point | None = None  # room for all that a search may put into a cell
    is_fine: bool = False  # many small cells, which say no more than their color


@dataclass(frozen=True)
class Entries:
    """Cells side by side, each under its name."""

    names: Sequence[str]
    cells: Sequence[Cell]
    cell_size: Point | None = None


@dataclass(frozen=True)
class Legend:
    """Each entry is a drawing, 16 high, and what it stands for."""

    entries: Sequence[tuple[Shape, str]]
    width: int = 16


@dataclass(frozen=True)
class Folded:
    """What a page shows on a click, and the window leaves out."""

    summary: str
    content: Part | str


@dataclass(frozen=True)
class Listing:
    header: Sequence[str]
    rows: Sequence[Sequence[str | Folded]]


@dataclass(frozen=True)
class Note:
    text: str


@dataclass(frozen=True)
class Printed:
    """Text whose columns line up."""

    text: str


Part = Sketch | Chart | Grid | Entries | Legend | Folded | Listing | Note | Printed


@dataclass(frozen=True)
class Figure:
    kind: str
    caption: str  # without one, the parts stand alone
    parts: Sequence[Part]
    variables: Collection[Variable | None] = ()  # whose values it draws
    is_repeat: bool = False  # it lists values that another figure draws, so the window spares the room


def remark(text: str) -> Figure:
    return Figure("note", "", [Note(text)])
