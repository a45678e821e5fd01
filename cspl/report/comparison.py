"""The page of `cspl compare`: a chart for each measure, on a scale of powers of ten, above the table."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor, log10
from typing import NamedTuple

from cspl.network.numbers import Number
from cspl.report.markup import listing, note, tag
from cspl.report.page import document
from cspl.report.painting import painted
from cspl.report.pictures import chart
from cspl.report.pictures.chart import Axis
from cspl.report.pictures.description import Box, Disc, Figure, Label, Lane, Legend, Lines, Pen, Shape

HEIGHT, BAR = 260, 20
_COLORS = "#2f6aa5", "#c8551b", "#2a8a57", "#8a2ba8", "#b08900", "#444444", "#d6336c", "#1799a8"
_DASHES = (), (6, 4), (2, 3), (9, 3, 2, 3)
_RULE = Pen("#e2e2e2")


class Sample(NamedTuple):
    size: Number | None
    amounts: Mapping[str, float]  # by measure
    is_whole: bool  # false if a run was stopped, so that the amounts are too low


Series = Mapping[str, Sequence[Sample]]  # by the title of the search


def comparison_page(name: str, over: str | None, series: Series, table: Sequence[Sequence[str]]) -> str:
    measures = next((samples[0].amounts for samples in series.values() if samples), ())
    figures = [_curves(series, measure, over) if over else _bars(series, measure) for measure in measures]
    stopped = any(not sample.is_whole for samples in series.values() for sample in samples)
    remark = note("A hollow mark is a run that stopped short, and would have taken more.") if stopped else None
    return document(
        f"{name}: a comparison", [tag("h1", name), map(painted, figures), remark, listing(table[0], table[1:])]
    )


class _Powers:
    """A logarithmic scale that takes in all the amounts."""

    def __init__(self, series: Series, measure: str) -> None:
        self._least = 0.0001 if measure == "seconds" else 1
        logs = [self._log(sample.amounts[measure]) for samples in series.values() for sample in samples]
        self.low = floor(min(logs))
        self.high = max(ceil(max(logs)), self.low + 1)

    def share(self, amount: float) -> float:
        return (self._log(amount) - self.low) / (self.high - self.low)

    def ticks(self) -> Iterator[tuple[float, str]]:
        for power in range(self.low, self.high + 1):
            yield self.share(10.0**power), chart.number_label(10**power if power >= 0 else Fraction(10) ** power)

    def _log(self, amount: float) -> float:
        return log10(max(amount, self._least))


def _curves(series: Series, measure: str, over: str) -> Figure:
    sizes = [sample.size or 0 for samples in series.values() for sample in samples]
    across, powers = Axis(min(sizes), max(sizes)), _Powers(series, measure)

    def height(share: float) -> float:
        return HEIGHT - 4 - (HEIGHT - 16) * share

    shapes: list[Shape] = [chart.rules(across, HEIGHT)]
    for share, text in powers.ticks():
        y = height(share)
        shapes += [Lines([[(0, y), (1, y)]], _RULE), Label(text, (0, y), "end", "tick", shift=-8)]
    entries: list[tuple[Shape, str]] = []
    for number, (title, samples) in enumerate(series.items()):
        pen = Pen(color := _COLORS[number % len(_COLORS)], 2, _DASHES[number // len(_COLORS) % len(_DASHES)])
        ordered = sorted(samples, key=lambda sample: sample.size or 0)
        points = [(across.share(each.size or 0), height(powers.share(each.amounts[measure]))) for each in ordered]
        shapes.append(Lines([points], pen))
        shapes += [
            Disc(at, 3, color if each.is_whole else "#ffffff", Pen(color))
            for at, each in zip(points, ordered, strict=True)
        ]
        entries.append((Lines([[(0, 8), (22, 8)]], pen), title))
    caption = f"{measure.capitalize()} by {over}"
    lanes = [Lane("", HEIGHT, shapes, caption), chart.time_lane(across)]
    return Figure("progress", caption, [chart.band([text for _, text in powers.ticks()], lanes), Legend(entries, 24)])


def _bars(series: Series, measure: str) -> Figure:
    powers = _Powers(series, measure)
    rules = Lines([[(share, 0), (share, BAR)] for share, _ in powers.ticks()], _RULE)
    lanes = []
    for title, [sample] in series.items():
        frame = 0, 3, max(0.004, powers.share(sample.amounts[measure])), BAR - 3
        bar = Box(frame, _COLORS[0] if sample.is_whole else "#ffffff", Pen(_COLORS[0]))
        lanes.append(
            Lane(title.replace("--inference ", ""), BAR, [rules, bar], f"{title}: {sample.amounts[measure]:g}")
        )
    scale = Lane("", 18, [Label(text, (share, 9), "middle", "tick") for share, text in powers.ticks()])
    return Figure("progress", measure.capitalize(), [chart.band([lane.name for lane in lanes], [*lanes, scale])])
