"""Activities, and a heap that gives the most active item."""

from __future__ import annotations

from cspl.engine import kinds, native


class Activity:
    """Items are numbers from 0. A later bump weighs more than an earlier one."""

    def __init__(self) -> None:
        self.memory: native.Memory = {}
        self.capacity = 0
        self.score = native.reals(self.memory, 0)
        self.heap = native.ints(self.memory, 0)  # from place 1
        self.place = native.ints(self.memory, 0)  # 0 when out of the heap
        self.count = 0
        self.increment = 1.0

    def insert(self, item: int) -> bool:
        if item + 2 > self.capacity:
            self.capacity = 2 * item + 16
            self.score = native.grow_reals(self.memory, self.score, self.capacity)
            self.heap = native.grow_ints(self.memory, self.heap, self.capacity)
            self.place = native.grow_ints(self.memory, self.place, self.capacity)
        if not self.place[item]:
            self.count += 1
            self._rise(item, self.count)
        return True

    def bump(self, item: int) -> bool:
        self.insert(item)
        self.score[item] += self.increment
        self._rise(item, self.place[item])
        return True

    def decay(self, factor: float) -> None:
        self.increment /= factor
        if self.increment > 1e100:
            self.increment *= 1e-100
            for item in range(self.capacity):
                self.score[item] *= 1e-100

    def pop(self) -> int:
        if self.count == 0:
            return kinds.NONE
        top, item = self.heap[1], self.heap[self.count]
        self.count -= 1
        place = 1
        while 2 * place <= self.count:
            child = 2 * place
            if child < self.count and self.score[self.heap[child + 1]] > self.score[self.heap[child]]:
                child += 1
            if self.score[self.heap[child]] <= self.score[item]:
                break
            self._put(self.heap[child], place)
            place = child
        self._put(item, place)
        self.place[top] = 0
        return top

    def _rise(self, item: int, place: int) -> None:
        while place > 1 and self.score[self.heap[place >> 1]] < self.score[item]:
            self._put(self.heap[place >> 1], place)
            place >>= 1
        self._put(item, place)

    def _put(self, item: int, place: int) -> None:
        self.heap[place] = item
        self.place[item] = place
