"""JSON text. Unlike `json.dumps` it takes integers of any size, and writes a fraction as its exact decimal."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import isinf

from cspl.moments import Moment, Native, from_native
from cspl.network.codings import row_text
from cspl.network.numbers import decimal_text
from cspl.solving.digits import digits

string_text = json.JSONEncoder().encode


def json_text(value: object) -> str:
    """ASCII only, so that it is valid in any encoding."""
    if type(value) is int:
        return digits(value)
    if isinstance(value, Native):
        value = from_native(value)
    if isinstance(value, Moment) and not value.is_cell:
        return string_text(value.iso)
    if isinstance(value, float) and isinf(value):  # JSON has no such number
        return string_text(str(value))
    if value is None or isinstance(value, str | bool | float):
        return json.dumps(value)
    if isinstance(value, Fraction):
        return decimal_text(value)
    if isinstance(value, Mapping):
        return (
            "{" + ", ".join([f"{string_text(row_text(key))}: {json_text(item)}" for key, item in value.items()]) + "}"
        )
    assert isinstance(value, Iterable)
    return "[" + ", ".join(map(json_text, value)) + "]"
