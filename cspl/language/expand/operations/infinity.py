"""Infinite numbers. One that depends on variables is a finite term with the conditions under which it is not that."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import not_a_number
from cspl.language.expand.context import Context
from cspl.language.expand.operations.ratios import compare_numbers, defined_if, parts, ratio
from cspl.language.expand.values import Codes, Unbounded, Value
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Member, Operation, is_total

SORTS = frozenset([float, Unbounded])  # types to look up


def split(value: Value) -> Unbounded:
    if isinstance(value, float):
        return Unbounded(0, int(value > 0), int(value < 0))
    return value if isinstance(value, Unbounded) else Unbounded(value, 0, 0)


def joined(finite: Value, above: Expression, below: Expression) -> Value:
    if isinstance(above, int) and isinstance(below, int):
        return inf if above else -inf if below else finite
    return Unbounded(finite, above, below)


def is_finite(value: Value) -> Expression:
    """The condition, as a conjunction with a part for each choice that would make it infinite."""
    number = split(value)
    return build.apply("and", _never(number.above), _never(number.below))


def where_finite(value: Value) -> Value:
    """The number, undefined where it is infinite."""
    if not isinstance(value, Unbounded):
        return value
    numerator, denominator = parts(value.finite)
    return ratio(defined_if(is_finite(value), numerator), denominator)


def chosen(
    selector: Expression,
    keys: Codes,
    options: Sequence[Value],
    select: Callable[[Sequence[Expression]], Expression],
    choose: Callable[[Sequence[Value]], Value],
) -> Value:
    """One of several numbers, of which some are infinite. `select` picks among terms, and `choose` among values."""
    numbers = list(map(split, options))
    # The largest entry stands in, so that a bound from the table is not lowered by a choice that is ruled out.
    filler = max((option for option in options if isinstance(option, (int, Fraction))), default=0)
    finite = choose([filler if isinstance(option, float) else split(option).finite for option in options])

    def condition(each: Sequence[Expression]) -> Expression:
        if not all(isinstance(holds, int) for holds in each):
            return build.condition(select(each))
        found = [key for key, holds in zip(keys, each, strict=True) if holds]
        return build.member(selector, Domain.of(found)) if found else 0

    return joined(finite, condition([each.above for each in numbers]), condition([each.below for each in numbers]))


def total(
    context: Context,
    signs: Sequence[int],
    values: Sequence[Value],
    add: Callable[[Context, Sequence[int], Sequence[Value]], Value],
) -> Value:
    numbers = list(map(split, values))
    finite = add(context, signs, [number.finite for number in numbers])
    ends = [(each.above, each.below)[::sign] for sign, each in zip(signs, numbers, strict=True)]
    above, below = (context.combine("or", side) for side in zip(*ends, strict=True))
    if above == 0 or below == 0:
        return joined(finite, above, below)
    if above == 1 and below == 1:
        raise ModelError("an infinity minus an infinity is no number")
    numerator, denominator = parts(finite)
    finite = ratio(defined_if(build.apply("or", _never(above), _never(below)), numerator), denominator)
    return joined(finite, build.apply("and", above, _never(below)), build.apply("and", below, _never(above)))


def product(
    context: Context, operator: str, left: Value, right: Value, apply: Callable[[Value, Value], Value]
) -> Value:
    """Infinity times 0 is 0, so that `cost * chosen` forbids the choice and nothing more."""
    if operator == "/" and isinstance(right, float) and type(left) not in SORTS:
        parts(left)  # raises the error if it is no number
        return 0
    if operator not in ("*", "/") or (operator == "/" and type(right) in SORTS):
        raise not_a_number(right if type(right) in SORTS else left)
    first, second = split(left), split(right)
    sides: list[list[Expression]] = [[], []]  # where it is above all numbers, and where below
    for number, other in (first, right), (second, left):
        if number.above != 0 or number.below != 0:
            positive, negative = (compared(context, sign, other, 0) for sign in (">", "<"))
            sides[0] += build.apply("and", number.above, positive), build.apply("and", number.below, negative)
            sides[1] += build.apply("and", number.above, negative), build.apply("and", number.below, positive)
    return joined(apply(first.finite, second.finite), *(context.combine("or", side) for side in sides))


def compared(context: Context, operator: str, left: Value, right: Value) -> Expression:
    if operator[0] == ">":
        operator, left, right = operator.replace(">", "<"), right, left
    first, second = split(left), split(right)
    usual = _decided(compare_numbers(context, operator, first.finite, second.finite))
    if operator == "<=":
        finite = build.apply("and", _never(first.above), _never(second.below), usual)
        return build.apply("or", first.below, second.above, finite)
    if operator == "<":
        apart = build.apply("or", first.below, second.above, usual)
        return build.apply("and", _never(first.above), _never(second.below), apart)
    alike = build.apply(
        "or", build.apply("and", first.above, second.above), build.apply("and", first.below, second.below)
    )
    if operator == "==":
        return build.apply("or", alike, build.apply("and", is_finite(left), is_finite(right), usual))
    differs = build.apply("or", first.above, first.below, second.above, second.below, usual)
    return build.apply("and", _never(alike), differs)


def _decided(condition: Expression) -> Expression:
    """A constant if it can never hold, as `x < 0` cannot for a truth value."""
    return 0 if isinstance(condition, Operation) and condition.high == 0 and condition.size < 4 else condition


def _never(condition: Expression) -> Expression:
    if isinstance(condition, Operation) and condition.operator == "or":
        return build.apply("and", *map(_never, condition.operands))
    if isinstance(condition, Member) and is_total(condition.operands[0]):
        return build.member(condition.operands[0], condition.values, not condition.allowed)
    return build.negation(condition)
