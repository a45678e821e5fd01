"""Several strategies take turns on one problem."""

from __future__ import annotations

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.engine import kinds
from cspl.engine.flatten.model import LINEAR
from cspl.engine.portfolio.job import Job
from cspl.engine.problem import Problem
from cspl.engine.search.strategy import SLICE, Context, Strategy

SETUP_WORK = 500  # what making a strategy costs for each node of the problem's expressions
MANY_VALUES = 50_000  # with more than these and a few for each variable, one dive costs more than a local search does
# The share of the strategy that is nearest to its end, when that lies within so many times the work so far.
IN_SIGHT = [(3, 8.0), (30, 3.0), (1000, 1.0)]
LONG_WAIT = 200 * SLICE  # beyond this, the next strategy joins after less work than it takes to set up


class Portfolio(Job):
    """A strategy joins once the others have done as much work as setting it up will take, so that an easy problem pays
    for one alone. Whichever is furthest behind its share goes next. They tell each other of better solutions."""

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__()
        self.problem, self.context = problem, context
        self.setup = SLICE + SETUP_WORK * problem.size
        self.waiting = list(context.strategies)
        values = sum(domain.size for domain in problem.domains.values())
        if problem.cost is None and values > MANY_VALUES + 10 * len(problem.domains):
            self.waiting.sort(key="walk".__ne__)
        self.strategies: list[Strategy] = []
        self.turns: list[float] = []  # for each, its work, every slice divided by its share at the time
        self.next_joining = 0

    def advance(self) -> None:
        while self.waiting and (self.work >= self.next_joining or not self.strategies):
            if self.waiting[0] == "neighborhoods" and self.solution is None:
                break
            self._join(self.waiting.pop(0))
        if not self.strategies:
            raise Stopped(OUT_OF_MEMORY)
        place = self.turns.index(min(self.turns))
        strategy = self.strategies[place]
        if strategy.retired or strategy.overgrown:
            del self.strategies[place], self.turns[place]
            return
        before = strategy.work
        outcome = strategy.advance()
        spent = strategy.work - before + (SLICE // 100 if outcome == kinds.PAUSED else self.setup // 10)
        self.work += spent
        self.turns[place] += spent / self._share(strategy)
        if outcome == kinds.CONSISTENT:
            self._take(strategy)
        if strategy.bound is not None:
            self.bound = strategy.bound if self.bound is None else max(self.bound, strategy.bound)
        reached = self.solution is not None and self.bound is not None and self.bound >= self.cost
        if outcome == kinds.FAILED or reached or (self.solution is not None and self.problem.cost is None):
            self.finish()
            self.strategies.clear()

    def _share(self, strategy: Strategy) -> float:
        remaining = strategy.remaining()
        if all(other.remaining() >= remaining for other in self.strategies):
            for times, share in IN_SIGHT:
                if remaining < times * self.work:
                    return max(share, strategy.share())
        return strategy.share()

    def _take(self, finder: Strategy) -> None:
        self.solution, self.cost = finder.solution()
        for strategy in self.strategies if self.problem.cost is not None else ():
            strategy.improve_on(self.solution, self.cost)

    def _join(self, name: str) -> None:
        strategy = None if name == "walk" and self.solution is not None else _make(name, self.problem, self.context)
        if strategy is None:
            return
        if self.solution is not None:
            strategy.improve_on(self.solution, self.cost)
        self.turns.append(min(self.turns, default=0.0))
        self.strategies.append(strategy)
        self.work += self.setup
        wait = min(self.setup, LONG_WAIT + self.setup // 4)
        # A walk is soon set up, and where it succeeds it mostly does so at once.
        self.next_joining = self.work + (wait // 4 + SLICE if self.waiting[:1] == ["walk"] else wait)


def _make(name: str, problem: Problem, context: Context) -> Strategy | None:
    if name == "depth-first":
        from cspl.engine.search.diving import Diving

        return Diving(problem, context)
    if name == "linear":
        from cspl.engine.search.diving import Diving

        diving = Diving(problem, context, LINEAR)
        return diving if diving.model.has_program else None
    if name == "learning":
        from cspl.engine.search.proving import Proving

        return Proving(problem, context)
    if name == "neighborhoods":
        from cspl.engine.search.improving import Improving

        return Improving(problem, context)
    from cspl.engine.local.shapes import Unsuited
    from cspl.engine.search.walking import Walking

    try:
        return Walking(problem, context)
    except Unsuited:
        return None
