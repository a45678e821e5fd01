"""Finds the constraints that rule a condition out or, if it is possible, what it costs."""

from __future__ import annotations

from cspl.budget import Budget, Stopped
from cspl.network.evaluator import Values
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from cspl.solving.completion import completions
from cspl.solving.explaining.conflict import Explainer
from cspl.solving.explaining.explanation import WhyNot
from cspl.solving.goals import Candidate, Goals
from cspl.solving.interruption import until_stopped
from cspl.solving.optimization import Optimizer
from cspl.solving.restrictions import restricted
from cspl.solving.result import OPTIMAL, SATISFIABLE, UNKNOWN, Result
from cspl.solving.scenario import Scenario
from cspl.solving.searcher import Searcher, Share


def ask_why_not(model: Network, condition: Constraint, text: str, settings: Settings, scenario: Scenario) -> WhyNot:
    pricing = _Pricing(model, condition, settings, scenario)
    if all(variable.domain for variable in model.variables):
        if reason := until_stopped(pricing.begin):
            return WhyNot(UNKNOWN, reason=reason, network=model, condition=text)
        if pricing.solution is not None:
            return pricing.price(pricing.solution, text)
    network = restricted(model, scenario.conditions)
    found = Explainer(network, settings, [condition], is_unsatisfiable=True).explain()
    solvable = True
    if found.conflict and found.reason is None:
        # A minimal conflict that needs no help from the condition is no answer to the question, and must say so.
        solvable = not Explainer(network.with_constraints(found.conflict), settings).is_refuted()
    return WhyNot(**vars(found), condition=text, solvable=solvable)


class _Pricing:
    """The best solution without the condition and the best with it. Under a time limit each gets half."""

    def __init__(self, model: Network, condition: Constraint, settings: Settings, scenario: Scenario) -> None:
        self.model, self.network, self.condition, self.scenario = model, scenario.applied_to(model), condition, scenario
        self.settings = scenario.settings_for(model, settings)
        self.solution: Values | None = None  # with the condition

    def begin(self) -> None:
        wished = restricted(self.network, [self.condition]).feasible()
        self.solution = Searcher(wished, settings=self.settings).first(wished)

    def price(self, solution: Values, text: str) -> WhyNot:
        model = self.model
        if not self.network.optimizes:
            return WhyNot(SATISFIABLE, network=model, result=self._result(solution), condition=text)
        self.goals = Goals(self.network)
        self.free = self.held = self.goals.candidate(solution)
        reason = until_stopped(self._optimize)
        status = SATISFIABLE if reason else OPTIMAL
        result, best = (self._result(each.values, status, reason) for each in (self.held, self.free))
        return WhyNot(status, reason=reason, network=model, result=result, condition=text, best=best)

    def _optimize(self) -> None:
        if (near := self.scenario.near) is not None and len(near.values) >= len(self.model.visible):
            for values in completions(self.network, near.values, self.settings.budget):
                self._meet(self.goals.candidate(values))
        half = Share(self.settings.budget)
        half.limit_to(1 / 2)
        try:
            self._improve(self.network, self.free, budget=half)
        except Stopped:
            self._improve(restricted(self.network, [self.condition]), self.held)
            self._improve(self.network, self.free)
        else:
            if self.held.costs > self.free.costs:
                self._improve(restricted(self.network, [self.condition]), self.held, bound=self.free)

    def _improve(
        self, network: Network, start: Candidate, *, budget: Budget | None = None, bound: Candidate | None = None
    ) -> None:
        searcher = Searcher(network, settings=self.settings)
        for candidate in Optimizer(network, searcher, self.goals, start, budget=budget).improvements():
            self._meet(candidate)
            if bound is not None and candidate.costs == bound.costs:
                return

    def _meet(self, candidate: Candidate) -> None:
        if candidate.costs < self.free.costs:
            self.free = candidate
        if candidate.costs < self.held.costs and self.condition.holds(candidate.values):
            self.held = candidate

    def _result(self, values: Values, status: str = SATISFIABLE, reason: str | None = None) -> Result:
        result = Result.of(self.model, values, self.settings.budget.elapsed, self.scenario, reason)
        result.status = status
        return result
