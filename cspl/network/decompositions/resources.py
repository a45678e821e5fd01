"""The decompositions of `no_overlap`, `no_overlap_2d` and `cumulative`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from cspl.network.build import apply, linear
from cspl.network.decompositions.decomposition import Decomposition
from cspl.network.expression import Expression, bounds

Terms = Sequence[Expression]


def no_overlap(parts: Decomposition, starts: Terms, durations: Terms) -> None:
    _boxes_apart(parts, [(starts, durations)])


def no_overlap_2d(parts: Decomposition, xs: Terms, ys: Terms, widths: Terms, heights: Terms) -> None:
    _boxes_apart(parts, [(xs, widths), (ys, heights)])


def _boxes_apart(parts: Decomposition, axes: Sequence[tuple[Terms, Terms]]) -> None:
    """Of any two boxes, one is empty or ends before the other starts, on some axis."""
    count = len(axes[0][0])
    empty = [[apply("<=", sizes[box], 0) for _, sizes in axes if bounds(sizes[box])[0] <= 0] for box in range(count)]
    edges = [(starts, _ends(starts, sizes)) for starts, sizes in axes]
    for pair in combinations(range(count), 2):
        orders = [apply("<=", ends[one], starts[other]) for starts, ends in edges for one, other in (pair, pair[::-1])]
        parts.require(apply("or", *empty[pair[0]], *empty[pair[1]], *orders))


def cumulative(parts: Decomposition, starts: Terms, durations: Terms, demands: Terms, capacity: Terms) -> None:
    """The load rises only where a task starts, or where one with a negative demand ends."""
    tasks = list(zip(starts, _ends(starts, durations), demands, strict=True))
    parts.require(apply("<=", 0, capacity[0]))
    for time in [*starts, *(end for _, end, demand in tasks if bounds(demand)[0] < 0)]:
        loads = [
            apply("*", demand, apply("and", apply("<=", start, time), apply("<", time, end)))
            for start, end, demand in tasks
        ]
        parts.require(apply("<=", linear((1, load) for load in loads), capacity[0]))


def _ends(starts: Terms, lengths: Terms) -> list[Expression]:
    return [linear([(1, start), (1, length)]) for start, length in zip(starts, lengths, strict=True)]
