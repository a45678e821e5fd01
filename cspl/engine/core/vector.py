"""A growing array of integers."""

from __future__ import annotations

from cspl.engine import native


class Vector:
    """Read and write `items[place]` below `count`, and lower `count` to shorten it. Growing may move `items`."""

    def __init__(self) -> None:
        self.memory: native.Memory = {}
        self.count = 0
        self.capacity = 16
        self.items = native.longs(self.memory, self.capacity)

    def push(self, item: int) -> bool:
        if self.count == self.capacity:
            self._grow(self.count + 1)
        self.items[self.count] = item
        self.count += 1
        return True

    def pop(self) -> int:
        self.count -= 1
        return self.items[self.count]

    def extend_to(self, count: int, filler: int) -> bool:
        """Make it at least so long."""
        if count > self.capacity:
            self._grow(count)
        while self.count < count:
            self.items[self.count] = filler
            self.count += 1
        return True

    def to_list(self) -> list[int]:
        return [self.items[place] for place in range(self.count)]

    def _grow(self, count: int) -> bool:
        self.capacity = max(count, 2 * self.capacity)
        self.items = native.grow_longs(self.memory, self.items, self.capacity)
        return True
