"""The values that expressions have while a model is expanded.

| Sort | Constant | Depending on variables |
|---|---|---|
| whole number, truth value | `int`, `bool` | `Variable`, `Operation` |
| fraction | `Fraction`, which is never whole | `Ratio` |
| symbol, string | `str` | a `Variable` of kind "symbol", `SymbolTerm` |
| infinity | `float` | `Unbounded` |
| date, time, duration | `Moment`, which is a `str` | `Timed`; a symbol that can be moments |
| None | `Blank` | `Nullable` |
| list, tuple | `tuple`, `Tuple` | the same, holding terms; `Choice`; `Filtered`; `Listed` |
| range, set | `range`, `Stepped`, `Domain` (a set of integers), `Set` | `Set`; `Choice`; `Filtered` |
| array, map | `Map` | `Array`, `Map`; `Choice` |
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import e, inf, lcm, pi

from cspl.blank import Blank
from cspl.language.diagnostics.errors import sized
from cspl.moments import Moment, moment
from cspl.network import build
from cspl.network.codings import Rows, Steps
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Sum, Variable
from cspl.network.network import Outer
from cspl.network.numbers import Number, normalized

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


@dataclass(slots=True, eq=False)
class Timed:
    """A date, a time or a duration: its sort, and a number of days as `Moment` counts them."""

    sort: str
    days: Value


@dataclass(slots=True, eq=False)
class Unbounded:
    """A number that is infinite where the condition `above` holds, and minus infinite where `below` does."""

    finite: Value  # its value elsewhere
    above: Expression
    below: Expression


@dataclass(slots=True, eq=False)
class Monotone:
    """A function such as `sqrt` of a term with too many values for a table. An objective or a limit needs none."""

    outer: Outer
    inner: Value
    as_term: Callable[[], Value]  # the function without its factor and offset, for any other use; it may raise


class NumberSymbol(str):
    """The word `inf`, `pi` or `e` in a list, where a new name defines a symbol. Among numbers it is a number."""

    __slots__ = ()


class NoneSymbol(str):
    """The word `None` in a list, where a new name defines a symbol. It is None wherever a symbol makes no sense."""

    __slots__ = ()


class Tuple(tuple[Value, ...]):
    """Equal to the list of the same items, but one value to the functions that look inside nested lists."""

    __slots__ = ()


class Picked(Tuple):
    """The value of a variable over tuples: each item is looked up by it."""

    variable: Variable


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


@dataclass(frozen=True, slots=True)
class Stepped:
    """A range of fractions, or of moments of that `sort`, which are counted in days."""

    sort: str | None
    start: Number
    step: Number
    size: int

    def __getitem__(self, place: int) -> Value:
        number = normalized(self.start + (place if place >= 0 else place + self.size) * self.step)
        return moment(self.sort, number) if self.sort else number

    def __iter__(self) -> Iterator[Value]:
        return map(self.__getitem__, range(self.size))

    def part(self, cut: slice) -> Stepped:
        places = range(self.size)[cut]
        start, step = self.start + places.start * self.step, places.step * self.step
        return Stepped(self.sort, normalized(start), normalized(step), size_of(places) or 0)


@dataclass(frozen=True, slots=True)
class OpenRange:
    """A range without an end on one side or both. It can be a domain, or follow `in`."""

    low: Number | None
    high: Number | None
    step: Number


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


TERMS = (Variable, Operation, SymbolTerm, Ratio, Timed, Unbounded, Monotone)  # single values that depend on variables
SCALARS = (int, str, *TERMS, Blank, float, Fraction)
SEQUENCES = (tuple, range, Array, Stepped)
RANGES = (range, Stepped)
SYMBOLS = frozenset([str, NoneSymbol, NumberSymbol, Moment])  # the types of constant symbols
NUMBERS: dict[str, Value] = {"inf": inf, "pi": Fraction(repr(pi)), "e": Fraction(repr(e))}
FRACTIONAL = frozenset([Fraction, Ratio, Monotone])  # types to look up, since `isinstance` is slow for `Fraction`
BOOL = Set((False, True))
NONE = Blank()
NONE_SYMBOL = NoneSymbol("None")


def is_symbolic(value: Value) -> bool:
    return isinstance(value, (str, SymbolTerm)) or (isinstance(value, Variable) and value.kind == "symbol")


def is_none(value: Value) -> bool:
    return isinstance(value, (Blank, NoneSymbol))


def symbol_named(name: str) -> str:
    return NONE_SYMBOL if name == NONE_SYMBOL else NumberSymbol(name) if name in NUMBERS else name


def as_number(value: Value) -> Value:
    return NUMBERS[value] if type(value) is NumberSymbol else value


def identity(key: Value) -> Value:
    """What a constant is known by in a set: all the spellings of a moment are one."""
    if type(key) is Moment:
        return key.identity
    return tuple(map(identity, key)) if isinstance(key, tuple) else key


def value_of(variable: Variable) -> Value:
    """What the name of a variable stands for."""
    if isinstance(steps := variable.kind, Steps):
        scale = lcm(steps.start.denominator, steps.step.denominator)
        term = build.linear([(int(steps.step * scale), variable)], int(steps.start * scale))
        number = term if scale == 1 else Ratio(term, scale)
        return Timed(steps.sort, number) if steps.sort else number
    return variable if variable.scale == 1 else Ratio(variable, variable.scale)


def variable_of(value: Value) -> Variable | None:
    """The variable that a value stands for, if it is just that."""
    if isinstance(value, Picked):
        return value.variable
    sort, number = (value.sort, value.days) if isinstance(value, Timed) else (None, value)
    term, scale = (number.numerator, number.denominator) if isinstance(number, Ratio) else (number, 1)
    step, start = 1, 0
    if isinstance(term, Sum) and len(term.operands) == 1:
        step, start = term.coefficients[0], term.constant
        term = term.operands[0]
    if not isinstance(term, Variable) or not isinstance(scale, int) or isinstance(term.kind, Rows):
        return None
    if isinstance(steps := term.kind, Steps):
        return term if (steps.sort, steps.start * scale, steps.step * scale) == (sort, start, step) else None
    return term if (sort, term.scale, step, start) == (None, scale, 1, 0) else None


def size_of(collection: Value) -> int | None:
    """How many items a loop over it gives; None if it is no collection of known size."""
    if isinstance(collection, (tuple, str)):
        return len(collection)
    if isinstance(collection, range):  # `len` stops at 2**63
        return max(0, -((collection.start - collection.stop) // collection.step))
    if isinstance(collection, (Set, Keyed)):
        return len(collection.items)
    return collection.size if isinstance(collection, (Domain, Stepped)) else None


def members(collection: Value) -> Iterable[Value]:
    """The items of a collection that has a size."""
    if isinstance(collection, (Set, Array)):
        return collection.items
    if isinstance(collection, Map):
        return collection.keys
    assert isinstance(collection, (tuple, range, Domain, str, Stepped))
    return collection


def positions(keys: Iterable[Value]) -> dict[Value, int]:
    """The position of each of these distinct keys."""
    return {key: position for position, key in enumerate(keys)}


def exact(number: Number) -> Number:
    """The number as a value: within the limit, and an `int` if it is whole."""
    numerator = sized(number.numerator)
    return numerator if sized(number.denominator) == 1 else number
