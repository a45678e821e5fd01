"""Ground expressions: what is left of a model once loops, names and constants are gone.

Every value is an integer: a truth value is 0 or 1, and a symbol is its position in `Network.symbols`.
Make expressions with the functions in `build`, which fold constants and keep the rules stated here.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from cspl.network.domain import Domain

COMPARISONS = frozenset(["==", "!=", "<", "<=", ">", ">="])
# The operands of these, and the first of "if", are conditions: always defined, and 0 or 1.
CONNECTIVES = frozenset(["not", "and", "or", "->", "<->"])
_CONDITIONS = COMPARISONS | CONNECTIVES | {"in", "partition"}


class Node:
    """What is known of a variable or an operation without walking it."""

    __slots__ = ("depth", "high", "low", "size", "total")

    def measure(self, low: int, high: int, size: int, depth: int, total: bool) -> None:
        self.low, self.high = low, high  # bounds on the value wherever it is defined
        self.size = size  # the nodes of the tree, a shared one counted each time
        self.depth = depth
        self.total = total  # true only when it is defined for all values of its variables


class Variable(Node):
    """A variable with its full domain. `kind` is "integer", "boolean" or "symbol" and says how values are shown.

    A variable over fractions holds them multiplied by `scale`, so that searches see only integers. A `hidden` one is a
    helper: it is left out of solutions, and solutions that differ only in such variables are one.
    """

    __slots__ = ("domain", "hidden", "index", "kind", "name", "scale")

    def __init__(
        self, name: str, index: int, domain: Domain, kind: str = "integer", scale: int = 1, hidden: bool = False
    ) -> None:
        self.name = name
        self.index = index
        self.domain = domain
        self.kind = kind
        self.scale = scale
        self.hidden = hidden
        # An empty domain gets the bounds 0..0, so that interval arithmetic needs no special case.
        self.measure(domain.low, domain.high if domain.size else domain.low, 1, 0, True)

    def __reduce__(self) -> tuple[object, ...]:
        return Variable, (self.name, self.index, self.domain, self.kind, self.scale, self.hidden)

    def __repr__(self) -> str:
        return self.name


class Operation(Node):
    """An operator applied to operands.

    Plain operations: `*` `min` `max` `and` `or` (any number of operands); `//` `%` `**` `->` `<->` and the comparisons
    (two); `abs` `not` (one); `if` (condition, then, else); `count` (the value, then the items).
    `lists` has those on list variables.

    A condition is false when one of its operands is undefined. Any other operation is then undefined itself, except
    that `if` and `element` look only at the operand they choose.
    """

    __slots__ = ("is_condition", "operands", "operator")

    def __init__(self, operator: str, operands: tuple[Expression, ...], is_condition: bool = False) -> None:
        self.operator = operator
        self.operands = operands
        self.is_condition = is_condition or operator in _CONDITIONS

    def __reduce__(self) -> tuple[object, ...]:
        named = (self.operator,) if type(self) in (Operation, Global) else ()
        measures = self.low, self.high, self.size, self.depth, self.total
        return type(self), (*named, self.operands, *self.details), measures

    def __setstate__(self, measures: tuple[int, int, int, int, bool]) -> None:
        low, high, size, depth, total = measures
        self.measure(low, high, size, depth, total)

    @property
    def details(self) -> tuple[object, ...]:
        """What a subclass holds besides operator and operands. Hashable: equal details mean the same function."""
        return ()


class Sum(Operation):
    """`constant + Σ coefficient × operand`. No operand is a constant; one may repeat, and a coefficient may be 0."""

    __slots__ = ("coefficients", "constant")

    def __init__(self, operands: tuple[Expression, ...], coefficients: tuple[int, ...], constant: int) -> None:
        self.operator, self.operands, self.is_condition = "sum", operands, False
        self.coefficients = coefficients
        self.constant = constant

    @property
    def details(self) -> tuple[object, ...]:
        return self.coefficients, self.constant


class Element(Operation):
    """The item whose key equals the first operand; the items are the other operands. Undefined for any other index."""

    __slots__ = ("keys",)

    def __init__(self, operands: tuple[Expression, ...], keys: range | tuple[int, ...]) -> None:
        self.operator, self.operands, self.is_condition = "element", operands, False
        self.keys = keys

    @property
    def details(self) -> tuple[object, ...]:
        return (self.keys,)


class Member(Operation):
    """The condition that its one operand is in a constant set (`allowed`), or is not."""

    __slots__ = ("allowed", "values")

    def __init__(self, operands: tuple[Expression, ...], values: Domain, allowed: bool) -> None:
        self.operator, self.operands, self.is_condition = "member", operands, True
        self.values = values
        self.allowed = allowed

    @property
    def details(self) -> tuple[object, ...]:
        return self.values, self.allowed


class Table(Operation):
    """The condition that its operands form one of the rows (`allowed`), or none of them."""

    __slots__ = ("allowed", "rows")

    def __init__(self, operands: tuple[Expression, ...], rows: frozenset[tuple[int, ...]], allowed: bool) -> None:
        self.operator, self.operands, self.is_condition = "table", operands, True
        self.rows = rows
        self.allowed = allowed

    @property
    def details(self) -> tuple[object, ...]:
        return self.rows, self.allowed


class Global(Operation):
    """A condition from `globals`, named by its operator. The operands are its arguments, laid end to end."""

    __slots__ = ("lengths",)

    def __init__(self, operator: str, operands: tuple[Expression, ...], lengths: tuple[int, ...]) -> None:
        self.operator, self.operands, self.is_condition = operator, operands, True
        self.lengths = lengths

    @property
    def details(self) -> tuple[object, ...]:
        return (self.lengths,)

    @property
    def slices(self) -> list[slice]:
        """Where each argument lies among the operands."""
        slices, start = [], 0
        for length in self.lengths:
            slices.append(slice(start, start + length))
            start += length
        return slices

    @property
    def arguments(self) -> list[tuple[Expression, ...]]:
        return [self.operands[part] for part in self.slices]


Expression = int | Variable | Operation


def bounds(expression: Expression) -> tuple[int, int]:
    """Bounds on the value over the full domains."""
    if isinstance(expression, int):
        return expression, expression
    return expression.low, expression.high


def domain_of(expression: Expression) -> Domain:
    """Values among which the expression's lie."""
    return expression.domain if isinstance(expression, Variable) else Domain([bounds(expression)])


