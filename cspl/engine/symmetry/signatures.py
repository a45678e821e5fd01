"""Hashes of how a problem uses each variable and each value. Interchangeable ones have the same; others seldom do."""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import repeat
from zlib import crc32

from cspl.budget import Budget
from cspl.engine.problem import Problem
from cspl.engine.symmetry.permutations import CIRCUITS, EQUALITIES
from cspl.network.expression import Element, Expression, Member, Operation, Sum, Variable

MAX_LISTED = 1000  # values of a set


class Signatures:
    """A use is hashed with the shape of all that surrounds it, in which a variable stands only for its array."""

    def __init__(self, problem: Problem, arrays: dict[Variable, int], budget: Budget) -> None:
        self.arrays = arrays
        self.of_variables: Counter[Variable] = Counter()
        self.of_values: defaultdict[int, Counter[int]] = defaultdict(Counter)  # by array
        self.numeric: set[int] = set()  # the arrays whose values matter as numbers
        self.weights: Counter[Variable] = Counter()  # the greatest coefficient of a term with the variable
        self._shapes: dict[Operation, int] = {}
        for expression in [*problem.conditions, problem.cost or 0]:
            budget.check()
            self._visit(expression, hash((self._shape(expression), expression is problem.cost)), 0)
            self._shapes.clear()

    def _shape(self, expression: Expression) -> int:
        if not isinstance(expression, Operation):
            return expression if isinstance(expression, int) else hash((self.arrays.get(expression, -1), 0))
        if expression not in self._shapes:
            operands, factors = expression.operands, _factors(expression)
            if _compares_names(expression):
                parts = [self._shape(each) for each in operands if not isinstance(each, int)]
            else:
                parts = list(map(hash, zip(map(self._shape, operands), factors, strict=False)))
            constant = expression.constant if isinstance(expression, Sum) else 0
            self._shapes[expression] = hash((crc32(expression.operator.encode()), constant, *sorted(parts)))
        return self._shapes[expression]

    def _visit(self, expression: Expression, context: int, weight: int) -> None:
        if isinstance(expression, Variable):
            self.numeric.add(self.arrays.get(expression, -1))
            self._use(expression, context, weight)
        if not isinstance(expression, Operation):
            return
        context = hash((context, self._shape(expression)))
        first, *others = operands = expression.operands
        if _compares_names(expression):
            variables = [each for each in operands if isinstance(each, Variable)]
            for variable in variables:
                self._use(variable, context, weight)
            for array in {self.arrays.get(variable, -1) for variable in variables}:
                self.of_values[array].update({each: context for each in operands if isinstance(each, int)})
        elif isinstance(expression, Member) and isinstance(first, Variable) and expression.values.size <= MAX_LISTED:
            self._use(first, context, weight)
            self.of_values[self.arrays.get(first, -1)].update(dict.fromkeys(expression.values, context))
        elif isinstance(expression, Element) and isinstance(first, Variable):
            self._use(first, context, weight)
            uses = self.of_values[self.arrays.get(first, -1)]
            for key, item in zip(expression.keys, others, strict=True):
                uses[key] += hash((context, self._shape(item)))
                self._visit(item, context, weight)
        else:
            for operand, factor in zip(operands, _factors(expression), strict=False):
                self._visit(operand, hash((context, factor)), max(weight, abs(factor)))

    def _use(self, variable: Variable, context: int, weight: int) -> None:
        self.of_variables[variable] += context
        self.weights[variable] = max(self.weights[variable], weight)


def _factors(operation: Operation) -> tuple[int, ...] | repeat[int]:
    return operation.coefficients if isinstance(operation, Sum) else repeat(1)


def _compares_names(operation: Operation) -> bool:
    return operation.depth == 1 and (operation.operator in EQUALITIES or operation.operator in CIRCUITS)
