"""Domains without an end. A search needs one, so it is assumed.

An end is open if it is infinite or lies past ±2^62. A verdict stands if the constraints show that it was never reached.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from math import inf, isqrt

from cspl.network import build
from cspl.network.codings import row_text
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Member, Operation, Sum, Variable, conjuncts, variables_of
from cspl.network.network import Constraint, Network

NO_END = 2**127  # stands for infinity while a model is expanded
LARGEST_END = 2**62
USUAL_END = 2**31 - 1  # as in most solvers; the product of two such still fits the engine's integers
_VISITS = 20  # of each constraint at most: `x < y` and `y < x` would narrow each other for ever

Bound = int | float
Bounds = dict[Variable, tuple[Bound, Bound]]


def close_domains(network: Network) -> None:
    """Give each open variable ends that lie well beyond the model's numbers, and note them in `network.open_ends`."""
    opened = [each for each in network.variables if _is_open(each)]
    if not opened:
        return
    terms = [each.expression for each in network.constraints] + [each.expression for each in network.objectives]
    terms += (each.constraint.expression for each in network.preferences)
    largest = max((abs(number) for number in _numbers(terms) if abs(number) < NO_END // 2), default=0)
    for variable in opened:
        assumed = variable.low < -LARGEST_END, variable.high > LARGEST_END
        inner = max(
            0,
            variable.low,
            -variable.high,
            *(abs(end) for end in (variable.low, variable.high) if abs(end) <= LARGEST_END),
        )
        reach = max(USUAL_END * variable.scale, 4 * variable.scale * largest, 4 * inner)
        if reach > LARGEST_END and variable.low > -NO_END and variable.high < NO_END:
            continue  # the model really works with such numbers, which only the classic searches can
        reach = reach if inner >= LARGEST_END else min(reach, LARGEST_END - 1)
        variable.domain = variable.domain.intersection(Domain.between(-reach, reach))
        variable.measure(variable.domain.low, max(variable.domain.low, variable.domain.high), 1, 0, True)
        network.open_ends[variable.index] = assumed
    _measure_again(network)


def assumed_ends(network: Network, limits: Sequence[Constraint] = ()) -> str | None:
    """An assumed end that a solution within these limits might pass, in words; None if there is none."""
    assumed = {network.variables[index]: ends for index, ends in network.open_ends.items()}
    bounds: Bounds = {
        each: (-inf if low else each.low, inf if high else each.high) for each, (low, high) in assumed.items()
    }
    if not bounds or not _narrow(bounds, [each.expression for each in (*network.constraints, *limits)]):
        return None
    for variable, (low, high) in bounds.items():
        if low < variable.low or high > variable.high:
            sign, end = ("<=", variable.high) if high > variable.high else (">=", variable.low)
            return f"it was assumed that {variable.name} {sign} {row_text(network.shown(variable, end))}"
    return None


def _is_open(variable: Variable) -> bool:
    """A few large values that are written out are no open range."""
    is_far = variable.high > LARGEST_END or variable.low < -LARGEST_END
    return is_far and variable.kind != "list" and variable.domain.size > LARGEST_END


def _narrow(bounds: Bounds, conditions: Iterable[Expression]) -> bool:
    """Propagate bounds through the comparisons that must hold. False if they leave a variable no value."""
    watchers: dict[Variable, list[Operation]] = {each: [] for each in bounds}
    for part in (part for condition in conditions for part in conjuncts(condition)):
        for variable in variables_of([part]):
            if variable in watchers and isinstance(part, Operation):
                watchers[variable].append(part)
    waiting = deque(dict.fromkeys(part for parts in watchers.values() for part in parts))
    queued, visits = set(waiting), _VISITS * len(waiting) + len(bounds) ** 2 // 8
    while waiting and (visits := visits - 1) >= 0:
        queued.remove(condition := waiting.popleft())
        for variable, low, high in list(_implied(bounds, condition)):
            narrowed = max(bounds[variable][0], low), min(bounds[variable][1], high)
            if narrowed[0] > narrowed[1]:
                return False
            if narrowed != bounds[variable]:
                bounds[variable] = narrowed
                waiting += (each for each in watchers[variable] if each not in queued)
                queued.update(watchers[variable])
    return True


def _implied(bounds: Bounds, condition: Operation) -> Iterator[tuple[Variable, Bound, Bound]]:
    operator, operands = condition.operator, condition.operands
    if isinstance(condition, Member) and condition.allowed:
        yield from _within(bounds, operands[0], condition.values.low, condition.values.high)
    elif operator in ("<", "<=", "==", ">=", ">"):
        low = {"==": 0, ">=": 0, ">": 1}.get(operator, -inf)
        high = {"==": 0, "<=": 0, "<": -1}.get(operator, inf)
        yield from _within(bounds, build.linear([(1, operands[0]), (-1, operands[1])]), low, high)


def _within(bounds: Bounds, term: Expression, low: Bound, high: Bound) -> Iterator[tuple[Variable, Bound, Bound]]:
    """What follows for the open variables if the term lies between these bounds."""
    if isinstance(term, Variable) and term in bounds:
        yield term, low, high
    elif isinstance(term, Sum):
        pairs = [(factor, part) for factor, part in zip(term.coefficients, term.operands, strict=True) if factor]
        ranges = [sorted(factor * end for end in _range(bounds, part)) for factor, part in pairs]
        lows, highs = (_rests([each[side] for each in ranges], term.constant) for side in (0, 1))
        for (factor, part), least, most in zip(pairs, lows, highs, strict=True):
            ends = (-inf if inf in (-low, most) else low - most), (inf if inf in (high, -least) else high - least)
            first, last = ends if factor > 0 else (-ends[1], -ends[0])
            yield from _within(bounds, part, -_floor(-first, abs(factor)), _floor(last, abs(factor)))
    elif isinstance(term, Operation) and term.operator in ("max", "min", "abs"):
        ends = {"max": (-inf, high), "min": (low, inf), "abs": (-high, high)}[term.operator]
        for operand in term.operands:
            yield from _within(bounds, operand, *ends)
    elif isinstance(term, Operation) and high < inf and _is_square(term):
        yield from _within(bounds, term.operands[0], -(root := isqrt(max(0, int(high)))), root)


def _is_square(term: Operation) -> bool:
    first, *others = term.operands
    return (term.operator, others) in (("**", [2]), ("*", [first]))


def _rests(ends: Sequence[Bound], constant: int) -> list[Bound]:
    """For each of these, the sum of the others. The infinite ones all have one sign."""
    infinite = [end for end in ends if isinstance(end, float)]
    finite = constant + sum(end for end in ends if isinstance(end, int))
    return [
        infinite[0] if len(infinite) > isinstance(end, float) else finite - (end if isinstance(end, int) else 0)
        for end in ends
    ]


def _floor(bound: Bound, divisor: int) -> Bound:
    return bound if isinstance(bound, float) else bound // divisor


def _range(bounds: Bounds, term: Expression) -> tuple[Bound, Bound]:
    if isinstance(term, int):
        return term, term
    if isinstance(term, Variable):
        return bounds.get(term) or (term.low, term.high)
    if term.is_condition or bounds.keys().isdisjoint(variables_of([term])):
        return term.low, term.high
    ranges = [_range(bounds, operand) for operand in term.operands]
    if isinstance(term, Sum):
        scaled = [
            sorted(factor * end for end in ends)
            for factor, ends in zip(term.coefficients, ranges, strict=True)
            if factor
        ]
        return term.constant + sum(low for low, _ in scaled), term.constant + sum(high for _, high in scaled)
    if term.operator in ("max", "min"):
        pick = max if term.operator == "max" else min
        return pick(low for low, _ in ranges), pick(high for _, high in ranges)
    if term.operator in ("if", "element"):
        return min(low for low, _ in ranges[1:]), max(high for _, high in ranges[1:])
    is_positive = term.operator in ("*", "//", "**") and all(low >= 0 for low, _ in ranges)
    return (0 if is_positive or term.operator == "abs" or _is_square(term) else -inf), inf


def _numbers(expressions: Iterable[Expression]) -> Iterator[int]:
    """The constants, and the ends of the other variables."""
    waiting, seen = list(expressions), set()
    while waiting:
        term = waiting.pop()
        if isinstance(term, int):
            yield term
        elif isinstance(term, Variable):
            yield from () if _is_open(term) or term.kind == "list" else (term.low, term.high)
        elif term not in seen:
            seen.add(term)
            waiting += term.operands
            yield term.constant if isinstance(term, Sum) else 0


def _measure_again(network: Network) -> None:
    """Each operation holds bounds, which were worked out from the open ends."""
    made: dict[Operation, Expression] = {}

    def again(term: Expression) -> Expression:
        if not isinstance(term, Operation):
            return term
        if term not in made:
            made[term] = build.with_operands(term, list(map(again, term.operands)))
        return made[term]

    for constraint in (*network.constraints, *(each.constraint for each in network.preferences)):
        constraint.expression = again(constraint.expression)
    for objective in network.objectives:
        objective.expression = again(objective.expression)
    network.time_comparisons = set(map(again, network.time_comparisons))
    network.argument_scales = {again(call): scales for call, scales in network.argument_scales.items()}
    network.time_sorts = {again(call): sort for call, sort in network.time_sorts.items()}
