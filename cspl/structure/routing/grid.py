"""Evaluates an expression for many legs at once, and leaves open the variables that it is linear in.

What a rule says of a leg then comes out the same, however it is spelled. An undefined value is NaN.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from cspl.network.domain import Domain
from cspl.network.expression import Element, Expression, Member, Operation, Sum, Variable, are_total
from cspl.network.matrix import Keys, Lookup, Matrix
from cspl.structure.routing.fact import Array

Numbers = Any  # a number, or an array with an axis for the origins and one for the targets, either of length 1
NO_VARIABLE = -1
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "!=": "=="}


class Irregular(Exception):
    """The expression has no form that a table can hold."""


@dataclass(frozen=True)
class Affine:
    """`constant + Σ coefficient × variable`, where a term has the coefficients and the indexes of the variables."""

    constant: Numbers
    terms: tuple[tuple[Numbers, Numbers], ...] = ()

    def __add__(self, other: Affine) -> Affine:
        return Affine(self.constant + other.constant, self.terms + other.terms)

    def __mul__(self, factor: Numbers) -> Affine:
        return Affine(self.constant * factor, tuple((each * factor, index) for each, index in self.terms))

    def only(self, where: Numbers) -> Affine:
        """Zero elsewhere."""
        terms = tuple((each * where, index) for each, index in self.terms)
        return Affine(np.where(where, self.constant, 0.0), terms)


@dataclass(frozen=True)
class LegInequality:
    """`affine >= 0` on the legs `where` it applies."""

    where: Numbers
    affine: Affine


class Grid:
    def __init__(self, given: Mapping[Any, Affine], arrays: dict[object, Any], *, is_exact: bool = False) -> None:
        self.given = given  # the values of some variables or operations
        self.arrays = arrays  # matrices and lists of variables, converted once for all grids
        self.is_exact = is_exact  # whether inequalities must say all that their condition does

    def number(self, expression: Expression) -> Numbers:
        affine = self.affine(expression)
        if affine.terms:
            raise Irregular
        return affine.constant

    def affine(self, expression: Expression) -> Affine:
        if isinstance(expression, int):
            return Affine(float(expression))
        if expression in self.given:
            return self.given[expression]
        if isinstance(expression, Variable):
            if expression.index < 0 or expression.kind == "list":
                raise Irregular
            return Affine(0.0, ((1.0, expression.index),))
        operands = expression.operands
        if isinstance(expression, Sum):
            return self._sum(list(zip(expression.coefficients, operands, strict=True)), expression.constant)
        if isinstance(expression, Element):
            return self._element(positions_among(expression.keys, self.number(operands[0])), operands[1:])
        if isinstance(expression, Lookup):
            return Affine(self._lookup(expression.matrix, *map(self.number, operands)))
        if expression.operator == "if":
            return self._choice(self.number(operands[0]) != 0, operands[1], operands[2])
        if expression.operator == "*":
            return reduce(_product, map(self.affine, operands))
        if isinstance(expression, Member):
            value = self.number(operands[0])
            return Affine(1.0 * ((contains(expression.values, value) == expression.allowed) & ~np.isnan(value)))
        if expression.operator not in _FUNCTIONS:
            raise Irregular
        with np.errstate(all="ignore"):
            return Affine(1.0 * _FUNCTIONS[expression.operator](*map(self.number, operands)))

    def inequalities(self, condition: Expression, where: Numbers = np.True_) -> Iterator[LegInequality]:
        """What the condition comes to. `x == max(y, z)` counts as `x >= max(y, z)`, whose least solution it is."""
        if not np.any(where):
            return
        name = condition.operator if isinstance(condition, Operation) and condition not in self.given else ""
        operands = condition.operands if isinstance(condition, Operation) else ()
        inner = operands[0] if name == "not" else None
        if isinstance(inner, Operation) and inner.operator in _OPPOSITE and are_total(inner.operands):
            name, operands = _OPPOSITE[inner.operator], inner.operands
        if name == "and":
            for operand in operands:
                yield from self.inequalities(operand, where)
        elif name == "->":
            yield from self.inequalities(operands[1], where & (self.number(operands[0]) != 0))
        elif name == "or":
            yield from self._alternatives(operands, where)
        elif name in ("==", "<", "<=", ">", ">="):
            yield from self._comparison(name, operands[0], operands[1], where)
        else:
            yield LegInequality(where, self.affine(condition) + Affine(-1.0))

    def _alternatives(self, operands: Sequence[Expression], where: Numbers) -> Iterator[LegInequality]:
        undecided: list[Expression] = []
        for operand in operands:
            try:
                if operand is operands[-1] and not undecided:  # as in `a -> b`; no need to evaluate it twice
                    raise Irregular
                where = where & (self.number(operand) == 0)
            except Irregular:
                undecided.append(operand)
        if len(undecided) > 1 and np.any(where):
            raise Irregular
        yield from self.inequalities(undecided[0] if undecided else 0, where)

    def _comparison(self, name: str, left: Expression, right: Expression, where: Numbers) -> Iterator[LegInequality]:
        sign = -1 if "<" in name else 1
        terms, constant = summands([(sign, left), (-sign, right)])
        try:
            difference = self._sum(terms, constant - (name in ("<", ">")))
        except Irregular:
            if self.is_exact and name == "==":
                raise
            for sign in (1, -1) if name == "==" else (1,):
                for place, (factor, term) in enumerate(terms):
                    if isinstance(term, Operation) and term.operator == ("max" if sign * factor < 0 else "min"):
                        rest = self._sum(terms[:place] + terms[place + 1 :], constant - (name in ("<", ">")))
                        for operand in term.operands:
                            yield LegInequality(where, (rest + self.affine(operand) * factor) * sign)
                        return
            raise
        yield LegInequality(where, difference)
        if name == "==":
            yield LegInequality(where, difference * -1.0)

    def _sum(self, terms: Sequence[tuple[int, Expression]], constant: int) -> Affine:
        total: Numbers = float(constant)
        found: list[tuple[Numbers, Numbers]] = []
        for factor, term in terms:
            affine = self.affine(term) if factor == 1 else self.affine(term) * float(factor)
            total = total + affine.constant
            found += affine.terms
        return Affine(total, tuple(found))

    def _choice(self, test: Numbers, then: Expression, otherwise: Expression) -> Affine:
        if np.all(test) or not np.any(test):
            return self.affine(then if np.all(test) else otherwise)
        return self.affine(then).only(test) + self.affine(otherwise).only(np.logical_not(test))

    def _lookup(self, matrix: Matrix, row: Numbers, column: Numbers) -> Numbers:
        if matrix not in self.arrays:
            self.arrays[matrix] = np.pad(np.array(matrix.rows, float), (0, 1), constant_values=np.nan)
        return self.arrays[matrix][positions_among(matrix.row_keys, row), positions_among(matrix.column_keys, column)]

    def _element(self, positions: Array, items: tuple[Expression, ...]) -> Affine:
        if positions.size == 1:
            return self.affine(items[positions.item()]) if positions.item() >= 0 else Affine(np.nan)
        if isinstance(items[-1], int):
            try:
                return Affine(np.array([*items, np.nan], float)[positions])
            except TypeError:  # some are no constants
                pass
        is_plain = items[-1] not in self.given and isinstance(items[-1], Variable)
        columns = self.arrays.get(items) if is_plain else None
        if columns is None:
            columns = self._stacked(items)
            if is_plain and all(isinstance(item, int | Variable) and item not in self.given for item in items):
                self.arrays[items] = columns
        constant, coefficient, index = (_picked(column, positions) for column in columns)
        return Affine(constant, ((coefficient, index.astype(int)),) if np.any(coefficient) else ())

    def _stacked(self, items: Sequence[Expression]) -> list[Array]:
        """The items' constants, coefficients and variables, each with an undefined item after the last."""
        parts = []
        for affine in [*map(self.affine, items), Affine(np.nan)]:
            if len(affine.terms) > 1:
                raise Irregular
            parts.append((affine.constant, *(affine.terms[0] if affine.terms else (0.0, NO_VARIABLE))))
        if not any(isinstance(each, np.ndarray) for part in parts for each in part):
            return list(np.array(parts, float).T)
        shape = np.broadcast_shapes((1, 1), *{np.shape(each) for part in parts for each in part})
        if len(parts) * np.prod(shape) > 2**24:
            raise Irregular
        return [np.stack([np.broadcast_to(each, shape) for each in column]) for column in zip(*parts, strict=True)]


