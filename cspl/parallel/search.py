"""The engine with workers, as a `Search`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from cspl.engine.engine_search import EngineSearch
from cspl.engine.listing.enumeration import Enumeration
from cspl.engine.portfolio.job import Job
from cspl.engine.problem import Problem
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Settings
from cspl.parallel.enumeration import SharedTreeLister
from cspl.parallel.pools.pool import Pool
from cspl.parallel.portfolio import SharedPortfolio
from cspl.parallel.team import Team


class ParallelSearch(EngineSearch):
    """Presolve runs here, once. Each part that it leaves is shared with the workers if it proves hard.

    The pool is closed when the search ends, however it ends.
    """

    def __init__(self, network: Network, settings: Settings, pool: Pool) -> None:
        super().__init__(network, settings)
        self.team = team = Team(pool, settings.budget, self.statistics)
        self.context.make_portfolio = partial(SharedPortfolio, team=team)
        self.context.shares_clauses = True

    def job(self, problem: Problem) -> Job:
        """Where the phases must be followed, this process does so, and the workers search freely."""
        return (
            SharedPortfolio(problem, self.context, self.team) if self.context.follows_phases else super().job(problem)
        )

    def enumeration(self, problem: Problem, counting: bool) -> Enumeration:
        return Enumeration(problem, self.context, counting, partial(SharedTreeLister, team=self.team))

    def first(self) -> Values | None:
        with self.team:
            return super().first()

    def improvements(self) -> Iterator[Values]:
        with self.team:
            yield from super().improvements()

    def solutions(self) -> Iterator[Values]:
        with self.team:
            yield from super().solutions()

    def count(self) -> int:
        with self.team:
            return super().count()
