"""Reads routes from list variables: each list of the one family is a vehicle."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from cspl.budget import Budget
from cspl.network.domain import Domain
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.expression import Expression, Operation, Variable, has_operator
from cspl.network.lists import Along, ListFamily, Loop
from cspl.structure.routing.chains import NOWHERE, Arrays, LegLimit, Sheet, simplest
from cspl.structure.routing.fact import Array, Legs, Lists, Quantity, Routing, Scope, Vehicle
from cspl.structure.routing.grid import NO_VARIABLE, Affine, Grid, Irregular, bounds_by_index, signature
from cspl.structure.routing.loops import Sums, ends_of
from cspl.structure.routing.scopes import Entry, distribute, entries_of, indexed
from cspl.structure.routing.visits import Visits


class ListReader:
    def __init__(self, family: ListFamily, domains: Mapping[Variable, Domain], budget: Budget) -> None:
        self.family, self.budget = family, budget
        self.variables = {variable.index: variable for variable in domains}
        self.bounds = dict.fromkeys(family.lists, bounds_by_index(domains))  # a vehicle may narrow its stops' windows
        self.stops = np.arange(len(family.items))
        self.sums = Sums(np.array(family.items, float))
        self.visits = Visits(family)
        self.nothing, self.ones = (Legs.of_visits(np.full(len(self.stops), each)) for each in (0.0, 1.0))
        self.vehicles = {route: Vehicle(self.nothing, []) for route in family.lists}
        for route in family.lists:
            if domains[route].size == 1:
                self.vehicles[route].quantities.append(self._kept(route.decode(domains[route].low)))

    def read(self, conditions: Sequence[Expression], cost: Expression | None) -> Routing:
        conditions = [each for each in conditions if not isinstance(each, Operation) or each.operator != "partition"]
        entries, constant = entries_of(conditions, cost)
        if sum(_is_by_position(entry.rule.expression) for entry in entries) > len(self.stops) / 2:
            raise Irregular  # an order, whose positions matter and not its legs
        loops: dict[Entry, Along] = {}
        for entry in entries:
            self.budget.check()
            routes = [variable for variable in entry.variables if variable in self.vehicles]
            entry.scope = self.vehicles[routes[0]].scope if len(routes) == 1 else None
            expression = entry.rule.expression
            if isinstance(expression, Along) and expression.loop.combine == "and" and entry.rule.weight is None:
                loops[entry] = expression
            elif len(routes) == len(entry.variables):
                try:
                    self.visits.take(entry)
                except Irregular:
                    entry.is_tabulated = len(routes) == 1 and self._take_total(entry, routes[0])
        places, inexact = self._take_loops(loops)
        pairs = self.visits.pairs()
        for vehicle, costs, barred in zip(self.vehicles.values(), self.visits.costs, self.visits.barred, strict=True):
            vehicle.cost += Legs.of_visits(costs)
            totals = [Legs.of_visits(barred)] if self.visits.barred.any() else []
            if (length := self.family.length) not in (None, len(self.stops)):
                totals += [self._plus(self.ones, -length) * sign for sign in (1, -1)]
            vehicle.quantities += map(Quantity.of_total, totals)
        routing = Routing(Lists(self.family.lists), list(self.vehicles.values()), [Scope() for _ in self.stops])
        routing.optional, routing.pairs = frozenset(self.visits.optional), pairs
        routing.base_cost = constant + self.visits.base_cost
        owners = {variable: routing.stops[place] for variable, place in places.items() if place < len(self.stops)}
        owners |= {variable: routing.stops[stop] for variable, stop in self._indexed(entries)}
        owners |= {route: vehicle.scope for route, vehicle in self.vehicles.items()}
        distribute(routing, entries, owners, self.vehicles, inexact)
        rules = (entry.rule.expression for entry in entries if not entry.is_tabulated)
        routing.nearness = next((legs for rule in rules for legs in self.sums.distances(rule)), None)
        return routing

    def _kept(self, stops: Sequence[int]) -> Quantity:
        """It counts the legs that this route does not have."""
        depot = len(self.stops)
        others = np.ones((depot + 1, depot + 1))
        others[[depot, *stops], [*stops, depot]] = 0.0
        ends = others[depot, :depot], np.zeros(depot), others[:depot, depot], others[depot, depot]
        return Quantity.of_total(Legs(*ends, ((1.0, others[:depot, :depot]),)))

    @staticmethod
    def _plus(legs: Legs, constant: float) -> Legs:
        return replace(legs, last=legs.last + constant, empty=legs.empty + constant)

    def _take_total(self, entry: Entry, route: Variable) -> bool:
        """A cost or a condition that is linear in sums over the route, once that has a stop."""
        expression, vehicle = entry.rule.expression, self.vehicles[route]
        totals: list[Legs] = []
        self.sums.undefined.clear()
        try:
            grid = Grid(dict(self._totals(expression, totals)), self.sums.converted)
            empty = float(make_chunk(expression, [route])([0]))
            if entry.rule.weight is None:
                forms = [each.affine * -1.0 for each in grid.inequalities(expression)]
            else:
                forms = [grid.affine(expression) * float(entry.rule.weight)]
        except (Irregular, Undefined):
            return False
        for form in forms:
            legs = sum((totals[index] * float(factor) for factor, index in form.terms), self.nothing)
            legs = self._plus(legs, float(form.constant))
            if entry.rule.weight is not None:
                vehicle.cost += replace(legs, empty=entry.rule.weight * empty)
            else:
                legs = replace(legs, empty=min(legs.empty, 0.0) if empty else max(legs.empty, 1.0))
                if legs.between or legs.entering.any() or (legs.first.max() + legs.last.max() > 0) or legs.empty > 0:
                    vehicle.quantities.append(Quantity.of_total(legs))
        if entry.rule.weight is None and self.sums.undefined:
            vehicle.quantities.append(Quantity.of_total(sum(self.sums.undefined, self.nothing)))
        return True

    def _totals(self, expression: Expression, totals: list[Legs]) -> Iterator[tuple[Operation, Affine]]:
        """Each sum over the route as an unknown, whose index is its place in `totals`."""
        if not isinstance(expression, Operation):
            return
        operands = expression.operands
        if isinstance(expression, Along) and expression.loop.combine == "sum":
            totals.append(self.sums.legs(expression.loop, expression.loop.body))
        elif expression.operator == "len":
            totals.append(self.ones)
        elif expression.operator == "in" and isinstance(operands[1], int):
            totals.append(Legs.of_visits(1.0 * (self.sums.items == operands[1])))
        else:
            if expression.is_condition and (truth := self._once_used(expression)) is not None:
                yield expression, Affine(truth)
            else:
                yield from (found for operand in operands for found in self._totals(operand, totals))
            return
        yield expression, Affine(0.0, ((1.0, len(totals) - 1),))

    def _once_used(self, condition: Operation) -> float | None:
        """The truth of a condition on the length, if that is the same for every route with a stop."""
        lengths = [each for each in condition.operands if isinstance(each, Operation) and each.operator == "len"]
        with suppress(Irregular):
            truths = np.ravel(Grid(dict.fromkeys(lengths, Affine(self.stops + 1.0)), {}).number(condition))
            return float(truths[0]) if (truths == truths[0]).all() else None
        return None

    def _take_loops(self, loops: Mapping[Entry, Along]) -> tuple[dict[Variable, int], list[Variable]]:
        """Conditions on every stop or leg. Returns the places of their variables, and the variables left inexact."""
        ends = dict.fromkeys(self.vehicles, (None, None))
        on_legs: dict[Entry, object] = {}
        for entry, along in loops.items():
            loop, route = along.loop, entry.variables[0]
            with suppress(Irregular):
                known = tuple(new if old is None else old for old, new in zip(ends[route], ends_of(loop), strict=True))
                if loop.previous is not None and all(
                    new in (None, old) for old, new in zip(known, ends_of(loop), strict=True)
                ):
                    ends[route] = known
                    on_legs[entry] = (
                        signature(loop.body, (loop.previous, loop.item)),
                        loop.start is None,
                        loop.end is None,
                    )
        # The places are the stops, the depots, and one that stands for none.
        depots = [*sorted({end for pair in ends.values() for end in pair if end is not None}), None]
        values = np.array([*self.family.items, *depots], float)
        place = {depot: len(self.stops) + number for number, depot in enumerate(depots)}
        possible = np.ones((len(values), len(values)), bool)
        possible[self.stops, self.stops] = False
        limits: dict[object, list[LegLimit]] = {}
        for key, entry in {key: entry for entry, key in on_legs.items()}.items():
            with suppress(Irregular):
                limits[key] = list(self._leg_limits(loops[entry].loop, values, possible))
        arrays = Arrays((each for found in limits.values() for each in found), max(self.variables) + 1, len(values))
        steps = {}
        for key, found in limits.items():
            with suppress(Irregular):
                steps[key] = [each for limit in found for each in arrays.steps(limit)]
        kinds: dict[Variable, list[object]] = {route: [] for route in self.vehicles}
        for entry, along in loops.items():
            self.budget.check()
            entry.is_tabulated = on_legs.get(entry) in steps
            if entry.is_tabulated:
                kinds[entry.variables[0]].append(list(steps).index(on_legs[entry]))
            else:
                entry.is_tabulated = self._take_limits(along.loop, entry.variables[0], arrays)
        sheets = {kind: Sheet(arrays, possible) for kind in map(tuple, kinds.values())}
        for kind, sheet in sheets.items():
            sheet.add(each for number in kind for each in list(steps.values())[number])
        for route, vehicle in self.vehicles.items():
            start, end = (place[depot] for depot in ends[route])
            vehicle.quantities += sheets[tuple(kinds[route])].quantities(self.stops, start, end, *self.bounds[route])
        located = np.flatnonzero(arrays.place != NOWHERE).tolist()
        loose = [index for sheet in sheets.values() for array in sheet.inexact for index in arrays.variable_at[array]]
        places = {self.variables[index]: int(arrays.place[index]) for index in located}
        return places, [self.variables[index] for index in loose if index != NO_VARIABLE]

    def _leg_limits(self, loop: Loop, values: Array, possible: Array) -> Iterator[LegLimit]:
        self.budget.check()
        is_stop = np.arange(len(values)) < len(self.stops)
        origins, targets = (is_stop if end is None else ~np.isnan(values) for end in (loop.start, loop.end))
        grid = self.sums.grid(loop, values[:, None], values[None, :])
        for each in grid.inequalities(loop.body, possible & origins[:, None] & targets[None, :]):
            yield LegLimit(np.arange(len(values))[:, None], each.where, each.affine)

    def _take_limits(self, loop: Loop, route: Variable, arrays: Arrays) -> bool:
        """A condition on each stop that limits a running total or one of its variables, or bars the stop."""
        if loop.end is not None or (loop.start is None) != (loop.previous is None):
            return False
        low, high = (each.copy() for each in self.bounds[route])
        barred, quantities = np.zeros(len(self.stops), bool), []
        try:
            running = {variable: self.sums.legs(loop, term) for variable, term in loop.totals}
            if loop.position is not None:
                running[loop.position] = replace(self.sums.legs(loop, 1), first=self.sums.legs(loop, 1).first - 1)
            given: dict[Any, Affine] = {each: Affine(0.0, ((1.0, -2 - at),)) for at, each in enumerate(running)}
            grid = Grid({**given, loop.item: Affine(self.sums.items)}, self.sums.converted)
            for each in grid.inequalities(loop.body, np.ones(len(self.stops), bool)):
                constant = each.affine.constant
                barred |= each.where & (np.isnan(constant) | ((constant < 0) & (not each.affine.terms)))
                for factor, index in each.affine.terms:
                    if len(each.affine.terms) > 1 or np.size(factor) > 1 or not factor:
                        raise Irregular
                    most = np.where(each.where & ~barred, np.floor(constant / abs(factor)), np.inf)
                    if np.size(index) == 1 and index < NO_VARIABLE:
                        steps = list(running.values())[-2 - index] * -float(np.sign(factor))
                        quantities.append(_running(steps, most))
                    elif np.size(index) > 1 and (arrays.place[index] == self.stops).all():
                        if factor > 0:
                            low[index] = np.maximum(low[index], -most)
                        else:
                            high[index] = np.minimum(high[index], most)
                    else:
                        raise Irregular
        except Irregular:
            return False
        self.bounds[route] = low, high
        self.vehicles[route].quantities += quantities
        self.visits.barred[self.visits.vehicle_of[route], barred] = 1.0
        return True

    def _indexed(self, entries: Sequence[Entry]) -> Iterator[tuple[Variable, int]]:
        seen: set[object] = set()
        waiting = [entry.rule.expression for entry in entries if not entry.is_tabulated]
        while waiting:
            if isinstance(expression := waiting.pop(), Along):
                loop = expression.loop
                grid = self.sums.grid(loop, self.sums.items[:, None], self.sums.items[None, :])
                for part in (loop.body, *(term for _, term in loop.totals)):
                    yield from indexed(part, grid, self.stops, seen)
            elif isinstance(expression, Operation):
                waiting += expression.operands


def _is_by_position(expression: Expression) -> bool:
    return isinstance(expression, Operation) and has_operator(expression, ["at"])


def _running(steps: Legs, most: Array) -> Quantity:
    """A running total with a limit at each stop."""
    unlimited = np.full(len(most), -np.inf)
    quantity = Quantity(replace(steps, last=unlimited, empty=-np.inf), unlimited, most)
    return simplest(quantity) or Quantity.of_total(Legs.of_visits(np.zeros(len(most))))
