"""Looks for a value in a `Listed`, and compares one with another list."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.language.expand.context import Context
from cspl.language.expand.lists.parts import Whole, count_of
from cspl.language.expand.lists.positions import Size, by_position, item_within, size_of_parts, zipped
from cspl.language.expand.lists.totals import holds
from cspl.language.expand.lists.walks import is_less
from cspl.language.expand.operations.sorts import are_symbols, truth
from cspl.language.expand.values import SCALARS, Listed, SymbolTerm, Value, is_none
from cspl.network import build
from cspl.network.expression import Expression, Operation, Variable

Equality = Callable[[Value, Value], Expression]


def code_in(context: Context, whole: Whole, wanted: Value, equal: Equality) -> Expression:
    """The value as that list would hold it. One that is no item gets a code that no item has."""
    family = whole.variable.family
    if type(wanted) is int and family.kind == "integer":
        return wanted
    if family.kind != "numbered" and isinstance(wanted, (int, str, Variable, Operation, SymbolTerm)):
        are_symbols([wanted, *whole.items[:1]])
        return context.encode(wanted)
    spare = family.domain.low - 1
    if is_none(wanted):
        return spare
    context.spend(len(whole.items))
    if type(wanted) is not bool and wanted in whole.items:
        return family.items[whole.items.index(wanted)]
    pairs = zip(family.items, whole.items, strict=True)
    return build.linear([(code - spare, equal(wanted, item)) for code, item in pairs], spare)


def is_in(context: Context, parts: Sequence[Value], wanted: Value, equal: Equality) -> Expression:
    found = []
    for part in parts:
        if not isinstance(part, Whole):
            found.append(holds(context, [part], "or", lambda item: equal(wanted, item)))
        elif isinstance(code := code_in(context, part, wanted, equal), int) and code not in part.variable.family.domain:
            found.append(0)
        else:
            found.append(build.apply("in", part.variable, code))
    return context.combine("or", found)


def are_equal(context: Context, left: Sequence[Value], right: Sequence[Value], equal: Equality) -> Expression:
    """Of two regular lists."""
    same_length = build.apply("==", count_of(left), count_of(right))
    if same_length == 0:
        return 0
    for fixed, other in (left, right), (right, left):
        if all(isinstance(item, (*SCALARS, tuple)) for item in fixed):
            places = [place for place in range(len(fixed)) if is_less(place, count_of(other)) != 0]
            return context.combine(
                "and", [same_length, *(equal(item_within(context, other, place), fixed[place]) for place in places)]
            )
    matches = zipped(context, [left, right], lambda pair: equal(*pair))
    assert isinstance(matches, (Listed, tuple))
    parts = matches.parts if isinstance(matches, Listed) else matches
    return build.apply("and", same_length, holds(context, parts, "and", truth))


def comes_before(context: Context, left: Sequence[Value], right: Sequence[Value], less: Equality) -> Expression:
    """`left < right`, of two regular lists."""
    size = size_of_parts(left).least(size_of_parts(right))
    match left, right:
        case [Whole() as one], [Whole() as other] if one.variable in other.variable.family.lists:
            if one.variable is not other.variable:  # they share no item, so their first ones decide
                size = Size(None, 0, build.apply("min", size.term, 1))

    def over(count: Size, combine: str, test: Callable[[Expression], Expression]) -> Expression:
        found = by_position(context, count, test)
        assert isinstance(found, (Listed, tuple))
        return holds(context, found.parts if isinstance(found, Listed) else found, combine, truth)

    def pair(at: Expression) -> tuple[Value, Value]:
        return item_within(context, left, at), item_within(context, right, at)

    def is_no_greater(count: Size) -> Expression:
        return over(count, "and", lambda at: build.negation(less(*pair(at)[::-1])))

    decided = over(
        size, "or", lambda at: build.apply("and", less(*pair(at)), is_no_greater(size.least(Size(None, 0, at))))
    )
    return build.apply("or", decided, build.apply("and", is_less(count_of(left), count_of(right)), is_no_greater(size)))
