"""Cuts a text into tokens.

The grammar's pattern defines them. The everyday ones are recognized by hand, because importing `re` and compiling the
pattern take longer than reading a small model.
"""

from __future__ import annotations

from collections.abc import Iterator

from cspl.language.names import SOFT_KEYWORDS
from cspl.language.syntax.tree import Node
from cspl.language.table import parse_table

_DIGITS = frozenset("0123456789")
_LETTERS = frozenset("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_")
_WORD_BYTES = bytes(byte > 127 or chr(byte) in _LETTERS or chr(byte) in _DIGITS for byte in range(256))


class Scanner:
    def __init__(self, text: str) -> None:
        self.text = self.shape = text
        if not text.isascii():
            from cspl.language.diagnostics.pasted import plain_shape

            self.shape = plain_shape(text)
        table = parse_table()
        self.pattern = table.pattern
        self.kinds = {word: kind for word, kind in table.spellings.items() if word not in SOFT_KEYWORDS}
        signs = [sign for sign in self.kinds if not sign.isalpha()]
        self.lone_signs = {sign for sign in signs if len(sign) == 1} - {sign[0] for sign in signs if len(sign) > 1}
        # Nonzero where a word may go on. The pattern decides about the characters outside ASCII, which become `?`.
        self.in_word = f"{self.shape}\n".encode("ascii", "replace").replace(b"?", b"\xff").translate(_WORD_BYTES)

    def tokens(self, position: int) -> Iterator[Node]:
        """The tokens from a place onward. The last is a NEWLINE of no length."""
        text, shape, kinds, lone_signs, in_word = self.text, self.shape, self.kinds, self.lone_signs, self.in_word
        size = len(shape)
        while position < size:
            character, start = shape[position], position
            position += 1
            if character == " ":
                continue
            if character in _LETTERS:
                position = in_word.find(0, start)
                word = text[start:position]
                if word.isascii() and word.isidentifier():
                    yield Node(kinds.get(word, "NAME"), start, position, word)
                    continue
            elif character in lone_signs:
                yield Node(kinds[character], start, position, text[start])
                continue
            elif character == "\n":
                yield Node("NEWLINE", start, position, character)
                continue
            elif character in "\t#":
                position = position if character == "\t" else shape.find("\n", start) % (size + 1)
                continue
            token = self._everyday(start) or self.by_pattern(start)
            position = token.end
            yield token
        yield Node("NEWLINE", size, size)

    def _everyday(self, start: int) -> Node | None:
        """A plain number, a string without escapes, or a sign."""
        shape, character = self.shape, self.shape[start]
        if character in _DIGITS:
            kind, end = "INTEGER", self.in_word.find(0, start)
            if shape.startswith(".", end) and not shape.startswith("..", end):
                kind, end = "DECIMAL", self.in_word.find(0, end + 1)
            word = shape[start:end]
            return Node(kind, start, end, word) if word.isascii() and word.replace(".", "").isdigit() else None
        if character in "\"'":
            end = shape.find(character, start + 1) + 1
            word = self.text[start:end]
            return Node("STRING", start, end, word) if end and "\\" not in word and "\n" not in word else None
        for sign in shape[start : start + 3], shape[start : start + 2], character:
            if sign in self.kinds and not sign.isalpha():
                return Node(self.kinds[sign], start, start + len(sign), self.text[start : start + len(sign)])
        return None

    def by_pattern(self, position: int) -> Node:
        """The next token, whatever it is. A character that starts none is of kind STRAY."""
        import re

        match = re.compile(self.pattern).match(self.shape, position)
        assert match and match.lastgroup
        kind = match.lastgroup
        start, end = match.span(kind)
        word = self.text[start:end]
        if kind == "NAME":
            kind = self.kinds.get(word, kind)
        elif kind == "SIGN":
            kind = self.kinds.get(match[kind], "STRAY")
        return Node(kind, start, end, word)
