"""Guesses where a graph needs more colors than it has, to give `explain` a small start."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator

from cspl.budget import Budget
from cspl.network.coloring import coloring_edges
from cspl.network.network import Constraint, Network
from cspl.structure.cliques import MAX_VERTICES, BitsetGraph

Neighbors = dict[int, set[int]]

CLIQUE_STEPS = 1_000_000
FIRST_NEIGHBORHOOD, GROWTH = 50, 8  # in vertices


def dense_subgraphs(network: Network, budget: Budget) -> Iterator[list[Constraint]]:
    """For a coloring, the edges of ever larger parts that may need more colors. For any other problem, nothing."""
    edges = coloring_edges(network)
    if not edges:
        return
    colors = network.variables[0].domain.size
    graph: Neighbors = defaultdict(set)
    for one, other in edges:
        graph[one].add(other)
        graph[other].add(one)
    _peel(graph, colors)
    for vertices in _parts(graph, colors, budget):
        pairs = zip(network.constraints, edges, strict=True)
        yield [constraint for constraint, (one, other) in pairs if one in vertices and other in vertices]


def _parts(core: Neighbors, colors: int, budget: Budget) -> Iterator[Collection[int]]:
    """A clique that is too large; the surroundings of the best joined vertex, since a large graph that needs more
    colors mostly does so everywhere; and the whole core."""
    if not core:
        return
    if clique := _clique(core, colors + 1, budget):
        yield clique
    nearest = [max(core, key=lambda vertex: len(core[vertex]))]
    reached, size = set(nearest), FIRST_NEIGHBORHOOD
    for vertex in nearest:
        if size * GROWTH > len(core):
            break
        nearest += core[vertex] - reached
        reached |= core[vertex]
        if len(nearest) >= size:
            yield set(nearest[:size])
            size *= GROWTH
    yield core.keys()


def _peel(graph: Neighbors, colors: int) -> None:
    """Remove the vertices with fewer neighbors than colors, which can always be colored last."""
    easy = [vertex for vertex, neighbors in graph.items() if len(neighbors) < colors]
    while easy:
        vertex = easy.pop()
        for neighbor in graph.pop(vertex):
            graph[neighbor].remove(vertex)
            if len(graph[neighbor]) == colors - 1:
                easy.append(neighbor)


def _clique(graph: Neighbors, size: int, budget: Budget) -> set[int] | None:
    """Look for so many vertices that are all joined, among the best joined ones."""
    vertices = sorted(graph, key=lambda vertex: -len(graph[vertex]))[:MAX_VERTICES]
    places = {vertex: place for place, vertex in enumerate(vertices)}
    finder = BitsetGraph([sum(1 << places[each] for each in graph[x] if each in places) for x in vertices], budget)
    finder.steps = CLIQUE_STEPS
    clique = next((clique for clique in finder.records() if len(clique) >= size), None)
    return None if clique is None else {vertices[place] for place in clique[:size]}
