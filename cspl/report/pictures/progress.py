"""The objective and its bound over the time of the search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from cspl.network.network import Objective
from cspl.network.numbers import Number
from cspl.report.answer import Moment
from cspl.report.pictures import chart
from cspl.report.pictures.chart import Axis
from cspl.report.pictures.description import Disc, Figure, Legend, Lines, Pen, Shape

_OBJECTIVE, _BOUND = Pen("#2f6aa5", 2), Pen("#c8551b", 2, (6, 4))
_MOST_DOTS = 60


def progress(history: Sequence[Moment], seconds: float, objectives: Sequence[Objective]) -> Iterator[Figure]:
    sort, is_ranked = objectives[0].sort if objectives else None, len(objectives) > 1
    found = _changes([(at, objective) for at, objective, _ in history])
    bounds = _changes([(at, bound) for at, _, bound in history])
    if not found:
        return
    first, last = Fraction(history[0][0]), Fraction(max(seconds, history[-1][0]))
    last = max(last, first + Fraction(1, 200))  # so that no tick is finer than a millisecond
    margin = (last - first) / 25
    time = Axis(max(first - margin, Fraction(0)), last + margin, 6)
    # An early bound may be absurdly far off, and is then left out.
    values = [value for _, value in found] + [value for _, value in bounds[-1:]]
    reach = max(max(values) - min(values), values[0], -values[0], 1)
    least, most = min(values) - reach, max(values) + reach
    bounds = [(at, value) for at, value in bounds if least <= value <= most]
    values += [value for _, value in bounds]
    low, high = min(values), max(values)
    amount = Axis(low, high, 4, sort) if low < high else Axis(low - 1, high + 1, 4, sort)
    shapes: list[Shape] = []
    entries: list[tuple[Shape, str]] = []
    for points, name, pen in (found, "objective", _OBJECTIVE), (bounds, "bound", _BOUND):
        if points:
            shapes.append(Lines([chart.steps(points, time, amount)], pen))
            entries.append((Lines([[(0, 8), (22, 8)]], pen), f"{name}, in the end {amount.text(points[-1][1])}"))
    shapes += [
        Disc((time.share(at), chart.height_of(amount, value)), 3, _OBJECTIVE.color, None)
        for at, value in found[-_MOST_DOTS:]
    ]
    caption = f"{'First objective' if is_ranked else 'Objective'}{' and bound' if bounds else ''} over time"
    yield Figure("progress", caption, [chart.plot(time, amount, shapes, label=caption, unit=" s"), Legend(entries, 24)])


def _changes(points: Sequence[tuple[float, Number | None]]) -> list[tuple[Number, Number]]:
    changes: list[tuple[Number, Number]] = []
    for at, value in points:
        if value is not None and (not changes or value != changes[-1][1]):
            changes.append((Fraction(at), value))
    return changes
