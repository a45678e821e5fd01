"""`cumulative`: by the parts of tasks that are certain to run, and by the energy that a window of time must hold."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.order import Order
from cspl.engine.core.store import Store
from cspl.engine.core.vector import Vector
from cspl.engine.propagators.tasks import OverTasks, TaskViews

START, ABSENCE, DEMAND, CAPACITY = 0, 1, 2, 3  # what a note says has changed


class OverProfile(OverTasks):
    """The profile is the load of the compulsory parts, from each latest start to the earliest end, as steps."""

    def __init__(self, store: Store, tasks: list[TaskViews], capacity: int, cost: int, redundant: bool = False) -> None:
        super().__init__(store, tasks, capacity, cost, redundant)
        self.changes = Order(2 * self.count)  # item 2i is where task i's compulsory part begins, 2i + 1 where it ends
        self.height = native.longs(self.memory, self.count)  # of each compulsory part, or 0
        self.steps = 0  # the last has no load
        self.step_time = native.longs(self.memory, 2 * self.count + 1)
        self.step_load = native.longs(self.memory, 2 * self.count + 1)

    def _make_profile(self) -> None:
        """From the keys of `changes`."""
        store, changes = self.store, self.changes
        for task in range(self.count):
            is_certain = changes.key[2 * task] < changes.key[2 * task + 1] and self.is_present(task)
            self.height[task] = store.low[self.demand[task]] if is_certain else 0
        store.work += 6 * self.count + changes.sort()
        steps = load = 0
        for rank in range(2 * self.count):
            change = changes.item[rank]
            if self.height[change >> 1]:
                load += -self.height[change >> 1] if change & 1 else self.height[change >> 1]
                if steps == 0 or self.step_time[steps - 1] < changes.key[change]:
                    steps += 1
                self.step_time[steps - 1], self.step_load[steps - 1] = changes.key[change], load
        self.steps = steps

    def _step_at(self, time: int) -> int:
        """The last step that begins no later, or else the first."""
        left, right = 0, self.steps - 1
        while left < right:
            self.store.work += 1
            middle = (left + right + 1) >> 1
            left, right = (middle, right) if self.step_time[middle] <= time else (left, middle - 1)
        return left


class TimeTable(OverProfile):
    """Relation: the demand of the present tasks never exceeds the capacity. Strength: earliest starts, demands and
    presence against the profile; a mirrored one does the latest ends. Cost: the steps that each task meets.

    Explanations are as in Schutt, Feydy, Stuckey and Wallace, "Explaining the cumulative propagator" (2011). A note
    holds a time, a task and what has changed.
    """

    def __init__(self, store: Store, tasks: list[TaskViews], capacity: int) -> None:
        super().__init__(store, tasks, capacity, kinds.MODERATE)

    def propagate(self) -> bool:
        store = self.store
        for task in range(self.count):
            self.changes.key[2 * task] = store.high[self.start[task]] + self.start_offset[task]
            self.changes.key[2 * task + 1] = store.low[self.end[task]] + self.end_offset[task]
        self._make_profile()
        peak = 0
        for step in range(self.steps):
            if self.step_load[step] > peak:
                peak = self.step_load[step]
                if not store.set_lower(self.capacity, peak, self._note(self.step_time[step], 0, CAPACITY)):
                    return False
        for task in range(self.count):
            demand = self.demand[task]
            if peak + store.high[demand] <= store.high[self.capacity] or self.is_absent(task):
                continue
            if self.is_present(task) and not self._push(task, store.high[self.capacity] - store.low[demand]):
                return False
            if (store.low[demand] < store.high[demand] or not self.is_present(task)) and not self._fit(task):
                return False
        return True

    def _push(self, task: int, spare: int) -> bool:
        """Move a task past each step that it would overload."""
        store, x = self.store, self.start[task]
        if store.low[x] == store.high[x] and store.low[self.end[task]] == store.high[self.end[task]]:
            return True
        for step in range(self._step_at(store.low[x] + self.start_offset[task]), self.steps - 1):
            store.work += 1
            begin, end = self.step_time[step], self.step_time[step + 1]
            earliest_end = store.low[self.end[task]] + self.end_offset[task]
            if begin >= earliest_end:
                break
            own = self.height[task] if self.changes.key[2 * task] <= begin < self.changes.key[2 * task + 1] else 0
            if self.step_load[step] - own > spare:
                note = self._note(min(end, earliest_end) - 1, task, START)
                if not store.set_lower(x, end - self.start_offset[task], note):
                    return False
        return True

    def _fit(self, task: int) -> bool:
        """The others' load during its compulsory part limits its demand, or leaves no room for it."""
        store, begin, end = self.store, self.changes.key[2 * task], self.changes.key[2 * task + 1]
        most, time = 0, begin
        for step in range(self._step_at(begin) if begin < end else self.steps, self.steps - 1):
            if self.step_time[step] >= end:
                break
            store.work += 1
            if self.step_load[step] > most:
                most, time = self.step_load[step], max(begin, self.step_time[step])
        room = store.high[self.capacity] - most + self.height[task]
        if most == 0:
            return True
        if self.is_present(task):
            return store.set_upper(self.demand[task], room, self._note(time, task, DEMAND))
        return store.low[self.demand[task]] <= room or self.make_absent(task, self._note(time, task, ABSENCE))

    def _note(self, time: int, task: int, changed: int) -> int:
        return (time * self.count + task) * 4 + changed

    def explain(self, why: Explanation, note: int) -> bool:
        """Name enough tasks that run all the while from `time` until `until`."""
        changed, own, time = note & 3, (note >> 2) % self.count, (note >> 2) // self.count
        until, needed = time + 1, why.value
        if changed == CAPACITY:
            own = kinds.NONE
        else:
            demand = 1 - why.value if changed == DEMAND else why.low(self.demand[own])
            needed = why.high(self.capacity) - demand + 1
            why.at_most(self.capacity, why.high(self.capacity))
            why.at_least(self.end[own], time + 1 - self.end_offset[own])
            if changed == START:
                until = max(until, why.value + self.start_offset[own])
            else:
                why.at_most(self.start[own], time - self.start_offset[own])
            if changed != DEMAND:
                why.at_least(self.demand[own], demand)
            if changed != ABSENCE:
                self.state_present(why, own)
        self.store.work += 3 * self.count
        for task in range(self.count):
            if needed <= 0:
                break
            latest, earliest = time - self.start_offset[task], until - self.end_offset[task]
            is_running = why.high(self.start[task]) <= latest and why.low(self.end[task]) >= earliest
            if is_running and task != own and why.low(self.demand[task]) > 0 and self.was_present(why, task):
                self.state_present(why, task)
                why.at_most(self.start[task], latest)
                why.at_least(self.end[task], earliest)
                why.at_least(self.demand[task], min(needed, why.low(self.demand[task])))
                needed -= why.low(self.demand[task])
        return True


