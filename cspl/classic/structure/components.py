"""Solves the independent components of a problem apart: counts multiply, and solutions combine freely."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import log10
from typing import Protocol

from cspl.classic.events import Solved
from cspl.classic.optimize import tighten
from cspl.classic.structure.assignments import CERTAINLY_TOO_MANY, Assigner, nested_loops
from cspl.classic.structure.graph import ConstraintGraph
from cspl.classic.structure.scores import HOW_CHEAP, HOW_MANY, IS_THERE_ONE, Factor, Question, cost_factors
from cspl.classic.structure.unary import settle_unary
from cspl.classic.structure.watch import Watch
from cspl.errors import Error
from cspl.network import build
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, Operation, bounds
from cspl.network.network import Constraint
from cspl.network.search import Search

HOPELESS = 30_000_000  # a search that would try more values, a minute or two of Python, is refused
PER_VARIABLE = 1_000  # further values for each variable, since mere size is no reason to refuse
SHORT_TRIAL = 100_000  # values that `first` may try before it refuses a hopeless problem


@dataclass
class Component:
    variables: list[int]
    constraints: list[Constraint] = field(default_factory=list)
    costs: list[Factor] = field(default_factory=list)

    @property
    def most_effort(self) -> int:
        return HOPELESS + PER_VARIABLE * len(self.variables)


class Plan(Protocol):
    """How one component will be solved."""

    def score(self) -> int | None:
        """The answer to the question, or None if the component has no solution."""

    def solutions(self) -> Iterator[None]:
        """After `score`: write each of the best solutions into the assigner's values, and pause there."""


class ComponentSearch(Search):
    """What the searches by structure share. Each says how to plan for one component."""

    options = ("textbook",)
    question: Question
    assigner: Assigner
    graph: ConstraintGraph  # of the constraints and the terms of the cost
    _wants_one = False

    def admit(self, constraints: list[Constraint], costs: list[Factor]) -> None:
        """Raise `Error` if the problem has the wrong shape."""

    def plan(self, component: Component) -> Plan:
        """Prepare, but do not solve, so that a hopeless problem is refused at once."""
        raise NotImplementedError

    def solutions(self) -> Iterator[Values]:
        return self._best_solutions(IS_THERE_ONE)

    def first(self) -> Values | None:
        self._wants_one = True
        return super().first()

    def improvements(self) -> Iterator[Values]:
        """The first solution has the least sum. A `max` would tie its operands together, so it is bounded instead."""
        cost = self.network.cost()
        if isinstance(cost, Operation) and cost.operator == "max":
            yield from tighten(self.network, self.statistics, lambda most: self._first_within(cost.operands, most))
        elif (values := next(self._best_solutions(HOW_CHEAP), None)) is not None:
            self.statistics.cost_bound = self.network.cost_of(values)
            yield values

    def count(self) -> int:
        plans = self._plans(HOW_MANY)
        if plans is None:
            return 0
        total = 1
        for plan in plans:
            self.settings.budget.check()
            if (count := plan.score()) is None:
                return 0
            total *= count
        self.statistics.counted = total
        return total

    def refuse_if_hopeless(self, effort: int, component: Component, figure: str | None = None) -> None:
        """Refuse by the estimate for the whole search. One solution may come far sooner, so `first` tries a while."""
        if effort <= component.most_effort:
            return
        widest = max(self.assigner.domains[variable].size for variable in component.variables)
        figures = " and ".join(filter(None, [figure, f"domains have up to {widest:,} values"]))
        refusal = Error(
            f"{figures}, so this search would have to try some 10**{int(log10(effort))} values or more",
            hint="the default search, --search auto, does not depend on the shape of the problem",
        )
        if not self._wants_one or effort >= CERTAINLY_TOO_MANY:
            raise refusal
        self.assigner.give_up_after(SHORT_TRIAL, refusal)

    def _first_within(self, terms: Sequence[Expression], most: int | None) -> Values | None:
        conditions = [build.apply("<=", term, bounds(term)[1] if most is None else most) for term in terms]
        span = self.network.objective.span if self.network.objective else None
        limits = [Constraint(condition, span, "bound on the objective") for condition in conditions]
        search = type(self)(self.network.with_constraints([*self.network.constraints, *limits]), self.settings)
        search.statistics = self.statistics
        return search.first()

    def _best_solutions(self, question: Question) -> Iterator[Values]:
        plans = self._plans(question)
        if plans is None or any(plan.score() is None for plan in plans):
            return
        self.statistics.path_length = len(self.network.variables)
        for _ in nested_loops(len(plans), lambda place: plans[place].solutions()):
            values = tuple(self.assigner.values)
            if self.settings.observer:
                self.settings.observer(Solved(values))
            yield values

    def _plans(self, question: Question) -> list[Plan] | None:
        """A plan for each component, or None if a constraint on one variable or none already fails."""
        settled = settle_unary(self.network, self.settings.budget)
        if settled is None:
            return None
        domains, constraints = settled
        costs = cost_factors(self.network) if question is HOW_CHEAP else []
        scopes = [tuple(variable.index for variable in constraint.scope) for constraint in constraints]
        self.question = question
        watch = Watch(self.network.variables, self.settings.observer) if self.settings.observer else None
        self.assigner = Assigner(domains, self.statistics, self.settings.budget, watch)
        self.graph = ConstraintGraph(len(domains), scopes + [factor.scope for factor in costs])
        self.admit(constraints, costs)

        components = [Component(variables) for variables in self.graph.components()]
        component_of = {variable: component for component in components for variable in component.variables}
        for constraint in constraints:
            component_of[constraint.scope[0].index].constraints.append(constraint)
        for factor in costs:
            component_of[factor.scope[0]].costs.append(factor)
        return [
            self.plan(component) if component.constraints or component.costs else _Free(self, *component.variables)
            for component in components
        ]


class _Free:
    """The plan for a variable that nothing constrains. However wide its domain, it is counted at once."""

    def __init__(self, search: ComponentSearch, variable: int) -> None:
        self.assigner = search.assigner
        self.levels = search.assigner.levels([variable], [])
        self.answer = search.assigner.domains[variable].size if search.question is HOW_MANY else 0

    def score(self) -> int:
        return self.answer

    def solutions(self) -> Iterator[None]:
        for _ in self.assigner.assignments(self.levels):
            if self.assigner.watch:
                self.assigner.watch.passed_down([self.levels[0].variable], self.assigner.values)
            yield
