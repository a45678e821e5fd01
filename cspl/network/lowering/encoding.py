"""What every way to hold lists in plain variables has in common."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Values, value_of
from cspl.network.expression import Expression, Operation, Variable, bounds, domain_of, is_total
from cspl.network.lists import Along, ListFamily
from cspl.network.network import Constraint, Declaration, Network

Lists = Sequence[Sequence[int]]  # of item numbers, one for each of a family's
Lower = Callable[[Expression, Mapping[Variable, Expression]], Expression]  # with terms for the placeholders
Fill = Callable[[list[int]], None]  # gives some helpers their values, from those of earlier variables


@dataclass
class Helpers:
    """Adds variables to a network. Each has one value for any values of the lists and the model's variables."""

    network: Network
    lower: Lower
    definitions: list[Constraint] = field(default_factory=list)
    fills: list[Fill] = field(default_factory=list)
    _names: set[str] = field(default_factory=set)

    def array(
        self, name: str, domains: Sequence[Domain], kind: str = "integer", hidden: bool = True, first_key: int = 0
    ) -> list[Variable]:
        network = self.network
        self._names = self._names or {each.name for each in network.declarations}
        stem, number = name, 1
        while name in self._names:
            name = f"{stem}{(number := number + 1)}"
        self._names.add(name)
        keys = range(first_key, first_key + len(domains))
        named = enumerate(zip(keys, domains, strict=True), len(network.variables))
        array = [Variable(f"{name}[{key}]", index, domain, kind, 1, hidden) for index, (key, domain) in named]
        network.variables += array
        network.declarations.append(Declaration(name, (keys,), array))
        return array

    def define(self, condition: Expression, label: str) -> None:
        if condition != 1:
            self.definitions.append(Constraint(condition, label=label))

    def named(self, name: str, terms: Sequence[Expression], domain: Domain | None = None) -> list[Expression]:
        """Each operation as a variable, which can be used often at little cost. All must always have a value."""
        operations = [term for term in dict.fromkeys(terms) if isinstance(term, Operation)]
        if not operations:
            return list(terms)
        array = self.array(name, [domain or domain_of(term) for term in operations])
        for variable, term in zip(array, operations, strict=True):
            self.define(build.apply("==", variable, term), name)

        def fill(values: list[int]) -> None:
            for variable, term in zip(array, operations, strict=True):
                values[variable.index] = int(value_of(term, values))

        self.fills.append(fill)
        helper_of: dict[Expression, Expression] = dict(zip(operations, array, strict=True))
        return [helper_of.get(term, term) for term in terms]


class Encoding:
    """Holds the lists of one family. A list is named by its place among them, and all terms are plain ones."""

    def __init__(self, family: ListFamily, helpers: Helpers) -> None:
        self.family, self.helpers = family, helpers
        self.name = family.lists[0].name.partition("[")[0]

    @property
    def legend(self) -> str:
        """What its variables mean, for someone who is shown them; nothing if that is plain."""
        return ""

    def read(self, values: Values) -> Lists:
        raise NotImplementedError

    def write(self, place: int, numbers: Sequence[int]) -> dict[int, int]:
        """What that list says of the variables that `read` looks at, by their indexes."""
        raise NotImplementedError

    def left_out(self, lists: Lists) -> dict[int, int]:
        """The same for the items that are in none of the lists."""
        return {}

    def length(self, place: int) -> Expression:
        raise NotImplementedError

    def contains(self, place: int, item: Expression) -> Expression:
        raise NotImplementedError

    def index(self, place: int, item: Expression) -> Expression:
        raise NotImplementedError

    def at(self, place: int, position: Expression) -> Expression:
        raise NotImplementedError

    def along(self, place: int, along: Along) -> Expression:
        raise NotImplementedError

    def equals(self, place: int, numbers: Sequence[int]) -> Expression:
        """The condition that the list is just so."""
        if not self.family.may_have(numbers):
            return 0
        variables = self.helpers.network.variables
        return build.apply("and", *(build.apply("==", variables[i], v) for i, v in self.write(place, numbers).items()))


def element(index: Expression, keys: range | tuple[int, ...], items: Sequence[Expression]) -> Expression:
    """As `build.element`, but it raises no `Undefined`."""
    is_missed = not keys or (isinstance(index, int) and index not in keys)
    return build.undefined() if is_missed else build.element(index, keys, items)


def is_defined(term: Expression) -> Expression:
    return 1 if is_total(term) else build.apply("==", term, term)


def defined_if(condition: Expression, term: Expression) -> Expression:
    return term if condition == 1 else element(condition, (1,), [term])


def combined(combine: str, steps: Sequence[tuple[Expression, Expression]], defined: Expression = 1) -> Expression:
    """What a `Loop` comes to, from the condition that each step is taken and the value of the body there."""
    steps = [(taken, term) for taken, term in steps if taken != 0]
    if combine in ("and", "or"):
        terms = [build.only_if(taken, combine, term) for taken, term in steps]
        return build.apply("and", defined, build.apply(combine, *terms))
    if combine == "sum":
        return defined_if(defined, build.linear((1, build.only_if(taken, combine, term)) for taken, term in steps))
    if not steps:
        return build.undefined()
    ends = [bounds(term)[combine == "min"] for _, term in steps]
    far = max(ends) if combine == "min" else min(ends)
    extreme = build.apply(combine, *(build.apply("if", taken, term, far) for taken, term in steps))
    return defined_if(build.apply("and", defined, build.apply("or", *(taken for taken, _ in steps))), extreme)
