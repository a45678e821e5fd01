"""Sets of variables that must all differ, found among the `!=` conditions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import chain

from cspl.budget import Budget
from cspl.engine.presolve.peeling import edge
from cspl.engine.problem import Problem
from cspl.network.domain import Domain
from cspl.network.expression import Variable

MAX_VERTICES = 3000  # those of highest degree
EFFORT = 3  # steps for each edge, beyond the first thousands
MIN_USEFUL = 5  # what a smaller clique shows, a short search shows too


class Graph:
    """Vertices are numbered by falling degree, and a set of them is an integer's bits."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.domains, self.budget = problem.domains, budget
        edges = list(filter(None, map(edge, problem.conditions)))
        degrees = Counter(chain.from_iterable(edges))
        self.vertices = sorted(degrees, key=degrees.__getitem__, reverse=True)[:MAX_VERTICES]
        self.numbers = numbers = {vertex: number for number, vertex in enumerate(self.vertices)}
        self.adjacent = adjacent = [0] * len(self.vertices)
        for left, right in edges:
            if left in numbers and right in numbers:
                adjacent[numbers[left]] |= 1 << numbers[right]
                adjacent[numbers[right]] |= 1 << numbers[left]
        self.allowance = self.steps = 5000 + EFFORT * min(len(edges), 100_000)
        self.largest = self._variables(self._largest())

    def overcrowded(self) -> bool:
        """Whether some variables that must differ have too few values between them."""
        return self._spare_values(self.largest) < 0

    def tight_cliques(self) -> list[list[Variable]]:
        """Cliques that have hardly more values than variables."""
        if len(self.largest) < MIN_USEFUL or self._spare_values(self.largest) > 1:
            return []
        found, uncovered = [], list(self.adjacent)
        self.steps = self.allowance
        for vertex in range(len(self.vertices)):
            while uncovered[vertex] and self.steps > 0:
                other = next(_members(uncovered[vertex]))
                clique = self._grow(1 << vertex | 1 << other, self.adjacent[vertex] & self.adjacent[other], 0)
                for member in _members(clique):
                    uncovered[member] &= ~clique
                if clique.bit_count() >= MIN_USEFUL:
                    found.append(self._variables(clique))
        return [clique for clique in found if self._spare_values(clique) <= 1]

    def around(self, start: list[Variable], count: int) -> list[Variable]:
        """The next `count` vertices, each the one with the most edges to those before."""
        chosen = sum(1 << self.numbers[variable] for variable in start if variable in self.numbers)
        order: list[Variable] = []
        reached = 0
        for vertex in _members(chosen):
            reached |= self.adjacent[vertex]
        while reached & ~chosen and len(order) < count:
            vertex = max(_members(reached & ~chosen), key=lambda each: (self.adjacent[each] & chosen).bit_count())
            chosen, reached = chosen | 1 << vertex, reached | self.adjacent[vertex]
            order.append(self.vertices[vertex])
        return order

    def _largest(self) -> int:
        best = 0
        for vertex, neighbors in enumerate(self.adjacent):
            size = best.bit_count()
            if self.steps < 0 or self._spare_values(self._variables(best)) < 0:
                break
            # A clique with an earlier vertex has had its chance.
            best = max(best, self._grow(1 << vertex, neighbors >> vertex << vertex, size), key=int.bit_count)
        return best

    def _grow(self, clique: int, candidates: int, size_to_beat: int) -> int:
        """Add, while there is one, the candidate that leaves the most others."""
        self.budget.check()
        while candidates and clique.bit_count() + candidates.bit_count() > size_to_beat:
            self.steps -= 5 + (count := candidates.bit_count())
            scored = [((self.adjacent[vertex] & candidates).bit_count(), -vertex) for vertex in _members(candidates)]
            if min(scored)[0] == count - 1:
                return clique | candidates
            vertex = -max(scored)[1]
            clique, candidates = clique | 1 << vertex, candidates & self.adjacent[vertex]
        return clique

    def _variables(self, vertices: int) -> list[Variable]:
        return [self.vertices[vertex] for vertex in _members(vertices)]

    def _spare_values(self, clique: list[Variable]) -> int:
        domains = {self.domains[variable] for variable in clique}
        return Domain(interval for domain in domains for interval in domain.intervals).size - len(clique)


def _members(vertices: int) -> Iterator[int]:
    while vertices:
        lowest = vertices & -vertices
        yield lowest.bit_length() - 1
        vertices ^= lowest
