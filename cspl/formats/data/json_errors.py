"""Mends what word processors do to JSON, and locates the errors that the `json` module lets pass or cannot place."""

from __future__ import annotations

import json
import re

from cspl.errors import Error
from cspl.formats.data.numerals import MAX_DIGITS, exact
from cspl.formats.decoding import composed
from cspl.formats.lines import LOOKALIKES, shown
from cspl.source import Source, Span

_TOKEN = re.compile(
    r"""
      (?P<string> "(?:[^"\\\n]|\\.)*+" | [“”„](?:[^"“”\\\n]|\\.)*+["“”] | "(?:[^"“”\\\n]|\\.)*+[“”] )
    | (?P<number> [-\u2010-\u2014\u2212]?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)? )
    | (?P<word> -?\w+ )
    | (?P<comment> //|/\*|\# )
    | [^ \t\n]
    """,
    re.VERBOSE,
)
_CLOSING = {"[": "]", "{": "}"}
_WORDS = {"True": "true", "False": "false", "None": "null"}
_PLAIN_WORDS = {
    "Expecting value": "expected a value here",
    "Expecting ',' delimiter": "expected a comma or a closing bracket here",
    "Expecting ':' delimiter": "expected a colon here",
    "Expecting property name enclosed in double quotes": "expected a name in double quotes here",
    "Extra data": "the data has ended, yet more text follows",
}


def mended(source: Source, max_depth: int) -> str:
    """The text with plain quotes, dashes and spaces between its strings. Every character keeps its place."""
    opened: list[tuple[Span, dict[str, Span]]] = []  # each open bracket, with the keys seen in it
    previous = Span(source, 0, 0)

    def mend(match: re.Match[str]) -> str:
        nonlocal previous
        span, kind = Span(source, *match.span()), match.lastgroup
        token = f'"{match[0][1:-1]}"' if kind == "string" else match[0].translate(LOOKALIKES)
        if token == " ":
            return token
        if kind == "string":
            text = _string(token, span)
            if opened and opened[-1][0].text == "{" and previous.text in ("{", ","):
                _add_key(opened[-1][1], text, span)
        elif kind == "number":
            _check_number(token, span)
        elif token in _CLOSING:
            opened.append((span, {}))
            if len(opened) > max_depth:
                raise Error(f"the data is nested more than {max_depth} deep", span)
        elif token in _CLOSING.values() and opened:
            _check_closing(opened.pop()[0], previous, span)
        else:
            _check_other(token, kind, span)
        previous = span
        return token

    text = _TOKEN.sub(mend, source.text)
    if opened:
        raise Error("this bracket is never closed", opened[-1][0], hint="the file may be cut short")
    return text


def syntax_error(error: json.JSONDecodeError, source: Source) -> Error:
    place = min(error.pos, len(source.text.rstrip()))
    return Error(_PLAIN_WORDS.get(error.msg, f"this is not JSON: {error.msg.lower()}"), Span(source, place, place + 1))


def _string(token: str, span: Span) -> str:
    try:
        text: str = json.loads(token, strict=False)
        text.encode()
    except ValueError:
        raise Error("this string has an escape that stands for no character", span, hint=r"write \ as \\") from None
    return composed(text)


def _add_key(keys: dict[str, Span], key: str, span: Span) -> None:
    if key in keys:
        raise Error(f"the key {shown(key)} is given twice, first on line {keys[key].line}", span)
    keys[key] = span


def _check_number(token: str, span: Span) -> None:
    digits = token.lstrip("-")
    if len(digits) > MAX_DIGITS:
        raise Error(f"this number has more than {MAX_DIGITS:,} digits", span)
    if exact(token) is None:
        raise Error(f"this number is too {'small' if 'e-' in token.lower() else 'large'}", span)
    if digits[0] == "0" and digits[1:2].isdigit():
        raise Error("a number in JSON cannot start with 0", span)


def _check_closing(opening: Span, previous: Span, span: Span) -> None:
    if previous.text == ",":
        raise Error("JSON allows no comma before a closing bracket", previous)
    if span.text != _CLOSING[opening.text]:
        raise Error(f"expected {_CLOSING[opening.text]} to close the bracket on line {opening.line}", span)


def _check_other(token: str, kind: str | None, span: Span) -> None:
    if token.lstrip("-") == "Infinity":
        return
    if token.lstrip("-") == "NaN":
        raise Error(f"{token} is no number that a model can use", span)
    if kind == "word" and token not in _WORDS.values():
        hint = f"write {_WORDS[token]}" if token in _WORDS else "names and symbols go in double quotes"
        raise Error(f"JSON has no word {shown(token)}", span, hint=hint)
    if kind == "comment":
        raise Error("JSON has no comments", span)
    if token == "'":
        raise Error("JSON takes double quotes, not single ones", span)
    if token == '"':
        raise Error("this string is never closed", span)
