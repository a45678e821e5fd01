"""The decompositions of `circuit` and `subcircuit`: a permutation, in which a walk returns no sooner than it should."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.network.build import apply, element, linear, member
from cspl.network.decompositions.decomposition import Decomposition
from cspl.network.decompositions.permutations import permutation
from cspl.network.domain import Domain
from cspl.network.expression import Expression


def circuit(parts: Decomposition, successors: Sequence[Expression], indexes: Sequence[int]) -> None:
    _cycle(parts, successors, indexes, indexes[0], len(indexes))


def subcircuit(parts: Decomposition, successors: Sequence[Expression], indexes: Sequence[int]) -> None:
    visited = [apply("!=", successor, index) for successor, index in zip(successors, indexes, strict=True)]
    first: Expression = indexes[-1]
    for index, is_visited in zip(indexes[-2::-1], visited[-2::-1], strict=True):
        first = parts.helper_for(apply("if", is_visited, index, first))
    _cycle(parts, successors, indexes, first, parts.helper_for(linear((1, each) for each in visited)))


def _cycle(
    parts: Decomposition,
    successors: Sequence[Expression],
    indexes: Sequence[int],
    first: Expression,
    length: Expression,
) -> None:
    permutation(parts, successors, indexes)
    keys, allowed = tuple(indexes), Domain.of(indexes)
    # A successor that is no index breaks the permutation; the walk must still have somewhere to go.
    steps = [
        parts.helper_for(apply("if", member(successor, allowed), successor, index))
        for successor, index in zip(successors, indexes, strict=True)
    ]
    here = first
    for taken in range(1, len(indexes)):
        following = parts.new_variable(allowed)
        parts.define(apply("==", following, element(here, keys, steps)))
        parts.require(apply("->", apply("<", taken, length), apply("!=", following, first)))
        here = following
