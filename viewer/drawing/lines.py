"""The edges, which change only when the camera does."""

from __future__ import annotations

from collections.abc import Iterator
from time import perf_counter

import numpy
import pygame

from ..layout.camera import Camera
from ..layout.graph import ConstraintGraph
from ..layout.placement import Layout
from . import shapes
from .palette import FAINT, LINE, PAPER, mix

BATCH = 200  # lines between two looks at the clock


class LineLayer:
    """A picture of the edges. A large graph's takes several frames, and the last one is moved into place meanwhile."""

    def __init__(self, graph: ConstraintGraph, layout: Layout) -> None:
        self._layout = layout
        spokes = [spoke for spoke in graph.spokes if spoke[0] not in layout.blocks]
        self._ends = numpy.array(spokes + graph.edges, dtype=int).reshape(-1, 2)
        self._finished: tuple[Camera, pygame.Surface] | None = None
        self._work: Iterator[None] | None = None

    def is_exact(self, camera: Camera) -> bool:
        return self._finished is not None and self._finished[0] == camera

    def draw(self, surface: pygame.Surface, camera: Camera, width: float, seconds: float) -> None:
        """Cover the surface, after working on the picture for about so many seconds, and at least for one batch."""
        deadline = perf_counter() + seconds
        while not self.is_exact(camera):
            self._work = self._work or self._paint(camera, width)
            next(self._work, None)
            if perf_counter() >= deadline:
                break
        if not self.is_exact(camera):
            surface.fill(PAPER)
        if self._finished:
            _blit_as_seen_by(camera, surface, *self._finished)

    def _paint(self, camera: Camera, width: float) -> Iterator[None]:
        picture = pygame.Surface(camera.size)
        picture.fill(PAPER)
        pixels = camera.project(self._layout.points)
        reach = 0.48 * self._layout.spacing * camera.scale
        for members in self._layout.blocks.values():
            low, high = pixels[members].min(axis=0) - reach, pixels[members].max(axis=0) + reach
            block = pygame.Rect(*low.round(), *(high - low).round()).clip(picture.get_rect().inflate(80, 80))
            shapes.plate(picture, mix(FAINT, LINE, 0.3), block, min(reach / 3, 30))
        segments = pixels[self._ends]
        segments = segments[((segments.max(axis=1) >= 0) & (segments.min(axis=1) <= camera.size)).all(axis=1)]
        # The more of the paper the lines would cover, the thinner and paler they are, so the vertices stay legible.
        lengths = numpy.linalg.norm(segments[:, 0] - segments[:, 1], axis=1).clip(max=max(camera.size))
        cover = float(lengths.sum()) / (camera.size[0] * camera.size[1])
        color = mix(LINE, PAPER, min(0.7, 1.1 * cover**0.8))
        width = min(width, 0.09 / max(cover, 1e-9))
        for first in range(0, len(segments), BATCH):
            shapes.lines(picture, color, segments[first : first + BATCH], width)
            yield
        self._finished, self._work = (camera, picture), None


def _blit_as_seen_by(camera: Camera, surface: pygame.Surface, taken_by: Camera, picture: pygame.Surface) -> None:
    left, top = camera.project(numpy.array(taken_by.point_at((0, 0))))
    factor = camera.scale / taken_by.scale
    if factor == 1:
        surface.blit(picture, (round(left), round(top)))
    elif 0.05 < factor < 20:
        seen = pygame.Rect(-left / factor, -top / factor, *(length / factor + 2 for length in camera.size))
        seen = seen.clip(picture.get_rect())
        if seen.width and seen.height:
            scaled = pygame.transform.scale(picture.subsurface(seen), (seen.width * factor, seen.height * factor))
            surface.blit(scaled, (left + seen.left * factor, top + seen.top * factor))
