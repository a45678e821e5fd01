"""Anti-aliased shapes. pygame smooths only thin lines, so the rest is drawn large and scaled down."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, cos, hypot, sin, tau

import pygame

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

    def stroke(self, color: Color, start: Spot, end: Spot, width: float) -> None:
        across, down = _normal(start, end, width / 2)
        corners = [(start, 1), (end, 1), (end, -1), (start, -1)]
        outline = [self._at(x + side * across, y + side * down) for (x, y), side in corners]
        pygame.draw.polygon(self._surface, color, outline)

    def finish(self) -> pygame.Surface:
        return pygame.transform.smoothscale(self._surface, (self._side, self._side))

    def _at(self, x: float, y: float) -> tuple[int, int]:
        return round((x + self._side / 2) * self._factor), round((y + self._side / 2) * self._factor)


def on_circle(radius: float, turns: float) -> tuple[float, float]:
    return radius * sin(tau * turns), -radius * cos(tau * turns)


def line(surface: pygame.Surface, color: Color, start: Spot, end: Spot, width: float = 1) -> None:
    """A smooth line; a thick one is thin ones side by side."""
    if width <= 1:
        pygame.draw.aaline(surface, color, start, end)
        return
    across, down = _normal(start, end, width - 1)
    gaps = ceil((width - 1) / 0.55)
    for strand in range(gaps + 1):
        x, y = across * (strand / gaps - 0.5), down * (strand / gaps - 0.5)
        pygame.draw.aaline(surface, color, (start[0] + x, start[1] + y), (end[0] + x, end[1] + y))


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
