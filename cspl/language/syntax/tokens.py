"""The tokens of a text, by the terminals of Lark's grammar, and how each kind is spelled."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import cast

from lark import Lark, Token
from lark.lexer import BasicLexer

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
    """Those that Lark's lexer gives, without its count of lines and columns, which took most of its time."""
    pattern, keywords = _scanner(parser)
    new = str.__new__
    for match in pattern.finditer(text):
        if (kind := match.lastgroup) is None:
            return
        start, end = match.end(1), match.end()
        value = text[start:end]
        token = new(Token, value)
        token.type = keywords.get(value, kind) if kind == "NAME" else kind
        token.value, token.start_pos, token.end_pos = value, start, end
        yield token


@cache
def _scanner(parser: Lark) -> tuple[re.Pattern[str], dict[str, str]]:
    """One pattern for what is skipped and the terminal after it, in the order of Lark's lexer; and the keywords."""
    lexer = cast("BasicLexer", parser.parse_interactive("", "start").lexer_thread.lexer)
    terminals = lexer.terminals
    keywords = {each.pattern.value: each.name for each in terminals if each.pattern.value.isidentifier()}
    patterns = {each.name: each.pattern.to_regexp() for each in terminals if each.pattern.value not in keywords}
    skipped = "|".join(map(patterns.pop, lexer.ignore_types))
    # With the name last, `re` passes over an alternative by its first character.
    choices = "".join(f"(?:{pattern})(?P<{name}>)|" for name, pattern in patterns.items())
    return re.compile(rf"((?:{skipped})*+)(?:{choices}[\s\S](?P<STRAY>)|\Z)"), keywords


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
