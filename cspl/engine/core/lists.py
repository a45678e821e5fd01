"""Many growing lists of integers in one flat array."""

from __future__ import annotations

from cspl.engine import native


class Lists:
    """List k is `items[start[k] : start[k] + length[k]]`. Appending to any list may move `items` and that list."""

    def __init__(self) -> None:
        self.memory: native.Memory = {}
        self.count = 16
        self.start = native.longs(self.memory, self.count)
        self.length = native.ints(self.memory, self.count)
        self.capacity = native.ints(self.memory, self.count)
        self.used = 0
        self.room = 64
        self.items = native.ints(self.memory, self.room)

    def reserve(self, count: int) -> bool:
        """Make sure that lists 0 to `count - 1` exist."""
        if count > self.count:
            self.count = 2 * count
            self.start = native.grow_longs(self.memory, self.start, self.count)
            self.length = native.grow_ints(self.memory, self.length, self.count)
            self.capacity = native.grow_ints(self.memory, self.capacity, self.count)
        return True

    def append(self, key: int, item: int) -> bool:
        if self.length[key] == self.capacity[key]:
            self._move(key)
        self.items[self.start[key] + self.length[key]] = item
        self.length[key] += 1
        return True

    def append_pair(self, key: int, first: int, second: int) -> bool:
        if self.length[key] + 2 > self.capacity[key]:
            self._move(key)
        place = self.start[key] + self.length[key]
        self.items[place] = first
        self.items[place + 1] = second
        self.length[key] += 2
        return True

    def clear(self) -> None:
        """Empty every list, and take back the room of those that moved."""
        self.used = 0
        for key in range(self.count):
            self.start[key] = self.length[key] = self.capacity[key] = 0

    def _move(self, key: int) -> bool:
        capacity = max(4, 2 * self.capacity[key])
        if self.used + capacity > self.room:
            self.room = 2 * (self.used + capacity)
            self.items = native.grow_ints(self.memory, self.items, self.room)
        for offset in range(self.length[key]):
            self.items[self.used + offset] = self.items[self.start[key] + offset]
        self.start[key] = self.used
        self.capacity[key] = capacity
        self.used += capacity
        return True
