"""Puts a request to a search, and checks every solution before anyone sees it."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.errors import Error
from cspl.network.evaluator import Code, Undefined, Values, make_chunk
from cspl.network.network import Network
from cspl.network.search import Search, Settings, Statistics
from cspl.solving.checker import Checker, State, wrong_answer
from cspl.solving.interruption import interruptible, shielded
from cspl.solving.result import OPTIMAL, SATISFIABLE, UNSATISFIABLE, Result, named
from cspl.solving.searches import Workers, make_search, require_settings, search_class


class Request:
    """What is wanted, and of which search: up to `limit` solutions (None for all), or with `counting` their number.

    With an objective, only the optimal solutions are meant. A request that its search cannot take raises `Error`.
    """

    __slots__ = ("counting", "limit", "search", "settings", "workers")

    def __init__(
        self,
        search: str = "auto",
        settings: Settings | None = None,
        workers: Workers | None = None,
        *,
        limit: int | None = 1,
        counting: bool = False,
    ) -> None:
        self.search = search
        self.settings = settings or Settings()
        self.workers = workers
        self.limit = None if counting else limit
        self.counting = counting
        require_settings(search, self.settings)
        if not search_class(search).complete and self.limit != 1:
            raise Error(
                f"'{search}' is a local search, which cannot list or count solutions",
                hint="ask it for one solution, or choose a complete search such as auto",
            )


class Run:
    """One request on one network. Call `execute` or `solutions`, once; `statistics` may be read meanwhile."""

    def __init__(self, network: Network, request: Request, on_improvement: Callable[[int], None] | None = None) -> None:
        self.network = network
        self.request = request
        self.on_improvement = on_improvement  # is told each better objective
        self.searches: list[Search] = []  # a second one lists the optimal solutions
        self.best: tuple[Values, int] | None = None  # and its cost
        self.proved_best = False
        self.count = 0
        self._first: Values | None = None
        self._checker: Checker | None = None
        self._cost: Code | None = None
        self._stop: Stopped | None = None  # its traceback holds the search's memory, which would be slow to free

    @property
    def statistics(self) -> Statistics:
        return self.searches[-1].statistics if self.searches else Statistics()

    @property
    def objective(self) -> int | None:
        return None if self.best is None else self.network.objective_for(self.best[1])

    @property
    def bound(self) -> int | None:
        if self.proved_best:
            return self.objective
        cost = self.searches[0].statistics.cost_bound if self.searches and self.network.optimizes else None
        return None if cost is None else self.network.objective_for(cost)

    def execute(self, receive: Callable[[Values], None] | None = None) -> Result:
        """Hand each solution to `receive`. A stop is no exception here: the result has what was found by then."""

        def deliver(values: Values) -> None:
            self.count += 1
            if self._first is None:
                self._first = values
            if receive is not None:
                receive(values)

        try:
            interruptible(self._count if self.request.counting else lambda: self._list(deliver))
        except Stopped as stop:
            self._stop = stop
        except MemoryError:
            self._stop = Stopped(OUT_OF_MEMORY)
        if self.request.counting:
            # A solution shows that there is an optimal one, even if it is not that one itself.
            self.count = max(self.count, self.statistics.counted, int(self.best is not None))
        elif self.count == 0 and self.best is not None:
            deliver(self.best[0])
        return self._result()

    def solutions(self) -> Iterator[Values]:
        """The solutions asked for, as they are found. A stop raises `Stopped`."""
        network, limit = self.network, self.request.limit
        if not self._prepare():
            return
        if limit == 1 and self.best is not None:
            yield self.best[0]
        elif limit == 1:
            if (values := self._start(network).first()) is not None:
                self.checker.require(values)
                yield values
        else:
            yield from self._enumerate()

    @property
    def checker(self) -> Checker:
        if self._checker is None:
            self._checker = Checker(self.network)
        return self._checker

    def _list(self, deliver: Callable[[Values], None]) -> None:
        for values in self.solutions():
            shielded(deliver, values)

    def _count(self) -> None:
        if self._prepare():
            self.count = int(self._start(self._wanted()).count())

    def _prepare(self) -> bool:
        """Find the optimum, if one is asked for. False if that, or an empty domain, shows that there is no solution."""
        if not all(variable.domain.size for variable in self.network.variables):
            return False
        if not self.network.optimizes:
            return True
        for values in self._start(self.network).improvements():
            self.checker.require(values)
            cost = self._cost_of(values)
            if self.best is not None and cost >= self.best[1]:
                raise wrong_answer("it is no better than the one before")
            self.best = (values, cost)
            if self.on_improvement is not None:
                shielded(self.on_improvement, self.network.objective_for(cost))
        self.proved_best = self.best is not None
        return self.proved_best

    def _enumerate(self) -> Iterator[Values]:
        require, budget = self.checker.require, self.request.settings.budget
        for found, values in enumerate(self._start(self._wanted()).solutions(), 1):
            require(values)
            if self.best is not None and self._cost_of(values) != self.best[1]:
                raise wrong_answer("it is not optimal")
            yield values
            if found == self.request.limit:
                return
            budget.check()

    def _wanted(self) -> Network:
        return self.network if self.best is None else self.network.with_cost("==", self.best[1])

    def _start(self, network: Network) -> Search:
        request = self.request
        request.settings.budget.check()
        self.searches.append(make_search(request.search, network, request.settings, request.workers))
        return self.searches[-1]

    def _cost_of(self, values: Values) -> int:
        if self._cost is None:
            self._cost = make_chunk(self.network.cost())
        try:
            return int(self._cost(values))
        except Undefined:
            raise wrong_answer("its objective is undefined") from None

    def _result(self) -> Result:
        network = self.network
        result = Result(self._stop.reason if self._stop else None, self.request.settings.budget.elapsed)
        result.count, result.objective = self.count, self.objective
        if self.count:
            result.status = OPTIMAL if self.proved_best else SATISFIABLE
        elif result.complete:
            result.status = UNSATISFIABLE
            result.empty_domains = [variable for variable in network.variables if not variable.domain]
        if result.status != UNSATISFIABLE:
            result.bound = self.bound
        if self._first is not None:
            result.solution = named(network, self._first)
            result.broken_preferences = [each for each in network.preferences if not each.constraint.holds(self._first)]
        else:
            self._measure(self.searches[-1].final_state() if self.searches else None, result)
        for name in ("nodes_generated", "nodes_expanded", "constraint_checks", "conflicts"):
            result.stats[name] = sum(getattr(search.statistics, name) for search in self.searches)
        result.stats["path_length"] = self.statistics.path_length
        return result

    def _measure(self, state: State | None, result: Result) -> None:
        """Take the first two of the five counts from a state that is no solution. The checker saw to one that is."""
        network = self.network
        if state is None:  # no variable has a value, so only a constant can be false
            broken = [constraint for constraint in network.constraints if constraint.expression == 0]
            values = []
        else:
            broken = self.checker.broken(state)
            values = [value for value in state if value is not None]
        result.stats["unsatisfied_constraints"] = len(broken)
        result.stats["unassigned_variables"] = len(network.variables) - len(values)
        if state is not None and len(values) == len(state) and not self.searches[-1].complete:
            result.best_assignment, result.broken_constraints = named(network, values), broken
