"""A line that does not parse, as the rules that explain it see it."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

from lark import Token

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import shorten
from cspl.language.names import KEYWORDS
from cspl.language.syntax.nodes import Node
from cspl.language.syntax.tokens import SPELLINGS, bounds
from cspl.source import Source

CLOSER = {"(": ")", "[": "]", "{": "}"}
_KINDS = {
    **SPELLINGS,
    **{keyword.upper(): keyword.lower() for keyword in KEYWORDS},
    **{word: word.lower() for word in ("FROM", "IMPORT", "ASSERT", "RETURN", "SHOW")},
    "_NEWLINE": "NEWLINE",
    "FORMAT_STRING": "STRING",
}
_ALSO_NAMES = ("WEIGHT", "AT", "STEP", "AS", "LAMBDA", "HIDDEN")


@dataclass(slots=True, eq=False)
class Lexeme(Node):
    """A token. The kind of a keyword or a sign is its plainest spelling: `<=` for `≤`."""

    kind: str
    text: str


class ErrorContext:
    """A logical line, the token in it that the parser refused, and the terminals that it would have taken."""

    def __init__(
        self, source: Source, tokens: Sequence[Token], position: int, expected: Iterable[str], functions: Container[str]
    ) -> None:
        if position and tokens[0].type == "HIDDEN":  # the rules for `var` apply
            tokens, position = tokens[1:], position - 1
        self.source = source
        self.words = words = [_lexeme(source, token) for token in tokens]
        self.position = position
        self.expected = {_KINDS.get(terminal, terminal) for terminal in expected}
        self.functions = functions
        self.first, self.token = words[0], words[position]
        self.previous = words[position - 1] if position else Lexeme(self.token.start, self.token.start, "", "")
        self.following = words[min(position + 1, len(words) - 1)]
        self.at_end = self.token.kind == "NEWLINE"
        self.brackets: list[Lexeme] = []
        for word in words[:position]:
            if word.kind in CLOSER:
                self.brackets.append(word)
            elif word.kind in CLOSER.values():
                self.brackets.pop()

    def error(self, message: str, hint: str | None = None, node: Node | None = None) -> ModelError:
        place = Node(self.previous.end, self.previous.end) if self.at_end else self.token
        return ModelError(message, hint, node=node or place)

    def line_of(self, node: Node) -> int:
        return node.span(self.source).line

    @property
    def found(self) -> str:
        return "the end of the line" if self.at_end else f"`{shorten(self.token.text)}`"


def _lexeme(source: Source, token: Token) -> Lexeme:
    start, end = bounds(token)
    kind = "NAME" if token.type in _ALSO_NAMES else _KINDS.get(token.type, token.type)
    return Lexeme(start, end, kind, source.text[start:end])
