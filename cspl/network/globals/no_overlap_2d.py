"""`no_overlap_2d(xs, ys, widths, heights)`: no two rectangles share area. One with a side of 0 or less has none."""

from collections.abc import Iterable, Sequence

from cspl.network.domain import Interval
from cspl.network.globals.definition import NUMBERS, GlobalConstraint


def holds(xs: Sequence[int], ys: Sequence[int], widths: Sequence[int], heights: Sequence[int]) -> bool:
    rectangles = zip(xs, ys, widths, heights, strict=True)
    return _apart((x, x + width, y, y + height) for x, y, width, height in rectangles)


def possible(
    xs: Sequence[Interval], ys: Sequence[Interval], widths: Sequence[Interval], heights: Sequence[Interval]
) -> bool:
    """The areas that the rectangles must cover, wherever they lie, are apart."""
    rectangles = zip(xs, ys, widths, heights, strict=True)
    return _apart((x[1], x[0] + width[0], y[1], y[0] + height[0]) for x, y, width, height in rectangles)


def _apart(rectangles: Iterable[tuple[int, int, int, int]]) -> bool:
    """Sweep from left to right over rectangles given as (left, right, bottom, top)."""
    crossed: list[tuple[int, int, int]] = []
    for left, right, bottom, top in sorted(rectangles):
        if left < right and bottom < top:
            crossed = [other for other in crossed if other[0] > left]
            if any(bottom < other_top and other_bottom < top for _, other_bottom, other_top in crossed):
                return False
            crossed.append((right, bottom, top))
    return True


DEFINITION = GlobalConstraint(
    "no_overlap_2d", {"xs": NUMBERS, "ys": NUMBERS, "widths": NUMBERS, "heights": NUMBERS}, holds, possible
)
