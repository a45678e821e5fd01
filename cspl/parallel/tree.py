"""One depth-first search, shared out."""

from __future__ import annotations

from heapq import heappop, heappush

from cspl.engine.strategies.diving import Diving
from cspl.network.search import Statistics
from cspl.parallel.subproblem import Explorer, Subproblem
from cspl.parallel.team import Delivery

STOCK = 8  # subproblems kept ready for each process


class Tree:
    """Takes over a depth-first search. What is left of it is always in just one place: with this process's explorer,
    waiting, or lent to a worker. The largest subproblem goes first, and is split while too few are waiting."""

    def __init__(self, diving: Diving, statistics: Statistics) -> None:
        self.explorer = Explorer(diving)
        self.statistics = statistics
        self.waiting: list[Subproblem] = []  # a heap
        self.lent: dict[Delivery, Subproblem] = {}
        statistics.subproblems += 1

    @property
    def finished(self) -> bool:
        return self.explorer.subproblem is None and not self.waiting and not self.lent

    def advance(self, processes: int) -> bool:
        """Search here for about a millisecond. True if that ends on a solution."""
        explorer = self.explorer
        if explorer.subproblem is not None and len(self.waiting) < STOCK * processes:
            self._put_back(explorer.suspend())
        if explorer.subproblem is None:
            if not self.waiting and self.lent:  # rather than wait for a worker, which may be slow to start, or gone
                delivery = next(reversed(self.lent))
                delivery.wanted = False
                self.waiting.append(self.lent.pop(delivery))
            if not self.waiting:
                return False
            explorer.begin(self.take(processes))
        found = explorer.advance()
        if explorer.subproblem is None:
            self._put_back([])
        return found

    def take(self, processes: int) -> Subproblem:
        """The largest one that is waiting."""
        largest = heappop(self.waiting)
        while largest.forks and len(self.waiting) < STOCK * processes:
            for part in largest.split():
                heappush(self.waiting, part)
            self.statistics.subproblems += 1
            largest = heappop(self.waiting)
        return largest

    def take_back(self, delivery: Delivery, rest: list[Subproblem]) -> None:
        """A worker has searched a subproblem, but for the rest."""
        del self.lent[delivery]
        self._put_back(rest)

    def _put_back(self, rest: list[Subproblem] | None) -> None:
        if rest:
            heappush(self.waiting, *rest)
        elif rest is not None:
            self.statistics.subproblems_done += 1
