"""Finds places that have given distances, by multidimensional scaling from landmarks (de Silva and Tenenbaum, 2004)."""

from __future__ import annotations

from collections.abc import Callable

import numpy

LANDMARKS = 16
MOST_ERROR = 0.25  # of a distance, on average; past it the numbers are no distances in a plane


def points_at(count: int, distance: Callable[[int, int], float]) -> list[tuple[float, float]] | None:
    """None if no map is true enough to them. The map may be turned or mirrored."""
    landmarks: list[int] = []
    rows = []
    nearest = numpy.full(count, numpy.inf)
    for _ in range(min(LANDMARKS, count)):  # each is the farthest from those before
        landmarks.append(one := int(nearest.argmax()))
        rows.append(
            [(distance(one, other) + distance(other, one)) / 2 if other != one else 0 for other in range(count)]
        )
        nearest = numpy.minimum(nearest, rows[-1])
        nearest[one] = -1
    given = numpy.array(rows, dtype=float)
    if count < 3 or not numpy.isfinite(given).all() or given.min() < 0 or not given.any():
        return None
    given /= given.max()
    squares = given[:, landmarks] ** 2
    centering = numpy.eye(len(landmarks)) - 1 / len(landmarks)
    values, vectors = numpy.linalg.eigh(-0.5 * centering @ squares @ centering)
    axes = vectors[:, :-3:-1] / numpy.sqrt(values[:-3:-1].clip(min=1e-3 * abs(values[-1]) + 1e-12))
    points = -0.5 * (given**2 - squares.mean(axis=1, keepdims=True)).T @ axes
    drawn = numpy.linalg.norm(points[landmarks][:, None] - points, axis=2)
    return (
        None if abs(drawn - given).sum() > MOST_ERROR * given.sum() else [(x, y) for x, y in points.round(9).tolist()]
    )
