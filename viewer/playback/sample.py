"""An even sample of a stream of unknown length."""

from __future__ import annotations

from typing import Generic, TypeVar

Item = TypeVar("Item")


class Sample(Generic[Item]):
    """Keeps every item at first; each time that makes too many, only every other one."""

    def __init__(self, capacity: int) -> None:
        self.items: list[Item] = []
        self._capacity = capacity
        self._stride = 1
        self._seen = 0

    def add(self, item: Item) -> None:
        if self._seen % self._stride == 0:
            self.items.append(item)
            if len(self.items) > self._capacity:
                self.items = self.items[::2]
                self._stride *= 2
        self._seen += 1
