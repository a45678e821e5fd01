"""Terms that choose among others: `a if c else b`, and indexing by a variable."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import cast

from cspl.engine.core.views import negated
from cspl.engine.flatten import linear, primitives
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.network.expression import Element, Operation
from cspl.network.matrix import Lookup


def branch(lowering: Lowering, term: Operation) -> Form:
    test = lowering.builder.flag(lowering.literal(term.operands[0]))
    return choose(lowering, test, range(2), lowering.numbers(term.operands[:0:-1]))


def element(lowering: Lowering, term: Operation) -> Form:
    assert isinstance(term, Element)
    index, keys, items = lowering.number(term.operands[0]), term.keys, term.operands[1:]
    low, high = lowering.builder.bounds(index)
    if min(keys) < low or max(keys) > high:
        reachable = [place for place, key in enumerate(keys) if low <= key <= high]
        keys, items = tuple(keys[place] for place in reachable), tuple(items[place] for place in reachable)
    if set(map(type, items)) == {int}:
        return look_up(lowering, index, keys, cast("tuple[int, ...]", items))
    return choose(lowering, index, keys, lowering.numbers(items))


def matrix_entry(lowering: Lowering, term: Operation) -> Form:
    assert isinstance(term, Lookup)
    return element(lowering, term.as_element())


def choose(lowering: Lowering, index: Form, keys: Sequence[int], items: list[Form]) -> Form:
    """The item whose key is the index; the first item if there is none."""
    builder = lowering.builder
    if not any(item.terms for item in items):
        return look_up(lowering, index, keys, tuple(item.constant for item in items) or (0,))
    if not index.terms or len(items) < 2:
        return items[_place(index, keys)]
    x, first = position(builder, index, keys)
    step = items[1] - items[0]
    if not step.terms and all((item - before).key == step.key for before, item in pairwise(items)):
        return items[0] + Form.of_view(x, -first) * step.constant
    terms = [linear.shifted_variable(builder, item) for item in items]
    key = ("element", x, first, *terms)
    if key not in builder.shared:
        lows, highs = zip(*map(builder.bounds, items), strict=True)
        builder.shared[key] = _result(builder, x, first, terms, min(lows), max(highs))
    return builder.form(builder.shared[key])


def look_up(lowering: Lowering, index: Form, keys: Sequence[int], values: tuple[int, ...]) -> Form:
    """`choose` among constants. Many indexes may look into one long array, which is gone through once."""
    builder = lowering.builder
    if not index.terms or len(values) < 2:
        return Form({}, values[_place(index, keys)])
    x, first = position(builder, index, keys)
    step = values[1] - values[0]
    if all(value - before == step for before, value in pairwise(values)):
        return Form.of_view(x, -first) * step + values[0]
    array = lowering.tables.get((first, values))
    if not isinstance(array, Constants):
        array = lowering.tables[first, values] = Constants(first, values)
    if (x, array) not in builder.shared:
        builder.shared[x, array] = result = _result(builder, x, first, array.terms, array.low, array.high)
        builder.flat.lookups[result] = x, array.by_index
    return builder.form(builder.shared[x, array])


class Constants:
    """What all lookups in one array share."""

    def __init__(self, first: int, values: tuple[int, ...]) -> None:
        self.terms = [(primitives.ZERO, value) for value in values]
        self.by_index = dict(enumerate(values, first))
        self.low, self.high = min(values), max(values)


def _place(index: Form, keys: Sequence[int]) -> int:
    return keys.index(index.constant) if not index.terms and index.constant in keys else 0


def _result(builder: Builder, x: int, first: int, terms: list[primitives.ShiftedView], low: int, high: int) -> int:
    result = builder.new(low, high)
    if not builder.give_holes(x, len(terms)):
        raise TooWide
    builder.add(primitives.Element(x, first, terms, result))
    return result


def position(builder: Builder, index: Form, keys: Sequence[int]) -> tuple[int, int]:
    """A variable that counts from the second number to the index's place among the keys, or to 0 if it is no key."""
    low, high = builder.bounds(index)
    x, offset = linear.shifted_variable(builder, index)
    if keys[0] <= low and high <= keys[-1] and list(keys) == list(range(keys[0], keys[0] + len(keys))):
        return x, keys[0] - offset
    shared = ("position", x, offset, *keys)
    if shared not in builder.shared:
        place = builder.new(0, len(keys) - 1)
        builder.give_holes(place, len(keys))
        matches = [builder.equal(x, key - offset) for key in keys]
        for rank in range(1, len(keys)):
            builder.equate(builder.equal(place, rank), matches[rank])
        builder.clause([negated(matches[0]), builder.equal(place, 0)])
        if builder.count(x) <= len(keys) and {value + offset for value in builder.values(x)} <= set(keys):
            builder.clause([matches[0], negated(builder.equal(place, 0))])
        builder.shared[shared] = place
    return builder.shared[shared], 0
