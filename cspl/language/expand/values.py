"""The values that expressions have while a model is expanded.

| Sort | Constant | Depending on variables |
|---|---|---|
| whole number, truth value | `int`, `bool` | `Variable`, `Operation` |
| fraction | `Fraction`, which is never whole | `Ratio` |
| symbol, string | `str` | a `Variable` of kind "symbol", `SymbolTerm` |
| None | `Blank` | `Nullable` |
| list, tuple | `tuple`, `Tuple` | the same, holding terms; `Choice`; `Filtered`; `Listed` |
| range, set | `range`, `Domain` (a set of integers), `Set` | `Set`; `Choice`; `Filtered` |
| array, map | `Map` | `Array`, `Map`; `Choice` |
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from cspl.blank import Blank
from cspl.language.diagnostics.errors import sized
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable
from cspl.network.numbers import Number

Value = object
Keys = range | dict[Value, int]  # a dict gives the position of each key
Codes = range | tuple[int, ...]  # keys as the network holds them


@dataclass(slots=True, eq=False)
class Ratio:
    """The quotient of two integer terms. The denominator is never negative; where it is 0, the value is undefined."""

    numerator: Expression
    denominator: Expression


@dataclass(slots=True, eq=False)
class SymbolTerm:
    """An operation whose value is the code of a symbol."""

    expression: Expression


class NoneSymbol(str):
    """The word `None` in a list, where a new name defines a symbol. It is None wherever a symbol makes no sense."""

    __slots__ = ()


class Tuple(tuple[Value, ...]):
    """Equal to the list of the same items, but one value to the functions that look inside nested lists."""

    __slots__ = ()


class Word(Tuple):
    """`"".join(letters)`, where the letters depend on variables. It can be compared with strings."""

    __slots__ = ()


class Labelled(tuple[Value, ...]):
    """A list whose items can also be found by their labels, as those of a pandas series can."""

    labels: dict[Value, int]

    def goes_by_label(self, index: Value) -> bool:
        """A number is a position only where the labels are no numbers."""
        is_label = is_symbolic(index) or isinstance(index, tuple)
        return is_label or isinstance(next(iter(self.labels)), int | Fraction)


@dataclass(slots=True, eq=False)
class Set:
    """Values in the order written. Constants appear once; two terms may yet turn out equal."""

    items: tuple[Value, ...]
    constant: bool = True


@dataclass(slots=True, eq=False)
class Keyed:
    """Items that are found by key."""

    keys: Keys
    items: tuple[Value, ...]
    name: str = ""


class Array(Keyed):
    """Declared variables, or rows of them. A loop over it gives the items."""

    __slots__ = ()


class Map(Keyed):
    """A loop over it gives the keys."""

    __slots__ = ()


@dataclass(slots=True, eq=False)
class Choice:
    """One of several collections: the option whose key a term equals. `m[x]` is one, for a matrix `m`."""

    selector: Expression
    keys: Codes
    options: Sequence[Value]


class Nullable(Choice):
    """A choice among single values of which some are None."""

    __slots__ = ()


@dataclass(slots=True, eq=False)
class Filtered:
    """A list or a set in which each item is present only when its condition holds."""

    items: tuple[Value, ...]
    conditions: tuple[Expression, ...]
    is_set: bool = False


@dataclass(slots=True, eq=False)
class Listed:
    """A list variable, or a list that is made from some. `lists.parts` says what its parts are."""

    parts: tuple[Value, ...]
    name: str = ""


@dataclass(slots=True, eq=False)
class Callback:
    """A function given as an argument, as in `key=len`."""

    call: Callable[[Sequence[Value]], Value]


SCALARS = (int, str, Variable, Operation, SymbolTerm, Ratio, Blank, Fraction)
TERMS = (Variable, Operation, SymbolTerm, Ratio)  # the single values that depend on variables
SEQUENCES = (tuple, range, Array)
FRACTIONAL = frozenset([Fraction, Ratio])  # types to look up, since `isinstance` is slow for `Fraction`
BOOL = Set((False, True))
NONE = Blank()
NONE_SYMBOL = NoneSymbol("None")


def is_symbolic(value: Value) -> bool:
    return isinstance(value, (str, SymbolTerm)) or (isinstance(value, Variable) and value.kind == "symbol")


def is_none(value: Value) -> bool:
    return isinstance(value, (Blank, NoneSymbol))


def symbol_named(name: str) -> str:
    return NONE_SYMBOL if name == NONE_SYMBOL else name


def value_of(variable: Variable) -> Value:
    """What the name of a variable stands for."""
    return variable if variable.scale == 1 else Ratio(variable, variable.scale)


def variable_of(value: Value) -> Variable | None:
    """The variable that a value stands for, if it is just that."""
    term, scale = (value.numerator, value.denominator) if isinstance(value, Ratio) else (value, 1)
    return term if isinstance(term, Variable) and term.scale == scale else None


def size_of(collection: Value) -> int | None:
    """How many items a loop over it gives; None if it is no collection of known size."""
    if isinstance(collection, (tuple, str)):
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
    assert isinstance(collection, (tuple, range, Domain, str))
    return collection


def positions(keys: Iterable[Value]) -> dict[Value, int]:
    """The position of each of these distinct keys."""
    return {key: position for position, key in enumerate(keys)}


def exact(number: Number) -> Number:
    """The number as a value: within the limit, and an `int` if it is whole."""
    numerator = sized(number.numerator)
    return numerator if sized(number.denominator) == 1 else number
