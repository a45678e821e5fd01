"""Tabu search on the blocks of a critical path."""

from __future__ import annotations

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.shop.reading import Shop
from cspl.engine.local.shop.sequences import Sequences

TABU_SIZE = 2**16
NEVER = 2**62


class Tabu:
    """A block is a run of operations on one machine along a longest path. A step moves an operation to an end of its
    block, an end into the block, or an operation to another machine. It takes the move with the least estimate that
    undoes no recent one. An estimate is the longest path through the moved operations, with all others' heads and tails
    as they are (Balas and Vazacopoulos, 1998).

    A move stays tabu for once or twice `tenure` steps. A slower machine keeps other tasks waiting too, so the time that
    a task would lose or gain on it counts `thrift` times more.
    """

    def __init__(self, shop: Shop, chance: Chance, tenure: int, thrift: int) -> None:
        memory: native.Memory = {}
        self.memory, self.chance, self.shop = memory, chance, shop
        self.tenure, self.thrift = tenure, thrift
        self.sequences = Sequences(shop)
        size = len(shop.nodes)
        self.last_tasks, self.last_count = native.longs_from(memory, list(shop.deliveries)), len(shop.deliveries)
        self.block = native.longs(memory, size)  # from its last operation to its first, as are the next three
        self.other_head, self.other_tail = native.longs(memory, size), native.longs(memory, size)
        self.new_head = native.longs(memory, size)
        self.tabu_until = native.longs(memory, TABU_SIZE)
        self.best_head, self.best_mode = native.longs(memory, size), native.longs(memory, size)
        self.best, self.steps, self.best_step = NEVER, 0, 0
        self.chosen = self.chosen_mode = self.chosen_before = self.chosen_estimate = self.ties = 0
        self.is_forward = False  # the chosen move, if it stays on its machine
        self._measure_cost()

    def run(self, work: int) -> int:
        """Search for about that much work, or until there is no move. Returns the work done."""
        sequences = self.sequences
        sequences.work = 0
        while sequences.work < work:
            self.steps += 1
            self.chosen, self.chosen_estimate = 0, NEVER
            self._walk_path(self._measure_cost())
            if not self.chosen:
                break
            self._make_move()
        self._measure_cost()
        return sequences.work

    def settings(self) -> dict[int, int]:
        """The best schedule, as values for the nodes of the starts and of the options."""
        shop, operations = self.shop, self.sequences.operations
        settings = {}
        for task in range(1, len(shop.nodes)):
            settings[shop.nodes[task]] = min(self.best_head[task], shop.deadlines[task]) - shop.shifts[task]
        for task, node in shop.options.items():
            settings[node] = operations[self.best_mode[task] - 1].value
        return settings

    def _measure_cost(self) -> int:
        """Keep the schedule if it is the best. Returns a task at which a longest path ends."""
        sequences = self.sequences
        cost, last, ties = -NEVER, 0, 0
        for place in range(self.last_count):
            task = self.last_tasks[place]
            end = sequences.head[task] + sequences.delivery[task]
            if end >= cost:
                ties = ties + 1 if end == cost else 1
                if ties == 1 or self.chance.below(ties) == 0:
                    cost, last = end, task
        sequences.work += 20 + self.last_count
        if cost < self.best:
            self.best, self.best_step = cost, self.steps
            for task in range(1, sequences.count + 1):
                self.best_head[task], self.best_mode[task] = sequences.head[task], sequences.first_active[task]
            sequences.work += sequences.count
        return last

    def _walk_path(self, task: int) -> None:
        """Go back from the task along a longest path, and look at each block."""
        sequences = self.sequences
        size = 0
        while task:
            operation, previous, ties = 0, 0, 0
            for arc in range(sequences.first_in[task], sequences.first_in[task + 1]):
                if sequences.head[sequences.source[arc]] + sequences.lag[arc] == sequences.head[task]:
                    ties += 1
                    if ties == 1 or self.chance.below(ties) == 0:
                        previous = sequences.source[arc]
            for each in range(sequences.first_active[task], sequences.last_active[task]):
                if sequences.end(sequences.before[each]) == sequences.head[task]:
                    ties += 1
                    if ties == 1 or self.chance.below(ties) == 0:
                        operation, previous = each, sequences.task[sequences.before[each]]
            if size and self.block[size - 1] != operation:
                self._look_at_block(size)
                size = 0
            if operation:
                size = size or 1
                self.block[size - 1], self.block[size] = operation, sequences.before[operation]
                size += 1
            if sequences.last_active[task] - sequences.first_active[task] == 1:
                self._look_at_machines(sequences.first_active[task])
            sequences.work += 15
            task = previous

    def _look_at_block(self, size: int) -> None:
        sequences, last = self.sequences, size - 1
        for place in range(size):
            operation = self.block[place]
            self.other_head[place] = sequences.head_without(sequences.task[operation], operation)
            self.other_tail[place] = sequences.tail_without(sequences.task[operation], operation)
        for place in range(1, size):
            self._look_at_shift(place, 0)
            if place > 1:
                self._look_at_shift(0, place)
            if place < last:
                self._look_at_shift(last, place)
            if place < last - 1:
                self._look_at_shift(place, last)

    def _look_at_shift(self, source: int, target: int) -> None:
        """Of an operation past others, from one place in the block to another."""
        sequences, block, length = self.sequences, self.block, self.sequences.length
        moved, passed, forward = block[source], block[target], target < source
        sequences.work += 10
        if abs(source - target) > 1:  # no other path may lead between the two
            if forward and sequences.tail[sequences.task[passed]] + length[moved] < self.other_tail[source]:
                return
            if not forward and sequences.end(passed) < self.other_head[source]:
                return
        early, late = max(source, target), min(source, target)
        time, is_tabu = sequences.end(sequences.before[block[early]]), False
        for rank in range(early, late - 1, -1):
            place = source if rank == target else rank - 1 if forward else rank + 1
            time = self.new_head[rank] = max(time, self.other_head[place])
            time += length[block[place]]
            key = self._key(block[place], moved) if forward else self._key(moved, block[place])
            is_tabu = is_tabu or (place != source and self.tabu_until[key] > self.steps)
        tail, estimate = sequences.tail[sequences.task[sequences.after[block[late]]]], -NEVER
        for rank in range(late, early + 1):
            place = source if rank == target else rank - 1 if forward else rank + 1
            tail = max(tail + length[block[place]], self.other_tail[place])
            estimate = max(estimate, self.new_head[rank] + tail)
        sequences.work += 6 * (early - late)
        if self._is_chosen(estimate, 0, is_tabu):
            self.chosen = self.chosen_mode = moved
            self.chosen_before, self.is_forward = passed if forward else sequences.before[passed], forward

    def _look_at_machines(self, operation: int) -> None:
        """On each other machine of its task, the places after all that it waits for and before all that wait for it."""
        sequences, task = self.sequences, self.sequences.task[operation]
        if sequences.first_mode[task + 1] - sequences.first_mode[task] == 1:
            return
        head = sequences.head_without(task, operation)
        beyond = sequences.tail_without(task, operation) - sequences.length[operation]
        for mode in range(sequences.first_mode[task], sequences.first_mode[task + 1]):
            if sequences.machine[mode] == sequences.machine[operation]:
                continue
            is_tabu = self.tabu_until[self._key(mode, mode)] > self.steps
            surcharge = self.thrift * (sequences.length[mode] - sequences.length[operation])
            before, after = 0, sequences.first_on[sequences.machine[mode]]
            while after and sequences.end(after) <= head:
                before, after = after, sequences.after[after]
                sequences.work += 2
            while True:
                tail = sequences.tail[sequences.task[after]]
                estimate = max(head, sequences.end(before)) + sequences.length[mode] + max(beyond, tail)
                sequences.work += 8
                if self._is_chosen(estimate, surcharge, is_tabu):
                    self.chosen, self.chosen_mode, self.chosen_before = operation, mode, before
                if not after or tail <= beyond:
                    break
                before, after = after, sequences.after[after]

    def _is_chosen(self, estimate: int, surcharge: int, is_tabu: bool) -> bool:
        """A tabu move counts if it promises a record. If all are tabu, any of them is as good."""
        estimate = NEVER - 1 if is_tabu and estimate >= self.best else estimate + surcharge
        if estimate > self.chosen_estimate:
            return False
        self.ties = self.ties + 1 if estimate == self.chosen_estimate else 1
        self.chosen_estimate = estimate
        return self.ties == 1 or self.chance.below(self.ties) == 0

    def _key(self, first: int, second: int) -> int:
        """For putting one operation before another; or, given twice, for a return to its machine."""
        return (first * 40503 + second) & (TABU_SIZE - 1)

    def _make_move(self) -> None:
        sequences, moved, before = self.sequences, self.chosen, self.chosen_before
        until = self.steps + self.tenure + self.chance.below(self.tenure + 1)
        if self.chosen_mode != moved:
            self.tabu_until[self._key(moved, moved)] = until
        elif self.is_forward:
            passed = moved
            while passed != before:
                passed = sequences.after[passed]
                self.tabu_until[self._key(moved, passed)] = until
        else:
            passed = sequences.before[moved]
            while passed != before:
                self.tabu_until[self._key(passed, moved)] = until
                passed = sequences.before[passed]
        if not sequences.move(moved, self.chosen_mode, before):  # it must not be chosen again and again
            if self.chosen_mode != moved:
                self.tabu_until[self._key(self.chosen_mode, self.chosen_mode)] = until
            elif self.is_forward:
                self.tabu_until[self._key(before, moved)] = until
            else:
                self.tabu_until[self._key(moved, sequences.before[moved])] = until
