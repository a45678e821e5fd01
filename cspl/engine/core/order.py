"""A permutation kept in order of changing keys."""

from __future__ import annotations

from cspl.engine import native


class Order:
    """Set `key[i]` for each item i, call `sort`, and read `item[rank]`."""

    def __init__(self, count: int) -> None:
        self.memory: native.Memory = {}
        self.count = count
        self.key = native.longs(self.memory, count)
        self.item = native.longs_from(self.memory, range(count))

    def sort(self) -> int:
        """Sort by insertion, since few keys change between two calls. Returns the work done."""
        work = self.count
        for rank in range(1, self.count):
            item, place = self.item[rank], rank
            while place > 0 and self.key[self.item[place - 1]] > self.key[item]:
                self.item[place] = self.item[place - 1]
                place -= 1
            self.item[place] = item
            work += rank - place
        return work
