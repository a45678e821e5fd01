"""Lists the assignments to a few variables, a bag or a cutset, and foresees how long that will take."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from cspl.budget import Budget
from cspl.classic.memory import MemoryWatch
from cspl.classic.structure.sampling import random_value
from cspl.classic.structure.watch import Watch
from cspl.errors import Error
from cspl.network.domain import Domain, Interval
from cspl.network.evaluator import Code, make_chunk
from cspl.network.expression import Variable
from cspl.network.intervals import estimate
from cspl.network.network import Constraint
from cspl.network.search import Statistics

CERTAINLY_FEW = 10_000  # combinations
CERTAINLY_TOO_MANY = 10**24
PROBES = 20
VALUES_PER_PROBE = 12


def nested_loops(depth: int, loop: Callable[[int], Iterator[object]]) -> Iterator[None]:
    """`for _ in loop(0): for _ in loop(1): ... yield`, at any depth and without recursion."""
    if depth == 0:
        yield
        return
    running = [loop(0)]
    while running:
        for _ in running[-1]:
            if len(running) < depth:
                running.append(loop(len(running)))
                break
            yield
        else:
            running.pop()


class Level(NamedTuple):
    """One variable to assign, and what can be checked once it has a value."""

    variable: int
    checks: list[Code]


class Effort(NamedTuple):
    """About how many values a listing will try, and how many assignments it will find."""

    tries: int
    assignments: int


class Assigner:
    """Holds the one assignment that every part of a search writes to and reads from."""

    def __init__(
        self, domains: Sequence[Domain], statistics: Statistics, budget: Budget, watch: Watch | None = None
    ) -> None:
        self.watch = watch
        self.domains = domains
        self.statistics = statistics
        self.budget = budget
        self.memory = MemoryWatch()
        self.values = [domain.low for domain in domains]
        self._trial: tuple[int, Error] | None = None

    def give_up_after(self, tries: int, refusal: Error) -> None:
        self._trial = tries, refusal

    def levels(
        self, variables: Sequence[int], constraints: Iterable[Constraint], given: Iterable[int] = ()
    ) -> list[Level]:
        """Check each constraint at its last variable, and a wide one by its bounds before that.

        The `given` variables have their values beforehand. Any others in a constraint are taken to have none.
        """
        self.budget.check()
        levels = [Level(variable, []) for variable in variables]
        depths = dict.fromkeys(given, -1) | {variable: depth for depth, variable in enumerate(variables)}
        for constraint in constraints:
            reached = sorted(depths[variable.index] for variable in constraint.scope if variable.index in depths)
            if len(reached) == len(constraint.scope):
                levels[reached.pop()].checks.append(make_chunk(constraint.expression))
            if len(constraint.scope) > 2:
                for depth in reached:
                    if depth >= 0:
                        levels[depth].checks.append(self._still_possible(constraint, depths, depth))
        return levels

    def assignments(self, levels: Sequence[Level]) -> Iterator[None]:
        """Put each combination that passes the checks into `values`, and pause there."""
        if len(levels) == 1:
            return self._each_value(levels[0])
        return nested_loops(len(levels), lambda depth: self._each_value(levels[depth]))

    def combinations(self, variables: Iterable[int]) -> int:
        """The product of the domain sizes, up to `CERTAINLY_TOO_MANY`."""
        product = 1
        for variable in variables:
            product = min(product * self.domains[variable].size, CERTAINLY_TOO_MANY)
        return product

    def effort(self, levels: Sequence[Level]) -> Effort:
        """Unless it is certainly small or huge, go down at random and multiply the choices on the way (Knuth, 1975)."""
        combinations = self.combinations(level.variable for level in levels)
        if not CERTAINLY_FEW < combinations < CERTAINLY_TOO_MANY:
            return Effort(combinations, combinations)
        rng = Random(0)  # Not the user's seed: a problem is refused always or never.
        tries, paths = zip(*(self._probe(levels, rng) for _ in range(PROBES)), strict=True)
        return Effort(round(sum(tries) / PROBES), round(sum(paths) / PROBES))

    def _probe(self, levels: Sequence[Level], rng: Random) -> tuple[float, float]:
        tries, paths = 0.0, 1.0
        for level in levels:
            domain = self.domains[level.variable]
            tries += paths * domain.size
            wide = domain.size > VALUES_PER_PROBE
            sample = [random_value(domain, rng) for _ in range(VALUES_PER_PROBE)] if wide else list(domain)
            passed = [value for value in sample if self._passes(level, value)]
            if not passed:
                return tries, 0.0
            paths *= domain.size * len(passed) / len(sample)
            self.values[level.variable] = rng.choice(passed)
        return tries, paths

    def _each_value(self, level: Level) -> Iterator[None]:
        for value in self.domains[level.variable]:
            self.statistics.nodes_generated += 1
            if self._trial and self.statistics.nodes_generated > self._trial[0]:
                raise self._trial[1]
            if self._passes(level, value):
                self.statistics.nodes_expanded += 1
                yield

    def _passes(self, level: Level, value: int) -> bool:
        self.budget.check()
        self.values[level.variable] = value
        for check in level.checks:
            self.statistics.constraint_checks += 1
            if not check(self.values):
                return False
        return True

    def _still_possible(self, constraint: Constraint, depths: dict[int, int], depth: int) -> Code:
        def bounds_of(variable: Variable) -> Interval:
            index = variable.index
            if depths.get(index, depth + 1) <= depth:
                return self.values[index], self.values[index]
            return self.domains[index].low, self.domains[index].high

        return lambda _: estimate(constraint.expression, bounds_of)[1]
