"""The decompositions of `alldiff`, `alldiff_rows` and `inverse`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from cspl.network.build import apply, global_constraint, member
from cspl.network.decompositions.decomposition import Decomposition
from cspl.network.domain import Domain
from cspl.network.expression import Expression, domain_of
from cspl.network.globals.alldiff_rows import rows_of


def alldiff(parts: Decomposition, values: Sequence[Expression]) -> None:
    for left, right in combinations(values, 2):
        parts.require(apply("!=", left, right))


def alldiff_rows(parts: Decomposition, values: Sequence[Expression], width: Sequence[int]) -> None:
    for one, other in combinations(rows_of(values, width[0]), 2):
        parts.require(apply("or", *(apply("!=", left, right) for left, right in zip(one, other, strict=True))))


def permutation(parts: Decomposition, items: Sequence[Expression], indexes: Sequence[int]) -> None:
    """The items are distinct, and each is one of the indexes."""
    allowed = Domain.of(indexes)
    for item in items:
        parts.require(member(item, allowed))
    parts.require(global_constraint("alldiff", items))


def inverse(
    parts: Decomposition,
    f: Sequence[Expression],
    f_indexes: Sequence[int],
    g: Sequence[Expression],
    g_indexes: Sequence[int],
) -> None:
    permutation(parts, f, g_indexes)
    permutation(parts, g, f_indexes)
    backward = [(j, back, domain_of(back)) for j, back in zip(g_indexes, g, strict=True)]
    for i, forward in zip(f_indexes, f, strict=True):
        forward_values = domain_of(forward)
        for j, back, back_values in backward:
            if j in forward_values or i in back_values:
                parts.require(apply("<->", apply("==", forward, j), apply("==", back, i)))
