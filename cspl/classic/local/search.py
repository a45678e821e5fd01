"""What the local searches share: the moves, the best assignment so far, and when to give up."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import inf
from random import Random

from cspl.budget import Stopped
from cspl.classic import events
from cspl.classic.local.conflicts import Conflicts
from cspl.classic.structure.sampling import random_value
from cspl.classic.structure.unary import settle_unary
from cspl.errors import Error
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Search, Settings

GAVE_UP = "local search gave up"
WIDE_DOMAIN = 200  # values; more than this are sampled
SAMPLE_SIZE = 60

# The allowance is counted in `Conflicts.work` and not in time, so that one seed gives one answer.
SWEEPS_PER_BIT = 300  # of the search space; a sweep changes every variable once
SETUP_SWEEPS, SETUP_WORK = 10, 500  # what it costs to ask for a cheaper solution
LEAST_WORK = 300_000
MOST_WORK = 12_000_000  # some seconds; under a time limit, that is the bound instead
LEAST_SWEEPS = 20  # enough for one descent, however large the problem


class LocalSearch(Search):
    """A subclass writes `walk`, which is followed until nothing is broken or the allowance of work is spent."""

    complete = False
    options = ("textbook",)
    conflicts: Conflicts

    def __init__(self, network: Network, settings: Settings | None = None) -> None:
        super().__init__(network, settings)
        self.rng = Random(self.settings.seed)
        self.domains = [variable.domain for variable in network.variables]
        self._work_left = inf
        self._best: list[int] | None = None
        self._least: float = inf  # the conflicts of `_best`
        self._moved: set[int] = set()  # the variables that may differ from `_best`

    def walk(self) -> Iterator[None]:
        """Change the assignment without end, pausing after each step. It is resumed only while something is broken."""
        raise NotImplementedError

    def textbook_walk(self) -> Iterator[None]:
        """The same, as the pseudo-code has it. It may end, by raising `Stopped`."""
        raise NotImplementedError

    def tell(self, event: object) -> None:
        if self.settings.observer:
            self.settings.observer(event)

    def first(self) -> Values:
        return self._solve(self.network)

    def improvements(self) -> Iterator[Values]:
        """Ask for a cheaper solution, starting from the last, until the search gives up."""
        values = self._solve(self.network.feasible())
        while True:
            yield values
            cost = self.network.cost_of(values)
            assert cost is not None
            if self._work_left <= 0:
                raise Stopped(GAVE_UP)
            try:
                values = self._solve(self.network.with_cost("<", cost), values)
            finally:
                self._best = list(values)

    def solutions(self) -> Iterator[Values]:
        raise Error(
            "a local search finds one solution, and cannot list or count them all",
            hint="use a complete search, such as --search auto or --search backtrack",
        )

    def final_state(self) -> list[int | None] | None:
        return None if self._best is None else list(self._best)

    def candidates(self, variable: int) -> Iterable[int]:
        """The values to weigh for a variable: all of them, or a sample of a wide domain."""
        domain = self.domains[variable]
        if domain.size <= WIDE_DOMAIN or self.settings.textbook:
            return domain
        return {self.conflicts.values[variable], *(self.some_value(variable) for _ in range(SAMPLE_SIZE))}

    def some_value(self, variable: int) -> int:
        """A random value. In a wide domain half are near the current one, at every scale, so a search can close in."""
        domain, rng = self.domains[variable], self.rng
        if domain.size > WIDE_DOMAIN and not self.settings.textbook and rng.random() < 0.5:
            reach = 1 << rng.randrange(domain.size.bit_length())
            if (value := self.conflicts.values[variable] + rng.randint(-reach, reach)) in domain:
                return value
        return random_value(domain, rng)

    def best_value(self, variable: int) -> int:
        """The value with the fewest conflicts, ties broken at random."""
        totals = self.totals_for(variable)
        least = min(totals.values())
        return self.rng.choice([value for value, total in totals.items() if total == least])

    def totals_for(self, variable: int) -> dict[int, int]:
        totals = self.conflicts.totals_for(variable, self.candidates(variable))
        self.statistics.nodes_generated += len(totals)
        return totals

    def random_assignment(self) -> list[int]:
        return [random_value(domain, self.rng) for domain in self.domains]

    def move(self, variable: int, value: int) -> None:
        self.conflicts.assign(variable, value)
        self._moved.add(variable)
        self.statistics.nodes_expanded += 1
        self.statistics.path_length += 1
        self._keep_if_best()
        if observer := self.settings.observer:
            observer(events.Moved(self.network.variables[variable], value, self.conflicts.total))

    def restart(self, values: Values) -> None:
        for variable, value in enumerate(values):
            if value != self.conflicts.values[variable]:
                self.conflicts.assign(variable, value)
                self._moved.add(variable)
        self.statistics.nodes_generated += 1
        self.statistics.path_length = 0
        self._keep_if_best()
        if observer := self.settings.observer:
            observer(events.Started(tuple(values), self.conflicts.total))

    def _keep_if_best(self) -> None:
        if self._best is not None and self.conflicts.total < self._least:
            self._least = self.conflicts.total
            while self._moved:
                variable = self._moved.pop()
                self._best[variable] = self.conflicts.values[variable]

    def _solve(self, network: Network, start: Values | None = None) -> Values:
        budget = self.settings.budget
        if not all(self.domains):
            raise Stopped(f"{GAVE_UP}: a domain is empty")
        # No move is wasted on a value that a unary constraint rules out.
        settled = (self.domains, network.constraints) if self.settings.textbook else settle_unary(network, budget)
        self.domains, constraints = settled or (self.domains, network.constraints)
        values = self.random_assignment()
        for variable, value in self.settings.start.items() if start is None else enumerate(start):
            if value in self.domains[variable]:
                values[variable] = value
        self._best, self._least = values, inf
        conflicts = self.conflicts = Conflicts(constraints, values, budget, graded=not self.settings.textbook)
        self.restart(values)
        if start is None:
            self._work_left = self._allowance()

        earlier_checks = self.statistics.constraint_checks
        steps = self.textbook_walk() if self.settings.textbook else self.walk()
        while conflicts.total:
            self.statistics.constraint_checks = earlier_checks + conflicts.checks
            if settled is None or conflicts.work > self._work_left:
                raise Stopped(GAVE_UP)
            next(steps)
        self.statistics.constraint_checks = earlier_checks + conflicts.checks
        self._work_left -= conflicts.work + SETUP_SWEEPS * conflicts.sweep + SETUP_WORK
        solution = tuple(conflicts.values)
        if observer := self.settings.observer:
            observer(events.Solved(solution))
        return solution

    def _allowance(self) -> float:
        bits = sum(domain.size.bit_length() for domain in self.domains)
        sweep = self.conflicts.sweep
        most = max(MOST_WORK, LEAST_SWEEPS * sweep) if self.settings.budget.deadline == inf else inf
        return min(max(LEAST_WORK, SWEEPS_PER_BIT * bits * sweep), most)
