"""JSON text. Unlike `json.dumps` it takes integers of any size, and costs no import for ordinary names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from cspl.solving.digits import digits


def json_text(value: object) -> str:
    """ASCII only, so that it is valid in any encoding."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return digits(value)
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join([f"{_string(str(key))}: {json_text(item)}" for key, item in value.items()]) + "}"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(json_text, value)) + "]"
    return "null" if value is None else repr(value)


def _string(text: str) -> str:
    if text.isascii() and text.isprintable() and '"' not in text and "\\" not in text:
        return f'"{text}"'
    import json

    return json.dumps(text)
