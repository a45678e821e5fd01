"""What a vertex looks like, given its domain; and the marks that make one stand out."""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache
from math import atan2, ceil, floor, sqrt, tau

import pygame

from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.report.labels import domain_text

from .captions import value_text
from .palette import ACTIVE, ALARM, FAINT, GLOW, INK, LINE, MUTED, SUCCESS, WAITING, WHITE, Color, Palette, ink_on, mix
from .shapes import Sketch, Spot, on_circle
from .text import size_to_fit, write

SMALLEST_WORDED = 20  # radius; below it all symbols are initials, and not just the long ones
MOST_SECTORS = 64
MOST_PENCIL_MARKS = 25
SMALLEST_TEXT = 8
_KEPT_PIXELS = 8_000_000

# Halos: the glow, the ring, and the ring's share of their width. They differ in weight as well as in color.
ASSUMED = WHITE, INK, 0.55
FORCED = GLOW, INK, 0.2
REVISED = WHITE, ACTIVE, 0.55
DEAD = mix(ALARM, WHITE, 0.55), ALARM, 0.35
FOUND = WHITE, SUCCESS, 0.55
KNOWN = WHITE, WAITING, 0.4
HALOS = {"found": FOUND, "known": KNOWN, "assumed": ASSUMED, "forced": FORCED, "revised": REVISED, "dead": DEAD}


