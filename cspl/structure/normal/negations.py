"""Negations go down to the comparisons, and implications become disjunctions."""

from __future__ import annotations

from cspl.network import build
from cspl.network.expression import Expression, Member, Operation, are_total
from cspl.structure.terms import NEGATIONS, as_test

_DUAL = {"and": "or", "or": "and"}


def pushed_down(condition: Expression, truth: bool = True) -> Expression:
    """The condition that this one has that truth, with only `and` and `or` above its literals.

    Conditions within terms stay as they are: a term such as `busy(p)` is often shared, with and without a `not`.
    """
    if not isinstance(condition, Operation):
        return condition if truth else build.negation(condition)
    operator, operands = condition.operator, condition.operands
    if operator == "not":
        return condition if truth and not condition.depth > 1 else pushed_down(operands[0], not truth)
    if operator == "->":
        parts = pushed_down(operands[0], not truth), pushed_down(operands[1], truth)
        return build.apply("or" if truth else "and", *parts)
    if operator in _DUAL:
        if truth and condition.depth == 1:
            return condition
        pushed = tuple([pushed_down(operand, truth) for operand in operands])
        return condition if pushed == operands else build.apply(operator if truth else _DUAL[operator], *pushed)
    if operator in ("==", "!=") and condition.depth == 1:
        test = as_test(condition, operator)
        if test and (test[0].low, test[0].high) == (0, 1) and test[1] in (0, 1):
            return pushed_down(test[0], truth == ((operator == "==") == test[1]))
    if truth:
        return condition
    if operator in NEGATIONS and are_total(operands):  # otherwise both may be false
        return build.apply(NEGATIONS[operator], *operands)
    if isinstance(condition, Member) and are_total(operands):
        return build.member(operands[0], condition.values, not condition.allowed)
    return build.negation(condition)
