"""A call of the caller's own Python function, as the rows of a `Table` that are listed only if a search needs that."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from collections.abc import Set as AbstractSet
from functools import cached_property
from itertools import product
from math import prod

from cspl.errors import Error
from cspl.network.domain import Domain

Row = tuple[int, ...]

MOST_LISTED = 1_000_000  # combinations of values, for all the calls of a model


class Call(AbstractSet[Row]):
    """The rows for which the function is true. To look a row up is to call it, so the function is the chunk."""

    def __init__(
        self, holds: Callable[[Row], bool], columns: Sequence[Domain], spell: Callable[[Sequence[str]], str]
    ) -> None:
        """`columns` has the values that each operand may have. `spell` writes the call with these operands."""
        self._holds, self._columns, self.spell = holds, columns, spell
        self.combinations = prod(column.size for column in columns)

    def __contains__(self, row: object) -> bool:
        return isinstance(row, tuple) and self._holds(row)

    @cached_property
    def _rows(self) -> frozenset[Row]:
        if self.combinations > MOST_LISTED:
            raise Error(
                f"this needs a table of the Python function in `{self.spell(['_'] * len(self._columns))}`, which has "
                f"more than {MOST_LISTED:,} combinations of arguments",
                hint="`solve`, `solutions`, `count` and `check` need none, unless they are given several jobs",
            )
        return frozenset(filter(self._holds, product(*self._columns)))

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def __reduce__(self) -> tuple[object, ...]:
        """A worker gets the rows, since a lambda does not pickle."""
        return frozenset, (self._rows,)
