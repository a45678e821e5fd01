"""`cumulative`."""

from __future__ import annotations

from cspl.engine.flatten import linear
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import Cumulative
from cspl.engine.flatten.tasks import keep_apart, make_tasks
from cspl.network.expression import Global, Operation


def post(lowering: Lowering, cumulative: Operation, truth: bool) -> bool:
    assert isinstance(cumulative, Global)
    builder = lowering.builder
    starts, durations, *amounts = cumulative.arguments
    demands, (capacity,) = map(lowering.numbers, amounts)
    if not truth or any(builder.bounds(demand)[0] < 0 for demand in demands):
        return False
    linear.post_at_most(builder, -capacity)
    tasks = make_tasks(lowering, starts, durations, demands, builder.bounds(capacity)[1])
    for task in tasks:
        linear.post_at_most(builder, builder.form(task.demand) - capacity, task.present)
    resource = Cumulative(tasks, linear.variable(builder, capacity))
    if len(resource.exclusive_tasks(builder.store.bounds)) == len(tasks):
        keep_apart(builder, tasks)
    else:
        builder.add(resource)
    return True
