"""The search for routes as a whole: its set-up, its rounds of cooling, and the solutions that it hands over."""

from __future__ import annotations

from collections.abc import Mapping
from math import inf, isnan
from time import monotonic

import numpy as np

from cspl.budget import Budget
from cspl.engine.core.chance import Chance
from cspl.engine.problem import Assignment, Problem
from cspl.engine.routes import tuning
from cspl.engine.routes.annealing import RouteAnnealing
from cspl.engine.routes.insertion import Insertion
from cspl.engine.routes.layout import Layout
from cspl.engine.routes.moves import Moves
from cspl.engine.routes.plan import Plan
from cspl.engine.routes.rules import Rules
from cspl.engine.routes.tables import Tables
from cspl.engine.routes.translation import LARGEST
from cspl.network.expression import Variable, bounds
from cspl.structure.routing.fact import Routing


class RouteSearch:
    """Raises `Untranslatable`."""

    def __init__(
        self, routing: Routing, problem: Problem, seed: int, budget: Budget, start: Mapping[Variable, int]
    ) -> None:
        self.routing, self.problem, self.budget = routing, problem, budget
        self.layout = Layout(routing, problem.domains, budget)
        tables = Tables(routing)
        stops, vehicles = len(routing.stops), len(routing.vehicles)
        has_rules = any(scope.rules for scope in routing.scopes)
        plan = Plan(tables, Rules(self.layout, stops, vehicles), has_rules)
        self.closing = Plan(tables, Rules(self.layout, stops, vehicles), False)
        neighbors, distance = tables.neighbors(seed)
        budget.check()
        insertion = Insertion(plan, neighbors, tables.kinds, tuning.OFFERS if has_rules else 1, Chance(seed))
        self.annealing = RouteAnnealing(Moves(routing, insertion, _rankings(routing)), _weights(routing, distance))
        if tables.has_guide:
            plan.guidance = 1e-3
        self.annealing.start(routing.routes_in(start), plan.rules.choices())
        if tables.has_guide:
            self.annealing.guide(tuning.GUIDANCE)
        self.annealing.losses = []
        self.loss = 0.0  # what a step typically loses
        self.heat = tuning.HOT
        self.round_steps = tuning.FIRST_ROUND * stops
        self.round_began = 0, monotonic()

    @property
    def work(self) -> int:
        return self.annealing.work

    @property
    def cost(self) -> float:
        """Of its best routes, or infinite."""
        return self.annealing.best_cost + self.routing.base_cost

    def advance(self, work: int) -> None:
        annealing = self.annealing
        if annealing.losses is not None:
            annealing.run(work // 4, 0.0)
            if annealing.steps > 300 + len(self.routing.stops):
                losses = sorted(annealing.losses[len(annealing.losses) // 2 :]) or [1.0]
                self.loss, annealing.losses = losses[len(losses) // 3], None
                self.round_began = annealing.steps, monotonic()
            return
        steps, began = self.round_began
        progress = (annealing.steps - steps) / self.round_steps
        # A round that the time limit would cut off while it is hot is hurried.
        progress = max(progress, (monotonic() - began) / max(0.97 * (self.budget.deadline - began), 1e-9))
        if progress < 1:
            annealing.run(work, self.loss * self.heat * (tuning.COLD / self.heat) ** progress)
        else:
            self.round_steps = int(self.round_steps * tuning.GROWTH)
            self.round_began, self.heat = (annealing.steps, monotonic()), tuning.REHEATED
            if annealing.best is not None:
                annealing.start(*annealing.best)

    def take_up(self, solution: Assignment, cost: int) -> None:
        """Goes on from a better solution that was found elsewhere."""
        if cost < self.cost:
            self.annealing.start(self.routing.routes_in(solution), self.annealing.plan.rules.choices())

    def solution(self) -> tuple[Assignment, int] | None:
        """Its best routes with the values of all variables. None if a rule turns out to be broken after all."""
        assert self.annealing.best is not None
        routes, choices = self.annealing.best
        plan, domains = self.closing, self.problem.domains
        plan.rules.choose(choices)
        plan.assign(routes)
        values = zip(self.layout.translation.slots, plan.finish(), strict=True)
        solution = {variable: domain.low for variable, domain in domains.items()}
        solution |= {variable: int(value) for variable, value in values if variable in domains and not isnan(value)}
        solution |= self.routing.spelling.values_for(routes)
        cost: int | None = int(plan.tabulated_cost() + plan.rules.cost) + self.routing.base_cost
        if plan.rules.violation or not all(solution[variable] in domain for variable, domain in domains.items()):
            cost = None
        elif not self.layout.translation.is_exact or max(map(abs, bounds(self.problem.cost or 0))) >= LARGEST:
            cost = self.problem.cost_of(solution)
        if cost is None:
            self.annealing.best_cost = inf
            return None
        return solution, cost


def _rankings(routing: Routing) -> list[list[int]]:
    """Orders in which stops are put back: far ones first, near ones first, and the hard ones for each quantity."""
    vehicle = routing.vehicles[0]
    keys = [-vehicle.cost.first, vehicle.cost.first]
    for quantity in vehicle.quantities:
        if not quantity.steps.between:
            keys += [-quantity.steps.entering] * 2
        elif np.isfinite(quantity.high - quantity.low).all():
            keys += [quantity.high - quantity.low, quantity.low]
    return [np.argsort(np.argsort(key, kind="stable"), kind="stable").tolist() for key in keys]


def _weights(routing: Routing, distance: float) -> list[float]:
    """The first penalties: one step too many costs as much as several legs."""
    weights = [10 * distance] * (1 + max(len(vehicle.quantities) for vehicle in routing.vehicles))
    for number, quantity in enumerate(routing.vehicles[0].quantities):
        steps = abs(quantity.steps.entering + sum(factor * matrix[0] for factor, matrix in quantity.steps.between))
        weights[number] /= max(float(np.nan_to_num(steps, posinf=0.0).mean()), 1.0)
    return weights
