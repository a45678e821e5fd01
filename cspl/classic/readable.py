"""Domains and constraints in the model's own words, for traces and for a student's `print`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import overload

from cspl.classic.domains import Domains
from cspl.network.codings import Coding, row_text
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network, Value
from cspl.network.numbers import decimal_text, unscaled
from cspl.network.render import constraint_text, render, render_domain

MOST_LISTED = 8  # arcs, values or variables on one line
LONGEST_TEXT = 40


def listed(items: Iterable[str], count: int, separator: str = ", ", most: int | None = MOST_LISTED) -> str:
    return separator.join(islice(items, most)) + (f" and {count - most} more" if most and count > most else "")


def value_text(network: Network, variable: Variable, value: int) -> str:
    if isinstance(variable.kind, Coding):
        return row_text(variable.kind.decode(value))
    if variable.scale != 1:
        return decimal_text(unscaled(value, variable.scale))
    return render(value, network, variable.kind)


def values_text(network: Network, variable: Variable, domain: Domain, most: int = MOST_LISTED) -> str:
    """Such as `red, green` or `1..40, 50`."""
    if domain.size <= MOST_LISTED or variable.scale != 1:
        return listed((value_text(network, variable, value) for value in domain), domain.size, most=most)
    runs = Domain(domain.written[:most])
    return render_domain(variable, runs, network).strip("{}") + (", ..." if runs != domain else "")


def domain_text(network: Network, variable: Variable, domain: Domain, most: int = MOST_LISTED) -> str:
    """Such as `WA = red` or `NT in {green, blue}`."""
    values = values_text(network, variable, domain, most)
    return f"{variable.name} = {values}" if domain.size == 1 else f"{variable.name} in {{{values}}}"


def constraint_name(network: Network, constraint: Constraint) -> str:
    """The label or the text. The passes of a loop and the pairs of an alldiff are spelled out."""
    if constraint.label and not constraint.bindings and constraint.quoted:
        return constraint.label
    if constraint.bindings:
        text = render(constraint.expression, network, "boolean")
    else:
        text = " ".join(constraint_text(constraint, network).split())
    text = text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 3] + "..."
    return f"{constraint.label}: {text}" if constraint.label else text


class _ShownInteger(int):
    """A whole value among decimals or steps, which must not be mistaken for the search's integer `code`."""

    code: int


class ReadableDomain(Domain):
    """What a variable has left, as hooks see it. It iterates over the search's integers, and prints as the model."""

    __slots__ = ("_network", "_variable")

    def __init__(self, domain: Domain, variable: Variable, network: Network) -> None:
        self.intervals, self.written = domain.intervals, domain.written
        self.size, self.low, self.high = domain.size, domain.low, domain.high
        self._variable, self._network = variable, network

    @property
    def shown(self) -> list[Value]:
        """The values as a solution has them."""
        values = [self._network.shown(self._variable, code) for code in self]
        for place, (value, code) in enumerate(zip(values, self, strict=True)):
            if type(value) is int and value != code:
                values[place] = marked = _ShownInteger(value)
                marked.code = code
        return values

    def code(self, value: object) -> int | None:
        """The integer for one of its values, which may be given as that integer or as a solution has it."""
        value = value.code if isinstance(value, _ShownInteger) else value
        if not isinstance(value, str) and hasattr(value, "__index__"):
            return int(value.__index__()) if super().__contains__(value.__index__()) else None
        return next((each for each in self if self._network.shown(self._variable, each) == value), None)

    def __contains__(self, value: object) -> bool:
        return self.code(value) is not None

    def __len__(self) -> int:
        return self.size

    def __reversed__(self) -> Iterator[int]:
        return (value for low, high in reversed(self.written) for value in range(high, low - 1, -1))

    def __getitem__(self, place: int | slice) -> int | list[int]:
        """As in a list, so that `values[::-1]` and `random.choice(values)` work."""
        if isinstance(place, slice):
            return list(self)[place]
        return next(islice(self, range(self.size)[place], None))

    def __repr__(self) -> str:
        return f"{{{values_text(self._network, self._variable, self, most=100)}}}"


class ReadableDomains(Domains):
    """The same domains, of which each that is taken out is a `ReadableDomain`."""

    __slots__ = ("_network",)

    def __init__(self, domains: Domains, network: Network) -> None:
        super().__init__(domains._root, domains._shifts, len(domains))
        self._network = network

    @overload
    def __getitem__(self, index: int | Variable) -> ReadableDomain: ...
    @overload
    def __getitem__(self, index: slice) -> list[Domain]: ...
    def __getitem__(self, index: int | Variable | slice) -> ReadableDomain | list[Domain]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        variable = index if isinstance(index, Variable) else self._network.variables[index]
        return ReadableDomain(self.at(variable.index), variable, self._network)

    def __iter__(self) -> Iterator[Domain]:
        return map(self.__getitem__, self._network.variables)

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{each.name}: {self[each]}" for each in self._network.variables) + "}"
