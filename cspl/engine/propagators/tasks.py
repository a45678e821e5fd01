"""What the propagators over tasks on a resource have in common."""

from __future__ import annotations

from typing import NamedTuple

from cspl.engine import native
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.flatten.primitives import ShiftedView
from cspl.network import build
from cspl.network.expression import Expression


class TaskViews(NamedTuple):
    """A task as a propagator takes it. It is present where the view of `guard` reaches its value."""

    start: ShiftedView
    end: ShiftedView
    duration: int
    demand: int
    guard: tuple[int, int]

    def mirrored(self) -> TaskViews:
        """The same with time running backwards, so that what moves earliest starts moves latest ends."""
        start, end = (views.negated(self.end[0]), -self.end[1]), (views.negated(self.start[0]), -self.start[1])
        return self._replace(start=start, end=end)


class OverTasks(Propagator):
    """Others enforce that start plus duration equals end, and that a present task has a positive duration. No demand
    is negative. The times of a task that may be absent are never moved: if it cannot fit, it is made absent."""

    def __init__(self, store: Store, tasks: list[TaskViews], capacity: int, cost: int, redundant: bool = False) -> None:
        used = [x for task in tasks for x in (task.start[0], task.end[0], task.duration, task.demand, task.guard[0])]
        super().__init__(store, list(dict.fromkeys([*used, capacity])), cost, redundant)
        self.count, self.capacity = len(tasks), capacity
        self.start = native.longs_from(self.memory, [task.start[0] for task in tasks])
        self.start_offset = native.longs_from(self.memory, [task.start[1] for task in tasks])
        self.end = native.longs_from(self.memory, [task.end[0] for task in tasks])
        self.end_offset = native.longs_from(self.memory, [task.end[1] for task in tasks])
        self.duration = native.longs_from(self.memory, [task.duration for task in tasks])
        self.demand = native.longs_from(self.memory, [task.demand for task in tasks])
        self.guard = native.longs_from(self.memory, [task.guard[0] for task in tasks])
        self.on = native.longs_from(self.memory, [task.guard[1] for task in tasks])

    def wakes(self) -> list[Wake]:
        return self.on_bounds([x for x in self.scope if self.store.count(views.variable_of(x)) > 1])

    def is_present(self, task: int) -> bool:
        return self.store.low[self.guard[task]] >= self.on[task]

    def is_absent(self, task: int) -> bool:
        return self.store.high[self.guard[task]] < self.on[task]

    def make_absent(self, task: int, note: int) -> bool:
        return self.store.set_upper(self.guard[task], self.on[task] - 1, note)

    def was_present(self, why: Explanation, task: int) -> bool:
        return why.low(self.guard[task]) >= self.on[task]

    def state_present(self, why: Explanation, task: int) -> bool:
        return why.at_least(self.guard[task], self.on[task])

    def state_length(self, why: Explanation, task: int, length: int) -> bool:
        """A length of 1 goes without saying."""
        return length <= 1 or why.at_least(self.duration[task], length)

    def relation(self, term: Terms, note: int) -> Expression:
        starts, lengths, conditions = [], [], []
        for task in range(self.count):
            start = build.linear([(1, term(self.start[task]))], self.start_offset[task])
            end, duration = build.linear([(1, term(self.end[task]))], self.end_offset[task]), term(self.duration[task])
            present = build.apply(">=", term(self.guard[task]), self.on[task])
            conditions.append(build.apply("==", build.linear([(1, start), (1, duration)]), end))
            conditions.append(build.apply("->", present, build.apply(">", duration, 0)))
            starts.append(start)
            lengths.append(build.apply("*", present, duration))
        demands = [term(self.demand[task]) for task in range(self.count)]
        fits = build.global_constraint("cumulative", starts, lengths, demands, [term(self.capacity)])
        return build.apply("and", *conditions, fits)
