"""A lookup in a constant matrix, by two variable indexes. All lookups share the matrix, and each is one term."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.network.domain import Interval
from cspl.network.expression import Element, Expression, Operation, domain_of, is_total

Keys = range | tuple[int, ...]

_MOST_SCANNED = 256  # entries, for bounds on a part of the matrix that is more than one row or column


class Matrix:
    """`rows[r][c]` is the entry for `row_keys[r]` and `column_keys[c]`. `row_of` and `column_of` give `r` and `c`."""

    __slots__ = ("_columns", "column_keys", "column_of", "high", "low", "row_keys", "row_of", "rows")

    def __init__(self, rows: Sequence[Sequence[int]], row_keys: Keys, column_keys: Keys) -> None:
        self.rows = rows
        self.row_keys, self.column_keys = row_keys, column_keys
        self.low, self.high = min(map(min, rows)), max(map(max, rows))
        self.row_of = {key: place for place, key in enumerate(row_keys)}
        self.column_of = {key: place for place, key in enumerate(column_keys)}
        self._columns: dict[Expression, tuple[Element, ...]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Matrix, (self.rows, self.row_keys, self.column_keys)

    def bounds(self, row: Interval, column: Interval) -> Interval:
        """Bounds on the entries whose keys lie in these intervals."""
        (top, bottom), (left, right) = row, column
        if top < bottom and left < right and (bottom - top + 1) * (right - left + 1) > _MOST_SCANNED:
            return self.low, self.high
        columns = _places(self.column_of, left, right)
        entries = [self.rows[place][other] for place in _places(self.row_of, top, bottom) for other in columns]
        return (min(entries), max(entries)) if entries else (0, 0)

    def column(self, key: Expression) -> tuple[Element, ...]:
        """The entry of each row under a key that depends on variables. Lookups by one key share these terms."""
        if key not in self._columns:
            keys, total = self.column_keys, _is_among(key, self.column_of)
            self._columns[key] = tuple(_element(key, keys, row, (min(row), max(row)), total) for row in self.rows)
        return self._columns[key]


class Lookup(Operation):
    """The entry for the two operands, a row's key and a column's. Undefined for any other keys."""

    __slots__ = ("matrix",)

    def __init__(self, operands: tuple[Expression, ...], matrix: Matrix) -> None:
        super().__init__("lookup", operands)
        self.matrix = matrix

    @property
    def details(self) -> tuple[object, ...]:
        return (self.matrix,)

    @property
    def has_every_key(self) -> bool:
        """Whether the matrix has an entry for all values of the operands."""
        row, column = self.operands
        return _is_among(row, self.matrix.row_of) and _is_among(column, self.matrix.column_of)

    def as_element(self) -> Element:
        """The same function as an element of elements, for whatever has no rule of its own for a lookup."""
        row, column = self.operands
        return _element(row, self.matrix.row_keys, self.matrix.column(column), (self.low, self.high), self.total)


def _places(place_of: dict[int, int], low: int, high: int) -> list[int]:
    if high - low < len(place_of):
        return [place_of[key] for key in range(low, high + 1) if key in place_of]
    return [place for key, place in place_of.items() if low <= key <= high]


def _is_among(index: Expression, place_of: dict[int, int]) -> bool:
    values = domain_of(index)
    return is_total(index) and values.size <= len(place_of) and all(map(place_of.__contains__, values))


def _element(index: Expression, keys: Keys, items: Sequence[Expression], bounds: Interval, total: bool) -> Element:
    """The items are all alike in size and depth."""
    (index_size, index_depth), (size, depth) = (
        (1, 0) if isinstance(each, int) else (each.size, each.depth) for each in (index, items[0])
    )
    element = Element((index, *items), keys)
    element.measure(*bounds, 1 + index_size + size * len(items), 1 + max(index_depth, depth), total)
    return element
