"""Tasks over time: the lanes of the Gantt charts, and the load of each `cumulative`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from cspl.moments import DATE, DATETIME, DURATION
from cspl.network.expression import Expression, Operation, Variable, conjuncts
from cspl.network.network import Constraint
from cspl.network.numbers import Number
from cspl.report import palette
from cspl.report.labels import binding_text, bindings_text, value_text
from cspl.report.pictures import chart
from cspl.report.pictures.chart import Axis, measured, number_label
from cspl.report.pictures.description import Figure, Label, Lines, Pen, Polygon, Shape, remark
from cspl.report.pictures.gantt import MAX_TASKS, Row, Task, gantt
from cspl.report.pictures.scene import Call, Outline, Scene
from cspl.structure import tasks as structure
from cspl.structure.schedules import read_schedule
from cspl.structure.terms import as_test
from cspl.text import counted

MAX_LOADS = 24
_OWN_ROWS = 40  # up to this many tasks of a `cumulative` each get a row; more are packed


def schedules(scene: Scene) -> Iterator[Figure]:
    machines = {call: _tasks(scene, call) for call in scene.calls("no_overlap")}
    resources = {call: _tasks(scene, call) for call in scene.calls("cumulative")}
    every = [task for tasks in (*machines.values(), *resources.values()) for task in tasks]
    if not every:
        yield from _in_its_own_words(scene)
        return
    time = _time_of(every, {scene.network.time_sorts.get(call.expression) for call in (*machines, *resources)})
    lanes: list[Row] = []
    charts = _by_statement(list(machines))
    for calls in charts:
        names = _lane_names(calls)
        label = calls[0].constraint.label if len({call.constraint.label for call in calls}) == 1 else None
        lanes = [(name, machines[call]) for name, call in zip(names, calls, strict=True)]
        line = f" ({span.where})" if len(charts) > 1 and (span := calls[0].constraint.span) else ""
        yield gantt(scene, f"Schedule: {label}" if label else f"Schedule{line}", lanes, time)
    drawn = {task for tasks in machines.values() for task in tasks}
    sharing = list(dict.fromkeys(task for tasks in resources.values() for task in tasks))
    if not drawn.issuperset(sharing):
        yield gantt(scene, "Tasks", lanes := _rows(scene, sharing), time)
    for call in list(resources)[:MAX_LOADS]:
        yield _load(scene, call, time, [name for name, _ in lanes])
    if len(resources) > MAX_LOADS:
        yield remark(f"Not drawn: the load of {counted(len(resources) - MAX_LOADS, 'further resource')}.")


def _in_its_own_words(scene: Scene) -> Iterator[Figure]:
    """Tasks that the model keeps apart with no global constraint, as in `a + 3 <= b or b + 2 <= a`."""
    lanes = [(name, [_task(scene, each) for each in machine.tasks]) for name, machine in scene.outline.once(_machines)]
    on_machines = {task.subject for _, tasks in lanes for task in tasks}
    lengths: dict[Variable, int] = {}  # where a task has gaps of several lengths after it, the least
    for pair in scene.outline.once(_schedule).exclusions:
        for time, lag in (pair.first, pair.lag), (pair.second, pair.lead):
            if time is not None and time not in on_machines and (length := scene.bounds(lag)[0]) > 0:
                lengths[time] = min(length, lengths.get(time, length))
    others = [_task(scene, structure.Task(time, length, time=time)) for time, length in lengths.items()]
    lanes = [(name, [task for task in own if task.lengths[1] > 0 or scene.is_searching]) for name, own in lanes]
    if every := [*(task for _, own in lanes for task in own), *others]:
        rows = [*lanes, *_rows(scene, others)] if len(lanes) > 1 else _rows(scene, every)
        sorts = {measured(scene.network, task.subject, task.subject.low)[1] for task in every if task.subject}
        yield gantt(scene, "Schedule", rows, _time_of(every, sorts))


def _schedule(outline: Outline) -> structure.Schedule:
    """A search gains nothing from tasks with few starts. A picture takes them too, if an `or` orders them."""
    if (facts := outline.facts) is None:
        return structure.Schedule()
    parts = (part for each in outline.network.constraints for part in conjuncts(each.expression))
    if any(map(_is_either_order, parts)):
        return read_schedule(facts.clauses, facts.reader, fewest_times=2)
    return facts.schedule


def _is_either_order(condition: Expression) -> bool:
    if not isinstance(condition, Operation) or condition.operator not in ("or", "->"):
        return False
    ways = [way for way in condition.operands if isinstance(way, Operation)]
    return sum(way.operator in ("<", "<=", ">", ">=") for way in ways) > 1 or any(map(_is_either_order, ways))


def _task(scene: Scene, task: structure.Task) -> Task:
    """The facts count in the values of the task's variable, which may stand for steps of a clock."""
    time = task.time if task.time and task.time.kind != "symbol" else None

    def at(value: int) -> Number:
        return measured(scene.network, time, value)[0] if time else value

    (first, last), (least, most) = scene.bounds(task.start), scene.bounds(task.duration)
    return Task(task.start, task.time, (at(first), at(last)), (at(least) - at(0), at(most) - at(0)))


