"""Quantities that a model passes along its routes in arrays of variables, as in `load[b] == load[a] + demand[b]`.

A place is a stop or a depot. Such an array has one variable at each place, and a rule links those at a leg's two ends.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cspl.structure.routing.fact import Array, Legs, Quantity, Vehicle
from cspl.structure.routing.grid import NO_VARIABLE, Affine, Irregular, Numbers

NOWHERE = -1
FORBIDDEN = (NO_VARIABLE, 0, "forbidden")
# An array, 1 or -1 for its negation, and the ends of the leg that a rule bounds: "both", "target" or "origin".
Key = tuple[int, int, str]


@dataclass(frozen=True)
class LegLimit:
    """`affine >= 0` on the legs from `origins`, a column of places, to all places, `where` it applies."""

    origins: Array
    where: Array
    affine: Affine

    def loosened(self, low: Array, high: Array) -> LegLimit:
        """With the two widest of its variables, and each other one at the bound that asks least."""
        terms = sorted(self.affine.terms, key=lambda term: -np.nan_to_num(high[term[1]] - low[term[1]], posinf=0).max())
        constant = self.affine.constant
        for factor, index in terms[2:]:
            constant = constant + factor * np.where(
                index == NO_VARIABLE, 0, np.where(factor > 0, high[index], low[index])
            )
        return LegLimit(self.origins, self.where, Affine(constant, tuple(terms[:2])))


class Arrays:
    """Finds the arrays: which variables are linked, and at which place each is."""

    def __init__(self, limits: Iterable[LegLimit], variable_count: int, place_count: int) -> None:
        self.place = np.full(variable_count + 1, NOWHERE)  # by variable; the last is for `NO_VARIABLE`
        self.array = np.arange(variable_count + 1)
        self.targets = np.arange(place_count)[None, :]
        self._candidates: dict[int, set[int]] = {}
        for limit in limits:
            if 0 < len(limit.affine.terms) <= 2:
                self._join(np.concatenate([self._locate(limit, *term) for term in limit.affine.terms]))
        for index, places in self._candidates.items():
            if self.place[index] == NOWHERE and len(places) == 1:
                self.place[index] = places.pop()
        self.variable_at: dict[int, Array] = {}  # by array and place
        located = np.flatnonzero(self.place != NOWHERE)
        for array in set(self.array[located].tolist()):
            members = located[self.array[located] == array]
            if len(set(self.place[members].tolist())) == len(members) > 1:
                self.variable_at[array] = np.full(place_count, NO_VARIABLE)
                self.variable_at[array][self.place[members]] = members

    def _locate(self, limit: LegLimit, coefficient: Numbers, index: Numbers) -> Array:
        """Notes the places of a term's variables, and returns those variables."""
        if np.size(index) == 1:  # written out: it is at the one origin, or at the one target that the rule is about
            variable, targets = int(np.ravel(index)[0]), np.flatnonzero(limit.where.any(axis=0))
            places = {each.item() for each in (limit.origins, targets) if each.size == 1}
            self._candidates[variable] = self._candidates.get(variable, places) & places
            return np.array([variable])
        if min(index.shape) > 1:
            return np.array([], int)
        axis, places_along = (0, self.targets) if len(index) == 1 else (1, limit.origins)
        used = (limit.where & (coefficient != 0)).any(axis=axis) & (index.ravel() != NO_VARIABLE)
        self.place[index.ravel()[used]] = places_along.ravel()[used]
        return np.asarray(index.ravel()[used])

    def _join(self, variables: Array) -> None:
        arrays = self.array[variables]
        if len(arrays) and (arrays != arrays[0]).any():
            self.array[np.isin(self.array, arrays)] = arrays.min()

    def steps(self, limit: LegLimit) -> list[tuple[Key, Array, Array]]:
        """The limit as least values of target minus origin, each with its key and its origins."""
        where, constant = limit.where, limit.affine.constant
        at_origin = at_target = np.zeros((1, 1))
        array = NO_VARIABLE
        for coefficient, index in limit.affine.terms:
            is_origin, is_target = self.place[index] == limit.origins, self.place[index] == self.targets
            array = int(self.array[np.max(index)])
            is_astray = (index != NO_VARIABLE) & (coefficient != 0) & ~(is_origin | is_target)
            if len(limit.affine.terms) > 2 or array not in self.variable_at or (where & is_astray).any():
                raise Irregular
            at_origin, at_target = at_origin + coefficient * is_origin, at_target + coefficient * is_target
        size = np.maximum(abs(at_origin), abs(at_target))
        forbidden = where & (np.isnan(constant) | ((size == 0) & (constant < 0)))
        found = [(FORBIDDEN, limit.origins, 1.0 * forbidden)] if forbidden.any() else []
        where = where & ~forbidden & (size != 0)
        steps = np.ceil(-constant / np.maximum(size, 1))
        direction = np.sign(np.where(at_target != 0, at_target, -at_origin))
        for ends, fits in (("both", at_origin == -at_target), ("target", at_origin == 0), ("origin", at_target == 0)):
            if (chosen := where & fits).any():
                where = where & ~chosen
                for sign in (1, -1):
                    if (signed := chosen & (direction == sign)).any():
                        found.append(((array, sign, ends), limit.origins, np.where(signed, steps, -np.inf)))
        if where.any():
            raise Irregular
        return found


