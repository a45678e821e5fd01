"""`from`, `import`, `assert`, `return` and `show` start statements, and yet a model may use them as names.

The lexer takes one for a keyword wherever a statement could go on so. Here it is made a name again where it is one.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from lark import Lark, Token

from cspl.language.syntax.tokens import lex

SOFT_WORDS = frozenset(["FROM", "IMPORT", "ASSERT", "RETURN", "SHOW"])
_BEFORE_STATEMENTS = ("_NEWLINE", "COLON")
_NEVER_AFTER_NAMES = ("NAME", "INTEGER", "DECIMAL", "STRING", "FORMAT_STRING", "TRUE", "FALSE", "LBRACE", "NOT")


class SoftWords:
    def __init__(self, parser: Lark, text: str) -> None:
        self._parser = parser
        self._text = text

    def settle(self, line: Sequence[Token]) -> None:
        """`return - x` is the statement, unless the text has a name `return` somewhere."""
        for place, token in enumerate(line):
            if token.type not in SOFT_WORDS or (
                token.type == "IMPORT" and any(each.type == "FROM" for each in line[:place])
            ):
                continue
            starts = not place or line[place - 1].type == "COLON"
            if not starts or (line[place + 1].type not in _NEVER_AFTER_NAMES and token.value in self._names):
                token.type = "NAME"

    @cached_property
    def _names(self) -> set[str]:
        """Those of the words that stand somewhere where no statement starts."""
        names, words, in_import = set(), set(map(str.lower, SOFT_WORDS)), False
        for before, token in pairwise(lex(self._parser, "\n" + self._text)):
            if before.type in _BEFORE_STATEMENTS:
                in_import = token.type == "FROM"
            elif token.value in words and not in_import:
                names.add(token.value)
        return names
