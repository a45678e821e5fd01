"""An earlier answer, read against the model as it is today."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from math import isfinite
from numbers import Integral
from typing import Any

from cspl.errors import Error
from cspl.network import build
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, Variable
from cspl.network.lists import ListFamily, ListVariable
from cspl.network.network import Constraint, Network
from cspl.network.numbers import normalized
from cspl.report.changes import Change, Move
from cspl.solving.assignments import LARGEST_EXPONENT, Names, Strays
from cspl.solving.moves import Items, Lineup


class Plan:
    """The model may have changed since: a variable may be new or gone, and a value may have left its domain."""

    def __init__(self, network: Network, assignment: Mapping[str, object], unknown: Sequence[str] = ()) -> None:
        self.network = network
        self.values: dict[int, int] = {}  # by variable index
        self.lost: dict[Variable, object] = {}  # values that their variables can no longer have
        self.unknown = list(unknown)  # names that the model does not have
        self._lists: dict[ListFamily, dict[ListVariable | str, Items]] = defaultdict(dict)
        names = Names(network)
        for name, given in assignment.items():
            pairs, strays = None, Strays()
            with suppress(Error):  # an array of another shape
                pairs = names.resolve(str(name), given, strays) if names.knows(str(name)) else None
            for stray, value in ({str(name): given} if pairs is None else strays).items():
                if (beside := names.list_beside(stray)) and (numbers := names.item_numbers(beside, value)) is not None:
                    self._lists[beside.family][stray] = _numbered(beside.family, numbers, value)
                self.unknown.append(stray)
            for variable, value in pairs or ():
                if isinstance(variable, ListVariable):
                    self._read_list(variable, value, names.item_numbers(variable, value))
                elif (code := names.encode(variable, value)) is not None:
                    self.values[variable.index] = code
                elif value is not None:
                    self.lost[variable] = _printable(value)
        self.variables = [each for each in network.visible if each.index in self.values or each in self.lost]
        self._plain = [each for each in self.variables if not isinstance(each, ListVariable)]
        self._lineups = [Lineup(family, lists) for family, lists in self._lists.items() if not family.lists[0].hidden]

    def distance(self) -> Expression:
        """The number of changes. A variable that had no value has nothing to change."""
        terms = [(-1, self._stays(variable)) for variable in self._plain]
        return build.linear([*terms, *((1, each.distance()) for each in self._lineups)], len(self._plain))

    def keeping(self, variables: Iterable[Variable]) -> list[Constraint]:
        """What holds those of the variables that had a value to it. A list keeps the items that are left."""
        wanted = set(variables)
        labels = {each: f"kept {each.name}, which was {value}" for each, value in self.lost.items()}
        return [
            Constraint(self._stays(each), label=labels.get(each, "kept")) for each in self.variables if each in wanted
        ]

    def changes(self, values: Values) -> list[Change | Move]:
        shown, found = self.network.shown, list[Change | Move]()
        for each in self._plain:
            if self.values.get(each.index) != values[each.index]:
                was = self.lost[each] if each in self.lost else shown(each, self.values[each.index])
                found.append(Change(each.name, was, shown(each, values[each.index])))
        return found + [move for lineup in self._lineups for move in lineup.changes(values)]

    def _read_list(self, variable: ListVariable, items: Any, numbers: list[int | None] | None) -> None:
        if numbers is None:
            self.unknown += [] if items is None else [variable.name]
            return
        self._lists[variable.family][variable] = pairs = _numbered(variable.family, numbers, items)
        self.unknown += [f"{item} in {variable.name}" for at, item in pairs if at is None]
        self.values[variable.index] = variable.encode(dict.fromkeys(at for at in numbers if at is not None))

    def _stays(self, variable: Variable) -> Expression:
        return 0 if variable in self.lost else build.apply("==", variable, self.values[variable.index])


def _numbered(family: ListFamily, numbers: list[int | None], items: Any) -> Items:
    return [(at, item if at is None else family.shown[at]) for at, item in zip(numbers, items, strict=True)]


def _printable(value: object) -> object:
    """Any value that a file or a program may bring, as one that JSON and a sheet can hold."""
    if isinstance(value, Decimal) and abs(value.adjusted()) < LARGEST_EXPONENT and value.is_finite():
        return normalized(Fraction(value))
    if isinstance(value, str | bool | Fraction) or (isinstance(value, float) and isfinite(value)):
        return value
    return int(value) if isinstance(value, Integral) else str(value)
