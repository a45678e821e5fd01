"""Prepares the rules of a `Routing` for `Rules`: their nodes by scope, and how each variable is set."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise

from cspl.budget import Budget
from cspl.engine.routes import operators
from cspl.engine.routes.translation import RuleTranslation
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Element, Expression, Operation, Sum, Variable, variables_of
from cspl.structure.routing.fact import ListRoutes, Routing, Scope, Successors

MOST_GAPS = 200
FEW_VALUES = 16  # a variable with no more is a choice for the search to try, unless an equation sets it


class RuleLayout:
    """Raises `Untranslatable`."""

    def __init__(self, routing: Routing, domains: Mapping[Variable, Domain], budget: Budget) -> None:
        self.translation = translation = RuleTranslation(set(routing.shared.variables), routing.sums)
        self.routing, self.domains = routing, domains
        rules = [rule for scope in routing.scopes for rule in scope.rules]
        self.equated = {each for rule in rules if rule.weight is None for each in _equated(rule.expression)}
        self.limited = set(variables_of(rule.expression for rule in rules if rule.weight is None))
        self.wanted_high = {rule.expression for rule in rules if (rule.weight or 0) < 0}
        self.choices: set[Variable] = set()
        self.sections = [0]  # where each section of each scope starts among the entries
        self.entries: list[int] = []  # nodes or slots
        self.weights: list[int] = []  # one for each entry
        for scope in routing.scopes:
            budget.check()
            self._add(scope)
        self.moves = dict.fromkeys(translation.slots, operators.AT_LAST)
        for scope in routing.scopes:
            phase = operators.WITH_PLAN if scope is routing.shared else operators.WITH_ROUTE
            self.moves |= dict.fromkeys(scope.variables, phase)
        spelling = routing.spelling
        self.items = list(spelling.lists[0].family.items) if isinstance(spelling, ListRoutes) else []
        # For a circuit, by stop, then by vehicle's start and by vehicle's end: the key, and the link that leaves it.
        self.keys: list[int] = []
        self.links: list[tuple[int, int, int]] = []
        self.labels: list[tuple[list[int], list[int]]] = []
        if isinstance(spelling, Successors):
            for place in [*spelling.stops, *spelling.starts, *spelling.ends]:
                variable, factor, offset = spelling.links[place]
                self.keys.append(spelling.keys[place])
                self.links.append((self._input(variable), factor, offset))
            self.labels = [([*map(self._input, variables)], values) for variables, values in spelling.labels]

    def _input(self, variable: Variable | None) -> int:
        if variable is not None:
            self.moves[variable] = operators.NEVER
        return self.translation.slot(variable)

    def _add(self, scope: Scope) -> None:
        node, slot = self.translation.node, self.translation.slot
        holed = [each for each in scope.variables if len(self.domains[each].intervals) > 1]
        conditions = [rule.expression for rule in scope.rules if rule.weight is None]
        conditions += [gap for each in holed for gap in _gaps(each, self.domains[each])]
        costs = [rule for rule in scope.rules if rule.weight is not None]
        self._section(map(node, conditions))
        self._section([node(rule.expression) for rule in costs])
        self.weights[len(self.weights) - len(costs) :] = [rule.weight or 0 for rule in costs]
        self._section(map(node, scope.closing))
        self._section(map(slot, scope.variables))
        self.choices.update(choices := [each for each in scope.variables if self._is_choice(each)])
        self._section(map(slot, choices))

    def _section(self, entries: Iterable[int]) -> None:
        self.entries += entries
        self.weights += [0] * (len(self.entries) - len(self.weights))
        self.sections.append(len(self.entries))

    def _is_choice(self, variable: Variable) -> bool:
        size = self.domains[variable].size
        return size > 1 and variable not in self.equated and (size <= FEW_VALUES or variable not in self.limited)

    def choices_in(self, values: Mapping[Variable, int]) -> list[float]:
        """By slot, the value that each starts at, if the choices are made as in these values."""
        given = {each: values[each] for each in self.choices if each in values and values[each] in self.domains[each]}
        return [given.get(each, ends[0]) for each, ends in zip(self.translation.slots, self.ranges(), strict=True)]

    def ranges(self) -> list[tuple[int, int, int]]:
        """By slot: the value that it starts at, the one that it can be moved to, and when."""
        found = []
        for variable in self.translation.slots:
            domain = None if variable.kind == "list" else self.domains.get(variable)
            ends = (domain.low, domain.high) if domain else (0, 0)
            start, limit = reversed(ends) if variable in self.wanted_high else ends
            found.append((start, limit, self.moves[variable] if domain else operators.NEVER))
        return found


def _gaps(variable: Variable, domain: Domain) -> list[Expression]:
    """That it is in no gap of its domain, in a form that moves it across one."""
    if len(domain.intervals) > MOST_GAPS:
        return [build.member(variable, domain)]
    sides = [(below, above) for (_, below), (above, _) in pairwise(domain.intervals)]
    return [build.apply("or", build.apply("<=", variable, a), build.apply(">=", variable, b)) for a, b in sides]


def _equated(condition: Expression) -> Iterable[Variable]:
    """The variables that stand alone on one side of an equation in it."""
    if not isinstance(condition, Operation):
        return
    if (loop := getattr(condition, "loop", None)) is not None:
        yield from _equated(loop.body)
    elif condition.operator in ("and", "->"):
        for operand in condition.operands[condition.operator == "->" :]:
            yield from _equated(operand)
    elif condition.operator in ("==", "<->"):
        for side in condition.operands:
            side = side.operands[0] if isinstance(side, Sum) and len(side.operands) == 1 else side
            if isinstance(side, Element | Variable):
                yield from variables_of(side.operands[1:] if isinstance(side, Element) else [side])
