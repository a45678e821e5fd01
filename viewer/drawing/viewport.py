"""Where the points of the graph are on the canvas, and how large."""

from __future__ import annotations

from dataclasses import replace
from math import dist

import numpy

from ..layout.camera import Camera, Pixel
from ..playback.problem import Problem

LARGEST_RADIUS = 34  # of a vertex, in a window of the usual size


class Viewport:
    """Call `resize` first. Pixels count from the corner of the canvas."""

    def __init__(self, problem: Problem) -> None:
        self.graph, self.layout = problem.graph, problem.layout
        self.unit = 1.0
        self.camera = Camera((1, 1), 0, 0, 1)

    def resize(self, size: Pixel, unit: float) -> None:
        """Fit another size, but keep to the part that was panned or zoomed to."""
        old, self.unit = self.camera, unit
        self.camera = replace(old, size=size)
        self.fit()
        if old.size != (1, 1):
            self.look(replace(self.camera, x=old.x, y=old.y, zoom=old.zoom))

    def fit(self) -> None:
        points, size = self.layout.points, self.camera.size
        largest = 320 * self.unit / self.layout.spacing
        radius = self._radius(Camera.fitting(points, size, 0, largest))
        margin = radius + 10 * self.unit
        lift = 0.0
        if self.layout.is_grid:
            lift = 0.125 * radius + 8 * self.unit  # half of the room for the headings below
            margin += lift
        elif not self.graph.is_coloring:
            margin += 32 * self.unit  # for the name and the domain
        else:
            margin += 0.5 * radius
        self.look(Camera.fitting(points, size, margin, largest).panned(0, -lift))

    def look(self, camera: Camera) -> None:
        self.camera = camera
        self.radius = self._radius(camera)
        self._pixels = camera.project(self.layout.points)
        # A vertex that is closer than most to its neighbor is drawn smaller, so as not to cover it.
        room = numpy.clip(0.425 * camera.scale * self.layout.room, 0.5 * self.radius, self.radius)
        box_radius = min(max(2, 0.24 * self.radius), 8 * self.unit)
        radii = numpy.concatenate([room.clip(min=2), [box_radius] * len(self.graph.boxes)]).round().astype(int)
        self.radii: list[int] = radii.tolist()
        middle = numpy.divide(camera.size, 2)
        inside = (abs(self._pixels - middle) < middle + self.radius + 2).all(axis=1)
        self._visible: list[int] = numpy.flatnonzero(inside).tolist()
        self._corners: list[list[int]] = (self._pixels.round() - radii[:, None])[inside].astype(int).T.tolist()

    def center(self, point: int) -> tuple[float, float]:
        x, y = self._pixels[point].tolist()
        return x, y

    def points_near(self, point: int, reach: float) -> list[int]:
        near: list[int] = numpy.flatnonzero((abs(self._pixels - self._pixels[point]) < reach).all(axis=1)).tolist()
        return near

    def point_at(self, pixel: Pixel) -> int | None:
        """The vertex or box under a pixel."""
        if not self.radii:
            return None
        nearest = int(numpy.linalg.norm(self._pixels - pixel, axis=1).argmin())
        return nearest if dist(self.center(nearest), pixel) <= self.radii[nearest] + 5 else None

    def reach(self, vertex: int) -> int:
        """How far the halo of a vertex extends beyond it."""
        radius = self.radii[vertex]
        return round(max(3, radius / 5) if self.layout.is_grid else max(7 * self.unit, radius / 3))

    def _radius(self, camera: Camera) -> float:
        gap = self.layout.spacing * camera.scale
        if self.layout.is_grid:
            return min(0.42 * gap, 1.6 * LARGEST_RADIUS * self.unit)
        # Small vertices may nearly touch; larger ones leave room for edges and names.
        return min(0.42 * gap, 6 * self.unit + 0.18 * gap, LARGEST_RADIUS * self.unit)