class Energy(OverProfile):
    """Relation: that of `TimeTable`, which enforces it. Strength: time-table edge finding on earliest starts, the
    capacity and presence; a mirrored one does the latest ends. Cost: tasks².

    A window from an earliest start to a latest end must hold the profile within it and the rest of each task that
    lies inside (Vilím, 2011; explained as by Schutt, Feydy and Stuckey, 2013). A task counts with its least duration.
    A note is the place of a record: the window's two ends, a task, and what has changed.
    """

    def __init__(self, store: Store, tasks: list[TaskViews], capacity: int) -> None:
        super().__init__(store, tasks, capacity, kinds.DEAR, True)
        self.by_start = Order(self.count)
        self.records, self.top_slot = Vector(), self.store.new_state(1)
        self.step_area = native.longs(self.memory, 2 * self.count + 1)  # under the profile, before the step
        # The tasks that may be present and are not all compulsory, by earliest start. `rate` is the least demand,
        # negated for a task that may be absent too.
        self.open_count = 0
        self.task, self.length = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.earliest, self.latest = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.rate, self.area = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.overlap = native.longs(self.memory, self.count)  # of each task with the window that is being explained

    def propagate(self) -> bool:
        self._read()
        for rank in range(self.open_count):  # noqa: SIM110  (no closures in C methods)
            if not self._sweep(self.latest[rank] + self.length[rank]):
                return False
        return True

    def _read(self) -> None:
        store, order, count = self.store, self.by_start, 0
        for task in range(self.count):
            length = max(1, store.low[self.duration[task]])
            latest = self.changes.key[2 * task] = store.high[self.start[task]] + self.start_offset[task]
            order.key[task] = min(latest, store.low[self.end[task]] + self.end_offset[task] - length)
            self.changes.key[2 * task + 1] = order.key[task] + length
        self._make_profile()
        for step in range(1, self.steps):
            width = self.step_time[step] - self.step_time[step - 1]
            self.step_area[step] = self.step_area[step - 1] + self.step_load[step - 1] * width
        store.work += order.sort() + 6 * self.count
        for rank in range(self.count):
            task = order.item[rank]
            demand, is_fixed = store.low[self.demand[task]], order.key[task] == self.changes.key[2 * task]
            if demand > 0 and not self.is_absent(task) and not (is_fixed and self.is_present(task)):
                self.task[count], self.rate[count] = task, demand if self.is_present(task) else -demand
                self.earliest[count], self.latest[count] = order.key[task], self.changes.key[2 * task]
                self.length[count] = self.changes.key[2 * task + 1] - order.key[task]
                self.area[count] = self._area_before(order.key[task])
                count += 1
        self.open_count = count

    def _area_before(self, time: int) -> int:
        if self.steps == 0 or time <= self.step_time[0]:
            return 0
        step = self._step_at(time)
        return self.step_area[step] + self.step_load[step] * (time - self.step_time[step])

    def _sweep(self, end: int) -> bool:
        """Widen a window to the left. Of the tasks that may yet enter it, follow the one that would add most."""
        store = self.store
        least, most = store.low[self.capacity], store.high[self.capacity]
        energy, eager, extra, optional, weight = self._area_before(end), 0, 0, 0, 0
        store.work += 2 * self.open_count
        for rank in range(self.open_count - 1, -1, -1):
            begin, rate = self.earliest[rank], self.rate[rank]
            if begin >= end:
                continue
            inside = max(0, min(self.length[rank], end - self.latest[rank]))  # however late it starts
            if rate > 0:
                energy += rate * (inside - max(0, min(end, begin + self.length[rank]) - self.latest[rank]))
                if rate * (min(self.length[rank], end - begin) - inside) > extra:
                    eager, extra = rank, rate * (min(self.length[rank], end - begin) - inside)
            elif -rate * inside > weight:
                optional, weight = rank, -rate * inside
            used = energy - self.area[rank]
            if used > least * (end - begin):
                least = (used - 1) // (end - begin) + 1
                if not store.set_lower(self.capacity, least, self._note(begin, end, kinds.NONE, CAPACITY)):
                    return False
            room = most * (end - begin) - used
            if extra > room and not self._push(eager, begin, end, room):
                return False
            if weight > room:
                weight, task = 0, self.task[optional]
                if not self.make_absent(task, self._note(begin, end, task, ABSENCE)):
                    return False
        return True

    def _push(self, rank: int, begin: int, end: int, room: int) -> bool:
        task = self.task[rank]
        start = end - max(0, end - self.latest[rank]) - room // self.rate[rank] - self.start_offset[task]
        if start <= self.store.low[self.start[task]]:
            return True
        return self.store.set_lower(self.start[task], start, self._note(begin, end, task, START))

    def _note(self, begin: int, end: int, task: int, changed: int) -> int:
        records = self.records
        records.count = note = self.store.state[self.top_slot]
        records.push(begin)
        records.push(end)
        records.push(task)
        records.push(changed)
        if self.store.level > 0:
            self.store.write(self.top_slot, records.count)
        return note

    def explain(self, why: Explanation, note: int) -> bool:
        """The tasks' least overlaps with the window would overfill it. The excess goes to shorten them."""
        items = self.records.items
        begin, end, own, changed = items[note], items[note + 1], items[note + 2], items[note + 3]
        capacity = why.value - 1 if changed == CAPACITY else why.high(self.capacity)
        if changed != CAPACITY:
            why.at_most(self.capacity, capacity)
        excess = -capacity * (end - begin) - 1
        self.store.work += 10 * self.count
        for task in range(self.count):
            latest = why.value - 1 if task == own and changed == START else why.high(self.start[task])
            overlap = min(max(1, why.low(self.duration[task])), end - max(begin, latest + self.start_offset[task]))
            overlap = min(overlap, why.low(self.end[task]) + self.end_offset[task] - begin)
            self.overlap[task] = max(0, overlap) if task == own or self.was_present(why, task) else 0
            excess += self.overlap[task] * why.low(self.demand[task])
        for task in range(self.count):
            if self.overlap[task] * why.low(self.demand[task]) <= excess:
                excess -= self.overlap[task] * why.low(self.demand[task])
                self.overlap[task] = 0
        for task in range(self.count):
            if self.overlap[task] == 0 or why.low(self.demand[task]) == 0:
                continue
            demand = why.low(self.demand[task])
            overlap, excess = self.overlap[task] - excess // demand, excess % demand
            self.state_length(why, task, overlap)
            why.at_least(self.demand[task], demand)
            why.at_least(self.end[task], begin + overlap - self.end_offset[task])
            if task != own or changed != START:
                why.at_most(self.start[task], end - overlap - self.start_offset[task])
            if task != own or changed != ABSENCE:
                self.state_present(why, task)
        return True
