"""Anti-aliased shapes. pygame smooths only thin lines, so the rest is drawn large and scaled down."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, cos, hypot, sin, tau

import numpy
import pygame
from numpy.typing import NDArray

from .palette import Color

Spot = Sequence[float]


class Sketch:
    """A square sprite in the making, with the origin in its middle."""

    def __init__(self, radius: int, edge: Color) -> None:
        self._side = 2 * radius
        self._factor = 4 if radius < 20 else 3
        self._surface = pygame.Surface((self._side * self._factor,) * 2, pygame.SRCALPHA)
        self._surface.fill((*edge, 0))  # scaling blends the color of transparent pixels into the outline

    def disc(self, color: Color, radius: float, width: float = 0) -> None:
        radius, width = round(radius * self._factor), round(width * self._factor)
        pygame.draw.circle(self._surface, color, self._at(0, 0), radius, width)

    def square(self, color: Color, radius: float, width: float = 0) -> None:
        place = pygame.Rect(0, 0, *[2 * round(radius * self._factor)] * 2)
        place.center = self._at(0, 0)
        pygame.draw.rect(self._surface, color, place, round(width * self._factor), place.width // 6)

    def sector(self, color: Color, radius: float, start: float, end: float) -> None:
        """From `start` to `end`, in turns clockwise from the top."""
        pieces = ceil((end - start) * 48) + 1
        rim = [self._at(*on_circle(radius, start + (end - start) * piece / pieces)) for piece in range(pieces + 1)]
        pygame.draw.polygon(self._surface, color, [self._at(0, 0), *rim])

    def polygon(self, color: Color, corners: Sequence[Spot]) -> None:
        pygame.draw.polygon(self._surface, color, [self._at(x, y) for x, y in corners])

    def stroke(self, color: Color, start: Spot, end: Spot, width: float) -> None:
        across, down = _normal(start, end, width / 2)
        corners = [(start, 1), (end, 1), (end, -1), (start, -1)]
        self.polygon(color, [(x + side * across, y + side * down) for (x, y), side in corners])

    def finish(self) -> pygame.Surface:
        return pygame.transform.smoothscale(self._surface, (self._side, self._side))

    def _at(self, x: float, y: float) -> tuple[int, int]:
        return round((x + self._side / 2) * self._factor), round((y + self._side / 2) * self._factor)


def on_circle(radius: float, turns: float) -> tuple[float, float]:
    return radius * sin(tau * turns), -radius * cos(tau * turns)


def lines(surface: pygame.Surface, color: Color, segments: NDArray[numpy.float64], width: float) -> None:
    """Smooth lines, each given by the pixels of its two ends. A thick one is thin ones side by side."""
    if width > 1.2 and len(segments):
        along = segments[:, 1] - segments[:, 0]
        sideways = along[:, ::-1] * (-1, 1) / numpy.hypot(*along.T).clip(min=1e-9)[:, None]
        offsets = numpy.linspace(-0.5, 0.5, ceil((width - 1) / 0.6) + 1) * (width - 1)
        segments = numpy.concatenate([segments + offset * sideways[:, None] for offset in offsets])
    for x, y, far_x, far_y in zip(*segments.reshape(-1, 4).T.tolist(), strict=True):
        pygame.draw.aaline(surface, color, (x, y), (far_x, far_y))


def distances(segments: NDArray[numpy.float64], spot: Spot) -> NDArray[numpy.float64]:
    """How far a spot is from each line."""
    along, away = segments[:, 1] - segments[:, 0], numpy.subtract(spot, segments[:, 0])
    shares = ((along * away).sum(axis=1) / (along**2).sum(axis=1).clip(min=1e-9)).clip(0, 1)
    return numpy.asarray(numpy.hypot(*(away - shares[:, None] * along).T))


def stamp(surface: pygame.Surface, sprite: pygame.Surface, center: Spot) -> None:
    surface.blit(sprite, sprite.get_rect(center=(round(center[0]), round(center[1]))))


def plate(surface: pygame.Surface, color: Color, place: pygame.Rect, corner: float) -> None:
    """A rectangle with smooth round corners."""
    radius = max(1, min(round(corner), place.width // 2, place.height // 2))
    for x in (place.left, place.right - 2 * radius):
        for y in (place.top, place.bottom - 2 * radius):
            surface.blit(dot(color, radius), (x, y))
    pygame.draw.rect(surface, color, place.inflate(-2 * radius, 0))
    pygame.draw.rect(surface, color, place.inflate(0, -2 * radius))


@lru_cache(maxsize=256)
def dot(color: Color, radius: int) -> pygame.Surface:
    sketch = Sketch(radius, color)
    sketch.disc(color, radius)
    return sketch.finish()


def _normal(start: Spot, end: Spot, length: float) -> tuple[float, float]:
    across, down = end[0] - start[0], end[1] - start[1]
    scale = length / (hypot(across, down) or 1)
    return -down * scale, across * scale
