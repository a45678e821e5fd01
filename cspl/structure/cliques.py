"""Cliques: in any graph, and among the `!=` conditions of a problem."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from math import inf

from cspl.budget import Budget
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable
from cspl.structure.terms import as_edge

MAX_VERTICES = 3000  # those of highest degree
EFFORT = 3  # steps for each edge, beyond the first thousands
MIN_USEFUL = 5  # what a smaller clique shows, a short search shows too


class BitsetGraph:
    """Finds cliques greedily. Vertices are numbered from 0, and a set of them is an integer's bits."""

    def __init__(self, adjacent: list[int], budget: Budget, compared: int | None = None) -> None:
        """`compared` limits each choice to so many of the first candidates."""
        self.adjacent, self.budget, self.compared = adjacent, budget, compared
        self.steps: float = inf  # that are left; a caller may set a limit

    @staticmethod
    def of_edges(count: int, edges: Iterable[tuple[int, int]], budget: Budget) -> BitsetGraph:
        adjacent = [0] * count
        for left, right in edges:
            adjacent[left] |= 1 << right
            adjacent[right] |= 1 << left
        return BitsetGraph(adjacent, budget)

    def grown(self, clique: int, candidates: int, size_to_beat: int = 0) -> int:
        """Add, while there is one, the candidate that leaves the most others."""
        self.budget.check()
        while candidates and clique.bit_count() + candidates.bit_count() > size_to_beat:
            self.steps -= 5 + (count := candidates.bit_count())
            first = members(candidates)[: self.compared]
            scored = [((self.adjacent[vertex] & candidates).bit_count(), -vertex) for vertex in first]
            if len(first) == count and min(scored)[0] == count - 1:
                return clique | candidates
            vertex = -max(scored)[1]
            clique, candidates = clique | 1 << vertex, candidates & self.adjacent[vertex]
        return clique

    def records(self) -> Iterator[list[int]]:
        """Ever larger cliques, while the steps last."""
        size = 0
        for vertex, neighbors in enumerate(self.adjacent):
            if self.steps < 0:
                return
            # A clique with an earlier vertex has had its chance.
            clique = self.grown(1 << vertex, neighbors >> vertex << vertex, size)
            if clique.bit_count() > size:
                size = clique.bit_count()
                yield members(clique)

    def cover(self) -> Iterator[list[int]]:
        """Cliques that have every edge between them, if the steps last."""
        uncovered = list(self.adjacent)
        for vertex, neighbors in enumerate(self.adjacent):
            while uncovered[vertex] and self.steps > 0:
                other = uncovered[vertex] & -uncovered[vertex]
                clique = self.grown(1 << vertex | other, neighbors & self.adjacent[other.bit_length() - 1])
                vertices = members(clique)
                for member in vertices:
                    uncovered[member] &= ~clique
                yield vertices


def members(vertices: int) -> list[int]:
    found = []
    while vertices:
        lowest = vertices & -vertices
        found.append(lowest.bit_length() - 1)
        vertices ^= lowest
    return found


class DifferenceGraph:
    """The graph of the variables that must differ, numbered by falling degree."""

    def __init__(self, domains: Mapping[Variable, Domain], conditions: Sequence[Expression], budget: Budget) -> None:
        self.domains = domains
        edges = list(filter(None, map(as_edge, conditions)))
        degrees = Counter(chain.from_iterable(edges))
        self.vertices = sorted(degrees, key=degrees.__getitem__, reverse=True)[:MAX_VERTICES]
        self.numbers = numbers = {vertex: number for number, vertex in enumerate(self.vertices)}
        pairs = ((numbers[left], numbers[right]) for left, right in edges if left in numbers and right in numbers)
        self.graph = BitsetGraph.of_edges(len(numbers), pairs, budget)
        self.allowance = self.graph.steps = 5000 + EFFORT * min(len(edges), 100_000)
        self.largest: list[Variable] = []
        for clique in self.graph.records():
            self.largest = self._variables(clique)
            if self.overcrowded():
                break

    def overcrowded(self) -> bool:
        """Whether some variables that must differ have too few values between them."""
        return self._spare_values(self.largest) < 0

    def tight_cliques(self) -> list[list[Variable]]:
        """Cliques that have hardly more values than variables."""
        if len(self.largest) < MIN_USEFUL or self._spare_values(self.largest) > 1:
            return []
        self.graph.steps = self.allowance
        found = [self._variables(clique) for clique in self.graph.cover() if len(clique) >= MIN_USEFUL]
        return [clique for clique in found if self._spare_values(clique) <= 1]

    def around(self, start: list[Variable], count: int) -> list[Variable]:
        """The next `count` vertices, each the one with the most edges to those before."""
        adjacent = self.graph.adjacent
        chosen = sum(1 << self.numbers[variable] for variable in start if variable in self.numbers)
        order: list[Variable] = []
        reached = 0
        for vertex in members(chosen):
            reached |= adjacent[vertex]
        while reached & ~chosen and len(order) < count:
            vertex = max(members(reached & ~chosen), key=lambda each: (adjacent[each] & chosen).bit_count())
            chosen, reached = chosen | 1 << vertex, reached | adjacent[vertex]
            order.append(self.vertices[vertex])
        return order

    def _variables(self, vertices: list[int]) -> list[Variable]:
        return [self.vertices[vertex] for vertex in vertices]

    def _spare_values(self, clique: list[Variable]) -> int:
        domains = {self.domains[variable] for variable in clique}
        return Domain(interval for domain in domains for interval in domain.intervals).size - len(clique)
