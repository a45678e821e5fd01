"""Small questions about the shape of a term."""

from __future__ import annotations

from collections.abc import Hashable

from cspl.network import build
from cspl.network.expression import Expression, Operation, Sum, Variable, bounds

NEGATIONS = {"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


def as_sum(term: Expression) -> tuple[tuple[Expression, ...], tuple[int, ...], int]:
    """Its operands, their coefficients and its constant, as if it were a sum."""
    if isinstance(term, Sum):
        return term.operands, term.coefficients, term.constant
    return ((), (), term) if isinstance(term, int) else ((term,), (1,), 0)


def as_test(term: Expression, operator: str = "==") -> tuple[Variable, int] | None:
    """The variable and the value of `x == 3` or `3 == x`."""
    if isinstance(term, Operation) and term.operator == operator:
        left, right = term.operands
        if isinstance(left, Variable) and isinstance(right, int):
            return left, right
        if isinstance(right, Variable) and isinstance(left, int):
            return right, left
    return None


def as_edge(condition: Expression) -> tuple[Variable, Variable] | None:
    """The two variables of a condition `x != y`."""
    if isinstance(condition, Operation) and condition.operator == "!=":
        left, right = condition.operands
        if isinstance(left, Variable) and isinstance(right, Variable) and left is not right:
            return left, right
    return None


def as_optional(size: Expression) -> tuple[Expression, Expression]:
    """A size and a condition: the term, which is always defined, is that size where the condition holds, and else 0.

    `3 * (m == 1)` and `3 if m == 1 else 0` both give 3 and `m == 1`.
    """
    if isinstance(size, int):
        return size, 1
    if isinstance(size, Variable) or size.is_condition:
        return (1, size) if bounds(size) == (0, 1) else (size, 1)
    if isinstance(size, Sum) and len(size.operands) == 1 and size.constant == 0 and size.coefficients[0] > 0:
        inner, present = as_optional(size.operands[0])
        return build.linear([(size.coefficients[0], inner)]), present
    if size.operator == "if" and 0 in size.operands[1:]:
        test, then, otherwise = size.operands
        inner, present = as_optional(then if otherwise == 0 else otherwise)
        return inner, build.apply("and", present, test if otherwise == 0 else build.negation(test))
    if size.operator == "*":
        tests = [factor for factor in size.operands if bounds(factor) == (0, 1)]
        others = [factor for factor in size.operands if bounds(factor) != (0, 1)]
        return build.apply("*", 1, *others), build.apply("and", 1, *tests)
    return size, 1


def key_of(term: Expression) -> Hashable:
    """Equal for terms that are written alike, which the terms themselves are not."""
    if not isinstance(term, Operation):
        return term
    return term.operator, term.details, tuple(map(key_of, term.operands))
