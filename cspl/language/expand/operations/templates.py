"""`"{:.2f}".format(x)` and `"%.2f" % x`. A field only picks a value by its position; it cannot look into one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from string import Formatter

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import shorten
from cspl.language.expand.context import Context
from cspl.language.expand.operations.text import converted, formatted
from cspl.language.expand.values import Value

_PERCENT_FIELD = re.compile(r"%(?P<flags>[-+ 0]*)(?P<width>[0-9]*)(?P<places>\.[0-9]+)?(?P<type>.?)", re.DOTALL)
_HINT = 'an f-string can do more: `f"{row.price:8.2f}"`'


def with_braces(context: Context, template: str, values: Sequence[Value]) -> str:
    context.spend(len(template))
    try:
        pieces = list(Formatter().parse(template))
    except ValueError:
        raise ModelError("the braces of this text do not match", "a brace itself is written `{{` or `}}`") from None
    texts, unnumbered = [], iter(range(len(pieces)))
    for literal, name, spec, conversion in pieces:
        texts.append(literal)
        if name is None:
            continue
        if not re.fullmatch(r"[0-9]{0,9}", name) or conversion not in (None, "r", "s", "a"):
            raise ModelError(f"a field of `format` holds a position, but this has `{shorten(name)}`", _HINT)
        position = int(name) if name else next(unnumbered)
        if position >= len(values):
            raise ModelError("this text has more fields than there are values")
        texts.append(formatted(context, converted(context, values[position], conversion), spec or ""))
    return "".join(texts)


def with_percents(context: Context, template: str, values: Sequence[Value]) -> str:
    context.spend(len(template))
    waiting = list(reversed(values))

    def fill(field: re.Match[str]) -> str:
        flags, width, places, kind = field["flags"], field["width"], field["places"] or "", field["type"]
        if field[0] == "%%":
            return "%"
        if kind not in ("s", "r", "d", "i", "f", "e", "g", "x"):
            raise ModelError(f"`{shorten(field[0])}` is no field", _HINT)
        if not waiting:
            raise ModelError("this text has more fields than there are values")
        value = waiting.pop()
        if kind in "sr":
            return formatted(context, converted(context, value, kind), f"{'<' if '-' in flags else '>'}{width}{places}")
        if kind in "di":
            value, kind = int(value) if isinstance(value, Fraction) else value, "d"
        sign = "+" if "+" in flags else " " if " " in flags else ""
        front = f"<{sign}" if "-" in flags else f"{sign}0" if "0" in flags else sign
        return formatted(context, value, f"{front}{width}{places}{kind}")

    text = _PERCENT_FIELD.sub(fill, template)
    if waiting:
        raise ModelError("this text has fewer fields than there are values")
    return text
