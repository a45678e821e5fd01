"""Values as messages show them. Whatever its size, a value takes little time and a short text."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import islice

from cspl.blank import Blank
from cspl.language.expand.values import (
    Array,
    Callback,
    Choice,
    Filtered,
    Listed,
    Map,
    Monotone,
    Nullable,
    OpenRange,
    Ratio,
    Set,
    Stepped,
    SymbolTerm,
    Timed,
    Tuple,
    Unbounded,
    Value,
    is_symbolic,
    variable_of,
)
from cspl.language.names import is_name
from cspl.moments import DATE, DURATION, Moment, moment
from cspl.network.codings import Rows, Steps
from cspl.network.domain import Domain
from cspl.network.expression import Operation, Variable
from cspl.network.numbers import decimal_text
from cspl.text import closest

_ITEMS = 6
_COLLECTIONS = (
    (Tuple, "tuple"),
    (tuple, "list"),
    ((range, Stepped, OpenRange), "range"),
    (Domain, "set"),
    (Set, "set"),
    (Map, "map"),
)


def show(value: Value, depth: int = 2) -> str:
    """The value as a model would write it, shortened where it is long."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        if value.bit_length() <= 128:
            return str(value)
        return f"about {'-' * (value < 0)}10**{round(value.bit_length() * 0.30103)}"
    if isinstance(value, (Moment, float)):
        return str(value)
    if isinstance(value, str):
        return shorten(value) if is_name(value) else f'"{shorten(value)}"'
    if isinstance(value, Fraction):
        return shorten(decimal_text(value))
    if isinstance(value, Blank):
        return "None"
    if variable := variable_of(value):
        return variable.name
    if isinstance(value, Listed):
        return value.name or "[...]"
    if isinstance(value, Array):
        return value.name or show(value.items, depth)
    if isinstance(value, range):
        if value.step == 1:
            return f"{show(value.start)}..{show(value.stop - 1)}"
        return f"range({show(value.start)}, {show(value.stop)}, {show(value.step)})"
    if isinstance(value, Stepped):
        step = moment(DURATION, value.step) if value.sort else value.step
        ends = f"{show(value[0])}..{show(value[-1])}" if value.size else "[]"
        return ends if not value.size or (value.sort, value.step) == (DATE, 1) else f"{ends} step {show(step)}"
    if isinstance(value, OpenRange):
        ends = (
            f"{'-inf' if value.low is None else show(value.low)}..{'inf' if value.high is None else show(value.high)}"
        )
        return ends if value.step == 1 else f"{ends} step {show(value.step)}"
    if depth and isinstance(value, tuple):
        items = listing(show(item, depth - 1) for item in value)
        return f"({items})" if isinstance(value, Tuple) else f"[{items}]"
    if depth and isinstance(value, Domain):
        return f"{{{listing(show(low if low == high else range(low, high + 1)) for low, high in value.written)}}}"
    if depth and isinstance(value, Set):
        return f"{{{listing(show(item, depth - 1) for item in value.items)}}}"
    if depth and isinstance(value, Map):
        entries = zip(value.keys, value.items, strict=True)
        return f"{{{listing(f'{show(key, 1)}: {show(item, depth - 1)}' for key, item in entries)}}}"
    return "..."


def describe(value: Value) -> str:
    """A noun phrase that says what sort of value it is."""
    if variable := variable_of(value):
        kind = "symbol" if is_symbolic(variable) else "decimal" if variable.scale > 1 else variable.kind
        kind = (kind.sort or "number") if isinstance(kind, Steps) else "tuple" if isinstance(kind, Rows) else kind
        return f"the {kind} variable `{variable.name}`"
    match value:
        case Operation():
            return "a condition on variables" if value.is_condition else "a number that depends on variables"
        case Ratio():
            return "a fraction that depends on variables"
        case SymbolTerm():
            return "a symbol that depends on variables"
        case Timed():
            return f"a {value.sort} that depends on variables"
        case Unbounded():
            return "a number that can be infinite"
        case Monotone() | Variable():
            return "a number that depends on variables"
        case Moment():
            return f"the {value.sort} {value}"
        case float():
            return f"`{value}`"
        case Nullable():
            return "a value that can be None"
        case Listed():
            return f"the list variable `{value.name}`" if value.name else "a list that depends on a list variable"
        case Choice() | Filtered():
            return "a collection that depends on variables"
        case bool():
            return f"`{show(value)}`"
        case int() | Fraction():
            return f"the number {show(value)}"
        case Blank():
            return f"None (from {value.origin})" if value.origin else "None"
        case Callback():
            return "a function"
    sorts = ((str, "symbol"), (Array, "array"), *_COLLECTIONS)
    return f"the {next(noun for sort, noun in sorts if isinstance(value, sort))} `{show(value)}`"


def listing(texts: Iterable[str]) -> str:
    first = list(islice(texts, _ITEMS + 1))
    return ", ".join(first if len(first) <= _ITEMS else [*first[:_ITEMS], "..."])


def shorten(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "..."


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known name that was most likely meant."""
    if len(word) > 60:
        return None
    folded = {name.casefold(): name for name in islice(known, 20_000) if name != word}
    meant = closest(word.casefold(), folded, 0.65)
    return folded[meant] if meant else None


def nearest_key(word: str, keys: Iterable[Value]) -> str | None:
    """As `nearest`, but data also abbreviates: `Tue` is the only key that `Tuesday` starts with."""
    known, whole = [key for key in islice(keys, 20_000) if isinstance(key, str)], word.casefold()
    if meant := nearest(word, known):
        return meant
    found = [key for key in known if whole.startswith(key.casefold()) or key.casefold().startswith(whole)]
    return found[0] if len(found) == 1 and word.isalpha() and min(len(word), len(found[0])) >= 3 else None
