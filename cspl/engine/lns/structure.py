"""Which variables of a problem are decisions, and how they are linked."""

from __future__ import annotations

from cspl.engine.core.views import variable_of
from cspl.engine.flatten.cost import defined_by
from cspl.engine.flatten.primitives import Cumulative, Disjunctive, Element, Equation, FlatModel, Maximum, Product
from cspl.engine.lns.tuning import MAX_CHOICE
from cspl.engine.problem import Problem
from cspl.network.expression import Expression, Operation, Sum, Variable, variables_of


class Structure:
    """Totals, loads and other variables that the rest define are no decisions: a move never holds them.

    `choices` are the decisions that say which or whether; the others say when or how much, and often follow too.
    """

    def __init__(self, problem: Problem, flat: FlatModel) -> None:
        self.flat = flat
        self.resources: list[Disjunctive | Cumulative] = [*flat.of(Disjunctive), *flat.of(Cumulative)]
        self.starts = {variable_of(task.start[0]) for resource in self.resources for task in resource.tasks}
        own = [x for x in dict.fromkeys(flat.variables.values()) if flat.domains[x >> 1].size > 1]
        followers = _followers(problem, flat)
        searched = {variable_of(view) for phase in flat.phases for view, _ in phase.terms}
        self.decisions = [x for x in own if x not in followers and (x in searched or not searched)]
        if len(self.decisions) < 2:
            self.decisions = own
        self.choices = [x for x in self.decisions if self.is_choice(x)]
        decisions = set(self.decisions)
        self.decision_of = {variable: x for variable, x in flat.variables.items() if x in decisions}
        self.variable_of = {x: variable for variable, x in self.decision_of.items()}
        self.cost_terms, totalling = _cost_terms(problem)
        self.scopes: dict[Variable, list[tuple[Variable, ...]]] = {}  # of the conditions and cost terms on each
        for expression in [*problem.conditions, *(term for _, term in self.cost_terms)]:
            scope = tuple(each for each in variables_of([expression]) if problem.domains[each].size > 1)
            for variable in scope if len(scope) > 1 and expression is not totalling else ():
                self.scopes.setdefault(variable, []).append(scope)

    def is_choice(self, x: int) -> bool:
        return x not in self.starts and (x in self.flat.windows or self.flat.domains[x >> 1].size <= MAX_CHOICE)


def _followers(problem: Problem, flat: FlatModel) -> set[int]:
    results: list[Element | Maximum | Product] = [*flat.of(Element), *flat.of(Maximum), *flat.of(Product)]
    followers = {variable_of(each.result) for each in results} | {variable_of(flat.cost[0]), *flat.lookups, *flat.flags}
    totals = (defined_by(row.form, lambda x: flat.domains[x >> 1].size) for row in flat.of(Equation))
    followers.update(x for x in totals if x is not None)
    for condition in problem.conditions:
        if isinstance(condition, Operation) and condition.operator in ("==", "<->") and condition.depth > 1:
            followers.update(flat.variables[each] for each in condition.operands if each in flat.variables)
    return followers


def _cost_terms(problem: Problem) -> tuple[list[tuple[int, Expression]], Expression | None]:
    """The terms of the cost with their coefficients; and if it is one variable, the equation that they come from."""
    terms, totalling = _terms(problem.cost or 0), None
    if len(terms) == 1:
        ((sign, total),) = terms
        for condition in problem.conditions:
            if isinstance(condition, Operation) and condition.operator == "==":
                left, right = map(_terms, condition.operands)
                row = [*left, *((-factor, term) for factor, term in right)]
                own = sum(factor for factor, term in row if term is total)
                if own and len(row) > len(terms) + 1:
                    terms = [(-sign * own * factor, term) for factor, term in row if term is not total]
                    totalling = condition
    return terms, totalling


def _terms(expression: Expression) -> list[tuple[int, Expression]]:
    if isinstance(expression, Sum):
        return list(zip(expression.coefficients, expression.operands, strict=True))
    return [] if isinstance(expression, int) else [(1, expression)]
