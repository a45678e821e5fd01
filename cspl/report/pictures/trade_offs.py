"""The best trade-offs as points: a plot for each pair of objectives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from cspl.network.numbers import Number
from cspl.report.pictures import chart
from cspl.report.pictures.chart import Axis, number_label
from cspl.report.pictures.description import Disc, Figure, Label, Note, Shape, Thing

_DOT = "#2f6aa5"
_MOST_NUMBERED, _MOST_PLOTS = 20, 6


def trade_offs(names: Sequence[str], points: Sequence[Sequence[Number]]) -> Iterator[Figure]:
    """Each point has a value for each of the named objectives, and bears the number of its solution."""
    for first, second in list(combinations(range(len(names)), 2))[: _MOST_PLOTS if points else 0]:
        across, up = _axis([each[first] for each in points], 8), _axis([each[second] for each in points], 4)
        shapes: list[Shape] = []
        for number, point in enumerate(points, 1):
            at = across.share(point[first]), chart.height_of(up, point[second])
            title = f"Solution {number}: {', '.join(map(number_label, point))}"
            shapes.append(Thing("trade-off", title, [Disc(at, 4, _DOT, None)]))
            if len(points) <= _MOST_NUMBERED:
                shapes.append(Label(str(number), at, "start", "halo", shift=7))
        axes = f"Across: {names[first]}. Up: {names[second]}."
        yield Figure("trade-offs", "The best trade-offs", [chart.plot(across, up, shapes, label=axes), Note(axes)])


def _axis(values: Sequence[Number], steps: int) -> Axis:
    """With a margin, so that no point lies on an edge. Whole values get whole ticks."""
    low, high = min(values), max(values)
    margin: Number = Fraction(high - low) / 20 or 1
    if all(isinstance(value, int) for value in values):
        margin = -(-margin // 1)
    return Axis(low - margin, high + margin, steps)
