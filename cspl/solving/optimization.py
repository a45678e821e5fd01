"""Lexicographic optimization: one objective after another, each with the earlier ones held to their best values."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from fractions import Fraction
from functools import partial

from cspl.budget import TIME_LIMIT, WITHIN_GAP, Budget, Stopped
from cspl.network.network import Network
from cspl.network.search import Statistics
from cspl.solving.checker import InternalError, wrong_answer
from cspl.solving.goals import Candidate, Goals
from cspl.solving.searcher import Searcher, Share

STAGE_SHARE = 2 / 3  # of the time that is left, for an objective that others wait for
# An objective that gets a second turn leaves the later ones this part of the time, and so many times what they took.
RESERVE, RESERVE_TURNS = 0.1, 3


class Optimizer:
    """Improves on `best`, if one is known. `watch` is called every few milliseconds meanwhile. `least` is a bound on
    the first cost that is known already.

    Under a time limit an objective may have to hand over before it is proved. If the later ones are then settled
    early, it gets a second turn. It also hands over once it is proved to be within the fraction `gap` of its best.
    """

    def __init__(
        self,
        network: Network,
        searcher: Searcher,
        goals: Goals,
        best: Candidate | None = None,
        watch: Callable[[], None] = lambda: None,
        *,
        gap: Fraction = Fraction(0),
        budget: Budget | None = None,
        least: int | None = None,
    ) -> None:
        self.network, self.searcher, self.goals = network, searcher, goals
        self.best = best
        self.watch, self.gap, self.budget = watch, gap, budget or searcher.budget
        self.finished = False  # `best` is proved optimal or, if it is None, that there is no solution
        self._least: dict[tuple[int, ...], int] = {}  # a proved bound on a rank's cost, by the costs before it
        if least is not None:
            self._least[()] = least
        self._spent = [0.0] * len(goals.stages)  # seconds, in the latest turn of each rank
        self._statistics = Statistics()  # of the latest search
        self._watched: object = None  # the bound and the best solution when `watch` was last called
        self._handed_over = False  # whether a turn has ended for lack of time
        self._stages: dict[tuple[int, ...], list[Statistics]] = {}  # of the searches for a rank, by the costs before it

    def cost_bound(self, rank: int = 0) -> int | None:
        """No solution has a lower cost of that rank, if its earlier ones are as good as those of `best`."""
        held = () if self.best is None else self.best.costs[:rank]
        bounds = [self._least.get(held), *(statistics.cost_bound for statistics in self._stages.get(held, ()))]
        return max((bound for bound in bounds if bound is not None and len(held) == rank), default=None)

    def improvements(self) -> Iterator[Candidate]:
        """Ever better solutions. It ends once the last is proved optimal, or else raises `Stopped`."""
        stop = yield from self._round(is_first=True)
        if stop is not None and self._handed_over:  # a local search that has given up would do so again
            stop = yield from self._round(is_first=False)
        if stop is not None:
            raise stop
        self.finished = True

    def _round(self, is_first: bool) -> Generator[Candidate, None, Stopped | None]:
        """Give each objective that is not proved a turn. It returns what stopped the last one that still is not."""
        budget, last_stop = self.budget, None
        for rank in range(len(self.goals.stages)):
            if self._is_proved(rank):
                continue
            self._watched = None
            share, began = Share(budget, partial(self._watch, rank)), budget.elapsed
            if not is_first and rank + 1 < len(self.goals.stages):
                share.limit_to(1 - RESERVE)
                share.deadline = min(share.deadline, budget.deadline - RESERVE_TURNS * sum(self._spent[rank + 1 :]))
            try:
                share.check()
                yield from self._stage(rank, share)
            except Stopped as stop:
                budget.check()
                if self.best is None:
                    raise
                self._handed_over |= share.is_spent
                last_stop = last_stop if last_stop and stop.reason == WITHIN_GAP else stop
            if self.best is None:
                return None
            self._spent[rank] = budget.elapsed - began
        return None if all(map(self._is_proved, range(len(self.goals.stages)))) else last_stop or Stopped(TIME_LIMIT)

    def _watch(self, rank: int) -> None:
        """The engine checks its budget so often that this must cost nothing while nothing moves."""
        if (state := (self._statistics.cost_bound, self.best)) == self._watched:
            return
        self._watched = state
        self.watch()
        if self.gap and self.best is not None and (bound := self.cost_bound(rank)) is not None:
            cost = self.best.costs[rank]
            if 0 < cost - bound <= self.gap * min(abs(cost), abs(bound)):
                raise Stopped(WITHIN_GAP)

    def _is_proved(self, rank: int) -> bool:
        return self.best is not None and self._least.get(self.best.costs[:rank]) == self.best.costs[rank]

    def _stage(self, rank: int, share: Share) -> Iterator[Candidate]:
        held = () if self.best is None else self.best.costs[:rank]
        start = None if self.best is None else dict(enumerate(self.best.values))
        self._leave_time_after(rank, share)
        search = self.searcher.start(self.network.stage(rank, held), share, start)
        self._statistics = search.statistics
        self._stages.setdefault(held, []).append(search.statistics)
        least = None
        for values in search.improvements():
            self.searcher.checker.require(values)
            candidate = self.goals.candidate(values)
            if least is not None and candidate.costs[rank] >= least:
                raise wrong_answer("it is no better than the one before")
            least = candidate.costs[rank]
            if self.best is None or candidate.costs < self.best.costs:
                self.best = candidate
                yield candidate
                self._leave_time_after(rank, share)
            if self._is_proved(rank):
                return
        if self.best is not None and self.best.costs[:rank] == held:
            if least != self.best.costs[rank]:
                raise InternalError("the search ruled out a solution that is known")
            self._least[held] = least

    def _leave_time_after(self, rank: int, share: Share) -> None:
        """The later objectives cannot begin without a solution, so the clock starts with the first."""
        if self.best is not None and rank + 1 < len(self.goals.stages):
            share.limit_to(STAGE_SHARE)
