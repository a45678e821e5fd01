"""Draws the graph in one state of the search."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import islice
from math import inf

import numpy
import pygame

from cspl.classic import events
from cspl.network.domain import Domain
from cspl.network.network import Constraint
from cspl.report.layout.points import Points

from ..layout.camera import Camera, Pixel
from ..layout.graph import Edge
from ..playback.frames import Frame, changed_variables
from ..playback.problem import Problem
from . import shapes, sprites
from .labels import (
    EdgeLabel,
    Label,
    draw_edge_labels,
    draw_headings,
    draw_labels,
    draw_tags,
    place_edge_labels,
    place_labels,
)
from .lines import LineLayer
from .marks import MOST_ARCS, Marks
from .palette import ACTIVE, ALARM, INK, WAITING, Color
from .viewport import Viewport

SMALLEST_DEAD_END = 10  # radius
POINTER_REACH = 7  # pixels from a line


class Canvas(Viewport):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.sprites = sprites.VertexSprites(problem.network, self.layout.is_grid)
        self.lines = LineLayer(self.graph, self.layout)
        self._labels: list[Label] | None = None
        self._edge_labels: list[EdgeLabel] = []
        self._domains: Sequence[Domain] = ()  # that were drawn last
        self._images: dict[int, pygame.Surface] = {}  # of the visible points in that state, in their order

    def look(self, camera: Camera) -> None:
        super().look(camera)
        self._labels, self._images = None, {}

    def value_at(self, vertex: int, domain: Domain, pixel: Pixel) -> int | None:
        """The value of an undecided vertex that is drawn at a pixel."""
        x, y = self.center(vertex)
        return self.sprites.value_at(vertex, domain, self.radii[vertex], (pixel[0] - x, pixel[1] - y))

    def edge_at(self, pixel: Pixel) -> Edge | None:
        place = self._nearest(self.graph.edges, pixel, 1)
        return None if place is None else self.graph.edges[place]

    def arc_at(self, waiting: Sequence[events.Arc], pixel: Pixel) -> int | None:
        """The place in the queue of the arc whose half edge is drawn at a pixel."""
        lines = [(place, line) for place, arc in enumerate(waiting) for line in self.graph.lines_of_arc(*arc)]
        nearest = self._nearest([line for _, line in lines], pixel, 0.5)
        return None if nearest is None else lines[nearest][0]

    def _nearest(self, lines: Sequence[Edge], pixel: Pixel, share: float) -> int | None:
        distances = shapes.distances(self._segments(lines, share), pixel)
        return int(distances.argmin()) if len(lines) and distances.min() <= POINTER_REACH else None

    def _segments(self, lines: Sequence[Edge], share: float) -> Points:
        """A share of each line, from its first point."""
        segments: Points = self._pixels[numpy.array(lines, dtype=int).reshape(-1, 2)]
        segments[:, 1] += (1 - share) * (segments[:, 0] - segments[:, 1])
        return segments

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
            self._edge_labels = place_edge_labels(self, self._visible, self._labels)
        draw_edge_labels(surface, self, self._edge_labels)
        draw_headings(surface, self)
        draw_labels(surface, self, self._labels, frame, marks)
        self._draw_points(surface, frame, marks)
        draw_tags(surface, self, frame, marks, [*self._labels, *self._edge_labels])

    def _draw_marked_lines(
        self, surface: pygame.Surface, marks: Marks, broken: Collection[Constraint], hovered: int | None, width: float
    ) -> None:
        def draw(edges: list[Edge], color: Color, thickness: float, share: float = 1) -> None:
            shapes.lines(surface, color, self._segments(edges, share), thickness)

        lines_of = self.graph.lines_of
        if hovered is not None:
            draw([(hovered, other) for other in self.graph.neighbors[hovered][:MOST_ARCS]], INK, width)
        conflicts = [line for constraint in islice(broken, MOST_ARCS) for line in lines_of(constraint)]
        draw(conflicts[:MOST_ARCS], ALARM, 1.5 * width + (len(conflicts) < 200))
        draw([line for rule in marks.rules for line in lines_of(rule)][:MOST_ARCS], WAITING, 1.5 * width + 1)
        if marks.failed:
            draw(lines_of(marks.failed), ALARM, 2 * width + 1)
        waiting = [line for arc in marks.waiting for line in self.graph.lines_of_arc(*arc)]
        draw(waiting, WAITING, 1.4 * width + (len(waiting) < 200), 0.5)
        if revision := marks.revision:
            draw(self.graph.lines_of_arc(revision.variable, revision.constraint), ACTIVE, 2 * width + 2)

    def _draw_halos(self, surface: pygame.Surface, marks: Marks) -> None:
        def draw(vertex: int, glow: Color, ring: Color, width: float, share: float = 1) -> None:
            radius = max(self.radii[vertex], SMALLEST_DEAD_END if vertex == marks.dead else 0)
            reach = max(3, round(share * self.reach(vertex)))
            halo = sprites.halo(radius, reach, glow, ring, width * reach, self.layout.is_grid)
            shapes.stamp(surface, halo, self.center(vertex))

        for vertices, halo in (
            (marks.forced, sprites.FORCED),
            (marks.known, sprites.KNOWN),
            (marks.found, sprites.FOUND),
        ):
            for vertex in vertices:
                draw(vertex, *halo, 0.75)
        if marks.assumed is not None:
            draw(marks.assumed, *sprites.ASSUMED)
        if marks.revision:
            draw(marks.revision.variable.index, *sprites.REVISED)
        if marks.dead is not None:
            draw(marks.dead, *sprites.DEAD)

    def _draw_points(self, surface: pygame.Surface, frame: Frame, marks: Marks) -> None:
        domains, radii, of = frame.domains, self.radii, self.sprites.of
        if self._images:
            for vertex in self._images.keys() & changed_variables(self._domains, domains):
                self._images[vertex] = of(vertex, domains[vertex], radii[vertex])
        else:
            listed, vertex_count = list(domains), self.graph.vertex_count
            self._images = {
                at: of(at, listed[at], radii[at]) if at < vertex_count else sprites.box(radii[at])
                for at in self._visible
            }
        self._domains = domains
        surface.blits(list(zip(self._images.values(), zip(*self._corners, strict=True), strict=True)), False)
        if marks.dead is not None:
            radius = max(radii[marks.dead], SMALLEST_DEAD_END)
            shapes.stamp(surface, of(marks.dead, domains[marks.dead], radius), self.center(marks.dead))
