"""List variables, and the loops over them.

An assignment gives each variable one integer, so a list is held as a code: see `ListVariable.encode`. Only these
operations take a list variable, always as their first operand:

- `len` (the list), `in` (the list, an item; a condition), `index` (the list, an item) and `at` (the list, a position,
  which counts from the end if it is negative). The last two are undefined where Python would raise.
- `partition` (all the lists of one family; a condition): they share out the items as the family says.
- `Along`, a loop over its items or legs.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable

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


class Along(Operation):
    """A loop over a list variable, which is the first operand. The others are the variables that the loop uses."""

    __slots__ = ("loop",)

    def __init__(self, operands: tuple[Expression, ...], loop: Loop) -> None:
        super().__init__("along", operands)
        self.loop = loop

    @property
    def details(self) -> tuple[object, ...]:
        return (self.loop,)
