"""`cumulative`, by the parts of tasks that are certain to run."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.order import Order
from cspl.engine.core.store import Store
from cspl.engine.propagators.over_tasks import OverTasks, Task


class TimeTable(OverTasks):
    """Relation: demand never exceeds capacity. Strength: earliest starts against the profile of compulsory parts; a
    second one with time reversed does the latest ends. Cost: the steps of the profile that each task meets.

    A note is `time × (count + 1) + task`, with task `count` for the capacity.
    """

    def __init__(self, store: Store, tasks: list[Task], capacity: int) -> None:
        super().__init__(store, tasks, capacity, kinds.MODERATE)
        self.changes = Order(2 * self.count)  # item 2i is where task i's compulsory part begins, 2i + 1 where it ends
        self.height = native.longs(self.memory, self.count)  # of each compulsory part, or 0
        self.step_time = native.longs(self.memory, 2 * self.count + 1)
        self.step_load = native.longs(self.memory, 2 * self.count + 1)

    def propagate(self) -> bool:
        store = self.store
        steps = self._make_profile()
        peak = 0
        for step in range(steps):
            peak = max(peak, self.step_load[step])
            if not store.set_lower(self.capacity, self.step_load[step], self._note(self.step_time[step], self.count)):
                return False
        for task in range(self.count):
            spare = store.high[self.capacity] - store.low[self.demand[task]]
            if peak > spare and store.low[self.duration[task]] > 0 and not self._push(task, steps, spare):
                return False
        return True

    def _make_profile(self) -> int:
        store, changes = self.store, self.changes
        for task in range(self.count):
            begin = changes.key[2 * task] = store.high[self.start[task]] + self.start_offset[task]
            end = changes.key[2 * task + 1] = store.low[self.end[task]] + self.end_offset[task]
            self.height[task] = store.low[self.demand[task]] if begin < end else 0
        store.work += 6 * self.count + changes.sort()
        steps = load = 0
        for rank in range(2 * self.count):
            change = changes.item[rank]
            if self.height[change >> 1]:
                load += -self.height[change >> 1] if change & 1 else self.height[change >> 1]
                if steps == 0 or self.step_time[steps - 1] < changes.key[change]:
                    steps += 1
                self.step_time[steps - 1], self.step_load[steps - 1] = changes.key[change], load
        return steps

    def _push(self, task: int, steps: int, spare: int) -> bool:
        """Move a task past each step that it would overload. The last step has no load."""
        store, x = self.store, self.start[task]
        if store.low[x] == store.high[x]:
            return True
        for step in range(self._step_at(store.low[x] + self.start_offset[task], steps), steps - 1):
            store.work += 1
            begin, end = self.step_time[step], self.step_time[step + 1]
            earliest_end = store.low[self.end[task]] + self.end_offset[task]
            if begin >= earliest_end:
                break
            own = self.height[task] if self.changes.key[2 * task] <= begin < self.changes.key[2 * task + 1] else 0
            note = self._note(min(end, earliest_end) - 1, task)
            if self.step_load[step] - own > spare and not store.set_lower(x, end - self.start_offset[task], note):
                return False
        return True

    def _step_at(self, time: int, steps: int) -> int:
        """The last step that begins no later, or else the first."""
        left, right = 0, steps - 1
        while left < right:
            self.store.work += 1
            middle = (left + right + 1) >> 1
            left, right = (middle, right) if self.step_time[middle] <= time else (left, middle - 1)
        return left

    def _note(self, time: int, task: int) -> int:
        return time * (self.count + 1) + task

    def explain(self, why: Explanation, note: int) -> bool:
        """Name enough tasks that run all the while from `time` until `until`."""
        time, pushed = note // (self.count + 1), note % (self.count + 1)
        until, needed = time + 1, why.value
        if pushed < self.count:
            until = max(until, why.value + self.start_offset[pushed])
            demand, capacity = why.low(self.demand[pushed]), why.high(self.capacity)
            needed = capacity - demand + 1
            why.at_least(self.end[pushed], time + 1 - self.end_offset[pushed])
            why.at_least(self.duration[pushed], 1)
            why.at_least(self.demand[pushed], demand)
            why.at_most(self.capacity, capacity)
        self.store.work += 3 * self.count
        for task in range(self.count):
            latest, earliest = time - self.start_offset[task], until - self.end_offset[task]
            running = why.high(self.start[task]) <= latest and why.low(self.end[task]) >= earliest
            if needed > 0 and task != pushed and running and why.low(self.demand[task]) > 0:
                why.at_most(self.start[task], latest)
                why.at_least(self.end[task], earliest)
                why.at_least(self.demand[task], min(needed, why.low(self.demand[task])))
                needed -= why.low(self.demand[task])
        return True
