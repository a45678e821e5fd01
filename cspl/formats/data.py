"""The JSON file of `--data`: one object, whose keys are the names of parameters."""

from __future__ import annotations

import json
import re
from math import isfinite

from cspl.errors import Error
from cspl.formats.decoding import FilePath, composed, read_source
from cspl.network.intervals import MAX_INTEGER_BITS
from cspl.source import Source, Span

MAX_DEPTH = 30
_MAX_DIGITS = MAX_INTEGER_BITS * 3 // 10


class _Doubtful(Exception):
    """The quick reading met something that the careful one must mend or locate."""


def read_data(path: FilePath) -> dict[str, object]:
    return parse_data(read_source(path))


def parse_data(source: Source) -> dict[str, object]:
    """Let `json` read a clean file at full speed, and go through any other token by token."""
    try:
        data = _quick(source.text)
    except (_Doubtful, ValueError, RecursionError):
        from cspl.formats.json_faults import mended

        data = _careful(mended(source, MAX_DEPTH, _MAX_DIGITS), source)
    if not isinstance(data, dict):
        start = len(source.text) - len(source.text.lstrip())
        hint = 'give each value the name of its parameter: {"n": 8, "given": [[1, 2], [3, 4]]}'
        raise Error("the data must be a JSON object", Span(source, start, start + 1), hint=hint)
    return data


def _quick(text: str) -> object:
    if re.search(r"\\u|\d{100}", text):
        raise _Doubtful
    data = json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_finite, parse_float=_finite)
    level = [data]
    for _ in range(MAX_DEPTH + 1):
        groups = [value.values() if type(value) is dict else value for value in level if type(value) in (dict, list)]
        if not groups:
            return data
        level = [item for group in groups for item in group if type(item) is not int]
    raise _Doubtful


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(entries := dict(pairs)) < len(pairs):
        raise _Doubtful
    return entries


def _finite(text: str) -> float:
    if not isfinite(value := float(text)):
        raise _Doubtful
    return value


def _careful(text: str, source: Source) -> object:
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
