"""Reads the pattern of `matches`, such as `off* (early|late){2,5} off+`, into a tree."""

from __future__ import annotations

import re
from dataclasses import dataclass

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import shorten

_MAX_NESTING = 50
_MAX_COUNT = 10**18
_WORD = r"""-?[^\s.|*+?(){}\[\]^,'"\\$]+|'[^']*'|"[^"]*\""""
_DECIMAL = r"-?[0-9]+\.[0-9]+"
_TOKEN = r"\s*(?:(?P<word>%s)|(?P<count>\{[^{}]*\})|(?P<sign>\S))"
_COUNT = re.compile(r"\{\s*([0-9]*)\s*(,?)\s*([0-9]*)\s*\}")
_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}


@dataclass(frozen=True, slots=True, eq=False)
class OneOf:
    """One value: any of these words or, if `negated`, any other."""

    words: tuple[str, ...]
    negated: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Series:
    parts: tuple[Pattern, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Alternatives:
    options: tuple[Pattern, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Repeat:
    body: Pattern
    least: int
    most: int | None


Pattern = OneOf | Series | Alternatives | Repeat


def read_pattern(text: str, decimals: bool) -> tuple[Pattern, list[str]]:
    """The tree, and the words in it. With `decimals`, `0.5` is one value; without, it is 0, any value, and 5."""
    reader = _Reader(text, f"{_DECIMAL}|{_WORD}" if decimals else _WORD)
    pattern = reader.alternatives(0)
    if reader.token:
        raise reader.error("this `)` closes no bracket")
    return pattern, list(dict.fromkeys(reader.words))


class _Reader:
    def __init__(self, text: str, word: str) -> None:
        self.text = text
        self.tokens = re.finditer(_TOKEN % word, text.rstrip())
        self.token = next(self.tokens, None)
        self.words: list[str] = []

    def error(self, cause: str, hint: str | None = None) -> ModelError:
        rest = shorten(self.text[self.token.start() :].strip()) if self.token else ""
        place = f"at `{rest}`" if rest else "at its end"
        return ModelError(f"the pattern has an error {place}: {cause}", hint, culprit=self.text)

    def advance(self) -> None:
        self.token = next(self.tokens, None)

    def take(self, sign: str) -> bool:
        found = self.token is not None and self.token["sign"] == sign
        if found:
            self.advance()
        return found

    def take_word(self) -> str | None:
        word: str | None = self.token["word"] if self.token else None
        if word is not None:
            word = word[1:-1] if word[0] in "'\"" else word
            self.words.append(word)
            self.advance()
        return word

    def alternatives(self, depth: int) -> Pattern:
        if depth > _MAX_NESTING:
            raise self.error(f"brackets may be nested {_MAX_NESTING} deep")
        options = [self.series(depth)]
        while self.take("|"):
            options.append(self.series(depth))
        return options[0] if len(options) == 1 else Alternatives(tuple(options))

    def series(self, depth: int) -> Pattern:
        parts = []
        while self.token and self.token["sign"] not in ("|", ")"):
            part = self.single(depth)
            if counts := self.counts():
                part = Repeat(part, *counts)
            parts.append(part)
        return parts[0] if len(parts) == 1 else Series(tuple(parts))

    def single(self, depth: int) -> Pattern:
        if (word := self.take_word()) is not None:
            return OneOf((word,))
        if self.take("."):
            return OneOf((), negated=True)
        if self.take("("):
            inner = self.alternatives(depth + 1)
            if not self.take(")"):
                raise self.error("a `(` is never closed")
            return inner
        if self.take("["):
            negated, words = self.take("^"), []
            while (word := self.take_word()) is not None:
                words.append(word)
                self.take(",")
            if not self.take("]"):
                raise self.error("a value or `]` is needed", "list the values with spaces, as in `[early late]`")
            return OneOf(tuple(words), negated)
        hint = "a pattern has values, `.`, `[a b]`, `[^a b]`, `|`, brackets, and one of `*` `+` `?` `{m,n}` after each"
        raise self.error("a value is needed", hint)

    def counts(self) -> tuple[int, int | None] | None:
        if self.token is None or not (self.token["count"] or self.token["sign"] in _REPEATS):
            return None
        counts = _REPEATS.get(self.token["sign"]) or self.written_counts(self.token["count"])
        self.advance()
        return counts

    def written_counts(self, text: str) -> tuple[int, int | None]:
        found = _COUNT.fullmatch(text)
        if not found or not (found[2] or (found[1] and not found[3])):
            raise self.error("this is no count", "write `{3}`, `{2,5}` or `{2,}`")
        least, most = (_count(digits) for digits in (found[1], found[3] if found[2] else found[1]))
        if most is not None and most < (least or 0):
            raise self.error("the first count is above the second")
        return least or 0, most


def _count(digits: str) -> int | None:
    """All counts beyond any length of a list mean the same."""
    return None if not digits else int(digits) if len(digits) < 18 else _MAX_COUNT
