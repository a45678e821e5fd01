"""Puts the parts of the picture together."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import inf

import pygame

from cspl.classic import events

from ..layout.camera import Pixel
from ..playback.frames import Frame
from ..playback.problem import Problem
from ..playback.tally import Tally
from ..playback.tree import TreeNode
from . import panel, shapes
from .canvas import Canvas
from .captions import arc_text, aside, caption, verdict
from .legend import draw_legend, draw_picture_legend
from .marks import marks_of
from .overlays import Notice, constraint_lines, draw_notice, draw_tooltip, node_lines, tooltip_lines
from .palette import ALARM, FAINT, INK, MUTED, PAPER, SUCCESS, WHITE
from .picture_view import PictureView
from .text import size_to_fit, width_of, wrapped, write
from .tree_view import TreeView

USUAL_SIZE = 1280, 800
SMALLEST_SIZE = 320, 240  # a smaller window shows the corner of a picture this large
CAPTION_HEIGHT, LEGEND_HEIGHT, KEY_ROW_HEIGHT = 58, 42, 29
KEY_TEXT = 14
TREE_SHARE = 0.44  # of the width beside the panel
CAPTION_COLORS = {"Solved": SUCCESS, "Impossible": ALARM, "Dead end": ALARM}

Key = tuple[str, str]  # its name, and what it does


class Screen:
    """From top to bottom: a caption, the stage and the search tree, the legend, and the keys. The panel is beside.

    The stage shows the constraint graph on a `canvas`, or the problem's own `picture`.
    """

    def __init__(
        self, problem: Problem, size: Pixel = USUAL_SIZE, keys: Sequence[Key] = (), shows_graph: bool = False
    ) -> None:
        self.problem = problem
        self.picture = PictureView(problem)
        self.tally = Tally(problem.graph)
        self.tree = TreeView(problem)
        self.shows_tree = False
        self.shows_graph = (shows_graph and problem.is_plain) or problem.is_a_graph
        self._keys = keys
        self._arc_rows: list[pygame.Rect] = []
        self.resize(size)

    @cached_property
    def canvas(self) -> Canvas:
        return Canvas(self.problem)

    @property
    def view(self) -> Canvas | PictureView:
        """What is on the stage."""
        return self.canvas if self.shows_graph else self.picture

    @property
    def is_finished(self) -> bool:
        """The edges of a large graph take several frames."""
        return not self.shows_graph or self.canvas.lines.is_exact(self.canvas.camera)

    def resize(self, size: Pixel) -> None:
        width, height = map(max, size, SMALLEST_SIZE)
        unit = self.unit = min(width / 1100, height / USUAL_SIZE[1])
        self.surface = pygame.Surface((width, height))
        width -= round(panel.WIDTH * unit)
        # The panel and the stage are no subsurfaces, on which pygame blends smooth lines with the wrong pixels.
        self._panel = pygame.Surface((self.surface.get_width() - width, height))
        keys = _key_strip(self._keys, width, unit)
        height -= keys.get_height()
        self.surface.blit(keys, (0, height))
        top, bottom = round(CAPTION_HEIGHT * unit), height - round(LEGEND_HEIGHT * unit)
        self._caption = self.surface.subsurface(0, 0, width, top)
        self._legend = self.surface.subsurface(0, bottom, width, height - bottom)
        tree_width = round(TREE_SHARE * width) if self.shows_tree else 0
        self._tree_place = pygame.Rect(width - tree_width, top, tree_width, bottom - top)
        if self.shows_tree:
            self.tree.resize(self._tree_place.size, unit)
        self.stage = pygame.Surface((width - tree_width, bottom - top))
        self.view.resize(self.stage.get_size(), unit)

    def toggle_tree(self) -> None:
        self.shows_tree = not self.shows_tree
        self.resize(self.surface.get_size())

    def toggle_graph(self) -> None:
        self.shows_graph = not self.shows_graph
        self.resize(self.surface.get_size())

    def node_at(self, pixel: Pixel) -> TreeNode | None:
        """The node of the search tree that was last drawn at a pixel of the window."""
        place = self._tree_place
        return self.tree.node_at((pixel[0] - place.left, pixel[1] - place.top)) if place.collidepoint(pixel) else None

    def point_at(self, pixel: Pixel) -> int | None:
        """The vertex or box at a pixel of the window."""
        spot = self.on_stage(pixel)
        if spot is None or self.shows_graph:
            return spot and self.canvas.point_at(spot)
        target = self.picture.target_at(spot)
        return target.variable.index if target and target.variable else None

    def arc_at(self, frame: Frame, pixel: Pixel) -> int | None:
        """The place in the queue of the waiting arc that is drawn or listed at a pixel of the window."""
        if not isinstance(frame.event, events.Filtering) or not all(frame.domains):
            return None
        if (spot := self.on_stage(pixel)) and self.shows_graph and self.canvas.point_at(spot) is None:
            return self.canvas.arc_at(marks_of(frame).waiting, spot)
        rows = self._arc_rows[: len(frame.event.waiting)]
        return next((place for place, row in enumerate(rows) if row.collidepoint(pixel)), None)

    def value_at(self, frame: Frame, pixel: Pixel) -> int | None:
        """The value of an undecided vertex that is drawn at a pixel of the window."""
        spot, point = self.on_stage(pixel), self.point_at(pixel)
        if spot is None or point is None or point >= self.problem.graph.vertex_count:
            return None
        if not self.shows_graph:
            return self.picture.value_at(frame.domains[point], spot)
        return self.canvas.value_at(point, frame.domains[point], spot)

    def on_stage(self, pixel: Pixel) -> Pixel | None:
        """A pixel of the window as one of the stage, if it is on the stage."""
        moved = pixel[0], pixel[1] - self._caption.get_height()
        return moved if self.stage.get_rect().collidepoint(moved) else None

    def draw(
        self,
        frame: Frame,
        trend: Sequence[tuple[int, float]],
        pace: str = "Searching",
        pointer: Pixel | None = None,
        seconds: float = inf,
        notice: Notice | None = None,
        takes_clicks: bool = False,
    ) -> pygame.Surface:
        """`pointer` is in the window, and `seconds` is the time to spare for the edges."""
        counts = self.tally.counts(frame)
        if self.shows_graph:
            hovered = self.point_at(pointer) if pointer else None
            self.canvas.draw(self.stage, frame, marks_of(frame), self.tally.broken, hovered, seconds)
            draw_legend(self._legend, self.canvas, frame, self.problem.method, self.unit)
        else:
            self.picture.draw(self.stage, frame, self.tally.broken)
            draw_picture_legend(self._legend, frame, self.problem.method, self.unit)
        if notice:
            draw_notice(self.stage, notice, self.unit)
        self._draw_caption(frame)
        side = panel.Panel(self._panel, self.unit, self.problem)
        side.draw(frame, counts, trend, pace, self.problem.output(frame.solution)[0] if self.shows_graph else "")
        self._arc_rows = [row.move(self._caption.get_width(), 0) for row in side.arc_rows]
        top = self._caption.get_height()
        self.surface.blit(self.stage, (0, top))
        if self.shows_tree:
            self.surface.blit(self.tree.picture(frame), self._tree_place)
        self.surface.blit(self._panel, (self._caption.get_width(), 0))
        if pointer and (lines := self.tooltip(frame, pointer, takes_clicks)):
            # Only what is drawn anew for each frame may be covered.
            middle = self.surface.subsurface(0, top, self._caption.get_width(), self.stage.get_height())
            draw_tooltip(middle, lines, (pointer[0], pointer[1] - top), self.unit)
        return self.surface

    def tooltip(self, frame: Frame, pointer: Pixel, takes_clicks: bool = False) -> list[str]:
        graph, spot = self.problem.graph, self.on_stage(pointer)
        if (place := self.arc_at(frame, pointer)) is not None and isinstance(frame.event, events.Filtering):
            return [arc_text(graph, frame.event.waiting[place]), "Click to revise this arc next"]
        if node := self.node_at(pointer):
            return node_lines(graph, node, self.problem.method.has_agenda)
        target = self.picture.target_at(spot) if spot and not self.shows_graph else None
        title = [target.title] if target and target.title else []
        if self.problem.is_plain and (point := self.point_at(pointer)) is not None:
            return title + tooltip_lines(graph, frame, point, self.value_at(frame, pointer) if takes_clicks else None)
        if spot and self.shows_graph and not graph.is_coloring and (edge := self.canvas.edge_at(spot)):
            return constraint_lines(graph, graph.constraints_of[edge])
        return title

    def _draw_caption(self, frame: Frame) -> None:
        """A second line has the rest of a long caption, or an aside."""
        unit, place = self.unit, self._caption.get_rect().inflate(-48 * self.unit, 0).move(0, 5 * self.unit)
        text, remark = caption(self.problem, frame), aside(self.problem, frame)
        color = CAPTION_COLORS.get(verdict(frame.outcome), INK) if frame.outcome else INK
        size = max(size_to_fit(text, 23 * unit, place.width), 17 * unit)
        first, *rest = wrapped(text, size, place.width)
        self._caption.fill(PAPER)
        if not (remark or rest):
            write(self._caption, text, size, color, midleft=place.midleft)
            return
        above, below = ((place.left, round(place.centery + away * unit)) for away in (-11, 13))
        write(self._caption, text if remark else first, size, color, place.width, midleft=above)
        style = (15 * unit, MUTED) if remark else (size, color)
        write(self._caption, remark or " ".join(rest), *style, place.width, midleft=below)


def _key_strip(keys: Sequence[Key], width: int, unit: float) -> pygame.Surface:
    """The keys, in as many rows as they need."""
    size, margin, pitch = KEY_TEXT * unit, round(24 * unit), round(KEY_ROW_HEIGHT * unit)
    caps = []
    left, row = margin, 0
    for name, action in keys:
        cap_width = width_of(name, size) + round(14 * unit)
        needed = cap_width + round(6 * unit) + width_of(action, size)
        if left + needed > width - margin // 2:
            left, row = margin, row + 1
        caps.append(pygame.Rect(left, round(10 * unit) + row * pitch, cap_width, round(23 * unit)))
        left += needed + round(16 * unit)
    strip = pygame.Surface((width, caps[-1].bottom + round(10 * unit) if caps else 0))
    strip.fill(FAINT)
    for cap, (name, action) in zip(caps, keys, strict=True):
        shapes.plate(strip, WHITE, cap, 5 * unit)
        write(strip, name, size, INK, center=(cap.centerx, cap.centery + 1))
        write(strip, action, size, MUTED, midleft=(cap.right + round(6 * unit), cap.centery + 1))
    return strip
