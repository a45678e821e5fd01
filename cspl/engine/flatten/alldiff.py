"""`alldiff`."""

from __future__ import annotations

from itertools import combinations

from cspl.engine.flatten import choice, linear
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import AllDifferent, ShiftedView
from cspl.engine.flatten.root import Refuted
from cspl.engine.tuning import MAX_CELLS
from cspl.network.expression import Operation

MAX_LISTED_SPAN = 128  # up to here, the values that the terms share are written out
MAX_RANKED = 100_000  # terms times values


def post(lowering: Lowering, alldiff: Operation, truth: bool) -> bool:
    if truth:
        separate(lowering.builder, lowering.numbers(alldiff.operands))
    return truth


def separate(builder: Builder, forms: list[Form]) -> None:
    """Require the forms to differ."""
    if len(forms) < 3:
        for left, right in combinations(forms, 2):
            linear.post_nonzero(builder, left - right)
        return
    if any(list(form.terms.values()) == [-1] for form in forms):  # `i - q[i]` needs no helper as `q[i] - i`
        forms = [-form for form in forms]
    terms = [linear.shifted_variable(builder, form) for form in forms]
    if len(set(terms)) < len(terms):
        raise Refuted
    terms = _ranks(builder, terms) or terms
    for x, _ in terms:
        builder.give_holes(
            x, max(builder.store.parameters.max_holes_span, min(2 * len(terms), MAX_CELLS // len(terms)))
        )
    if any(max(map(abs, builder.store.bounds(x))) > LIMIT for x, _ in terms):
        raise TooWide
    strengthen(builder, AllDifferent(terms))


def _ranks(builder: Builder, terms: list[ShiftedView]) -> list[ShiftedView] | None:
    """For terms whose few values lie far apart: the rank of each term's value among all those values."""
    if all(builder.span(x) <= MAX_LISTED_SPAN for x, _ in terms):
        return None
    if sum(builder.count(x) for x, _ in terms) > MAX_RANKED:
        return None
    values = sorted({value + offset for x, offset in terms for value in builder.values(x)})
    if not values or len(values) * len(terms) > MAX_RANKED or values[-1] - values[0] < 8 * len(values):
        return None
    places = [choice.position(builder, Form.of_view(*term), values) for term in terms]
    return [(x, -first) for x, first in places]


def strengthen(builder: Builder, alldiff: AllDifferent) -> None:
    """Add it, with what follows from its terms' having few values to share."""
    store = builder.store
    if len(set(alldiff.terms)) < len(alldiff.terms):
        raise Refuted
    builder.add(alldiff)
    taken = {store.bounds(x)[0] + offset for x, offset in alldiff.terms if store.count(x) == 1}
    terms = [(x, offset) for x, offset in alldiff.terms if store.count(x) > 1]
    if len(terms) < 3 or len({x for x, _ in terms}) < len(terms):
        return
    low = min(store.bounds(x)[0] + offset for x, offset in terms)
    high = max(store.bounds(x)[1] + offset for x, offset in terms)
    if high - low < MAX_LISTED_SPAN and all(builder.give_holes(x) for x, _ in terms):
        takers = _takers(builder, terms, taken)
        if len(takers) < len(terms):
            raise Refuted
        if len(takers) == len(terms):
            alldiff.takers = [[builder.equal(x, value) for x, value in each] for each in takers.values()]


def _takers(builder: Builder, terms: list[ShiftedView], taken: set[int]) -> dict[int, list[tuple[int, int]]]:
    """For each value that is still free, the variables that can give it to their term, and how."""
    takers: dict[int, list[tuple[int, int]]] = {}
    for x, offset in terms:
        if not all(builder.store.remove(x, value - offset, 0) for value in taken):
            raise Refuted
        for value in builder.values(x):
            takers.setdefault(value + offset, []).append((x, value))
    return takers
