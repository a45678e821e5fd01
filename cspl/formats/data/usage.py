"""What the text of a model shows of how it uses its tables."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import cached_property

_MENTION = re.compile(r"""\.\s*([^\W\d]\w*)|(?="([^"\n]*)")|(?='([^'\n]*)')""")  # `row.price` and "price"
_COMPARISON = r"""\s*(?:[=!]=|(?:not\s+)?in\b)\s*[\[({]?\s*"""
_TEXT_METHODS = "lower|upper|title|capitalize|[lr]?strip|split|replace|startswith|endswith|isdigit|isalpha"
_AS_TEXT = re.compile(rf"""{_COMPARISON}(?:["']|(?:yes|no)\b)|\.(?:{_TEXT_METHODS})\((?!\w+=)|(?<!\])\[[-\d:]+\]""")
_WITH_YES_OR_NO = re.compile(rf"""(?i){_COMPARISON}(?:["'](?:yes|no|true|false)["']|(?:yes|no)\b)""")


class Usage:
    def __init__(self, model: str = "") -> None:
        self._model = model

    @cached_property
    def code(self) -> str:
        return re.sub(r"(?m)^\s*#.*", "", self._model)

    @cached_property
    def mentioned(self) -> Collection[str]:
        """The names and texts by which it may ask for columns."""
        # A name after a dot comes last, so that its spelling wins over that of a heading in a `print`.
        matches = sorted(_MENTION.finditer(self.code), key=lambda match: match[1] is not None)
        return dict.fromkeys(match[match.lastindex or 0] for match in matches)

    def wants_text(self, column: str | None) -> bool:
        """Whether each use of the column is one that only text allows, such as `row.room == "101"`."""
        return column is not None and column in self.mentioned and self._always(_use_of(column), _AS_TEXT)

    def wants_empty_text(self, column: str) -> bool:
        """Whether it looks for the column's empty cells by `== ""`, and never by `None`."""
        if column not in self.mentioned:
            return False
        tests = re.findall(rf"""(?:{_use_of(column)})\s*(?:[=!]=|is not|is)\s*(""|''|None)""", self.code)
        return bool(tests) and "None" not in tests

    def wants_words(self, param: str) -> bool:
        """Whether each use of a grid's cells is one such as `free[person][day] == "yes"`."""
        return self._always(rf"\b{re.escape(param)}(?:\[[^\[\]]*\])+", _WITH_YES_OR_NO)

    def subscripts(self, param: str) -> bool:
        return bool(re.search(rf"\b{re.escape(param)}\[", self.code))

    def _always(self, use: str, followed_by: re.Pattern[str]) -> bool:
        ends = [match.end() for match in re.finditer(use, self.code)]
        return bool(ends) and all(followed_by.match(self.code, end) for end in ends)


def _use_of(column: str) -> str:
    name = re.escape(column)
    return rf"""\.\s*{name}\b|\[["']{name}["']\]"""
