"""Recognizes vertex coloring, whatever file it came from."""

from __future__ import annotations

from cspl.network.expression import Operation, Variable
from cspl.network.network import Network


def coloring_edges(network: Network) -> list[tuple[int, int]] | None:
    """The two variable indexes of each constraint, if all are `x != y` and all variables have the same domain."""
    variables = network.variables
    if not variables or any(variable.domain != variables[0].domain for variable in variables):
        return None
    edges = []
    for constraint in network.constraints:
        expression = constraint.expression
        if not isinstance(expression, Operation) or expression.operator != "!=":
            return None
        left, right = expression.operands
        if not isinstance(left, Variable) or not isinstance(right, Variable) or left is right:
            return None
        edges.append((left.index, right.index))
    return edges