class Sheet:
    """The steps between all places, for vehicles that have the same rules on their legs."""

    def __init__(self, arrays: Arrays, possible: Array) -> None:
        self.arrays = arrays
        self.possible = possible  # legs that the model allows, whatever its rules say
        self.steps: defaultdict[Key, Array] = defaultdict(lambda: np.full(possible.shape, -np.inf))
        self.inexact: set[int] = set()  # arrays with rules that their quantities only approach
        self._shared: dict[object, tuple[Array, ...]] = {}

    def copy(self) -> Sheet:
        other = Sheet(self.arrays, self.possible)
        other.steps.update({key: steps.copy() for key, steps in self.steps.items()})
        return other

    def add(self, found: Iterable[tuple[Key, Array, Array]]) -> None:
        for key, origins, steps in found:
            rows = origins.ravel()
            self.steps[key][rows] = np.maximum(self.steps[key][rows], steps)

    def legs(self, key: object, matrix: Array, stops: Array, start: int, end: int) -> Legs:
        """One vehicle's part of a matrix. Where only the target matters, that is a number for each stop."""
        if key not in self._shared:
            inner = matrix[np.ix_(stops, stops)]
            possible = ~np.eye(len(stops), dtype=bool) if key == FORBIDDEN else self.possible[np.ix_(stops, stops)]
            entering = np.where(possible, inner, -np.inf).max(axis=0)
            if ((inner == entering) | ~possible).all():
                self._shared[key] = (np.where(possible.any(axis=0), entering, 0.0),)
            else:
                self._shared[key] = np.zeros(len(stops)), np.where(possible, inner, 0.0)
        entering, *between = self._shared[key]
        ends = matrix[start, stops], entering, matrix[stops, end], float(matrix[start, end])
        return Legs(*ends, tuple((1.0, each) for each in between))

    def equip(self, vehicle: Vehicle, stops: Array, start: int, end: int, low: Array, high: Array) -> None:
        """Gives the vehicle its quantities, for these bounds of the variables."""
        if FORBIDDEN in self.steps:
            if FORBIDDEN not in self._shared:
                self.steps[FORBIDDEN] = np.maximum(self.steps[FORBIDDEN], 0.0)
            legs = self.legs(FORBIDDEN, self.steps[FORBIDDEN], stops, start, end)
            if _largest(legs) > 0:
                vehicle.quantities.append(Quantity.of_total(legs))
        for array, sign in sorted({key[:2] for key in self.steps if key != FORBIDDEN}):
            variables = self.arrays.variable_at[array]
            bounds = (low[variables], high[variables]) if sign > 0 else (-high[variables], -low[variables])
            quantity = self._quantity(array, sign, stops, start, end, *bounds)
            if quantity.steps.has_distances and sign > 0:
                vehicle.guide = quantity.steps
            if (simple := simplest(quantity)) is not None:
                vehicle.quantities.append(simple)

    def _quantity(self, array: int, sign: int, stops: Array, start: int, end: int, low: Array, high: Array) -> Quantity:
        steps = self.legs((array, sign), self.steps[array, sign, "both"], stops, start, end)
        first, last = np.full(len(stops), -np.inf), np.full(len(stops), -np.inf)
        if (key := (array, sign, "target")) in self.steps:
            first, low = self.steps[key][start, stops], np.maximum(low, self._common(key, stops, start))
        if (key := (array, sign, "origin")) in self.steps:
            last, high = self.steps[key][stops, end], np.minimum(high, -self._common(key, stops, end))
        first = np.maximum(np.maximum(first, steps.first + low[start]), low[stops])
        last = np.maximum(last, steps.last - high[end])
        empty = steps.empty + low[start] - high[end]
        return Quantity(Legs(first, steps.entering, last, empty, steps.between), low[stops], high[stops])

    def _common(self, key: Key, stops: Array, depot: int) -> Array:
        """What a rule on one end of a leg asks at each place, whatever the other end is: a stop, or this depot."""
        steps, possible = (each if key[2] == "target" else each.T for each in (self.steps[key], self.possible))
        if key not in self._shared:
            asked = np.where(possible, steps, np.inf)
            common = asked.min(axis=0)
            common[stops] = asked[stops].min(axis=0)[stops]
            if (possible & (steps != common))[np.ix_(stops, stops)].any():
                self.inexact.add(key[0])
            self._shared[key] = (np.where(common == np.inf, -np.inf, common),)
        common = self._shared[key][0].copy()
        if (is_less := possible[depot, stops] & (steps[depot, stops] < common[stops])).any():
            common[stops[is_less]] = steps[depot, stops[is_less]]
            self.inexact.add(key[0])
        return common


def _largest(legs: Legs) -> float:
    ends = max(legs.first.max(), legs.last.max(), legs.empty)
    return float(max(ends, legs.entering.max() + sum(matrix.max() for _, matrix in legs.between)))


def simplest(quantity: Quantity) -> Quantity | None:
    """None if it cannot bind, and a total if it only grows and has one limit."""
    steps, low, high = quantity.steps, quantity.low, quantity.high
    largest = steps.entering.max() + sum(matrix.max() for _, matrix in steps.between)
    most = steps.first.max() + len(low) * max(largest, 0.0)
    if most <= high.min() and most + steps.last.max() <= 0 and steps.empty <= 0:
        return None
    least = steps.entering + sum(matrix.min() for _, matrix in steps.between)
    if least.min() >= 0 and (high == high[0]).all() and (low <= steps.first.min() + least).all():
        last = np.maximum(steps.last, -high[0])
        empty = max(steps.empty, min(0.0, -high[0]))
        return Quantity.of_total(Legs(steps.first, steps.entering, last, empty, steps.between))
    return quantity
