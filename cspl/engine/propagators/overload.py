"""`cumulative` and `no_overlap`, by energy."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.order import Order
from cspl.engine.core.store import Store
from cspl.engine.propagators.over_tasks import OverTasks, Task


class Overload(OverTasks):
    """Relation: demand never exceeds capacity. Strength: fails when the tasks that lie within a window need more
    duration × demand than it offers. Cost: tasks².

    A note is the start of the window.
    """

    def __init__(self, store: Store, tasks: list[Task], capacity: int) -> None:
        super().__init__(store, tasks, capacity, kinds.DEAR, True)
        self.by_end = Order(self.count)

    def propagate(self) -> bool:
        store = self.store
        for task in range(self.count):
            self.by_end.key[task] = store.high[self.end[task]] + self.end_offset[task]
        store.work += self.by_end.sort() + self.count * self.count
        for first in range(self.count):
            begin = store.low[self.start[first]] + self.start_offset[first]
            if self._overfilled_at(begin) != kinds.NONE:
                return store.fail(begin)
        return True

    def _energy(self, task: int, begin: int) -> int:
        store = self.store
        if store.low[self.start[task]] + self.start_offset[task] < begin:
            return 0
        return max(0, store.low[self.duration[task]]) * store.low[self.demand[task]]

    def _overfilled_at(self, begin: int) -> int:
        """The rank of the task whose latest end closes the first overloaded window."""
        energy, capacity = 0, self.store.high[self.capacity]
        for rank in range(self.count):
            task = self.by_end.item[rank]
            energy += self._energy(task, begin)
            if energy > 0 and energy > capacity * max(0, self.by_end.key[task] - begin):
                return rank
        return kinds.NONE

    def explain(self, why: Explanation, note: int) -> bool:
        """It only ever fails, so the domains are still as it saw them."""
        last = self._overfilled_at(note)
        end = self.by_end.key[self.by_end.item[last]]
        for rank in range(last + 1):
            task = self.by_end.item[rank]
            if self._energy(task, note):
                why.at_least(self.start[task], note - self.start_offset[task])
                why.at_most(self.end[task], end - self.end_offset[task])
                why.at_least(self.duration[task], why.low(self.duration[task]))
                why.at_least(self.demand[task], why.low(self.demand[task]))
        return why.at_most(self.capacity, why.high(self.capacity))
