"""Several strategies take turns on one problem."""

from __future__ import annotations

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.engine import kinds
from cspl.engine.portfolio.job import Job
from cspl.engine.problem import Problem
from cspl.engine.search.registry import STRATEGIES
from cspl.engine.search.strategy import Arrival, Context, Strategy, Unsuited
from cspl.engine.tuning import SETUP_WORK, SLICE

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
        arrivals = [(kind.arrival(problem, context), kind) for kind in STRATEGIES if context.allows(kind)]
        self.waiting = sorted(arrivals, key=lambda entry: entry[0].rank)
        self.strategies: list[Strategy] = []
        self.turns: list[float] = []  # for each, its work, every slice divided by its share at the time
        self.last_joining = 0

    def advance(self) -> None:
        for entry in list(self.waiting):
            if self._is_due(entry[0]):
                self.waiting.remove(entry)
                self._join(entry[1])
            elif self.solution is not None or not entry[0].needs_solution:
                break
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

    def _is_due(self, arrival: Arrival) -> bool:
        if arrival.needs_solution and self.solution is None:
            return False
        wait = min(self.setup, LONG_WAIT + self.setup // 4)
        return not self.strategies or self.work >= self.last_joining + max(SLICE, wait * arrival.patience)

    def _join(self, kind: type[Strategy]) -> None:
        if not kind.suits(self.problem, self.context, self.solution is not None):
            return
        try:
            strategy = kind(self.problem, self.context)
        except Unsuited:
            return
        if self.solution is not None:
            strategy.improve_on(self.solution, self.cost)
        self.turns.append(min(self.turns, default=0.0))
        self.strategies.append(strategy)
        self.work += self.setup
        self.last_joining = self.work
