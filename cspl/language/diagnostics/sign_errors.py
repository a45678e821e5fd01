"""Characters and signs that the language does not have, and what to write in their place."""

from __future__ import annotations

import re
from unicodedata import name as character_name

from cspl.language.diagnostics.error_context import ErrorContext
from cspl.language.diagnostics.errors import ModelError
from cspl.language.syntax.nodes import Node

_CHARACTERS = {
    "^": "write a power as `x ** 2`, and exclusive or as `a != b`",
    "!": "write `not x` for negation, and `!=` for inequality",
    "~": "write `not x` for negation, and `!=` for inequality",
    ";": "put each statement on a line of its own, with no semicolon",
    "÷": "write `/`, or `//` to divide and round down",
    ".": "a range has two dots, as in `1..9`; a name follows its dot directly, as in `row.price`",
    "?": "write `a if condition else b`",
    "\\": "write `and` and `or` in words; a backslash may only end a line, to continue it",
    "∀": "write `for i in 1..n: condition`",
    "∃": "write `any(condition for i in 1..n)`",
    "∑": "write `sum(x[i] for i in 1..n)`",
}
_SET_SIGNS = {
    "|": "between conditions, write `or`; for an absolute value, `abs(x)`",
    "&": "between conditions, write `and`",
}
_PAIRS = {
    "=>": "write `>=` for at least, or `->` for implication",
    "=<": "write `<=`",
    "<>": "write `!=`",
    "/=": "write `!=`",
    "=!": "write `!=`",
    "===": "write `==`",
    "!==": "write `!=`",
    "==>": "write `->`",
    "<=>": "write `<->`",
    ":=": "write `let name = value`",
    "+=": "a name never changes its value; add things up with `sum(...)`",
    "/*": "a comment starts with `#`",
}


def wrong_sign(line: ErrorContext) -> ModelError | None:
    return _everyday_number(line) or _foreign_sign(line) or _stray(line)


def _everyday_number(line: ErrorContext) -> ModelError | None:
    """`1,000`, `8:30` and `50%`."""
    previous, token, following = line.previous, line.token, line.following
    if previous.kind == "INTEGER" and following.kind == "INTEGER" and previous.end + 1 == following.start:
        whole = Node(previous.start, following.end)
        if token.kind == "," and len(following.text) == 3:
            return line.error("a number has no comma in it", "write `1000` or `1_000`, and a fraction as `2.5`", whole)
        if token.kind == ":" and re.fullmatch("[0-5][05]", following.text) and len(previous.text) <= 2:
            return line.error("a time is no number", "count minutes, as in `8*60 + 30`; a range is `1..9`", whole)
    before = [word.kind for word in line.words[: line.position][-2:]]
    if before in (["INTEGER", "%"], ["DECIMAL", "%"]) and token.kind not in ("UNCLOSED", "STRAY"):
        return line.error("`%` gives a remainder, and needs a value after it", "write 50% as `0.5`", previous)
    return None


def _foreign_sign(line: ErrorContext) -> ModelError | None:
    for left, right in ((line.previous, line.token), (line.token, line.following)):
        if left.end == right.start and (sign := left.text + right.text) in _PAIRS:
            return line.error(f"there is no `{sign}`", _PAIRS[sign], Node(left.start, right.end))
    if line.previous.text in ('""', "''") and line.previous.end == line.token.start:
        return line.error("these triple quotes are never closed", None, line.previous)
    if line.token.kind in ("//", "%") and line.position == 0:
        return line.error(f"a line cannot start with {line.found}", "a comment starts with `#`")
    if line.token.kind in _SET_SIGNS and "INTEGER" in line.expected:
        return line.error(f"{line.found} needs a set on each side", _SET_SIGNS[line.token.kind])
    if line.previous.kind in _SET_SIGNS:
        return line.error(
            f"`{line.previous.kind}` needs a set on each side", _SET_SIGNS[line.previous.kind], line.previous
        )
    if line.token.kind == ".." and line.previous.kind == ",":
        return line.error("dots cannot stand for missing items", "write a range, as in `1..9`, or an array: `x[1..9]`")
    return None


def _stray(line: ErrorContext) -> ModelError | None:
    if line.token.kind != "STRAY":
        return None
    character = line.token.text
    if character in "\"'“”‘’„":
        hint = "a name cannot hold an apostrophe" if line.previous.end == line.token.start else None
        if line.previous.kind != "NAME" or character not in "'’":
            hint = "close it on the same line"
        return line.error("this quote opens a string that is never closed", hint)
    if character in _CHARACTERS:
        noun = "" if character == ";" else " operator"
        return line.error(f"there is no `{character}`{noun}", _CHARACTERS[character])
    code = f"U+{ord(character):04X} {character_name(character, '').lower()}".rstrip()
    return line.error(f"the character {line.found} ({code}) has no meaning here", "delete it, or type it again")
