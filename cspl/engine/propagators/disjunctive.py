"""`no_overlap`, by sets of tasks."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.order import Order
from cspl.engine.core.store import Store
from cspl.engine.propagators.tasks import OverTasks, TaskViews

# The rules, and what the time in a note means.
OVERLOAD = 0  # the tasks that end by then, and the named one, do not fit
EDGE = 1  # they would not fit if the named one ended by then, so it follows them all
DETECTED = 2  # the named one ends after that time, and so it follows all that start by then
NEVER = -(2**62)


class EdgeFinding(OverTasks):
    """Relation: no two present tasks overlap, which others enforce. Strength: overload checking, detectable
    precedences and edge finding, on earliest starts; a mirrored one does the latest ends. Cost: tasks².

    The rules are as in Vilím, "Global constraints in scheduling" (2007), by quadratic sweeps, which beat his tree
    on the few dozen tasks of a machine. A note holds a time, a task (`count` for none) and a rule.
    """

    def __init__(self, store: Store, tasks: list[TaskViews], capacity: int) -> None:
        super().__init__(store, tasks, capacity, kinds.DEAR, True)
        self.by_start, self.by_start_then = Order(self.count), Order(self.count)
        # The tasks that may be present, by earliest start. `length` is negated for one that may be absent too.
        self.open_count = 0
        self.task, self.length = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.earliest, self.latest_end = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.latest_start = native.longs(self.memory, self.count)
        self.member = native.longs(self.memory, self.count)  # of the set that is being explained

    def propagate(self) -> bool:
        self._read()
        for rank in range(self.open_count):
            if not self._follow_detected(rank):
                return False
        for rank in range(self.open_count):  # noqa: SIM110  (no closures in C methods)
            if not self._find_edges(self.latest_end[rank]):
                return False
        return True

    def _read(self) -> None:
        """Leave out the first tasks as long as they end before any other can start."""
        store, order, count = self.store, self.by_start, 0
        for task in range(self.count):
            order.key[task] = store.low[self.start[task]] + self.start_offset[task]
        store.work += order.sort() + 4 * self.count
        for rank in range(self.count):
            task = order.item[rank]
            if self.is_absent(task):
                continue
            if count == 1 and self.latest_end[0] <= order.key[task]:
                count = 0
            length = max(1, store.low[self.duration[task]])
            self.task[count], self.length[count] = task, length if self.is_present(task) else -length
            self.earliest[count] = order.key[task]
            self.latest_start[count] = store.high[self.start[task]] + self.start_offset[task]
            self.latest_end[count] = store.high[self.end[task]] + self.end_offset[task]
            count += 1
        self.open_count = count

    def _follow_detected(self, own: int) -> bool:
        task, done, time = self.task[own], NEVER, NEVER
        earliest_end = self.store.low[self.end[task]] + self.end_offset[task]
        self.store.work += self.open_count >> 1
        for rank in range(self.open_count):
            if self.earliest[rank] >= earliest_end:
                break
            if self.latest_start[rank] < earliest_end and self.length[rank] > 0 and rank != own:
                done, time = max(done, self.earliest[rank]) + self.length[rank], max(time, self.latest_start[rank])
        return done <= self.earliest[own] or self._delay(own, done, self._note(time, task, DETECTED))

    def _find_edges(self, deadline: int) -> bool:
        """Take the present tasks that end by the deadline as a set, and see who cannot join it."""
        done, load = NEVER, 0
        self.store.work += self.open_count
        for rank in range(self.open_count):
            if self.latest_end[rank] <= deadline and self.length[rank] > 0:
                done, load = max(done, self.earliest[rank]) + self.length[rank], load + self.length[rank]
        if done > deadline:
            return self.store.fail(self._note(deadline, self.count, OVERLOAD))
        reach = NEVER  # the earliest end of the set, counted from a start passed so far; `load` is of the others
        for rank in range(self.open_count):
            if self.earliest[rank] >= done:
                break
            if self.latest_end[rank] <= deadline and self.length[rank] > 0:
                reach, load = max(reach, self.earliest[rank] + load), load - self.length[rank]
            elif max(reach, self.earliest[rank] + load) + max(self.length[rank], -self.length[rank]) > deadline:
                task = self.task[rank]
                if self.latest_end[rank] <= deadline:
                    if not self.make_absent(task, self._note(deadline, task, OVERLOAD)):
                        return False
                elif not self._delay(rank, done, self._note(deadline, task, EDGE)):
                    return False
        return True

    def _delay(self, rank: int, start: int, note: int) -> bool:
        task = self.task[rank]
        if self.length[rank] > 0:
            return self.store.set_lower(self.start[task], start - self.start_offset[task], note)
        return start <= self.latest_start[rank] or self.make_absent(task, note + 3)

    def _note(self, time: int, task: int, rule: int) -> int:
        """A rule is raised by 3 where it would delay a task too far, and so makes it absent."""
        return (time * (self.count + 1) + task) * 6 + rule

    def explain(self, why: Explanation, note: int) -> bool:
        rule, own, time = note % 6, note // 6 % (self.count + 1), note // 6 // (self.count + 1)
        order = self.by_start_then
        for task in range(self.count):
            order.key[task] = why.low(self.start[task]) + self.start_offset[task]
        self.store.work += order.sort() + 6 * self.count
        if rule == OVERLOAD:
            return self._state_overload(why, own, time, True)
        if rule > DETECTED:
            why.at_most(self.start[own], why.high(self.start[own]))
            start = why.high(self.start[own]) + self.start_offset[own] + 1
        else:
            self.state_present(why, own)
            start = why.value + self.start_offset[own]
        if rule % 3 == EDGE:
            self._state_overload(why, own, time, False)
        else:
            why.at_least(self.end[own], time + 1 - self.end_offset[own])
        self._state_set(why, own, time, rule % 3 == DETECTED, start, -NEVER, 0)
        return True

    def _state_overload(self, why: Explanation, own: int, deadline: int, ends_in_time: bool) -> bool:
        if own == self.count:
            self._state_set(why, own, deadline, False, deadline + 1, -NEVER, 0)
            return True
        length = max(1, why.low(self.duration[own]))
        begin = self._state_set(why, own, deadline, False, deadline + 1, self.by_start_then.key[own], length)
        self.state_length(why, own, length)
        why.at_least(self.start[own], begin - self.start_offset[own])
        return not ends_in_time or why.at_most(self.end[own], deadline - self.end_offset[own])

    def _state_set(self, why: Explanation, own: int, time: int, by_start: bool, end: int, last: int, load: int) -> int:
        """Name the fewest tasks that end (or start) by the time and cannot be done before `end`, together with a
        further load that may begin at `last`. Gives the earliest beginning from which that is so."""
        order, count, begin = self.by_start_then, 0, last
        for rank in range(self.count - 1, -1, -1):
            task = order.item[rank]
            if begin + load >= end and begin != -NEVER:
                break
            if by_start:
                is_member = why.high(self.start[task]) + self.start_offset[task] <= time
            else:
                is_member = why.high(self.end[task]) + self.end_offset[task] <= time
            if is_member and task != own and self.was_present(why, task):
                self.member[count] = task
                count += 1
                begin, load = min(last, order.key[task]), load + max(1, why.low(self.duration[task]))
        for place in range(count):
            task = self.member[place]
            self.state_present(why, task)
            self.state_length(why, task, why.low(self.duration[task]))
            why.at_least(self.start[task], end - load - self.start_offset[task])
            if by_start:
                why.at_most(self.start[task], time - self.start_offset[task])
            else:
                why.at_most(self.end[task], time - self.end_offset[task])
        return end - load
