"""Converts between an editor's lines and columns, and offsets in the text as cspl reads it.

The two texts differ: cspl's has one kind of line end, no byte-order mark, and each accent joined to its letter.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate
from unicodedata import normalize

from lsprotocol import types

from cspl.source import Source

_LINE_END = re.compile(r"\r\n?|\n")  # the protocol has no others, unlike `str.splitlines`
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}  # with the bytes of a unit


class EditedText:
    """An editor's text, whose columns count the code units of `encoding`."""

    def __init__(self, name: str, text: str, encoding: str = "utf-16", path: str | None = None) -> None:
        self.encoding = encoding
        self._codec, self._unit = _CODECS[encoding]
        self._lines = _LINE_END.split(text.removesuffix("\x1a"))
        lines = [_normalized(line, number) for number, line in enumerate(self._lines)]
        self._starts = list(accumulate((len(line) + 1 for line in lines[:-1]), initial=0))
        self.source = Source(name, "\n".join(lines))
        self.source.path = path

    def offset(self, position: types.Position) -> int:
        """A position past the end of a line, or of the text, means that end."""
        if position.line >= len(self._lines):
            return len(self.source.text)
        before = _longest_prefix(self._lines[position.line], self._units, position.character)
        return self._starts[position.line] + len(_normalized(before, position.line))

    def position(self, offset: int) -> types.Position:
        number = bisect_right(self._starts, offset) - 1
        column = offset - self._starts[number]
        before = _longest_prefix(self._lines[number], lambda prefix: len(_normalized(prefix, number)), column)
        return types.Position(number, self._units(before))

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self.position(start), self.position(end))

    def _units(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit


def _normalized(line: str, number: int) -> str:
    return normalize("NFC", line if number else line.lstrip("\ufeff"))


def _longest_prefix(line: str, measure: Callable[[str], int], limit: int) -> str:
    if line.isascii():
        return line[:limit]
    return line[: bisect_right(range(1, len(line) + 1), limit, key=lambda length: measure(line[:length]))]