def _picked(stack: Array, positions: Array) -> Numbers:
    if stack.ndim == 1:
        return stack[positions]
    return stack[positions, np.arange(stack.shape[1])[:, None], np.arange(stack.shape[2])]


def signature(expression: Expression, roles: Sequence[Variable | None]) -> object:
    """Equal for two expressions that differ only in the variables that have these roles."""
    if isinstance(expression, Operation):
        parts = [each if isinstance(each, int) else signature(each, roles) for each in expression.operands]
        return expression.operator, expression.details, *parts
    return (roles.index(expression),) if isinstance(expression, Variable) and expression in roles else expression


def contains(domain: Domain, values: Numbers) -> Numbers:
    ends = np.array([(low, high + 1) for low, high in domain.intervals], float).ravel()
    return (np.searchsorted(ends, values, side="right") % 2 == 1) & (values == np.floor(values))


def bounds_by_index(domains: Mapping[Variable, Domain]) -> tuple[Array, Array]:
    """The variables' lowest and highest values; and after them none, for `NO_VARIABLE`."""
    count = max(variable.index for variable in domains) + 2
    low, high = np.full(count, -np.inf), np.full(count, np.inf)
    for variable, domain in domains.items():
        if variable.kind != "list":
            low[variable.index], high[variable.index] = domain.low, domain.high
    return low, high


