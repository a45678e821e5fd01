"""Reads the assignments that users bring, to be checked, to start from or to stay near."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from itertools import chain, islice
from math import isfinite
from numbers import Rational, Real
from typing import Any
from unicodedata import normalize

from cspl.budget import Budget
from cspl.errors import Error
from cspl.formats.decoding import decode, read_bytes
from cspl.network.codings import Coding, as_moment, row_text
from cspl.network.expression import Variable
from cspl.network.lists import ListFamily, ListVariable
from cspl.network.network import Declaration, Network
from cspl.network.numbers import decimal_places, decimal_text
from cspl.solving.solution import tuple_width
from cspl.source import Source, Span
from cspl.text import closest

EXPECTED = 'give what `cspl solve -o` wrote, or an object such as {"x": 3, "q[1]": 2, "WA": "red"}'
WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how such files begin
MOST_CANDIDATES = 10_000  # for the name that was meant
LARGEST_EXPONENT = 4000  # of a decimal; past it, no domain has the number, and writing it out would take too long

Strays = dict[str, object]  # values for elements that an array does not have, by their names


def read_assignments(path: str, network: Network, budget: Budget) -> tuple[list[dict[str, object]], list[str]]:
    """One or more maps of names to values, and the parts of a workbook or a CSV file that the model has no name for."""
    content, name = read_bytes(path)
    if not content.startswith(WORKBOOKS):
        source = decode(content, name)
        if source.text.lstrip()[:1] in "{[" or path.lower().endswith(".json") or "\n" not in source.text.strip():
            return _read_json(source), []
    from cspl.report.reading import read_answer

    return read_answer(content, name, network, budget)


def _read_json(source: Source) -> list[dict[str, object]]:
    """The file's only object, a list of them, or the solutions of a result."""

    def distinct(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(members := dict(pairs)) < len(pairs):
            [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
            raise Error(f"{source.name} has two values for {name!r}")
        return members

    try:
        content = json.loads(source.text, object_pairs_hook=distinct, parse_float=Decimal, parse_int=_integer)
    except json.JSONDecodeError as problem:
        place = Span(source, problem.pos, problem.pos + 1)
        raise Error(f"this is not valid JSON: {problem.msg.lower()}", place, hint=EXPECTED) from None
    except (InvalidOperation, RecursionError):
        raise Error(f"{source.name} has a number that is too long, or brackets nested too deeply") from None
    if isinstance(content, dict) and _is_result(content):
        content = content.get("best_assignment") or content["solutions"]
    assignments = content if isinstance(content, list) else [content]
    if not assignments or not all(isinstance(assignment, dict) for assignment in assignments):
        raise Error(f"{source.name} holds no assignment", hint=EXPECTED)
    return assignments


def _integer(text: str) -> int | Decimal:
    return int(text) if len(text) < LARGEST_EXPONENT else Decimal(text)


def _is_result(content: dict[str, object]) -> bool:
    """A model may have an array named `solutions` too, but no value of a variable is an object."""
    solutions = content.get("solutions")
    return isinstance(solutions, list) and all(isinstance(solution, dict) for solution in solutions)


class Names:
    """Turns users' names and values into a network's variables and integers."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._variables = {variable.name: variable for variable in network.variables if not variable.hidden}
        self._items: dict[ListFamily, dict[object, int]] = {}
        self._arrays = {each.name: each for each in network.declarations if each.axes}
        self._symbols = {symbol: code for code, symbol in enumerate(network.symbols)}
        for variable in network.variables:
            self._variables.setdefault(variable.name, variable)

    def resolve(self, name: str, value: object, strays: Strays | None = None) -> list[tuple[Variable, object]]:
        """The variable of that name with its value. An array's value is nested lists, nested dicts by index or a frame.

        An index that the array lacks is an error, unless there are `strays` to add it to.
        """
        for spelling in _spellings(name):
            if variable := self._variables.get(spelling):
                return [(variable, value)]
            if array := self._arrays.get(spelling):
                return list(zip(array.variables, _items(array, value, strays), strict=True))
        nearest = closest(name, islice(chain(self._arrays, self._variables), MOST_CANDIDATES))
        raise Error(
            f"the assignment has a value for {name!r}, which is no variable of {self.network.name}",
            hint=f"did you mean '{nearest}'?" if nearest else None,
        )

    def knows(self, name: str) -> bool:
        return any(spelling in self._variables or spelling in self._arrays for spelling in _spellings(name))

    def list_beside(self, name: str) -> ListVariable | None:
        """One of the array of lists that an element of that name would be in."""
        array = self._arrays.get(name.partition("[")[0]) if name.endswith("]") else None
        first = array.variables[0] if array and array.variables else None
        return first if isinstance(first, ListVariable) else None

    def fault_of(self, variable: Variable, value: object) -> str | None:
        """Which item makes it no value of a list variable, if one does."""
        numbers = self.item_numbers(variable, value) if isinstance(variable, ListVariable) else None
        seen = set()
        for number, item in zip(numbers, _plain(value), strict=True) if numbers else ():  # type: ignore[call-overload]
            if number is None or number in seen:
                return f"has {row_text(item)}{', though that is none of its items' if number is None else ' twice'}"
            seen.add(number)
        return None

    def item_numbers(self, variable: ListVariable, value: object) -> list[int | None] | None:
        """None for an item that the variable cannot hold, and for a value that is no list."""
        family, items = variable.family, _plain(value)
        if family not in self._items:
            self._items[family] = {_item_key(item): number for number, item in enumerate(family.shown)}
        return [self._items[family].get(_item_key(item)) for item in items] if isinstance(items, list | tuple) else None

    def encode(self, variable: Variable, value: object) -> int | None:
        """The value as the evaluator takes it; None if the variable cannot have it."""
        if isinstance(variable, ListVariable):
            numbers = self.item_numbers(variable, value)
            items = [number for number in numbers or () if number is not None]
            return variable.encode(items) if items == numbers and variable.family.may_have(items) else None
        if isinstance(variable.kind, Coding):
            code = variable.kind.code_of(_plain(value))
        elif variable.kind != "symbol":
            code = _scaled(_plain(value), variable.scale)
        else:
            code = (
                self._symbols.get(value, self._symbols.get(normalize("NFC", value))) if isinstance(value, str) else None
            )
            if (code is None or code not in variable.domain) and (meant := as_moment(value)):  # in another spelling
                symbols = ((each, as_moment(self.network.symbols[each])) for each in variable.domain)
                code = next((each for each, symbol in symbols if symbol and symbol.identity == meant.identity), None)
        return code if code is not None and code in variable.domain else None


def _spellings(name: str) -> tuple[str, str]:
    return name, normalize("NFC", name).replace(", ", ",")


def _plain(value: object) -> object:
    """Python's own numbers and lists for NumPy's."""
    return value.tolist() if hasattr(value, "tolist") else value


def _scaled(value: object, scale: int) -> int | None:
    """The number times the scale, if that is whole. A third, say, may come rounded: as cspl shows it, or as a float."""
    if isinstance(value, int):
        return value * scale
    if isinstance(value, Decimal) and not (value.is_finite() and abs(value.adjusted()) < LARGEST_EXPONENT):
        return None
    if isinstance(value, Rational | Decimal):
        number = Fraction(value)
    elif isinstance(value, Real) and isfinite(value):
        number = Fraction(repr(float(value)))
    else:
        return None
    code = round(number * scale)
    nearest = Fraction(code, scale)
    if nearest == number:
        return code
    rounded = decimal_places(nearest) is None and (
        Fraction(decimal_text(nearest)) == number or abs(nearest - number) < abs(nearest) / 10**15
    )
    return code if rounded else None


def _item_key(item: object) -> object:
    """Equal for the forms in which one item of a list may come."""
    item = _plain(item)
    if isinstance(item, list | tuple):
        return tuple(map(_item_key, item))
    if isinstance(item, float) and isfinite(item):
        near = Fraction(item).limit_denominator(10**6)
        item = near if float(near) == item else Fraction(repr(item))
    if isinstance(item, int | Fraction):  # a third is known by its decimal, as cspl shows it
        return Decimal(decimal_text(item))
    if isinstance(item, Decimal) and item.is_finite():
        return item
    return normalize("NFC", _key_text(item))


def _items(
    array: Declaration, value: object, strays: Strays | None, above: tuple[object, ...] = ()
) -> Iterator[object]:
    """`above` has the indexes that lead to the value."""
    if (depth := len(above)) == len(array.axes):
        yield value
        return
    axis, value = array.axes[depth], _plain(_from_frame(value, len(array.axes) - depth))
    if value is None:
        value = [None] * len(axis)
    elif isinstance(value, Mapping):
        value = _by_index(array, above, value, strays)
    if not isinstance(value, list | tuple) or len(value) != len(axis):
        shape = " lists of ".join(str(len(axis)) for axis in array.axes)
        raise Error(f"'{array.name}' is an array: give a list of {shape} values, or each element by its name")
    for index, row in zip(axis, value, strict=True):
        yield from _items(array, row, strays, (*above, index))


def _from_frame(value: Any, axes: int) -> object:
    """A pandas frame, as `Result.frame` makes one, as dicts by index. Anything else stays as it is."""
    if not hasattr(value, "iterrows"):
        return value
    rows: dict[object, Any] = {}
    for index, row in zip(value.index, value.to_dict("records"), strict=True):
        *outer, last = index if axes > 2 and isinstance(index, tuple) and len(index) == axes - 1 else [index]
        level = rows
        for part in outer:
            level = level.setdefault(part, {})
        level[last] = next(iter(row.values())) if axes == len(row) == 1 else row
    return rows


def _by_index(
    array: Declaration, above: tuple[object, ...], rows: Mapping[object, object], strays: Strays | None
) -> list[object]:
    """Keys are compared as text, since JSON has no others. A row that is left out is None."""
    axis: Sequence[Any] = array.keys[len(above)]
    width = tuple_width(axis)
    left = dict(_flattened(rows, width, set(map(_key_text, axis))))
    ordered = [left.pop(_key_text(key), None) for key in axis]
    if strays is not None:
        below = [":"] * (len(array.axes) - len(above) - 1)
        strays.update((f"{array.name}[{_key_text((*above, key, *below))}]", row) for key, row in left.items())
    elif left:
        raise Error(f"the assignment has a value for the index {next(iter(left))!r}, which '{array.name}' lacks")
    return ordered


def _flattened(
    rows: Mapping[Any, object], width: int, whole_keys: Container[object] = ()
) -> Iterator[tuple[str, object]]:
    """So many levels of maps as one, with their keys joined by commas. One of `whole_keys` covers all the levels."""
    for key, row in rows.items():
        if width > 1 and isinstance(row, Mapping) and _key_text(key) not in whole_keys:
            yield from ((f"{_key_text(key)},{rest}", item) for rest, item in _flattened(row, width - 1))
        else:
            yield _key_text(key), row


def _key_text(key: object) -> str:
    if isinstance(key, tuple):
        return ",".join(map(_key_text, key))
    if known := as_moment(key):
        return known.identity
    return decimal_text(key) if isinstance(key, Fraction) else str(key)
