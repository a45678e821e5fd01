"""The JSON file of `--data`: one object, whose keys are the names of parameters."""

from __future__ import annotations

from math import isfinite

from cspl.errors import Error
from cspl.formats.decoding import FilePath, composed, read_source
from cspl.network.intervals import MAX_INTEGER_BITS
from cspl.source import Source, Span

MAX_DEPTH = 30
_LONG = 2**22  # characters, which take a tenth of a second
_MAX_DIGITS = MAX_INTEGER_BITS * 3 // 10
_ALL_DIGITS_ZERO = bytes.maketrans(b"123456789", b"000000000")
_ALL_BRACKETS_SQUARE = bytes.maketrans(b"{}", b"[]")
_NO_BRACKETS = bytes(byte for byte in range(128) if byte not in b"[]{}")


class _Doubtful(Exception):
    """The quick reading met something that the careful one must mend or locate."""


def read_data(path: FilePath) -> dict[str, object]:
    return parse_data(read_source(path))


def parse_data(source: Source) -> dict[str, object]:
    """Let `json` read a clean file at full speed, and go through any other token by token."""
    try:
        data = _quick(source.text)
    except (_Doubtful, ValueError, StopIteration, SystemError):  # the last two are how the bare scanner fails
        from cspl.formats.json_faults import mended

        data = _careful(mended(source, MAX_DEPTH, _MAX_DIGITS), source)
    if not isinstance(data, dict):
        start = len(source.text) - len(source.text.lstrip())
        hint = 'give each value the name of its parameter: {"n": 8, "given": [[1, 2], [3, 4]]}'
        raise Error("the data must be a JSON object", Span(source, start, start + 1), hint=hint)
    return data


def _quick(text: str) -> object:
    text = text.strip(" \t\n")
    outline = "".join(text.replace("\\\\", "").replace('\\"', "").split('"')[::2]).encode("ascii", "replace")
    if "\\u" in text or b"0" * 100 in outline.translate(_ALL_DIGITS_ZERO):
        raise _Doubtful
    brackets = outline.translate(_ALL_BRACKETS_SQUARE, _NO_BRACKETS)
    for _ in range(MAX_DEPTH):
        brackets = brackets.replace(b"[]", b"")
    if brackets:
        raise _Doubtful
    try:
        from _json import make_scanner  # the core of `json`, which itself imports `re` and so slows every start
    except ImportError:
        raise _Doubtful from None
    data, end = make_scanner(_Hooks if len(text) < _LONG else _InterruptibleHooks)(text, 0)  # type: ignore[arg-type]
    if end < len(text):
        raise _Doubtful
    return data


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(entries := dict(pairs)) < len(pairs):
        raise _Doubtful
    return entries


def _finite(text: str) -> float:
    if not isfinite(value := float(text)):
        raise _Doubtful
    return value


class _Hooks:
    """The settings of a `json.JSONDecoder`."""

    strict, object_hook, object_pairs_hook = True, None, _without_repeats
    parse_int, parse_float, parse_constant = int, _finite, _finite


class _InterruptibleHooks(_Hooks):
    """A time limit or Ctrl-C can stop the scanner only while it runs Python code."""

    @staticmethod
    def parse_int(text: str) -> int:  # type: ignore[override]
        return int(text)


def _careful(text: str, source: Source) -> object:
    import json

    try:
        return _with_composed_strings(json.loads(text, strict=False))
    except json.JSONDecodeError as error:
        from cspl.formats.json_faults import syntax_error

        raise syntax_error(error, source) from None


def _with_composed_strings(value: object) -> object:
    """An escape such as `\\u0301` hides an accent from the decoding of the file."""
    if isinstance(value, list):
        return [_with_composed_strings(item) for item in value]
    if isinstance(value, dict):
        return {composed(key): _with_composed_strings(item) for key, item in value.items()}
    return composed(value) if isinstance(value, str) else value