def positions_among(keys: Keys, values: Numbers) -> Array:
    """Where each value is among the keys, or -1."""
    if isinstance(keys, range) and keys.step == 1:
        return np.where((values >= keys.start) & (values < keys.stop), values - keys.start, -1).astype(int)
    known = np.array(keys, float)
    order = np.argsort(known)
    found = order[np.minimum(np.searchsorted(known, values, sorter=order), len(keys) - 1)]
    return np.where(known[found] == values, found, -1)


def summands(terms: Sequence[tuple[int, Expression]]) -> tuple[list[tuple[int, Expression]], int]:
    found: list[tuple[int, Expression]] = []
    constant = 0
    for factor, term in terms:
        if isinstance(term, Sum):
            found += [(factor * inner, each) for inner, each in zip(term.coefficients, term.operands, strict=True)]
            constant += factor * term.constant
        else:
            found.append((factor, term))
    return found, constant


def _product(left: Affine, right: Affine) -> Affine:
    if left.terms and right.terms:
        raise Irregular
    varying, factor = (left, right) if left.terms else (right, left)
    product: Affine = varying * factor.constant
    return product


def _folded(function: Callable[[Numbers, Numbers], Numbers]) -> Callable[..., Numbers]:
    return lambda *operands: reduce(function, operands)


_FUNCTIONS: dict[str, Callable[..., Numbers]] = {
    "==": operator.eq,
    "!=": lambda left, right: (left < right) | (left > right),
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "->": operator.le,
    "<->": operator.eq,
    "not": lambda operand: 1 - operand,
    "and": _folded(np.minimum),
    "or": _folded(np.maximum),
    "min": _folded(np.minimum),
    "max": _folded(np.maximum),
    "abs": abs,
    "//": lambda left, right: np.where(right == 0, np.nan, np.floor_divide(left, right)),
    "%": np.remainder,
    "**": lambda left, right: np.where(right < 0, np.nan, np.power(left, right)),
}
