"""Turns the Python value of a parameter into a value of the language.

NumPy's and pandas' objects are known by what they offer, so neither library is imported. A frame or a series
has been read as a table before it gets here.
"""

from __future__ import annotations

import datetime
from collections.abc import Callable, Hashable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import Any
from unicodedata import normalize

from cspl.blank import Blank
from cspl.language.diagnostics.errors import ModelError, sized, too_deep, too_large
from cspl.language.diagnostics.wording import shorten, show
from cspl.language.expand.context import Context
from cspl.language.expand.operations.containers import make_map, make_set
from cspl.language.expand.python_functions import PythonFunction
from cspl.language.expand.values import (
    Labelled,
    Map,
    NoneSymbol,
    NumberSymbol,
    OpenRange,
    Set,
    Stepped,
    Value,
    exact,
    positions,
)
from cspl.limits import MAX_DEPTH
from cspl.moments import Moment, cell_of_native
from cspl.network.domain import Domain
from cspl.network.intervals import MAX_INTEGER_BITS
from cspl.network.written_dates import DateReader, KeptText
from cspl.text import duration_text

_FROM_DEFINITIONS = (NoneSymbol, NumberSymbol, Domain, Set, Map, Stepped, OpenRange)  # what `-D` can give
_MISSING_TYPES = ("NAType", "NaTType")  # pandas' marks for a missing value


def parameter_value(context: Context, given: Any, name: str) -> Value:
    """Text that spells a date or a time becomes one. Day and month are told apart by all the dates in the value."""
    context.dates = DateReader()
    value = from_python(context, given, name)
    context.dates.finish()
    return value


def from_python(context: Context, given: Any, path: str, depth: int = 0) -> Value:
    """`path` names the value in messages, as `cost[2]`."""
    if depth > MAX_DEPTH:
        raise too_deep()
    if isinstance(given, (bool, Blank, Moment, *_FROM_DEFINITIONS)):
        return given
    if isinstance(given, int):
        return sized(int(given))
    if isinstance(given, str):
        if given == "inf" and not isinstance(given, KeptText):
            return NumberSymbol(given)
        text = _symbol(given)
        return text if isinstance(given, KeptText) else context.dates.cell(text, lambda: f"`{path}`")
    if isinstance(given, Labelled):
        return _labelled(context, given, path, depth)
    if isinstance(given, (list, tuple)):
        return _list(context, given, path, depth)
    if isinstance(given, range):
        return range(sized(given.start), sized(given.stop), sized(given.step))
    if isinstance(given, float):
        return _decimal(Decimal(float.__repr__(given)), path)
    if isinstance(given, Decimal):
        return _decimal(given, path)
    if isinstance(given, Fraction):
        return exact(Fraction(int(given.numerator), int(given.denominator)))
    if isinstance(given, Mapping):
        return _map(context, list(given), list(given.values()), path, depth)
    if isinstance(given, AbstractSet):
        members = _list(context, list(given), path, depth)
        return make_set(context, _in_order(members) if isinstance(given, (set, frozenset)) else members)
    if given is None or type(given).__name__ in _MISSING_TYPES:
        return Blank(f"`{path}`")
    if isinstance(given, datetime.timedelta):
        return cell_of_native(given, duration_text(given.total_seconds()))
    if isinstance(given, (datetime.date, datetime.time)):
        return cell_of_native(given, str(given).removesuffix(" 00:00:00"))
    if hasattr(given, "tolist"):
        return from_python(context, _listed(context, given), path, depth + 1)
    if callable(given) and depth == 0:
        return PythonFunction(context, path, given, lambda result, name: from_python(context, result, name, 1))
    hint = "a parameter is made of numbers, truth values, strings, None, lists, sets and maps"
    raise ModelError(f"`{path}` is of type {shorten(type(given).__name__)}", hint)


def _symbol(text: str) -> str:
    return str.__str__(text) if text.isascii() else normalize("NFC", text.encode("utf-8", "replace").decode())


def _decimal(number: Decimal, path: str) -> Value:
    if number.is_nan():  # how NumPy and pandas mark a missing number
        return Blank(f"`{path}`")
    if number.is_infinite():
        return float(number)
    if number and abs(number.adjusted()) + len(number.as_tuple().digits) > MAX_INTEGER_BITS:
        raise too_large()
    return exact(Fraction(number)) if number else 0


