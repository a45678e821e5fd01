"""One route with symmetric distances and no rules: chains of 2-opt moves (Lin and Kernighan, 1973), between kicks."""

from __future__ import annotations

from collections.abc import Iterable

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.routes import tuning


class LinKernighan:
    """A round trip through all nodes, which starts as `order`."""

    def __init__(
        self, distances: Iterable[list[float]], neighbors: list[list[int]], order: list[int], chance: Chance
    ) -> None:
        self.memory: native.Memory = {}
        self.size = size = len(order)
        self.chance, self.depth, self.reach = chance, tuning.DEPTH, min(tuning.KICK, (size - 2) // 2)
        self.distances = native.reals(self.memory, size * size)
        self._load(distances)
        self.neighbor_count = len(neighbors[0])
        self.neighbors = native.longs_from(self.memory, [other for row in neighbors for other in row])
        self.order = native.longs_from(self.memory, order)
        self.position = native.longs_from(self.memory, sorted(range(size), key=order.__getitem__))
        self.queue = native.longs(self.memory, size)  # nodes at which a chain may start
        self.is_queued = native.chars(self.memory, size)
        self.in_chain = native.chars(self.memory, size)
        self.room = 64
        self.reversals = native.longs(self.memory, 2 * self.room)  # since the last kick: first position and length
        self.queued = self.reversal_count = self.work = 0
        self.length = 0.0
        for node in range(size):
            self.length += self._distance(node, self._beside(node, 1))
            self._enqueue(node)
        self.first_length = self.length
        self._descend()

    def _load(self, distances: Iterable[list[float]]) -> None:
        place = 0
        for row in distances:
            for distance in row:
                self.distances[place] = distance
                place += 1

    def nodes(self) -> list[int]:
        return [self.order[position] for position in range(self.size)]

    def run(self, work: int) -> None:
        end = self.work + work
        while self.work < end:
            self.reversal_count, before = 0, self.length
            self._kick()
            self._descend()
            if self.length > before:
                while self.reversal_count:
                    self._undo()
                self.length = before

    def _distance(self, origin: int, target: int) -> float:
        return self.distances[origin * self.size + target]

    def _beside(self, node: int, direction: int) -> int:
        position = self.position[node] + direction
        return self.order[0 if position == self.size else self.size - 1 if position < 0 else position]

    def _enqueue(self, node: int) -> None:
        if not self.is_queued[node]:
            self.is_queued[node], self.queue[self.queued] = 1, node
            self.queued += 1

    def _kick(self) -> None:
        """Two short stretches, one after the other, change places: a double bridge."""
        first, left = self.chance.below(self.size), 1 + self.chance.below(self.reach)
        right = 1 + self.chance.below(self.reach)
        self._count_legs(first, left, right, -1.0)
        self._reverse(first, left + right)
        self._reverse(first, right)
        self._reverse((first + right) % self.size, left)
        self._count_legs(first, right, left, 1.0)

    def _count_legs(self, first: int, left: int, right: int, sign: float) -> None:
        for cut in range(3):
            node = self.order[(first + left * (cut > 0) + right * (cut > 1)) % self.size]
            self.length += sign * self._distance(self._beside(node, -1), node)
            self._enqueue(node)

    def _descend(self) -> None:
        while self.queued:
            self.queued -= 1
            node = self.queue[self.queued]
            self.is_queued[node] = 0
            for direction in range(-1, 2, 2):
                other = self._beside(node, direction)
                if self._extend(node, other, self._distance(node, other), 0):
                    self._enqueue(node)
                    break

    def _extend(self, first: int, last: int, gain: float, depth: int) -> bool:
        """Without the leg from `first` to `last`, the tour has gained so much. Joins `last` elsewhere."""
        breadth = max(5 - 2 * depth, 1)
        for place in range(last * self.neighbor_count, (last + 1) * self.neighbor_count):
            target, direction = self.neighbors[place], 1 if self._beside(first, 1) == last else -1
            freed = self._beside(target, -direction)
            self.work += 4
            if gain <= self._distance(last, target):
                break
            if target == first or freed == last or self.in_chain[target]:
                continue
            reached = gain - self._distance(last, target) + self._distance(freed, target)
            is_better = reached > self._distance(first, freed)
            if is_better or depth < self.depth:
                self._turn(last if direction > 0 else freed, freed if direction > 0 else last)
                if is_better:
                    self.length -= reached - self._distance(first, freed)
                else:
                    self.in_chain[last] += 1
                    is_better = self._extend(first, freed, reached, depth + 1)
                    self.in_chain[last] -= 1
                if is_better:
                    self._enqueue(last)
                    self._enqueue(target)
                    self._enqueue(freed)
                    return True
                self._undo()
            if not (breadth := breadth - 1):
                break
        return False

    def _turn(self, first: int, last: int) -> None:
        """Reverses the path between two nodes, or the rest of the tour if that is shorter."""
        length = (self.position[last] - self.position[first]) % self.size + 1
        if 2 * length <= self.size:
            self._reverse(self.position[first], length)
        else:
            self._reverse((self.position[last] + 1) % self.size, self.size - length)

    def _reverse(self, first: int, length: int) -> None:
        if self.reversal_count == self.room:
            self.room *= 2
            self.reversals = native.grow_longs(self.memory, self.reversals, 2 * self.room)
        self.reversals[2 * self.reversal_count], self.reversals[2 * self.reversal_count + 1] = first, length
        self.reversal_count += 1
        last = (first + length - 1) % self.size
        for _ in range(length >> 1):
            left, right = self.order[first], self.order[last]
            self.order[first], self.position[right], self.order[last], self.position[left] = right, first, left, last
            first = 0 if first + 1 == self.size else first + 1
            last = (last or self.size) - 1
        self.work += 10 + length // 3

    def _undo(self) -> None:
        self.reversal_count -= 1
        self._reverse(self.reversals[2 * self.reversal_count], self.reversals[2 * self.reversal_count + 1])
        self.reversal_count -= 1
