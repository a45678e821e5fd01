"""Tasks that a model keeps apart in its own words: `a + 3 <= b or b + 2 <= a`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from cspl.network import build
from cspl.network.expression import Expression, Operation, Sum, Variable, conjuncts
from cspl.network.network import Network

# For each comparison: the sign that turns `left - right` into "at most 0", and what a strict one adds.
_AT_MOST_ZERO = {"<=": (1, 0), "<": (1, 1), ">=": (-1, 0), ">": (-1, 1)}


class Precedence(NamedTuple):
    """`start + duration <= following`."""

    start: Variable
    duration: int
    following: Variable


class Disjunctions:
    """`durations` has each task by its start. Where a task has gaps of several lengths after it, that is the least."""

    def __init__(self, network: Network) -> None:
        self.durations: dict[Variable, int] = {}
        self._rivals: defaultdict[Variable, set[Variable]] = defaultdict(set)  # those that it may never overlap
        for constraint in network.constraints:
            for part in conjuncts(constraint.expression):
                self._add(part)

    def machines(self) -> list[list[Variable]] | None:
        """The tasks in groups within which all exclude each other and no others, if they fall into such groups."""
        groups = {task: frozenset([task, *self._rivals[task]]) for task in self.durations}
        if any(len(group) < 2 or groups[min(group, key=_index)] != group for group in groups.values()):
            return None
        return [sorted(group, key=_index) for group in dict.fromkeys(groups.values())]

    def _add(self, condition: Expression) -> None:
        """A further way out, such as `room[a] != room[b]`, or a condition before `->`, lets the two overlap."""
        is_conditional = isinstance(condition, Operation) and condition.operator == "->"
        if isinstance(condition, Operation) and is_conditional:
            condition = condition.operands[1]
        if not isinstance(condition, Operation) or condition.operator != "or":
            return
        pair = [precedence for way in condition.operands for precedence in _precedence(way)]
        if len(pair) == 2 and (pair[0].start, pair[0].following) == (pair[1].following, pair[1].start):
            for start, duration, following in pair:
                self.durations[start] = min(duration, self.durations.get(start, duration))
                if len(condition.operands) == 2 and not is_conditional:
                    self._rivals[start].add(following)


def _precedence(condition: Expression) -> Iterator[Precedence]:
    if isinstance(condition, Operation) and condition.operator in _AT_MOST_ZERO:
        sign, strict = _AT_MOST_ZERO[condition.operator]
        difference = build.linear(zip((sign, -sign), condition.operands, strict=True))
        # `a < b or b < a` only says that they differ.
        if isinstance(difference, Sum) and sorted(difference.coefficients) == [-1, 1] and difference.constant > 0:
            start, following = difference.operands[:: difference.coefficients[0]]
            if isinstance(start, Variable) and isinstance(following, Variable) and start.scale == following.scale:
                yield Precedence(start, difference.constant + strict, following)


def _index(variable: Variable) -> int:
    return variable.index
