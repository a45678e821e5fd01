"""`alldiff`."""

from __future__ import annotations

from itertools import combinations

from cspl.engine.flatten import linear
from cspl.engine.flatten.builder import MAX_CELLS, MAX_HOLES_SPAN, Builder, Refuted
from cspl.engine.flatten.form import LIMIT, Form, TooWide
from cspl.engine.flatten.linear import Term
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.propagators.alldiff_bounds import AlldiffBounds
from cspl.engine.propagators.alldiff_matching import MAX_VALUES, AlldiffMatching
from cspl.engine.propagators.alldiff_values import AlldiffValues
from cspl.network.expression import Global

MAX_PAIRED = 100  # terms of an alldiff that is part of a larger condition
MAX_LISTED_SPAN = 128  # up to here, the values that the terms share are written out
MAX_BOUNDED = 5000  # terms


def post(lowering: Lowering, alldiff: Global, truth: bool) -> bool:
    if truth:
        separate(lowering.builder, lowering.numbers(alldiff.operands))
    return truth


def literal(lowering: Lowering, alldiff: Global) -> int | None:
    if len(alldiff.operands) > MAX_PAIRED:
        return None
    pairs = combinations(lowering.numbers(alldiff.operands), 2)
    return lowering.builder.conjunction([linear.zero(lowering.builder, left - right) ^ 1 for left, right in pairs])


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
    for x, _ in terms:
        builder.give_holes(x, max(MAX_HOLES_SPAN, min(2 * len(terms), MAX_CELLS // len(terms))))
    if any(max(map(abs, builder.store.bounds(x))) > LIMIT for x, _ in terms):
        raise TooWide
    builder.propagators.append(AlldiffValues(builder.store, terms))
    strengthen(builder, terms)


def strengthen(builder: Builder, terms: list[Term]) -> None:
    """Add what follows from the terms' all being different, beyond what each pair shows."""
    store = builder.store
    builder.alldiffs.append(terms)
    taken = {store.bounds(x)[0] + offset for x, offset in terms if store.count(x) == 1}
    terms = [(x, offset) for x, offset in terms if store.count(x) > 1]
    if len(terms) < 3 or len({x for x, _ in terms}) < len(terms):
        return
    low = min(store.bounds(x)[0] + offset for x, offset in terms)
    high = max(store.bounds(x)[1] + offset for x, offset in terms)
    if high - low < MAX_LISTED_SPAN and all(builder.give_holes(x) for x, _ in terms):
        takers = _takers(builder, terms, taken)
        if len(takers) < len(terms):
            raise Refuted
        # In a permutation each value is taken. Through a whole tree, matching finds that for less.
        if len(takers) == len(terms) and not (builder.lists_all and high - low < MAX_VALUES):
            for candidates in takers.values():
                builder.clause([builder.equal(x, value) for x, value in candidates])
        if high - low < MAX_VALUES and len(takers) <= 1.25 * len(terms) + 1:
            builder.propagators.append(AlldiffMatching(store, terms, low))
            return
    if len(terms) <= MAX_BOUNDED:
        builder.propagators.append(AlldiffBounds(store, terms))
        builder.propagators.append(AlldiffBounds(store, [(x ^ 1, -offset) for x, offset in terms]))


def _takers(builder: Builder, terms: list[Term], taken: set[int]) -> dict[int, list[tuple[int, int]]]:
    """For each value that is still free, the variables that can give it to their term, and how."""
    takers: dict[int, list[tuple[int, int]]] = {}
    for x, offset in terms:
        if not all(builder.store.remove(x, value - offset, 0) for value in taken):
            raise Refuted
        for value in builder.values(x):
            takers.setdefault(value + offset, []).append((x, value))
    return takers
