"""A solution or a state of a search, as the pictures ask about it: the values of a term, and what the term is about."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product
from math import prod
from typing import Any, TypeVar

from cspl.network.domain import Domain
from cspl.network.evaluator import Undefined, Values, make_chunk
from cspl.network.expression import (
    Element,
    Expression,
    Global,
    Operation,
    Sum,
    Variable,
    conjuncts,
    variables_of,
)
from cspl.network.network import Constraint, Declaration, Network, Value
from cspl.network.numbers import Number, unscaled
from cspl.report.labels import binding_text, bindings_text, key_parts, value_text
from cspl.report.pictures.description import Point
from cspl.structure.facts import Facts, read

LARGEST_READ = 300_000  # nodes of all constraints
MOST_COMBINATIONS = 64  # that are tried, to bound a term whose variables are still open

Known = TypeVar("Known")
Span = tuple[Number, Number]  # the least and the most


@dataclass(frozen=True)
class Call:
    """A global constraint, and the conditions under which it applies."""

    constraint: Constraint
    expression: Global
    guards: tuple[Expression, ...] = ()

    @property
    def name(self) -> str:
        """Its label and loop values, or failing those its line."""
        constraint = self.constraint
        bindings = bindings_text(constraint)
        if constraint.label and bindings:
            told = all(binding_text(value).strip('"') in constraint.label for _, value in constraint.bindings)
            return constraint.label if told else f"{constraint.label}, {bindings}"
        return constraint.label or bindings or (constraint.span.where if constraint.span else "")


class Outline:
    """What all the scenes of a network have in common, worked out once."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.places: Mapping[int, Point] = network.places
        self.stop_names: Mapping[Variable, str] = {}  # by the variable of their successor, where a number says little
        self._known: dict[Callable[[Outline], Any], Any] = {}
        self._parts: dict[Declaration, list[list[tuple[Value, ...]]]] = {}

    def once(self, work_out: Callable[[Outline], Known]) -> Known:
        if work_out not in self._known:
            self._known[work_out] = work_out(self)
        known: Known = self._known[work_out]
        return known

    @cached_property
    def calls(self) -> list[Call]:
        return [call for each in self.network.constraints for call in _calls(each, each.expression, ())]

    @cached_property
    def is_readable(self) -> bool:
        """Whether its facts take no longer to read than a picture is worth."""
        expressions = (each.expression for each in self.network.constraints)
        return sum(1 if isinstance(each, int) else each.size for each in expressions) <= LARGEST_READ

    @cached_property
    def facts(self) -> Facts | None:
        return read(self.network.with_constraints(self.network.constraints)) if self.is_readable else None

    def keys(self, variable: Variable) -> list[str]:
        """The indexes of an element of an array; none for a single variable."""
        if variable not in self._positions:
            return []
        array, position = self._positions[variable]
        if array not in self._parts:
            self._parts[array] = key_parts(array)
        keys = []
        for axis in reversed(self._parts[array]):
            position, place = divmod(position, len(axis))
            keys.append(axis[place])
        return list(map(value_text, chain(*reversed(keys))))

    def names(self, variables: Sequence[Variable | None]) -> dict[Variable | None, str]:
        """Short names: the indexes alone where all are elements of one array."""
        known = [variable for variable in variables if variable is not None]
        arrays = {self._positions[variable][0] if variable in self._positions else None for variable in known}
        alike = len(arrays) == 1 and None not in arrays
        captions = self.network.captions
        return {None: "fixed"} | {
            each: ", ".join(self.keys(each)) if alike else captions.get(each.index, each.name) for each in known
        }

    @cached_property
    def _positions(self) -> dict[Variable, tuple[Declaration, int]]:
        arrays = (array for array in self.network.declarations if array.axes)
        return {variable: (array, place) for array in arrays for place, variable in enumerate(array.variables)}


def _calls(constraint: Constraint, condition: Expression, guards: tuple[Expression, ...]) -> Iterator[Call]:
    for part in conjuncts(condition):
        if isinstance(part, Global):
            yield Call(constraint, part, guards)
        elif isinstance(part, Operation) and part.operator == "->":
            yield from _calls(constraint, part.operands[1], (*guards, part.operands[0]))


