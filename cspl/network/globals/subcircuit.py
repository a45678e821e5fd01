"""`subcircuit(next)`: the indexes with `next[i] != i` form one cycle, or there are none."""

from collections.abc import Sequence

from cspl.network.domain import Interval
from cspl.network.globals.circuit import decided_cycles
from cspl.network.globals.definition import INDEXED, GlobalConstraint


def holds(successors: Sequence[int], indexes: Sequence[int]) -> bool:
    return possible([(value, value) for value in successors], [(index, index) for index in indexes])


def possible(successors: Sequence[Interval], indexes: Sequence[Interval]) -> bool:
    """The decided steps lead to distinct indexes, and close no cycle short of the indexes that must be visited."""
    lengths = decided_cycles(successors, indexes)
    visited = sum(not low <= index <= high for (index, _), (low, high) in zip(indexes, successors, strict=True))
    return lengths is not None and all(length in (1, visited) for length in lengths)


DEFINITION = GlobalConstraint("subcircuit", {"next": INDEXED}, holds, possible)
