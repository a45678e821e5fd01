"""A pandas frame or series as a sheet, so that it gets the readings of a file. pandas itself is not imported."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from numbers import Integral
from typing import Any

from cspl.blank import Blank
from cspl.budget import Budget
from cspl.errors import Diagnostic, Error
from cspl.formats.data.cells import cell_of
from cspl.formats.data.files import DataFile, frame_options
from cspl.formats.data.sheet import Cell, Row, Sheet, cell_text, is_digits, require_size
from cspl.formats.data.usage import Usage
from cspl.language.expand.values import Labelled

_UNNAMED = re.compile(r"Unnamed: \d+")  # what pandas calls a column that had no heading in its file


class FrameReader:
    """Reads the frame or series that messages call `name`."""

    def __init__(self, name: str, usage: Usage, budget: Budget, read_table: Callable[[Sheet, str], object]) -> None:
        self._name = name
        self._usage = usage
        self._budget = budget
        self._read_table = read_table
        self._warnings: list[Diagnostic] = []

    def read(self, given: Any) -> object:
        require_size(f"`{self._name}`", given.size)
        file = DataFile(self._name, options=frame_options(given, self._name), frame=given)
        return self._series(given, file) if given.ndim == 1 else self._frame(given, file)

    def _frame(self, frame: Any, file: DataFile) -> object:
        names = frame.columns.tolist()
        is_numbered = names == list(range(len(names)))
        # With numbers on both axes it is a matrix, such as the distances between towns 1 to 9.
        is_matrix = not is_numbered and all(is_digits(str(name)) for name in names)
        labels = self._labels(frame.index, are_meant=is_matrix)
        for kind, keys in ("columns", names), ("rows", labels or []):
            if len(set(keys)) < len(keys):
                hint = "give each its own label, or drop the labels with `reset_index()`"
                raise Error(f"two {kind} of `{self._name}` have the same label", hint=hint)
        if not frame.size:
            return [] if labels is None else {label: {} for label in labels}
        columns = [self._cells(column) for _, column in frame.items()]
        if is_numbered:
            rows = self._grid(columns, file)
            return rows if labels is None else dict(zip(labels, rows, strict=True))
        headings = ["" if _UNNAMED.fullmatch(str(name)) else _label_text(name) for name in names]
        options = {"header": "1"} if all(headings) or labels else {}  # or else pandas may have taken a title for it
        if as_text := _digits_kept_as_text(columns, headings):
            options["text"] = ",".join(as_text)
        columns = [[heading, *column] for heading, column in zip(headings, columns, strict=True)]
        if labels is not None:
            columns.insert(0, ["", *map(_label_text, labels)])
        table = self._table(columns, file, options)
        if labels is not None:
            table = _rekeyed(table, labels)
        elif len(columns) == 1 and table and len(table) == sum(cell != "" for cell in columns[0][1:]):
            # In a file, such a gap would be an empty line. pandas passes over those, so this is a missing value.
            gap, records = dict.fromkeys(table[0], Blank(f"`{self._name}`")), iter(table)
            table = [gap if cell == "" else next(records) for cell in columns[0][1:]]
        if all(isinstance(name, str) for name in names):
            return table
        if isinstance(table, list):
            return [_rekeyed(row, names) for row in table]
        return {label: _rekeyed(row, names) for label, row in table.items()}

    def _series(self, series: Any, file: DataFile) -> object:
        # A column of a frame has a name, and is counted as the frame's rows are.
        labels = self._labels(series.index, are_meant=series.name is None)
        if labels and len(set(labels)) < len(labels):
            self._warn_of_positions("two of its labels are the same", "group it by its index")
            labels = None
        cells = self._cells(series)
        options = {"text": "*"} if _is_digit_text(cells) else {}
        items = [item for [item] in self._grid([cells], file, **options)] if cells else []
        if not labels:
            return items
        labelled = Labelled(items)
        labelled.labels = {_label(label): position for position, label in enumerate(labels)}
        return labelled

    def _labels(self, index: Any, *, are_meant: bool) -> list[Any] | None:
        """None if the index only numbers the rows, as it does after sorting or filtering."""
        labels: list[Any] = index.tolist()
        if index.name is not None or not all(isinstance(label, Integral) for label in labels):
            return labels
        if labels == list(range(len(labels))):
            return None
        if not are_meant:
            self._warn_of_positions(
                "its index has no name",
                "to go by the index, name it with `rename_axis`; to go by position, drop it with `reset_index`",
            )
        return labels if are_meant else None

    def _warn_of_positions(self, reason: str, hint: str) -> None:
        if self._usage.subscripts(self._name):
            message = f"`{self._name}[...]` counts from 0, and does not go by the index, since {reason}"
            self._warnings.append(Diagnostic(message, hint=hint, severity="warning"))

    def _cells(self, column: Any) -> list[Cell]:
        self._budget.check()
        values = column.tolist()
        if column.dtype.kind == "f" and getattr(column.dtype, "itemsize", 8) != 8:
            # As a 64-bit float, its 0.1 would gain digits.
            digits = column.astype(str).tolist()
            values = [Decimal(text) if isinstance(text, str) and text != "<NA>" else None for text in digits]
        return list(map(_cell, values))

    def _grid(self, columns: Sequence[list[Cell]], file: DataFile, **options: str) -> Any:
        return self._table(columns, file, {"header": "none", "empty": "keep", **options})

    def _table(self, columns: Sequence[list[Cell]], file: DataFile, implied: Mapping[str, str]) -> Any:
        """Rows are numbered as in the file that the frame would be saved as."""
        rows = [Row(number, list(cells)) for number, cells in enumerate(zip(*columns, strict=True), 1)]
        sheet = Sheet(f"`{self._name}`", rows, replace(file, implied=implied), warnings=self._warnings)
        return self._read_table(sheet, self._name)


def _cell(value: object) -> Cell:
    """A time keeps its seconds, as in the CSV file that pandas would write."""
    if (cell := cell_of(value)) and isinstance(value, datetime | time) and value.tzinfo is None:
        return str(value).removesuffix(" 00:00:00")
    return cell


def _digits_kept_as_text(columns: Sequence[list[Cell]], headings: Sequence[str]) -> list[str]:
    """Where pandas has made numbers of some columns, another has digits as text only because it was told to."""
    if all(isinstance(cell, str) for column in columns for cell in column):
        return []
    return [heading for heading, column in zip(headings, columns, strict=True) if _is_digit_text(column)]


def _is_digit_text(column: Sequence[Cell]) -> bool:
    return any(column) and all(isinstance(cell, str) and (not cell or is_digits(cell)) for cell in column)


def _label_text(label: object) -> str:
    return " ".join((repr(label) if isinstance(label, tuple) else cell_text(_cell(label))).split())


def _label(label: object) -> object:
    return cell_of(label) if isinstance(label, str) else label


def _rekeyed(entries: Mapping[Cell, object], labels: Sequence[object]) -> dict[object, Any]:
    """With each label that was no text, such as a pair or a date, as the frame has it."""
    originals = {_label_text(label): label for label in labels if not isinstance(label, str)}
    return {originals.get(cell_text(key), key): entry for key, entry in entries.items()}
