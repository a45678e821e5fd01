"""Puts a request to a search, and checks every solution before anyone sees it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.errors import Error
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.numbers import Number
from cspl.network.open_domains import assumed_ends
from cspl.network.search import Search, Statistics
from cspl.solving.checker import InternalError, wrong_answer
from cspl.solving.completion import completions
from cspl.solving.goals import Candidate, Goals
from cspl.solving.history import History
from cspl.solving.interruption import interruptible, shielded
from cspl.solving.optimization import Optimizer
from cspl.solving.pareto import Front
from cspl.solving.projection import distinct_solutions, repeats
from cspl.solving.ranking import Ranking
from cspl.solving.request import Request
from cspl.solving.result import OPTIMAL, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from cspl.solving.searcher import Searcher, Share
from cspl.solving.searches import search_class

START_SHARE = 1 / 4  # of the time, for bettering the hidden values that go with a start


def fresh_seed() -> int:
    """Another on each call, and short enough to type."""
    return int.from_bytes(os.urandom(4)) % 10**9


class Run:
    """One request on one network. Call `execute` or `solutions`, once; its attributes may be read meanwhile.

    `on_improvement` is told the first objective of each better solution, which is `best` by then.
    """

    def __init__(
        self, network: Network, request: Request, on_improvement: Callable[[Number], object] | None = None
    ) -> None:
        self.model, network = network, request.scenario.applied_to(network)
        if request.best_first and not network.optimizes:
            hint = "add a `minimize`, `maximize` or `prefer` line, or ask for any N solutions with -n"
            raise Error(f"{network.name} has no objective, so no solution is better than another", hint=hint)
        if request.pareto and len(network.objectives) < 2:
            hint = "give each goal a `minimize` or `maximize` line of its own; preferences count toward the last"
            raise Error(f"{network.name} has fewer than two objectives, so there is nothing to trade off", hint=hint)
        self.network = network
        self.request = request
        self.on_improvement = on_improvement
        self.best: Candidate | None = None
        self.count = 0
        near = request.scenario.near
        self._own_rank = int(near is not None)  # of the model's first objective
        if near is not None and not request.random:
            request.settings.start, request.settings.near = request.settings.start or near.values, True
        self._searcher = Searcher(network, request.search, request.settings, request.workers)
        takes_several = len(network.objectives) > 1 or request.random or (network.optimizes and request.limit != 1)
        if takes_several or request.scenario:
            self._searcher.base = self.model
        self._history = History()
        self._optimizer: Optimizer | None = None
        self._ranking: Ranking | Front | None = None
        if request.pareto:
            self._ranking = Front(self._searcher, self.goals)
        elif request.best_first:
            self._ranking = Ranking(self._searcher, self.goals, request.limit or 1)
        self._spares: Callable[[], list[Values]] = list  # solutions that a random draw has met and not drawn
        self._counter: Search | None = None
        self._stop: Stopped | None = None  # its traceback holds the search's memory, which would be slow to free

    @cached_property
    def goals(self) -> Goals:
        return Goals(self.network)

    @property
    def searches(self) -> Sequence[Search]:
        """The latest ones."""
        return self._searcher.latest

    @property
    def statistics(self) -> Statistics:
        """Those of the latest search."""
        return self.searches[-1].statistics if self.searches else Statistics()

    @property
    def found(self) -> int:
        """How many solutions are listed or counted so far."""
        return max(self.count, self._counter.statistics.counted if self._counter else 0)

    @property
    def objective(self) -> Number | None:
        """The model's first."""
        return self.best.objectives[self._own_rank] if self.best is not None and self.model.optimizes else None

    @property
    def bound(self) -> Number | None:
        """On that objective. Near a plan, it is for the solutions with no more changes than the best."""
        cost = self._optimizer.cost_bound(self._own_rank) if self._optimizer and self.model.optimizes else None
        return None if cost is None else self.goals.stages[self._own_rank].objective_for(cost)

    def execute(self, receive: Callable[[Values], None] | None = None, *, keep_all: bool = False) -> Result:
        """Hand each solution to `receive`. A stop is no exception here: the result has what was found by then.

        The result holds the first solution, or with `keep_all` every one.
        """
        rows: list[Values] = []

        def deliver(values: Values) -> None:
            self.count += 1
            if self.request.pareto and self.best is None:
                self.best = self.goals.candidate(values)
            if keep_all or not rows:
                rows.append(values)
            if receive is not None:
                receive(values)

        try:
            interruptible(self._count if self.request.counting else lambda: self._list(deliver))
        except Stopped as stop:
            self._stop = stop
        except MemoryError:
            self._stop = Stopped(OUT_OF_MEMORY)
        listed = self.count
        if self.request.counting:
            # A solution shows that there is an optimal one, even if it is not that one itself.
            self.count = max(self.found, int(self.best is not None))
        elif self._stop is not None:
            wanted = None if self.request.pareto else max(0, (self.request.limit or 1) - self.count)
            for values in self._stand_ins()[:wanted]:
                deliver(values)
        result = self.result(rows)
        result.unranked = self.count - listed if self.request.is_ranked else 0
        return result

    def solutions(self) -> Iterator[Values]:
        """The solutions asked for, as they are found. A stop raises `Stopped`."""
        request = self.request
        if not self._prepare():
            return
        if isinstance(self._ranking, Front):
            yield from self._ranking.solutions()
        elif self._ranking is not None:
            yield from islice(self._ranking.solutions(self.best), request.limit)
        elif request.random and search_class(request.search).complete:
            yield from islice(self._draw(), request.limit)
        elif request.limit != 1:
            yield from self._enumerate(self._searcher.start(self._wanted()))
        elif self.best is not None:
            yield self.best.values
        elif (values := next(self._starts(), None) or self._searcher.first(self.network)) is not None:
            yield values

    def result(self, rows: Sequence[Values]) -> Result:
        """The answer as it stands, with these solutions."""
        stop = self._stop
        result = Result(stop.reason if stop else None, self._searcher.budget.elapsed, self.model, rows)
        result.count, result.request = self.count or len(rows), self.request
        if result.count:
            is_proved = result.complete if self.request.pareto else self._optimizer and self._optimizer.finished
            result.status = OPTIMAL if is_proved else SATISFIABLE
        elif result.complete:
            result.status = UNSATISFIABLE
            result.empty_domains = [variable for variable in self.network.variables if not variable.domain]
        if result.status != UNSATISFIABLE:
            self._note_progress()
            result.reached = [] if self.best is None else list(self.best.objectives[self._own_rank :])
            if self._own_rank:
                result.distance = None if self.best is None else self.best.costs[0]
                result.least_distance = self._optimizer.cost_bound() if self._optimizer else None
            result.proved, result.history = self.bound, list(self._history.points)
        if self.network.open_ends:
            self._doubt_assumed_ends(result)
        if not result.count:
            self._measure_final_state(result)
        effort = self._searcher.effort
        for name in ("nodes_generated", "nodes_expanded", "constraint_checks", "conflicts"):
            result.stats[name] = getattr(effort, name)
        result.strategies = effort.strategy_rows()
        result.stats["path_length"] = self.statistics.path_length
        return result

    def _doubt_assumed_ends(self, result: Result) -> None:
        """Withdraw what may hold only because a domain without an end was given one."""
        request, best = self.request, self.best
        if best is None and result.count and result.count == request.limit:
            return
        limits = []
        if best is not None and not request.is_ranked:
            wants_better = request.limit == 1 and len(best.costs) == 1
            limits.append(self.goals.stages[0].cost_limit("<" if wants_better else "<=", best.costs[0]))
        if assumption := assumed_ends(self.network, limits):
            result.status = SATISFIABLE if result.count else UNKNOWN
            result.reason, result.proved, result.least_distance = result.reason or assumption, None, None
            result.history = [point._replace(bound=None) for point in result.history]

    def _list(self, deliver: Callable[[Values], None]) -> None:
        for values in self.solutions():
            shielded(deliver, values)

    def _count(self) -> None:
        if not self._prepare():
            return
        search = self._searcher.start(self._wanted())
        if repeats(search):
            for _ in distinct_solutions(search, self._searcher):
                self.count += 1
        else:
            self._counter = search
            self.count = int(search.count())
        self._require_some(self.count)

    def _require_some(self, found: int) -> None:
        """At the end of a search through the solutions that are asked for, of which `best` is one."""
        if not found and self.best is not None:
            raise InternalError("the search ruled out a solution that is known")

    def _prepare(self) -> bool:
        """Find the optimum, if one is asked for. False if that, or an empty domain, shows that there is no solution."""
        if not all(variable.domain.size for variable in self.network.variables):
            return False
        if not self.network.optimizes:
            return True
        if isinstance(self._ranking, Front):
            for values in self._starts():
                self._ranking.meet(self.goals.candidate(values))
            return True
        for values in self._starts():
            self._improve(self.goals.candidate(values))
        self._optimizer = Optimizer(
            self.network, self._searcher, self.goals, self.best, self._note_progress, gap=self.request.gap
        )
        for candidate in self._optimizer.improvements():
            self._improve(candidate)
        return self.best is not None

    def _starts(self) -> Iterator[Values]:
        """The start as a solution, if it is one, with ever better values for the hidden variables."""
        start = self.request.settings.start
        if not start or any(variable.index not in start for variable in self.network.visible):
            return
        share = Share(self._searcher.budget)
        try:
            for values in completions(self.network, start, share):
                share.limit_to(START_SHARE)
                yield values
        except Stopped:
            self._searcher.budget.check()

    def _improve(self, candidate: Candidate) -> None:
        self.best = candidate
        self._note_progress()
        if self._ranking is not None:
            self._ranking.meet(candidate)
        if self.on_improvement is not None:
            shielded(self.on_improvement, candidate.objectives[0])

    def _note_progress(self) -> None:
        self._history.note(self._searcher.budget.elapsed, self.objective, self.bound)

    def _draw(self) -> Iterator[Values]:
        from cspl.solving.sampling import Sampler  # a plain solve starts sooner without it

        sampler = Sampler(self._wanted(), self._searcher, self.request.limit or 1)
        self._spares = sampler.spares
        return map(self._checked, sampler.solutions())

    def _enumerate(self, search: Search) -> Iterator[Values]:
        found = 0
        for found, values in enumerate(distinct_solutions(search, self._searcher), 1):
            yield self._checked(values)
            if found == self.request.limit:
                return
            self._searcher.budget.check()
        self._require_some(found)

    def _wanted(self) -> Network:
        """The network of the solutions that are asked for."""
        if self.best is None:
            return self.network
        return self.network.with_constraints([*self.network.constraints, *self.goals.equal_to(self.best.costs)])

    def _checked(self, values: Values) -> Values:
        self._searcher.checker.require(values)
        if self.best is not None and self.goals.candidate(values).costs != self.best.costs:
            raise wrong_answer("it is not optimal")
        return values

    def _stand_ins(self) -> list[Values]:
        """The solutions that are known and not yet listed, for a request that was stopped."""
        if self._ranking is not None:
            return [candidate.values for candidate in self._ranking.runners_up()]
        if spares := self._spares():
            return [self._checked(values) for values in spares]
        return [self.best.values] if self.best is not None and not self.count else []

    def _measure_final_state(self, result: Result) -> None:
        """Take the first two of the five counts from a state that is no solution. The checker saw to one that is."""
        network = self.network
        state = self.searches[-1].final_state() if self.searches else None
        if state is None:  # no variable has a value, so only a constant can be false
            broken = [constraint for constraint in network.constraints if constraint.expression == 0]
            values = []
        else:
            broken = self._searcher.checker.broken(state)
            values = [value for value in state if value is not None]
        result.stats["unsatisfied_constraints"] = len(broken)
        result.stats["unassigned_variables"] = len(network.variables) - len(values)
        if state is not None and len(values) == len(state) and not self.searches[-1].complete:
            result.best_values, result.broken_constraints = values, broken
