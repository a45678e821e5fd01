"""Solves some of a network's constraints, at a cost that does not grow with the variables they leave out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cspl.network import build
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, Variable
from cspl.network.network import Constraint, Network
from cspl.solving.driver import Request, Run


def solve_part(network: Network, constraints: Sequence[Constraint], request: Request) -> Values | None:
    """Values for all the network's variables, none of whose domains is empty, that satisfy just these constraints."""
    used = dict.fromkeys(variable for constraint in constraints for variable in constraint.scope)
    if 2 * len(used) > len(network.variables):
        return next(Run(network.with_constraints(constraints), request).solutions(), None)
    part = Network(network.name)
    part.symbols = network.symbols
    copies = {variable: part.declare(variable.name, variable.domain, variable.kind) for variable in used}
    part.constraints = [Constraint(_copied(each.expression, copies), each.span) for each in constraints]
    found = next(Run(part, request).solutions(), None)
    if found is None:
        return None
    values = [variable.low for variable in network.variables]
    for variable, value in zip(used, found, strict=True):
        values[variable.index] = value
    return values


def _copied(expression: Expression, copies: Mapping[Variable, Variable]) -> Expression:
    if isinstance(expression, int):
        return expression
    if isinstance(expression, Variable):
        return copies[expression]
    return build.with_operands(expression, [_copied(operand, copies) for operand in expression.operands])
