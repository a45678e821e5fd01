"""Some of a network's constraints as a network, whose size does not grow with the variables that they leave out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cspl.network import build
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, Variable
from cspl.network.network import Constraint, Network


class Subnetwork:
    """`network` has one constraint for each of those given, in their order. No domain may be empty."""

    def __init__(
        self, whole: Network, constraints: Sequence[Constraint], equal: Mapping[Variable, Variable] | None = None
    ) -> None:
        """Each key of `equal` is replaced by its value."""
        equal = equal or {}
        used = dict.fromkeys(equal.get(each, each) for part in constraints for each in part.scope)
        self._whole = whole
        if 2 * len(used) > len(whole.variables) or whole.families:
            self.network = whole.with_constraints(constraints)
            self._copies = {variable: variable for variable in whole.variables}
        else:
            self.network = Network(whole.name)
            self.network.symbols = whole.symbols
            self._copies = {each: self.network.declare(each.name, each.domain, each.kind) for each in used}
        self._copies |= {each: self._copies[other] for each, other in equal.items() if other in self._copies}
        changed = {variable for variable, copy in self._copies.items() if copy is not variable}
        self.network.constraints = [
            each if changed.isdisjoint(each.scope) else Constraint(_copied(each.expression, self._copies), each.span)
            for each in constraints
        ]

    def widened(self, found: Values) -> Values:
        """A solution of the part as values for all the variables of the whole."""
        values = [variable.low for variable in self._whole.variables]
        for variable, copy in self._copies.items():
            values[variable.index] = found[copy.index]
        return values


def _copied(expression: Expression, copies: Mapping[Variable, Variable]) -> Expression:
    if isinstance(expression, int):
        return expression
    if isinstance(expression, Variable):
        return copies[expression]
    return build.with_operands(expression, [_copied(operand, copies) for operand in expression.operands])
