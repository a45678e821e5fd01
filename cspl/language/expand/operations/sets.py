"""`|`, `&` and `-` on sets of constants."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.diagnostics.wording import describe
from cspl.language.expand.context import Context
from cspl.language.expand.operations.containers import as_set, items_of, make_map, make_set
from cspl.language.expand.operations.moments import position_in
from cspl.language.expand.values import RANGES, SCALARS, Filtered, Map, Set, Value, positions
from cspl.network.domain import Domain

SetOperator = Literal["|", "&", "-"]
SETS = (Domain, Set, *RANGES)


def combine_sets(context: Context, operator: SetOperator, operands: Sequence[Value]) -> Value:
    maps = [operand for operand in operands if isinstance(operand, Map)]
    if operator == "|" and len(maps) == len(operands):
        context.spend(sum(len(each.items) for each in maps))
        return make_map(context, (entry for each in maps for entry in zip(each.keys, each.items, strict=True)))
    result, *others = (_constant_set(context, operator, operand) for operand in operands)
    for other in others:
        result = _combine_two(context, operator, result, other)
    return result


def _constant_set(context: Context, operator: SetOperator, value: Value) -> Value:
    if isinstance(value, Filtered) or (isinstance(value, Set) and not value.constant):
        hint = "ask about one value at a time: `v in a and v in b`"
        raise NeedsSolution(
            f"`{operator}` takes sets of constants, but this one depends on variables", hint, culprit=value
        )
    if isinstance(value, SETS):
        return as_set(context, value) if isinstance(value, RANGES) else value
    if isinstance(value, SCALARS) and operator != "-":
        word = "and" if operator == "&" else "or"
        raise ModelError(
            f"`{operator}` combines sets, but this is {describe(value)}", f"for conditions, write `{word}`"
        )
    raise ModelError(
        f"`{operator}` combines sets, but this is {describe(value)}", "`set(...)` makes one", culprit=value
    )


def _combine_two(context: Context, operator: SetOperator, left: Value, right: Value) -> Value:
    if isinstance(left, Domain) and isinstance(right, Domain):  # wide ranges are never written out
        context.spend(10 * (len(left.written) + len(right.written)))
        if operator == "|":
            return Domain([*left.written, *right.written])
        return left.intersection(right) if operator == "&" else left.difference(right)
    first, second = items_of(context, left), items_of(context, right)
    if operator == "|":
        return make_set(context, first + second)
    others = positions(second)
    return make_set(
        context, [item for item in first if (position_in(context, others, item) is None) == (operator == "-")]
    )
