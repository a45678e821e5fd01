"""The abstract syntax tree: one class for each kind of node, with fields in the order of the text.

Round brackets that only group leave no node. A run of operators of one level is one flat node, however long it is.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias, TypeVar, dataclass_transform

from cspl.source import Source, Span

Sign: TypeAlias = Literal["+", "-"]
Multiplier: TypeAlias = Literal["*", "/", "//", "%"]
Comparator: TypeAlias = Literal["==", "=", "!=", "<", "<=", ">", ">=", "in", "not in"]  # `=` means `==`
Connective: TypeAlias = Literal["and", "or", "->", "<->"]

_Kind = TypeVar("_Kind")


@dataclass_transform(eq_default=False)
def _node(kind: type[_Kind]) -> type[_Kind]:
    """Nodes compare and hash by identity, so they can be keys, and no depth of tree makes that recurse."""
    return dataclass(slots=True, eq=False, repr=False)(kind)


@_node
class Node:
    """The characters `start` up to but not including `end`. A bare `Node` is just a place, for an error to point at."""

    start: int
    end: int

    def span(self, source: Source) -> Span:
        return Span(source, self.start, self.end)

    def children(self) -> Iterator[Node]:
        for value in self._contents():
            yield from (part for part in (value if isinstance(value, list) else [value]) if isinstance(part, Node))

    def walk(self) -> Iterator[Node]:
        """This node and all below it, in the order of the text, without recursion."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(list(node.children()))

    def names(self) -> Iterator[str]:
        return (node.text for node in self.walk() if isinstance(node, Name))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self._contents()))})"

    def _contents(self) -> list[object]:
        """The values of the fields after `start` and `end`."""
        fields: tuple[str, ...] = self.__match_args__
        return [getattr(self, field) for field in fields[2:]]


# Words and literals


@_node
class Name(Node):
    """A name to look up or to define. `None` and `print` are names like any other."""

    text: str


@_node
class Word(Node):
    """A word that is never looked up among the model's names: an attribute, a method or a keyword argument."""

    text: str


@_node
class Integer(Node):
    value: int


@_node
class Decimal(Node):
    """`2.29` or `1e3`. The value is exact, and may be whole."""

    value: Fraction


@_node
class String(Node):
    value: str


@_node
class Boolean(Node):
    value: bool


@_node
class BoolDomain(Node):
    """`bool`"""


@_node
class FormatString(Node):
    """`f"Table {t}"`"""

    parts: list[String | Field]


@_node
class Field(Node):
    """`{value!r:>{width}}` in an f-string. `{x=}` comes as the `String` "x=" and a field."""

    value: Expression
    conversion: Literal["r", "s", "a"] | None
    spec: FormatString | None


@_node
class Broken(Node):
    """Stands in for text whose error is already reported. That text may have defined any of these names.

    A whole line that does not parse comes as an `If` with this for its test, and the line's block, if any, as its body.
    """

    words: list[Name]


# Collections


@_node
class Starred(Node):
    """`*xs`, among items or arguments."""

    value: Expression


@_node
class Tuple(Node):
    items: list[Item]


@_node
class List(Node):
    items: list[Item]


@_node
class Set(Node):
    """`{a, b}`, and also `{}`."""

    items: list[Item]


@_node
class Entry(Node):
    key: Expression
    value: Expression


@_node
class Map(Node):
    entries: list[Entry]


@_node
class Unpacking(Node):
    """`a, (b, c)`, after `for` or `let`."""

    targets: list[Pattern]


@_node
class ForClause(Node):
    target: Pattern
    collection: Expression


@_node
class IfClause(Node):
    test: Expression


@_node
class Comprehension(Node):
    """`[x for ...]`, or a generator: `(x for ...)`, `f(x for ...)`. Its span leaves the brackets out."""

    element: Expression
    clauses: list[Clause]


@_node
class SetComprehension(Node):
    element: Expression
    clauses: list[Clause]


@_node
class MapComprehension(Node):
    entry: Entry
    clauses: list[Clause]


# Lookups and calls


@_node
class Slice(Node):
    lower: Expression | None
    upper: Expression | None
    step: Expression | None


@_node
class Index(Node):
    """`g[i, 1:]`"""

    owner: Expression
    indexes: list[Expression | Slice]


@_node
class Attribute(Node):
    """`row.name`"""

    owner: Expression
    name: Word


@_node
class Keyword(Node):
    """The argument `name=value`.

    `=` also compares, so `any(x = 1, y = 2)` has two readings, and only the names in scope tell them apart.
    `comparison` is the whole argument read as an expression; it is None where it cannot be, as in `key=lambda ...`.
    """

    name: Word
    value: Expression
    comparison: Expression | None

    def children(self) -> Iterator[Node]:
        """The comparison and the keyword share nodes, so give only one: the comparison, if there is one."""
        return iter([self.comparison] if self.comparison else [self.name, self.value])


