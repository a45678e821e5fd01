"""Ground expressions: what is left of a model once loops, names and constants are gone.

Every value is an integer: a truth value is 0 or 1, and a symbol is its position in `Network.symbols`.
Make expressions with the functions in `build`, which fold constants and keep the rules stated here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cspl.network.domain import Domain

COMPARISONS = frozenset(["==", "!=", "<", "<=", ">", ">="])
# The operands of these, and the first of "if", are conditions: always defined, and 0 or 1.
CONNECTIVES = frozenset(["not", "and", "or", "->", "<->"])


class Variable:
    """A variable with its full domain. `kind` is "integer", "boolean" or "symbol" and says how values are shown.

    A variable over fractions holds them multiplied by `scale`, so that searches see only integers. A `hidden` one is a
    helper: it is left out of solutions, and solutions that differ only in such variables are one.
    """

    __slots__ = ("domain", "hidden", "high", "index", "kind", "low", "name", "scale")
    size = 1
    depth = 0
    total = True

    def __init__(
        self, name: str, index: int, domain: Domain, kind: str = "integer", *, scale: int = 1, hidden: bool = False
    ) -> None:
        self.name = name
        self.index = index
        self.domain = domain
        self.kind = kind
        self.scale = scale
        self.hidden = hidden
        # An empty domain gets the bounds 0..0, so that interval arithmetic needs no special case.
        self.low = domain.low
        self.high = domain.high if domain.size else domain.low

    def __repr__(self) -> str:
        return self.name


class Operation:
    """An operator applied to operands.

    Plain operations: `*` `min` `max` `and` `or` (any number of operands); `//` `%` `**` `->` `<->` and the comparisons
    (two); `abs` `not` (one); `if` (condition, then, else); `count` (the value, then the items).

    A condition is false when one of its operands is undefined. Any other operation is then undefined itself, except
    that `if` and `element` look only at the operand they choose.
    """

    __slots__ = ("depth", "high", "low", "operands", "operator", "size", "total")
    low: int  # with `high`, bounds on the value wherever it is defined
    high: int
    total: bool  # true only when it is defined for all values of its variables
    size: int  # the nodes of the tree, a shared one counted each time
    depth: int

    def __init__(self, operator: str, operands: tuple[Expression, ...]) -> None:
        self.operator = operator
        self.operands = operands

    @property
    def is_condition(self) -> bool:
        return self.operator in COMPARISONS or self.operator in CONNECTIVES

    @property
    def details(self) -> tuple[object, ...]:
        """What a subclass holds besides operator and operands. Hashable: equal details mean the same function."""
        return ()


class Sum(Operation):
    """`constant + Σ coefficient × operand`. No operand is a constant; one may repeat, and a coefficient may be 0."""

    __slots__ = ("coefficients", "constant")

    def __init__(self, operands: tuple[Expression, ...], coefficients: tuple[int, ...], constant: int) -> None:
        self.operator = "sum"
        self.operands = operands
        self.coefficients = coefficients
        self.constant = constant

    @property
    def details(self) -> tuple[object, ...]:
        return self.coefficients, self.constant


class Element(Operation):
    """The item whose key equals the first operand; the items are the other operands. Undefined for any other index."""

    __slots__ = ("keys",)

    def __init__(self, operands: tuple[Expression, ...], keys: range | tuple[int, ...]) -> None:
        super().__init__("element", operands)
        self.keys = keys

    @property
    def details(self) -> tuple[object, ...]:
        return (self.keys,)


class Member(Operation):
    """The condition that its one operand is in a constant set (`allowed`), or is not."""

    __slots__ = ("allowed", "values")
    is_condition = True

    def __init__(self, operands: tuple[Expression, ...], values: Domain, allowed: bool) -> None:
        super().__init__("member", operands)
        self.values = values
        self.allowed = allowed

    @property
    def details(self) -> tuple[object, ...]:
        return self.values, self.allowed


class Table(Operation):
    """The condition that its operands form one of the rows (`allowed`), or none of them."""

    __slots__ = ("allowed", "rows")
    is_condition = True

    def __init__(self, operands: tuple[Expression, ...], rows: frozenset[tuple[int, ...]], allowed: bool) -> None:
        super().__init__("table", operands)
        self.rows = rows
        self.allowed = allowed

    @property
    def details(self) -> tuple[object, ...]:
        return self.rows, self.allowed


class Global(Operation):
    """A condition from `globals`, named by its operator. The operands are its arguments, laid end to end."""

    __slots__ = ("lengths",)
    is_condition = True

    def __init__(self, operator: str, operands: tuple[Expression, ...], lengths: tuple[int, ...]) -> None:
        super().__init__(operator, operands)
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


def conjuncts(expression: Expression) -> Sequence[Expression]:
    """The conditions that must all hold for this one to hold."""
    if isinstance(expression, Operation) and expression.operator == "and":
        return expression.operands
    return (expression,)
