"""`min`, `max` and `abs`."""

from __future__ import annotations

from math import gcd

from cspl.engine.flatten import linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import Maximum
from cspl.network.expression import Operation


def extreme(lowering: Lowering, term: Operation) -> Form:
    forms = lowering.numbers(term.operands)
    if term.operator == "abs":
        return absolute(lowering.builder, forms[0])
    if term.operator == "max":
        return maximum(lowering.builder, forms)
    return -maximum(lowering.builder, [-form for form in forms])


def absolute(builder: Builder, form: Form) -> Form:
    low, high = builder.bounds(form)
    if low >= 0 or high <= 0:
        return form if low >= 0 else -form
    step = gcd(*form.terms.values())
    least = min(form.constant % step, -form.constant % step)  # its values may stride over 0
    form = Form.of_view(*linear.shifted_view(builder, form))
    result = maximum(builder, [form, -form])
    linear.post_at_most(builder, -result + least)
    return result


def maximum(builder: Builder, forms: list[Form]) -> Form:
    bounds = [builder.bounds(form) for form in forms]
    least = max(low for low, _ in bounds)
    forms = [form for form, (low, high) in zip(forms, bounds, strict=True) if high > least or low == least]
    if len(forms) == 1:
        return forms[0]
    terms = sorted({linear.shifted_view(builder, form) for form in forms})
    key = ("max", *terms)
    if key not in builder.shared:
        result = builder.new(least, max(high for _, high in bounds))
        for term in terms:
            linear.post_at_most(builder, Form.of_view(*term) - Form.of_view(result))
        builder.add(Maximum(terms, result))
        builder.shared[key] = result
    return builder.form(builder.shared[key])
