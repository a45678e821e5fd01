"""Lays expressions out as the nodes of a `Program`."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from math import nan

from cspl.engine.routes import operators
from cspl.network.domain import Domain
from cspl.network.expression import Element, Expression, Member, Operation, Sum, Variable, variables_of
from cspl.network.lists import Along, ListVariable
from cspl.network.matrix import Keys, Lookup
from cspl.structure.routing.fact import Legs

LARGEST = 2**52  # floats hold the integers up to here
SHORT_SUM = 8
_PLAIN = {
    "if": operators.BRANCH,
    "->": operators.IMPLIES,
    "and": operators.AND,
    "or": operators.OR,
    "*": operators.PRODUCT,
    "min": operators.MINIMUM,
    "max": operators.MAXIMUM,
    "//": operators.QUOTIENT,
    "**": operators.POWER,
    "sum": operators.SUM,
}
# The test, then the factor and the constant of `left - right` that it is made on.
_COMPARISONS = {
    "==": (operators.ZERO, 1, 0),
    "<->": (operators.ZERO, 1, 0),
    "!=": (operators.NOT_ZERO, 1, 0),
    ">=": (operators.NOT_NEGATIVE, 1, 0),
    ">": (operators.NOT_NEGATIVE, 1, -1),
    "<=": (operators.NOT_NEGATIVE, -1, 0),
    "<": (operators.NOT_NEGATIVE, -1, -1),
}


class Untranslatable(Exception):
    """A rule has an operator, such as a global constraint, that a program has no node for."""


class RuleTranslation:
    def __init__(self, shared: Container[Variable], sums: Mapping[Along, Legs]) -> None:
        self.sums = sums
        self.shared = shared  # the variables that belong to no one route
        self.slots: dict[Variable, int] = {}
        self.nodes: list[tuple[int, int, int, int, float]] = []  # operator, first and count of operands, subject, datum
        self.operands: list[int] = []
        self.factors: list[float] = []  # one for each operand
        self.constants: list[float] = []
        self.is_exact = True  # whether no value is too large for a float
        self._known: dict[object, int] = {}

    def slot(self, variable: Variable | None) -> int:
        return -1 if variable is None else self.slots.setdefault(variable, len(self.slots))

    def node(self, expression: Expression | None) -> int:
        if expression is None:
            return -1
        if expression not in self._known:
            ends = (expression,) if isinstance(expression, int) else (expression.low, expression.high)
            self.is_exact &= max(map(abs, ends)) < LARGEST
            if max(map(abs, ends)) > LARGEST**8:
                raise Untranslatable("a huge number")
            self._known[expression] = self._translate(expression)
        return self._known[expression]

    def _add(self, operator: int, operands: Sequence[int] = (), subject: int = -1, datum: float = 0.0) -> int:
        self.nodes.append((operator, len(self.operands), len(operands), subject, datum))
        self.operands += operands
        self.factors += [1.0] * len(operands)
        return len(self.nodes) - 1

    def _sum(self, terms: Sequence[tuple[int, int]], constant: int = 0) -> int:
        """Constants and inner sums are taken in, since every node costs time in the search."""
        pending, terms = list(terms)[::-1], []
        while pending:
            factor, operand = pending.pop()
            operator, first, count, _, datum = self.nodes[operand]
            if operator in (operators.CONSTANT, operators.SUM) and count <= SHORT_SUM:
                constant += int(factor * datum)
                pending += [(factor * int(self.factors[at]), self.operands[at]) for at in range(first, first + count)][
                    ::-1
                ]
            else:
                terms.append((factor, operand))
        if len(terms) == 1 and terms[0][0] == 1 and not constant:
            return terms[0][1]
        node = self._add(operators.SUM, [operand for _, operand in terms], datum=constant)
        self.factors[len(self.factors) - len(terms) :] = [factor for factor, _ in terms]
        return node

    def _table(self, operator: int, subject: int, key: object, values: Sequence[float], offset: int = 0) -> int:
        """A node over constants, which those with the same key share."""
        if (operator, key) not in self._known:
            self._known[operator, key] = len(self.constants)
            self.constants += values
        self.nodes.append((operator, self._known[operator, key], len(values), subject, offset))
        return len(self.nodes) - 1

    def _translate(self, expression: Expression) -> int:
        if isinstance(expression, int):
            return self._add(operators.CONSTANT, datum=expression)
        if isinstance(expression, ListVariable):
            raise Untranslatable("a comparison of whole lists")
        if isinstance(expression, Variable):
            return self._add(operators.VARIABLE, subject=self.slot(expression))
        name, operands = expression.operator, expression.operands
        if isinstance(operands[0], ListVariable):
            return self._on_list(expression, operands[0])
        if isinstance(expression, Element):
            return self._element(*self._position(self.node(operands[0]), expression.keys), operands[1:])
        parts = [self.node(operand) for operand in operands]
        if isinstance(expression, Lookup):
            return self._lookup(expression, parts[0], parts[1])
        if isinstance(expression, Sum):
            return self._sum(list(zip(expression.coefficients, parts, strict=True)), expression.constant)
        if isinstance(expression, Member):
            test = operators.NOT_ZERO if expression.allowed else operators.ZERO
            return self._add(test, subject=self._within(parts[0], expression.values))
        return self._plain(name, parts)

    def _plain(self, name: str, parts: list[int]) -> int:
        if name in _COMPARISONS:
            test, sign, constant = _COMPARISONS[name]
            return self._add(test, subject=self._sum([(sign, parts[0]), (-sign, parts[1])], constant))
        if name == "not":
            return self._add(operators.ZERO, subject=parts[0])
        if name == "abs":
            return self._add(operators.MAXIMUM, [parts[0], self._sum([(-1, parts[0])])])
        if name == "%":
            multiple = self._add(operators.PRODUCT, [self._add(operators.QUOTIENT, parts), parts[1]])
            return self._sum([(1, parts[0]), (-1, multiple)])
        if name == "count":
            return self._sum([(1, self._plain("==", [parts[0], item])) for item in parts[1:]])
        if name not in _PLAIN:
            raise Untranslatable(f"`{name}`")
        return self._add(_PLAIN[name], parts)

    def _within(self, subject: int, values: Domain) -> int:
        ends = [end for low, high in values.intervals for end in (low, high + 1)]
        rank = self._table(operators.RANK, subject, values, ends)
        return self._table(operators.PICK, rank, len(ends), [place % 2 for place in range(len(ends) + 1)])

    def _position(self, subject: int, keys: Keys) -> tuple[int, int]:
        """A node and an offset: its value minus that is the place of the subject among the keys, or out of range."""
        if tuple(keys) == tuple(range(keys[0], keys[0] + len(keys))):
            return subject, keys[0]
        ordered = sorted(range(len(keys)), key=keys.__getitem__)
        ends = [end for place in ordered for end in (keys[place], keys[place] + 1)]
        places = [nan, *(entry for place in ordered for entry in (place, nan))]
        return self._table(
            operators.PICK, self._table(operators.RANK, subject, keys, ends), ("places", keys), places
        ), 0

    def _element(self, index: int, offset: int, items: tuple[Expression, ...]) -> int:
        if set(map(type, items)) == {int}:
            return self._table(operators.PICK, index, items, items, offset)  # type: ignore[arg-type]
        if items not in self._known:
            self._known[items] = self._add(operators.ELEMENT, [self.node(item) for item in items])
        self.nodes.append((*self.nodes[self._known[items]][:3], index, offset))
        return len(self.nodes) - 1

    def _lookup(self, lookup: Lookup, row: int, column: int) -> int:
        matrix, terms = lookup.matrix, []
        for subject, keys, stride in ((row, matrix.row_keys, len(matrix.column_keys)), (column, matrix.column_keys, 1)):
            position, offset = self._position(subject, keys)
            if lookup.total:
                terms.append((stride, self._sum([(1, position)], -offset)))
            else:  # a column past the last must not pass for one of the next row
                places = range(len(keys))
                terms.append((stride, self._table(operators.PICK, position, places, places, offset)))
        size = len(matrix.row_keys) * len(matrix.column_keys)
        entries = range(size) if (operators.PICK, matrix) in self._known else [x for each in matrix.rows for x in each]
        return self._table(operators.PICK, self._sum(terms), matrix, entries)

    def _total(self, legs: Legs, vehicle: int) -> int:
        vectors = [*legs.first.tolist(), *legs.entering.tolist(), *legs.last.tolist(), legs.empty]
        starts = [self.nodes[self._table(operators.TOTAL, -1, tuple(vectors), vectors)][1]]
        for _, matrix in legs.between:
            entries = () if (operators.TOTAL, id(matrix)) in self._known else matrix.ravel().tolist()
            starts.append(self.nodes[self._table(operators.TOTAL, -1, id(matrix), entries)][1])
        node = self._add(operators.TOTAL, starts, vehicle, True)
        self.factors[len(self.factors) - len(legs.between) :] = [factor for factor, _ in legs.between]
        return node

    def _on_list(self, operation: Operation, route: ListVariable) -> int:
        vehicle, name = route.family.lists.index(route), operation.operator
        if isinstance(operation, Along) and operation in self.sums:
            return self._total(self.sums[operation], vehicle)
        if isinstance(operation, Along):
            loop = operation.loop
            parts = [_PLAIN[loop.combine], *map(self.node, (loop.body, loop.start, loop.end))]
            parts += [*map(self.slot, (loop.item, loop.previous, loop.position)), int(loop.backward)]
            parts += [part for total, term in loop.totals for part in (self.slot(total), self.node(term))]
            is_apart = not any(
                each in self.shared or each.kind == "list" or each.index < 0
                for each in variables_of(operation.operands[1:])
            )
            return self._add(operators.LOOP, parts, vehicle, is_apart)
        if name == "len":
            return self._add(operators.LENGTH, subject=vehicle)
        if name == "at":
            return self._add(operators.AT, [self.node(operation.operands[1])], vehicle)
        if name not in ("in", "index"):
            raise Untranslatable("a comparison of whole lists")
        position, offset = self._position(self.node(operation.operands[1]), route.family.items)
        index = self._add(operators.INDEX, [self._sum([(1, position)], -offset)], vehicle)
        return index if name == "index" else self._add(operators.NOT_NEGATIVE, subject=index)
