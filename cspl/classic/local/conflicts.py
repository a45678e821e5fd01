"""The measure that every local search descends: how badly a full assignment breaks the constraints.

It is incremental. Changing a variable re-reads only the constraints on it, and of an `alldiff` only the terms with it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from random import Random

from cspl.budget import Budget
from cspl.classic.local.violation import make_violation
from cspl.network import build
from cspl.network.evaluator import Undefined, Values, make_chunk
from cspl.network.expression import Expression, Global, Operation, conjuncts, variables_of
from cspl.network.network import Constraint

WORK_BETWEEN_CHECKS = 5_000


class Gauge:
    """One condition, and how badly it was broken when last read. The suspects are the gauges that may be broken."""

    def __init__(self, expression: Expression) -> None:
        self.scope = [variable.index for variable in variables_of([expression])]
        self.size = expression.size if isinstance(expression, Operation) else 1
        self.suspected = False  # whether it is in the list of suspects

    @property
    def broken(self) -> bool:
        raise NotImplementedError

    def update(self, values: Values, suspects: list[Gauge]) -> int:
        """Read the assignment again, and return the change in conflicts."""
        raise NotImplementedError

    def suspect(self, suspects: list[Gauge]) -> None:
        if not self.suspected:
            self.suspected = True
            suspects.append(self)


class ConditionGauge(Gauge):
    def __init__(self, condition: Expression, graded: bool) -> None:
        """Unless it is `graded` by how far it is from holding, it counts 1 when broken."""
        super().__init__(condition)
        self.measure = make_violation(condition) if graded else make_chunk(build.negation(build.condition(condition)))
        self.violation = 0

    @property
    def broken(self) -> bool:
        return self.violation > 0

    def update(self, values: Values, suspects: list[Gauge]) -> int:
        before, self.violation = self.violation, self.measure(values)
        if self.violation:
            self.suspect(suspects)
        return self.violation - before


class TermGauge(Gauge):
    """One term of an `alldiff`. Each pair of equal terms is a conflict, and so is an undefined term."""

    def __init__(self, term: Expression, holders: dict[int, set[Gauge]]) -> None:
        super().__init__(term)
        self.chunk = make_chunk(term)
        self.holders = holders  # the terms that have each value, shared by the whole alldiff
        self.value: int | None = None
        self.undefined = False

    @property
    def broken(self) -> bool:
        return self.value is None or len(self.holders[self.value]) > 1

    def update(self, values: Values, suspects: list[Gauge]) -> int:
        change = -self.undefined
        if self.value is not None:
            rivals = self.holders[self.value]
            rivals.remove(self)
            change -= len(rivals)
            if not rivals:
                del self.holders[self.value]
        try:
            self.value, self.undefined = self.chunk(values), False
        except Undefined:
            self.value, self.undefined = None, True
            self.suspect(suspects)
            return change + 1
        rivals = self.holders.setdefault(self.value, set())
        if len(rivals) == 1:
            next(iter(rivals)).suspect(suspects)
        if rivals:
            self.suspect(suspects)
        change += len(rivals)
        rivals.add(self)
        return change


def _gauges(constraints: Iterable[Constraint], graded: bool) -> Iterator[Gauge]:
    for constraint in constraints:
        for part in conjuncts(constraint.expression):
            if isinstance(part, Global) and part.operator == "alldiff":
                holders: dict[int, set[Gauge]] = {}
                yield from (TermGauge(term, holders) for term in part.operands)
            else:
                yield ConditionGauge(part, graded)


class Conflicts:
    """A full assignment, `values`, and its measure, `total`, which is 0 exactly when it is a solution."""

    def __init__(
        self, constraints: Iterable[Constraint], values: Values, budget: Budget, *, graded: bool = True
    ) -> None:
        self.values = list(values)
        self.budget = budget
        self.total = 0
        self.checks = 0  # gauges read
        self.work = 0  # the same, weighted by the size of their expressions
        self._next_check = 0
        self._suspects: list[Gauge] = []  # every broken gauge, and some that have been mended since
        self._gauges_on: list[list[Gauge]] = [[] for _ in values]
        self._work_on = [1] * len(values)
        for gauge in _gauges(constraints, graded):
            budget.check()
            self.total += gauge.update(self.values, self._suspects)
            self.checks += 1
            self.work += gauge.size
            for variable in gauge.scope:
                self._gauges_on[variable].append(gauge)
                self._work_on[variable] += gauge.size

    @property
    def sweep(self) -> int:
        """The work of changing every variable once."""
        return sum(self._work_on)

    def assign(self, variable: int, value: int) -> int:
        """Change one variable, and return the new total."""
        values, suspects, gauges = self.values, self._suspects, self._gauges_on[variable]
        if values[variable] != value:
            values[variable] = value
            for gauge in gauges:
                self.total += gauge.update(values, suspects)
            self.checks += len(gauges)
        self.work += self._work_on[variable]
        if self.work >= self._next_check:
            self._next_check = self.work + WORK_BETWEEN_CHECKS
            self.budget.check()
        return self.total

    def totals_for(self, variable: int, candidates: Iterable[int]) -> dict[int, int]:
        """What the total would be with each value. The assignment is left as it was."""
        current, total = self.values[variable], self.total
        totals = {value: total if value == current else self.assign(variable, value) for value in candidates}
        self.assign(variable, current)
        return totals

    def culprit(self, rng: Random) -> int:
        """A random variable of a random broken constraint; any variable, if only constants are in conflict."""
        suspects = self._suspects
        while suspects:
            place = rng.randrange(len(suspects))
            gauge = suspects[place]
            if gauge.broken and gauge.scope:
                return rng.choice(gauge.scope)
            gauge.suspected = False
            suspects[place] = suspects[-1]
            suspects.pop()
        return rng.randrange(len(self.values))

    def culprits(self) -> list[int]:
        """Every variable of every broken constraint."""
        for gauge in self._suspects:
            gauge.suspected = gauge.broken
        self._suspects[:] = [gauge for gauge in self._suspects if gauge.suspected]
        variables = [variable for gauge in self._suspects for variable in gauge.scope]
        self.work += len(variables)
        return list(dict.fromkeys(variables))