@_node
class Call(Node):
    function: Name
    arguments: list[Argument]


@_node
class MethodCall(Node):
    owner: Expression
    method: Word
    arguments: list[Argument]


@_node
class Lambda(Node):
    parameters: list[Name]
    body: Expression


# Operators, tightest first. A list of operators has one for each gap between the operands.


@_node
class Power(Node):
    base: Expression
    exponent: Expression


@_node
class Signed(Node):
    sign: Sign
    operand: Expression


@_node
class Product(Node):
    operands: list[Expression]
    operators: list[Multiplier]


@_node
class Sum(Node):
    operands: list[Expression]
    operators: list[Sign]


@_node
class Range(Node):
    """`low..high step size`"""

    low: Expression
    high: Expression
    step: Expression | None


@_node
class SetOperation(Node):
    operator: Literal["&", "|"]
    operands: list[Expression]


@_node
class Comparison(Node):
    operands: list[Expression]
    operators: list[Comparator]


@_node
class Not(Node):
    operand: Expression


@_node
class Logic(Node):
    """`->` groups to the right, `<->` to the left."""

    operator: Connective
    operands: list[Expression]


@_node
class Conditional(Node):
    then: Expression
    test: Expression
    otherwise: Expression


# Statements


@_node
class Array(Node):
    """`g[9, 9]` or `g[9][9]` in a `var`. If the `var` has clauses, the axes give each element's index."""

    name: Name
    axes: list[Expression]


@_node
class Var(Node):
    """`hidden var x, m[j, k] in domain for j, k in steps`"""

    hidden: bool
    declared: list[Name | Array]
    domain: Expression
    clauses: list[Clause]


@_node
class Param(Node):
    name: Name
    default: Expression | None


@_node
class Let(Node):
    """In `let a, b = 1, 2` the value is a `Tuple`."""

    target: Pattern
    value: Expression


@_node
class Def(Node):
    """The `defaults` are those of the last parameters. The body is an expression, or a block."""

    name: Name
    parameters: list[Name]
    defaults: list[Expression]
    body: Expression | list[Statement]


@_node
class Return(Node):
    value: Expression | None


@_node
class Assert(Node):
    condition: Expression
    message: Expression | None


@_node
class Show(Node):
    """In its value, the bare keys of a map come as strings."""

    title: Label
    value: Expression


@_node
class Imported(Node):
    """`rules`, or `rest as pause`."""

    word: Word
    alias: Name | None

    @property
    def name(self) -> Name:
        """What it is called from here on."""
        return self.alias or Name(self.word.start, self.word.end, self.word.text)


@_node
class Import(Node):
    """`import members`, or `from module import members`, where `*` leaves none. A module's word may hold dots."""

    module: Word | None
    members: list[Imported]

    @property
    def modules(self) -> list[Word]:
        return [self.module] if self.module else [each.word for each in self.members]


@_node
class Constraint(Node):
    """An expression on a line of its own. `print(...)` comes as one too."""

    label: Label | None
    condition: Expression


@_node
class Prefer(Node):
    label: Label | None
    condition: Expression
    weight: Expression | None


@_node
class Objective(Node):
    maximize: bool
    term: Expression


@_node
class Place(Node):
    variable: Expression
    x: Expression
    y: Expression


@_node
class For(Node):
    clauses: list[Clause]
    body: list[Statement]


@_node
class Branch(Node):
    """An `if` or an `elif`, or an `else`, which has no test."""

    test: Expression | None
    body: list[Statement]


@_node
class If(Node):
    branches: list[Branch]


Expression: TypeAlias = (
    Name
    | Integer
    | Decimal
    | String
    | Boolean
    | BoolDomain
    | FormatString
    | Broken
    | Tuple
    | List
    | Set
    | Map
    | Comprehension
    | SetComprehension
    | MapComprehension
    | Index
    | Attribute
    | Call
    | MethodCall
    | Lambda
    | Power
    | Signed
    | Product
    | Sum
    | Range
    | SetOperation
    | Comparison
    | Not
    | Logic
    | Conditional
)
Statement: TypeAlias = (
    Var | Param | Let | Def | Return | Assert | Show | Import | Constraint | Prefer | Objective | Place | For | If
)
Item: TypeAlias = Expression | Starred
Argument: TypeAlias = Expression | Starred | Keyword
Pattern: TypeAlias = Name | Unpacking
Clause: TypeAlias = ForClause | IfClause
Label: TypeAlias = String | FormatString  # a bare word comes as a `String`
