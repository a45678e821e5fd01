"""The engine with workers, as a `Search`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from cspl.engine.engine_search import EngineSearch
from cspl.engine.listing.enumeration import Enumeration
from cspl.engine.parameters import DEFAULTS, Parameters
from cspl.engine.problem import Problem
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Settings
from cspl.parallel.enumeration import SharedTreeLister
from cspl.parallel.pools.pool import Pool
from cspl.parallel.portfolio import SharedPortfolio
from cspl.parallel.team import Team


class ParallelSearch(EngineSearch):
    """Presolve runs here, once. Each part that it leaves is shared with the workers if it proves hard. Where the
    phases must be followed, this process does so, and the workers search freely.

    The pool is closed when the search ends, however it ends.
    """

    def __init__(self, network: Network, settings: Settings, pool: Pool, parameters: Parameters = DEFAULTS) -> None:
        super().__init__(network, settings, parameters)
        self.team = team = Team(pool, settings.budget, self.statistics)
        self.context.make_portfolio = partial(SharedPortfolio, team=team)
        self.context.shares_clauses = True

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
