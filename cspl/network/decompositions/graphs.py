"""The decomposition of `connected`: every node that is present is some steps away from the first one."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.network.build import apply, linear, negation
from cspl.network.decompositions.decomposition import Decomposition
from cspl.network.domain import Domain
from cspl.network.expression import Expression
from cspl.network.globals.connected import neighbors_of


def connected(parts: Decomposition, nodes: Sequence[Expression], edges: Sequence[int]) -> None:
    far = len(nodes)  # the distance of a node that is absent, or cannot be reached
    distances = [parts.new_variable(Domain.between(0, far)) for _ in nodes]
    any_earlier: Expression = 0
    for node, distance, neighbors in zip(nodes, distances, neighbors_of(far, tuple(edges)), strict=True):
        present = apply(">", node, 0)
        nearest = apply("min", far, *(linear([(1, distances[other])], 1) for other in neighbors))
        is_first = apply("and", present, negation(any_earlier))
        parts.define(apply("==", distance, apply("if", is_first, 0, apply("if", present, nearest, far))))
        parts.require(apply("->", present, apply("<", distance, far)))
        any_earlier = parts.helper_for(apply("or", any_earlier, present))
