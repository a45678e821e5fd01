"""A lookup in a constant matrix, by two variable indexes. All lookups share the matrix, and each is one term."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.network.expression import Expression, Operation

Keys = range | tuple[int, ...]


class Matrix:
    """`rows[r][c]` is the entry for `row_keys[r]` and `column_keys[c]`."""

    __slots__ = ("column_keys", "high", "low", "row_keys", "rows")

    def __init__(self, rows: Sequence[Sequence[int]], row_keys: Keys, column_keys: Keys) -> None:
        self.rows = rows
        self.row_keys, self.column_keys = row_keys, column_keys
        self.low, self.high = min(map(min, rows)), max(map(max, rows))


class Lookup(Operation):
    """The entry for the two operands, a row's key and a column's. Undefined for any other keys."""

    __slots__ = ("matrix",)

    def __init__(self, operands: tuple[Expression, ...], matrix: Matrix) -> None:
        super().__init__("lookup", operands)
        self.matrix = matrix

    @property
    def details(self) -> tuple[object, ...]:
        return (self.matrix,)
