"""Domains for the integer variables that FlatZinc declares without one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from math import inf

from cspl.budget import Budget
from cspl.formats.flatzinc.calls import call_of
from cspl.formats.flatzinc.items import Argument, Atom, ConstraintItem, FlatZinc, Invalid
from cspl.formats.flatzinc.scope import Scope
from cspl.network import build
from cspl.network.domain import BOOLEAN, Domain, Interval
from cspl.network.evaluator import Undefined
from cspl.network.expression import Variable, bounds
from cspl.network.intervals import TooLarge

USUAL_LIMIT = 2**31 - 1  # as in most solvers; the product of two such still fits the engine's integers
HIGHEST_LIMIT = 2**62 - 1
_ROUNDS = 4  # of propagating bounds through the linear constraints


def atoms_of(arguments: list[Argument], model: FlatZinc) -> Iterator[Atom]:
    """The atoms in the arguments, with those of the arrays that they name."""
    for argument in arguments:
        if isinstance(argument, list):
            yield from argument
        elif isinstance(argument, str) and argument in model.arrays:
            yield from model.arrays[argument].members
        else:
            yield argument


def infer_domains(model: FlatZinc, budget: Budget) -> tuple[dict[str, Domain], list[str]]:
    """A domain for each unbounded variable, and the names of those for which it is an assumption.

    One that a constraint defines gets the bounds of its definition. Any other gets a range that holds 32-bit integers
    and is well beyond every number in the model.
    """
    names = [name for name, item in model.variables.items() if item.domain is None]
    if not names:
        return {}, []
    limit = min(max(USUAL_LIMIT, 4 * _largest_number(model)), HIGHEST_LIMIT)
    domains = dict.fromkeys(names, Domain.between(-limit, limit))
    assumed = dict.fromkeys(names)
    scope = Scope(model, lambda name: Variable(name, 0, domains.get(name, model.variables[name].domain) or Domain([])))
    definitions = _definitions(model, domains)
    needs = {
        name: (definitions.keys() & atoms_of(item.arguments, model)) - {name} for name, item in definitions.items()
    }
    order = TopologicalSorter(needs)
    with suppress(CycleError):  # the variables outside the cycles are still given in order
        order.prepare()
    while ready := order.get_ready():
        for name in ready:
            budget.check()
            with suppress(Invalid, Undefined, TooLarge, RecursionError):  # the translation reports these
                low, high = _bounds(scope, name, definitions[name])
                domains[name] = Domain.between(max(low, -HIGHEST_LIMIT), min(high, HIGHEST_LIMIT))
                scope[name] = Variable(name, 0, domains[name])
                if max(-low, high) <= HIGHEST_LIMIT:
                    del assumed[name]
        order.done(*ready)
    return domains, _still_open(model, domains, list(assumed), budget)


def resting_on(model: FlatZinc, assumed: Collection[str]) -> set[str]:
    """The assumed variables, and those whose bounds were derived from theirs."""
    users = defaultdict[Atom, list[str]](list)
    unbounded = [name for name, item in model.variables.items() if item.domain is None]
    for name, definition in _definitions(model, dict.fromkeys(unbounded, Domain([]))).items():
        for atom in atoms_of(definition.arguments, model):
            users[_name_of(atom, model)].append(name)
    found, waiting = set(assumed), list(assumed)
    while waiting:
        new = set(users[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def relaxed(model: FlatZinc, assumed: Collection[str]) -> FlatZinc:
    """Without what rests on an assumption. If this has no solution, the model has none in any range."""
    loose = resting_on(model, assumed)

    def is_firm(arguments: list[Argument]) -> bool:
        return not any(_name_of(atom, model) in loose for atom in atoms_of(arguments, model))

    variables = {
        name: replace(item, domain=BOOLEAN, value=None)
        if name in loose
        else (item if item.value is None or is_firm([item.value]) else replace(item, value=None))
        for name, item in model.variables.items()
    }
    constraints = [item for item in model.constraints if is_firm(item.arguments)]
    return FlatZinc(model.source, model.parameters, variables, model.arrays, constraints)


def _name_of(atom: Atom, model: FlatZinc) -> Atom:
    """`xs[2]` may stand for a variable."""
    return Scope(model, lambda name: 0).constant_or_name(atom) if isinstance(atom, str) and "[" in atom else atom


def _still_open(model: FlatZinc, domains: dict[str, Domain], assumed: list[str], budget: Budget) -> list[str]:
    """Without those that linear constraints keep within their assumed range in any case."""
    if not assumed:
        return []
    try:
        loose = resting_on(model, assumed)
        ranges: dict[Atom, list[float]] = {name: [-inf, inf] for name in loose}
        rows = [row for item in model.constraints for row in _rows(model, item) if not loose.isdisjoint(row[1])]
        for atom in {atom for _, atoms, _ in rows for atom in atoms} - loose:
            if isinstance(atom, str):
                domain = domains.get(atom) or model.variables[atom].domain or BOOLEAN
                ranges[atom] = [domain.low, domain.high]
            elif isinstance(atom, int):
                ranges[atom] = [atom, atom]
        for row in rows * _ROUNDS:
            budget.check()
            _tighten(ranges, *row)
    except (Invalid, KeyError, ValueError, OverflowError, RecursionError):  # the translation reports what is wrong
        return assumed
    if any(low > high for low, high in ranges.values()):
        return []
    return [name for name in assumed if ranges[name][0] < domains[name].low or ranges[name][1] > domains[name].high]


def _rows(model: FlatZinc, item: ConstraintItem) -> list[tuple[list[int], list[Atom], int]]:
    """A linear constraint as inequalities: coefficients, terms, and the most that their sum may be."""
    scope = Scope(model, lambda name: Variable(name, 0, BOOLEAN))
    if item.predicate in ("int_le", "int_lt", "int_eq"):
        coefficients, terms, most = [1, -1], item.arguments, -(item.predicate == "int_lt")
    elif item.predicate in ("int_lin_le", "int_lin_eq"):
        factors, listed, total = item.arguments
        coefficients, terms, most = list(scope.constants(factors)), [listed], scope.constant(total)
    else:
        return []
    atoms = list(map(scope.constant_or_name, atoms_of(terms, model)))
    opposite = [([-each for each in coefficients], atoms, -most)] if item.predicate.endswith("eq") else []
    return [(coefficients, atoms, most), *opposite]


def _tighten(ranges: dict[Atom, list[float]], coefficients: list[int], atoms: list[Atom], most: int) -> None:
    terms = [(factor, ranges[atom]) for factor, atom in zip(coefficients, atoms, strict=True) if factor]
    least = [factor * ends[factor < 0] for factor, ends in terms]
    slack, open_terms = most - sum(each for each in least if each != -inf), least.count(-inf)
    for (factor, ends), own in zip(terms, least, strict=True):
        if open_terms == (own == -inf):  # all the others have a least value
            room = slack if open_terms else slack + own
            if factor > 0:
                ends[1] = min(ends[1], room // factor)
            else:
                ends[0] = max(ends[0], -(room // -factor))


def _largest_number(model: FlatZinc) -> int:
    scope, largest = Scope(model, lambda name: 0), 0
    atoms = {atom for item in model.constraints for atom in atoms_of(item.arguments, model)}
    declared = {each for item in model.variables.values() for each in (item.domain, item.value) if each is not None}
    for atom in (atoms | declared) - model.variables.keys():
        with suppress(Invalid, RecursionError):
            if isinstance(meaning := scope.constant_or_name(atom), int):
                largest = max(largest, abs(meaning))
            elif isinstance(meaning, Domain):
                largest = max(largest, -meaning.low, meaning.high)
    return largest


def _definitions(model: FlatZinc, unbounded: dict[str, Domain]) -> dict[str, ConstraintItem]:
    """For each unbounded variable, if there is one, a function with it as the result or an equation that defines it."""
    definitions: dict[str, ConstraintItem] = {}
    for name in unbounded:
        if (item := model.variables[name]).value is not None:
            definitions[name] = ConstraintItem(item.start, item.end, "int_plus", [item.value, 0, name])
    for constraint in model.constraints:
        with suppress(Invalid):
            call = call_of(constraint)
            defined: Argument | None = None
            if constraint.predicate == "int_lin_eq":
                open_names = unbounded.keys() & atoms_of(constraint.arguments, model)
                defined = constraint.defines or (str(open_names.pop()) if len(open_names) == 1 else None)
            elif call.predicate.result is not None and call.connective is None:
                defined = constraint.arguments[call.predicate.result]
            if isinstance(defined, str) and defined in unbounded:
                definitions.setdefault(defined, constraint)
    return definitions


def _bounds(scope: Scope, name: str, definition: ConstraintItem) -> Interval:
    if definition.predicate != "int_lin_eq":
        if list(atoms_of(definition.arguments, scope.model)).count(name) > 1:
            raise Undefined
        return bounds(call_of(definition).predicate.applied(scope, definition.arguments))
    coefficients, terms, total = definition.arguments
    pairs = list(zip(scope.constants(coefficients), scope.terms(terms), strict=False))
    own = sum(coefficient for coefficient, term in pairs if term is scope[name])
    rest = [(-coefficient, term) for coefficient, term in pairs if term is not scope[name]]
    return bounds(build.apply("//", build.linear(rest, scope.constant(total)), own))
