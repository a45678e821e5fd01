"""Checks an assignment that a user brings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral
from unicodedata import normalize

from cspl.errors import Error
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Declaration, Network, Preference
from cspl.solving.checker import Checker

MOST_CANDIDATES = 10_000  # for the name that was meant


@dataclass(frozen=True)
class Findings:
    """What is wrong with an assignment. A constraint on a variable that has no valid value is not judged."""

    given: Mapping[Variable, object]
    missing: Sequence[Variable]
    outside_domain: Sequence[Variable]
    broken_constraints: Sequence[Constraint]
    broken_preferences: Sequence[Preference]
    objective: int | None  # of a valid assignment, if there is something to optimize

    @property
    def valid(self) -> bool:
        return not (self.missing or self.outside_domain or self.broken_constraints)

    def __bool__(self) -> bool:
        return self.valid


class AssignmentChecker:
    def __init__(self, network: Network) -> None:
        self.network = network
        self._checker = Checker(network.feasible())
        self._variables = {variable.name: variable for variable in network.variables}
        self._arrays = {declaration.name: declaration for declaration in network.declarations if declaration.axes}
        self._symbols = {symbol: code for code, symbol in enumerate(network.symbols)}

    def check(self, assignment: Mapping[str, object]) -> Findings:
        """The assignment maps names to values. A whole array may be given under its own name, as nested lists."""
        network = self.network
        given: dict[Variable, object] = {}
        for name, value in assignment.items():
            for variable, item in self._resolve(str(name), value):
                if variable in given:
                    raise Error(f"the assignment has two values for {variable.name}")
                given[variable] = item
        state = [self._encode(variable, given.get(variable)) for variable in network.variables]
        missing = [variable for variable in network.variables if given.get(variable) is None]
        outside = [variable for variable in given if given[variable] is not None and state[variable.index] is None]
        broken = self._checker.broken(state)
        if missing or outside or broken or not network.optimizes:
            return Findings(given, missing, outside, broken, [], None)
        values = [value for value in state if value is not None]
        cost = network.cost_of(values)
        assert cost is not None  # or a constraint of `feasible` would be broken
        regretted = [preference for preference in network.preferences if not preference.constraint.holds(values)]
        return Findings(given, [], [], [], regretted, network.objective_for(cost))

    def _resolve(self, name: str, value: object) -> Iterable[tuple[Variable, object]]:
        for spelling in (name, normalize("NFC", name).replace(", ", ",")):
            if variable := self._variables.get(spelling):
                return [(variable, value)]
            if array := self._arrays.get(spelling):
                return zip(array.variables, _items(array, value), strict=True)
        nearest = get_close_matches(name, [*self._arrays, *self._variables][:MOST_CANDIDATES], n=1)
        raise Error(
            f"the assignment has a value for {name!r}, which is no variable of {self.network.name}",
            hint=f"did you mean '{nearest[0]}'?" if nearest else None,
        )

    def _encode(self, variable: Variable, value: object) -> int | None:
        """The value as the evaluator takes it; None if the variable cannot have it."""
        if variable.kind == "symbol":
            value = (
                self._symbols.get(value, self._symbols.get(normalize("NFC", value))) if isinstance(value, str) else None
            )
        return int(value) if isinstance(value, Integral) and int(value) in variable.domain else None


def _items(array: Declaration, value: object, depth: int = 0) -> Iterator[object]:
    if depth == len(array.axes):
        yield value
        return
    if not isinstance(value, list | tuple) or len(value) != len(array.axes[depth]):
        shape = " lists of ".join(str(len(axis)) for axis in array.axes)
        raise Error(f"'{array.name}' is an array: give a list of {shape} values, or each element by its name")
    for row in value:
        yield from _items(array, row, depth + 1)
