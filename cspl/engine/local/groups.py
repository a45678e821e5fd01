"""The operands of an `alldiff`, as flat arrays: there may be millions."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.engine import native
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.network.expression import Expression, Node, Sum, Variable

LARGEST = 2**40  # of a value or a constant


class Group:
    """Terms `sign × variable + constant` that all differ. They lie in `low..high`."""

    def __init__(
        self, operands: Sequence[Expression], position: dict[Variable, int], name: Callable[[Expression], int]
    ) -> None:
        """`position` is empty if each variable's position is its index. `name` gives the position of a further
        variable, which stands for an operand of another form."""
        self.memory: native.Memory = {}
        self.size = len(operands)
        self.variables, self.signs = native.ints(self.memory, self.size), native.chars(self.memory, self.size)
        self.constants = native.longs(self.memory, self.size)
        self.low, self.high = (LARGEST, -LARGEST) if operands else (0, 0)
        for place in range(self.size):
            term = self._unshifted(place, operands[place])
            if not isinstance(term, Variable):
                self.variables[place] = name(term)
            else:
                self.variables[place] = position[term] if position else term.index

    def _unshifted(self, place: int, operand: Expression) -> Expression:
        """Note its bounds, sign and constant, and return what is left."""
        if isinstance(operand, int):
            self._cover(operand, operand)
        else:
            node: Node = operand
            self._cover(node.low, node.high)
        self.signs[place] = 1
        if not isinstance(operand, Sum):
            return operand
        total = operand
        if len(total.operands) != 1 or not isinstance(total.operands[0], Variable):
            return total
        if abs(total.coefficients[0]) != 1 or abs(total.constant) > 2 * LARGEST:
            return total
        self.signs[place], self.constants[place] = total.coefficients[0], total.constant
        return total.operands[0]

    def _cover(self, low: int, high: int) -> bool:
        if low < self.low or high > self.high:
            if low < -LARGEST or high > LARGEST:
                raise Unsupported
            self.low, self.high = min(self.low, low), max(self.high, high)
        return True
