"""Posts a lookup in an array of constants as clauses."""

from __future__ import annotations

from cspl.engine.core.views import negated
from cspl.engine.flatten.primitives import Element
from cspl.engine.posting.posting import Posting


def post(posting: Posting, element: Element) -> None:
    """Each index implies its value, and each value needs one of its indexes. That is arc consistency, at a constant
    cost for each index that goes."""
    index, result, add_clause = element.index, element.result, posting.solver.add_clause
    giving: dict[int, list[int]] = {}  # by value: the literals of its indexes
    for key in posting.values(index):
        x, offset = element.items[key - element.first]
        giving.setdefault(posting.store.bounds(x)[0] + offset, []).append(posting.equal(index, key))
    if posting.store.keeps_holes(result):
        for value in sorted({*giving, *posting.values(result)}):
            taken, chosen = posting.equal(result, value), giving.get(value, [])
            add_clause([negated(taken), *chosen])
            for literal in chosen:
                add_clause([negated(literal), taken])
        return
    values = sorted(giving)
    reached = [posting.at_least(result, value) for value in values]
    not_passed = [posting.at_most(result, value) for value in values]
    add_clause(reached[:1])
    add_clause(not_passed[-1:])
    for rank, value in enumerate(values):
        below, above = not_passed[max(rank - 1, 0) : rank], reached[rank + 1 : rank + 2]
        add_clause([*below, *above, *giving[value]])
        if above and values[rank + 1] > value + 1:
            add_clause([not_passed[rank], *above])
        for literal in giving[value]:
            add_clause([negated(literal), reached[rank]])
            add_clause([negated(literal), not_passed[rank]])
