"""Makes ground expressions: folds constants, flattens sums, and measures each node.

Folding raises `Undefined` for a constant with no value, and any function may raise `TooLarge`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from operator import is_

from cspl.network.domain import Domain
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.expression import (
    CONNECTIVES,
    Element,
    Expression,
    Global,
    Member,
    Node,
    Operation,
    Sum,
    Table,
    Variable,
    bounds,
    domain_of,
    is_total,
    variables_of,
)
from cspl.network.intervals import MAX_INTEGER_BITS, TooLarge, interval
from cspl.network.lists import LIST_OPERATORS, Along, ListVariable, Loop, always_defined, list_interval, list_of
from cspl.network.matrix import Lookup, Matrix

_ASSOCIATIVE = frozenset(["and", "or", "*", "min", "max"])
_TOO_LOW, _TOO_HIGH = -(2**MAX_INTEGER_BITS), 2**MAX_INTEGER_BITS


def linear(terms: Iterable[tuple[int, Expression]], constant: int = 0) -> Expression:
    """`constant + Σ coefficient × term`, from (coefficient, term) pairs."""
    operands: list[Expression] = []
    coefficients: list[int] = []
    for coefficient, term in terms:
        if isinstance(term, int):
            constant += coefficient * term
        elif isinstance(term, Sum):
            operands += term.operands
            coefficients += [coefficient * inner for inner in term.coefficients]
            constant += coefficient * term.constant
        else:
            operands.append(term)
            coefficients.append(coefficient)
    if coefficients == [1]:  # `x + 3` may be made millions of times, so all share one tuple
        return _finish(Sum((operands[0],), (1,), constant)) if constant else operands[0]
    return _finish(Sum(tuple(operands), tuple(coefficients), constant))


def apply(operator: str, *operands: Expression) -> Expression:
    """Any plain operation (see `Operation`). Operands that stand as conditions must be unable to leave 0..1."""
    if operator in CONNECTIVES:
        operands = tuple([condition(operand) for operand in operands])
    if operator in _ASSOCIATIVE:
        return _associative(operator, operands)
    if operator == "if":
        test = condition(operands[0])
        if isinstance(test, int):
            return operands[1 if test else 2]
        operands = (test, *operands[1:])
    return _finish(Operation(operator, operands))


def not_equal(left: Variable, right: Variable) -> Operation:
    """Just what `apply("!=", left, right)` gives, several times sooner: a graph has one for each edge."""
    operation = Operation("!=", (left, right))
    low = 1 if left.high < right.low or right.high < left.low else 0
    operation.measure(low, 0 if left.low == left.high == right.low == right.high else 1, 3, 1, True)
    return operation


def negation(operand: Expression) -> Expression:
    """The condition that a condition is false, with no `not` upon a `not`."""
    if isinstance(operand, Operation) and operand.operator == "not":
        return operand.operands[0]
    return apply("not", operand)


def condition(expression: Expression) -> Expression:
    """The expression, which can only be 0 or 1, as a condition: where it is undefined it is false."""
    if isinstance(expression, Operation) and not expression.is_condition:
        return apply("==", expression, 1)
    return expression


def element(index: Expression, keys: range | tuple[int, ...], items: Sequence[Expression]) -> Expression:
    """The item whose key is `index`. The keys are distinct, one for each item."""
    if isinstance(index, int):
        if index not in keys:
            raise Undefined
        return items[keys.index(index)]
    return _finish(Element((index, *items), keys))


def lookup(matrix: Matrix, row: Expression, column: Expression) -> Expression:
    """The entry under these keys. With a constant key, it is an element of that row or column."""
    if (isinstance(row, int) and row not in matrix.row_of) or (
        isinstance(column, int) and column not in matrix.column_of
    ):
        raise Undefined
    if isinstance(row, int):
        return element(column, matrix.column_keys, matrix.rows[matrix.row_of[row]])
    if isinstance(column, int):
        place = matrix.column_of[column]
        return element(row, matrix.row_keys, [entries[place] for entries in matrix.rows])
    return _finish(Lookup((row, column), matrix))


def along(variable: ListVariable, loop: Loop) -> Expression:
    """The loop over that list. The body of "and" or "or" must be unable to leave 0..1."""
    if loop.combine in ("and", "or"):
        loop = replace(loop, body=condition(loop.body))
    own, parts = {variable, *loop.placeholders}, loop.expressions
    operation = Along((variable, *[each for each in variables_of(parts) if each not in own]), loop)
    low, high = list_interval(operation)
    if high >= _TOO_HIGH or low <= _TOO_LOW:
        raise TooLarge
    nested = [part for part in parts if isinstance(part, Operation)]
    size, depth = 1 + len(parts) + sum([part.size for part in nested]), max([0] + [part.depth for part in nested])
    has_value = loop.combine == "sum" or loop.steps(variable.family.lengths[0]) > 0
    operation.measure(low, high, size, depth + 1, operation.is_condition or (has_value and all(map(is_total, parts))))
    return operation


def only_if(condition: Expression, combine: str, term: Expression) -> Expression:
    """The term where the condition holds, and elsewhere what leaves a combination of such terms as it is."""
    if condition == 1:
        return term
    if combine == "and":
        return 1 if term == 1 else negation(condition) if term == 0 else apply("->", condition, term)
    if combine == "or" or (combine == "sum" and isinstance(term, Operation) and term.is_condition):
        return apply("and", condition, term)
    if combine == "sum" and isinstance(term, int):
        return linear([(term, condition)])
    return apply("if", condition, term, 0 if combine == "sum" else bounds(term)[combine == "min"])


def member(operand: Expression, values: Domain, allowed: bool = True) -> Expression:
    return _finish(Member((operand,), values, allowed))


def table(operands: Sequence[Expression], rows: frozenset[tuple[int, ...]], allowed: bool = True) -> Expression:
    """Every row has one value for each operand."""
    return _finish(Table(tuple(operands), rows, allowed))


def global_constraint(name: str, *arguments: Sequence[Expression]) -> Expression:
    """A condition from `globals`. Each argument is a sequence, a single number being one of length 1."""
    operands = tuple([operand for argument in arguments for operand in argument])
    return _finish(Global(name, operands, tuple(map(len, arguments))))


def automaton(
    values: Sequence[Expression], start: int, moves: Iterable[tuple[int, int, int]], ends: Iterable[int]
) -> Expression:
    """Each move is (state, value, next state). Several may leave one state on one value."""
    return global_constraint("automaton", values, [start], [number for move in moves for number in move], list(ends))


def with_operands(operation: Operation, operands: Sequence[Expression]) -> Expression:
    """The same operation on other operands."""
    if isinstance(operation, Sum):
        return linear(zip(operation.coefficients, operands, strict=True), operation.constant)
    if isinstance(operation, Element):
        return element(operands[0], operation.keys, operands[1:])
    if isinstance(operation, Member):
        return member(operands[0], operation.values, operation.allowed)
    if isinstance(operation, Table):
        return table(operands, operation.rows, operation.allowed)
    if isinstance(operation, Global):
        return _finish(Global(operation.operator, tuple(operands), operation.lengths))
    if isinstance(operation, Lookup):
        return lookup(operation.matrix, operands[0], operands[1])
    if isinstance(operation, Along):
        return _along_with(operation, operands)
    return apply(operation.operator, *operands)


def _along_with(operation: Along, operands: Sequence[Expression]) -> Expression:
    loop, variable = operation.loop, operands[0]
    assert isinstance(variable, ListVariable)
    assert variable.family.items == list_of(operation).family.items
    replacements = dict(zip(variables_of(operation.operands), operands, strict=True))
    start, end = [None if each is None else rewritten(each, replacements) for each in (loop.start, loop.end)]
    totals = tuple([(total, rewritten(term, replacements)) for total, term in loop.totals])
    return along(variable, replace(loop, body=rewritten(loop.body, replacements), totals=totals, start=start, end=end))


def undefined() -> Expression:
    """A term that never has a value."""
    operation = Element((0, 0), (1,))
    operation.measure(0, 0, 3, 1, False)
    return operation


def rewritten(expression: Expression, replacements: Mapping[Variable, Expression]) -> Expression:
    """As `substitute`, but what does not change is shared, and a part left without a value is `undefined()`."""
    if not isinstance(expression, Operation):
        return expression if isinstance(expression, int) else replacements.get(expression, expression)
    first, others = rewritten(expression.operands[0], replacements), expression.operands[1:]
    if isinstance(expression, Element) and isinstance(first, int) and first in expression.keys:
        return rewritten(others[expression.keys.index(first)], replacements)
    operands = [each if isinstance(each, int) else rewritten(each, replacements) for each in others]
    return rebuilt(expression, [first] + operands)


def rebuilt(operation: Operation, operands: Sequence[Expression]) -> Expression:
    """As `with_operands`, but it is the operation itself if nothing changes, and it raises no `Undefined`."""
    if all(map(is_, operands, operation.operands)):
        return operation
    try:
        return with_operands(operation, operands)
    except Undefined:
        return undefined()


def substitute(expression: Expression, replacements: Mapping[Variable, Expression]) -> Expression:
    """The expression with other terms in the place of some variables."""
    if isinstance(expression, Operation):
        return with_operands(expression, [substitute(operand, replacements) for operand in expression.operands])
    return expression if isinstance(expression, int) else replacements.get(expression, expression)


def _associative(operator: str, operands: Sequence[Expression]) -> Expression:
    constants: list[int] = []
    others: list[Expression] = []
    for operand in operands:
        if isinstance(operand, int):
            constants.append(operand)
        elif isinstance(operand, Operation) and operand.operator == operator:
            others += operand.operands
        else:
            others.append(operand)
    if operator in ("min", "max"):
        others += [min(constants) if operator == "min" else max(constants)] if constants else []
    elif not others or (constants and operator == "*"):
        folded = _finish(Operation(operator, (int(operator != "or"), *constants)))
        assert isinstance(folded, int)
        return linear([(folded, _associative(operator, others))]) if others else folded
    elif operator != "*" and (operator == "or") in constants:
        return int(operator == "or")
    return others[0] if len(others) == 1 else _finish(Operation(operator, tuple(others)))


def _finish(operation: Operation) -> Expression:
    size, depth, total, constant = 1, 0, True, True
    parts = []
    for operand in operation.operands:
        if isinstance(operand, int):
            size += 1
            parts.append((operand, operand))
        else:
            node: Node = operand
            size += node.size
            if node.depth > depth:
                depth = node.depth
            total = total and node.total
            constant = False
            parts.append((node.low, node.high))
    low, high = interval(operation, parts)
    if high >= _TOO_HIGH or low <= _TOO_LOW:
        raise TooLarge
    if constant:
        return int(make_chunk(operation)(()))
    operation.measure(low, high, size, depth + 1, operation.is_condition or (total and _always_defined(operation)))
    return operation


def _always_defined(operation: Operation) -> bool:
    """Whether the operation has a value whenever its operands have one."""
    if isinstance(operation, Element):
        values = domain_of(operation.operands[0])
        keys = operation.keys if isinstance(operation.keys, range) else set(operation.keys)
        return values.size <= len(keys) and all(map(keys.__contains__, values))
    if isinstance(operation, Lookup):
        return operation.has_every_key
    if operation.operator in LIST_OPERATORS:
        return always_defined(operation)
    if operation.operator in ("//", "%"):
        divisor = operation.operands[1]
        low, high = bounds(divisor)
        return 0 not in divisor.domain if isinstance(divisor, Variable) else not low <= 0 <= high
    return operation.operator != "**" or bounds(operation.operands[1])[0] >= 0
