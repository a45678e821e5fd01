"""An assignment as users see it: by name, as nested dicts, or as a pandas frame."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from importlib import import_module
from typing import Any

from cspl.errors import Error
from cspl.moments import DURATION, Moment, moment, plain
from cspl.network.codings import Steps, as_moment
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Declaration, Network, Value
from cspl.network.numbers import unscaled

Solution = dict[str, Any]  # a `Value`, but with Python's own dates and times


def named(network: Network, values: Values) -> Solution:
    return namer(network)(values)


def namer(network: Network) -> Callable[[Values], Solution]:
    """`named` for many solutions of one network."""
    visible = network.visible
    names, indexes = [variable.name for variable in visible], [variable.index for variable in visible]
    encoded = [variable for variable in visible if variable.kind != "integer" or variable.scale != 1]

    def name(values: Values) -> Solution:
        solution: Solution = dict(zip(names, map(values.__getitem__, indexes), strict=True))
        for variable in encoded:
            solution[variable.name] = plain(network.shown(variable, values[variable.index]))
        return solution

    return name


def interval_fields(variable: Variable, domain: Domain) -> dict[str, object]:
    """A large domain, as the ends of its runs and the step within them."""
    if isinstance(steps := variable.kind, Steps):
        step = moment(DURATION, steps.step) if steps.sort else steps.step
        return {"intervals": [list(map(steps.decode, interval)) for interval in domain.intervals], "step": step}
    intervals = [[unscaled(end, variable.scale) for end in interval] for interval in domain.intervals]
    return {"intervals": intervals, **({"step": unscaled(1, variable.scale)} if variable.scale != 1 else {})}


def visible_declarations(network: Network) -> list[Declaration]:
    return [each for each in network.declarations if not any(variable.hidden for variable in each.variables[:1])]


class _ByDate(dict[Any, Any]):
    """Its keys are dates or times, as Python's own or as the text of cells. Either form finds an item."""

    def __init__(self, keys: Sequence[object] = ()) -> None:
        self._spellings = {key.identity: plain(key) for key in keys if isinstance(key, Moment)}

    def __missing__(self, key: object) -> Any:
        wanted = as_moment(key)
        if wanted is None or wanted.identity not in self._spellings:
            raise KeyError(key)
        return self[self._spellings[wanted.identity]]


def nested(declaration: Declaration, solution: Solution) -> Any:
    """A variable's value, or for an array a dict for each axis, by the model's own indexes."""

    def level(axes: Sequence[Sequence[Any]], cells: Iterator[Value]) -> Any:
        if not axes:
            return next(cells)
        rows: dict[Any, Any] = _ByDate(axes[0]) if isinstance(next(iter(axes[0]), None), Moment) else {}
        width = tuple_width(axes[0])
        keys: list[Any] = list(map(plain, axes[0]))
        for key in keys:
            *outer, last = key if width else (key,)
            reduce(lambda inner, part: inner.setdefault(part, {}), outer, rows)[last] = level(axes[1:], cells)
        return rows

    return level(declaration.keys, (solution[variable.name] for variable in declaration.variables))


def tuple_width(axis: Sequence[Any]) -> int:
    """How many indexes each key stands for, if all are tuples of one length, as with `var m[j, k] ... for j, k in`."""
    widths = {len(key) if isinstance(key, tuple) else 0 for key in axis}
    return widths.pop() if len(widths) == 1 else 0


def frame(declaration: Declaration, solution: Solution) -> Any:
    """The last of several axes gives the columns, and the others the rows. With fewer, there is one column."""
    pandas = _pandas()
    cells = [solution[variable.name] for variable in declaration.variables]
    axes = [pandas.Index(list(map(plain, axis)), tupleize_cols=tuple_width(axis) > 0) for axis in declaration.keys]
    if len(axes) < 2:
        return pandas.DataFrame({declaration.name: cells}, index=axes[0] if axes else None)
    *outer, columns = axes
    index = outer[0] if len(outer) == 1 else pandas.MultiIndex.from_product([axis.to_flat_index() for axis in outer])
    rows = [cells[row * len(columns) : (row + 1) * len(columns)] for row in range(len(index))]
    return pandas.DataFrame(rows, index=index, columns=columns)


def computed_frame(name: str, value: Any) -> Any:
    """A list of records has a row for each, and so has a map. Fractions become floats, which pandas can work with."""

    def floats(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: floats(item) for key, item in part.items()}
        return (
            list(map(floats, part)) if isinstance(part, list) else float(part) if isinstance(part, Fraction) else part
        )

    pandas, value = _pandas(), floats(value)
    items = list(value.values()) if isinstance(value, dict) else value if isinstance(value, list) else [value]
    index = list(value) if isinstance(value, dict) else None
    is_table = all(isinstance(item, (dict, list, tuple)) for item in items)
    return pandas.DataFrame(items if is_table else {name: items}, index=index)


def _pandas() -> Any:
    try:
        return import_module("pandas")
    except ImportError:
        raise Error("a frame needs pandas, which is not installed", hint="pip install pandas") from None
