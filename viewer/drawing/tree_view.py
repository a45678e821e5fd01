"""Draws the search tree beside the graph."""

from __future__ import annotations

from functools import lru_cache
from math import dist

import numpy
import pygame

from cspl.classic import events

from ..layout.camera import Pixel
from ..layout.tree_layout import TreeLayout
from ..playback.frames import Frame
from ..playback.problem import Problem
from ..playback.tree import TreeNode
from . import shapes, sprites
from .captions import assignment_text
from .palette import ACTIVE, FAINT, INK, LINE, MUTED, PAPER, SUCCESS, WHITE, Color, mix
from .text import size_to_fit, width_of, wrapped, write

# Lengths are for a window of the usual size, and are scaled by `unit`.
MARGIN, HEADING, FOOTING, NAMES = 16, 46, 36, 104  # `NAMES` is the column that spells out the current path
LEAST_ROW, MOST_ROW = 26, 66
LEAST_COLUMN, MOST_COLUMN = 13, 50
LARGEST_RADIUS = 13
NO_TREE = "This search shows no tree."


class TreeView:
    """A node has the color of the value that it assumes. Call `resize` first; pixels count from the view's corner."""

    def __init__(self, problem: Problem) -> None:
        self._graph = problem.graph
        self._sprites = sprites.VertexSprites(problem.network, tiles=False)
        self.centers: dict[TreeNode, Pixel] = {}  # of the nodes that are drawn
        self._radius = 0
        self._drawn: tuple[object, ...] = ()

    def resize(self, size: Pixel, unit: float) -> None:
        self._picture = pygame.Surface(size)
        self._unit = unit
        self._card = self._picture.get_rect().inflate(-MARGIN * unit, -4 * unit).move(-4 * unit, 0)
        left, top = self._card.left + (MARGIN + NAMES) * unit, self._card.top + HEADING * unit
        right, bottom = self._card.right - MARGIN * unit, self._card.bottom - FOOTING * unit
        self._area = pygame.Rect(left, top, max(1, right - left), max(1, bottom - top))
        self._picture.fill(PAPER)
        shapes.plate(self._picture, FAINT, self._card, 11 * unit)
        shapes.plate(self._picture, WHITE, self._card.inflate(-2, -2), 10 * unit)
        self._heading = pygame.Rect(self._card.topleft, (self._card.width, 40 * unit)).inflate(-2 * MARGIN * unit, 0)
        write(self._picture, "Search tree", 17 * unit, INK, midleft=self._heading.midleft)
        self._blank = self._picture.copy()
        self._drawn = ()

    def node_at(self, pixel: Pixel) -> TreeNode | None:
        nearest = min(self.centers, key=lambda node: dist(self.centers[node], pixel), default=None)
        return nearest if nearest and dist(self.centers[nearest], pixel) <= self._radius + 4 else None

    def picture(self, frame: Frame) -> pygame.Surface:
        """It is drawn again only when the search has moved."""
        showing = frame.node, frame.node and frame.node.tree.shown, frame.step == 0
        if showing != self._drawn:
            self._drawn = showing
            self._picture.blit(self._blank, (0, 0))
            self.centers = {}
            if frame.node:
                self._draw_tree(frame.node)
            else:
                self._draw_message("The root comes with the first step." if frame.step == 0 else NO_TREE)
        return self._picture

    def _draw_message(self, text: str) -> None:
        size, (x, y) = 15 * self._unit, self._card.center
        for order, line in enumerate(wrapped(text, size, 0.8 * self._card.width)):
            write(self._picture, line, size, MUTED, center=(x, round(y + 1.4 * size * order)))

    def _draw_tree(self, current: TreeNode) -> None:
        unit, area = self._unit, self._area
        rows, columns = int(area.height / (LEAST_ROW * unit)), int(area.width / (LEAST_COLUMN * unit))
        layout = TreeLayout(current, max(3, rows), max(2, columns))
        pitch = min(MOST_ROW * unit, area.height / len(layout.rows))
        spacing = min(MOST_COLUMN * unit, area.width / (layout.width + 1))
        self._radius = max(2, round(min(LARGEST_RADIUS * unit, 0.32 * pitch, 0.42 * spacing)))
        top = area.top + LARGEST_RADIUS * unit
        self.centers = {
            node: (round(area.centerx + layout.across[node] * spacing), round(top + depth * pitch))
            for depth, row in enumerate(layout.rows)
            for node in row
        }
        if hidden := layout.path[0].depth:
            write(self._picture, f"from depth {hidden:,}", 14 * unit, MUTED, midright=self._heading.midright)
        self._draw_names(layout)
        self._draw_edges(layout)
        self._draw_nodes(layout, current)
        self._draw_legend()

    def _draw_names(self, layout: TreeLayout) -> None:
        unit, left = self._unit, self._card.left + round(MARGIN * self._unit)
        for node in layout.path:
            y, is_current = self.centers[node][1], node is layout.path[-1]
            if is_current:
                band = pygame.Rect(left - 8 * unit, 0, self._card.width - 16 * unit, 2 * self._radius + 10 * unit)
                band.centery = y
                shapes.plate(self._picture, mix(FAINT, WHITE, 0.35), band, 8 * unit)
            assumption = node.event.node.assumption
            text = assignment_text(self._graph, assumption.variable, assumption.values) if assumption else "root"
            color, room = ACTIVE if node.by_hand else INK if is_current else MUTED, NAMES * unit - 6
            size = max(size_to_fit(text, 14 * unit, room), 11 * unit)
            name, sign, value = text.partition(" = ")
            lines = [name, f"= {value}"] if sign and width_of(text, size) > room else [text]
            for row, line in enumerate(lines):
                down = round((row - (len(lines) - 1) / 2) * 1.1 * size)
                write(self._picture, line, size, color, room, midleft=(left, y + 1 + down))

    def _draw_edges(self, layout: TreeLayout) -> None:
        def draw(nodes: list[TreeNode], color: Color, width: float) -> None:
            ends = [(self.centers[node.parent], self.centers[node]) for node in nodes if node.parent in self.centers]
            shapes.lines(self._picture, color, numpy.array(ends, dtype=float).reshape(-1, 2, 2), width)

        draw(list(self.centers), LINE, 1)
        draw(layout.path, INK, 2.6 * self._unit)
        draw([node for node in layout.path if node.by_hand], ACTIVE, 3.4 * self._unit)

    def _draw_nodes(self, layout: TreeLayout, current: TreeNode) -> None:
        radius, picture = self._radius, self._picture
        reach = max(2, round(0.35 * radius))
        for node, center in self.centers.items():
            if node in layout.folded:
                fold = _fold(max(3, round(0.6 * radius)))
                shapes.stamp(picture, fold, (center[0], center[1] + radius + fold.get_height() // 2))
            if node.solved <= node.tree.shown:
                shapes.stamp(picture, sprites.halo(radius, reach + 1, WHITE, SUCCESS, 0.7 * reach + 1), center)
            elif node is current:
                shapes.stamp(picture, sprites.halo(radius, reach, WHITE, INK, 0.55 * reach), center)
        picture.blits([(self._sprite(node), (x - radius, y - radius)) for node, (x, y) in self.centers.items()], False)

    def _sprite(self, node: TreeNode) -> pygame.Surface:
        assumption = node.event.node.assumption
        if node.is_dead_end:
            return sprites.crossed_out(self._radius, False)
        if assumption is None or assumption.values.size > 1:
            return _ring(self._radius, MUTED) if node.is_waiting else shapes.dot(MUTED, self._radius)
        if node.is_waiting:
            return _ring(self._radius, self._sprites.palette.color(assumption.variable, assumption.values.low))
        return self._sprites.of(assumption.variable.index, assumption.values, self._radius)

    def _draw_legend(self) -> None:
        unit, radius = self._unit, max(3, round(6 * self._unit))
        left, y = self._card.left + MARGIN * unit, round(self._card.bottom - 18 * unit)
        marks = [(sprites.crossed_out(radius, False), "dead end"), (_fold(radius), "more below")]
        if any(isinstance(node.event, events.Generated) for node in self.centers):
            marks.insert(0, (_ring(radius, MUTED), "waiting"))
        for sprite, name in marks:
            shapes.stamp(self._picture, sprite, (left + radius, y))
            place = write(self._picture, name, 13 * unit, MUTED, midleft=(round(left + 2 * radius + 5 * unit), y + 1))
            left = place.right + 12 * unit
        if any(node.by_hand for node in self.centers):
            write(self._picture, "by hand", 13 * unit, ACTIVE, midleft=(round(left), y + 1))


@lru_cache(maxsize=256)
def _ring(radius: int, color: Color) -> pygame.Surface:
    sketch = shapes.Sketch(radius, color)
    sketch.disc(color, radius)
    sketch.disc(WHITE, 0.68 * radius)
    return sketch.finish()


@lru_cache(maxsize=32)
def _fold(radius: int) -> pygame.Surface:
    """A triangle, for a subtree that is not drawn."""
    sketch = shapes.Sketch(radius, LINE)
    sketch.polygon(LINE, [(0, -radius), (radius, 0.8 * radius), (-radius, 0.8 * radius)])
    return sketch.finish()
