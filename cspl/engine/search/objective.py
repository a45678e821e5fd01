"""Variables that an equation defines, and the cost as a sum of those that none does."""

from __future__ import annotations

from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import TRUE, Equation, FlatModel


def defined_by(flat: FlatModel, equation: Form) -> int | None:
    """The variable that the equation is about, as a total is: it ranges more widely than any other term."""
    reaches = sorted((abs(factor) * flat.domains[x >> 1].size, x) for x, factor in equation.terms.items())
    widest = reaches[-1][1]
    return widest if len(reaches) > 1 and reaches[-1][0] > reaches[-2][0] and abs(equation.terms[widest]) == 1 else None


def expanded_objective(flat: FlatModel) -> Form:
    """A form that equals the cost, with totals replaced by their terms where that does not lower its least value."""
    equations = [row.form for row in flat.of(Equation) if row.guard == TRUE and len(row.form.terms) > 1]
    objective = flat.objective
    if len(objective.terms) == 1:
        (x,) = objective.terms
        if own := [form for form in equations if abs(form.terms.get(x, 0)) == 1]:
            equations.remove(longest := max(own, key=lambda form: len(form.terms)))
            objective -= longest * (objective.terms[x] * longest.terms[x])
    definitions = {defined_by(flat, form): form for form in equations}
    while True:
        parts = [(1, objective)]
        for x, factor in objective.terms.items():
            if (form := definitions.pop(x, None)) is not None:
                own_term, multiple = Form({x: factor}), -factor * form.terms[x]
                if _least(flat, own_term + form * multiple) >= _least(flat, own_term):
                    parts.append((multiple, form))
        if len(parts) == 1:
            return objective
        objective = Form.total(parts)


def _least(flat: FlatModel, form: Form) -> int:
    ends = ((factor, flat.domains[x >> 1]) for x, factor in form.terms.items())
    return form.constant + sum(factor * (domain.low if factor > 0 else domain.high) for factor, domain in ends)
