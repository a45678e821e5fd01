"""Tasks on a resource."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from cspl.engine.core.views import variable_of
from cspl.engine.flatten import linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import FALSE, ONE, TRUE, Disjunctive, FlatTask
from cspl.engine.tuning import MAX_PAIRED_TASKS
from cspl.network.expression import Expression
from cspl.structure.terms import as_optional


def make_tasks(
    lowering: Lowering, starts: Sequence[Expression], durations: Sequence[Expression], demands: list[Form], most: int
) -> list[FlatTask]:
    """The tasks that can take room, on a resource whose capacity is at most `most`."""
    builder, tasks, latest = lowering.builder, [], 1
    for start, term, demand in zip(lowering.numbers(starts), durations, demands, strict=True):
        duration, chosen = optional_duration(lowering, term)
        present = builder.conjunction([chosen, linear.at_most(builder, duration) ^ 1])
        if present != FALSE and builder.bounds(demand)[1] > 0:
            times = linear.shifted_view(builder, start), linear.shifted_view(builder, start + duration)
            sizes = linear.variable(builder, duration), linear.variable(builder, demand)
            tasks.append(FlatTask(*times, *sizes, builder.guard(present)))
            latest = max(latest, *(abs(end) for form in (start, duration) for end in builder.bounds(form)))
            most = max(most, builder.bounds(demand)[1])
    if 16 * latest * (len(tasks) + 1) * max(most, 1) > LIMIT:
        raise TooWide
    return tasks


def keep_apart(builder: Builder, tasks: list[FlatTask]) -> None:
    """Put the tasks on one machine. Each pair that could meet gets a Boolean for its order, to branch and learn on."""
    paired = len(tasks) <= MAX_PAIRED_TASKS
    spans = [(task, Form.of_view(*task.start), Form.of_view(*task.end)) for task in tasks]
    for (first, start, end), (second, other_start, other_end) in combinations(spans, 2) if paired else ():
        overruns = end - other_start, other_end - start
        if all(builder.bounds(overrun)[1] > 0 for overrun in overruns):
            order = builder.new(0, 1)
            for overrun, chosen in zip(overruns, (builder.at_least(order, 1), builder.at_most(order, 0)), strict=True):
                linear.post_at_most(builder, overrun, builder.conjunction([chosen, first.present, second.present]))
            builder.flat.orderings.append((order, variable_of(first.start[0]), variable_of(second.start[0])))
    builder.add(Disjunctive([task._replace(demand=ONE) for task in tasks], paired))


def optional_duration(lowering: Lowering, term: Expression) -> tuple[Form, int]:
    """A duration and a literal: the term equals the duration where the literal holds, and is at most 0 elsewhere."""
    builder = lowering.builder
    size, present = as_optional(term)
    if present != 1:
        return lowering.number(size), lowering.literal(present)
    form = lowering.number(term)
    low, high = builder.bounds(form)
    if low <= 0 < high and len(form.terms) == 1 and builder.span(*form.terms) == 2:
        return Form({}, high), linear.at_most(builder, form) ^ 1
    return form, TRUE
