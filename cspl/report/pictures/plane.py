"""What the pictures of points share: fitting them to the page, and placing their names."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import atan2, cos

from cspl.report.labels import shortened
from cspl.report.pictures.description import LETTER, Figure, Frame, Label, Point, Shape, Sketch, remark
from cspl.report.pictures.scene import Call
from cspl.text import counted, width

MAX_PICTURES = 24  # of one kind, for one solution
MOST_NAMES = 120
_LONGEST_NAME = 22
_TEXT_HEIGHT = 12
_SIDES = ((0, -1), (1, 0), (-1, 0), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))


class Plane:
    """`points` are the given ones in pixels, at one scale for both axes. In the given ones, y grows upward."""

    def __init__(self, places: Sequence[Point], largest_radius: float = 9) -> None:
        self.size = min(720, 280 + 7 * len(places))  # a picture of a few points is small, and fits a phone as it is
        largest = max(abs(coordinate) for place in places for coordinate in place) or 1
        xs, ys = ([place[axis] / largest for place in places] for axis in (0, 1))  # so that differences stay finite
        left, top = min(xs), max(ys)
        scale = self.size / (max(max(xs) - left, 1.25 * (top - min(ys))) or 1)
        self.points = [((x - left) * scale, (top - y) * scale) for x, y in zip(xs, ys, strict=True)]
        self.radius = max(2.5, largest_radius * min(1, self.size / len(places) ** 0.5 / 72))
        radius = 0.7 * self.radius
        self._taken: list[Frame] = [(x - radius, y - radius, x + radius, y + radius) for x, y in self.points]

    def names(self, names: Sequence[str], lines: Sequence[tuple[int, int]]) -> Iterator[Label]:
        """Each beside its point, away from the lines between points, and where it covers no other name or point.

        A name with no such place is left out.
        """
        if len(names) > MOST_NAMES:
            return
        bearings: list[list[float]] = [[] for _ in names]
        for line in lines:
            for here, there in line, line[::-1]:
                (x, y), (far_x, far_y) = self.points[here], self.points[there]
                bearings[here].append(atan2(far_y - y, far_x - x))
        for (x, y), name, taken in zip(self.points, names, bearings, strict=True):
            text = shortened(name, _LONGEST_NAME)
            across, gap = LETTER * width(text), 1.3 * self.radius + 2
            sides = sorted(
                _SIDES, key=lambda side: max((cos(atan2(side[1], side[0]) - each) for each in taken), default=0)
            )
            for right, down in sides if text else ():
                reach = gap * (0.7 if right and down else 1)
                left = x + right * (reach + across / 2) - across / 2
                top = y + down * (reach + _TEXT_HEIGHT / 2) - _TEXT_HEIGHT / 2
                frame = left, top, left + across, top + _TEXT_HEIGHT
                if not any(_overlap(frame, other) for other in self._taken):
                    self._taken.append(frame)
                    yield Label(text, (left + across / 2, top + _TEXT_HEIGHT / 2), style="halo")
                    break

    def sketch(self, shapes: Sequence[Shape]) -> Sketch:
        """With room for the names that were placed."""
        lefts, tops, rights, bottoms = zip(*self._taken, strict=True)
        margin = 4 + 0.7 * self.radius
        return Sketch((min(lefts) - margin, min(tops) - margin, max(rights) + margin, max(bottoms) + margin), shapes)


def one_for_each(calls: Sequence[Call], title: str, draw: Callable[[Call, str], Figure]) -> Iterator[Figure]:
    """A figure for each call, with a caption that tells it from the others."""
    for call in calls[:MAX_PICTURES]:
        yield draw(call, f"{title} ({call.name})" if call.constraint.label or len(calls) > 1 else title)
    if len(calls) > MAX_PICTURES:
        yield remark(f"Not drawn: {counted(len(calls) - MAX_PICTURES, f'further {title.lower()}')}.")


def _overlap(first: Frame, second: Frame) -> bool:
    return first[0] < second[2] and second[0] < first[2] and first[1] < second[3] and second[1] < first[3]