def _listed(context: Context, array: Any) -> Any:
    """A NumPy array or number, or a pandas index, as plain lists and numbers."""
    if hasattr(array, "size"):
        context.spend(array.size)
    dtype = getattr(array, "dtype", None)
    if (kind := getattr(dtype, "kind", None)) in ("M", "m") and hasattr(array, "astype"):
        array = array.astype(f"{kind}8[us]")  # a finer time is listed as a bare number
    if getattr(dtype, "kind", None) == "f" and getattr(dtype, "itemsize", 8) != 8:
        return _from_digits(array.astype(str).tolist())  # as a 64-bit float, its 0.1 would gain digits
    return array.tolist()


def _from_digits(digits: Any) -> Any:
    if isinstance(digits, list):
        return list(map(_from_digits, digits))
    return Decimal(digits) if isinstance(digits, str) and digits != "<NA>" else None


def _labelled(context: Context, series: Labelled, path: str, depth: int) -> Labelled:
    labelled = Labelled(_list(context, series, path, depth))
    labelled.labels = positions(_list(context, list(series.labels), f"labels of {path}", depth))
    return labelled


def _map(context: Context, given_keys: Sequence[Any], values: Sequence[Any], path: str, depth: int) -> Map:
    context.spend(3 * len(values))
    keys = _list(context, given_keys, f"keys of {path}", depth)
    items = [
        from_python(context, item, f"{path}[{show(key)}]", depth + 1) for key, item in zip(keys, values, strict=True)
    ]
    return make_map(context, zip(keys, items, strict=True))


def _are_records(rows: Sequence[Any]) -> bool:
    names: list[Any] = list(rows[0]) if type(rows[0]) is dict else [None]
    are_distinct = all(type(name) is str for name in names) and len(set(map(_symbol, names))) == len(names)
    return are_distinct and all(type(row) is dict and list(row) == names for row in rows)


def _records(context: Context, rows: Sequence[dict[Any, Any]], path: str, depth: int) -> tuple[Value, ...]:
    """The rows of a table, whose keys are converted once and shared."""
    first = _map(context, list(rows[0]), list(rows[0].values()), f"{path}[0]", depth + 1)
    fields, records = list(map(show, first.keys)), [first]
    for place, row in enumerate(rows[1:], 1):
        context.spend(4 * len(fields))
        items = [
            sized(item) if type(item) is int else from_python(context, item, f"{path}[{place}][{field}]", depth + 2)
            for field, item in zip(fields, row.values(), strict=True)
        ]
        records.append(Map(first.keys, tuple(items)))
    return tuple(records)


def _list(context: Context, given: Sequence[Any], path: str, depth: int) -> tuple[Value, ...]:
    context.spend(len(given) + 5)
    if _plain_integers(given):
        return tuple(given)
    if len(given) > 1 and _are_records(given):
        return _records(context, given, path, depth)
    if set(map(type, given)) <= {list, tuple}:  # most data is a matrix, which needs no call for each row
        context.spend(sum(map(len, given)))
        if _plain_integers(entries := list(chain.from_iterable(given))):
            return tuple(map(tuple, given))
        if (sorts := set(map(type, entries))) <= {int, Fraction} or sorts <= {int, float}:
            # Each number is converted once. A fraction is slow to hash, and a float must not be taken for an integer.
            key: Callable[[Any], Hashable] = float.hex if sorts == {float} else repr if float in sorts else id
            distinct = dict(zip(map(key, entries), entries, strict=True))
            if all(entry == entry for entry in distinct.values()):  # a NaN is named by its place
                numbers = {each: from_python(context, entry, path, depth + 2) for each, entry in distinct.items()}
                return tuple(tuple(map(numbers.__getitem__, map(key, row))) for row in given)
    return tuple(from_python(context, item, f"{path}[{place}]", depth + 1) for place, item in enumerate(given))


def _plain_integers(items: Sequence[Any]) -> bool:
    if set(map(type, items)) != {int}:
        return False
    sized(max(map(abs, set(items))))
    return True


def _in_order(members: Sequence[Any]) -> list[Value]:
    """Python's sets have no order that lasts from run to run."""
    try:
        return sorted(members)
    except TypeError:
        return sorted(members, key=show)
