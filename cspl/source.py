"""Texts, and places in them."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass


class Source:
    """The decoded text of one input, with `\\n` as its only line end."""

    __slots__ = ("_line_starts", "is_imported", "name", "path", "text")

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        self.path: str | None = None  # if it comes from a file, beside which it may import others
        self.is_imported = False
        self._line_starts: list[int] = []

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column, both from 1, of a character offset."""
        if not self._line_starts:
            starts = [0]
            for line in self.text.split("\n")[:-1]:
                starts.append(starts[-1] + len(line) + 1)
            self._line_starts = starts
        line_number = bisect_right(self._line_starts, offset)
        return line_number, offset - self._line_starts[line_number - 1] + 1


@dataclass(slots=True, eq=False)
class Span:
    """The characters `start` up to but not including `end` of a source."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def where(self) -> str:
        """Such as `line 4`, or `rules.csp, line 4` in a file that the model imports."""
        return f"{self.source.name}, line {self.line}" if self.source.is_imported else f"line {self.line}"

    @property
    def column(self) -> int:
        return self.source.position(self.start)[1]

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line_text(self) -> str:
        """The whole line on which the span starts."""
        text = self.source.text
        end = text.find("\n", self.start)
        return text[text.rfind("\n", 0, self.start) + 1 : len(text) if end < 0 else end]

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"
