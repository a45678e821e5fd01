"""Reads the conditions that hold along a list variable: on each leg, on each stop, or at one end."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cspl.budget import Budget
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable
from cspl.network.lists import Along, ListVariable, Loop, list_of
from cspl.structure.routing.chains import NOWHERE, Arrays, LegLimit, Sheet, simplest
from cspl.structure.routing.fact import Array, Legs, Quantity, Vehicle
from cspl.structure.routing.grid import NO_VARIABLE, Affine, Grid, Irregular, LegInequality, bounds_by_index, signature
from cspl.structure.routing.loops import Sums, ends_of
from cspl.structure.routing.scopes import RuleEntry
from cspl.structure.routing.visits import Visits


class ListChains:
    """The places are the stops, the depots, and one that stands for no depot."""

    def __init__(
        self,
        vehicles: Mapping[ListVariable, Vehicle],
        domains: Mapping[Variable, Domain],
        sums: Sums,
        visits: Visits,
        budget: Budget,
    ) -> None:
        self.vehicles, self.sums, self.visits, self.budget = vehicles, sums, visits, budget
        self.variables = {variable.index: variable for variable in domains}
        self.stops = np.arange(len(sums.items))
        self.given = bounds_by_index(domains)
        self.bounds = dict.fromkeys(vehicles, self.given)  # a vehicle may narrow its stops' windows
        self.depots: dict[ListVariable, list[float | None]] = {route: [None, None] for route in vehicles}
        self.loops: dict[RuleEntry, Along] = {}
        # Rules on legs. Vehicles mostly have the same ones, so each is read once, under its signature.
        self.on_legs: dict[RuleEntry, tuple[ListVariable, object]] = {}
        self.readers: dict[object, Callable[[Array], Iterator[LegInequality]]] = {}

    def take_loop(self, entry: RuleEntry, along: Along) -> None:
        self.loops[entry] = along
        loop, route = along.loop, list_of(along)
        with suppress(Irregular):
            ends = list(zip(self.depots[route], ends_of(loop), strict=True))
            if loop.previous is not None and all(None in (known, end) or known == end for known, end in ends):
                self.depots[route] = [end if known is None else known for known, end in ends]
                key = signature(loop.body, (loop.previous, loop.item)), loop.start is None, loop.end is None
                self.on_legs[entry], self.readers[key] = (route, key), partial(self._on_each_leg, loop)

    def take_end(self, entry: RuleEntry, route: ListVariable) -> None:
        """A rule on `r[0]` is one on the leg from the start, and a rule on `r[-1]` on the leg to the end."""
        key = signature(entry.rule.expression, [route])
        self.on_legs[entry], self.readers[key] = (route, key), partial(self._on_one_end, entry.rule.expression)

    def _on_each_leg(self, loop: Loop, values: Array) -> Iterator[LegInequality]:
        is_stop = np.arange(len(values)) < len(self.stops)
        origins, targets = (is_stop if end is None else ~np.isnan(values) for end in (loop.start, loop.end))
        grid = self.sums.grid(loop, values[:, None], values[None, :])
        return grid.inequalities(loop.body, origins[:, None] & targets[None, :])

    def _on_one_end(self, condition: Expression, values: Array) -> Iterator[LegInequality]:
        is_stop = np.arange(len(values)) < len(self.stops)
        try:
            grid, where = self.sums.at_ends(condition, values[None, :], None), ~is_stop[:, None] & is_stop
        except Irregular:
            grid, where = self.sums.at_ends(condition, None, values[:, None]), is_stop[:, None] & ~is_stop
        yield from grid.inequalities(condition, where)
        for each in self.sums.when_empty(condition).inequalities(condition, ~is_stop[:, None] & ~is_stop):
            yield LegInequality(each.where, Affine(-1.0) if np.isnan(each.affine.constant).all() else each.affine)

    def tabulate(self) -> tuple[dict[Variable, int], list[Variable]]:
        """Gives the vehicles their quantities. Returns the places of the variables, and the variables left inexact."""
        depots = [*sorted({end for ends in self.depots.values() for end in ends if end is not None}), None]
        values = np.array([*self.sums.items, *depots], float)
        possible = np.ones((len(values), len(values)), bool)
        possible[self.stops, self.stops] = False
        limits: dict[object, list[LegLimit]] = {}
        for key, reader in self.readers.items():
            self.budget.check()
            with suppress(Irregular):
                origins = np.arange(len(values))[:, None]
                limits[key] = [LegLimit(origins, each.where & possible, each.affine) for each in reader(values)]
        loosened = {key for key, found in limits.items() if any(len(limit.affine.terms) > 2 for limit in found)}
        limits |= {key: [limit.loosened(*self.given) for limit in limits[key]] for key in loosened}
        arrays = Arrays((each for found in limits.values() for each in found), max(self.variables) + 1, len(values))
        steps = []
        numbers: dict[object, int] = {}
        for key, found in limits.items():
            with suppress(Irregular):
                steps.append([each for limit in found for each in arrays.steps(limit)])
                numbers[key] = len(steps) - 1
        kinds: dict[ListVariable, tuple[int, ...]] = dict.fromkeys(self.vehicles, ())
        for entry, (route, key) in self.on_legs.items():
            if (number := numbers.get(key)) is not None:
                entry.is_tabulated, kinds[route] = key not in loosened, (*kinds[route], number)
        for entry, along in self.loops.items():
            self.budget.check()
            entry.is_tabulated = entry.is_tabulated or self._take_limits(along.loop, list_of(along), arrays)
        sheets = {kind: Sheet(arrays, possible) for kind in kinds.values()}
        for kind, sheet in sheets.items():
            sheet.add(each for number in kind for each in steps[number])
        for route, vehicle in self.vehicles.items():
            start, end = (len(self.stops) + depots.index(depot) for depot in self.depots[route])
            sheets[kinds[route]].equip(vehicle, self.stops, start, end, *self.bounds[route])
        located = np.flatnonzero(arrays.place != NOWHERE).tolist()
        loose = [index for sheet in sheets.values() for array in sheet.inexact for index in arrays.variable_at[array]]
        places = {self.variables[index]: int(arrays.place[index]) for index in located}
        return places, [self.variables[index] for index in loose if index != NO_VARIABLE]

    def _take_limits(self, loop: Loop, route: ListVariable, arrays: Arrays) -> bool:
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
            grid = Grid({**given, loop.item: Affine(self.sums.items)}, self.sums.converted, is_exact=True)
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


def _running(steps: Legs, most: Array) -> Quantity:
    """A running total with a limit at each stop."""
    unlimited = np.full(len(most), -np.inf)
    quantity = Quantity(replace(steps, last=unlimited, empty=-np.inf), unlimited, most)
    return simplest(quantity) or Quantity.of_total(Legs.of_visits(np.zeros(len(most))))
