"""The objective and its bound over the time of the search."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from xml.etree.ElementTree import Element

from cspl.network.numbers import Number
from cspl.report.answer import Moment
from cspl.report.markup import figure, percent, tag
from cspl.report.pictures import chart
from cspl.report.pictures.chart import Axis, number_label

_OBJECTIVE, _BOUND = "#2f6aa5", "#c8551b"
_MOST_DOTS = 60


def progress(history: Sequence[Moment], seconds: float, *, is_ranked: bool) -> Iterator[Element]:
    objectives = _changes([(at, objective) for at, objective, _ in history])
    bounds = _changes([(at, bound) for at, _, bound in history])
    if not objectives:
        return
    first, last = Fraction(history[0][0]), Fraction(max(seconds, history[-1][0]))
    last = max(last, first + Fraction(1, 200))  # so that no tick is finer than a millisecond
    margin = (last - first) / 25
    time = Axis(max(first - margin, Fraction(0)), last + margin, 6)
    # An early bound may be absurdly far off, and is then left out.
    values = [value for _, value in objectives] + [value for _, value in bounds[-1:]]
    reach = max(max(values) - min(values), values[0], -values[0], 1)
    least, most = min(values) - reach, max(values) + reach
    bounds = [(at, value) for at, value in bounds if least <= value <= most]
    values += [value for _, value in bounds]
    low, high = min(values), max(values)
    amount = Axis(low, high, 4) if low < high else Axis(low - 1, high + 1, 4)
    curves, entries = [], []
    for points, name, color, dashes in (objectives, "objective", _OBJECTIVE, None), (bounds, "bound", _BOUND, "6 4"):
        if points:
            path = chart.steps(points, time, amount)
            curves.append(tag("path", d=path, stroke=color, stroke_dasharray=dashes, class_="curve"))
            sample = tag("path", d="M0 8H22", stroke=color, stroke_dasharray=dashes, class_="curve")
            entries.append((sample, f"{name}, in the end {number_label(points[-1][1])}"))
    dots = [
        tag("circle", cx=percent(time.share(at)), cy=chart.height_of(amount, value), r=3, fill=_OBJECTIVE)
        for at, value in objectives[-_MOST_DOTS:]
    ]
    caption = f"{'First objective' if is_ranked else 'Objective'}{' and bound' if bounds else ''} over time"
    drawing = chart.plot(time, amount, curves, dots, label=caption, unit=" s")
    yield figure("progress", caption, drawing, chart.legend(entries, 24))


def _changes(points: Sequence[tuple[float, Number | None]]) -> list[tuple[Number, Number]]:
    changes: list[tuple[Number, Number]] = []
    for at, value in points:
        if value is not None and (not changes or value != changes[-1][1]):
            changes.append((Fraction(at), value))
    return changes