def is_total(expression: Expression) -> bool:
    return isinstance(expression, int) or expression.total


def are_total(expressions: tuple[Expression, ...]) -> bool:
    for expression in expressions:  # noqa: SIM110  (a generator costs several times as much)
        if not is_total(expression):
            return False
    return True


def is_boolean(expression: Expression) -> bool:
    """Whether it cannot leave 0..1."""
    return 0 <= expression <= 1 if isinstance(expression, int) else expression.low >= 0 and expression.high <= 1


def has_operator(operation: Operation, operators: Container[str]) -> bool:
    """Whether it, or an operation within it, has one of the operators."""
    for operand in operation.operands:
        if isinstance(operand, Operation) and has_operator(operand, operators):
            return True
    return operation.operator in operators


def variables_of(expressions: Iterable[Expression]) -> tuple[Variable, ...]:
    """Each variable once, in order of first appearance."""
    found: dict[Variable, None] = {}
    _collect(expressions, found)
    return tuple(found)


def _collect(expressions: Iterable[Expression], found: dict[Variable, None]) -> None:
    for expression in expressions:
        if isinstance(expression, Variable):
            found[expression] = None
        elif isinstance(expression, Operation):
            _collect(expression.operands, found)


def only_variable(expression: Expression) -> Variable | None:
    """Its variable, if it has just one."""
    if not isinstance(expression, Operation):
        return expression if isinstance(expression, Variable) else None
    found = None
    for operand in expression.operands:
        if not isinstance(operand, int):
            variable = only_variable(operand)
            if variable is None or (found is not None and variable is not found):
                return None
            found = variable
    return found


def conjuncts(expression: Expression) -> Sequence[Expression]:
    """The conditions that must all hold for this one to hold."""
    if isinstance(expression, Operation) and expression.operator == "and":
        return expression.operands
    return (expression,)
