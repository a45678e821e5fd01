"""List variables, and the loops over them.

An assignment gives each variable one integer, so a list is held as a code: see `ListVariable.encode`. Only these
operations take a list variable, always as their first operand:

- `len` (the list), `in` (the list, an item; a condition), `index` (the list, an item) and `at` (the list, a position,
  which counts from the end if it is negative). The last two are undefined where Python would raise.
- `partition` (all the lists of one family; a condition): they share out the items as the family says.
- `Along`, a loop over its items or legs.

Besides, `==`, `!=` and a table may compare a list variable with constant codes.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from cspl.network.domain import Domain, Interval
from cspl.network.expression import Expression, Operation, Variable, bounds

LIST_OPERATORS = frozenset(["len", "in", "index", "at", "partition", "along"])

_MOST_LISTED = 30
_ITEM = "I"  # the type of an `array` of item numbers
_ITEM_BYTES = array(_ITEM).itemsize


@dataclass(eq=False)
class ListFamily:
    """Lists that share out some items: each is in one list, once, and an optional one may be in none.

    An item's number is its place in `items`, which holds its value as expressions see it. `permutations` and
    `sequences` make families of one list.
    """

    items: tuple[int, ...]
    optional: frozenset[int] = frozenset()  # item numbers
    length: int | None = None  # of every list, if that is fixed
    lists: list[ListVariable] = field(default_factory=list)
    kind: str = "integer"  # or "symbol"; or "numbered", where the value of an item is just its number
    shown: tuple[object, ...] = ()  # the items as users see them

    @cached_property
    def number_of(self) -> dict[int, int]:
        """By an item's value."""
        return {value: number for number, value in enumerate(self.items)}

    @cached_property
    def domain(self) -> Domain:
        """The values of the items."""
        return Domain.of(self.items)

    @property
    def lengths(self) -> Interval:
        """Bounds on the length of each list."""
        return (0, len(self.items)) if self.length is None else (self.length, self.length)

    def numbering(self) -> str:
        """Says which item has which number."""
        listed = [f"{number} is {item}" for number, item in enumerate(self.shown[:_MOST_LISTED])]
        return ", ".join(listed + ["and so on"] * (len(self.shown) > _MOST_LISTED))

    def may_have(self, numbers: Sequence[int]) -> bool:
        """Whether one of its lists can be so."""
        is_within = all(0 <= number < len(self.items) for number in numbers)
        return is_within and len(set(numbers)) == len(numbers) and self.length in (None, len(numbers))

    def admits(self, lists: Sequence[Sequence[int]]) -> bool:
        """Whether lists of item numbers, one for each of the family's, share the items out so."""
        taken = [number for each in lists for number in each]
        numbers = set(range(len(self.items)))
        if self.length is not None and any(len(each) != self.length for each in lists):
            return False
        return len(set(taken)) == len(taken) and numbers - self.optional <= set(taken) <= numbers


