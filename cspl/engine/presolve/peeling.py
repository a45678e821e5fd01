"""Variables that can be given a value whatever the others take."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from cspl.budget import Budget
from cspl.engine.problem import Assignment, Problem
from cspl.network.expression import Variable, variables_of
from cspl.structure.terms import as_edge


class Peeling:
    """Takes out, again and again, a variable that only has to differ from fewer others than it has values.

    Every solution of the `core` extends to one of the whole, at the same cost. The `kept` variables stay in it.
    """

    def __init__(self, problem: Problem, budget: Budget, kept: Iterable[Variable] = ()) -> None:
        self.domains, self.budget = problem.domains, budget
        self.neighbors: dict[Variable, list[Variable]] = defaultdict(list)
        edges = list(map(as_edge, problem.conditions))
        for pair in filter(None, edges):
            self.neighbors[pair[0]].append(pair[1])
            self.neighbors[pair[1]].append(pair[0])
        budget.check()
        self.peeled: list[Variable] = []
        self.core = problem
        if any(edges):
            others = [condition for condition, pair in zip(problem.conditions, edges, strict=True) if not pair]
            self._peel({*kept, *variables_of([*others, problem.cost or 0])})
        if self.peeled:
            gone = set(self.peeled)
            left = [each for each, pair in zip(problem.conditions, edges, strict=True) if gone.isdisjoint(pair or ())]
            domains = {variable: domain for variable, domain in problem.domains.items() if variable not in gone}
            self.core = Problem(domains, left, problem.cost)

    def _peel(self, held: set[Variable]) -> None:
        excess = {each: len(self.neighbors[each]) - domain.size for each, domain in self.domains.items()}
        self.peeled = [variable for variable, amount in excess.items() if amount < 0 and variable not in held]
        for variable in self.peeled:  # which grows meanwhile
            self.budget.check()
            for neighbor in self.neighbors[variable]:
                excess[neighbor] -= 1
                if excess[neighbor] == -1 and neighbor not in held:
                    self.peeled.append(neighbor)

    def complete(self, solution: Assignment) -> Assignment:
        """Add values for the peeled variables to a solution of the core."""
        for variable in reversed(self.peeled):
            taken = set(map(solution.get, self.neighbors[variable]))
            solution[variable] = next(value for value in self.domains[variable] if value not in taken)
        return solution
