"""Conditions on one variable go into its domain."""

from __future__ import annotations

from collections.abc import Iterable

from cspl.budget import Budget
from cspl.network.domain import Domain, Interval
from cspl.network.evaluator import make_chunk
from cspl.network.expression import COMPARISONS, Expression, Member, Operation, Sum, Variable, only_variable

MAX_TRIED = 10_000  # values times nodes
MAX_SIZE = 200


def narrowed(
    domains: dict[Variable, Domain], conditions: Iterable[Expression], budget: Budget
) -> tuple[dict[Variable, Domain], list[Expression]]:
    """Narrower domains, and the conditions that are left. If one can never hold, all that is left is 0."""
    others: list[Expression] = []
    excluded: dict[Variable, list[Interval]] = {}
    for condition in conditions:
        budget.check()
        if isinstance(condition, int):
            if not condition:
                return domains, [0]
            continue
        variable = only_variable(condition) if condition.size <= MAX_SIZE else None
        values = None if variable is None else breaking_values(condition, variable)
        if variable is None or values is None:
            others.append(condition)
        else:
            excluded.setdefault(variable, []).extend(values.intervals)
    left = {variable: domains[variable].difference(Domain(gone)) for variable, gone in excluded.items()}
    return (domains | left, others) if all(left.values()) else (domains, [0])


def breaking_values(condition: Variable | Operation, variable: Variable) -> Domain | None:
    """The values that break the condition; None if finding them would take too long."""
    low, high = variable.low, variable.high
    if isinstance(condition, Member) and condition.operands[0] is variable:
        return Domain.between(low, high).difference(condition.values) if condition.allowed else condition.values
    if isinstance(condition, Operation) and condition.operator in COMPARISONS:
        left, right = map(_line, condition.operands)
        if left and right and left[0] != right[0]:
            return Domain(_breaking(condition.operator, left[0] - right[0], right[1] - left[1], low, high))
    if variable.domain.size * condition.size > MAX_TRIED:
        return None
    chunk = make_chunk(condition, [variable])
    return Domain.of(value for value in variable.domain if not chunk([value]))


def _line(term: Expression) -> tuple[int, int] | None:
    """The slope and the constant of a term that is linear in the one variable."""
    if isinstance(term, Sum) and all(isinstance(operand, Variable) for operand in term.operands):
        return sum(term.coefficients), term.constant
    return (0, term) if isinstance(term, int) else (1, 0) if isinstance(term, Variable) else None


def _breaking(operator: str, slope: int, constant: int, low: int, high: int) -> list[Interval]:
    """The values x from `low` to `high` for which `slope * x OPERATOR constant` is false."""
    floor, ceiling = constant // slope, -(-constant // slope)
    below, above = (low, ceiling - 1), (floor + 1, high)
    sides = {"<": below if slope > 0 else above, "=": (ceiling, floor), ">": above if slope > 0 else below}
    return [values for mark, values in sides.items() if mark not in operator.replace("!=", "<>")]
