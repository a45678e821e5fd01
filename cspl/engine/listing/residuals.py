"""What is left of conditions as their variables get values. Equal remainders get one number, however they arose."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from itertools import combinations
from typing import NamedTuple

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import COMPARISONS, Expression, Operation, Sum, Variable, bounds, conjuncts, variables_of
from cspl.structure.normal import unary

WHOLE = ""  # in the place of a comparison: the term is a condition itself
WORK_PER_NODE = 1500


class Residue(NamedTuple):
    """Conditions that must all hold, by their numbers; and values that variables must not take, by their bits."""

    conditions: list[int]
    excluded: list[tuple[int, Domain]]


class Residuals:
    """A condition is `term + constant COMPARISON 0`, so that the partial sums of a long sum share its remaining terms.

    A set of variables is an integer's bits. Raises `Undefined` for a value that leaves some term without one.
    """

    def __init__(self, bits: Mapping[Variable, int]) -> None:
        self.bits = bits
        self.variables = {bit: variable for variable, bit in bits.items()}
        self.work = self.size = 0
        self.terms: list[Expression] = []
        self.term_scopes: list[int] = []
        self.conditions: list[tuple[str, int, int]] = []  # comparison, term, constant
        self.scopes: list[int] = []  # of the conditions
        self._term_numbers: dict[Hashable, int] = {}
        self._term_steps: dict[tuple[int, int, int], tuple[int, int]] = {}
        self._residues: dict[tuple[str, int, int], Residue | None] = {}
        self._steps: dict[tuple[int, int, int], Residue | None] = {}

    def read(self, conditions: Iterable[Expression]) -> Residue | None:
        """None if they cannot all hold."""
        whole = Residue([], [])
        for condition in conditions:
            if (residue := self._read(condition)) is None:
                return None
            whole.conditions.extend(residue.conditions)
            whole.excluded.extend(residue.excluded)
        return whole

    def assign(self, condition: int, bit: int, value: int) -> Residue | None:
        key = (condition, bit, value)
        if key not in self._steps:
            comparison, term, constant = self.conditions[condition]
            self.work += 1000
            self.size += 10
            if comparison == WHOLE:
                self._steps[key] = self.read(conjuncts(self._substituted(term, bit, value)))
            else:
                if (term, bit, value) not in self._term_steps:
                    self._term_steps[term, bit, value] = self._split(self._substituted(term, bit, value))
                rest, added = self._term_steps[term, bit, value]
                self._steps[key] = self._residue(comparison, rest, constant + added)
        return self._steps[key]

    def _substituted(self, term: int, bit: int, value: int) -> Expression:
        expression = self.terms[term]
        self.work += WORK_PER_NODE * (1 if isinstance(expression, int) else expression.size)
        return _simplified(expression, self.variables[bit], value)

    def _read(self, condition: Expression) -> Residue | None:
        if isinstance(condition, int):
            return Residue([], []) if condition else None
        if isinstance(condition, Operation) and condition.operator in COMPARISONS:
            left, right = condition.operands
            return self._residue(condition.operator, *self._split(build.linear([(1, left), (-1, right)])))
        if isinstance(condition, Operation) and condition.operator == "alldiff":
            taken = [operand for operand in condition.operands if isinstance(operand, int)]
            others = [operand for operand in condition.operands if not isinstance(operand, int)]
            if taken:
                pairs = [*combinations(taken, 2), *((other, value) for other in others for value in taken)]
                self.work += 5 * WORK_PER_NODE * len(pairs)
                rest = [build.global_constraint("alldiff", others)] if len(others) > 1 else []
                return self.read([*rest, *(build.apply("!=", *pair) for pair in pairs)])
        return self._residue(WHOLE, self._number(condition), 0)

    def _split(self, term: Expression) -> tuple[int, int]:
        """The number of the term without its constant, and that constant."""
        if isinstance(term, Sum):
            return self._number(build.linear(zip(term.coefficients, term.operands, strict=True))), term.constant
        return (self._number(0), term) if isinstance(term, int) else (self._number(term), 0)

    def _number(self, term: Expression) -> int:
        number = self._term_numbers.setdefault(_shape(term), len(self.terms))
        if number == len(self.terms):
            self.terms.append(term)
            self.term_scopes.append(sum(self.bits[variable] for variable in variables_of([term])))
            self.size += 10 * (1 if isinstance(term, int) else term.size)
        return number

    def _residue(self, comparison: str, term: int, constant: int) -> Residue | None:
        key = (comparison, term, constant)
        if key not in self._residues:
            self.work += 3 * WORK_PER_NODE
            self._residues[key] = self._new_residue(comparison, term, constant)
        return self._residues[key]

    def _new_residue(self, comparison: str, term: int, constant: int) -> Residue | None:
        condition, scope = self.terms[term], self.term_scopes[term]
        if comparison != WHOLE:
            condition = build.apply(comparison, condition, -constant)
        low, high = bounds(condition)
        if low == high or isinstance(condition, int):
            return Residue([], []) if low else None
        if scope in self.variables:
            variable = self.variables[scope]
            self.work += 100 * min(variable.domain.size, 100) * condition.size
            if (values := unary.breaking_values(condition, variable)) is not None:
                return Residue([], [(scope, values)])
        self.conditions.append((comparison, term, constant))
        self.scopes.append(scope)
        return Residue([len(self.scopes) - 1], [])


def _simplified(expression: Expression, variable: Variable, value: int) -> Expression:
    if not isinstance(expression, Operation):
        return value if expression is variable else expression
    operands = [_simplified(operand, variable, value) for operand in expression.operands]
    if all(new is old for new, old in zip(operands, expression.operands, strict=True)):
        return expression
    first, operator = operands[0], expression.operator
    if operator == "count" and expression.total:  # as a sum, it forgets which items were counted
        result = build.linear([(1, build.apply("==", item, first)) for item in operands[1:]])
    elif operator in ("->", "<->") and first == 1:
        result = build.condition(operands[1])
    else:
        result = build.with_operands(expression, operands)
    return result.low if isinstance(result, Operation) and result.total and result.low == result.high else result


def _shape(expression: Expression) -> Hashable:
    if isinstance(expression, Operation):
        return expression.operator, expression.details, *map(_shape, expression.operands)
    return expression
