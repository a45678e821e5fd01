"""One depth-first search, shared out."""

from __future__ import annotations

from heapq import heappop, heappush

from cspl.engine.search.diving import Diving
from cspl.engine.tuning import SETUP_WORK, SLICE
from cspl.parallel.subproblem import Explorer, Subproblem
from cspl.parallel.tasks import Best, Explore
from cspl.parallel.team import Channel, Delivery

STOCK = 8  # subproblems kept ready for each process
SHORTEST_PROBE, LONGEST_PROBE = SLICE // 50, 20 * SLICE  # work


class Tree:
    """Takes over a depth-first search. What is left of it is always in just one place: with this process's explorer,
    waiting, or lent to a worker. The largest subproblem goes first, and is split while too few are waiting."""

    def __init__(self, diving: Diving, size: int) -> None:
        self.explorer = Explorer(diving)
        self.statistics = diving.context.statistics
        self.waiting: list[Subproblem] = []  # a heap
        self.lent: dict[Delivery, Subproblem] = {}
        self.statistics.subproblems += 1
        # The work on a subproblem before it is split. It grows when parts come to nothing, as in a deep, thin tree,
        # where splitting would cost more than searching.
        self.probe, self.longest_probe = SHORTEST_PROBE, LONGEST_PROBE + SETUP_WORK * size
        self.begun = 0

    @property
    def finished(self) -> bool:
        return self.explorer.subproblem is None and not self.waiting and not self.lent

    def open_share(self) -> float:
        """An estimate of how much is left, as a fraction of what was taken over."""
        return sum(each.share for each in (self.explorer.subproblem, *self.waiting, *self.lent.values()) if each)

    def advance(self, processes: int) -> bool:
        """Search here for about a millisecond at most. True if that ends on a solution."""
        explorer = self.explorer
        splitting = len(self.waiting) < STOCK * processes
        if splitting and explorer.subproblem is not None and explorer.diving.work >= self.begun + self.probe:
            self._put_back(rest := explorer.suspend())
            if rest:
                self.probe = max(SHORTEST_PROBE, self.probe // 2)
        if explorer.subproblem is None:
            if not self.waiting and self.lent:  # rather than wait for a worker, which may be slow to start, or gone
                delivery = next(reversed(self.lent))
                delivery.wanted = False
                self.waiting.append(self.lent.pop(delivery))
            if not self.waiting:
                return False
            explorer.begin(self._take(processes))
            self.begun = explorer.diving.work
        found = explorer.advance(self.probe if splitting else SLICE)
        if explorer.subproblem is None:
            self._put_back([])
            if splitting:
                self.probe = min(self.longest_probe, 4 * self.probe)
        return found

    def lend(self, channel: Channel, goal: str, best: Best | None = None) -> None:
        diving, subproblem = self.explorer.diving, self._take(channel.team.processes)
        task = Explore(diving.context.seed, best, subproblem, diving.model.purpose, goal)
        self.lent[channel.send(task)] = subproblem

    def take_back(self, delivery: Delivery, rest: list[Subproblem]) -> None:
        """A worker has searched a subproblem, but for the rest."""
        del self.lent[delivery]
        self._put_back(rest)

    def _take(self, processes: int) -> Subproblem:
        """The largest one that is waiting."""
        largest = heappop(self.waiting)
        while largest.forks and len(self.waiting) < STOCK * processes:
            for part in largest.split():
                heappush(self.waiting, part)
            self.statistics.subproblems += 1
            largest = heappop(self.waiting)
        return largest

    def _put_back(self, rest: list[Subproblem] | None) -> None:
        if rest:
            heappush(self.waiting, *rest)
        elif rest is not None:
            self.statistics.subproblems_done += 1
