"""Bins that are nearly full: what does not fit in the others must go in this one (Shaw, 2004)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from cspl.budget import Budget
from cspl.engine.problem import Problem
from cspl.network import build
from cspl.network.expression import Expression, Operation, Sum, Variable
from cspl.structure.terms import as_test


def least_loads(problem: Problem, budget: Budget) -> Iterator[Expression]:
    """Conditions that follow from the problem's, and that propagation would not see."""
    if not any(map(_weighs_tests, problem.conditions)):  # most problems then do without their facts
        return
    for assignment in problem.without_ties().facts(budget).assignments:
        rooms: dict[tuple[tuple[Variable, int], ...], dict[int, int]] = defaultdict(dict)  # by the weights, and the bin
        for load in assignment.loads:
            if load.most is not None and load.least != load.most and load.weights.keys() <= problem.domains.keys():
                rooms[tuple(load.weights.items())][load.value] = load.most
        for weights, room in rooms.items():
            placed = [(x, weight) for x, weight in weights if all(value in room for value in problem.domains[x])]
            slack = sum(room.values()) - sum(weight for _, weight in placed)
            for value in (value for value in room if room[value] > slack):
                load_of = build.linear([(weight, build.apply("==", x, value)) for x, weight in weights])
                yield build.apply(">=", load_of, room[value] - slack)


def _weighs_tests(condition: Expression) -> bool:
    sides = condition.operands[:2] if isinstance(condition, Operation) else ()
    if any(isinstance(side, Operation) and side.operator == "count" for side in sides):
        return True
    return any(isinstance(side, Sum) and any(map(as_test, side.operands[:2])) for side in sides)