class VertexSprites:
    """A decided vertex is filled. An undecided one is a wheel with a sector for each value, blank once it is gone.

    In a grid they are tiles, and the values left are pencil marks.
    """

    def __init__(self, network: Network, tiles: bool) -> None:
        self.palette = Palette(network)
        self._network = network
        self._tiles = tiles
        kinds: dict[Hashable, int] = {}
        self._kinds = [
            kinds.setdefault((each.kind, each.scale, each.domain.written), len(kinds)) for each in network.variables
        ]
        self._kept: dict[Hashable, pygame.Surface] = {}
        self._kept_pixels = 0

    def of(self, vertex: int, domain: Domain, radius: int) -> pygame.Surface:
        key = self._kinds[vertex], domain.intervals, radius
        sprite = self._kept.get(key)
        if sprite is None:
            if self._kept_pixels > _KEPT_PIXELS:
                self._kept, self._kept_pixels = {}, 0
            self._kept_pixels += 4 * radius**2 + 100
            sprite = self._kept[key] = self._draw(self._network.variables[vertex], domain, radius)
        return sprite

    def value_at(self, vertex: int, domain: Domain, radius: int, offset: Spot) -> int | None:
        """The value whose sector or pencil mark lies so far from the middle of the sprite, if it is still left."""
        variable, (across, down) = self._network.variables[vertex], offset
        slots = variable.domain.size
        if domain.size <= 1 or slots > MOST_SECTORS:
            return None
        if self._tiles and (grid := _pencil_grid(variable, radius)):
            columns, rows, cell = grid
            column = min(max(floor(across / cell + columns / 2), 0), columns - 1)
            slot = min(max(floor(down / cell + rows / 2), 0), rows - 1) * columns + column
        elif self._tiles and self._summary(variable, domain, radius):
            return None
        else:
            slot = floor(atan2(across, -down) / tau * slots) % slots
        return next((value for place, value in enumerate(variable.domain) if place == slot and value in domain), None)

    def _draw(self, variable: Variable, domain: Domain, radius: int) -> pygame.Surface:
        if domain.size == 0:
            return crossed_out(radius, self._tiles)
        if domain.size == 1:
            return self._filled(variable, domain.low, radius)
        return self._pencilled(variable, domain, radius) if self._tiles else self._wheel(variable, domain, radius)

    def _filled(self, variable: Variable, value: int, radius: int) -> pygame.Surface:
        color = self.palette.color(variable, value)
        sprite = _outlined(radius, color, mix(color, INK, 0.35 if radius > 4 else 0.1), self._tiles).finish()
        text = value_text(self._network, variable, value)
        size = size_to_fit(text, radius * (1.25 if radius < 14 else 1.05), radius * 1.55)
        if (size < SMALLEST_TEXT + 2 or radius < SMALLEST_WORDED) and variable.kind != "integer":
            text = text[:1]
            size = size_to_fit(text, radius * 1.1, radius * 1.55)
        if size >= SMALLEST_TEXT:
            write(sprite, text, size, ink_on(color), center=(radius, radius + size // 14))
        return sprite

    def _wheel(self, variable: Variable, domain: Domain, radius: int) -> pygame.Surface:
        sketch = _outlined(radius, WHITE, LINE, False)
        outer, slots = radius - _outline(radius), variable.domain.size
        if slots > MOST_SECTORS:  # a gauge of how much is left
            sketch.disc(FAINT, outer)
            sketch.sector(MUTED, outer, 0, max(0.02, domain.size / slots))
            sketch.disc(WHITE, 0.6 * outer)
            return sketch.finish()
        left = [(slot, value) for slot, value in enumerate(variable.domain) if value in domain]
        size = round(radius * min(0.52, 3.3 / slots))
        texts = {value: value_text(self._network, variable, value) for _, value in left}
        numbered = size >= SMALLEST_TEXT and variable.kind == "integer" and max(map(len, texts.values())) <= 2
        # Paler than a decided vertex, so that the coloring stands out from what is still possible.
        colors = {value: mix(self.palette.color(variable, value), WHITE, 0.3) for _, value in left}
        for slot, value in left:
            sketch.sector(colors[value], outer, slot / slots, (slot + 1) / slots)
        if radius >= 2 * slots:
            for slot in range(slots):
                sketch.stroke(WHITE, (0, 0), on_circle(outer, slot / slots), max(0.8, radius / 16))
        sketch.disc(WHITE, outer * (0.24 if numbered and slots < 7 else 0.5))
        sprite = sketch.finish()
        for slot, value in left if numbered else ():
            x, y = on_circle(outer * (0.62 if slots < 7 else 0.75), (slot + 0.5) / slots)
            write(
                sprite, texts[value], size, ink_on(colors[value]), center=(round(radius + x), round(radius + y + 0.5))
            )
        return sprite

    def _pencilled(self, variable: Variable, domain: Domain, radius: int) -> pygame.Surface:
        grid = _pencil_grid(variable, radius)
        if grid is None:
            return self._summary(variable, domain, radius) or self._wheel(variable, domain, radius)
        columns, rows, cell = grid
        sprite = _outlined(radius, WHITE, LINE, True).finish()
        largest = min(0.9 * cell, 0.6 * radius) if variable.kind == "integer" else min(0.9 * cell, 18)
        for slot, value in enumerate(variable.domain):
            if value in domain:
                text = value_text(self._network, variable, value)
                if variable.kind != "integer" and size_to_fit(text, cell, cell) < SMALLEST_TEXT + 2:
                    text = text[:1]
                x, y = slot % columns - (columns - 1) / 2, slot // columns - (rows - 1) / 2
                center = round(radius + x * cell), round(radius + y * cell + 1)
                write(sprite, text, size_to_fit(text, largest, 0.95 * cell), MUTED, center=center)
        return sprite

    def _summary(self, variable: Variable, domain: Domain, radius: int) -> pygame.Surface | None:
        """A tile with too many values for pencil marks spells out its domain, if there is room."""
        text = domain_text(self._network, variable, domain)
        size = size_to_fit(text, 0.45 * radius, 1.76 * radius)
        if size < SMALLEST_TEXT + 2:
            return None
        sprite = _outlined(radius, WHITE, LINE, True).finish()
        write(sprite, text, size, MUTED, center=(radius, radius))
        return sprite


def _pencil_grid(variable: Variable, radius: int) -> tuple[int, int, float] | None:
    """The columns and rows of a tile's pencil marks, and the pixels for each; None if they do not fit."""
    if variable.domain.size > MOST_PENCIL_MARKS:
        return None
    columns = ceil(sqrt(variable.domain.size))
    cell = 1.76 * radius / columns
    return (columns, ceil(variable.domain.size / columns), cell) if cell >= SMALLEST_TEXT - 1 else None


@lru_cache(maxsize=128)
def halo(radius: int, reach: int, glow: Color, ring: Color, width: float, tile: bool = False) -> pygame.Surface:
    """A glow with a ring around it, to go under a vertex."""
    sketch = Sketch(radius + reach, ring)
    shape = sketch.square if tile else sketch.disc
    shape(glow, radius + reach - width / 2)
    shape(ring, radius + reach, width)
    return sketch.finish()


@lru_cache(maxsize=32)
def box(radius: int) -> pygame.Surface:
    sketch = Sketch(radius, MUTED)
    sketch.square(MUTED, radius)
    return sketch.finish()


@lru_cache(maxsize=64)
def crossed_out(radius: int, tile: bool) -> pygame.Surface:
    sketch = _outlined(radius, WHITE, ALARM, tile)
    arm = 0.48 * radius
    for side in (1, -1):
        sketch.stroke(ALARM, (-arm, -side * arm), (arm, side * arm), 0.3 * radius)
    return sketch.finish()


def _outlined(radius: int, fill: Color, outline: Color, tile: bool) -> Sketch:
    sketch = Sketch(radius, outline)
    shape = sketch.square if tile else sketch.disc
    shape(outline, radius)
    shape(fill, radius - _outline(radius))
    return sketch


def _outline(radius: int) -> float:
    return min(2.0, max(0.5, radius / 14))
