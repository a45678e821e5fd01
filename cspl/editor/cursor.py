"""Finds the word at the cursor. It looks at one line alone, so it works in text that does not parse."""

from __future__ import annotations

import re
from typing import NamedTuple

from cspl.language.diagnostics.pasted import plain_shape

_COMMENT_OR_STRING = re.compile(
    r"""\#.* | (?P<format>\b[fF])? (?P<quote>["'])
        (?: (?(format) (?: \{\{ | \{[^{}]*+\} ) | (?!) ) | \\.? | (?!(?P=quote)). )*+
        (?P<closed>(?P=quote))?""",
    re.VERBOSE,
)
_LETTERS = re.compile(r"\w*")


class Word(NamedTuple):
    text: str  # empty where one is yet to be typed
    start: int
    end: int
    owner: str | None  # if it follows a dot: the name before the dot, or "" for any other value


def word_at(text: str, offset: int) -> Word | None:
    """None in a comment, a number, or a string outside its fields."""
    line_start = text.rfind("\n", 0, offset) + 1
    line = plain_shape(text[line_start : line_end(text, offset)])
    column = offset - line_start
    if not _is_code(line, column):
        return None
    start, end = _word_start(line, column), _word_end(line, column)
    if line[start:end][:1].isdigit():
        return None
    owner = None
    if line.endswith(".", 0, start) and not line.endswith("..", 0, start):
        owner = line[_word_start(line, start - 1) : start - 1]
        if owner[:1].isdigit():
            return None
    return Word(text[line_start + start : line_start + end], line_start + start, line_start + end, owner)


def line_end(text: str, offset: int) -> int:
    end = text.find("\n", offset)
    return len(text) if end < 0 else end


def _word_end(line: str, column: int) -> int:
    letters = _LETTERS.match(line, column)
    return letters.end() if letters else column


def _word_start(line: str, column: int) -> int:
    return column - _word_end(line[:column][::-1], 0)


def _is_code(line: str, column: int) -> bool:
    for match in _COMMENT_OR_STRING.finditer(line):
        if column <= match.start():
            break
        if column < match.end() or not match["closed"]:
            before = line[match.start() : column].replace("{{", "")
            if not match["format"] or before.count("{") <= before.count("}"):
                return False
            field = before[before.rindex("{") + 1 :]
            return _is_code(field, len(field))
    return True