def _machines(outline: Outline) -> list[tuple[str, structure.Resource]]:
    """Each is named by the value that chooses it, or else by the loop values that all its constraints share."""
    facts, named = outline.facts, []
    for machine in outline.once(_schedule).resources:
        assert facts is not None
        if chosen := next(filter(None, (as_test(task.present) for task in machine.tasks)), None):
            name = value_text(outline.network.shown(*chosen))
        else:
            bindings = [
                [(name, binding_text(value)) for name, value in each.bindings]
                for each in facts.constraints(machine.sources)
            ]
            shared = [pair for pair in bindings[0] if all(pair in own for own in bindings)] if bindings[1:] else []
            name = bindings_text(Constraint(1, bindings=tuple(shared)))
        named.append((name, machine))
    return named


def _time_of(tasks: Sequence[Task], sorts: set[str | None]) -> Axis:
    sort = DATETIME if sorts == {DATE, DATETIME} else sorts.pop() if len(sorts) == 1 else None
    tasks = [task for task in tasks if task.lengths[1] > 0] or tasks
    first, last = min(task.start for task in tasks), max(task.end for task in tasks)
    return Axis(0 if 0 <= 4 * first <= last and sort in (None, DURATION) else first, last, sort=sort)


def _all_tasks(scene: Scene, call: Call) -> list[Task]:
    starts, lengths, *_ = scene.spans(call)
    terms = call.expression.arguments[0]
    return list(map(Task, terms, map(scene.subject, terms), starts, lengths))


def _tasks(scene: Scene, call: Call) -> list[Task]:
    """An optional task that is left out has no length. During a search it keeps its row."""
    return [task for task in _all_tasks(scene, call) if task.lengths[1] > 0 or scene.is_searching]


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
    return value if len(call.constraint.bindings) == 1 and not value.lstrip("-").replace(".", "").isdecimal() else text


def _rows(scene: Scene, tasks: Sequence[Task]) -> list[Row]:
    if not scene.is_searching:
        tasks = sorted(tasks, key=lambda task: task.start)
    if len(tasks) <= _OWN_ROWS:
        names = scene.outline.names([task.subject for task in tasks])
        return [(names[task.subject], [task]) for task in tasks]
    if scene.is_searching:
        return [("", list(tasks))]
    rows: list[list[Task]] = []
    for task in tasks[: MAX_TASKS + 1]:
        row = next((row for row in rows if row[-1].end <= task.start), None)
        if row is None:
            rows.append(row := [])
        row.append(task)
    return [("", row) for row in rows]


def _load(scene: Scene, call: Call, time: Axis, lanes_above: Sequence[str]) -> Figure:
    """During a search it is the load that is sure."""
    *_, demands, [(_, capacity)] = scene.spans(call)
    changes: defaultdict[Number, Number] = defaultdict(int, {time.low: 0})
    for task, (demand, _) in zip(_all_tasks(scene, call), demands, strict=True):
        if task.sure:
            changes[task.sure[0]] += demand
            changes[task.sure[1]] -= demand
    moments = sorted(changes)
    loads = list(accumulate(changes[moment] for moment in moments))
    peak = max(loads)
    in_view = capacity <= 4 * peak or peak <= 0 or scene.is_searching  # a capacity far above would flatten the load
    amount = Axis(min(0, *loads), max(capacity, peak) if in_view else peak, 4)
    outline, floor = chart.steps(list(zip(moments, loads, strict=True)), time, amount), chart.height_of(amount, 0)
    area = Polygon([*outline, (1, floor), (0, floor)], palette.tint(palette.COLORS[0], 0.6), None)
    shapes: list[Shape] = [area, Lines([outline], Pen("#2f6aa5", 2))]
    if in_view:
        y = chart.height_of(amount, capacity)
        shapes.append(Lines([[(0, y), (1, y)]], Pen("#222222", 1, (6, 4))))
        shapes.append(Label(f"capacity {number_label(capacity)}", (1, y - 8), "end", "tick"))
    title = "Sure load" if scene.is_searching else "Load"
    caption = f"{title} ({call.name}): at most {number_label(peak)} of {number_label(capacity)}"
    return Figure("load", caption, [chart.plot(time, amount, shapes, label=caption, beside=lanes_above)])
