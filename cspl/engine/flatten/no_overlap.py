"""`no_overlap`: a boolean for the order of each pair of tasks, which the search then branches on."""

from __future__ import annotations

from itertools import combinations

from cspl.engine.core.views import variable_of
from cspl.engine.flatten import linear
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import Disjunctive
from cspl.engine.flatten.tasks import make_tasks
from cspl.network.expression import Global, Operation

MAX_PAIRED = 150  # tasks; more are left to the time table


def post(lowering: Lowering, no_overlap: Operation, truth: bool) -> bool:
    assert isinstance(no_overlap, Global)
    if not truth:
        return False
    builder = lowering.builder
    starts, durations = no_overlap.arguments
    tasks = make_tasks(lowering, starts, durations, [Form({}, 1)] * len(starts), 1)
    paired = len(tasks) <= MAX_PAIRED
    for first, second in combinations(tasks, 2) if paired else ():
        order = builder.new(0, 1)
        for before, after, chosen in ((first, second, 1), (second, first, 0)):
            guard = builder.conjunction([builder.equal(order, chosen), first.present, second.present])
            linear.post_at_most(builder, Form.of_view(*before.end) - Form.of_view(*after.start), guard)
        builder.flat.orderings.append((order, variable_of(first.start[0]), variable_of(second.start[0])))
    builder.add(Disjunctive(tasks, paired))
    return True
