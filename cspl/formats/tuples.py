"""Lists the combinations of values that satisfy a condition, without trying those that bounds rule out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod

from cspl.budget import Budget
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import make_chunk
from cspl.network.expression import COMPARISONS, Expression, Operation, Sum, Variable, bounds
from cspl.network.intervals import FALSE, TRUE, estimate

MAX_TUPLES = 100_000
MAX_VALUES = 2_000_000  # in all the tuples of one condition
MAX_WORK = 5_000_000  # nodes of the expression visited


class TooMany(Exception):
    """The tuples are too many to list, or too hard to find. The message says which, with the figure."""


def satisfying_tuples(
    condition: Expression, scope: Sequence[Variable], domains: Mapping[Variable, Domain], budget: Budget
) -> list[tuple[int, ...]]:
    """In ascending order, with a value for each variable of the scope.

    Halves one variable's range at a time, and drops or accepts a whole box of ranges as soon as its bounds decide.
    """
    condition, weights = _simplified(condition)
    order = sorted(scope, key=lambda variable: -weights.get(variable, 0))
    limit = min(MAX_TUPLES, MAX_VALUES // len(scope))
    cost = len(scope) if isinstance(condition, int) else max(len(scope), condition.size)
    tuples: list[tuple[int, ...]] = []
    boxes = [{variable: domains[variable] for variable in scope}] if all(map(domains.get, scope)) else []
    for _ in range(MAX_WORK // cost):
        if not boxes:
            return sorted(tuples)
        budget.check()
        box = boxes.pop()
        truth = estimate(
            condition, {variable: (values.low, values.high) for variable, values in box.items()}.__getitem__
        )
        undecided = next((variable for variable in order if box[variable].size > 1), None)
        if truth == TRUE or (truth != FALSE and undecided is None and _holds(condition, box)):
            total = len(tuples) + prod(values.size for values in box.values())
            if total > limit:
                raise TooMany(f"it would have at least {figure(total)} values, and the limit is {limit:,}")
            tuples += product(*box.values())
        elif truth != FALSE and undecided is not None:
            boxes += [box | {undecided: half} for half in _halves(box[undecided])]
    combinations = figure(prod(domains[variable].size for variable in scope))
    raise TooMany(f"its values would have to be sought among {combinations} combinations")


def figure(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"10**{int((number.bit_length() - 1) * 0.30102)}"


def _halves(domain: Domain) -> list[Domain]:
    middle = (domain.low + domain.high) // 2
    lower = [(low, min(high, middle)) for low, high in domain.intervals]
    upper = [(max(low, middle + 1), high) for low, high in domain.intervals]
    return [Domain(upper), Domain(lower)]


def _holds(condition: Expression, box: Mapping[Variable, Domain]) -> bool:
    return bool(make_chunk(condition, list(box))([values.low for values in box.values()]))


def _simplified(condition: Expression) -> tuple[Expression, dict[Expression, int]]:
    """A comparison with its like terms gathered, which tightens its bounds, and how far each term can move it."""
    if not isinstance(condition, Operation) or condition.operator not in COMPARISONS:
        return condition, {}
    difference = build.linear(zip((1, -1), condition.operands, strict=True))
    if not isinstance(difference, Sum):
        return condition, {}
    coefficients: dict[Expression, int] = {}
    for coefficient, term in zip(difference.coefficients, difference.operands, strict=True):
        coefficients[term] = coefficients.get(term, 0) + coefficient
    gathered = build.linear([(coefficient, term) for term, coefficient in coefficients.items()], difference.constant)
    weights = {term: abs(scale) * (bounds(term)[1] - bounds(term)[0]) for term, scale in coefficients.items()}
    return build.apply(condition.operator, gathered, 0), weights
