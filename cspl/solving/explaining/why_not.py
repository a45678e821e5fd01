"""Finds the constraints that rule a condition out or, if it is possible, what it costs."""

from __future__ import annotations

from cspl.budget import Stopped
from cspl.network.evaluator import Values
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from cspl.solving.explaining.conflict import Explainer
from cspl.solving.explaining.explanation import WhyNot
from cspl.solving.goals import Candidate, Goals
from cspl.solving.interruption import until_stopped
from cspl.solving.optimization import Optimizer
from cspl.solving.restrictions import restricted
from cspl.solving.result import OPTIMAL, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from cspl.solving.searcher import Searcher, Share


def ask_why_not(network: Network, condition: Constraint, text: str, settings: Settings) -> WhyNot:
    explainer = Explainer(network, settings, [condition])
    found = explainer.explain()
    if explainer.solution is not None:
        return _Pricing(network, condition, settings).price(explainer.solution, text)
    solvable = True
    if found.conflict and found.reason is None:
        # A minimal conflict that needs no help from the condition is no answer to the question, and must say so.
        solvable = not Explainer(network.with_constraints(found.conflict), settings).is_refuted()
    status = UNKNOWN if found.status == UNKNOWN else UNSATISFIABLE
    return WhyNot(status, found.conflict, found.empty_domains, found.reason, network, None, text, None, solvable)


class _Pricing:
    """The best solution without the condition and the best with it. Under a time limit each gets half."""

    def __init__(self, network: Network, condition: Constraint, settings: Settings) -> None:
        self.network, self.condition, self.settings = network, condition, settings

    def price(self, solution: Values, text: str) -> WhyNot:
        network = self.network
        if not network.optimizes:
            return WhyNot(
                SATISFIABLE, network=network, result=self._result(Candidate(solution, (), ())), condition=text
            )
        self.goals = Goals(network)
        self.free = self.held = self.goals.candidate(solution)
        reason = until_stopped(self._optimize)
        status = SATISFIABLE if reason else OPTIMAL
        result, best = self._result(self.held, status, reason), self._result(self.free, status, reason)
        return WhyNot(status, reason=reason, network=network, result=result, condition=text, best=best)

    def _optimize(self) -> None:
        half = Share(self.settings.budget)
        half.limit_to(1 / 2)
        try:
            self._improve(self.network, self.free, Settings(seed=self.settings.seed, budget=half))
        except Stopped:
            self._improve(restricted(self.network, [self.condition]), self.held, self.settings)
            self._improve(self.network, self.free, self.settings)
        else:
            if self.held.costs > self.free.costs:
                self._improve(restricted(self.network, [self.condition]), self.held, self.settings, self.free)

    def _improve(self, network: Network, start: Candidate, settings: Settings, bound: Candidate | None = None) -> None:
        for candidate in Optimizer(network, Searcher(network, settings=settings), self.goals, start).improvements():
            if candidate.costs < self.free.costs:
                self.free = candidate
            if candidate.costs < self.held.costs and self.condition.holds(candidate.values):
                self.held = candidate
            if bound is not None and candidate.costs == bound.costs:
                return

    def _result(self, candidate: Candidate, status: str = SATISFIABLE, reason: str | None = None) -> Result:
        result = Result(reason, self.settings.budget.elapsed, self.network, [candidate.values])
        result.status, result.count, result.reached = status, 1, list(candidate.objectives)
        return result
