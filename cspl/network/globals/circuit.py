"""`circuit(next)`: following `next[i]` visits every index in one cycle."""

from collections.abc import Sequence

from cspl.network.domain import Interval
from cspl.network.globals.definition import INDEXED, GlobalConstraint


def holds(successors: Sequence[int], indexes: Sequence[int]) -> bool:
    return possible([(value, value) for value in successors], [(index, index) for index in indexes])


def possible(successors: Sequence[Interval], indexes: Sequence[Interval]) -> bool:
    """The decided steps lead to distinct indexes and close no cycle short of the whole."""
    lengths = decided_cycles(successors, indexes)
    return lengths is not None and all(length == len(indexes) for length in lengths)


def decided_cycles(successors: Sequence[Interval], indexes: Sequence[Interval]) -> list[int] | None:
    """The lengths of the cycles that the decided steps close; None unless those steps lead to distinct indexes."""
    steps = {index: low for (index, _), (low, high) in zip(indexes, successors, strict=True) if low == high}
    targets = set(steps.values())
    if len(targets) < len(steps) or not targets <= {index for index, _ in indexes}:
        return None
    lengths = []
    while steps:
        start, here = steps.popitem()
        length = 1
        while here in steps:
            here = steps.pop(here)
            length += 1
        if here == start:
            lengths.append(length)
    return lengths


DEFINITION = GlobalConstraint("circuit", {"next": INDEXED}, holds, possible)
