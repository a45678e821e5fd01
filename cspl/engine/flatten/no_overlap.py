"""`no_overlap`, and `no_overlap_2d`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from cspl.engine.flatten import decomposed, extremes, linear
from cspl.engine.flatten.form import Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import Cumulative
from cspl.engine.flatten.tasks import keep_apart, make_tasks
from cspl.network.expression import Expression, Global, Operation


def post(lowering: Lowering, no_overlap: Operation, truth: bool) -> bool:
    assert isinstance(no_overlap, Global)
    if truth:
        starts, durations = no_overlap.arguments
        keep_apart(lowering.builder, make_tasks(lowering, starts, durations, [Form({}, 1)] * len(starts), 1))
    return truth


def post_rectangles(lowering: Lowering, no_overlap: Operation, truth: bool) -> bool:
    """Each pair lies apart in one of four ways. Along either axis, the rectangles are also tasks on a resource."""
    assert isinstance(no_overlap, Global)
    if not decomposed.post(lowering, no_overlap, truth):
        return False
    xs, ys, widths, heights = no_overlap.arguments
    with suppress(TooWide):
        _project(lowering, xs, widths, ys, heights)
        _project(lowering, ys, heights, xs, widths)
    return True


def _project(
    lowering: Lowering,
    starts: Sequence[Expression],
    lengths: Sequence[Expression],
    bases: Sequence[Expression],
    heights: Sequence[Expression],
) -> None:
    """The rectangles that one line crosses fit between the lowest base and the highest top."""
    builder = lowering.builder
    sides = list(zip(lowering.numbers(bases), lowering.numbers(heights), strict=True))
    if len(sides) < 3:
        return
    demands = [extremes.maximum(builder, [height, Form({})]) for _, height in sides]
    floor = min(builder.bounds(base)[0] for base, _ in sides)
    capacity = extremes.maximum(builder, [Form({}, floor), *[base + height for base, height in sides]]) - floor
    tasks = make_tasks(lowering, starts, lengths, demands, builder.bounds(capacity)[1])
    builder.add(Cumulative(tasks, linear.variable(builder, capacity)))
