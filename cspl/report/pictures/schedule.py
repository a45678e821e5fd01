"""Tasks over time: a Gantt chart, and the load of each `cumulative`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import ceil
from os.path import commonprefix
from statistics import median_low
from xml.etree.ElementTree import Element

from cspl.network.expression import Variable
from cspl.network.numbers import Number, unscaled
from cspl.report import palette
from cspl.report.labels import bindings_text, shortened
from cspl.report.markup import figure, listing, note, percent, tag
from cspl.report.pictures import chart
from cspl.report.pictures.chart import LETTER, Axis, number_label
from cspl.report.pictures.disjunctions import Disjunctions
from cspl.report.pictures.scene import Call, Scene
from cspl.report.style import CHART_WIDTHS
from cspl.text import counted, width

MAX_TASKS = 5_000  # in one chart
MAX_LOADS = 24
_OWN_ROWS = 40  # up to this many tasks of a `cumulative` each get a row; more are packed
_LANE_HEIGHT = 28
_NARROWEST_BAR = 1 / 30  # of the chart, for a typical task; with less, time is wrapped into several bands
_MOST_ROWS = 80  # that wrapping may lead to
_MOST_IN_LEGEND = 2 * len(palette.COLORS)


@dataclass(frozen=True)
class Task:
    subject: Variable | None  # what its start is about; None for a fixed one
    start: Number
    end: Number


Lane = tuple[str, list[Task]]


def schedules(scene: Scene) -> Iterator[Element]:
    machines = {call: _tasks(scene, call) for call in scene.calls("no_overlap")}
    resources = {call: _tasks(scene, call) for call in scene.calls("cumulative")}
    every = [task for tasks in (*machines.values(), *resources.values()) for task in tasks]
    if not every:
        yield from _disjunctive_schedule(scene)
        return
    time = _time_of(every)
    lanes: list[Lane] = []
    charts = _by_statement(list(machines))
    for calls in charts:
        names = _lane_names(calls)
        label = calls[0].constraint.label if len({call.constraint.label for call in calls}) == 1 else None
        lanes = [(name, machines[call]) for name, call in zip(names, calls, strict=True)]
        line = f" (line {span.line})" if len(charts) > 1 and (span := calls[0].constraint.span) else ""
        yield _gantt(scene, f"Schedule: {label}" if label else f"Schedule{line}", lanes, time)
    drawn = {task for tasks in machines.values() for task in tasks}
    sharing = list(dict.fromkeys(task for tasks in resources.values() for task in tasks))
    if not drawn.issuperset(sharing):
        yield _gantt(scene, "Tasks", lanes := _rows(scene, sharing), time)
    for call in list(resources)[:MAX_LOADS]:
        yield _load(scene, call, time, [name for name, _ in lanes])
    if len(resources) > MAX_LOADS:
        yield note(f"Not drawn: the load of {counted(len(resources) - MAX_LOADS, 'further resource')}.")


def _disjunctive_schedule(scene: Scene) -> Iterator[Element]:
    found = Disjunctions(scene.network)
    tasks = {
        start: Task(start, unscaled(at, start.scale), unscaled(at + duration, start.scale))
        for start, duration in found.durations.items()
        for at in [scene.value(start)]
    }
    if tasks:
        machines = found.machines() or []
        lanes = [("", [tasks[start] for start in machine]) for machine in machines]
        every = list(tasks.values())
        yield _gantt(scene, "Schedule", lanes if len(lanes) > 1 else _rows(scene, every), _time_of(every))


def _time_of(tasks: Sequence[Task]) -> Axis:
    first, last = min(task.start for task in tasks), max(task.end for task in tasks)
    return Axis(0 if 0 <= 4 * first <= last else first, last)


def _tasks(scene: Scene, call: Call) -> list[Task]:
    """Those that take place: an optional task that is left out has no length."""
    starts, durations, *_ = scene.numbers(call)
    return [
        Task(scene.subject(term), start, start + duration)
        for term, start, duration in zip(call.expression.arguments[0], starts, durations, strict=True)
        if duration > 0
    ]


def _by_statement(calls: Sequence[Call]) -> list[list[Call]]:
    """The passes of one loop make a chart, and so do all the statements that stand alone."""
    groups: defaultdict[int | None, list[Call]] = defaultdict(list)
    for call in calls:
        span = call.constraint.span
        groups[span.start if span and call.constraint.bindings else None].append(call)
    return list(groups.values())


def _lane_names(calls: Sequence[Call]) -> list[str]:
    """Whichever tells them apart: their labels, their loop values, or both."""
    labels, loop_values = [call.constraint.label or "" for call in calls], list(map(_loop_values, calls))
    if len(set(loop_values)) == len(calls) > 1 and all(map(str.__contains__, labels, loop_values)):
        return loop_values  # `saw` rather than `one at a time on the saw`
    for names in labels, loop_values:
        if len(set(names)) == len(calls):
            return names if len(calls) > 1 else loop_values
    return [call.name for call in calls]


def _loop_values(call: Call) -> str:
    """A word speaks for itself; a number needs its name, as in `m = 2`."""
    text = bindings_text(call.constraint)
    value = text.partition(" = ")[2].strip('"')
    return value if len(call.constraint.bindings) == 1 and value[:1].isalpha() else text


def _rows(scene: Scene, tasks: Sequence[Task]) -> list[Lane]:
    tasks = sorted(tasks, key=lambda task: task.start)
    if len(tasks) <= _OWN_ROWS:
        names = scene.names([task.subject for task in tasks])
        return [(names[task.subject], [task]) for task in tasks]
    rows: list[list[Task]] = []
    for task in tasks[: MAX_TASKS + 1]:
        row = next((row for row in rows if row[-1].end <= task.start), None)
        if row is None:
            rows.append(row := [])
        row.append(task)
    return [("", row) for row in rows]


def _gantt(scene: Scene, caption: str, lanes: Sequence[Lane], time: Axis) -> Element:
    tasks = [task for _, tasks in lanes for task in tasks]
    if not tasks or len(tasks) > MAX_TASKS:
        reason = f"A chart shows at most {MAX_TASKS:,} tasks." if tasks else "No task takes place."
        return figure("gantt", caption, note(reason))
    bars = _Bars(scene, lanes)
    bands = []
    for window in _windows(time, tasks, len(lanes)):
        strips = [
            chart.lane(
                tag("span", shortened(name, 60), title=name),
                _LANE_HEIGHT,
                chart.rules(window),
                (bars.draw(task, window) for task in own if task.start < window.high and task.end > window.low),
                label=f"{name or 'Row'}: {counted(len(own), 'task')}",
            )
            for name, own in lanes
        ]
        bands.append(chart.band((name for name, _ in lanes), strips, chart.time_lane(window)))
    rows = (
        (name if name != bars.names[task.subject] else "", bars.names[task.subject], *_times(task))
        for name, own in lanes
        for task in sorted(own, key=lambda task: task.start)
    )
    table = tag("details", tag("summary", "As a table"), listing(["Where", "Task", "Start", "End"], rows))
    return figure("gantt", caption, bands, bars.legend(), table)


def _times(task: Task) -> tuple[str, str]:
    return number_label(task.start), number_label(task.end)


def _windows(time: Axis, tasks: Sequence[Task], lanes: int) -> list[Axis]:
    """Time in one piece or, as on a page of music, in several below each other."""
    typical = time.share(time.low + median_low(task.end - task.start for task in tasks))
    count = min(ceil(_NARROWEST_BAR / max(typical, 1e-9)), _MOST_ROWS // (lanes + 1), ceil(len(tasks) / lanes / 20), 20)
    if count <= 1:
        return [time]
    length = -((time.low - time.high) // count)
    starts = (time.low + length * place for place in range(count))
    return [Axis(start, start + length) for start in starts if start < time.high]


class _Bars:
    """Colors tasks by the job that they belong to: their first index that varies within a lane."""

    def __init__(self, scene: Scene, lanes: Sequence[Lane]) -> None:
        subjects = [[task.subject for task in tasks if task.subject] for _, tasks in lanes]
        every = sorted({subject for own in subjects for subject in own}, key=lambda variable: variable.index)
        self.names = scene.names(every)
        keys = {subject: scene.keys(subject) for subject in every}
        depth = min(map(len, keys.values()), default=0)
        varying = [at for at in range(depth) if any(len({keys[each][at] for each in own}) > 1 for own in subjects)]
        position = varying[0] if varying else 0
        # The other indexes may only name the lane; and beside a bar `28`, one with `2, 8` would mislead.
        is_numbered = all(key.isdecimal() for own in keys.values() for key in own)
        self._job_says_all = len(lanes) > 1 and (len(varying) == 1 or is_numbered)
        self._jobs = {subject: keys[subject][position] for subject in every} if depth > 1 else {}
        self._colors = {job: palette.color(place) for place, job in enumerate(dict.fromkeys(self._jobs.values()))}
        self._own_rows = all(len(tasks) == 1 and self.names[tasks[0].subject] == name for name, tasks in lanes)
        self._shared = commonprefix([self.names[each] for each in every]).rpartition(" ")[0]  # as in `Patient 7`
        # In a legend a number alone would say little, so it is shown as `start[2, :]`.
        self._slices = {
            job: f"{each.name.partition('[')[0]}[{', '.join(job if at == position else ':' for at in range(depth))}]"
            for each, job in self._jobs.items()
            if job.isdecimal()
        }

    def draw(self, task: Task, window: Axis) -> Element:
        left, right = window.share(max(task.start, window.low)), window.share(min(task.end, window.high))
        name = self.names[task.subject]
        job = self._jobs.get(task.subject) if task.subject else None
        fill = self._colors[job] if job is not None else palette.COLORS[0] if task.subject else palette.GRAY
        times = "–".join(_times(task))
        bar = tag("rect", x=percent(left), width=percent(right - left), y=3, height=22, rx=2, fill=fill, class_="box")
        brief = job or name
        own = brief.removeprefix(self._shared).strip() or brief
        texts = [brief if self._job_says_all else name, brief, *(shortened(own, most) for most in (24, 14, 7))]
        labels = (
            tag("text", text, x=percent((left + right) / 2), y=18, text_anchor="middle", class_=classes)
            for text, classes in _fitting([times] if self._own_rows else texts, right - left)
        )
        return tag("g", tag("title", f"{name}: {times}"), bar, labels, class_="task")

    def legend(self) -> Element | None:
        if not 1 < len(self._colors) <= _MOST_IN_LEGEND:
            return None
        return chart.legend(
            (tag("rect", y=1, width=14, height=14, rx=2, fill=fill, class_="box"), self._slices.get(job, job))
            for job, fill in self._colors.items()
        )


def _fitting(texts: Sequence[str], share: float) -> Iterator[tuple[str, str | None]]:
    """Ever shorter texts for a bar, each with the classes that show it at the chart widths where it is the best fit."""
    until = None
    for text in texts:
        needed = next((each for each in CHART_WIDTHS if each * share >= LETTER * width(text) + 2), None)
        if needed is not None and (until is None or needed < until):
            yield text, f"from-{needed}" + (f" until-{until}" if until else "")
            until = needed


def _load(scene: Scene, call: Call, time: Axis, lanes_above: Sequence[str]) -> Element:
    starts, durations, demands, [capacity] = scene.numbers(call)
    changes: defaultdict[Number, Number] = defaultdict(int, {time.low: 0})
    for start, duration, demand in zip(starts, durations, demands, strict=True):
        if duration > 0:
            changes[start] += demand
            changes[start + duration] -= demand
    moments = sorted(changes)
    loads = list(accumulate(changes[moment] for moment in moments))
    peak = max(loads)
    in_view = capacity <= 4 * peak or peak <= 0  # a capacity far above would flatten the load
    amount = Axis(min(0, *loads), capacity if in_view else peak, 4)
    outline = chart.steps(list(zip(moments, loads, strict=True)), time, amount)
    area = tag("path", d=f"{outline}V{chart.height_of(amount, 0):.2f}H0Z", fill=palette.tint(palette.COLORS[0], 0.6))
    y = chart.height_of(amount, min(capacity, amount.high))
    limit = [
        tag("line", x1=0, x2="100%", y1=y, y2=y, stroke="#222", stroke_dasharray="6 4"),
        tag("text", f"capacity {number_label(capacity)}", x="100%", y=y - 4, text_anchor="end", class_="tick"),
    ]
    caption = f"Load ({call.name}): at most {number_label(peak)} of {number_label(capacity)}"
    curves = [area, tag("path", d=outline, stroke="#2f6aa5", class_="curve")]
    return figure(
        "load", caption, chart.plot(time, amount, curves, limit if in_view else None, label=caption, beside=lanes_above)
    )
