"""A value that a data file leaves out."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Blank:
    """An empty cell or a `null`, which a model knows as `None`. All are equal.

    `origin` says where it stood, such as "staff.csv, row 4, column `hours`", for the error when it is used as a number.
    """

    origin: str | None = field(default=None, compare=False)
