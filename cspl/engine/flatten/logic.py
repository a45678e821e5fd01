"""`not`, `and`, `or`, `->` and `<->`."""

from __future__ import annotations

from cspl.engine.flatten.lowering import Lowering
from cspl.network.expression import Expression, Operation


def post(lowering: Lowering, condition: Operation, truth: bool) -> bool:
    if condition.operator == "<->":
        left, right = map(lowering.literal, condition.operands)
        lowering.builder.equate(left, right ^ (not truth))
    elif condition.operator == "not" or (condition.operator == "and") == truth:
        for operand, wanted in _operands(condition, truth):
            lowering.post(operand, wanted)
    else:
        lowering.builder.clause(_alternatives(lowering, condition, truth))
    return True


def literal(lowering: Lowering, condition: Operation) -> int:
    builder = lowering.builder
    if condition.operator == "<->":
        return builder.equivalence(*map(lowering.literal, condition.operands))
    truth = condition.operator != "and"
    return builder.disjunction(_alternatives(lowering, condition, truth)) ^ (not truth)


def _operands(condition: Operation, truth: bool) -> list[tuple[Expression, bool]]:
    """Each operand, with the truth of it that counts towards this truth of the whole."""
    first, *others = condition.operands
    return [(first, truth != (condition.operator in ("not", "->"))), *[(other, truth) for other in others]]


def _alternatives(lowering: Lowering, condition: Expression, truth: bool) -> list[int]:
    """Literals of which one holds just where the condition has that truth."""
    if isinstance(condition, Operation) and condition.operator in (("not", "or", "->") if truth else ("not", "and")):
        return [each for operand in _operands(condition, truth) for each in _alternatives(lowering, *operand)]
    return [lowering.literal(condition) ^ (not truth)]
