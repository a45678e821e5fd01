"""`no_overlap`: a boolean for the order of each pair of tasks, which the search then branches on."""

from __future__ import annotations

from itertools import combinations

from cspl.engine.flatten import cumulative, linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.tasks import make_tasks
from cspl.engine.propagators.overload import Overload
from cspl.network.expression import Global

MAX_PAIRED = 150  # tasks; more are left to the time table


def post(lowering: Lowering, no_overlap: Global, truth: bool) -> bool:
    if not truth:
        return False
    builder = lowering.builder
    starts, durations = map(lowering.numbers, no_overlap.arguments)
    tasks = make_tasks(builder, starts, durations, [Form({}, 1)] * len(starts), 1)
    if len(tasks) > MAX_PAIRED:
        cumulative.post_time_table(builder, tasks, builder.constant(1))
        return True
    spans = [(Form.of_view(*start), Form.of_view(*end)) for start, end, _, _ in tasks]
    idle = [builder.at_most(duration, 0) for _, _, duration, _ in tasks]
    for first, second in combinations(range(len(tasks)), 2):
        order = builder.new(0, 1)
        for before, after, chosen in ((first, second, 1), (second, first, 0)):
            guard = builder.conjunction([builder.equal(order, chosen), idle[first] ^ 1, idle[second] ^ 1])
            linear.post_at_most(builder, spans[before][1] - spans[after][0], guard)
        builder.orderings.append((order, tasks[first][0][0] & ~1, tasks[second][0][0] & ~1))
    if len(tasks) > 2:
        builder.propagators.append(Overload(builder.store, tasks, builder.constant(1)))
    return True


def literal(lowering: Lowering, no_overlap: Global) -> int | None:
    tasks = list(zip(*map(lowering.numbers, no_overlap.arguments), strict=True))
    if len(tasks) > MAX_PAIRED:
        return None
    return lowering.builder.conjunction([_apart(lowering.builder, *pair) for pair in combinations(tasks, 2)])


def _apart(builder: Builder, first: tuple[Form, Form], second: tuple[Form, Form]) -> int:
    ways = first[1], second[1], first[0] + first[1] - second[0], second[0] + second[1] - first[0]
    return builder.disjunction([linear.at_most(builder, form) for form in ways])
