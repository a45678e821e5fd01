"""Which variables a large-neighborhood move sets free."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.engine.core.chance import Chance
from cspl.engine.posting.model import Model
from cspl.engine.problem import Problem
from cspl.network.expression import Sum, variables_of

Row = Sequence[int]  # a solution


class Neighborhoods:
    """Each of the `ways` takes a solution and a size, and gives about so many variables, by their place in a row."""

    def __init__(self, problem: Problem, model: Model, chance: Chance) -> None:
        self.chance, self.count = chance, len(model.variables)
        places = {variable: place for place, variable in enumerate(model.variables)}
        terms = problem.cost.operands if isinstance(problem.cost, Sum) else ()
        self.scopes: list[list[list[int]]] = [[] for _ in places]  # of the conditions and costs on each variable
        for expression in [*problem.conditions, *terms]:
            scope = [places[variable] for variable in variables_of([expression]) if variable in places]
            for place in scope if len(scope) > 1 else ():
                self.scopes[place].append(scope)
        self.ways: list[Callable[[Row, int], set[int]]] = [self.scattered, self.connected, self.block, self.alike]
        self.route: list[tuple[int, int]] = []  # for each node of a circuit, its successor's place and offset
        declared = {x: place for place, x in enumerate(model.variables.values())}
        for successors in model.circuits:
            if all(x in declared for x, _ in successors):
                self.route = [(declared[x], offset) for x, offset in successors]
                self.ways = [self.connected, self.stretches, self.stretches]

    def scattered(self, row: Row, size: int) -> set[int]:
        return {self.chance.below(self.count) for _ in range(size)}

    def connected(self, row: Row, size: int) -> set[int]:
        chosen = [self.chance.below(self.count)]
        for _ in range(size + size // 2):
            chosen.append(self._neighbor(self._any(chosen)))
        return set(chosen)

    def block(self, row: Row, size: int) -> set[int]:
        """In an array, some rows by some columns: variables of one condition, each shifted as those of another."""
        corner = self.chance.below(self.count)
        if not self.scopes[corner]:
            return self.scattered(row, size)
        across, along = (self.scopes[corner][self.chance.below(len(self.scopes[corner]))] for _ in range(2))
        width = 2 + self.chance.below(int(size**0.5))
        shifts = {0, *[self._any(across) - corner for _ in range(width - 1)]}
        first = self.chance.below(max(1, len(along) - size // width + 1))
        return {(place + shift) % self.count for place in along[first : first + size // width + 1] for shift in shifts}

    def alike(self, row: Row, size: int) -> set[int]:
        """Those with a few values, or values near each other: some bins, some colors, some stretches of time."""
        shift = self.chance.below(self.count)
        ordered = sorted([*range(shift, self.count), *range(shift)], key=row.__getitem__)
        parts = 1 + self.chance.below(4)
        starts = [self.chance.below(self.count) for _ in range(parts)]
        return {place for start in starts for place in ordered[start : start + size // parts + 1]}

    def stretches(self, row: Row, size: int) -> set[int]:
        """A few stretches of the circuit, each some steps on from a node."""
        chosen, parts = set(), 1 + self.chance.below(4)
        for _ in range(parts):
            node = self.chance.below(len(self.route))
            for _ in range(size // parts + 1):
                place, offset = self.route[node]
                chosen.add(place)
                node = row[place] + offset
        return chosen

    def _any(self, places: list[int]) -> int:
        return places[self.chance.below(len(places))]

    def _neighbor(self, place: int) -> int:
        scopes = self.scopes[place]
        return self._any(scopes[self.chance.below(len(scopes))]) if scopes else self.chance.below(self.count)
