"""Kinds of variable whose integers stand for other values: dates, numbers a step apart, tuples."""

from __future__ import annotations

import datetime
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from cspl.moments import DATE, DATETIME, DURATION, TIME, Moment, from_native, moment
from cspl.network.numbers import Number, decimal_text, normalized
from cspl.network.written_dates import read_moment

Row = tuple[Hashable, ...]


class Coding(str):
    """A `Variable.kind` that says what each value of the domain stands for. Equal codings have the same text."""

    def decode(self, code: int) -> Number | Moment | Row:
        raise NotImplementedError

    def code_of(self, value: object) -> int | None:
        """The code of a value as a user gives it; None if it has none."""
        raise NotImplementedError


class Steps(Coding):
    """The code `k` stands for `start + k * step`: a number, or the days of a moment of that `sort`."""

    sort: str | None
    start: Number
    step: Number

    @staticmethod
    def of(sort: str | None, start: Number, step: Number) -> Steps:
        steps = Steps(f"{sort or 'number'} from {start} by {step}")
        steps.sort, steps.start, steps.step = sort, start, step
        return steps

    def decode(self, code: int) -> Number | Moment:
        number = normalized(self.start + code * self.step)
        return moment(self.sort, number) if self.sort else number

    def code_of(self, value: object) -> int | None:
        if self.sort:
            given = as_moment(value)
            alike = (DATE, DATETIME) if self.sort in (DATE, DATETIME) else (TIME, DURATION)
            value = given.days if given and given.sort in alike else None
        elif isinstance(value, (float, Decimal)) and (size := abs(float(value))) < 1e300:
            value = Fraction(str(value)) if size > 1e-300 else 0
        if not isinstance(value, (int, Fraction)):
            return None
        code = round((value - self.start) / Fraction(self.step))
        nearest = normalized(self.start + code * self.step)
        return code if value == nearest or (not self.sort and value == Fraction(decimal_text(nearest))) else None


class Rows(Coding):
    """The code `k` stands for the tuple `rows[k]`."""

    rows: Sequence[Row]

    @staticmethod
    def of(rows: Sequence[Row]) -> Rows:
        coding = Rows(f"one of {rows!r}")
        coding.rows = rows
        return coding

    def decode(self, code: int) -> Row:
        return self.rows[code]

    def code_of(self, value: object) -> int | None:
        """A sheet gives a tuple as its text."""
        return self._codes.get(_bare(row_text(value)))

    @cached_property
    def _codes(self) -> dict[str, int]:
        return {_bare(row_text(row)): code for code, row in enumerate(self.rows)}


def as_moment(value: object) -> Moment | None:
    """Python's date, time or duration, or the text of one."""
    if isinstance(value, (datetime.date, datetime.time, datetime.timedelta)):
        return from_native(value)
    if isinstance(value, str) and value.startswith("-") and (length := read_moment(value[1:])):
        return moment(length.sort, -length.days) if length.sort in (TIME, DURATION) else None
    if isinstance(value, str) and value.startswith("P") and value.endswith("D"):
        value += "T0S"
    return read_moment(value) if isinstance(value, str) else None


def row_text(value: object) -> str:
    """Such as `(2, north)`."""
    if isinstance(value, (tuple, list)):
        return f"({', '.join(map(row_text, value))})"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, (datetime.date, datetime.time, datetime.timedelta)):
        return from_native(value)
    return decimal_text(value) if isinstance(value, Fraction) else str(value)


def _bare(text: str) -> str:
    return text.replace("[", "(").replace("]", ")").replace(", ", ",").replace('"', "")