class Scene:
    """The values that each variable has left.

    While `is_searching`, a picture keeps room for all that may come, and trusts no constraint to hold. `marks` has a
    key of `palette.MARKS` for each variable that stands out, and `guessed` those whose values are assumptions; both go
    by variable index. `is_paged` says that a picture may go on below, as it cannot in a window.
    """

    def __init__(
        self,
        outline: Outline,
        domains: Sequence[Domain],
        *,
        is_searching: bool = True,
        marks: Mapping[int, str] | None = None,
        guessed: Collection[int] = (),
        is_paged: bool = True,
    ) -> None:
        self.outline = outline
        self.network = outline.network
        self.domains = list(domains)
        self.is_searching = is_searching
        self.marks = marks or {}
        self.guessed = guessed
        self.is_paged = is_paged

    @staticmethod
    def of(outline: Outline, values: Values, marks: Mapping[int, str] | None = None) -> Scene:
        """That of a solution."""
        return Scene(outline, [Domain.between(value, value) for value in values], is_searching=False, marks=marks)

    @cached_property
    def values(self) -> Values:
        """The least of each variable, which in a solution is its only one."""
        return [domain.low for domain in self.domains]

    def calls(self, *names: str) -> list[Call]:
        """Those that are known to apply."""
        calls = (call for call in self.outline.calls if call.expression.operator in names)
        return [call for call in calls if all(map(self.value, call.guards))]

    def mark(self, variable: Variable | None) -> str | None:
        return None if variable is None else self.marks.get(variable.index)

    def value(self, term: Expression) -> int | None:
        """None while it may have several."""
        low, high = self.bounds(term)
        return low if low == high else None

    def bounds(self, term: Expression) -> tuple[int, int]:
        """A variable that has no value left counts with all that it had."""
        if isinstance(term, int):
            return term, term
        if isinstance(term, Variable):
            domain = self.domains[term.index] or term.domain
            return domain.low, domain.high
        if isinstance(term, Sum):
            pairs = zip(term.coefficients, term.operands, strict=True)
            ends = [sorted(factor * end for end in self.bounds(operand)) for factor, operand in pairs]
            return term.constant + sum(low for low, _ in ends), term.constant + sum(high for _, high in ends)
        scope = variables_of([term])
        domains, values = [self.domains[each.index] for each in scope], []
        if 0 < prod(domain.size for domain in domains) <= MOST_COMBINATIONS:
            chunk = make_chunk(term, scope)
            for combination in product(*domains):
                with suppress(Undefined):
                    values.append(int(chunk(combination)))
        return (min(values), max(values)) if values else (term.low, term.high)

    def span(self, term: Expression, scale: int) -> Span:
        low, high = self.bounds(term)
        return unscaled(low, scale), unscaled(high, scale)

    def scales(self, call: Call) -> Sequence[int]:
        """What each argument is multiplied by."""
        return self.network.argument_scales.get(call.expression, [1] * len(call.expression.lengths))

    def spans(self, call: Call) -> list[list[Span]]:
        """The bounds of each argument, in the user's own numbers."""
        pairs = zip(call.expression.arguments, self.scales(call), strict=True)
        return [[self.span(term, scale) for term in terms] for terms, scale in pairs]

    def shown(self, variable: Variable) -> Value | None:
        domain = self.domains[variable.index]
        return self.network.shown(variable, domain.low) if domain.size == 1 else None

    def subject(self, *terms: Expression) -> Variable | None:
        """The variable that the terms are about: the first, where a lookup or an `if` counts as what it chooses."""
        for term in terms:
            chosen = term
            if isinstance(term, Element) and (index := self.bounds(term.operands[0])[0]) in term.keys:
                chosen = term.operands[1 + term.keys.index(index)]
            elif isinstance(term, Operation) and term.operator == "if":
                chosen = term.operands[1 if self.bounds(term.operands[0])[1] else 2]
            for variable in variables_of([chosen, term]):
                return variable
        return None
