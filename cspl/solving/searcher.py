"""Starts the searches of one request, which may need many, and adds up their effort."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping
from copy import copy
from functools import cached_property
from math import inf
from time import monotonic

from cspl.budget import TIME_LIMIT, Budget, Stopped
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Search, Settings, Statistics
from cspl.solving.checker import Checker
from cspl.solving.searches import SearchChoice, Workers, make_search


class Share(Budget):
    """A part of a budget. It ends with the whole, or sooner: at its own deadline, or when `watch` raises `Stopped`."""

    def __init__(self, whole: Budget, watch: Callable[[], None] = lambda: None) -> None:
        super().__init__()
        self.whole, self.watch, self.started = whole, watch, whole.started

    @property
    def deadline(self) -> float:
        return min(self._deadline, self.whole.deadline)

    @deadline.setter
    def deadline(self, deadline: float) -> None:
        self._deadline = deadline

    @property
    def is_spent(self) -> bool:
        return monotonic() >= self._deadline

    def limit_to(self, fraction: float) -> None:
        """End after this fraction of the time that is left, unless an end is set already."""
        if self._deadline == inf:
            now = monotonic()
            self._deadline = now + fraction * (self.whole.deadline - now)

    def check(self) -> None:
        self.whole.check()
        self.watch()
        if self.is_spent:
            raise Stopped(TIME_LIMIT)


class Searcher:
    """Searches `network`, and networks that add constraints to it, with one algorithm."""

    def __init__(
        self,
        network: Network,
        search: SearchChoice = "auto",
        settings: Settings | None = None,
        workers: Workers | None = None,
    ) -> None:
        self.network = network
        self.search = search
        self.settings = settings or Settings()
        self.workers = workers
        self.budget = self.settings.budget
        self.base = self.settings.base  # if set, the engine flattens that model once for all these searches
        self.latest: deque[Search] = deque(maxlen=2)  # the earlier ones would only hold memory
        self._earlier = Statistics()

    @cached_property
    def checker(self) -> Checker:
        return Checker(self.network)

    @property
    def effort(self) -> Statistics:
        """That of all its searches together."""
        total = Statistics()
        total.add_effort(self._earlier)
        if self.latest:
            total.add_effort(self.latest[-1].statistics)
        return total

    def start(self, network: Network, budget: Budget | None = None, start: Mapping[int, int] | None = None) -> Search:
        """A new search, with a part of the budget or other values to try first if those are given."""
        self.budget.check()
        settings = copy(self.settings)
        settings.budget, settings.base = budget or self.budget, self.base
        settings.start = settings.start if start is None else start
        search = make_search(self.search, network, settings, self.workers)
        self._earlier = self.effort
        self.latest.append(search)
        return search

    def first(
        self, network: Network, budget: Budget | None = None, start: Mapping[int, int] | None = None
    ) -> Values | None:
        """A checked solution, or None if there is none."""
        if (values := self.start(network, budget, start).first()) is not None:
            self.checker.require(values)
        return values
