"""Finds the matrix of constants in a list or a map of rows. It is coded once, and all lookups share it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from math import inf
from typing import Any, cast

from cspl.blank import Blank
from cspl.language.expand.context import Context
from cspl.language.expand.operations import infinity
from cspl.language.expand.operations.ratios import defined_if, ratio, scaled_constants, shortened
from cspl.language.expand.values import (
    NONE,
    Codes,
    Keyed,
    Keys,
    Labelled,
    Map,
    NoneSymbol,
    Nullable,
    NumberSymbol,
    Value,
    as_number,
    is_none,
    positions,
)
from cspl.network import build
from cspl.network.expression import Expression, domain_of
from cspl.network.matrix import Matrix

Rows = Sequence[Sequence[int]]

_MOST_CELLS_PER_ENTRY = 64  # a sparser table is no matrix, unless it is small
_FINITE, _NONES = (int, bool, Fraction), (Blank, NoneSymbol)
_SMALL = 250_000  # cells


@dataclass(slots=True)
class CodedMatrix:
    """The entries, multiplied by `scale`. Each mask has 1 where its name says, and 0 elsewhere."""

    columns: Keys
    rows: Rows
    scale: int
    masks: dict[str, Rows]  # where an entry is "present", "blank", "above" all numbers or "below" them
    blanks: dict[tuple[int, int], Value] = field(default_factory=dict)  # the entries that are None, by their places
    _matrices: dict[tuple[Codes, Codes], dict[str, Matrix]] = field(default_factory=dict)

    def entry(self, row: Expression, row_keys: Codes, column: Expression, column_keys: Codes) -> Value:
        keys = row_keys, column_keys
        if keys not in self._matrices:
            self._matrices[keys] = {name: Matrix(rows, *keys) for name, rows in {"": self.rows, **self.masks}.items()}
        terms = {name: build.lookup(matrix, row, column) for name, matrix in self._matrices[keys].items()}
        finite = ratio(defined_if(terms.get("present", 1), terms[""]), self.scale)
        number = infinity.joined(finite, *(build.condition(terms.get(side, 0)) for side in ("above", "below")))
        rows, columns = domain_of(row), domain_of(column)
        reached = (each for (r, c), each in self.blanks.items() if row_keys[r] in rows and column_keys[c] in columns)
        blank = next(reached, None)
        return number if blank is None else Nullable(terms["blank"], (0, 1), [number, blank])


def is_known_matrix(context: Context, rows: Sequence[Value]) -> bool:
    return isinstance(context.matrices.get(id(rows), (None, None))[1], CodedMatrix)


def coded_matrix(context: Context, rows: Sequence[Value]) -> CodedMatrix | None:
    """None unless every row is a list or a map of constant numbers."""
    if id(rows) not in context.matrices:
        context.matrices[id(rows)] = rows, _coded(context, rows)
    return cast("CodedMatrix | None", context.matrices[id(rows)][1])


def paired_matrix(context: Context, keys: dict[Value, int], items: Sequence[Value]) -> tuple[Keys, CodedMatrix] | None:
    """The keys of the rows, and the matrix, of a map whose keys are pairs."""
    if id(items) not in context.matrices:
        context.spend(len(items))
        rows: dict[Value, dict[Value, Value]] = {}
        for key, item in zip(keys, items, strict=True):
            if not isinstance(key, tuple) or len(key) != 2:
                return None
            rows.setdefault(key[0], {})[key[1]] = item
        maps = [Map(positions(row), tuple(row.values())) for row in rows.values()]
        matrix = _coded(context, maps) if _are_alike(positions(rows)) else None
        context.matrices[id(items)] = (items, keys), matrix and (positions(rows), matrix)
    held, found = context.matrices[id(items)]
    is_own = isinstance(held, tuple) and held[-1] is keys  # another map may have the same items
    return cast("tuple[Keys, CodedMatrix] | None", found) if is_own else None


def _coded(context: Context, rows: Sequence[Value]) -> CodedMatrix | None:
    if not all(isinstance(row, (tuple, Keyed)) and not isinstance(row, Labelled) for row in rows):
        return None
    keys = [row.keys if isinstance(row, Keyed) else range(len(cast("tuple[Value]", row))) for row in rows]
    entries: list[Any] = [row.items if isinstance(row, Keyed) else row for row in rows]
    count = sum(map(len, entries))
    context.spend(count)
    sorts = set(map(type, chain.from_iterable(entries)))
    if sorts.isdisjoint(_FINITE) or not sorts <= {*_FINITE, *_NONES, float, NumberSymbol}:
        return None
    is_regular = all(each == keys[0] for each in keys)
    columns = keys[0] if is_regular else positions(dict.fromkeys(chain.from_iterable(keys)))
    if not _are_alike(columns) or len(rows) * len(columns) > max(_SMALL, _MOST_CELLS_PER_ENTRY * count):
        return None
    masks: dict[str, Rows] = {}
    filler = next(entry for entry in chain.from_iterable(entries) if isinstance(entry, _FINITE))
    if not is_regular:
        context.spend(len(rows) * len(columns))
        by_key = [dict(zip(*pair, strict=True)) for pair in zip(keys, entries, strict=True)]
        entries = [[row.get(key, filler) for key in columns] for row in by_key]
        if count < len(rows) * len(columns):
            masks["present"] = [[int(key in row) for key in columns] for row in by_key]
    blanks: dict[tuple[int, int], Value] = {}
    if not sorts.isdisjoint(_NONES):
        masks["blank"] = [[int(is_none(entry)) for entry in row] for row in entries]
        places = ((r, c) for r, row in enumerate(masks["blank"]) for c, is_blank in enumerate(row) if is_blank)
        blanks = {(r, c): entries[r][c] if isinstance(entries[r][c], Blank) else NONE for r, c in places}
        entries = [[filler if is_none(entry) else entry for entry in row] for row in entries]
    if sorts <= {int, *_NONES}:
        return CodedMatrix(columns, entries, 1, masks, blanks)
    # Equal entries are mostly one object, and a fraction is slow to hash.
    cells = list(chain.from_iterable(entries))
    numbers: dict[int, Any] = {
        key: as_number(entry) for key, entry in dict(zip(map(id, cells), cells, strict=True)).items()
    }
    numbers = dict(zip(numbers, shortened(context, list(numbers.values())), strict=True))
    finite = {key: number.as_integer_ratio() for key, number in numbers.items() if not isinstance(number, float)}
    scaled, scale = scaled_constants(finite.values())

    def recoded(codes: dict[int, int]) -> Rows:
        return [list(map(codes.__getitem__, map(id, row))) for row in entries]

    for side, end in ("above", inf), ("below", -inf):
        if len(finite) < len(numbers) and end in numbers.values():
            masks[side] = recoded({key: int(number == end) for key, number in numbers.items()})
    # The largest entry stands in for an infinite one, so that no bound is lowered by a choice that is ruled out.
    codes = dict.fromkeys(numbers, max(scaled)) | dict(zip(finite, scaled, strict=True))
    return CodedMatrix(columns, recoded(codes), scale, masks, blanks)


def _are_alike(keys: Keys) -> bool:
    """Whether all are symbols, or all numbers."""
    return isinstance(keys, range) or all(isinstance(key, str) for key in keys) or {*map(type, keys)} <= {int, Fraction}
