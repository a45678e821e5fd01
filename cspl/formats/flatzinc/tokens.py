"""Reads FlatZinc's expressions from text, a token at a time."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar

from cspl.errors import Error
from cspl.formats.flatzinc.items import NO_FLOATS, Annotation, AnnotationValue, Invalid
from cspl.network.domain import Domain
from cspl.source import Source, Span

Parsed = TypeVar("Parsed")

BLANKS = r"(?:\s++|%.*+|/\*(?s:.*?)(?:\*/|\Z))*"
MAX_NESTING = 50
_TOKEN = re.compile(
    BLANKS + r'([A-Za-z_]\w*|[-+]?(?:0x[0-9A-Fa-f]+|0o[0-7]+|\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)|"(?:[^"\\\n]|\\.)*"'
    r"|::|\.\.|(?s:.)|\Z)",
    re.ASCII,
)
_PLAIN_LIST = re.compile(r"\[([-\w]++(?:, ?[-\w]++)*)\]", re.ASCII)
_NUMBER = re.compile(r"[-+]?\d", re.ASCII)
_FLOAT = re.compile(r"[-+]?\d+(\.\d+|(?=[eE]))([eE][-+]?\d+)?")
_MAX_DIGITS = 1000


def integer(text: str) -> int:
    if _FLOAT.fullmatch(text):
        raise Invalid(*NO_FLOATS)
    try:
        if len(text) <= _MAX_DIGITS:
            return int(text, 0 if "x" in text or "o" in text else 10)
    except ValueError:
        pass
    raise Invalid(f"`{text[:40]}` is no integer of at most {_MAX_DIGITS} digits")


def is_number(text: str) -> bool:
    return _NUMBER.match(text) is not None


@lru_cache(maxsize=4096)
def constant_set(text: str) -> Domain:
    """The set that is written `1..5` or `{1,3}`, with no blanks. Most files repeat a few."""
    if text.startswith("{"):
        return Domain.of(sorted(map(integer, text[1:-1].split(",")))) if text != "{}" else Domain([])
    low, high = text.split("..")
    return Domain.between(integer(low), integer(high))


class Tokens:
    """A place in the text. `token` is the next one, which starts at `start`; it is empty at the end."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.seek(0)

    def seek(self, position: int) -> None:
        match = _TOKEN.match(self.source.text, position)
        assert match is not None
        self.consumed, self.token, self.start, self.end = position, match[1], match.start(1), match.end()

    def advance(self) -> str:
        token = self.token
        self.seek(self.end)
        return token

    def accept(self, token: str) -> bool:
        return self.token == token and bool(self.advance())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(f"`{token}`")

    def unexpected(self, wanted: str) -> Error:
        if not self.token:
            span = Span(self.source, max(0, self.consumed - 1), self.consumed)
            return Error(f"the file ends where {wanted} should follow", span, hint="it may have been cut off")
        return Error(f"expected {wanted}, not `{self.token[:40]}`", Span(self.source, self.start, self.end))

    def name(self) -> str:
        if not self.token.isidentifier():
            raise self.unexpected("a name")
        return self.advance()

    def number(self) -> str:
        if not is_number(self.token):
            raise self.unexpected("a number")
        return self.advance()

    def listed(self, read: Callable[[], Parsed], closing: str) -> list[Parsed]:
        """What stands between the opening bracket, which is the next token, and the closing one."""
        self.advance()
        members = []
        while not self.accept(closing):
            members.append(read())
            if not self.accept(",") and self.token != closing:
                raise self.unexpected(f"`,` or `{closing}`")
        return members

    def value(self, nesting: int = 0) -> AnnotationValue:
        """Any expression, or an annotation."""
        if nesting > MAX_NESTING:
            raise Invalid("the brackets are nested too deeply")
        if self.token == "[":
            if plain := _PLAIN_LIST.match(self.source.text, self.start):
                self.seek(plain.end())
                return [*plain[1].replace(" ", "").split(",")]
            return self.listed(lambda: self.value(nesting + 1), "]")
        if self.token == "{":
            return constant_set(f"{{{','.join(self.listed(self.number, '}'))}}}")
        if is_number(self.token):
            low = self.advance()
            return constant_set(f"{low}..{self.number()}") if self.accept("..") else low
        if len(self.token) > 1 and self.token.startswith('"'):
            return self.advance()
        if not self.token.isidentifier():
            raise self.unexpected("a value")
        name = self.advance()
        if self.token == "(":
            return Annotation(name, self.listed(lambda: self.value(nesting + 1), ")"))
        if self.accept("["):
            name = f"{name}[{integer(self.number())}]"
            self.expect("]")
        return name

    def annotations(self) -> list[AnnotationValue]:
        found = []
        while self.accept("::"):
            found.append(self.value())
        return found
