"""Finds a cycle cutset: variables without which the constraint graph is a forest.

The smallest is NP-hard to find. This one is greedy, takes nearly linear time, and has no variable to spare.
"""

from __future__ import annotations

from cspl.classic.structure.graph import ConstraintGraph


def cycle_cutset(graph: ConstraintGraph) -> list[int]:
    """Grow a forest, least connected variable first. Those that would close a cycle are the cutset."""
    leaders = list(range(graph.size))  # union-find: leads to one variable that stands for the whole tree
    planted: list[list[int]] = [[] for _ in graph.scopes]  # for each scope, its variables in the forest

    def tree_of(variable: int) -> int:
        while leaders[variable] != variable:
            leaders[variable] = leaders[leaders[variable]]
            variable = leaders[variable]
        return variable

    cutset = []
    for variable in sorted(range(graph.size), key=_core_degrees(graph).__getitem__):
        # Constraints that share this variable and the same one neighbor make one edge, and no cycle.
        neighbors = {other for position in graph.scopes_on[variable] for other in planted[position]}
        trees = {tree_of(neighbor) for neighbor in neighbors}
        if len(trees) < len(neighbors):
            cutset.append(variable)
            continue
        for tree in trees:
            leaders[tree] = variable
        for position in graph.scopes_on[variable]:
            planted[position].append(variable)
    return sorted(cutset)


def _core_degrees(graph: ConstraintGraph) -> list[int]:
    """Each variable's degree once the branches that hang off the graph, and lie on no cycle, are pruned."""
    degrees = [sum(len(graph.scopes[position]) - 1 for position in positions) for positions in graph.scopes_on]
    leaves = [variable for variable, degree in enumerate(degrees) if degree == 1]
    for leaf in leaves:
        degrees[leaf] = 0
        for position in graph.scopes_on[leaf]:
            for other in graph.scopes[position]:
                if degrees[other]:
                    degrees[other] -= 1
                    if degrees[other] == 1:
                        leaves.append(other)
    return degrees
