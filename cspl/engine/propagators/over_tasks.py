"""What the propagators over tasks on a resource have in common."""

from __future__ import annotations

from cspl.engine import native
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.propagators.over_terms import Term
from cspl.network import build
from cspl.network.expression import Expression

Task = tuple[Term, Term, int, int]  # start, end, and the variables for duration and demand


class OverTasks(Propagator):
    """Start plus duration equals end, which others enforce. No demand is negative. Time may run backwards: then each
    start is a negated end."""

    def __init__(self, store: Store, tasks: list[Task], capacity: int, cost: int, redundant: bool = False) -> None:
        views = [x for start, end, duration, demand in tasks for x in (start[0], end[0], duration, demand)]
        super().__init__(store, list(dict.fromkeys([*views, capacity])), cost, redundant)
        self.count, self.capacity = len(tasks), capacity
        self.start = native.longs_from(self.memory, [task[0][0] for task in tasks])
        self.start_offset = native.longs_from(self.memory, [task[0][1] for task in tasks])
        self.end = native.longs_from(self.memory, [task[1][0] for task in tasks])
        self.end_offset = native.longs_from(self.memory, [task[1][1] for task in tasks])
        self.duration = native.longs_from(self.memory, [task[2] for task in tasks])
        self.demand = native.longs_from(self.memory, [task[3] for task in tasks])

    def wakes(self) -> list[Wake]:
        return self.on_bounds([x for x in self.scope if self.store.count(x & ~1) > 1])

    def relation(self, term: Terms, note: int) -> Expression:
        starts = [build.linear([(1, term(self.start[task]))], self.start_offset[task]) for task in range(self.count)]
        ends = [build.linear([(1, term(self.end[task]))], self.end_offset[task]) for task in range(self.count)]
        durations = [term(self.duration[task]) for task in range(self.count)]
        demands = [term(self.demand[task]) for task in range(self.count)]
        lengths = [
            build.apply("==", build.linear([(1, start), (1, duration)]), end)
            for start, duration, end in zip(starts, durations, ends, strict=True)
        ]
        fits = build.global_constraint("cumulative", starts, durations, demands, [term(self.capacity)])
        return build.apply("and", *lengths, fits)
