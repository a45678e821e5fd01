"""From a problem to its flat model, one pass after another."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.budget import Budget
from cspl.engine.core.views import negated
from cspl.engine.flatten import alldiff, cost, linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.definitions import Definitions
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import AllDifferent, FlatModel, FlatPhase
from cspl.engine.flatten.root import Refuted
from cspl.engine.flatten.rules import RULES
from cspl.engine.flatten.simplification import simplify_clauses
from cspl.engine.parameters import DEFAULTS, Parameters
from cspl.engine.presolve.loads import least_loads
from cspl.engine.problem import Problem
from cspl.limits import deep_recursion, without_collection
from cspl.network.branching import Phase
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable, conjuncts


class Stem:
    """Some conditions, flattened once, from which the flat model of any problem that has them all can grow."""

    def __init__(
        self, domains: dict[Variable, Domain], conditions: list[Expression], budget: Budget, parameters: Parameters
    ) -> None:
        self.domains, self.conditions = domains, set(conditions)
        lowering = Lowering(Builder(budget, parameters), RULES)
        try:
            with deep_recursion(), without_collection():
                _post_conditions(lowering, domains, conditions)
            lowering.builder.record_root()
        except Refuted:
            lowering.builder.flat.refuted = True
        self.flat, self.memos = lowering.builder.flat, lowering.memos()
        self.tabulation_budget = lowering.tabulation_budget


def flatten(
    problem: Problem,
    budget: Budget,
    phases: Sequence[Phase] = (),
    parameters: Parameters = DEFAULTS,
    stem: Stem | None = None,
) -> FlatModel:
    """The same problem always gives the same model. Raises `TooWide` if the cost does not fit in 64 bits.

    Given a stem, it flattens only what the problem has beyond that: other conditions, narrower domains and the cost.
    """
    try:
        with deep_recursion(), without_collection():
            if stem is None:
                lowering = Lowering(Builder(budget, parameters), RULES)
                _post_conditions(lowering, problem.domains, problem.conditions, problem.tie_breakers)
            else:
                lowering = _grow(stem, problem, budget, parameters)
            _post_optional_conditions(lowering, problem)
            lowering.builder.flat.source = None
            _strengthen_cliques(lowering, problem)
            for condition in least_loads(problem, budget) if parameters.allows("least-loads") else ():
                lowering.post(condition)
            _flatten_cost(lowering, problem)
            _flatten_phases(lowering, problem, phases)
            _record_variables(lowering, problem)
        simplify_clauses(lowering.builder)
        lowering.builder.record_root()
    except Refuted:
        return FlatModel(refuted=True)
    return lowering.builder.flat


def _grow(stem: Stem, problem: Problem, budget: Budget, parameters: Parameters) -> Lowering:
    if stem.flat.refuted:
        raise Refuted
    lowering = Lowering(Builder(budget, parameters, stem.flat), RULES)
    lowering.tabulation_budget = stem.tabulation_budget
    for memo, earlier in zip(lowering.memos(), stem.memos, strict=True):
        memo.update(earlier)
    for variable, domain in stem.domains.items():
        if problem.domains[variable] != domain:
            lowering.builder.restrict(lowering.variable(variable), problem.domains[variable])
    domains = {variable: domain for variable, domain in problem.domains.items() if variable not in stem.domains}
    conditions = [condition for condition in problem.conditions if condition not in stem.conditions]
    _post_conditions(lowering, domains, conditions, problem.tie_breakers)
    return lowering


def _post_conditions(
    lowering: Lowering,
    domains: dict[Variable, Domain],
    conditions: list[Expression],
    tie_breakers: Sequence[Expression] = (),
) -> None:
    """The variables are declared first, but for those that a condition defines, which wait until they are needed."""
    builder, definitions = lowering.builder, Definitions(lowering, domains, conditions)
    lowering.resolve = definitions.resolve
    for variable, domain in domains.items():
        if variable not in definitions.waiting:
            lowering.declare(variable, domain)
    for condition in tie_breakers:
        lowering.post(condition)
    for place, condition in enumerate(conditions):
        builder.budget.check()
        builder.flat.source = condition
        if place not in definitions.defines or not definitions.absorbs(place):
            lowering.post(condition)


def _post_optional_conditions(lowering: Lowering, problem: Problem) -> None:
    """Each holds where its switch does."""
    builder = lowering.builder
    for condition in problem.optional:
        builder.flat.source = condition
        switch = builder.new_literal()
        builder.flat.switches.append(switch)
        for part in conjuncts(condition):
            builder.clause([negated(switch), lowering.literal(part)])


def _strengthen_cliques(lowering: Lowering, problem: Problem) -> None:
    for clique in problem.cliques:
        terms = [(lowering.variable(variable), 0) for variable in clique]
        alldiff.strengthen(lowering.builder, AllDifferent(terms, implied=True))


def _flatten_cost(lowering: Lowering, problem: Problem) -> None:
    if problem.cost is None:
        return
    builder, flat = lowering.builder, lowering.builder.flat
    stated = lowering.number(problem.cost)
    flat.objective = cost.expanded(builder, stated)
    flat.cost = linear.shifted_view(builder, stated)


def _flatten_phases(lowering: Lowering, problem: Problem, phases: Sequence[Phase]) -> None:
    builder = lowering.builder
    for phase in phases:
        variables = [variable for variable in phase.variables if variable in problem.domains]
        if terms := [linear.shifted_view(builder, form) for form in lowering.numbers(variables)]:
            builder.flat.phases.append(FlatPhase(terms, phase.variable_choice, phase.value_choice))


def _record_variables(lowering: Lowering, problem: Problem) -> None:
    """Only a hidden variable may go without one in the flat model."""
    flat = lowering.builder.flat
    flat.order = list(problem.domains)
    for variable in flat.order:
        if variable in lowering.variables or not variable.hidden:
            flat.variables[variable] = lowering.variable(variable)
        elif variable in lowering.forms:
            flat.derived[variable] = lowering.forms[variable]
        else:
            flat.derived[variable] = lowering.literals[variable]
