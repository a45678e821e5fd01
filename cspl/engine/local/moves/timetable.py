"""Places tasks one by one, each as early as it fits: the serial schedule generation scheme."""

from __future__ import annotations

from itertools import accumulate

from cspl.engine import native
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.model import Model

DAWN = -(2**60)  # before any time
MOST_OVERRUN = 2**30  # that one fault counts for


class Timetable:
    """Task 0 is the origin, which starts at time 0. Durations, lags and the like are read from the graph.

    The load of a resource is a step function: from `times[k]` on it is `loads[k]`, and `enders[k]` is a task that ends
    then. `overrun` measures what cannot be placed: starts beyond their domains, and loads beyond a capacity.

    In a mirror, time runs backward: each time is negated, and a task waits for its successors.
    """

    def __init__(self, graph: Graph, model: Model, is_mirror: bool = False) -> None:
        memory: native.Memory = {}
        tasks, number = model.structure.tasks, model.number
        self.memory, self.graph, self.count = memory, graph, len(tasks.uses)
        self.node = native.longs_from(memory, [0, *map(number, tasks.number)])
        self.first_use = native.longs_from(memory, [0, *accumulate([4 * len(each) for each in tasks.uses])])
        uses = [
            (use.resource, use.offset, number(use.duration), number(use.demand)) for own in tasks.uses for use in own
        ]
        self.uses = native.longs_from(memory, [field for use in uses for field in use])
        self.is_mirror = is_mirror
        arcs: list[list[int]] = [[] for _ in tasks.uses]
        for task, own in enumerate(tasks.precedences):
            for arc in own:
                source, target = (task, arc.source) if is_mirror else (arc.source, task)
                arcs[target] += [source, number(arc.lag), number(arc.excused), arc.orders]
        self.first_arc = native.longs_from(memory, [0, *accumulate(map(len, arcs))])
        self.arcs = native.longs_from(memory, [field for own in arcs for field in own])
        self.first_pair = native.longs_from(memory, [0, *accumulate([4 * len(each) for each in tasks.exclusions])])
        pairs = [
            (pair.other, number(pair.lag), number(pair.lead), number(pair.excused))
            for own in tasks.exclusions
            for pair in own
        ]
        self.pairs = native.longs_from(memory, [field for pair in pairs for field in pair])
        self.resource_count = len(tasks.capacities)
        self.capacity = native.longs_from(memory, [number(capacity) for capacity in tasks.capacities])
        room = [2] * self.resource_count
        for use in uses:
            room[use[0]] += 2
        self.first_step = native.longs_from(memory, [0, *accumulate(room)])
        self.last_step = native.longs(memory, self.resource_count)
        self.times, self.loads = native.longs(memory, sum(room)), native.longs(memory, sum(room))
        self.enders = native.longs(memory, sum(room))
        self.start = native.longs(memory, self.count)  # DAWN until it is placed
        self.blocker = native.longs(memory, self.count)  # the task that keeps it from starting earlier
        self.overrun = 0

    def clear(self) -> None:
        self.overrun = 0
        for resource in range(self.resource_count):
            first = self.first_step[resource]
            self.last_step[resource], self.times[first], self.loads[first] = first, DAWN, 0
        for task in range(self.count):
            self.start[task] = DAWN
        self.graph.work += self.resource_count + (self.count >> 1)
        self.place(0, 0)

    def earliest(self, task: int, release: int) -> int:
        state, time, blocker = self.graph.state, release, 0
        for arc in range(self.first_arc[task], self.first_arc[task + 1], 4):
            source = self.arcs[arc]
            end = self.start[source] + state[self.arcs[arc + 1]]  # near DAWN for a source that is not placed yet
            if end > time and not state[self.arcs[arc + 2]]:
                time, blocker = end, source
        self.blocker[task] = blocker
        self.graph.work += 4 + ((self.first_arc[task + 1] - self.first_arc[task]) >> 1)
        while True:
            time = tried = time if self.is_mirror else max(time, self.graph.nearest(self.node[task], time, True))
            for use in range(self.first_use[task], self.first_use[task + 1], 4):
                if state[self.uses[use + 2]] > 0:
                    time = self._fit(task, use, time + self._offset(use)) - self._offset(use)
            for pair in range(self.first_pair[task], self.first_pair[task + 1], 4):
                other = self.pairs[pair]
                end = self.start[other] + state[self.pairs[pair + 1]]
                clashes = time < end and time + state[self.pairs[pair + 2]] > self.start[other]
                if clashes and not state[self.pairs[pair + 3]]:
                    time, self.blocker[task] = end, other
            self.graph.work += 2 + ((self.first_pair[task + 1] - self.first_pair[task]) >> 2)
            if time == tried:
                return time

    def length(self, task: int) -> int:
        """How long it keeps others waiting."""
        state, longest = self.graph.state, 0
        for use in range(self.first_use[task], self.first_use[task + 1], 4):
            longest = max(longest, state[self.uses[use + 2]] if state[self.uses[use + 3]] else 0)
        for pair in range(self.first_pair[task], self.first_pair[task + 1], 4):
            longest = max(longest, 0 if state[self.pairs[pair + 3]] else state[self.pairs[pair + 1]])
        return longest

    def place(self, task: int, time: int) -> None:
        state = self.graph.state
        self.start[task] = time
        if task and time > self.graph.high[self.node[task]]:
            self.overrun += min(time - self.graph.high[self.node[task]], MOST_OVERRUN)
        for use in range(self.first_use[task], self.first_use[task + 1], 4):
            resource, duration, demand = self.uses[use], state[self.uses[use + 2]], state[self.uses[use + 3]]
            self.graph.work += 1
            if duration > 0 and demand > 0:
                first = self._split(resource, time + self._offset(use))
                last = self._split(resource, time + self._offset(use) + duration)
                self.enders[last] = task
                for step in range(first, last):
                    self.loads[step] += demand
                    if self.loads[step] > state[self.capacity[resource]]:
                        self.overrun += 1
                self.graph.work += 4 + last - first

    def _offset(self, use: int) -> int:
        """From the task's time to the start of this use."""
        return -self.uses[use + 1] - self.graph.state[self.uses[use + 2]] if self.is_mirror else self.uses[use + 1]

    def _fit(self, task: int, use: int, time: int) -> int:
        """The first time from this one on at which the resource has room; the same time if it never has."""
        state, resource = self.graph.state, self.uses[use]
        duration, demand = state[self.uses[use + 2]], state[self.uses[use + 3]]
        room, last = state[self.capacity[resource]] - demand, self.last_step[resource]
        if demand == 0 or room < 0:
            return time
        step = last
        while self.times[step] > time:
            step -= 1
        self.graph.work += 4 + 2 * (last - step)
        while step < last and self.times[step] < time + duration:
            step += 1
            if self.loads[step - 1] > room:
                time, self.blocker[task] = self.times[step], self.enders[step]
        return time

    def _split(self, resource: int, time: int) -> int:
        """The step that begins at this time, which is made if there is none."""
        step = last = self.last_step[resource]
        while self.times[step] > time:
            step -= 1
        self.graph.work += 2 + last - step
        if self.times[step] == time:
            return step
        for later in range(last, step, -1):
            self.times[later + 1], self.loads[later + 1] = self.times[later], self.loads[later]
            self.enders[later + 1] = self.enders[later]
        self.times[step + 1], self.loads[step + 1], self.enders[step + 1] = time, self.loads[step], 0
        self.last_step[resource] = last + 1
        return step + 1
