"""What the charts over time share: axes, and plots of an amount."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, floor

from cspl.moments import DATE, DATETIME, Moment
from cspl.network.codings import Steps
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.numbers import Number, decimal_text, normalized, unscaled
from cspl.report.pictures.calendar import calendar_labels, calendar_ticks, moment_text
from cspl.report.pictures.description import LETTER, Chart, Fitted, Label, Lane, Lines, Pen, Point, Shape
from cspl.text import width

PLOT_HEIGHT = 130
_RULE = Pen("#e2e2e2")


@dataclass(frozen=True)
class Axis:
    low: Number
    high: Number
    steps: int = 8  # the most between ticks
    sort: str | None = None  # of a `Moment`, if the numbers are its days

    def share(self, value: Number) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        return float((value - self.low) / (self.high - self.low)) if self.high > self.low else 0.0

    @cached_property
    def ticks(self) -> list[Number]:
        """Round values: whole ones if both ends are whole."""
        if self.high <= self.low:
            return [self.low]
        least = Fraction(self.high - self.low) / self.steps
        if self.sort and (ticks := calendar_ticks(self.sort, self.low, self.high, least)):
            return ticks
        power = Fraction(10) ** (len(str(least.numerator)) - len(str(least.denominator)) - 1)
        step = next(power * factor for factor in (1, 2, 5, 10, 20, 50, 100) if power * factor >= least)
        if isinstance(self.low, int) and isinstance(self.high, int):
            step = max(step, Fraction(1))
        return [normalized(step * count) for count in range(ceil(self.low / step), floor(self.high / step) + 1)]

    @cached_property
    def labels(self) -> tuple[list[str], str]:
        """Of the ticks; and what they have in common and leave out, such as the year."""
        return calendar_labels(self.sort, self.ticks) if self.sort else (list(map(number_label, self.ticks)), "")

    def text(self, value: Number) -> str:
        """In full."""
        return moment_text(self.sort, value) if self.sort else number_label(value)

    def range_text(self, first: Number, last: Number) -> str:
        return f"{self.text(first)}{' to ' if self.sort in (DATE, DATETIME) else '–'}{self.text(last)}"


def measured(network: Network, variable: Variable, value: int) -> tuple[Number, str | None]:
    """Where a value lies on an axis, and the sort of that axis. It need not be one that the variable can take."""
    if isinstance(kind := variable.kind, Steps):
        return normalized(kind.start + value * kind.step), kind.sort
    if kind == "symbol" and isinstance(shown := network.symbols[value], Moment):
        return shown.days, shown.sort
    return unscaled(value, variable.scale), None


def number_label(number: Number) -> str:
    return f"{number:,}" if isinstance(number, int) and abs(number) >= 10_000 else decimal_text(number)


def band(names: Iterable[str], lanes: Sequence[Lane]) -> Chart:
    """Lanes that share their time, with room for the longest name."""
    widest = max(map(width, names), default=0)
    return Chart(lanes, max(48, min(LETTER * widest + 16, 240)))


def rules(time: Axis, height: float) -> Lines:
    return Lines([[(time.share(tick), 0), (time.share(tick), height)] for tick in time.ticks], _RULE)


def time_lane(time: Axis, unit: str = "") -> Lane:
    """The numbers of the time axis. Where they are crowded, only every second or fourth is shown."""
    labels = [label + unit for label in time.labels[0]]
    shares = [time.share(tick) for tick in time.ticks]
    pitch, widest = shares[1] - shares[0] if shares[1:] else 1, max(map(width, labels), default=0) + 1
    shapes: list[Shape] = [Lines([[(0, 0.5), (1, 0.5)]], Pen("#999999"))]
    for place, (label, share) in enumerate(zip(labels, shares, strict=True)):
        # All ticks of one rank come and go together, however long their own texts are. None reaches far past the end.
        room = pitch * (place & -place or 8) * width(label) / widest
        shapes.append(Fitted([label], (share, 9), min(room, 2 * (1 - share) + 0.14), "tick"))
    if common := time.labels[1]:
        shapes.append(Label(common, (1, 24), "end", "tick"))
    return Lane("", 32 if common else 18, shapes)


def plot(
    time: Axis, amount: Axis, shapes: Sequence[Shape], *, label: str, unit: str = "", beside: Iterable[str] = ()
) -> Chart:
    """Shapes over time, with both axes. It lines up with the lanes named `beside`."""
    labels, heights = amount.labels[0], [height_of(amount, tick) for tick in amount.ticks]
    scale = [Label(text, (0, y), "end", "tick", shift=-6) for text, y in zip(labels, heights, strict=True)]
    grid = [rules(time, PLOT_HEIGHT), Lines([[(0, y), (1, y)] for y in heights], _RULE)]
    return band([*labels, *beside], [Lane("", PLOT_HEIGHT, [*grid, *scale, *shapes], label), time_lane(time, unit)])


def height_of(amount: Axis, value: Number) -> float:
    """The y of a value in a plot."""
    return PLOT_HEIGHT - 2 - (PLOT_HEIGHT - 16) * amount.share(value)


def steps(points: Sequence[tuple[Number, Number]], time: Axis, amount: Axis) -> list[Point]:
    """A line that holds each value until the next point's time, and the last until the end."""
    starts = [time.share(at) for at, _ in points]
    return [
        (x, height_of(amount, value))
        for (_, value), start, end in zip(points, starts, [*starts[1:], 1], strict=True)
        for x in (start, end)
    ]
