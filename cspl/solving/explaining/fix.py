"""Finds the fewest constraints to give up (a minimum correction set), by making each a preference of weight 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cspl.network.evaluator import Values
from cspl.network.network import Constraint, Network, Objective, Preference
from cspl.network.search import Settings
from cspl.solving.explaining.explanation import Fix
from cspl.solving.goals import Goals
from cspl.solving.interruption import until_stopped
from cspl.solving.optimization import Optimizer
from cspl.solving.restrictions import restricted
from cspl.solving.result import SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from cspl.solving.scenario import Scenario
from cspl.solving.searcher import Searcher


class Fixer:
    """Only labelled constraints are given up, if there are any and that is enough. `drop` may be read meanwhile."""

    def __init__(self, network: Network, settings: Settings, scenario: Scenario) -> None:
        self.network, self.scenario = network, scenario
        self.settings = scenario.settings_for(network, settings) if scenario else settings
        self.settings.near = False  # the changes come second
        self._whole = restricted(network, scenario.conditions).feasible()
        self.drop: list[Constraint] = []
        self._values: Values | None = None
        self._refuted = self._beyond_labels = False

    def fix(self) -> Fix:
        network = self.network
        if empty := [variable for variable in network.variables if not variable.domain]:
            return Fix(UNSATISFIABLE, empty_domains=empty, network=network)
        reason = until_stopped(self._search)
        result = None
        if self._values is not None:
            dropped = set(self.drop)
            rest = network.with_constraints(each for each in network.constraints if each not in dropped)
            result = Result.of(rest, self._values, self.settings.budget.elapsed, self.scenario)
        status = UNSATISFIABLE if self._refuted else SATISFIABLE if result else UNKNOWN
        fix = Fix(status, (), (), reason, network, result, drop=self.drop, beyond_labels=self._beyond_labels)
        return replace(fix, assumes=bool(self.scenario.conditions))

    def _search(self) -> None:
        self._values = Searcher(self._whole, settings=self.settings).first(self._whole)
        if self._values is not None:
            return
        self._refuted = True
        constraints = self.network.constraints
        labelled = [constraint for constraint in constraints if constraint.label is not None]
        if constraints:
            self._relax(labelled or constraints)
        if self._values is None and 0 < len(labelled) < len(constraints):
            self._beyond_labels = True
            self._relax(constraints)

    def _relax(self, soft: Sequence[Constraint]) -> None:
        softened = set(soft)
        hard = (each for each in self._whole.constraints if each not in softened)
        relaxed = self.network.with_constraints(hard)
        relaxed.preferences = [Preference(constraint, 1) for constraint in soft]
        if self.scenario.near is not None:
            relaxed.objectives = [Objective(relaxed.cost()), Objective(self.scenario.near.distance())]
            relaxed.preferences = []
        searcher = Searcher(relaxed, settings=self.settings)
        for candidate in Optimizer(relaxed, searcher, Goals(relaxed), least=1).improvements():  # 0 is refuted already
            self.drop, self._values = [each for each in soft if not each.holds(candidate.values)], candidate.values
