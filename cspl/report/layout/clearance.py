"""Moves the vertices of a small drawing off the edges that pass behind them, which would look like their own."""

from __future__ import annotations

import numpy
from numpy.typing import NDArray

from cspl.report.layout.points import Points

MOST_WORK = 2500  # vertices times edges; a larger drawing has no free places anyway
FROM_EDGES, FROM_VERTICES = 0.3, 0.8  # the distances wanted, where neighbors are about 1 apart
_TURNS = numpy.linspace(0, 2 * numpy.pi, 8, endpoint=False)
_DIRECTIONS = numpy.array([(0.0, 0.0), *zip(numpy.cos(_TURNS), numpy.sin(_TURNS), strict=True)])


def cleared(points: Points, edges: NDArray[numpy.intp]) -> Points:
    """Each vertex in turn takes the step that leaves the least crowding, with ever shorter steps."""
    if len(points) * len(edges) <= MOST_WORK:
        for step in (0.4, 0.3, 0.2, 0.1):
            for vertex in range(len(points)):
                trials = numpy.repeat(points[None], len(_DIRECTIONS), axis=0)
                trials[:, vertex] += step * _DIRECTIONS
                points = trials[_crowding(trials, edges).round(4).argmin()]
    return points


def _crowding(drawings: Points, edges: NDArray[numpy.intp]) -> NDArray[numpy.float64]:
    """For each of several drawings, how far it falls short of the distances wanted."""
    vertices = numpy.arange(drawings.shape[1])
    starts = drawings[:, None, edges[:, 0]]
    along, offsets = drawings[:, None, edges[:, 1]] - starts, drawings[:, :, None] - starts
    shares = ((offsets * along).sum(axis=3) / ((along**2).sum(axis=3) + 1e-12)).clip(0, 1)
    to_edges = numpy.linalg.norm(offsets - shares[..., None] * along, axis=3)
    to_vertices = numpy.linalg.norm(drawings[:, :, None] - drawings[:, None], axis=3)
    behind = (FROM_EDGES - to_edges).clip(0) * (edges != vertices[:, None, None]).all(axis=2)
    close = (FROM_VERTICES - to_vertices).clip(0) * (vertices != vertices[:, None])
    return numpy.asarray((behind**2).sum(axis=(1, 2)) + (close**2).sum(axis=(1, 2)))
