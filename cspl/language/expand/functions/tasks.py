"""The constraints on tasks and rectangles. One that a filter leaves out gets the length 0, so it takes no room."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import mixed_times
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import Context, check_size
from cspl.language.expand.functions.aggregates import when_present
from cspl.language.expand.functions.builtin import Arguments
from cspl.language.expand.operations.choices import either
from cspl.language.expand.operations.containers import optional_leaves
from cspl.language.expand.operations.infinity import where_finite
from cspl.language.expand.operations.moment_arithmetic import length_of
from cspl.language.expand.operations.moments import is_dated, on_one_clock
from cspl.language.expand.operations.ratios import on_one_scale, parts
from cspl.language.expand.operations.sorts import as_truth
from cspl.language.expand.values import Value
from cspl.moments import DATE, Moment
from cspl.network import build
from cspl.network.expression import Expression, Operation, is_total
from cspl.network.globals import GLOBALS
from cspl.network.globals.definition import NUMBER
from cspl.text import counted


@dataclass(frozen=True, slots=True)
class Tasks:
    name: str
    length: str  # the parameter that is 0 for an absent task
    units: Sequence[Sequence[str]]  # the parameters in each are measured alike, so they share a scale

    def apply(self, context: Context, arguments: Arguments) -> Value:
        kinds = GLOBALS[self.name].parameters
        lists: dict[str, Sequence[Value]] = {}
        filters = []
        for name, argument in zip(kinds, arguments, strict=True):
            if kinds[name] != NUMBER and isinstance(argument, (int, Fraction, Moment)):
                message = f"`{name}` needs a number for each task, but this is {describe(argument)}"
                raise ModelError(message, f"repeat it: `[{show(argument)}] * n`", culprit=argument)
            lists[name], conditions = (
                ([argument], None) if kinds[name] == NUMBER else optional_leaves(context, argument)
            )
            filters += [conditions] if conditions else []
        per_task = [name for name in kinds if kinds[name] != NUMBER]
        check_lengths(self.name, {name: len(lists[name]) for name in per_task})
        if lists.get("capacity") == [inf]:
            return True
        sort = None
        for starts, lengths in self.units:
            if any(is_dated(context, value) for value in (*lists[starts], *lists[lengths])):
                sort, lists[starts], lists[lengths] = _in_days(context, lists[starts], lists[lengths])
        for name in per_task:
            lists[name] = list(map(where_finite, lists[name]))
        if filters:
            present = self._one_filter(context, filters)
            for name in per_task:
                keep = when_present if name == self.length else _defined_when_absent
                lists[name] = [keep(context, *pair) for pair in zip(present, lists[name], strict=True)]
        terms: dict[str, Sequence[Expression]] = {}
        scales: dict[str, int] = {}
        for names in self.units:
            scaled, scale = on_one_scale(context, [value for name in names for value in lists[name]])
            remaining = iter(scaled)
            terms |= {name: [next(remaining) for _ in lists[name]] for name in names}
            scales |= dict.fromkeys(names, scale if isinstance(scale, int) else 1)
        call = build.global_constraint(self.name, *(terms[name] for name in kinds))
        if isinstance(call, Operation) and max(scales.values()) > 1:
            context.network.argument_scales[call] = tuple(scales[name] for name in kinds)
        if isinstance(call, Operation) and sort:
            context.network.time_sorts[call] = sort
        return as_truth(call)

    def _one_filter(self, context: Context, filters: Sequence[Sequence[Expression]]) -> Sequence[Expression]:
        first, *others = filters
        context.spend(sum(check_size(context, condition) for conditions in filters for condition in conditions))
        if not all(all(map(_same, first, other)) for other in others):
            hint = "give each list the same `if`, so that their items stay in step"
            raise ModelError(f"the lists given to `{self.name}` have different filters on variables", hint)
        return first


NO_OVERLAP = Tasks("no_overlap", "durations", [("starts", "durations")])
CUMULATIVE = Tasks("cumulative", "durations", [("starts", "durations"), ("demands", "capacity")])
NO_OVERLAP_2D = Tasks("no_overlap_2d", "widths", [("xs", "widths"), ("ys", "heights")])


def _in_days(
    context: Context, starts: Sequence[Value], lengths: Sequence[Value]
) -> tuple[str, list[Value], list[Value]]:
    """Starts are dates or times, and lengths are durations; beside dates, a number is so many days."""
    if not any(is_dated(context, start) for start in starts):
        raise mixed_times(next(each for each in lengths if is_dated(context, each)), starts[0])
    sort, days = on_one_clock(context, starts)
    for length in lengths:
        if sort != DATE and length != 0 and not (is_dated(context, length) or isinstance(length, str)):
            raise mixed_times(starts[0], length)
    return (
        sort,
        days,
        [length_of(context, each) if is_dated(context, each) or isinstance(each, str) else each for each in lengths],
    )


def check_lengths(function: str, lengths: Mapping[str, int]) -> None:
    if len(set(lengths.values())) > 1:
        sizes = ", ".join(f"`{name}` has {counted(length, 'item')}" for name, length in lengths.items())
        raise ModelError(f"the lists given to `{function}` must be equally long, but {sizes}")


def _defined_when_absent(context: Context, condition: Expression, value: Value) -> Value:
    numerator, denominator = parts(value)
    return value if is_total(numerator) and isinstance(denominator, int) else either(context, condition, value, 0)


def _same(left: Expression, right: Expression) -> bool:
    """Whether two expressions are written alike."""
    if left is right or not isinstance(left, Operation) or not isinstance(right, Operation):
        return left == right
    alike = (left.operator, left.details, len(left.operands)) == (right.operator, right.details, len(right.operands))
    return alike and all(map(_same, left.operands, right.operands))
