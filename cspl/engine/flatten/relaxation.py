"""A bound on the cost from all linear constraints together, which no single one shows."""

from __future__ import annotations

from cspl.engine.flatten import linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.flatten.primitives import TRUE

ROUNDS = 150
MAX_WORK = 600_000  # coefficients visited in all rounds
SCALE = 256  # multipliers are rounded to multiples of 1 / SCALE


def relax(builder: Builder, cost: Form, cost_view: Form) -> Form:
    """Post a form that bounds the cost, and give it: its signs say which way each variable should go."""
    if len(cost.terms) < 2:
        return cost
    rows = [
        row
        for row, guard in builder.flat.inequalities()
        if guard == TRUE and cost_view.terms.keys().isdisjoint(row.terms)
    ]
    rows = [row for row in rows if not cost.terms.keys().isdisjoint(row.terms)]
    rows = [row for row in rows if max(map(abs, row.terms.values())) <= LIMIT]  # a clause's may be beyond any float
    if not rows:
        return cost
    multipliers = [round(SCALE * each) for each in _multipliers(builder, cost, rows)]
    if not any(multipliers):
        return cost
    relaxed = Form.total([(SCALE, cost), *zip(multipliers, rows, strict=True)])
    try:
        linear.post_at_most(builder, relaxed - cost_view * SCALE)
    except TooWide:
        return cost
    return relaxed


def _multipliers(builder: Builder, cost: Form, rows: list[Form]) -> list[float]:
    """Lagrangian relaxation: no row is positive, so `cost + Σ multiplier × row` is at most the cost. Seek by
    subgradient steps the multipliers that make its least value greatest."""
    bounds = {x: builder.store.bounds(x) for form in [cost, *rows] for x in form.terms}
    norms = [sum(coefficient**2 for coefficient in row.terms.values()) ** 0.5 for row in rows]
    step = sum(coefficient**2 for coefficient in cost.terms.values()) ** 0.5 / 2
    best, highest = [0.0] * len(rows), -float("inf")
    multipliers = best
    rounds = min(ROUNDS, MAX_WORK // (len(bounds) + 2 * sum(len(row.terms) for row in rows)))
    for _ in range(rounds):
        builder.budget.check()
        reduced = {x: float(cost.terms.get(x, 0)) for x in bounds}
        for multiplier, row in zip(multipliers, rows, strict=True):
            for x, coefficient in row.terms.items() if multiplier else ():
                reduced[x] += multiplier * coefficient
        point = {x: bounds[x][amount < 0] for x, amount in reduced.items()}
        excesses = [_value(row, point) for row in rows]
        value = _value(cost, point) + sum(each * excess for each, excess in zip(multipliers, excesses, strict=True))
        if value > highest:
            best, highest = multipliers, value
        slopes = [
            excess / norm if each or excess > 0 else 0.0
            for each, excess, norm in zip(multipliers, excesses, norms, strict=True)
        ]
        length = sum(slope**2 for slope in slopes) ** 0.5
        if not length:
            break
        multipliers = [
            max(0.0, each + step * slope / length / norm)
            for each, slope, norm in zip(multipliers, slopes, norms, strict=True)
        ]
        step *= 0.003 ** (1 / rounds)
    return best


def _value(form: Form, point: dict[int, int]) -> int:
    return form.constant + sum(coefficient * point[x] for x, coefficient in form.terms.items())
