"""How badly a condition is broken: 0 when it holds, and more the further it is from holding.

The chunk alone decides whether it holds. The distances only guide the search, so a rough one does no harm.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, pairwise

from cspl.network.evaluator import Code, Undefined, Values, make_chunk
from cspl.network.expression import Expression, Global, Member, Operation
from cspl.network.globals.alldiff_rows import rows_of
from cspl.network.globals.automaton import transitions_of
from cspl.network.globals.connected import pieces


def make_violation(condition: Expression, wanted: bool = True) -> Code:
    """The function from an assignment to how far the condition is from being true, or false if that is wanted."""
    if isinstance(condition, Operation):
        operator, operands = condition.operator, condition.operands
        if operator == "not":
            return make_violation(operands[0], not wanted)
        if operator in ("and", "or", "->"):
            # `a -> b` is `not a or b`.
            first = make_violation(operands[0], wanted != (operator == "->"))
            parts = [first, *(make_violation(operand, wanted) for operand in operands[1:])]
            if (operator == "and") == wanted:
                return lambda values: sum([part(values) for part in parts])
            return lambda values: min([part(values) for part in parts])

    chunk, distance = make_chunk(condition), _distance(condition, wanted)
    if distance is None:
        return lambda values: chunk(values) != wanted

    def violation(values: Values) -> int:
        if chunk(values) == wanted:
            return 0
        try:
            return max(1, distance(values))
        except Undefined:
            return 1

    return violation


def _distance(condition: Expression, wanted: bool) -> Code | None:
    """A finer measure than "broken", where there is one."""
    if isinstance(condition, Global) and wanted and condition.operator in _GLOBAL_DISTANCES:
        measure = _GLOBAL_DISTANCES[condition.operator]
        arguments = [list(map(make_chunk, argument)) for argument in condition.arguments]
        return lambda values: measure(*[[part(values) for part in argument] for argument in arguments])
    if isinstance(condition, Member) and condition.allowed == wanted:
        operand, low, high = make_chunk(condition.operands[0]), condition.values.low, condition.values.high
        return lambda values: max(low - operand(values), operand(values) - high)
    if isinstance(condition, Operation) and (condition.operator, wanted) in _EXTRA_STEPS:
        left, right = map(make_chunk, condition.operands)
        extra = _EXTRA_STEPS[condition.operator, wanted]
        return lambda values: abs(left(values) - right(values)) + extra
    return None


def _repeats(items: Values) -> int:
    return len(items) - len(set(items))


def _off_the_tour(successors: Values, indexes: Values) -> int:
    """The indexes that the path from the first one misses, and the successors that are taken twice."""
    unvisited = dict(zip(indexes, successors, strict=True))
    here = indexes[0]
    while here in unvisited:
        here = unvisited.pop(here)
    return len(unvisited) + _repeats(successors)


def _off_the_cycle(successors: Values, indexes: Values) -> int:
    """As for a circuit, among the indexes that do not point to themselves."""
    visited = [(following, index) for following, index in zip(successors, indexes, strict=True) if following != index]
    return _off_the_tour(*zip(*visited, strict=True)) + _repeats(successors) if visited else 0


def _unanswered(f: Values, f_indexes: Values, g: Values, g_indexes: Values) -> int:
    """The items of either array to which the other does not point back."""
    return len(set(zip(f_indexes, f, strict=True)) ^ set(zip(g, g_indexes, strict=True)))


def _repeated_rows(items: Values, width: Values) -> int:
    rows = rows_of(items, width[0])
    return len(rows) - len(set(rows))


def _misreadings(items: Values, start: Values, moves: Values, ends: Values) -> int:
    """The fewest items that must change for the automaton to accept."""
    transitions, changes = transitions_of(tuple(moves)), {start[0]: 0}  # by the state that is reached
    for item in items:
        before, changes = changes, {}
        for state, count in before.items():
            for value, targets in transitions.get(state, {}).items():
                for target in targets:
                    changes[target] = min(changes.get(target, len(items)), count + (value != item))
    return min((changes[end] for end in ends if end in changes), default=1)


def _cut_off(nodes: Values, edges: Values) -> int:
    """The nodes outside the largest piece."""
    return sum(sorted(map(len, pieces(nodes, edges)))[:-1])


def _shared_area(xs: Values, ys: Values, widths: Values, heights: Values) -> int:
    area = 0
    for (x, y, width, height), (x2, y2, width2, height2) in combinations(zip(xs, ys, widths, heights, strict=True), 2):
        across, up = min(x + width, x2 + width2) - max(x, x2), min(y + height, y2 + height2) - max(y, y2)
        area += max(0, across) * max(0, up)
    return area


def _overlap(starts: Values, durations: Values) -> int:
    return _overload(starts, durations, [1] * len(starts), [1])


def _overload(starts: Values, durations: Values, demands: Values, capacity: Values) -> int:
    """The demand beyond the capacity, summed over time."""
    changes = []
    for start, duration, demand in zip(starts, durations, demands, strict=True):
        if duration > 0:
            changes += [(start, demand), (start + duration, -demand)]
    load = excess = 0
    for (time, change), (until, _) in pairwise(sorted(changes)):
        load += change
        excess += max(0, load - capacity[0]) * (until - time)
    return excess


# A broken comparison must close the gap between its sides, and go one step further if it is strict.
_EXTRA_STEPS = {
    **dict.fromkeys([("==", True), ("!=", False), ("<=", True), (">", False), (">=", True), ("<", False)], 0),
    **dict.fromkeys([("<", True), (">=", False), (">", True), ("<=", False)], 1),
}
_GLOBAL_DISTANCES: dict[str, Callable[..., int]] = {
    "alldiff": _repeats,
    "alldiff_rows": _repeated_rows,
    "automaton": _misreadings,
    "circuit": _off_the_tour,
    "subcircuit": _off_the_cycle,
    "connected": _cut_off,
    "inverse": _unanswered,
    "no_overlap_2d": _shared_area,
    "no_overlap": _overlap,
    "cumulative": _overload,
}
