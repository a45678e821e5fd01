"""Moves apart, as little as will do, vertices that a file puts on top of each other."""

from __future__ import annotations

from collections import Counter
from math import cos, sin, sqrt

import numpy

from cspl.report.layout.points import Points

LEAST_GAP = 0.45  # of the usual distance between vertices; at that, the smallest ones that are drawn just touch
MOST_NUDGED = 300  # in a larger graph a crowd is likely part of the drawing, which zooming will show
ROUNDS = 30
GOLDEN_ANGLE = 2.39996


def parted(points: Points, spacing: float) -> Points:
    gap = LEAST_GAP * spacing
    points = _fanned_out(points, gap)
    return _nudged(points, gap) if len(points) <= MOST_NUDGED else points


def _fanned_out(points: Points, gap: float) -> Points:
    """No zoom would part points that coincide. All but the first go around it, like the seeds of a sunflower."""
    fanned = points.copy()
    seen: Counter[tuple[float, ...]] = Counter()
    for index, place in enumerate(map(tuple, points.tolist())):
        if earlier := seen[place]:
            reach, angle = gap * sqrt(earlier), GOLDEN_ANGLE * earlier
            fanned[index] += reach * cos(angle), reach * sin(angle)
        seen[place] += 1
    return fanned


def _nudged(start: Points, gap: float) -> Points:
    """Points that are too close push each other away, but none moves by more than the gap."""
    points = start
    for _ in range(ROUNDS):
        apart = points[:, None] - points
        distances = numpy.hypot(apart[..., 0], apart[..., 1])
        overlaps = numpy.where(distances > 0, (gap - distances).clip(min=0), 0)
        if overlaps.max() < 0.01 * gap:
            break
        directions = apart / numpy.where(distances > 0, distances, 1)[..., None]
        moves = points - start + (directions * overlaps[..., None]).sum(axis=1) / 2
        points = start + moves * (gap / numpy.hypot(*moves.T).clip(min=gap))[:, None]
    return points
