"""The search for routes as a whole: its set-up, its rounds of cooling, and the solutions that it hands over."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import inf, isnan
from time import monotonic
from weakref import WeakKeyDictionary

import numpy as np

from cspl.budget import Budget
from cspl.engine.core.chance import Chance
from cspl.engine.problem import Assignment, Problem
from cspl.engine.routes import tuning
from cspl.engine.routes.annealing import RouteAnnealing
from cspl.engine.routes.insertion import Insertion
from cspl.engine.routes.layout import RuleLayout
from cspl.engine.routes.moves import Moves
from cspl.engine.routes.plan import Plan
from cspl.engine.routes.rules import Rules
from cspl.engine.routes.tables import Tables
from cspl.engine.routes.tour import LinKernighan
from cspl.engine.routes.translation import LARGEST, Untranslatable
from cspl.limits import deep_recursion
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.expression import bounds, variables_of
from cspl.structure.normal.form import NormalForm
from cspl.structure.routing.fact import Routing
from cspl.structure.routing.reading import read_routing

_PREPARED: WeakKeyDictionary[Problem, RuleLayout | str] = WeakKeyDictionary()


def prepared(problem: Problem, budget: Budget) -> RuleLayout | str:
    """What a search starts from, or the reason why there can be none."""
    if problem not in _PREPARED:
        with deep_recursion():
            form = NormalForm(problem.domains, problem.conditions, problem.cost, budget)
            routing = read_routing(form, lambda: (problem.facts(budget).definitions, problem.facts(budget).clauses))
            try:
                _PREPARED[problem] = (
                    RuleLayout(routing, problem.domains, budget) if routing else "no routes could be read"
                )
            except Untranslatable as refusal:
                _PREPARED[problem] = f"a rule has {refusal}, which it cannot follow along a route"
    return _PREPARED[problem]


class RouteSearch:
    def __init__(self, layout: RuleLayout, problem: Problem, seed: int, budget: Budget, start: Assignment) -> None:
        self.layout, self.problem, self.seed = layout, problem, seed
        self.routing = routing = layout.routing
        self.stop_count = len(routing.stops)
        scopes = [(variable, meaning, variables_of([meaning])) for variable, meaning in routing.defined]
        self.definitions = [(variable, scope, make_chunk(meaning, scope)) for variable, meaning, scope in scopes]
        tables = Tables(routing)
        stops, vehicles = len(routing.stops), len(routing.vehicles)
        has_rules = any(scope.rules for scope in routing.scopes)
        plan = Plan(tables, Rules(self.layout, stops, vehicles), has_rules)
        neighbors, distance = tables.neighbors(seed)
        budget.check()
        insertion = Insertion(plan, neighbors, tables, tuning.OFFERS if has_rules else 1, Chance(seed))
        self.annealing = RouteAnnealing(Moves(routing, insertion, _rankings(routing)), *_penalties(routing, distance))
        if tables.has_guide:
            plan.guidance = 1e-3
        self.annealing.start(routing.routes_in(start), layout.choices_in(start))
        self.annealing.calibrate(distance)
        self.tour: LinKernighan | None = None
        self._start_tour()
        self.loss = 0.0  # what a step typically loses
        self.turns = 0
        self.rounds = self._rounds(len(set(tables.rates)) > 1)
        self.round_steps = next(self.rounds)
        self.round_began = 0, monotonic()

    @property
    def work(self) -> int:
        return tuning.PACE * (self.annealing.work + (0 if self.tour is None else self.tour.work))

    @property
    def maturity(self) -> float:
        """From 1 on, it has mostly found what it will."""
        return self.work / self.stop_count**2 / (tuning.PRIME if self.tour is None else tuning.TOUR_PRIME)

    @property
    def cost(self) -> float:
        """Of its best routes, or infinite."""
        return self.annealing.best_cost + self.routing.base_cost

    def advance(self, work: int, deadline: float) -> None:
        annealing, work = self.annealing, work // tuning.PACE + 1
        if self.tour is not None:
            self._shorten(self.tour, work)
            return
        self.turns += 1
        if self.turns % 16 == 1:  # the mean of all estimates, with more weight on the later ones
            self.loss += (annealing.typical_loss() - self.loss) * 2 / (self.turns // 16 + 2)
        steps, began = self.round_began
        progress = (annealing.steps - steps) / self.round_steps
        # A round that the time limit would cut off while it is hot is hurried.
        progress = max(progress, (monotonic() - began) / max(0.97 * (deadline - began), 1e-9))
        if progress < 1:
            annealing.run(work, self.loss * tuning.HOT * (tuning.COLD / tuning.HOT) ** progress)
        else:
            self.round_steps, self.round_began = next(self.rounds), (annealing.steps, monotonic())

    def _rounds(self, has_mixed_fleet: bool) -> Iterator[int]:
        """Starts each round of cooling, and gives its steps. They grow, and start from the best plan.

        Which vehicle serves which region is settled early, and no step changes it. So with a mixed fleet, short rounds
        between them start afresh, for as long as their results differ much.
        """
        annealing, steps = self.annealing, 200 + tuning.FIRST_ROUND * self.stop_count
        while True:
            yield steps
            results: list[float] = []
            while has_mixed_fleet and annealing.best and steps > 10 * self.stop_count and _are_scattered(results):
                annealing.start([[] for _ in self.routing.vehicles], self.layout.choices_in({}))
                yield steps // 3
                results.append(annealing.round_cost + self.routing.base_cost)
            steps *= tuning.GROWTH
            if annealing.best is not None:
                annealing.start(*annealing.best)

    def _start_tour(self) -> None:
        self.annealing.add_work(0 if self.tour is None else self.tour.work)
        self.tour = _tour(self.routing, self.annealing.plan.routes()[0], self.seed)
        self.tour_offset = self.annealing.plan.tabulated_cost() - (0.0 if self.tour is None else self.tour.first_length)

    def _shorten(self, tour: LinKernighan, work: int) -> None:
        tour.run(work)
        if tour.length + self.tour_offset < self.annealing.best_cost:
            nodes, start = tour.nodes(), len(self.routing.stops)
            nodes = nodes[nodes.index(start) + 1 :] + nodes[: nodes.index(start)]
            route = nodes[:-1] if nodes[-1] == start + 1 else nodes[:0:-1]
            self.annealing.start([route], self.annealing.plan.rules.choices())

    def take_up(self, solution: Assignment, cost: int) -> None:
        """A better solution that was found elsewhere is where the next round starts."""
        if cost >= self.cost:
            return
        annealing, plan = self.annealing, self.annealing.plan
        current = None if annealing.best is None else (plan.routes(), plan.rules.choices())
        annealing.start(self.routing.routes_in(solution), self.layout.choices_in(solution))
        if self.tour is not None:
            self._start_tour()
        elif current is not None:
            annealing.start(*current)

    def solution(self) -> tuple[Assignment, int] | None:
        """Its best routes with the values of all variables. None if a rule turns out to be broken after all."""
        assert self.annealing.best is not None
        routes, choices = self.annealing.best
        plan, domains = self.annealing.plan, self.problem.domains
        current = plan.routes(), plan.rules.choices()
        plan.rules.choose(choices)
        plan.assign(routes)
        values = zip(self.layout.translation.slots, plan.finish(), strict=True)
        solution = {variable: domain.low for variable, domain in domains.items()}
        solution |= {variable: int(value) for variable, value in values if variable in domains and not isnan(value)}
        solution |= self.routing.spelling.values_for(routes)
        for variable, scope, chunk in self.definitions:
            with suppress(Undefined):
                solution[variable] = int(chunk([solution[each] for each in scope]))
        cost: int | None = int(plan.tabulated_cost() + plan.rules.cost) + self.routing.base_cost
        if plan.rules.violation or not all(solution[variable] in domain for variable, domain in domains.items()):
            cost = None
        elif (
            self.definitions
            or not self.layout.translation.is_exact
            or max(map(abs, bounds(self.problem.cost or 0))) >= LARGEST
        ):
            cost = self.problem.cost_of(solution)
        plan.rules.choose(current[1])
        plan.assign(current[0])
        if cost is None:
            self.annealing.best_cost = inf
            return None
        return solution, cost


def _are_scattered(costs: Sequence[float]) -> bool:
    fewest, most = tuning.RESTARTS
    return len(costs) < fewest or (len(costs) < most and max(costs) - min(costs) > tuning.SCATTER * abs(min(costs)))


def _tour(routing: Routing, route: list[int], seed: int) -> LinKernighan | None:
    """Its last two nodes are the start and the end. The leg between them is so short that it stays."""
    vehicle, count = routing.vehicles[0], len(routing.stops)
    if len(routing.vehicles) > 1 or vehicle.quantities or routing.optional or routing.pairs or count < 8:
        return None
    distances = np.pad(vehicle.cost.matrix() - vehicle.cost.entering, (0, 2))
    if any(scope.rules for scope in routing.scopes) or not (distances == distances.T).all():
        return None
    for node, legs in ((count, vehicle.cost.first - vehicle.cost.entering), (count + 1, vehicle.cost.last)):
        distances[node, :count] = distances[:count, node] = legs
    distances[count, count + 1] = distances[count + 1, count] = -10 * abs(distances).max() - 1
    if abs(distances).max() * count >= LARGEST:
        return None
    np.fill_diagonal(distances, inf)
    neighbors = np.argsort(distances, axis=1, kind="stable")[:, : min(tuning.TOUR_NEIGHBORS, count)].tolist()
    return LinKernighan((row.tolist() for row in distances), neighbors, [count, *route, count + 1], Chance(seed))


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


def _penalties(routing: Routing, distance: float) -> tuple[float, list[float]]:
    """One step too many first costs as much as several legs and a route of its own. Also each quantity's step."""
    alone = max(float((each.cost.first + each.cost.last - each.cost.empty).mean()) for each in routing.vehicles)
    units = [1.0] * (1 + max(len(vehicle.quantities) for vehicle in routing.vehicles))
    for number, quantity in enumerate(routing.vehicles[0].quantities):
        steps = abs(quantity.steps.entering + sum(factor * matrix[0] for factor, matrix in quantity.steps.between))
        units[number] = max(float(np.nan_to_num(steps, posinf=0.0).mean()), 1.0)
    return 10 * distance + max(alone, 0.0), units
