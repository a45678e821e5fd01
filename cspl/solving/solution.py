"""An assignment as users see it: by name, as nested dicts, or as a pandas frame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Any

from cspl.errors import Error
from cspl.network.evaluator import Values
from cspl.network.network import Declaration, Network, Value

Solution = dict[str, Value]


def named(network: Network, values: Values) -> Solution:
    return {variable.name: network.shown(variable, values[variable.index]) for variable in network.visible}


def visible_declarations(network: Network) -> list[Declaration]:
    return [each for each in network.declarations if not any(variable.hidden for variable in each.variables[:1])]


def nested(declaration: Declaration, solution: Solution) -> Any:
    """A variable's value, or for an array a dict for each axis, by the model's own indexes."""

    def level(axes: Sequence[Sequence[Value]], cells: Iterator[Value]) -> Any:
        return {key: level(axes[1:], cells) for key in axes[0]} if axes else next(cells)

    return level(declaration.axes, (solution[variable.name] for variable in declaration.variables))


def frame(declaration: Declaration, solution: Solution) -> Any:
    """The last of several axes gives the columns, and the others the rows. With fewer, there is one column."""
    try:
        pandas = import_module("pandas")
    except ImportError:
        raise Error("a frame needs pandas, which is not installed", hint="pip install pandas") from None
    cells = [solution[variable.name] for variable in declaration.variables]
    axes = [pandas.Index(list(axis), tupleize_cols=False) for axis in declaration.axes]
    if len(axes) < 2:
        return pandas.DataFrame({declaration.name: cells}, index=axes[0] if axes else None)
    *outer, columns = axes
    index = outer[0] if len(outer) == 1 else pandas.MultiIndex.from_product(outer)
    rows = [cells[row * len(columns) : (row + 1) * len(columns)] for row in range(len(index))]
    return pandas.DataFrame(rows, index=index, columns=columns)
