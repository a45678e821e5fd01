"""`inverse(f, g)`: `f[i] == j` exactly when `g[j] == i`, and each takes only the other's indexes."""

from collections.abc import Sequence

from cspl.network.domain import Interval
from cspl.network.globals.definition import INDEXED, GlobalConstraint


def holds(f: Sequence[int], f_indexes: Sequence[int], g: Sequence[int], g_indexes: Sequence[int]) -> bool:
    return set(zip(f_indexes, f, strict=True)) == set(zip(g, g_indexes, strict=True))


def possible(
    f: Sequence[Interval], f_indexes: Sequence[Interval], g: Sequence[Interval], g_indexes: Sequence[Interval]
) -> bool:
    forward = {index: item for (index, _), item in zip(f_indexes, f, strict=True)}
    backward = {index: item for (index, _), item in zip(g_indexes, g, strict=True)}
    return len(f) == len(g) and _answered(forward, backward) and _answered(backward, forward)


def _answered(one: dict[int, Interval], other: dict[int, Interval]) -> bool:
    """Whether the other array can point back wherever this one is decided."""
    return all(
        low in other and other[low][0] <= index <= other[low][1] for index, (low, high) in one.items() if low == high
    )


DEFINITION = GlobalConstraint("inverse", {"f": INDEXED, "g": INDEXED}, holds, possible)
