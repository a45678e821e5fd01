"""The proof that a permutation of variables and values maps a problem to itself."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from cspl.budget import Budget
from cspl.engine.problem import Assignment, Problem
from cspl.network.domain import Domain
from cspl.network.expression import Element, Expression, Global, Member, Operation, Sum, Variable

EQUALITIES = frozenset(["==", "!=", "alldiff", "count"])  # these see only which operands are equal
COMMUTATIVE = frozenset(["and", "or", "*", "min", "max", "==", "!=", "<->", "alldiff"])
# Globals whose first so many arguments are columns of a table, in which the order of the rows does not matter.
COLUMNS = {"no_overlap": 2, "cumulative": 3, "no_overlap_2d": 4, "circuit": 2, "subcircuit": 2}
CIRCUITS = frozenset(["circuit", "subcircuit"])


@dataclass
class Symmetry:
    """It gives the value of each variable to its image; that of a `renamed` variable by another name."""

    images: dict[Variable, Variable]
    renamed: set[Variable]
    names: dict[int, int]

    def of_solution(self, solution: Assignment) -> Assignment:
        image = dict(solution)
        for variable in {*self.images, *self.renamed}:
            value = solution[variable]
            image[self.images.get(variable, variable)] = (
                self.names.get(value, value) if variable in self.renamed else value
            )
        return image

    def of_domain(self, domain: Domain) -> Domain:
        kept = domain.difference(Domain.of(self.names))
        return Domain([*kept.intervals, *((new, new) for old, new in self.names.items() if old in domain)])


class ValueMatters(Exception):
    """A renamed variable is used as a number."""


class Verifier:
    """Expressions that differ only in the order of operands that may come in any order get the same number."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.numbers: dict[Hashable, int] = {}
        self.permutation = Symmetry({}, set(), {})
        self.original = self._whole()

    def is_symmetry(self, permutation: Symmetry) -> bool:
        self.permutation, domains = permutation, self.problem.domains
        renamed = {domain: permutation.of_domain(domain) for domain in {domains[each] for each in permutation.renamed}}
        for variable in {*permutation.images, *permutation.renamed}:
            domain = renamed[domains[variable]] if variable in permutation.renamed else domains[variable]
            if domains.get(permutation.images.get(variable, variable)) != domain:
                return False
        try:
            return self._whole() == self.original
        except ValueMatters:
            return False

    def _whole(self) -> tuple[int, set[int]]:
        conditions = set()
        for condition in self.problem.conditions:
            self.budget.check()
            conditions.add(self._number(condition))
        return self._number(self.problem.cost or 0), conditions

    def _number(self, expression: Expression) -> int:
        key: Hashable = expression
        if isinstance(expression, Operation):
            key = (expression.operator, *self._key(expression))
        elif isinstance(expression, Variable):
            if expression in self.permutation.renamed:
                raise ValueMatters
            key = self.permutation.images.get(expression, expression)
        return self.numbers.setdefault(key, len(self.numbers))

    def _name(self, operand: Expression) -> int:
        """The number of a renamed variable, or of a constant that is compared with one."""
        key: Expression
        if isinstance(operand, int):
            key = self.permutation.names.get(operand, operand)
        elif isinstance(operand, Variable) and operand in self.permutation.renamed:
            key = self.permutation.images.get(operand, operand)
        else:
            raise ValueMatters
        return self.numbers.setdefault(key, len(self.numbers))

    def _key(self, operation: Operation) -> tuple[Hashable, ...]:
        operator, operands, permutation = operation.operator, operation.operands, self.permutation
        is_renamed = operands[0] in permutation.renamed
        if isinstance(operation, Member):
            if is_renamed:
                return self._name(operands[0]), permutation.of_domain(operation.values), operation.allowed
            return self._number(operands[0]), operation.values, operation.allowed
        if isinstance(operation, Element):
            keys = [permutation.names.get(key, key) for key in operation.keys] if is_renamed else operation.keys
            index = self._name(operands[0]) if is_renamed else self._number(operands[0])
            return index, *sorted(zip(keys, map(self._number, operands[1:]), strict=True))
        by_name = (operator in EQUALITIES or operator in CIRCUITS) and not permutation.renamed.isdisjoint(operands)
        numbers = list(map(self._name if by_name else self._number, operands))
        if isinstance(operation, Sum):
            return operation.constant, *sorted(zip(numbers, operation.coefficients, strict=True))
        if isinstance(operation, Global) and operator in COLUMNS:
            columns = [numbers[part] for part in operation.slices[: COLUMNS[operator]]]
            return *sorted(zip(*columns, strict=True)), *numbers[sum(map(len, columns)) :]
        if operator == "count":
            return numbers[0], *sorted(numbers[1:])
        return operation.details, *(sorted(numbers) if operator in COMMUTATIVE else numbers)
