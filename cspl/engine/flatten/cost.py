"""The terms of the cost.

A model often names its cost and the parts of it, as in `minimize total` with `total == a + b`, and FlatZinc always
does. The searches need the terms: to try cheap values first, and for the linear program.
"""

from __future__ import annotations

from collections.abc import Callable

from cspl.engine.flatten import linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import Form, TooWide
from cspl.engine.flatten.primitives import TRUE, Equation


def expanded(builder: Builder, cost: Form) -> Form:
    """A form that equals the cost in every solution, with totals replaced by their terms."""
    equations = [row.form for row in builder.flat.of(Equation) if row.guard == TRUE]
    terms = cost
    if len(cost.terms) == 1:
        ((x, factor),) = cost.terms.items()
        own = [form for form in equations if abs(form.terms.get(x, 0)) == 1]
        most = max((len(form.terms) for form in own), default=0)
        # Of several alike, such as its distances to other variables, none is what the cost is made of.
        if len(candidates := [form for form in own if len(form.terms) == most]) == 1:
            equations.remove(longest := candidates[0])
            terms -= longest * (factor * longest.terms[x])
    terms = _without_subtotals(builder, terms, {defined_by(form, builder.count): form for form in equations})
    try:
        linear.require_narrow(builder, terms)
    except TooWide:
        return cost
    return terms


def defined_by(equation: Form, count: Callable[[int], int]) -> int | None:
    """The variable that the equation is about, as a total is: it ranges more widely than any other term.

    `count` gives the number of a variable's values.
    """
    *_, (second, _), (reach, widest) = sorted((abs(factor) * count(x), x) for x, factor in equation.terms.items())
    return widest if reach > second and abs(equation.terms[widest]) == 1 else None


def _without_subtotals(builder: Builder, cost: Form, definitions: dict[int | None, Form]) -> Form:
    """A subtotal stays if its terms could add up to less than its own bound allows."""
    while True:
        parts = [(1, cost)]
        for x, factor in cost.terms.items():
            if (form := definitions.pop(x, None)) is not None:
                own_term, multiple = Form({x: factor}), -factor * form.terms[x]
                if builder.bounds(own_term + form * multiple)[0] >= builder.bounds(own_term)[0]:
                    parts.append((multiple, form))
        if len(parts) == 1:
            return cost
        cost = Form.total(parts)
