"""Small pieces of English, and tables."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from cspl.solving.digits import digits
from cspl.text import printable, width

SEVERAL = 12  # the most names that a sentence lists


def amount(number: int, noun: str, plural: str | None = None) -> str:
    return f"{digits(number)} {noun if number == 1 else plural or noun + 's'}"


def listing(names: Sequence[str], most: int = SEVERAL) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def table(rows: Sequence[Sequence[str]], right: Collection[int] = (), gap: str = "  ") -> list[str]:
    """Lines with the cells in columns, of which those numbered in `right` are aligned to the right."""
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [0] * max(map(len, rows), default=0)
    for row in rows:
        widths[: len(row)] = map(max, widths, map(width, row))

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - width(cell))
        return padding + cell if column in right else cell + padding

    return [gap.join([padded(column, cell) for column, cell in enumerate(row)]).rstrip() for row in rows]
