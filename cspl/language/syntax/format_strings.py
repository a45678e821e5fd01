"""Splits an f-string into its text and its fields."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Literal

from cspl.language.diagnostics.errors import ModelError
from cspl.language.syntax.literals import string_value
from cspl.language.syntax.nodes import Expression, Field, FormatString, Node, String

_TEXT = re.compile(r"(?:\\[^{}]|[^{}]|\{\{|\}\})++")
_SPEC_TEXT = re.compile(r"[^{}]+")
_STRING_OR_DELIMITER = re.compile(r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|[()\[\]{}:]|!(?!=)""")
_CONVERSIONS: dict[str, Literal["r", "s", "a"]] = {"!r": "r", "!s": "s", "!a": "a"}
_MAX_SPEC_DEPTH = 2  # as in Python


class FormatStringReader:
    """Reads the f-string at `place` in a text. `parse_field` gives the expression that lies between two offsets."""

    def __init__(self, text: str, place: Node, parse_field: Callable[[int, int], Expression]) -> None:
        self.text = text
        self.place = place
        self.parse_field = parse_field
        self.position, self.end = place.start + len('f"'), place.end - len('"')

    def read(self) -> FormatString:
        parts = self._parts(0)
        if self.position < self.end:
            raise self._error("this `}` closes no field", "write `}}` for the brace itself", self.position)
        return FormatString(self.place.start, self.place.end, parts)

    def _parts(self, depth: int) -> list[String | Field]:
        """Text and fields, up to the end or a closing brace. `depth` counts the format specs around them."""
        parts: list[String | Field] = []
        while True:
            if match := (_SPEC_TEXT if depth else _TEXT).match(self.text, self.position, self.end):
                parts.append(String(*match.span(), string_value(match[0].replace("{{", "{").replace("}}", "}"))))
                self.position = match.end()
            elif self._at("{"):
                parts += self._field(depth)
            else:
                return parts

    def _field(self, depth: int) -> list[String | Field]:
        opening = self.position
        if depth >= _MAX_SPEC_DEPTH:
            raise self._error("the fields of this f-string are nested too deeply", None, opening)
        self.position = self._end_of_expression(opening)
        written = self.text[opening + 1 : self.position]
        if not written.strip():
            raise self._error("this field is empty", "put a value in it, or write `{{}}` for the braces", opening)
        shows_itself = written.rstrip().endswith("=")
        value = self.parse_field(opening + 1, opening + 1 + written.rindex("=") if shows_itself else self.position)
        parts: list[String | Field] = [String(opening + 1, self.position, written)] if shows_itself else []
        conversion, spec = self._conversion(), None
        if self._at(":"):
            start = self.position = self.position + 1
            spec_parts = self._parts(depth + 1)
            spec = FormatString(start, self.position, spec_parts)
        elif shows_itself:
            conversion = conversion or "r"
        if not self._at("}"):
            raise self._unclosed(opening)
        self.position += 1
        return [*parts, Field(opening, self.position, value, conversion, spec)]

    def _end_of_expression(self, opening: int) -> int:
        brackets = 0
        for match in _STRING_OR_DELIMITER.finditer(self.text, opening + 1, self.end):
            if match[0] in ("}", ":", "!") and not brackets:
                return match.start()
            if match[0] in ("(", "[", "{"):
                brackets += 1
            elif match[0] in (")", "]", "}") and brackets:
                brackets -= 1
        raise self._unclosed(opening)

    def _conversion(self) -> Literal["r", "s", "a"] | None:
        if not self._at("!"):
            return None
        conversion = _CONVERSIONS.get(self.text[self.position : self.position + 2])
        if conversion is None:
            raise self._error("a conversion is `!r`, `!s` or `!a`", "a format follows a colon: `{x:>5}`", self.position)
        self.position += 2
        return conversion

    def _at(self, character: str) -> bool:
        return self.text.startswith(character, self.position, self.end)

    def _unclosed(self, opening: int) -> ModelError:
        return self._error("this `{` is never closed", "add the `}`, or write `{{` for the brace itself", opening)

    @staticmethod
    def _error(message: str, hint: str | None, position: int) -> ModelError:
        return ModelError(message, hint, node=Node(position, position + 1))
