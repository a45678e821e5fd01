"""Draws the graph in one state of the search."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import islice
from math import dist, inf

import numpy
import pygame

from cspl.network.network import Constraint

from . import shapes, sprites
from .camera import Camera, Pixel
from .frames import Frame
from .graph import Edge
from .labels import Label, draw_headings, draw_labels, draw_tags, place_labels
from .lines import LineLayer
from .marks import MOST_ARCS, Marks
from .palette import ACTIVE, ALARM, INK, WAITING, Color
from .problem import Problem

LARGEST_RADIUS = 34  # of a vertex, in a window of the usual size
SMALLEST_DEAD_END = 10


class Canvas:
    """Call `resize` first. Pixels count from the corner of the canvas."""

    def __init__(self, problem: Problem) -> None:
        self.graph, self.layout = problem.graph, problem.layout
        self.sprites = sprites.VertexSprites(problem.network, self.layout.is_grid)
        self.lines = LineLayer(self.graph, self.layout)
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
        self._labels: list[Label] | None = None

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

    def draw(
        self,
        surface: pygame.Surface,
        frame: Frame,
        marks: Marks,
        broken: Collection[Constraint] = (),
        hovered: int | None = None,
        seconds: float = inf,
    ) -> None:
        """`seconds` is the time to spare for the edges; `lines` says whether it was enough."""
        width = min(max(1, self.radius / 9), 2.2 * self.unit)
        self.lines.draw(surface, self.camera, width, seconds)
        self._draw_marked_lines(surface, marks, broken, hovered, width)
        self._draw_halos(surface, marks)
        if self._labels is None:
            self._labels = place_labels(self, self._visible)
        draw_headings(surface, self)
        draw_labels(surface, self, self._labels, frame, marks)
        self._draw_points(surface, frame, marks)
        draw_tags(surface, self, frame, marks)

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

    def _draw_marked_lines(
        self, surface: pygame.Surface, marks: Marks, broken: Collection[Constraint], hovered: int | None, width: float
    ) -> None:
        def draw(edges: list[Edge], color: Color, thickness: float, share: float = 1) -> None:
            """A share of each line, from its first point."""
            segments = self._pixels[numpy.array(edges, dtype=int).reshape(-1, 2)]
            segments[:, 1] += (1 - share) * (segments[:, 0] - segments[:, 1])
            shapes.lines(surface, color, segments, thickness)

        lines_of = self.graph.lines_of
        if hovered is not None:
            draw([(hovered, other) for other in self.graph.neighbors[hovered][:MOST_ARCS]], INK, width)
        conflicts = [line for constraint in islice(broken, MOST_ARCS) for line in lines_of(constraint)]
        draw(conflicts[:MOST_ARCS], ALARM, 1.5 * width + (len(conflicts) < 200))
        if marks.failed:
            draw(lines_of(marks.failed), ALARM, 2 * width + 1)
        if revision := marks.revision:
            waiting = [line for arc in marks.waiting for line in self.graph.lines_of_arc(*arc)]
            draw(waiting, WAITING, 1.4 * width + (len(waiting) < 200), 0.5)
            draw(self.graph.lines_of_arc(revision.variable, revision.constraint), ACTIVE, 2 * width + 2)

    def _draw_halos(self, surface: pygame.Surface, marks: Marks) -> None:
        def draw(vertex: int, glow: Color, ring: Color, width: float, share: float = 1) -> None:
            radius = max(self.radii[vertex], SMALLEST_DEAD_END if vertex == marks.dead else 0)
            reach = max(3, round(share * self.reach(vertex)))
            halo = sprites.halo(radius, reach, glow, ring, width * reach, self.layout.is_grid)
            shapes.stamp(surface, halo, self.center(vertex))

        for vertex in marks.forced:
            draw(vertex, *sprites.FORCED, 0.75)
        if marks.assumed is not None:
            draw(marks.assumed, *sprites.ASSUMED)
        if marks.revision:
            draw(marks.revision.variable.index, *sprites.REVISED)
        if marks.dead is not None:
            draw(marks.dead, *sprites.DEAD)

    def _draw_points(self, surface: pygame.Surface, frame: Frame, marks: Marks) -> None:
        domains, radii, of = list(frame.domains), self.radii, self.sprites.of
        vertex_count = self.graph.vertex_count
        images = [
            of(at, domains[at], radii[at]) if at < vertex_count else sprites.box(radii[at]) for at in self._visible
        ]
        surface.blits(list(zip(images, zip(*self._corners, strict=True), strict=True)), False)
        if marks.dead is not None:
            radius = max(radii[marks.dead], SMALLEST_DEAD_END)
            shapes.stamp(surface, of(marks.dead, domains[marks.dead], radius), self.center(marks.dead))
