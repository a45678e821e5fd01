"""Reads routes from a `circuit`. A place where the quantities start afresh is a depot, and a vehicle leaves each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from cspl.budget import Budget
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Global, Variable
from cspl.structure.routing.bounds import least_of_circuit
from cspl.structure.routing.chains import FORBIDDEN, NOWHERE, Arrays, LegLimit, Sheet
from cspl.structure.routing.fact import Array, Legs, Pair, Quantity, Routing, Scope, Successors, Vehicle
from cspl.structure.routing.grid import NO_VARIABLE, Affine, Grid, Irregular, bounds_by_index, contains, summands
from cspl.structure.routing.scopes import RuleEntry, distribute, entries_of, indexed

Labels = Mapping[Variable, Affine]


class SuccessorReader:
    """Raises `Irregular` if it finds no routes."""

    def __init__(self, circuit: Global, domains: Mapping[Variable, Domain], budget: Budget) -> None:
        self.circuit, self.domains, self.budget = circuit, domains, budget
        successors, keys = circuit.arguments
        self.keys = [key for key in keys if isinstance(key, int)]
        self.links = [_link(successor) for successor in successors]
        self.place_of = {variable: place for place, (variable, _, _) in enumerate(self.links) if variable is not None}
        if len(self.place_of) < sum(variable is not None for variable, _, _ in self.links):
            raise Irregular
        self.variables = {variable.index: variable for variable in domains}
        self.low, self.high = bounds_by_index(domains)
        self.converted: dict[object, Any] = {}
        self.values = [(np.array([self.keys], float) - offset) / factor for _, factor, offset in self.links]
        self.possible = np.vstack([self._allowed(place) for place in range(len(self.keys))])
        self.may_skip = self.possible.diagonal() & (circuit.operator == "subcircuit")
        self.fixed = {int(a): int(self.possible[a].argmax()) for a in np.flatnonzero(self.possible.sum(axis=1) == 1)}
        for origin, target in self.fixed.items():
            self.possible[:, target] = False
            self.possible[origin, target] = True
        np.fill_diagonal(self.possible, False)

    def _allowed(self, place: int) -> Array:
        variable, values = self.links[place][0], self.values[place]
        return np.asarray(values == 0 if variable is None else contains(self.domains[variable], values))

    def read(self, conditions: Sequence[Expression], cost: Expression | None) -> Routing:
        entries, constant = entries_of([each for each in conditions if not self._is_implied(each)], cost)
        origins = {entry: places[0] for entry in entries if len(places := self._origins(entry)) == 1}
        limits = {}
        for entry, origin in origins.items():
            with suppress(Irregular):
                limits[entry] = list(self._limits(entry, origin, {})) if entry.rule.weight is None else []
        loosened = {entry for entry, found in limits.items() if any(len(limit.affine.terms) > 2 for limit in found)}
        limits |= {entry: [limit.loosened(self.low, self.high) for limit in limits[entry]] for entry in loosened}
        self.arrays = Arrays((each for found in limits.values() for each in found), len(self.low) - 1, len(self.keys))
        self.common = Sheet(self.arrays, self.possible)
        costs = np.zeros(self.possible.shape)
        for entry, found in limits.items():
            entry.is_tabulated = self._tabulate(entry, origins[entry], {}, self.common, costs, found)
            entry.is_tabulated &= entry not in loosened
        others = [entry.rule for entry in entries if entry.rule.weight is not None and not entry.is_tabulated]
        least = least_of_circuit(costs, self.possible | np.diag(self.may_skip), others)
        self._find_depots()
        self._find_labels()
        for entry in [each for each in entries if each not in origins]:
            own = {int(self.arrays.place[variable.index]) for variable in entry.variables}
            if len(own) == 1 and NOWHERE not in own:
                origins[entry] = own.pop()
        labels = [([self.variables[index] for index in at[self.stops]], values) for at, values in self.labels.values()]
        spelling = Successors(self.keys, self.links, self.stops.tolist(), self.starts, self.ends, labels)
        routing = Routing(spelling, [], [Scope() for _ in self.stops], base_cost=constant)
        routing.least_cost = None if least is None else constant + least
        routing.optional = frozenset(np.flatnonzero(self.may_skip[self.stops]).tolist())
        routing.pairs = self._pairs([entry for entry in entries if entry not in origins and entry.rule.weight is None])
        inexact = self._add_vehicles(routing, {e: origin for e, origin in origins.items() if not e.is_tabulated}, costs)
        self._distribute(routing, entries, origins, inexact)
        return routing

    def _is_implied(self, condition: Expression) -> bool:
        if not isinstance(condition, Global) or condition.operator != "alldiff":
            return condition is self.circuit
        return all(each in self.place_of for each in condition.operands)

    def _origins(self, entry: RuleEntry) -> list[int]:
        return [self.place_of[variable] for variable in self.place_of.keys() & entry.variables]

    def _grid(self, origin: int, labels: Labels) -> Grid:
        self.budget.check()
        return Grid({**labels, self.links[origin][0]: Affine(self.values[origin])}, self.converted)

    def _limits(self, entry: RuleEntry, origin: int, labels: Labels) -> Iterator[LegLimit]:
        for each in self._grid(origin, labels).inequalities(entry.rule.expression, self.possible[origin : origin + 1]):
            where, terms, constant = each.where, each.affine.terms, each.affine.constant
            if len(terms) > 1 and np.size(constant) > 1 and all(np.size(a) == np.size(b) == 1 for a, b in terms):
                # A big-M row is about the one leg on which the bounds of its variables do not settle it.
                least = sum(np.minimum(factor * self.low[index], factor * self.high[index]) for factor, index in terms)
                where = where & ((constant + least < 0) | (constant < np.max(constant)))
            if where.any():
                yield LegLimit(np.array([[origin]]), where, each.affine)

    def _tabulate(
        self,
        entry: RuleEntry,
        origin: int,
        labels: Labels,
        sheet: Sheet,
        costs: Array,
        known: list[LegLimit] | None = None,
    ) -> bool:
        try:
            if entry.rule.weight is None:
                limits = self._limits(entry, origin, labels) if known is None else known
                sheet.add([steps for limit in limits for steps in self.arrays.steps(limit)])
            else:  # where a cost is undefined, a condition forbids the leg
                row = np.nan_to_num(self._grid(origin, labels).number(entry.rule.expression))
                costs[origin : origin + 1] += entry.rule.weight * row
        except Irregular:
            return False
        return True

    def _find_depots(self) -> None:
        linked: dict[int, Array] = {}
        for (array, _, bounded), steps in self.common.steps.items():
            if bounded == "both":
                linked[array] = linked.get(array, np.False_) | np.isfinite(steps)
        is_depot = ~self.may_skip & bool(linked)
        for legs in linked.values():
            is_depot &= ~(legs.any(axis=0) & legs.any(axis=1))
        if self.may_skip.all() or is_depot.sum() > len(is_depot) - 3:
            raise Irregular
        depots = np.flatnonzero(is_depot).tolist() or [int(self.may_skip.argmin())]
        # A vehicle's end that leads straight to a start stands for one depot with it.
        start_after = {end: self.fixed[end] for end in depots if self.fixed.get(end) in depots}
        ends = [depot for depot in depots if depot not in start_after.values()]
        if not ends or not start_after.keys() <= set(ends):
            raise Irregular
        self.starts = [start_after.get(end, end) for end in ends]
        self.ends = ends[1:] + ends[:1]
        self.stops = np.array([place for place in range(len(self.keys)) if place not in depots])

    def _find_labels(self) -> None:
        """A label is an array that passes the value at a vehicle's start on to all its stops."""
        self.labels: dict[int, tuple[Array, list[int]]] = {}
        inner = np.ix_(np.concatenate([self.starts, self.stops]), self.stops)
        for array, at in self.arrays.variable_at.items():
            keys = [(array, sign, "both") for sign in (1, -1)]
            if {key for key in self.common.steps if key[0] == array} != set(keys):
                continue
            is_passed = all(((self.common.steps[key] == 0) | ~self.possible)[inner].all() for key in keys)
            if is_passed and (self.low[at[self.starts]] == self.high[at[self.starts]]).all():
                self.labels[array] = at, self.low[at[self.starts]].astype(int).tolist()
                if (self.low[at[self.ends]] == self.high[at[self.ends]]).all() and self.starts[1:] != self.ends[:-1]:
                    self._match_ends(self.low[at])
                for key in keys:
                    del self.common.steps[key]

    def _match_ends(self, label: Array) -> None:
        """Each start gets the end with its label, provided that the routes then still make one circuit."""
        end_with = {label[end]: end for end in self.ends}
        ends = [end_with.get(label[start], NOWHERE) for start in self.starts]
        if sorted(ends) == sorted(self.ends):
            following = dict(zip(self.starts, (self.fixed.get(end, end) for end in ends), strict=True))
            start, length = following[self.starts[0]], 1
            while start != self.starts[0]:
                start, length = following[start], length + 1
            if length < len(ends):
                raise Irregular
            self.ends = ends

    def _labels_for(self, entry: RuleEntry, vehicles: Array) -> Labels:
        arrays = {variable: int(self.arrays.array[variable.index]) for variable in entry.variables}
        values = {array: Affine(np.array(values, float)[vehicles]) for array, (_, values) in self.labels.items()}
        return {variable: values[array] for variable, array in arrays.items() if array in values}

    def _kinds(self, origins: Mapping[RuleEntry, int]) -> list[int]:
        """For each vehicle, the first one on which these rules come to the same."""
        vehicles = np.arange(len(self.starts))[:, None]
        prints = np.zeros(len(vehicles))
        for number, (entry, origin) in enumerate(origins.items() if self.labels else ()):
            grid, parts = self._grid(origin, self._labels_for(entry, vehicles)), []
            with suppress(Irregular):
                if entry.rule.weight is not None:
                    parts.append(grid.number(entry.rule.expression))
                for each in grid.inequalities(entry.rule.expression) if entry.rule.weight is None else ():
                    parts += [each.where, each.affine.constant, *(part for term in each.affine.terms for part in term)]
            for part in parts:
                if np.ndim(part) == 2 and len(part) > 1:
                    prints += (np.nan_to_num(part, nan=0.5) * np.sqrt(number + 2 + np.arange(part.shape[1]))).sum(1)
        return [prints.tolist().index(each) for each in prints.tolist()]

    def _add_vehicles(self, routing: Routing, origins: Mapping[RuleEntry, int], common_costs: Array) -> set[int]:
        """Tabulates what depends on the labels, for each kind of vehicle. Returns the arrays that stay inexact."""
        kinds, origins = self._kinds(origins), dict(origins)
        tables: dict[int, tuple[Sheet, Array]] = {}
        while len(tables) < len(set(kinds)):
            kind = next(kind for kind in kinds if kind not in tables)
            sheet, costs = tables[kind] = self.common.copy(), common_costs.copy()
            for entry, origin in list(origins.items()):
                if not self._tabulate(entry, origin, self._labels_for(entry, np.array(kind)), sheet, costs):
                    del origins[entry]
                    tables = tables if len(tables) == 1 else {}  # the earlier kinds have counted it
            if not self.possible[self._drivable()].all():
                sheet.steps[FORBIDDEN] = np.maximum(sheet.steps[FORBIDDEN], ~self.possible & self._drivable())
        for entry in origins:
            entry.is_tabulated = True
        costs = tables[kinds[0]][1]
        skipping = np.where(self.may_skip, costs.diagonal(), 0.0)[self.stops]
        routing.base_cost += int(skipping.sum() + sum(costs[a, b] for a, b in self.fixed.items() if self._joins(a)))
        for vehicle, (kind, start, end) in enumerate(zip(kinds, self.starts, self.ends, strict=True)):
            sheet, costs = tables[kind]
            cost = sheet.legs("cost", costs, self.stops, start, end) + Legs.of_visits(-skipping)
            routing.vehicles.append(Vehicle(cost, list(self._barred(vehicle))))
            sheet.equip(routing.vehicles[-1], self.stops, start, end, self.low, self.high)
        return {array for sheet, _ in tables.values() for array in sheet.inexact}

    def _joins(self, place: int) -> bool:
        """Whether the leg from it only leads from one vehicle's end to the next one's start."""
        return place in self.ends and place not in self.starts

    def _drivable(self) -> Array:
        """The legs that some route could have."""
        legs = np.zeros(self.possible.shape, bool)
        legs[np.ix_([*self.starts, *self.stops], [*self.stops, *self.ends])] = True
        np.fill_diagonal(legs, False)
        return legs

    def _barred(self, vehicle: int) -> Iterator[Quantity]:
        for at, values in self.labels.values():
            barred = [values[vehicle] not in self.domains[self.variables[index]] for index in at[self.stops]]
            if any(barred):
                yield Quantity.of_total(Legs.of_visits(np.array(barred, float)))

    def _pairs(self, entries: Sequence[RuleEntry]) -> list[Pair]:
        """Equal labels keep two stops together, and a quantity that only grows may order them."""
        stop_at = {place: stop for stop, place in enumerate(self.stops.tolist())}
        together: dict[frozenset[int], list[RuleEntry]] = {}
        before: dict[tuple[int, int], list[RuleEntry]] = {}
        for entry in entries:
            with suppress(Irregular):
                differences = list(self._differences(entry))
                for array, earlier, later, gap in differences:
                    if array in self.labels and gap == 0 and len(differences) == 2:
                        if len(set(self.labels[array][1])) == len(self.starts):
                            together[frozenset([earlier, later])] = [entry]
                    elif len(differences) == 1 and self._orders(array, earlier, later, gap):
                        before.setdefault((earlier, later), []).append(entry)
        if len(self.starts) == 1:
            together = {frozenset(places): [] for places in before}
        pairs, taken = [], set[int]()
        for places, sources in together.items():
            first, second = sorted(places, key=lambda place: (place, *(places - {place})) not in before)
            if taken.isdisjoint(places) and places <= stop_at.keys() and not self.may_skip[list(places)].any():
                taken |= places
                pairs.append(Pair(stop_at[first], stop_at[second], (first, second) in before))
                for entry in [*sources, *before.get((first, second), ())]:
                    entry.is_tabulated = True
        return pairs

    def _orders(self, array: int, earlier: int, later: int, gap: float) -> bool:
        """Whether the array is so far apart at two places of a route just when they come in that order."""
        steps = self.common.steps.get((array, 1, "both"))
        if steps is None or max(steps[earlier, later], 1) < gap or gap + max(steps[later, earlier], 0) <= 0:
            return False
        steps[earlier, later] = max(steps[earlier, later], gap)  # `<` between two stops at one spot
        return True

    def _differences(self, entry: RuleEntry) -> Iterator[tuple[int, int, int, float]]:
        """The rule as `array[later] - array[earlier] >= gap`."""
        for each in Grid({}, self.converted).inequalities(entry.rule.expression) if len(entry.variables) == 2 else ():
            if len(each.affine.terms) != 2:
                raise Irregular
            (down, earlier), (up, later) = sorted(each.affine.terms)
            array = int(self.arrays.array[later])
            if up != -down or not up or array != self.arrays.array[earlier] or array not in self.arrays.variable_at:
                raise Irregular
            places = int(self.arrays.place[earlier]), int(self.arrays.place[later])
            yield array, *places, float(np.ceil(-each.affine.constant / up))

    def _distribute(
        self, routing: Routing, entries: list[RuleEntry], origins: dict[RuleEntry, int], inexact: set[int]
    ) -> None:
        scopes = dict(zip(self.stops.tolist(), routing.stops, strict=True))
        for places in (self.ends, self.starts):
            scopes |= {place: vehicle.scope for place, vehicle in zip(places, routing.vehicles, strict=True)}
        owners = {variable: scopes[place] for variable, place in self.place_of.items()}
        seen: set[object] = set()
        for entry, origin in origins.items():
            entry.scope = scopes[origin]
            if not entry.is_tabulated:
                found = indexed(entry.rule.expression, self._grid(origin, {}), self.arrays.targets.ravel(), seen)
                owners |= {variable: scopes[place] for variable, place in found if variable not in self.place_of}
        for index in np.flatnonzero(self.arrays.place != NOWHERE).tolist():
            owners.setdefault(self.variables[index], scopes[self.arrays.place[index]])
        labels = {self.variables[index] for at, _ in self.labels.values() for index in at[self.stops]}
        loose = [index for array in inexact for index in self.arrays.variable_at[array] if index != NO_VARIABLE]
        distribute(
            routing, entries, owners, {*self.place_of, *labels}, map(self.variables.__getitem__, loose), self.domains
        )


def _link(successor: Expression) -> tuple[Variable | None, int, int]:
    if isinstance(successor, int):
        return None, 1, successor
    terms, constant = summands([(1, successor)])
    if len(terms) != 1 or not isinstance(terms[0][1], Variable) or not terms[0][0]:
        raise Irregular
    return terms[0][1], terms[0][0], constant
