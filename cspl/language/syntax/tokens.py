"""The tokens of a text, from Lark's lexer, and how each kind is spelled."""

from __future__ import annotations

from collections.abc import Iterator

from lark import Lark, Token, UnexpectedCharacters

from cspl.language.diagnostics.pasted import plain_shape
from cspl.language.syntax.nodes import Node

# The plainest spelling of each terminal that the grammar names itself. Lark names a keyword by its capitals.
SPELLINGS = {
    "IFF": "<->",
    "IMPLIES": "->",
    "OUTSIDE": "∉",
    "TO": "..",
    "ASSIGN": "=",
    "EQUAL": "==",
    "UNEQUAL": "!=",
    "LESS": "<",
    "AT_MOST": "<=",
    "GREATER": ">",
    "AT_LEAST": ">=",
    "PLUS": "+",
    "MINUS": "-",
    "TIMES": "*",
    "DIVIDE": "/",
    "FLOOR_DIVIDE": "//",
    "REMAINDER": "%",
    "POWER": "**",
    "VBAR": "|",
    "AMPERSAND": "&",
    "COMMA": ",",
    "COLON": ":",
    "LPAR": "(",
    "RPAR": ")",
    "LSQB": "[",
    "RSQB": "]",
    "LBRACE": "{",
    "RBRACE": "}",
}
CLOSERS = {"LPAR": "RPAR", "LSQB": "RSQB", "LBRACE": "RBRACE"}


def lex(parser: Lark, text: str, offset: int = 0) -> Iterator[Token]:
    """The tokens of a text that starts at `offset` in its source. A character that starts none is of type STRAY."""
    if text.isascii() and not offset:
        return _tokens(parser, text)
    return _as_written(_tokens(parser, plain_shape(text)), text, offset)


def _tokens(parser: Lark, text: str) -> Iterator[Token]:
    lexer = parser.parse_interactive(text, "start").lexer_thread
    while True:
        try:
            yield from lexer.lex(None)  # type: ignore[no-untyped-call]
            return
        except UnexpectedCharacters as error:
            assert lexer.state is not None
            position = lexer.state.line_ctr.char_pos
            lexer.state.line_ctr.feed(error.char)
            yield Token("STRAY", error.char, position, end_pos=position + 1)


def _as_written(tokens: Iterator[Token], text: str, offset: int) -> Iterator[Token]:
    for token in tokens:
        start, end = bounds(token)
        token.value, token.start_pos, token.end_pos = text[start:end], start + offset, end + offset
        yield token


def bounds(token: Token) -> tuple[int, int]:
    return token.start_pos or 0, token.end_pos or 0


def place_of(token: Token) -> Node:
    return Node(*bounds(token))


def made_up(kind: str, place: Node, value: object = "") -> Token:
    """A token that is not in the text."""
    return Token(kind, value, place.start, end_pos=place.end)
