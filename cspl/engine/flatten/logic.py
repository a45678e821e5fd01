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
    literals = []
    waiting = [(condition, truth)]
    while waiting:
        each, wanted = waiting.pop()
        if not isinstance(each, Operation) or each.operator not in (("not", "or", "->") if wanted else ("not", "and")):
            literals.append(lowering.literal(each) ^ (not wanted))
        elif each.operator == "not":
            waiting.append((each.operands[0], not wanted))
        else:
            waiting += reversed(_operands(each, wanted))
    return literals
