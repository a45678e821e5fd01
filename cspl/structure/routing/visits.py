"""Reads the rules that only ask which list one or two stops are in, and in which order. It tries their few cases."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cspl.network.expression import Expression, Operation, Variable
from cspl.network.lists import Along, ListFamily
from cspl.structure.routing.fact import Array, Pair
from cspl.structure.routing.grid import Affine, Grid, Irregular, summands
from cspl.structure.routing.scopes import RuleEntry

# For each list, the positions of two stops in it. None is in no list, and ELSEWHERE in the next one.
ELSEWHERE = -1
BEFORE = ((0, 1), (0, 2**20), (2**19, 2**19 + 2))
CASES = (*BEFORE, *((b, a) for a, b in BEFORE), (0, None), (0, ELSEWHERE), (None, 0), (ELSEWHERE, 0), (None, None))
_BEFORE, _AFTER, _FIRST_ALONE, _SECOND_ALONE, _NEITHER = slice(0, 3), slice(3, 6), slice(6, 8), slice(8, 10), 10
# For each comparison of `one position - another + constant` with 0, the constants with which only their order matters.
_ORDERING = {"<": (0, -1), ">=": (0, -1), "<=": (0, 1), ">": (0, 1), "==": (0,), "!=": (0,)}


class Visits:
    def __init__(self, family: ListFamily) -> None:
        self.vehicle_of: dict[Variable, int] = {each: vehicle for vehicle, each in enumerate(family.lists)}
        self.stop_of = {item: stop for stop, item in enumerate(family.items)}
        self.optional = set(family.optional)
        self.costs = np.zeros((len(family.lists), len(family.items)))  # of each stop on each vehicle
        self.barred = np.zeros(self.costs.shape)
        self.base_cost = 0
        self._entries: defaultdict[tuple[int, ...], list[RuleEntry]] = defaultdict(list)
        self._allowed: dict[tuple[int, ...], Array] = {}  # by two stops, vehicle and case
        self._known: dict[object, Array] = {}

    def take(self, entry: RuleEntry) -> None:
        """Raises `Irregular` for any other rule. Whether one on two stops is tabulated is settled by `pairs`."""
        questions: list[tuple[Operation, Variable, int]] = []
        stops: list[int] = []
        shape = self._shape(entry.rule.expression, entry.variables, questions, stops)
        if shape not in self._known:
            if not _minds_only_order(entry.rule.expression):
                raise Irregular
            self._known[shape] = self._outcomes(entry, questions)
        outcomes, vehicles = self._known[shape], [self.vehicle_of[each] for each in entry.variables]
        if len(stops) == 2 and entry.rule.weight is None:
            if stops[0] > stops[1]:
                outcomes = outcomes[:, [3, 4, 5, 0, 1, 2, 8, 9, 6, 7, 10]]
            key = tuple(sorted(stops))
            if key not in self._allowed:
                self._allowed[key] = np.ones((len(self.costs), len(CASES)), bool)
            self._allowed[key][vehicles] &= outcomes != 0
            self._entries[key].append(entry)
            return
        if len(stops) != 1 or any(question.operator == "index" for question, _, _ in questions):
            raise Irregular
        outside = outcomes[0, _NEITHER]
        values = np.full(len(self.costs), outside)
        values[vehicles] = outcomes[:, 0]
        if entry.rule.weight is None:
            self.barred[values == 0, stops[0]] = 1.0
            self.optional -= set() if outside else {stops[0]}
        else:
            self.costs[:, stops[0]] += entry.rule.weight * np.nan_to_num(values - outside)
            self.base_cost += entry.rule.weight * int(np.nan_to_num(outside))
        entry.is_tabulated = True

    def _shape(
        self,
        expression: Expression,
        lists: Sequence[Variable],
        questions: list[tuple[Operation, Variable, int]],
        stops: list[int],
    ) -> object:
        """Equal for rules that differ only in their lists and stops, which it collects."""
        if isinstance(expression, int):
            return expression
        if isinstance(expression, Variable | Along) or len(expression.operands) > 4 * len(self.costs) + 8:
            raise Irregular
        if expression.operator not in ("in", "index"):
            parts = [self._shape(operand, lists, questions, stops) for operand in expression.operands]
            return expression.operator, expression.details, *parts
        route, item = expression.operands
        if not isinstance(route, Variable) or not isinstance(item, int) or item not in self.stop_of:
            raise Irregular
        if self.stop_of[item] not in stops:
            stops.append(self.stop_of[item])
        if len(stops) > 2:
            raise Irregular
        questions.append((expression, route, stops.index(self.stop_of[item])))
        return expression.operator, lists.index(route), questions[-1][2]

    @staticmethod
    def _outcomes(entry: RuleEntry, questions: Sequence[tuple[Operation, Variable, int]]) -> Array:
        """The rule's value for each of its lists and each case."""
        count, given = len(entry.variables), {}
        own = np.arange(count)[:, None]
        for question, route, which in questions:
            positions = np.array([np.nan if case[which] is None else case[which] for case in CASES])
            holder = np.where(positions == ELSEWHERE, (own + 1) % max(count, 2), own)
            is_in = (holder == entry.variables.index(route)) & ~np.isnan(positions)
            index = np.where(is_in, np.maximum(positions, 0), np.nan)
            given[question] = Affine(1.0 * is_in if question.operator == "in" else index)
        return np.broadcast_to(Grid(given, {}).number(entry.rule.expression), (count, len(CASES)))

    def pairs(self) -> list[Pair]:
        found, taken = [], set[int]()
        for (first, second), allowed in self._allowed.items():
            before, after = allowed[:, _BEFORE], allowed[:, _AFTER]
            draws = [not allowed[:, alone].any() for alone in (_FIRST_ALONE, _SECOND_ALONE)]
            is_bound = (
                all(draws) or (draws[0] and first not in self.optional) or (draws[1] and second not in self.optional)
            )
            orders = [order for order in (before, after) if order.any()]
            if is_bound and taken.isdisjoint([first, second]) and orders and all(order.all() for order in orders):
                taken |= {first, second}
                if not self.optional >= {first, second} or not allowed[:, _NEITHER].all():
                    self.optional -= {first, second}
                found.append(Pair(first, second, not after.any()) if before.any() else Pair(second, first))
                for entry in self._entries[first, second]:
                    entry.is_tabulated = True
        return found


def _minds_only_order(expression: Expression) -> bool:
    """Whether it uses positions just to ask which of two comes first. Only then do the few cases stand for all."""
    if not isinstance(expression, Operation):
        return True
    if expression.operator in _ORDERING:
        terms, constant = summands(list(zip((1, -1), expression.operands, strict=True)))
        routes = [term.operands[0] for _, term in terms if isinstance(term, Operation) and term.operator == "index"]
        if len(routes) == len(terms) == 2 and routes[0] is routes[1]:
            return {factor for factor, _ in terms} == {1, -1} and constant in _ORDERING[expression.operator]
    return expression.operator != "index" and all(map(_minds_only_order, expression.operands))
