"""`connected(nodes, edges)`: the nodes that are present form one piece, or there are none."""

from collections.abc import Sequence
from functools import lru_cache

from cspl.network.domain import Interval
from cspl.network.globals.definition import EDGES, PRESENT, GlobalConstraint


@lru_cache(maxsize=16)
def neighbors_of(count: int, edges: tuple[int, ...]) -> list[list[int]]:
    neighbors: list[list[int]] = [[] for _ in range(count)]
    for one, other in zip(edges[::2], edges[1::2], strict=True):
        neighbors[one].append(other)
        neighbors[other].append(one)
    return neighbors


def pieces(present: Sequence[int], edges: Sequence[int]) -> list[list[int]]:
    """The nodes of each."""
    neighbors, left = neighbors_of(len(present), tuple(edges)), [each > 0 for each in present]
    found = []
    for start in range(len(present)):
        if left[start]:
            left[start], piece = False, [start]
            for node in piece:
                for other in neighbors[node]:
                    if left[other]:
                        left[other] = False
                        piece.append(other)
            found.append(piece)
    return found


def holds(present: Sequence[int], edges: Sequence[int]) -> bool:
    return len(pieces(present, edges)) <= 1


def possible(present: Sequence[Interval], edges: Sequence[Interval]) -> bool:
    """Those that are sure to be present lie in one piece of those that may be."""
    widest = pieces([high for _, high in present], [end for end, _ in edges])
    return sum(any(present[node][0] > 0 for node in piece) for piece in widest) <= 1


DEFINITION = GlobalConstraint("connected", {"nodes": PRESENT, "edges": EDGES}, holds, possible)