class ListVariable(Variable):
    """Its domain only bounds the codes, and is never enumerated: `partition` says which of them are lists."""

    __slots__ = ("family",)

    def __init__(self, name: str, index: int, family: ListFamily, hidden: bool = False) -> None:
        codes = Domain.between(0, 256 ** (_ITEM_BYTES * len(family.items)) - 1)
        super().__init__(name, index, codes, "list", 1, hidden)
        self.family = family

    def __reduce__(self) -> tuple[object, ...]:
        # The family holds its lists, so it is restored after them.
        return ListVariable, (self.name, self.index, ListFamily(self.family.items), self.hidden), self.family

    def __setstate__(self, family: ListFamily) -> None:
        self.family = family

    @staticmethod
    def encode(numbers: Iterable[int]) -> int:
        """The code of a list of item numbers: each, plus one, is a digit. The empty list is 0."""
        return int.from_bytes(array(_ITEM, [number + 1 for number in numbers]), sys.byteorder)

    @staticmethod
    def decode(code: int) -> list[int]:
        size = -(-code.bit_length() // (8 * _ITEM_BYTES)) * _ITEM_BYTES
        return [digit - 1 for digit in array(_ITEM, code.to_bytes(size, sys.byteorder))]


@dataclass(frozen=True, eq=False)
class Loop:
    """Combines the values that `body` has at the steps of a walk through `[start, *the list, end]`.

    The body is expanded once, over placeholders: variables with a negative index, which take new values at each step.
    It may use the model's variables too. With `previous`, the steps are legs: the first element is no step of its own.
    The loop is undefined where an end is, or at any step a total or the body; with "and" or "or" it is then false.
    """

    combine: str  # "sum", "and", "or", "min" or "max"; the last two are undefined without a step
    body: Expression
    item: Variable  # the value of the element that the step reaches
    previous: Variable | None = None  # of the one before it
    position: Variable | None = None  # counts the steps from 0
    totals: tuple[tuple[Variable, Expression], ...] = ()  # each is the sum of its term over the steps up to this one
    start: Expression | None = None
    end: Expression | None = None
    backward: bool = False  # the list is reversed; the ends stay where they are

    @property
    def placeholders(self) -> list[Variable]:
        named = [each for each in (self.item, self.previous, self.position) if each is not None]
        return [*named, *(total for total, _ in self.totals)]

    @property
    def ends(self) -> list[Expression]:
        return [end for end in (self.start, self.end) if end is not None]

    @property
    def expressions(self) -> list[Expression]:
        return [self.body, *(term for _, term in self.totals), *self.ends]

    def steps(self, length: int) -> int:
        """How many there are, for a list of that length."""
        return max(0, length + len(self.ends) - (self.previous is not None))


class Along(Operation):
    """A loop over a list variable, which is the first operand. The others are the variables that the loop uses."""

    __slots__ = ("loop",)

    def __init__(self, operands: tuple[Expression, ...], loop: Loop) -> None:
        super().__init__("along", operands, loop.combine in ("and", "or"))
        self.loop = loop

    @property
    def details(self) -> tuple[object, ...]:
        return (self.loop,)


def list_of(operation: Operation) -> ListVariable:
    """The first operand of an operation on lists."""
    variable = operation.operands[0]
    assert isinstance(variable, ListVariable)
    return variable


def is_partition(expression: Expression) -> bool:
    return isinstance(expression, Operation) and expression.operator == "partition"


def list_interval(operation: Operation) -> Interval:
    """Bounds on an operation on lists, whatever the lists are."""
    family = list_of(operation).family
    if operation.is_condition:
        return 0, 1
    if isinstance(operation, Along):
        low, high = bounds(operation.loop.body)
        counts = list(map(operation.loop.steps, family.lengths)) if operation.loop.combine == "sum" else [1]
        return min(count * low for count in counts), max(count * high for count in counts)
    if operation.operator == "at":
        return (family.domain.low, family.domain.high) if family.items else (0, 0)
    return family.lengths if operation.operator == "len" else (0, max(0, family.lengths[1] - 1))


def always_defined(operation: Operation) -> bool:
    """Whether `len`, `index` or `at` has a value whenever its operands have one."""
    family = list_of(operation).family
    if operation.operator == "len":
        return True
    low, high = bounds(operation.operands[1])
    shortest = family.lengths[0]
    if operation.operator == "at":
        return -shortest <= low and high < shortest
    return shortest == len(family.items) and family.domain.covers(low, high)


def shape(expression: Expression, own: Mapping[Variable, Hashable]) -> Hashable:
    """Equal for expressions that are written alike. `own` has what stands for each placeholder."""
    if not isinstance(expression, Operation):
        return expression if isinstance(expression, int) else own.get(expression, expression)
    operands = (shape(operand, own) if not isinstance(operand, int) else operand for operand in expression.operands)
    return expression.operator, expression.details, *operands
