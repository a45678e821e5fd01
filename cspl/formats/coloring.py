"""The problem of coloring a graph."""

from __future__ import annotations

import re
from collections.abc import Collection

from cspl.formats.graph import Graph
from cspl.language.names import is_name
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Network, Objective


def coloring_network(graph: Graph, colors: int | None) -> Network:
    """A variable in `1..colors` for each vertex and `!=` for each edge. Without a number, ask for the fewest."""
    budget = graph.lines.budget
    network = Network(graph.lines.source.name)
    network.places = graph.places
    domain = Domain.between(1, _enough_colors(graph) if colors is None else colors)
    names = _variable_names(graph.positions)
    for label, span in zip(graph.positions, graph.spans, strict=True):
        budget.check()
        variable = network.declare(names[label], domain, "integer", span)
        if variable.name != ("v" + label if label.isdigit() else label):
            network.captions[variable.index] = label
    vertices, edges = network.variables, list(graph.edges.items())
    for block in range(0, len(edges), 1024):
        budget.check()
        network.constraints += [
            Constraint(build.not_equal(vertices[first], vertices[second]), span)
            for (first, second), span in edges[block : block + 1024]
        ]
    if colors is None:
        network.objectives = [Objective(build.apply("max", *vertices) if vertices else 0)]
    return network


def _enough_colors(graph: Graph) -> int:
    """How many colors it takes to give each vertex, the busiest first, the lowest that its neighbors lack."""
    neighbors: list[list[int]] = [[] for _ in graph.spans]
    for first, second in graph.edges:
        neighbors[first].append(second)
        neighbors[second].append(first)
    colors = [0] * len(neighbors)
    for vertex in sorted(range(len(neighbors)), key=lambda vertex: -len(neighbors[vertex])):
        graph.lines.budget.check()
        taken = {colors[neighbor] for neighbor in neighbors[vertex]}
        colors[vertex] = 1
        while colors[vertex] in taken:
            colors[vertex] += 1
    return max(colors, default=0)


def _variable_names(labels: Collection[str]) -> dict[str, str]:
    """Vertex 7 is `v7`. A label that is a valid name stays, and any other gets a name like it that is still free."""
    if all(map(str.isdigit, labels)) and all(map(str.isascii, labels)):
        return {label: "v" + label for label in labels}
    names = {label: label for label in labels if is_name(label)}
    taken = set(names)
    last_suffix: dict[str, int] = {}
    for label in labels:
        if label not in names:
            stem = re.sub(r"\W+", "_", label).strip("_")
            candidates = stem, f"v{stem}" if stem[:1].isdigit() else f"{stem}_" if stem else "vertex", "vertex"
            name = stem = next(filter(is_name, candidates))
            while name in taken:
                last_suffix[stem] = last_suffix.get(stem, 1) + 1
                name = f"{stem}_{last_suffix[stem]}"
            names[label] = name
            taken.add(name)
    return names
