"""A line that does not parse, as the rules that explain it see it."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.wording import shorten
from cspl.language.syntax.lexer import CLOSER
from cspl.language.syntax.tree import Node
from cspl.source import Source


class Slip:
    """A logical line, the token in it that the parser refused, and what it would have taken."""

    def __init__(self, source: Source, words: Sequence[Node], position: int, expected: set[str]) -> None:
        self.source = source
        self.words = words
        self.position = position
        self.expected = expected
        self.first, self.token = words[0], words[position]
        self.previous = words[position - 1] if position else Node("", self.token.start, self.token.start)
        self.following = words[min(position + 1, len(words) - 1)]
        self.at_end = self.token.kind == "NEWLINE"
        self.brackets: list[Node] = []
        for word in words[:position]:
            if word.kind in CLOSER:
                self.brackets.append(word)
            elif word.kind in CLOSER.values():
                self.brackets.pop()

    def fault(self, message: str, hint: str | None = None, node: Node | None = None) -> Fault:
        place = Node("", self.previous.end, self.previous.end) if self.at_end else self.token
        return Fault(message, hint, node=node or place)

    def line_of(self, node: Node) -> int:
        return node.span(self.source).line

    @property
    def found(self) -> str:
        return "the end of the line" if self.at_end else f"`{shorten(self.token.text)}`"
