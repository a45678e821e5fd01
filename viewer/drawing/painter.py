"""Paints a sheet in pygame, and notes what lies where, for the pointer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import cycle, pairwise
from math import ceil, dist, sqrt
from typing import NamedTuple

import numpy
import pygame

from cspl.network.expression import Variable
from cspl.report.labels import LONGEST_CELL, shortened
from cspl.report.palette import INKS, MARKS, SLATE
from cspl.report.pictures.description import (
    PIECE,
    SET,
    Box,
    Cell,
    Choice,
    Disc,
    Fitted,
    Label,
    Lines,
    Pen,
    Point,
    Polygon,
    Shape,
    Thing,
)
from cspl.text import width

from . import shapes
from .palette import INK, MUTED, PAPER, Color
from .sheet import TEXT, TYPED, Block, Drawing, Text, Tile, Typed
from .text import lettering, size_to_fit, width_of, write

SMALLEST_TEXT = 6
LARGEST_TEXT = 22  # of words; what is in a cell grows with the cell
_GRID_LINE: Color = (187, 187, 187)
_SIDES = {"top": ("topleft", "topright"), "bottom": ("bottomleft", "bottomright")}
_SIDES |= {"left": ("topleft", "bottomleft"), "right": ("topright", "bottomright")}
_ANCHORS = {"start": "midleft", "middle": "center", "end": "midright"}


class Target(NamedTuple):
    """What the pointer can be on: a rectangle, or with `line` only the pixels near that."""

    place: pygame.Rect
    variable: Variable | None
    title: str = ""
    choice: Choice | None = None
    line: Sequence[Point] = ()


@lru_cache(maxsize=1024)
def rgb(color: str) -> Color:
    red, green, blue = bytes.fromhex(color[1:])
    return red, green, blue


class Painter:
    """The corner of the sheet is at `corner`, and its lengths are multiplied by `scale`."""

    def __init__(self, surface: pygame.Surface, corner: Point, scale: float) -> None:
        self.targets: list[Target] = []  # the later lie on top
        self._surface, self._corner, self._scale = surface, corner, scale
        self._origin, self._stretch = corner, 1.0
        self._view = surface.get_rect().inflate(40, 40)

    def paint(self, block: Block) -> None:
        tiles = []
        for x, y, item in block.items:
            self._origin = self._corner[0] + x * self._scale, self._corner[1] + y * self._scale
            self._stretch = item.stretch if isinstance(item, Drawing) else 1
            match item:
                case Tile(cell, size):
                    if (place := self._rectangle((0, 0), size)).colliderect(self._view):
                        self._tile(cell, place)
                        tiles.append((cell, place))
                case Drawing():
                    for shape in item.shapes:
                        self._shape(shape)
                case Text(text, anchor, size, color, room):
                    self._write(text, self._origin, size, color, anchor, room and room * self._scale)
                case Typed(text):
                    self._typed(text)
        self._outline(tiles)

    def _at(self, point: Point) -> Point:
        return self._origin[0] + point[0] * self._stretch * self._scale, self._origin[1] + point[1] * self._scale

    def _rectangle(self, top_left: Point, bottom_right: Point) -> pygame.Rect:
        left, top, right, bottom = map(round, (*self._at(top_left), *self._at(bottom_right)))
        return pygame.Rect(left, top, max(1, right - left), max(1, bottom - top))

    def _size(self, size: float) -> int:
        return round(min(size * self._scale, LARGEST_TEXT * size / TEXT))

    def _write(
        self, text: str, at: Point, size: float, color: Color, anchor: str = "center", room: float | None = None
    ) -> None:
        if text and self._size(size) >= SMALLEST_TEXT and self._view.inflate(1200, 0).collidepoint(at):
            write(self._surface, text, self._size(size), color, room, **{anchor: (round(at[0]), round(at[1]))})

    def _typed(self, text: str) -> None:
        """The font has letters of many widths, so each is set on its own."""
        (x, y), pitch, size = self._origin, TYPED * self._scale, round(13 * self._scale)
        for letter in text if size >= SMALLEST_TEXT - 2 and self._view.top < y < self._view.bottom else ():
            if letter != " ":
                image = lettering(letter, size, INK)
                if image.get_width() > (room := ceil(pitch * max(1, width(letter)))):
                    image = pygame.transform.smoothscale(image, (room, image.get_height()))
                shapes.stamp(self._surface, image, (x + pitch * width(letter) / 2, y))
            x += pitch * width(letter)

    def _tile(self, cell: Cell, place: pygame.Rect) -> None:
        surface = self._surface
        surface.fill(rgb(cell.color), place.clip(surface.get_rect()))
        if place.height > 5:
            pygame.draw.rect(surface, _GRID_LINE, (*place.topleft, place.width + 1, place.height + 1), 1)
        choice = None if cell.value is None else Choice(cell.value, cell.value)
        self.targets.append(Target(place, cell.variable, choice=choice))
        ink = next((rgb(INKS[name]) for name in cell.classes if name in INKS), INK)
        if cell.options:
            self._pencil_marks(cell, place, ink)
        elif cell.text == PIECE:
            shapes.stamp(
                surface, shapes.dot(rgb(SLATE) if ink == INK else ink, max(1, round(0.33 * place.height))), place.center
            )
        elif cell.text not in ("", SET) and place.height > SMALLEST_TEXT:
            text = shortened(cell.text, LONGEST_CELL)
            size = size_to_fit(text, (0.42 if "open" in cell.classes else 0.52) * place.height, 0.88 * place.width)
            if size >= SMALLEST_TEXT:
                write(surface, text, size, ink, center=(place.centerx + 1, place.centery + 1 + size // 14))

    def _pencil_marks(self, cell: Cell, place: pygame.Rect, ink: Color) -> None:
        columns = ceil(sqrt(len(cell.options)))
        rows, inside = ceil(len(cell.options) / columns), place.inflate(-4 * self._scale, -4 * self._scale)
        across, down = inside.width / columns, inside.height / rows
        for slot, option in enumerate(cell.options):
            if option:
                row, column = divmod(slot, columns)
                spot = pygame.Rect(inside.left + column * across, inside.top + row * down, ceil(across), ceil(down))
                self.targets.append(Target(spot, cell.variable, choice=Choice(option.value, option.value)))
                size = size_to_fit(option.text, min(0.9 * down, 9 * self._scale), across)
                if size >= SMALLEST_TEXT:
                    write(self._surface, option.text, size, ink, center=(spot.centerx + 1, spot.centery + 1))

    def _outline(self, tiles: Sequence[tuple[Cell, pygame.Rect]]) -> None:
        """The edges of boxes and the marks, which no neighbor may cover."""
        for cell, place in tiles:
            for ends in (_SIDES[side] for side in cell.classes if side in _SIDES):
                start, end = (getattr(place, name) for name in ends)
                pygame.draw.line(self._surface, INK, start, end, max(1, round(1.5 * self._scale)))
        for cell, place in tiles:
            if cell.mark:
                color, weight, _ = MARKS[cell.mark]
                pygame.draw.rect(self._surface, rgb(color), place, max(1, round(weight * min(1.6, self._scale))))

    def _shape(self, shape: Shape) -> pygame.Rect | None:
        """Where it went, if it has an extent."""
        match shape:
            case Box((left, top, right, bottom), fill, pen, corner):
                place = self._rectangle((left, top), (right, bottom))
                if fill and place.colliderect(self._view):
                    pygame.draw.rect(self._surface, rgb(fill), place.clip(self._view), 0, round(corner * self._scale))
                if pen and place.colliderect(self._view):
                    ring = [place.topleft, place.topright, place.bottomright, place.bottomleft, place.topleft]
                    self._stroke([ring], pen)
                return place
            case Disc(center, radius, fill, pen):
                (x, y), radius = self._at(center), min(400, max(1, round(radius * self._scale)))
                rim = max(1, round(pen.width * min(1.6, self._scale))) if pen else 0
                if pen:
                    shapes.stamp(self._surface, shapes.dot(rgb(pen.color), radius + rim), (x, y))
                shapes.stamp(self._surface, shapes.dot(rgb(fill), radius), (x, y))
                return pygame.Rect(x - radius - 3, y - radius - 3, 2 * radius + 6, 2 * radius + 6)
            case Polygon(corners, fill, pen):
                pixels = list(map(self._at, corners))
                place = pygame.draw.polygon(self._surface, rgb(fill), pixels)
                self._stroke([[*pixels, pixels[0]]], pen or Pen(fill, 0.5))
                return place
            case Lines(lines, pen):
                self._stroke([list(map(self._at, line)) for line in lines], pen)
            case Label():
                self._label(shape)
            case Fitted(texts, at, room, style):
                size, length = 11 if style else TEXT, room * self._stretch * self._scale
                text = next((text for text in texts if width_of(text, self._size(size)) + 2 <= length), "")
                self._label(Label(text, at, style=style))
            case Thing():
                self._thing(shape)
        return None

    def _thing(self, thing: Thing) -> None:
        body, *others = thing.shapes
        if thing.mark and isinstance(body, Box | Disc | Polygon | Lines):
            body = body._replace(pen=Pen(*MARKS[thing.mark][:2]))
        place = self._shape(body)
        for shape in others:
            self._shape(shape)
        line = list(map(self._at, body.lines[0])) if isinstance(body, Lines) else []
        self.targets.append(Target(place or self._view, thing.variable, thing.title, thing.choice, line))

    def _label(self, label: Label) -> None:
        x, y = self._at(label.at)
        x += label.shift * self._scale
        size, color = (11, MUTED) if label.style == "tick" else (TEXT, INK)
        if label.is_upright:
            image = lettering(label.text, self._size(size), color)
            shapes.stamp(self._surface, pygame.transform.rotate(image, 90), (x, y))
            return
        for across, down in ((-2, 0), (2, 0), (0, -2), (0, 2)) if label.style == "halo" else ():
            self._write(label.text, (x + across, y + 1 + down), size, PAPER, _ANCHORS[label.anchor])
        self._write(label.text, (x, y + 1), size, color, _ANCHORS[label.anchor])

    def _stroke(self, lines: Iterable[Sequence[Point]], pen: Pen) -> None:
        weight = min(1.6, self._scale)
        legs: Sequence[Sequence[Point]] = [
            seen for line in lines for leg in pairwise(line) if (seen := self._seen(leg))
        ]
        if pen.dashes:
            legs = [dash for start, end in legs for dash in _dashes(start, end, [weight * each for each in pen.dashes])]
        shapes.lines(
            self._surface, rgb(pen.color), numpy.array(legs, dtype=float).reshape(-1, 2, 2), pen.width * weight
        )

    def _seen(self, leg: tuple[Point, Point]) -> Sequence[Point]:
        """The part of it that is in view; zoomed in, the whole may be very long."""
        return leg if all(map(self._view.collidepoint, leg)) else self._view.clipline(*leg)


def _dashes(start: Point, end: Point, pattern: Sequence[float]) -> Iterable[tuple[Point, Point]]:
    length, done = dist(start, end), 0.0

    def along(distance: float) -> Point:
        share = min(1, distance / length)
        return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])

    for place, piece in enumerate(cycle(max(1.5, each) for each in pattern)):
        if done >= length:
            return
        if place % 2 == 0:
            yield along(done), along(done + piece)
        done += piece
