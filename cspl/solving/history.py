"""How the objective and its bound moved during a search."""

from __future__ import annotations

from typing import NamedTuple

from cspl.network.numbers import Number

KEPT_WHOLE = 1000  # points; later ones are merged where a chart could not tell them apart
RESOLUTION = 0.002  # of the time so far


class Point(NamedTuple):
    seconds: float
    objective: Number | None
    bound: Number | None


class History:
    def __init__(self) -> None:
        self.points: list[Point] = []

    def note(self, seconds: float, objective: Number | None, bound: Number | None) -> None:
        points = self.points
        if (objective, bound) == (points[-1][1:] if points else (None, None)):
            return
        if len(points) > KEPT_WHOLE and seconds - points[-2].seconds < RESOLUTION * seconds:
            points.pop()
        points.append(Point(seconds, objective, bound))
