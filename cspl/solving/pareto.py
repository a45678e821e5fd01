"""The best trade-offs between the objectives: for each, no solution is better in one and as good in the others."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from operator import le

from cspl.budget import Budget, Stopped
from cspl.network import build
from cspl.network.evaluator import Values
from cspl.network.network import Constraint, Network
from cspl.solving.goals import Candidate, Goals
from cspl.solving.optimization import Optimizer
from cspl.solving.restrictions import restricted
from cspl.solving.searcher import Searcher, Share

WALK_SHARE = 1 / 3  # of a time limit, after which the rest of the front is sampled
SAMPLES, SAMPLE_SHARE = 10, 1 / 6  # each gets this part of the time that is left


class Front:
    """It walks along the front by the ε-constraint method: the next point is the best solution, by rank, that beats
    each earlier point in some objective. Of solutions with the same objectives, it lists one."""

    def __init__(self, searcher: Searcher, goals: Goals) -> None:
        self.searcher, self.goals = searcher, goals
        self._proved: list[Candidate] = []
        self._met: list[Candidate] = []  # not listed; nothing that is known is as good as one of them

    def meet(self, candidate: Candidate) -> None:
        if not any(_covers(each.costs, candidate.costs) for each in (*self._proved, *self._met)):
            self._met = [each for each in self._met if not _covers(candidate.costs, each.costs)] + [candidate]

    def runners_up(self) -> list[Candidate]:
        """The best trade-offs that are known and not listed, in order."""
        return sorted(self._met, key=lambda candidate: candidate.costs)

    def solutions(self) -> Iterator[Values]:
        """In the order of the objectives."""
        budget = self.searcher.budget
        share = Share(budget)
        share.limit_to(WALK_SHARE)
        try:
            yield from self._walk(share)
        except Stopped:
            if not share.is_spent:
                raise
            self._sample()
            yield from self._walk(budget)

    def _walk(self, budget: Budget) -> Iterator[Values]:
        while True:
            optimizer = Optimizer(
                self._rest(), self.searcher, self.goals, next(iter(self.runners_up()), None), budget=budget
            )
            for candidate in optimizer.improvements():
                self.meet(candidate)
            if (best := optimizer.best) is None:
                return
            self._proved.append(best)
            self._met = [each for each in self._met if not _covers(best.costs, each.costs)]
            yield best.values

    def _rest(self) -> Network:
        """No solution that is left beats a proved point in the first objective, so it must in another."""
        tails: list[tuple[int, ...]] = []
        for tail in (point.costs[1:] for point in self._proved):
            tails = [each for each in tails if not _covers(tail, each)] + [tail]
        ways = ([self.goals.comparing(rank, "<", cost) for rank, cost in enumerate(tail, 1)] for tail in tails)
        return restricted(self.searcher.network, [Constraint(build.apply("or", *each)) for each in ways])

    def _sample(self) -> None:
        """A walk that runs out of time has seen one end only. Seek the other end, and then fill the widest gaps."""
        if not self._met and not self._proved:
            return
        network, last = self.searcher.network, len(self.goals.stages) - 1
        backward = network.feasible()
        backward.objectives = self.goals.backward()
        self._improve(backward, Goals(backward), min(self._proved + self._met, key=lambda each: each.costs[::-1]))
        tried: list[int] = []
        for _ in range(SAMPLES):
            known = self._proved[-1:] + self._met
            marks = sorted({*tried, *(each.costs[last] for each in known)})
            width, low = max(((high - low, low) for low, high in pairwise(marks)), default=(0, 0))
            if width < 2:
                return
            tried.append(limit := low + width // 2)
            start = min(
                (each for each in known if each.costs[last] <= limit), key=lambda each: each.costs, default=None
            )
            self._improve(restricted(network, [Constraint(self.goals.comparing(last, "<=", limit))]), self.goals, start)

    def _improve(self, network: Network, goals: Goals, start: Candidate | None) -> None:
        share = Share(self.searcher.budget)
        share.limit_to(SAMPLE_SHARE)
        optimizer = Optimizer(network, self.searcher, goals, start and goals.candidate(start.values), budget=share)
        with suppress(Stopped):
            for candidate in optimizer.improvements():
                self.meet(self.goals.candidate(candidate.values))
        self.searcher.budget.check()


def _covers(one: tuple[int, ...], other: tuple[int, ...]) -> bool:
    return all(map(le, one, other))
