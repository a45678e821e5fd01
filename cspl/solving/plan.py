"""An earlier answer, read against the model as it is today."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from cspl.errors import Error
from cspl.network import build
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, Variable
from cspl.network.lists import ListVariable
from cspl.network.network import Constraint, Network
from cspl.solving.assignments import Names


class Change(NamedTuple):
    variable: str
    was: object
    now: object


class Plan:
    """The model may have changed since: a variable may be new or gone, and a value may have left its domain."""

    def __init__(self, network: Network, assignment: Mapping[str, object], unknown: Sequence[str] = ()) -> None:
        self.network = network
        self.values: dict[int, int] = {}  # by variable index
        self.lost: dict[Variable, object] = {}  # values that their variables can no longer have
        self.unknown = list(unknown)  # names that the model does not have
        names = Names(network)
        for name, given in assignment.items():
            pairs = None
            with suppress(Error):  # an array of another shape
                pairs = names.resolve(str(name), given) if names.knows(str(name)) else None
            if pairs is None:
                self.unknown.append(str(name))
            for variable, value in pairs or ():
                if (code := names.encode(variable, value)) is not None:
                    self.values[variable.index] = code
                elif value is not None:
                    self.lost[variable] = value
                    if isinstance(variable, ListVariable):  # what is left of it is still a good start
                        known = (number for number in names.item_numbers(variable, value) or () if number is not None)
                        self.values[variable.index] = variable.encode(dict.fromkeys(known))
        self.variables = [each for each in network.visible if each.index in self.values or each in self.lost]

    def distance(self) -> Expression:
        """The number of changes. A variable that had no value has nothing to change."""
        return build.linear([(-1, self._stays(variable)) for variable in self.variables], len(self.variables))

    def keeping(self, variables: Iterable[Variable]) -> list[Constraint]:
        """What holds those of the variables that had a value to it."""
        wanted = set(variables)
        return [
            Constraint(
                self._stays(each),
                label=f"kept {each.name}, which was {self.lost[each]}" if each in self.lost else "kept",
            )
            for each in self.variables
            if each in wanted
        ]

    def changes(self, values: Values) -> list[Change]:
        shown = self.network.shown
        return [
            Change(
                each.name, self.lost[each] if each in self.lost else shown(each, was), shown(each, values[each.index])
            )
            for each in self.variables
            if (was := self.values.get(each.index, 0)) != values[each.index] or each in self.lost
        ]

    def _stays(self, variable: Variable) -> Expression:
        return 0 if variable in self.lost else build.apply("==", variable, self.values[variable.index])
