"""A Gantt chart. During a search each task has a row, with the window in which it may still lie."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, lcm
from os.path import commonprefix
from statistics import median_low
from typing import NamedTuple

from cspl.moments import DURATION
from cspl.network.expression import Expression, Variable
from cspl.network.numbers import Number, normalized
from cspl.report import palette
from cspl.report.labels import shortened
from cspl.report.pictures import chart
from cspl.report.pictures.chart import Axis
from cspl.report.pictures.description import (
    Box,
    Chart,
    Choice,
    Figure,
    Fitted,
    Folded,
    Lane,
    Legend,
    Lines,
    Listing,
    Note,
    Part,
    Pen,
    Shape,
    Thing,
)
from cspl.report.pictures.scene import Scene, Span
from cspl.text import counted

MAX_TASKS = 5_000  # in one chart
_LANE_HEIGHT = 28
_SEARCH_HEIGHT = 640  # that the rows of all tasks should fit into
_NARROWEST_BAR = 1 / 30  # of the chart, for a typical task; with less, time is wrapped into several bands
_MOST_ROWS = 80  # that wrapping may lead to
_MOST_IN_LEGEND = 2 * len(palette.COLORS)


class Task(NamedTuple):
    term: Expression  # its start
    subject: Variable | None  # what that is about; None for a fixed one
    starts: Span
    lengths: Span  # the least is 0 if it may not take place, and the most is 0 if it does not

    @property
    def start(self) -> Number:
        """The earliest."""
        return self.starts[0]

    @property
    def end(self) -> Number:
        """The latest."""
        return self.starts[1] + self.lengths[1]

    @property
    def is_fixed(self) -> bool:
        return self.starts[0] == self.starts[1] and self.lengths[0] == self.lengths[1]

    @property
    def sure(self) -> Span | None:
        """The time that it takes wherever it starts: its compulsory part."""
        first, last = self.starts[1], self.starts[0] + self.lengths[0]
        return (first, last) if first < last else None


Row = tuple[str, list[Task]]


def gantt(scene: Scene, caption: str, rows: Sequence[Row], time: Axis) -> Figure:
    tasks = [task for _, own in rows for task in own]
    if not tasks or len(tasks) > MAX_TASKS:
        reason = f"A chart shows at most {MAX_TASKS:,} tasks." if tasks else "No task takes place."
        return Figure("gantt", caption, [Note(reason)])
    bars = _Bars(scene, rows)
    if scene.is_searching:
        parts: list[Part] = [_open_chart(bars, rows, time), _open_legend(tasks)]
    else:
        parts = [
            _band(bars, rows, window) for window in (_windows(time, tasks, len(rows)) if scene.is_paged else [time])
        ]
        parts += [*bars.legend(), Folded("As a table", _table(bars, rows, time))]
    return Figure("gantt", caption, parts, {task.subject for task in tasks})


def _band(bars: _Bars, rows: Sequence[Row], window: Axis) -> Chart:
    lanes = []
    for name, own in rows:
        seen = (task for task in own if task.start < window.high and task.end > window.low)
        shapes: list[Shape] = [chart.rules(window, _LANE_HEIGHT), *(bars.draw(task, window, 3, 25) for task in seen)]
        lanes.append(Lane(name, _LANE_HEIGHT, shapes, f"{name or 'Row'}: {counted(len(own), 'task')}"))
    return chart.band((name for name, _ in rows), [*lanes, chart.time_lane(window)])


def _open_chart(bars: _Bars, rows: Sequence[Row], time: Axis) -> Chart:
    pitch = max(4, min(22, _SEARCH_HEIGHT // sum(len(own) for _, own in rows)))
    lanes = []
    for name, own in rows:
        height = max(pitch * len(own) + 6, 16 if name else 0)
        shapes: list[Shape] = [chart.rules(time, height), Lines([[(0, height), (1, height)]], Pen("#c8c8c8"))]
        for place, task in enumerate(own):
            if task.lengths[1] > 0:
                shapes.append(bars.draw(task, time, 4 + place * pitch, 2 + (place + 1) * pitch))
        lanes.append(Lane(name, height, shapes, f"{name or 'Row'}: {counted(len(own), 'task')}"))
    return chart.band((name for name, _ in rows), [*lanes, chart.time_lane(time)])


def _open_legend(tasks: Sequence[Task]) -> Legend:
    color, frame = palette.COLORS[0], (0, 2, 22, 14)
    window = Box(frame, palette.tint(color, 0.25), Pen(color), 2)
    keys = [(window, "window"), (Box((0, 9, 22, 14), color, None), "at its earliest"), (Box(frame, color), "sure")]
    if any(task.lengths[0] == 0 for task in tasks):
        keys.append((Box(frame, None, Pen(color, 1, (4, 3)), 2), "perhaps not here"))
    return Legend(keys, 24)


def _table(bars: _Bars, rows: Sequence[Row], time: Axis) -> Listing:
    lines = [
        (
            name if name != bars.names[task.subject] else "",
            bars.names[task.subject],
            *map(time.text, (task.start, task.end)),
        )
        for name, own in rows
        for task in sorted(own, key=lambda task: task.start)
    ]
    return Listing(["Where", "Task", "Start", "End"], lines)


def _windows(time: Axis, tasks: Sequence[Task], lanes: int) -> list[Axis]:
    """Time in one piece or, as on a page of music, in several below each other."""
    typical = time.share(time.low + median_low(task.end - task.start for task in tasks))
    count = min(ceil(_NARROWEST_BAR / max(typical, 1e-9)), _MOST_ROWS // (lanes + 1), ceil(len(tasks) / lanes / 20), 20)
    if count <= 1:
        return [time]
    # A band of dates is whole days, if it is more than one; any other is a whole number of the times' own unit.
    unit = Fraction(1, lcm(*{end.denominator for task in tasks for end in (task.start, task.end)}))
    unit = Fraction(1) if time.sort and time.high - time.low > count / 2 else unit
    first = normalized(time.low // unit * unit)
    length = normalized(ceil((time.high - first) / (count * unit)) * unit)
    starts = (first + length * place for place in range(count))
    return [replace(time, low=start, high=start + length) for start in starts if start < time.high]


class _Bars:
    """Colors tasks by the job that they belong to: their first index that varies within a lane."""

    def __init__(self, scene: Scene, rows: Sequence[Row]) -> None:
        self._scene = scene
        subjects = [[task.subject for task in tasks if task.subject] for _, tasks in rows]
        every = sorted({subject for own in subjects for subject in own}, key=lambda variable: variable.index)
        self.names = scene.outline.names(every)
        keys = {subject: scene.outline.keys(subject) for subject in every}
        depth = min(map(len, keys.values()), default=0)
        varying = [at for at in range(depth) if any(len({keys[each][at] for each in own}) > 1 for own in subjects)]
        position = varying[0] if varying else 0
        # The other indexes may only name the lane; and beside a bar `28`, one with `2, 8` would mislead.
        is_numbered = all(key.isdecimal() for own in keys.values() for key in own)
        self._job_says_all = len(rows) > 1 and (len(varying) == 1 or is_numbered) and not scene.is_searching
        self._jobs = {subject: keys[subject][position] for subject in every} if depth > 1 else {}
        self._colors = {job: palette.color(place) for place, job in enumerate(dict.fromkeys(self._jobs.values()))}
        self._own_rows = all(len(tasks) == 1 and self.names[tasks[0].subject] == name for name, tasks in rows)
        self._shared = commonprefix([self.names[each] for each in every]).rpartition(" ")[0]  # as in `Patient 7`
        # In a legend a number alone would say little, so it is shown as `start[2, :]`.
        self._slices = {
            job: f"{each.name.partition('[')[0]}[{', '.join(job if at == position else ':' for at in range(depth))}]"
            for each, job in self._jobs.items()
            if job.isdecimal()
        }

    def draw(self, task: Task, window: Axis, top: float, bottom: float) -> Thing:
        left, right = window.share(max(task.start, window.low)), window.share(min(task.end, window.high))
        name, times, frame = (
            self.names[task.subject],
            window.range_text(task.start, task.end),
            (left, top, right, bottom),
        )
        job = self._jobs.get(task.subject) if task.subject else None
        fill = self._colors[job] if job is not None else palette.COLORS[0] if task.subject else palette.GRAY
        shapes: list[Shape] = [Box(frame, fill, corner=2)]
        title, choice = f"{name}: {times}", None
        if not task.is_fixed:
            title = f"{name}: {Axis(0, 0, sort=window.sort and DURATION).text(task.lengths[1])} long, within {times}"
            is_certain = task.lengths[0] > 0
            pen = Pen(palette.darker(fill), 1, () if is_certain else (4, 3))
            shapes = [Box(frame, palette.tint(fill, 0.25) if is_certain else None, pen, 2)]
            soonest = window.share(task.start + (task.lengths[0] or task.lengths[1]))
            shapes.append(Box((left, bottom - (bottom - top) / 4, soonest, bottom), fill, None))
            if task.sure:
                first, last = map(window.share, task.sure)
                shapes.append(Box((first, top, last, bottom), fill, None))
            choice = self._choice(task)
        if bottom - top >= 11:
            brief = job or name
            own = brief.removeprefix(self._shared).strip() or brief
            texts = [brief if self._job_says_all else name, brief, *(shortened(own, most) for most in (24, 14, 7))]
            shapes.append(
                Fitted([times] if self._own_rows else texts, ((left + right) / 2, (top + bottom) / 2), right - left)
            )
        return Thing("task", title, shapes, task.subject, self._scene.mark(task.subject), choice)

    def _choice(self, task: Task) -> Choice | None:
        """A click in the window of a task starts it there."""
        if task.term is not task.subject or task.starts[0] == task.starts[1]:
            return None
        first, last = self._scene.bounds(task.term)
        return Choice(first, first + (last - first) * (task.end - task.start) // (task.starts[1] - task.start))

    def legend(self) -> Iterator[Legend]:
        if 1 < len(self._colors) <= _MOST_IN_LEGEND:
            colors = self._colors.items()
            yield Legend([(Box((0, 1, 14, 15), fill, corner=2), self._slices.get(job, job)) for job, fill in colors])
