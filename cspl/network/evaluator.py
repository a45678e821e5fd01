"""The evaluator: it turns an expression into a code chunk, and so defines what the expression means.

A chunk is a tree of closures. No text is compiled or run.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from math import prod

from cspl.network.expression import (
    Element,
    Expression,
    Global,
    Member,
    Operation,
    Sum,
    Table,
    Variable,
    are_total,
    variables_of,
)
from cspl.network.globals import GLOBALS
from cspl.network.lists import LIST_OPERATORS, Along, ListVariable, list_of
from cspl.network.matrix import Lookup, Matrix

Values = Sequence[int]
Code = Callable[[Values], int]


class Undefined(ArithmeticError):
    """A zero divisor, a negative exponent or an index out of range."""


def make_chunk(expression: Expression, scope: Sequence[Variable] | None = None) -> Code:
    """Make the function from values to the value of the expression. A condition never raises `Undefined`.

    The chunk takes one value for each variable of `scope`, in that order; without a scope, one for each variable of
    the network.
    """
    return _code(expression, None if scope is None else {variable: place for place, variable in enumerate(scope)})


def value_of(expression: Expression, values: Values) -> int:
    """Evaluate it once. For `x` and `a * x + b`, making a chunk would take several times as long as this."""
    if isinstance(expression, Variable):
        return values[expression.index]
    if isinstance(expression, Sum) and len(expression.operands) == 1:
        return expression.coefficients[0] * value_of(expression.operands[0], values) + expression.constant
    return make_chunk(expression)(values)


def _code(expression: Expression, places: Mapping[Variable, int] | None) -> Code:
    if isinstance(expression, Variable):
        return operator.itemgetter(expression.index if places is None else places[expression])
    if isinstance(expression, int):
        return _constant(expression)
    operation: Operation = expression
    if isinstance(operation, Global):
        code = _global(operation, places)
    elif isinstance(operation, Element):
        code = _element(operation, places)
    elif operation.operator in _BINARY and isinstance(right := operation.operands[1], int):
        code = _with_constant(_BINARY[operation.operator], _code(operation.operands[0], places), right)
    else:
        code = _combine(operation, [_code(operand, places) for operand in operation.operands])
    if operation.is_condition and (not are_total(operation.operands) or operation.operator == "along"):
        return _false_if_undefined(code)
    return code


def _combine(operation: Operation, parts: list[Code]) -> Code:
    name = operation.operator
    if name in _BINARY:
        return _binary(_BINARY[name], parts[0], parts[1])
    if name == "not":
        return _negation(parts[0])
    if isinstance(operation, Sum):
        return _sum(operation, parts)
    if isinstance(operation, Member):
        return _member(operation, parts[0])
    if isinstance(operation, Table):
        return _table(operation, parts)
    if name in _AGGREGATES:
        return _aggregate(_AGGREGATES[name], parts)
    if isinstance(operation, Lookup):
        return _lookup(operation.matrix, parts[0], parts[1])
    if name in LIST_OPERATORS:
        return _along(operation, parts) if isinstance(operation, Along) else _on_list(operation, parts)
    return _LAZY[name](parts)


def _constant(value: int) -> Code:
    return lambda values: value


def _binary(function: Callable[[int, int], int], left: Code, right: Code) -> Code:
    return lambda values: function(left(values), right(values))


def _with_constant(function: Callable[[int, int], int], left: Code, right: int) -> Code:
    return lambda values: function(left(values), right)


def _negation(part: Code) -> Code:
    return lambda values: not part(values)


def _aggregate(function: Callable[[list[int]], int], parts: list[Code]) -> Code:
    return lambda values: function([part(values) for part in parts])


def _sum(operation: Sum, parts: list[Code]) -> Code:
    constant = operation.constant
    if len(parts) == 1:
        only, scale = parts[0], operation.coefficients[0]
        return lambda values: scale * only(values) + constant
    terms = list(zip(operation.coefficients, parts, strict=True))

    def code(values: Values) -> int:
        total = constant
        for coefficient, part in terms:
            total += coefficient * part(values)
        return total

    return code


def _element(operation: Element, places: Mapping[Variable, int] | None) -> Code:
    index = _code(operation.operands[0], places)
    # A constant item stays a number: a table of distances would otherwise take a closure for each entry.
    parts = [item if isinstance(item, int) else _code(item, places) for item in operation.operands[1:]]
    keys = operation.keys
    place_of = keys.index if isinstance(keys, range) else {key: place for place, key in enumerate(keys)}.__getitem__

    def code(values: Values) -> int:
        key = index(values)
        try:
            item = parts[place_of(key)]
        except (KeyError, ValueError):
            raise Undefined from None
        return item if isinstance(item, int) else item(values)

    return code


def _lookup(matrix: Matrix, row: Code, column: Code) -> Code:
    rows, row_of, column_of = matrix.rows, matrix.row_of, matrix.column_of

    def code(values: Values) -> int:
        try:
            return rows[row_of[row(values)]][column_of[column(values)]]
        except KeyError:
            raise Undefined from None

    return code


@lru_cache(maxsize=256)
def _decoded(code: int) -> tuple[list[int], dict[int, int]]:
    """The item numbers of a list, and the position of each. Many terms ask about the same list."""
    numbers = ListVariable.decode(code)
    return numbers, {number: position for position, number in enumerate(numbers)}


def _on_list(operation: Operation, parts: list[Code]) -> Code:
    name, family, first, second = operation.operator, list_of(operation).family, parts[0], parts[len(parts) > 1]
    if name == "partition":
        return lambda values: family.admits([_decoded(part(values))[0] for part in parts])
    if name == "len":
        return lambda values: len(_decoded(first(values))[0])
    items, number_of = family.items, family.number_of
    if name == "in":
        return lambda values: number_of.get(second(values)) in _decoded(first(values))[1]

    def code(values: Values) -> int:
        numbers, position_of = _decoded(first(values))
        wanted = second(values)
        if name == "at" and -len(numbers) <= wanted < len(numbers):
            return items[numbers[wanted % len(numbers)]]
        if name == "index" and number_of.get(wanted) in position_of:
            return position_of[number_of[wanted]]
        raise Undefined

    return code


def _along(operation: Along, parts: list[Code]) -> Code:
    """The chunks of the loop take the values of its operands, and after them those of its placeholders."""
    loop, items = operation.loop, list_of(operation).family.items
    scope = [*variables_of(operation.operands), loop.item, loop.previous, loop.position]
    scope += [total for total, _ in loop.totals]
    places = {variable: place for place, variable in enumerate(scope) if variable is not None}
    body, first, has_legs = _code(loop.body, places), len(parts), loop.previous is not None
    totals = [(places[total], _code(term, places)) for total, term in loop.totals]
    start, end = [[] if each is None else [_code(each, places)] for each in (loop.start, loop.end)]
    combine = _COMBINATIONS[loop.combine]

    def code(values: Values) -> int:
        own = [part(values) for part in parts] + [0] * (3 + len(totals))
        middle = [items[number] for number in _decoded(own[0])[0]]
        if loop.backward:
            middle.reverse()
        walk = [each(own) for each in start] + middle + [each(own) for each in end]
        results = []
        for position, item in enumerate(walk[has_legs:]):
            own[first : first + 3] = item, walk[position], position
            for place, term in totals:
                own[place] += term(own)
            results.append(body(own))
        if not results and loop.combine in ("min", "max"):
            raise Undefined
        return combine(results)

    return code


def _member(operation: Member, part: Code) -> Code:
    members, allowed = operation.values, operation.allowed
    return lambda values: (part(values) in members) == allowed


def _table(operation: Table, parts: list[Code]) -> Code:
    rows, allowed = operation.rows, operation.allowed
    return lambda values: (tuple([part(values) for part in parts]) in rows) == allowed


def _global(operation: Global, places: Mapping[Variable, int] | None) -> Code:
    holds = GLOBALS[operation.operator].holds
    arguments = [_argument(argument, places) for argument in operation.arguments]
    return lambda values: holds(*[argument(values) for argument in arguments])


def _argument(items: tuple[Expression, ...], places: Mapping[Variable, int] | None) -> Callable[[Values], Values]:
    constants = tuple([item for item in items if isinstance(item, int)])
    if len(constants) == len(items):
        return lambda values: constants
    parts = [_code(item, places) for item in items]
    return lambda values: [part(values) for part in parts]


def _all(parts: list[Code]) -> Code:
    def code(values: Values) -> int:
        for part in parts:  # noqa: SIM110  (a generator costs twice as much here)
            if not part(values):
                return False
        return True

    return code


def _any(parts: list[Code]) -> Code:
    def code(values: Values) -> int:
        for part in parts:  # noqa: SIM110
            if part(values):
                return True
        return False

    return code


def _choice(parts: list[Code]) -> Code:
    condition, then, otherwise = parts
    return lambda values: then(values) if condition(values) else otherwise(values)


def _false_if_undefined(code: Code) -> Code:
    def guarded(values: Values) -> int:
        try:
            return code(values)
        except Undefined:
            return False

    return guarded


def _quotient(dividend: int, divisor: int) -> int:
    if divisor == 0:
        raise Undefined
    return dividend // divisor


def _remainder(dividend: int, divisor: int) -> int:
    if divisor == 0:
        raise Undefined
    return dividend % divisor


def _power(base: int, exponent: int) -> int:
    if exponent < 0:
        raise Undefined
    return int(base**exponent)


_BINARY: dict[str, Callable[[int, int], int]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "->": operator.le,
    "<->": operator.eq,
    "//": _quotient,
    "%": _remainder,
    "**": _power,
}
_AGGREGATES: dict[str, Callable[[list[int]], int]] = {
    "*": prod,
    "min": min,
    "max": max,
    "abs": lambda items: abs(items[0]),
    "count": lambda items: items.count(items[0]) - 1,
}
_COMBINATIONS: dict[str, Callable[[list[int]], int]] = {"sum": sum, "and": all, "or": any, "min": min, "max": max}
_LAZY: dict[str, Callable[[list[Code]], Code]] = {"and": _all, "or": _any, "if": _choice}
