"""Draws what a page would show of one state of the search: a board, a grid, a chart or a route."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import product

import numpy
import pygame

from cspl.network.domain import Domain
from cspl.network.network import Constraint
from cspl.report.pictures.description import Figure

from ..layout.camera import Camera, Pixel
from ..playback.frames import Frame
from ..playback.problem import Problem
from . import shapes
from .painter import Painter, Target
from .palette import PAPER
from .scenes import Scenes
from .sheet import Block, sheet

WIDTHS = (340, 440, 560, 720, 920, 1200, 1600, 2200, 3200)  # of a sheet, among which the best fit is chosen
SIDE = 280  # the width of a column beside the charts
LARGEST_SCALE = 2.3
MARGIN = 20


class PictureView:
    """Call `resize` first. The camera moves the picture from where it just fits; pixels count from the corner."""

    def __init__(self, problem: Problem) -> None:
        self._scenes = Scenes(problem)
        self.camera = Camera((1, 1), 0, 0, 1)
        self.targets: list[Target] = []
        self._unit = 1.0
        self._widths: dict[object, tuple[int, int]] = {}  # chosen once for each list of figures, so that it holds still
        self._laid_out: tuple[Frame, Block] | None = None
        self._painted: pygame.Surface | None = None

    def resize(self, size: Pixel, unit: float) -> None:
        self.camera, self._unit = replace(self.camera, size=size), unit
        self._widths, self._laid_out = {}, None

    def fit(self) -> None:
        self.look(Camera(self.camera.size, 0, 0, 1))

    def look(self, camera: Camera) -> None:
        self.camera, self._painted = camera, None

    def draw(self, surface: pygame.Surface, frame: Frame, broken: Collection[Constraint]) -> None:
        if self._laid_out is None or self._laid_out[0] is not frame:
            figures = [figure for figure in self._scenes.figures(frame, broken) if not figure.is_repeat]
            self._laid_out, self._painted = (frame, self._best_sheet(figures)), None
        if self._painted is None:
            self._painted = self._paint(self._laid_out[1])
        surface.blit(self._painted, (0, 0))

    def target_at(self, pixel: Pixel) -> Target | None:
        return next((target for target in reversed(self.targets) if _is_on(target, pixel)), None)

    def value_at(self, domain: Domain, pixel: Pixel) -> int | None:
        """The value that a click there would assume, of those that are left."""
        target = self.target_at(pixel)
        if target is None or target.choice is None:
            return None
        first, last = target.choice
        value = first + (last - first) * (pixel[0] - target.place.left) // target.place.width
        left = domain.intersection(Domain.between(first, value))
        return left.high if left else None

    def _best_sheet(self, figures: Sequence[Figure]) -> Block:
        kinds = tuple((figure.kind, *map(type, figure.parts)) for figure in figures)
        if kinds not in self._widths:
            # Among nearly equal fits the widest wins, since charts stretch.
            choices = product(WIDTHS, (0, SIDE) if len(figures) > 1 else (0,))
            self._widths[kinds] = max(choices, key=lambda each: self._fit(sheet(figures, *each)) * each[0] ** 0.12)
        return sheet(figures, *self._widths[kinds])

    def _fit(self, block: Block) -> float:
        across, down = (max(1, length - 2 * MARGIN * self._unit) for length in self.camera.size)
        return min(LARGEST_SCALE * self._unit, across / max(1, block.width), down / max(1, block.height))

    def _paint(self, block: Block) -> pygame.Surface:
        picture = pygame.Surface(self.camera.size)
        picture.fill(PAPER)
        scale, (x, y) = self._fit(block) * self.camera.zoom, self.camera.project(numpy.zeros(2)).tolist()
        painter = Painter(picture, (x - scale * block.width / 2, y - scale * block.height / 2), scale)
        painter.paint(block)
        self.targets = painter.targets
        return picture


def _is_on(target: Target, pixel: Pixel) -> bool:
    if target.line:
        return bool(shapes.distances(numpy.array([target.line[:2]]), pixel)[0] < 5)
    return bool(target.place.collidepoint(pixel))
