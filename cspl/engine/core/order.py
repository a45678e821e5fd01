"""A permutation kept in order of changing keys."""

from __future__ import annotations

from cspl.engine import native

PATIENCE = 200  # moves for each item


class Order:
    """Set `key[i]` for each item i, call `sort`, and read `item[rank]`."""

    def __init__(self, count: int) -> None:
        self.memory: native.Memory = {}
        self.count = count
        self.key = native.longs(self.memory, count)
        self.item = native.longs_from(self.memory, range(count))

    def sort(self) -> int:
        """Sort by insertion, since few keys change between two calls. Returns the work done.

        If that takes too long, Shell's passes over ever smaller gaps bring the items near their places first.
        """
        work = self._insert(1, PATIENCE * self.count)
        gap = self.count if work > PATIENCE * self.count else 1
        while gap > 1:
            gap = max(1, gap * 5 // 11)
            work += self._insert(gap, self.count * self.count)
        return work

    def _insert(self, gap: int, most_work: int) -> int:
        work = self.count
        for rank in range(gap, self.count):
            item, place = self.item[rank], rank
            while place >= gap and self.key[self.item[place - gap]] > self.key[item]:
                self.item[place] = self.item[place - gap]
                place -= gap
                work += 1
            self.item[place] = item
            if work > most_work:
                break
        return work
