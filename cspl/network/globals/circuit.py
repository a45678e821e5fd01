"""`circuit(next)`: following `next[i]` visits every index in one cycle."""

from collections.abc import Sequence

from cspl.network.domain import Interval
from cspl.network.globals.definition import INDEXED, GlobalConstraint


def holds(successors: Sequence[int], indexes: Sequence[int]) -> bool:
    return possible([(value, value) for value in successors], [(index, index) for index in indexes])


def possible(successors: Sequence[Interval], indexes: Sequence[Interval]) -> bool:
    """The decided steps lead to distinct indexes and close no cycle short of the whole."""
    steps = {index: low for (index, _), (low, high) in zip(indexes, successors, strict=True) if low == high}
    targets = set(steps.values())
    if len(targets) < len(steps) or not targets <= {index for index, _ in indexes}:
        return False
    while steps:
        start, here = steps.popitem()
        length = 1
        while here in steps:
            here = steps.pop(here)
            length += 1
        if here == start and length < len(indexes):
            return False
    return True


DEFINITION = GlobalConstraint("circuit", {"next": INDEXED}, holds, possible)
