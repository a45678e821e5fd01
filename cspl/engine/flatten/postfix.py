"""Writes an expression as code for `PostfixProgram`."""

from __future__ import annotations

from math import prod

from cspl.engine.core.program import OPERATIONS
from cspl.engine.flatten.form import LIMIT
from cspl.network.domain import Domain
from cspl.network.expression import Element, Expression, Member, Operation, Sum, Variable, bounds
from cspl.network.matrix import Lookup


class NoCode(Exception):
    """The machine lacks an operation, or a term could overflow."""


def postfix(expression: Expression, places: dict[Variable, int]) -> list[int]:
    if _magnitude(expression) > LIMIT:
        raise NoCode
    if isinstance(expression, int):
        return [OPERATIONS["constant"], expression]
    if isinstance(expression, Variable):
        return [OPERATIONS["load"], places[expression]]
    if isinstance(expression, Sum):
        terms = list(zip(expression.coefficients, expression.operands, strict=True))
        if abs(expression.constant) + sum(abs(factor) * _magnitude(term) for factor, term in terms) > LIMIT:
            raise NoCode
        code = postfix(expression.constant, places)
        for factor, term in terms:
            code += [*postfix(term, places), OPERATIONS["add"], factor]
        return code
    name, operands = _instruction(expression)
    if name not in OPERATIONS or (name == "*" and prod(map(_magnitude, operands)) > LIMIT):
        raise NoCode
    return [*(word for operand in operands for word in postfix(operand, places)), OPERATIONS[name], len(operands)]


def _instruction(operation: Operation) -> tuple[str, list[Expression]]:
    if isinstance(operation, Lookup):
        operation = operation.as_element()
    first, *others = operation.operands
    if isinstance(operation, Element):
        return "pick", [*(each for pair in zip(operation.keys, others, strict=True) for each in pair), first]
    if operation.operator == "if":
        return "pick", [1, others[0], 0, others[1], first]
    if isinstance(operation, Member):
        possible = Domain.between(*bounds(first))
        values = (possible.intersection if operation.allowed else possible.difference)(operation.values)
        return "within", [first, *(end for interval in values.intervals for end in interval)]
    return operation.operator, [first, *others]


def _magnitude(expression: Expression) -> int:
    low, high = bounds(expression)
    return max(-low, high, 1)
