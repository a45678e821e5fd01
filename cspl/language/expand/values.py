"""The values that expressions have while a model is expanded.

| Sort | Constant | Depending on variables |
|---|---|---|
| number, truth value | `int`, `bool` | `Variable`, `Operation` |
| symbol | `str` | a `Variable` of kind "symbol", `SymbolTerm` |
| list, tuple | `tuple`, `Tuple` | the same, holding terms; `Choice` |
| range, set | `range`, `Domain` (a set of integers), `Set` | `Set`; `Choice` |
| array, map | `Map` | `Array`, `Map`; `Choice` |
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cspl.language.diagnostics.errors import too_large
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable
from cspl.network.intervals import MAX_INTEGER_BITS

Value = object
Keys = range | dict[Value, int]  # a dict gives the position of each key


class SymbolTerm:
    """An operation whose value is the code of a symbol."""

    __slots__ = ("expression",)

    def __init__(self, expression: Expression) -> None:
        self.expression = expression


class Tuple(tuple[Value, ...]):
    """Equal to the list of the same items, but one value to the functions that look inside nested lists."""

    __slots__ = ()


class Set:
    """Values in the order written. Constants appear once; two terms may yet turn out equal."""

    __slots__ = ("constant", "items")

    def __init__(self, items: tuple[Value, ...], constant: bool = True) -> None:
        self.items = items
        self.constant = constant


class Keyed:
    """Items that are found by key."""

    __slots__ = ("items", "keys", "name")

    def __init__(self, keys: Keys, items: tuple[Value, ...], name: str = "") -> None:
        self.keys = keys
        self.items = items
        self.name = name


class Array(Keyed):
    """Declared variables, or rows of them. A loop over it gives the items."""

    __slots__ = ()


class Map(Keyed):
    """A loop over it gives the keys."""

    __slots__ = ()


class Choice:
    """One of several collections: the option whose key a term equals. `m[x]` is one, for a matrix `m`."""

    __slots__ = ("keys", "options", "selector")

    def __init__(self, selector: Expression, keys: range | tuple[int, ...], options: Sequence[Value]) -> None:
        self.selector = selector
        self.keys = keys
        self.options = options


SCALARS = (int, str, Variable, Operation, SymbolTerm)
SEQUENCES = (tuple, range, Array)
BOOL = Set((False, True))


def is_symbolic(value: Value) -> bool:
    return isinstance(value, (str, SymbolTerm)) or (isinstance(value, Variable) and value.kind == "symbol")


def size_of(collection: Value) -> int | None:
    """How many items a loop over it gives; None if it is no collection of known size."""
    if isinstance(collection, tuple):
        return len(collection)
    if isinstance(collection, range):  # `len` stops at 2**63
        return max(0, -((collection.start - collection.stop) // collection.step))
    if isinstance(collection, (Set, Keyed)):
        return len(collection.items)
    return collection.size if isinstance(collection, Domain) else None


def members(collection: Value) -> Iterable[Value]:
    """The items of a collection that has a size."""
    if isinstance(collection, (Set, Array)):
        return collection.items
    if isinstance(collection, Map):
        return collection.keys
    assert isinstance(collection, (tuple, range, Domain))
    return collection


def sized(number: int) -> int:
    """The number, if it is within the limit."""
    if number.bit_length() > MAX_INTEGER_BITS:
        raise too_large()
    return number
