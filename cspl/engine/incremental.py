"""What the engine keeps of a model between questions that only add constraints to it, or change its objective."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from weakref import WeakKeyDictionary

from cspl.budget import Budget
from cspl.engine.flatten.pipeline import Stem, flatten
from cspl.engine.flatten.primitives import FlatModel
from cspl.engine.parameters import Parameters
from cspl.engine.problem import Problem
from cspl.network.branching import Phase
from cspl.network.expression import Expression, variables_of
from cspl.network.network import Constraint, Network


class Base:
    """A model's own constraints, presolved and flattened once.

    A flat model that grows from it is the same whatever was asked before, so one seed still gives one answer.
    """

    def __init__(self, constraints: Sequence[Constraint], problem: Problem | None) -> None:
        self.constraints, self.problem = list(constraints), problem  # None if they plainly have no solution
        self._own = set(problem.conditions if problem else ())
        # Presolve may cut a problem into parts, so there is a stem for the own conditions of each. Only those of this
        # search and the one before are kept.
        self._stems: dict[tuple[Expression, ...], Stem] = {}
        self._older: dict[tuple[Expression, ...], Stem] = {}

    def begin_search(self) -> None:
        if self._stems:
            self._older, self._stems = self._stems, {}

    def has(self, condition: Expression | None) -> bool:
        return condition in self._own

    def flatten(self, part: Problem, budget: Budget, phases: Sequence[Phase], parameters: Parameters) -> FlatModel:
        """The flat model of a problem that presolve has made of this one and further conditions."""
        own = tuple([condition for condition in part.conditions if condition in self._own])
        if self.problem is None or not own:
            return flatten(part, budget, phases, parameters)
        if (stem := self._stems.get(own) or self._older.get(own)) is None:
            used = set(variables_of(own))
            domains = {variable: domain for variable, domain in self.problem.domains.items() if variable in used}
            stem = Stem(domains, list(own), budget, parameters)
        self._stems[own] = stem
        return flatten(part, budget, phases, parameters, stem)


_BASES: WeakKeyDictionary[Network, Base] = WeakKeyDictionary()


def base_of(model: Network, presolved: Callable[[], Problem | None]) -> Base:
    """It is made on first use, and lives as long as the model does."""
    base = _BASES.get(model)
    if base is None or base.constraints != model.constraints:
        base = _BASES[model] = Base(model.constraints, presolved())
    base.begin_search()
    return base
