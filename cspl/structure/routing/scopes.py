"""Gives each rule that no table holds to a stop, a vehicle or the whole plan, so that a change has few to look at."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Element, Expression, Operation, Sum, Variable, is_total, variables_of
from cspl.structure.routing.fact import Array, Routing, Rule, Scope
from cspl.structure.routing.grid import Grid, Irregular, positions_among, summands


@dataclass(eq=False)
class RuleEntry:
    """A rule while it is being read."""

    rule: Rule
    variables: tuple[Variable, ...]
    scope: Scope | None = None  # if it is about the legs of one vehicle, or the leg from one place
    is_tabulated: bool = False


def entries_of(conditions: Iterable[Expression], cost: Expression | None) -> tuple[list[RuleEntry], int]:
    """One for each condition and each term of the cost; and the cost's constant."""
    terms, constant = summands([(1, cost or 0)])
    conditions = [part for condition in conditions for part in _parts(condition)]
    rules = [*map(Rule, conditions), *(Rule(term, weight) for weight, term in terms if not isinstance(term, int))]
    constant += sum(weight * term for weight, term in terms if isinstance(term, int))
    return [RuleEntry(rule, variables_of([rule.expression])) for rule in rules], constant


def _parts(condition: Expression) -> list[Expression]:
    """`total == total` says that a sum has a value, and so that each of its terms has."""
    if not isinstance(condition, Operation) or condition.operator != "==":
        return [condition]
    if (total := condition.operands[0]) is not condition.operands[1] or not isinstance(total, Sum):
        return [condition]
    return [build.apply("==", term, term) for term in total.operands if not is_total(term)]


def indexed(expression: Expression, grid: Grid, places: Array, seen: set[object]) -> Iterator[tuple[Variable, int]]:
    """The variables that one end of a leg picks from arrays, each with its place."""
    if not isinstance(expression, Operation):
        return
    operands = expression.operands
    if isinstance(expression, Element) and not isinstance(operands[-1], int) and operands[1:] not in seen:
        with suppress(Irregular):
            positions = positions_among(expression.keys, grid.number(operands[0]))
            if positions.size == len(places):
                seen.add(operands[1:])
                for position, place in zip(np.ravel(positions).tolist(), places.tolist(), strict=True):
                    if position >= 0:
                        yield from ((variable, place) for variable in variables_of([operands[1 + position]]))
    for operand in operands:
        if isinstance(operand, Operation):
            yield from indexed(operand, grid, places, seen)


def distribute(
    routing: Routing,
    entries: Sequence[RuleEntry],
    owners: dict[Variable, Scope],
    inputs: Container[Variable],
    inexact: Iterable[Variable],
    domains: Mapping[Variable, Domain],
) -> None:
    """`inputs` are the variables that spell the routes. `owners` has the scopes of those, and of some others."""
    holed = [each for each, domain in domains.items() if len(domain.intervals) > 1 and each not in inputs]
    # A term of the cost that has no value counts as a violation anyway.
    priced = {entry.rule.expression for entry in entries if entry.rule.weight is not None and not entry.is_tabulated}
    entries = [entry for entry in entries if not _only_defines(entry.rule, priced)]
    open_variables = _reopen(entries, inputs, {*inexact, *holed})
    _spread(owners, [entry for entry in entries if not entry.is_tabulated and entry.rule.weight is None])
    of_vehicles = {vehicle.scope for vehicle in routing.vehicles}
    for variable in open_variables:
        owners.get(variable, routing.shared).variables.append(variable)
    for entry in entries:
        if entry.is_tabulated:
            if entry.rule.weight is None and any(variable not in inputs for variable in entry.variables):
                (entry.scope or routing.shared).closing.append(entry.rule.expression)
            continue
        others = [variable for variable in entry.variables if variable not in inputs]
        scopes = {owners.get(variable, routing.shared) for variable in entry.variables}
        own = {owners.get(variable, routing.shared) for variable in others}
        if routing.shared in scopes:
            scope = routing.shared
        elif entry.scope is not None:
            scope = entry.scope
        elif len(own) == 1 and own <= of_vehicles and len(scopes & of_vehicles) == 1:  # over the stops that are its own
            scope = own.pop()
        else:
            scope = scopes.pop() if len(scopes) == 1 else routing.shared
        scope.rules.append(entry.rule)


def _only_defines(rule: Rule, terms: Container[Expression]) -> bool:
    condition = rule.expression
    if rule.weight is not None or not isinstance(condition, Operation) or condition.operator != "==":
        return False
    return condition.operands[0] is condition.operands[1] and condition.operands[0] in terms


def _reopen(entries: Sequence[RuleEntry], inputs: Container[Variable], needed: set[Variable]) -> list[Variable]:
    """A table gives no variable its value. So a rule stays a rule if another needs its variables. Returns those."""
    # A cost stays in its table, or it would be paid twice.
    waiting = [entry for entry in entries if entry.rule.weight is None or not entry.is_tabulated]
    while due := [entry for entry in waiting if not entry.is_tabulated or not needed.isdisjoint(entry.variables)]:
        waiting = [entry for entry in waiting if entry.is_tabulated and needed.isdisjoint(entry.variables)]
        for entry in due:
            entry.is_tabulated = False
            needed.update(variable for variable in entry.variables if variable not in inputs)
    return sorted(needed, key=lambda variable: variable.index)


def _spread(owners: dict[Variable, Scope], conditions: Sequence[RuleEntry]) -> None:
    """A variable belongs to a scope if its conditions are about that one, and none is about another."""
    while True:
        claims: defaultdict[Variable, set[Scope]] = defaultdict(set)
        for entry in conditions:
            scopes = {entry.scope} if entry.scope else {owners[each] for each in entry.variables if each in owners}
            for variable in entry.variables if len(scopes) == 1 else ():
                if variable not in owners:
                    claims[variable] |= scopes
        found = {variable: scopes.pop() for variable, scopes in claims.items() if len(scopes) == 1}
        if not found:
            return
        owners.update(found)
