"""Paints the description of a picture as HTML and SVG."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import ceil, sqrt
from xml.etree.ElementTree import Element

from cspl.report import palette
from cspl.report.labels import LONGEST_CELL, shortened
from cspl.report.markup import Content, figure, listing, note, percent, short, tag
from cspl.report.pictures.description import (
    LETTER,
    PIECE,
    SET,
    Box,
    Cell,
    Chart,
    Disc,
    Entries,
    Figure,
    Fitted,
    Folded,
    Grid,
    Label,
    Lane,
    Legend,
    Lines,
    Listing,
    Note,
    Option,
    Part,
    Pen,
    Point,
    Polygon,
    Printed,
    Shape,
    Sketch,
    Thing,
)
from cspl.report.style import CHART_WIDTHS
from cspl.text import width

_PAGE_WIDTH = 700  # pixels that paper has room for; a wider grid continues below


def painted(picture: Figure) -> Content:
    parts = [_part(part, picture.caption) for part in picture.parts]
    return figure(picture.kind, picture.caption, parts) if picture.caption else parts


def _part(part: Part | str, caption: str = "") -> Content:
    match part:
        case Sketch((left, top, right, bottom), shapes):
            view = " ".join(map(short, (left, top, right - left, bottom - top)))
            style = f"max-width: {short(1.15 * (right - left))}px"
            drawing = map(_Svg().paint, shapes)
            return tag("svg", drawing, viewBox=view, style=style, class_="plane", role="img", aria_label=caption)
        case Chart(lanes, margin):
            return tag("div", map(_lane, lanes), class_="band", style=f"--names: {short(margin)}px")
        case Grid():
            return _tables(part)
        case Entries(names, cells, size):
            pairs = zip(names, cells, strict=True)
            entries = (tag("div", tag("span", name), _cell("b", cell, cell.text)) for name, cell in pairs)
            return tag("div", entries, class_="entries", style=_size(size))
        case Legend(entries, pixels):
            items = (tag("span", tag("svg", _Svg().paint(key), width=pixels, height=16), text) for key, text in entries)
            return tag("div", items, class_="legend")
        case Folded(summary, content):
            return tag("details", tag("summary", summary), _part(content))
        case Listing(header, rows):
            return listing(header, ([_part(cell) for cell in row] for row in rows))
        case Note(text):
            return note(text)
        case Printed(text):
            return tag("pre", "\n", text)  # a browser drops a first line break
    return part


def _lane(lane: Lane) -> Element:
    drawing = map(_Svg(lane.height).paint, lane.shapes)
    role = "img" if lane.summary else None
    picture = tag("svg", drawing, width="100%", height=lane.height, role=role, aria_label=lane.summary)
    name = tag("span", shortened(lane.name, 60), title=lane.name) if lane.name else None
    return tag("div", tag("span", name), tag("div", picture), class_="lane")


class _Svg:
    """Paints the shapes of a sketch, or of a lane of some height."""

    def __init__(self, lane_height: float | None = None) -> None:
        self._lane_height = lane_height
        self._x: Callable[[float], str] = short if lane_height is None else percent

    def paint(self, shape: Shape) -> Content:
        across = self._x
        match shape:
            case Box((left, top, right, bottom), fill, pen, corner):
                extent = across(right - left)
                box = tag("rect", x=across(left), y=top, width=extent, height=bottom - top, rx=corner or None)
                return _inked(box, fill, pen)
            case Disc((x, y), radius, fill, pen):
                return _inked(tag("circle", cx=across(x), cy=y, r=radius), fill, pen)
            case Polygon(corners, fill, pen):
                return self._stretched(_inked(tag("polygon", points=self._points(corners)), fill, pen))
            case Lines(lines, pen):
                path = "".join(f"M{self._points(line)}" for line in lines)
                return self._stretched(_inked(tag("path", d=path, class_="curve"), None, pen))
            case Label(text, (x, y), anchor, style, is_upright, shift):
                turn = f"rotate(-90 {short(x)} {short(y)})" if is_upright else None
                return tag(
                    "text",
                    text,
                    x=across(x),
                    y=y + 4,
                    dx=shift or None,
                    transform=turn,
                    text_anchor=anchor,
                    class_=style,
                )
            case Fitted(texts, (x, y), room, style):
                return [
                    tag("text", text, x=across(x), y=y + 4, text_anchor="middle", class_=f"{style or ''} {when}")
                    for text, when in _fitting(texts, room)
                ]
            case Thing(kind, title, shapes, _, mark):
                classes = f"{kind} marked {mark}" if mark else kind
                return tag("g", tag("title", title), map(self.paint, shapes), class_=classes)

    def _points(self, points: Sequence[Point]) -> str:
        stretch = 1 if self._lane_height is None else 100
        return " ".join(f"{short(stretch * x)},{short(y)}" for x, y in points)

    def _stretched(self, element: Element) -> Element:
        """A path takes no percentages, so in a lane it gets coordinates of its own."""
        if (height := self._lane_height) is None:
            return element
        view = f"0 0 100 {short(height)}"
        return tag("svg", element, width="100%", height=height, viewBox=view, preserveAspectRatio="none")


def _inked(element: Element, fill: str | None, pen: Pen | None) -> Element:
    element.set("fill", fill or "none")
    if pen:
        element.attrib |= {"stroke": pen.color, "stroke-width": short(pen.width)}
        if pen.dashes:
            element.set("stroke-dasharray", " ".join(map(str, pen.dashes)))
    return element


def _fitting(texts: Sequence[str], share: float) -> Iterator[tuple[str, str]]:
    """Each text with the classes that show it at the chart widths where it is the best fit."""
    until = None
    for text in texts:
        needed = next((each for each in CHART_WIDTHS if each * share >= LETTER * width(text) + 2), None)
        if needed is not None and (until is None or needed < until):
            yield text, f"from-{needed}" + (f" until-{until}" if until else "")
            until = needed


def _tables(grid: Grid) -> Iterator[Element]:
    """One table, or several with a share of the columns each."""
    rows, columns = grid.rows, grid.columns
    widest = min(LONGEST_CELL, max(width(text) for text in {*columns, *(cell.text for cell in grid.cells)}))
    pitch = 14 if grid.is_fine else grid.cell_size[0] if grid.cell_size else max(29, LETTER * widest + 9)
    room = _PAGE_WIDTH - LETTER * min(LONGEST_CELL, max(map(width, rows)))
    share = ceil(len(columns) / ceil(len(columns) / max(1, room // pitch)))
    for first in range(0, len(columns), share):
        chosen = range(first, min(first + share, len(columns)))
        head = tag("tr", tag("th"), (_heading(columns[column]) for column in chosen))
        body = (
            tag(
                "tr",
                tag("th", tag("div", name), scope="row"),
                (_table_cell(grid.cells[row * len(columns) + column]) for column in chosen),
            )
            for row, name in enumerate(rows)
        )
        classes = "cells fine" if grid.is_fine else "cells"
        table = tag("table", tag("thead", head), tag("tbody", body), class_=classes, style=_size(grid.cell_size))
        yield tag("div", table, class_="scroll")


def _size(cell_size: Point | None) -> str | None:
    return cell_size and f"--across: {short(cell_size[0])}px; --down: {short(cell_size[1])}px"


def _heading(text: str) -> Element:
    return tag("th", shortened(text, LONGEST_CELL), scope="col", title=text if width(text) > LONGEST_CELL else None)


def _table_cell(cell: Cell) -> Element:
    return _shared_cell(cell.text, cell.color, tuple(cell.classes), cell.mark, tuple(cell.options))


@lru_cache(maxsize=8192)
def _shared_cell(
    text: str, color: str, classes: tuple[str, ...], mark: str | None, options: tuple[Option | None, ...]
) -> Element:
    """Cells that look alike are one element, since the steps of a recorded search mostly repeat theirs."""
    cell = Cell(text, color, classes, mark=mark, options=options)
    element = _cell("td", cell, shortened(cell.text, LONGEST_CELL))
    if width(cell.text) > LONGEST_CELL:
        element.attrib |= tag("td", title=cell.text).attrib
    return element


def _cell(name: str, cell: Cell, text: str) -> Element:
    content: Content = text
    if cell.options:
        marks = (tag("i", option and option.text) for option in cell.options)
        content = tag("div", marks, class_="pencil", style=f"--columns: {ceil(sqrt(len(cell.options)))}")
    classes = [*sorted(cell.classes), *(["marked", cell.mark] if cell.mark else [])]
    classes += {PIECE: ["piece"], SET: ["set"]}.get(text, [])
    style = None if cell.color == palette.WHITE else f"background:{cell.color}"
    return tag(name, content, style=style, class_=" ".join(classes) or None)
