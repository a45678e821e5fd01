"""Reads a route from a variable for each position, `alldiff`, and a cost for each two neighbors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cspl.budget import Budget
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable
from cspl.structure.routing.bounds import least_of_lists
from cspl.structure.routing.fact import Array, Legs, Routing, Scope, Vehicle, VisitingOrder
from cspl.structure.routing.grid import Affine, Grid, Irregular, signature
from cspl.structure.routing.scopes import entries_of


def read_order(
    slots: Sequence[Variable], domains: Mapping[Variable, Domain], cost: Expression, budget: Budget
) -> Routing:
    """Raises `Irregular` unless every leg is priced by one table. The first and the last position may be given."""
    fixed = {slot: domains[slot].low for slot in slots if domains[slot].size == 1}
    free = [slot for slot in slots if slot not in fixed]
    if len(free) < 4 or domains[free[0]].size > len(slots):
        raise Irregular
    taken = Domain.of(fixed.values())
    values = sorted(domains[free[0]].difference(taken))
    if len(values) != len(free) or any(domains[slot].difference(taken) != Domain.of(values) for slot in free):
        raise Irregular
    entries, constant = entries_of([], cost)
    terms: defaultdict[frozenset[Variable], list[tuple[int, Expression]]] = defaultdict(list)
    for entry in entries:
        terms[frozenset(entry.variables).difference(fixed)].append((entry.rule.weight or 0, entry.rule.expression))
    path, is_round = _path(free, [sorted(ends, key=lambda slot: slot.index) for ends in terms if len(ends) > 1])
    tables = _Tables(np.array(values, float), fixed, budget)
    legs = zip(path, [*path[1:], path[0]] if is_round else path[1:], strict=False)
    matrix, *others = [tables.of(terms.pop(frozenset(ends)), *ends) for ends in legs]
    if not all(other is matrix or np.array_equal(other, matrix) for other in others):
        raise Irregular
    if is_round:  # any stop may stand first
        fixed[path.pop(0)] = values.pop(0)
        first, last, matrix = matrix[0, 1:], matrix[1:, 0], matrix[1:, 1:]
    else:
        first, last = (tables.of(terms.pop(frozenset([slot]), []), slot)[:, 0] for slot in (path[0], path[-1]))
    constant += int(tables.of(terms.pop(frozenset(), []))[0, 0])
    if terms:
        raise Irregular
    vehicle = Vehicle(Legs(first, np.zeros(len(values)), last, 0.0, ((1.0, matrix),)), [])
    routing = Routing(VisitingOrder(path, values, fixed), [vehicle], [Scope() for _ in values], base_cost=constant)
    if (least := least_of_lists([vehicle.cost], (), ())) is not None:
        routing.least_cost = constant + least
    return routing


class _Tables:
    def __init__(self, values: Array, fixed: Mapping[Variable, int], budget: Budget) -> None:
        self.axes = Affine(values[:, None]), Affine(values[None, :])
        self.given = {slot: Affine(float(value)) for slot, value in fixed.items()}
        self.budget = budget
        self.shape = len(values), len(values)
        self.known: dict[object, Array] = {}
        self.converted: dict[object, Any] = {}

    def of(self, terms: Sequence[tuple[int, Expression]], *slots: Variable) -> Array:
        """The sum of the terms, with the first slot's values down and the second's across."""
        self.budget.check()
        key = tuple((weight, signature(term, slots)) for weight, term in terms)
        if key not in self.known:
            grid = Grid({**self.given, **dict(zip(slots, self.axes, strict=False))}, self.converted)
            self.known[key] = sum((weight * grid.number(term) for weight, term in terms), np.zeros(self.shape))
            if np.isnan(self.known[key]).any():
                raise Irregular
        return self.known[key]


def _path(slots: Sequence[Variable], edges: Sequence[Sequence[Variable]]) -> tuple[list[Variable], bool]:
    """The slots in the order in which the edges join them, and whether the last is joined to the first."""
    neighbors: dict[Variable, list[Variable]] = {slot: [] for slot in slots}
    for edge in edges:
        if len(edge) != 2 or not neighbors.keys() >= set(edge):
            raise Irregular
        neighbors[edge[0]].append(edge[1])
        neighbors[edge[1]].append(edge[0])
    path = [min(slots, key=lambda slot: len(neighbors[slot]))]
    visited = set(path)
    while onward := [slot for slot in neighbors[path[-1]] if slot not in visited]:
        path.append(onward[0])
        visited.add(onward[0])
    if len(path) < len(slots) or max(map(len, neighbors.values())) > 2:
        raise Irregular
    return path, len(edges) == len(slots)
