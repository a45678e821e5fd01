"""Conditions on one variable go into its domain."""

from __future__ import annotations

from cspl.budget import Budget
from cspl.engine.problem import Problem
from cspl.network.domain import Domain
from cspl.network.evaluator import make_chunk
from cspl.network.expression import COMPARISONS, Expression, Member, Operation, Sum, Variable, variables_of

MAX_TRIED = 10_000  # values times nodes
MAX_SIZE = 200
MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}


def narrow(problem: Problem, budget: Budget) -> Problem | None:
    """The same problem with fewer conditions, or None if it is seen to have no solution."""
    domains, others = dict(problem.domains), []
    for condition in problem.conditions:
        budget.check()
        if isinstance(condition, int):
            if not condition:
                return None
        elif (variable := _only_variable(condition)) is None:
            others.append(condition)
        elif (domain := _allowed(condition, variable, domains[variable])) is None:
            others.append(condition)
        elif not domain:
            return None
        else:
            domains[variable] = domain
    return Problem(domains, others, problem.cost)


def _only_variable(condition: Variable | Operation) -> Variable | None:
    if isinstance(condition, Variable):
        return condition
    first, last = condition.operands[0], condition.operands[-1]
    if condition.size > MAX_SIZE or (first is not last and isinstance(first, Variable) and isinstance(last, Variable)):
        return None
    variable, *others = variables_of([condition])
    return None if others else variable


def _allowed(condition: Expression, variable: Variable, domain: Domain) -> Domain | None:
    """The values of the domain that satisfy the condition; None if finding them would take too long."""
    if isinstance(condition, Member) and condition.operands[0] is variable:
        return (domain.intersection if condition.allowed else domain.difference)(condition.values)
    if isinstance(condition, Operation) and condition.operator in COMPARISONS:
        left, right = map(_line, condition.operands)
        if left and right and left[0] != right[0]:
            return _solved(condition.operator, left[0] - right[0], right[1] - left[1], domain)
    if isinstance(condition, int) or domain.size * condition.size > MAX_TRIED:
        return None
    chunk = make_chunk(condition, [variable])
    return Domain.of(value for value in domain if chunk([value]))


def _line(term: Expression) -> tuple[int, int] | None:
    """The slope and the constant of a term that is linear in the one variable."""
    if isinstance(term, Sum) and all(isinstance(operand, Variable) for operand in term.operands):
        return sum(term.coefficients), term.constant
    return (0, term) if isinstance(term, int) else (1, 0) if isinstance(term, Variable) else None


def _solved(operator: str, slope: int, constant: int, domain: Domain) -> Domain:
    """The values x with `slope * x OPERATOR constant`."""
    if slope < 0:
        operator, slope, constant = MIRRORED[operator], -slope, -constant
    floor, ceiling = constant // slope, -(-constant // slope)
    if operator == "!=":
        return domain.difference(Domain.between(ceiling, floor))
    low = {"==": ceiling, ">=": ceiling, ">": floor + 1}.get(operator, domain.low)
    high = {"==": floor, "<=": floor, "<": ceiling - 1}.get(operator, domain.high)
    return domain.intersection(Domain.between(low, high))
