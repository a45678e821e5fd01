"""JSON as data: decimals are exact, and `null` is a blank that knows its place."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from functools import lru_cache

from cspl.blank import Blank
from cspl.formats.data.json_errors import mended, syntax_error
from cspl.formats.data.numerals import MAX_DIGITS, exact
from cspl.formats.data.sheet import require_size_of_text
from cspl.formats.decoding import composed
from cspl.network.numbers import Number
from cspl.source import Source

MAX_DEPTH = 30
_ALL_BRACKETS_SQUARE = bytes.maketrans(b"{}", b"[]")
_ALL_DIGITS_ZERO = bytes.maketrans(b"123456789", b"000000000")
_NO_BRACKETS = bytes(byte for byte in range(128) if byte not in b"[]{}")
_STRING_OR_NULL = re.compile(r'"(?:[^"\\]|\\.)*+"|null')


def parse_json(source: Source) -> object:
    """Let `json` read a clean file at full speed, and go through any other token by token first."""
    require_size_of_text(source, ",")
    text = source.text
    try:
        _require_plain(text)
        value = _loads(text)
    except ValueError:
        text = mended(source, MAX_DEPTH)
        try:
            value = _loads(text)
        except json.JSONDecodeError as error:
            raise syntax_error(error, source) from None
    if "null" not in text and "\\u" not in text:
        return value
    places = (source.position(match.start()) for match in _STRING_OR_NULL.finditer(text) if match[0] == "null")
    return _finished(value, (Blank(f"{source.name}, line {line}, column {column}") for line, column in places))


def _require_plain(text: str) -> None:
    """Raise `ValueError` for what `json` would let pass: bad escapes, deep nesting and very long numbers."""
    outline = "".join(text.replace("\\\\", "").replace('\\"', "").split('"')[::2]).encode("ascii", "replace")
    brackets = outline.translate(_ALL_BRACKETS_SQUARE, _NO_BRACKETS)
    for _ in range(MAX_DEPTH):
        brackets = brackets.replace(b"[]", b"")
    if brackets or "\\u" in text or b"0" * (MAX_DIGITS + 1) in outline.translate(_ALL_DIGITS_ZERO):
        raise ValueError


def _loads(text: str) -> object:
    number = lru_cache(maxsize=2**18)(_number)  # a table of distances has the same few many times
    return json.loads(text, strict=False, object_pairs_hook=_distinct, parse_float=number, parse_constant=_number)


def _distinct(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(entries := dict(pairs)) < len(pairs):
        raise ValueError
    return entries


def _number(text: str) -> Number | float:
    if text.endswith("Infinity"):  # as Python writes it
        return float(text)
    if (value := exact(text)) is None:
        raise ValueError
    return value


def _finished(value: object, blanks: Iterator[Blank]) -> object:
    """With the next blank for each `null`, and accents composed that an escape such as `\\u0301` hid."""
    if isinstance(value, list):
        return [_finished(item, blanks) for item in value]
    if isinstance(value, dict):
        return {composed(key): _finished(item, blanks) for key, item in value.items()}
    if value is None:
        return next(blanks)
    return composed(value) if isinstance(value, str) else value
