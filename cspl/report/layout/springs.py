"""Lays out a graph that comes without coordinates. Neighbors end up about one unit apart."""

from __future__ import annotations

from collections.abc import Iterable
from math import sqrt
from random import Random

import networkx
import numpy

from cspl.report.layout.clearance import cleared
from cspl.report.layout.points import Points

SPRING_LIMIT = 500  # from here on networkx wants SciPy, and many seconds
MOST_SPRUNG = 2000  # vertices in all components, past which even small ones add up to a wait
PIVOTS = 24
ASPECT = 1.35  # the width of a drawing over its height


def spring_points(count: int, edges: Iterable[tuple[int, int]], seed: int) -> Points:
    graph = networkx.empty_graph(count)
    graph.add_edges_from(edges)
    components = sorted(map(sorted, networkx.connected_components(graph)), key=len, reverse=True)
    pieces = [_connected_points(graph, component, seed) for component in components]
    points = numpy.zeros((count, 2))
    for component, piece in zip(components, _shelved(pieces), strict=True):
        points[component] = piece
    return points


def _connected_points(graph: networkx.Graph, vertices: list[int], seed: int) -> Points:
    count = len(vertices)
    if count <= 2:
        return numpy.array([(float(place), 0.0) for place in range(count)])
    points = _by_distances(graph, vertices, seed)
    if count < SPRING_LIMIT and len(graph) < MOST_SPRUNG:
        start = dict(zip(vertices, points / abs(points).max(), strict=True))
        settled = networkx.spring_layout(graph.subgraph(vertices), pos=start, iterations=100, seed=seed % 2**32)
        points = numpy.array([settled[vertex] for vertex in vertices])
    points = _along_widest_axis(points)
    points /= numpy.maximum(numpy.ptp(points, axis=0), 0.3 * numpy.ptp(points))
    if count > 12:
        points = 0.3 * (points - points.min(axis=0)) + 0.7 * _evenly_spread(points)
    points = points * (ASPECT, 1) * sqrt(count / ASPECT)
    if len(graph) < SPRING_LIMIT:
        places = {vertex: place for place, vertex in enumerate(vertices)}
        points = cleared(points, numpy.array([(places[one], places[other]) for one, other in graph.edges(vertices)]))
    return numpy.asarray(points - points.min(axis=0))


def _by_distances(graph: networkx.Graph, vertices: list[int], seed: int) -> Points:
    """Project the distances to a few far-apart vertices onto a plane (pivot scaling), which unfolds a map."""
    pivot = Random(seed).choice(vertices)
    columns = []
    for _ in range(min(PIVOTS, len(vertices))):
        distances = networkx.single_source_shortest_path_length(graph, pivot)
        columns.append([distances[vertex] for vertex in vertices])
        pivot = vertices[int(numpy.min(columns, axis=0).argmax())]
    squares = numpy.array(columns, dtype=float).T ** 2
    points = _along_widest_axis(squares - squares.mean(axis=1, keepdims=True))
    # Vertices with the same neighbors coincide so far, and no spring could part them.
    return points + numpy.random.default_rng(seed % 2**32).normal(0, 1e-3 * abs(points).max(), points.shape)


def _along_widest_axis(rows: Points) -> Points:
    """The first two principal components."""
    centered = rows - rows.mean(axis=0)
    axes = numpy.linalg.eigh(centered.T @ centered)[1]
    return numpy.asarray(centered @ axes[:, :-3:-1], dtype=float)


def _evenly_spread(points: Points) -> Points:
    """Give each point an equal share of the unit square, keeping their order: springs alone crowd the hubs."""
    spread = numpy.zeros_like(points)
    cells = [(numpy.arange(len(points)), [0.0, 0.0], [1.0, 1.0])]
    while cells:
        members, low, high = cells.pop()
        if len(members) == 1:
            spread[members] = (low[0] + high[0]) / 2, (low[1] + high[1]) / 2
            continue
        axis = int(high[1] - low[1] > ASPECT * (high[0] - low[0]))
        ordered = members[points[members, axis].argsort()]
        half = len(members) // 2
        first_high, second_low = high.copy(), low.copy()
        first_high[axis] = second_low[axis] = low[axis] + (high[axis] - low[axis]) * half / len(members)
        cells += [(ordered[:half], low, first_high), (ordered[half:], second_low, high)]
    return spread


def _shelved(pieces: list[Points]) -> list[Points]:
    """Move the pieces, which start at the origin and come largest first, into columns side by side."""
    sizes = [piece.max(axis=0) + 1 for piece in pieces]
    area = sum(width * height for width, height in sizes)
    room = max([sqrt(area / ASPECT), *(height for _, height in sizes)])
    placed = []
    left = top = right = 0.0
    for piece, (width, height) in zip(pieces, sizes, strict=True):
        if top + height > room + 0.5:
            left, top = right, 0.0
        placed.append(piece + (left, top))
        top += height
        right = max(right, left + width)
    return placed
