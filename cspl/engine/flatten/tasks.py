"""Tasks on a resource."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.engine.flatten import arithmetic, linear
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import FALSE, TRUE, Task
from cspl.network import build
from cspl.network.expression import Expression, Operation, Sum, bounds


def make_tasks(
    lowering: Lowering, starts: Sequence[Expression], durations: Sequence[Expression], demands: list[Form], most: int
) -> list[Task]:
    """The tasks that can take room, on a resource whose capacity is at most `most`."""
    builder, tasks, latest = lowering.builder, [], 1
    for start, term, demand in zip(lowering.numbers(starts), durations, demands, strict=True):
        duration, chosen = optional_duration(lowering, term)
        present = builder.conjunction([chosen, linear.at_most(builder, duration) ^ 1])
        if present != FALSE and builder.bounds(demand)[1] > 0:
            times = linear.shifted_view(builder, start), linear.shifted_view(builder, start + duration)
            load = linear.variable(builder, arithmetic.multiply(builder, builder.flag(chosen), demand))
            tasks.append(Task(*times, linear.variable(builder, duration), load, builder.guard(present)))
            latest = max(latest, *(abs(end) for form in (start, duration) for end in builder.bounds(form)))
            most = max(most, builder.bounds(demand)[1])
    if 4 * latest * (len(tasks) + 1) * most > LIMIT:
        raise TooWide
    return tasks


def optional_duration(lowering: Lowering, term: Expression) -> tuple[Form, int]:
    """A duration and a literal: the term equals the duration where the literal holds, and is at most 0 elsewhere."""
    builder = lowering.builder
    if isinstance(term, Sum) and len(term.operands) == 1 and term.constant == 0 and term.coefficients[0] > 0:
        duration, chosen = optional_duration(lowering, term.operands[0])
        return duration * term.coefficients[0], chosen
    if isinstance(term, Operation) and term.operator == "if" and 0 in term.operands[1:]:
        test, then, otherwise = term.operands
        duration, chosen = optional_duration(lowering, then if otherwise == 0 else otherwise)
        return duration, builder.conjunction([chosen, lowering.literal(test) ^ (otherwise != 0)])
    if isinstance(term, Operation) and term.operator == "*":
        tests = [factor for factor in term.operands if bounds(factor) == (0, 1)]
        others = [factor for factor in term.operands if bounds(factor) != (0, 1)]
        chosen = builder.conjunction([lowering.literal(build.condition(test)) for test in tests])
        return lowering.number(build.apply("*", *others) if others else 1), chosen
    if isinstance(term, Operation) and term.is_condition:
        return Form({}, 1), lowering.literal(term)
    form = lowering.number(term)
    low, high = builder.bounds(form)
    if low <= 0 < high and len(form.terms) == 1 and builder.span(*form.terms) == 2:
        return Form({}, high), linear.at_most(builder, form) ^ 1
    return form, TRUE
