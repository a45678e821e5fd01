"""Reads routes from list variables: each list of the one family is a vehicle."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cspl.budget import Budget
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.expression import Expression, Operation, Variable
from cspl.network.lists import Along, ListFamily, ListVariable, list_of
from cspl.structure.routing.bounds import least_of_lists
from cspl.structure.routing.fact import Legs, ListRoutes, Quantity, Routing, Scope, Vehicle
from cspl.structure.routing.grid import Affine, Grid, Irregular, summands
from cspl.structure.routing.list_chains import ListChains
from cspl.structure.routing.loops import Sums, operations
from cspl.structure.routing.scopes import RuleEntry, distribute, entries_of, indexed
from cspl.structure.routing.visits import Visits

FEW_POSITIONS = 3  # rules with `r[k]`


class ListReader:
    def __init__(self, family: ListFamily, domains: Mapping[Variable, Domain], budget: Budget) -> None:
        self.family, self.domains, self.budget = family, domains, budget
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
        terms, constant = summands([(1, cost or 0)])
        cost = build.linear([(weight, self._opened(term)) for weight, term in terms], constant)
        entries, constant = entries_of(conditions, cost)
        if sum(_is_by_position(entry.rule.expression) for entry in entries) > max(len(self.stops) / 2, FEW_POSITIONS):
            raise Irregular  # an order, whose positions matter and not its legs
        chains = ListChains(self.vehicles, self.domains, self.sums, self.visits, self.budget)
        for entry in entries:
            self.budget.check()
            routes = [variable for variable in entry.variables if isinstance(variable, ListVariable)]
            entry.scope = self.vehicles[routes[0]].scope if len(routes) == 1 else None
            expression = entry.rule.expression
            if isinstance(expression, Along) and expression.loop.combine == "and" and entry.rule.weight is None:
                chains.take_loop(entry, expression)
            elif len(routes) == len(entry.variables):
                try:
                    self.visits.take(entry)
                except Irregular:
                    entry.is_tabulated = len(routes) == 1 and self._take_total(entry, routes[0])
            elif len(routes) == 1 and entry.rule.weight is None:
                chains.take_end(entry, routes[0])
        places, inexact = chains.tabulate()
        pairs = self.visits.pairs()
        for vehicle, costs, barred in zip(self.vehicles.values(), self.visits.costs, self.visits.barred, strict=True):
            vehicle.cost += Legs.of_visits(costs)
            totals = [Legs.of_visits(barred)] if self.visits.barred.any() else []
            if (length := self.family.length) not in (None, len(self.stops)):
                totals += [self._plus(self.ones, -length) * sign for sign in (1, -1)]
            vehicle.quantities += map(Quantity.of_total, totals)
        routing = Routing(ListRoutes(self.family.lists), list(self.vehicles.values()), [Scope() for _ in self.stops])
        routing.optional, routing.pairs = frozenset(self.visits.optional), pairs
        routing.base_cost = constant + self.visits.base_cost
        owners = {variable: routing.stops[place] for variable, place in places.items() if place < len(self.stops)}
        owners |= {variable: routing.stops[stop] for variable, stop in self._indexed(entries)}
        owners |= {route: vehicle.scope for route, vehicle in self.vehicles.items()}
        distribute(routing, entries, owners, self.vehicles, inexact, self.domains)
        self._look_into_loops(routing, [entry.rule.expression for entry in entries if not entry.is_tabulated])
        self._close_round_trip(routing)
        others = [rule for scope in routing.scopes for rule in scope.rules if rule.weight is not None]
        if (least := least_of_lists([each.cost for each in routing.vehicles], routing.optional, others)) is not None:
            routing.least_cost = routing.base_cost + least
        return routing

    def _look_into_loops(self, routing: Routing, rules: Sequence[Expression]) -> None:
        """Within the other rules: sums that a table holds, and distances to guide the search by."""
        for along in (each for rule in rules for each in operations(rule) if isinstance(each, Along)):
            self.budget.check()
            vehicle = self.vehicles[list_of(along)]
            self.sums.undefined.clear()
            with suppress(Irregular):
                legs = self.sums.legs(along.loop, along.loop.body) if along.loop.combine == "sum" else None
                if legs is not None and not self.sums.undefined:
                    routing.sums[along] = legs
            vehicle.guide = vehicle.guide or next(self.sums.distances(along), None)

    def _opened(self, term: Expression) -> Expression:
        """A sum over `pairwise([*r, r[0]])` as the legs within the list, and the one that closes it."""
        if not isinstance(term, Along) or (loop := term.loop).combine != "sum" or not self.family.length:
            return term
        if loop.previous is None or loop.position is not None or loop.totals or loop.backward:
            return term
        route, parts = list_of(term), []
        first, last = (build.apply("at", route, position) for position in (0, -1))
        if isinstance(loop.start, Operation):
            parts.append(build.rewritten(loop.body, {loop.previous: loop.start, loop.item: first}))
        if isinstance(loop.end, Operation):
            parts.append(build.rewritten(loop.body, {loop.previous: last, loop.item: loop.end}))
        start, end = (None if isinstance(each, Operation) else each for each in (loop.start, loop.end))
        inner = build.along(route, replace(loop, start=start, end=end)) if parts else term
        return build.linear([(1, each) for each in (inner, *parts)])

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

    def _take_total(self, entry: RuleEntry, route: ListVariable) -> bool:
        """A cost or a condition that is linear in sums over the route, once that has a stop."""
        expression, vehicle = entry.rule.expression, self.vehicles[route]
        totals: list[Legs] = []
        self.sums.undefined.clear()
        try:
            grid = Grid(dict(self._totals(expression, totals)), self.sums.converted, is_exact=True)
            empty = self._when_empty(expression, route)
            if entry.rule.weight is None:
                forms = [each.affine * -1.0 for each in grid.inequalities(expression)]
            else:
                forms = [grid.affine(expression) * float(entry.rule.weight)]
        except Irregular:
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

    @staticmethod
    def _when_empty(expression: Expression, route: Variable) -> float:
        try:
            return float(make_chunk(expression, [route])([0]))
        except Undefined:  # of a cost, and then a condition forbids it
            return 0.0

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
            if (truth := self.sums.once_used(expression)) is not None:
                yield expression, Affine(truth)
                return
            if (legs := self.sums.of_end(expression)) is None:
                yield from (found for operand in operands for found in self._totals(operand, totals))
                return
            totals.append(legs)
        yield expression, Affine(0.0, ((1.0, len(totals) - 1),))

    def _close_round_trip(self, routing: Routing) -> None:
        """If all that is left is the leg from the last item back to the first, then any item may stand first."""
        vehicle, *others = routing.vehicles
        rules, items = [rule for scope in routing.scopes for rule in scope.rules], self.sums.items
        if others or routing.optional or routing.pairs or vehicle.quantities or len(rules) != 1 or len(items) < 4:
            return
        with suppress(Irregular):
            grid = self.sums.at_ends(rules[0].expression, items[None, :], items[:, None])
            legs, closing = vehicle.cost.matrix(), (rules[0].weight or np.nan) * grid.number(rules[0].expression)
            is_alike = (legs == closing) | np.eye(len(items), dtype=bool)
            if is_alike.all() and np.ptp(vehicle.cost.first) == np.ptp(vehicle.cost.last) == 0:
                routing.base_cost += int(vehicle.cost.first[0] + vehicle.cost.last[0])
                cost = Legs(legs[-1, :-1], np.zeros(len(items) - 1), legs[:-1, -1], 0.0, ((1.0, legs[:-1, :-1]),))
                routing.spelling, routing.vehicles = ListRoutes(self.family.lists, True), [Vehicle(cost, [])]
                routing.stops.pop()

    def _indexed(self, entries: Sequence[RuleEntry]) -> Iterator[tuple[Variable, int]]:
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
    if not isinstance(expression, Operation):
        return False
    if expression.operator == "at":
        return expression.operands[1] not in (0, -1)
    return expression.depth > 1 and any(map(_is_by_position, expression.operands))
