"""Membership in a constant set."""

from __future__ import annotations

from cspl.engine.flatten import linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import FALSE, WORD
from cspl.network.domain import Domain
from cspl.network.expression import Member, Operation


def post(lowering: Lowering, member: Operation, truth: bool) -> bool:
    assert isinstance(member, Member)
    builder = lowering.builder
    x, values = _on_variable(builder, lowering.number(member.operands[0]), member.values)
    if member.allowed != truth:
        values = Domain.between(*builder.store.bounds(x)).difference(values)
    builder.restrict(x, values)
    return True


def literal(lowering: Lowering, member: Operation) -> int:
    assert isinstance(member, Member)
    return within(lowering.builder, lowering.number(member.operands[0]), member.values) ^ (not member.allowed)


def within(builder: Builder, form: Form, values: Domain) -> int:
    """The literal for the form's being one of the values."""
    x, values = _on_variable(builder, form, values)
    if values.size <= 1:
        return builder.equal(x, values.low) if values else FALSE
    if len(values.intervals) == 1 or builder.span(x) > WORD:
        gaps = [[builder.at_most(x, before), builder.at_least(x, after)] for before, after in _gaps(values)]
        ends = builder.at_least(x, values.low), builder.at_most(x, values.high)
        return builder.conjunction([*ends, *map(builder.disjunction, gaps)])
    inside = builder.disjunction([builder.equal(x, value) for value in values])
    builder.clause([inside, *[builder.equal(x, value) for value in builder.values(x) if value not in values]])
    return inside


def _on_variable(builder: Builder, form: Form, values: Domain) -> tuple[int, Domain]:
    """A variable, and the values of it that put the form among the given ones."""
    x, offset = linear.shifted_variable(builder, form)
    shifted = Domain((low - offset, high - offset) for low, high in values.intervals)
    return x, shifted.intersection(Domain.between(*builder.store.bounds(x)))


def _gaps(values: Domain) -> list[tuple[int, int]]:
    """The value before and the value after each gap."""
    return [(before[1], after[0]) for before, after in zip(values.intervals, values.intervals[1:], strict=False)]
