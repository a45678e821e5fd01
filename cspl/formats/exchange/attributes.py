"""The names and coordinates that graph tools keep in a vertex's attributes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from math import isfinite
from typing import Any

from cspl.errors import Error
from cspl.formats.decoding import composed
from cspl.formats.graph import Graph
from cspl.formats.lines import Lines, shown
from cspl.network.numbers import decimal_text

Attributes = Mapping[str, Any]

_AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"))
_POINTS = ("pos", "position", "coords", "coordinates", "graphics", "viz")  # attributes that hold both axes
_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def graph_of(lines: Lines, vertices: Iterable[tuple[str, Attributes]], edges: Iterable[tuple[str, str]]) -> Graph:
    """For a reader that knows no places in the text. Direction and repeated edges mean nothing to a coloring."""
    graph = Graph(lines)
    for label, attributes in vertices:
        lines.budget.check()
        if label in graph.positions:
            raise Error(f"{lines.source.name} has two vertices named {shown(label)}")
        position = graph.add_vertex(label, None)
        if place := place_of(attributes):
            graph.places[position] = place
    for count, (first, second) in enumerate(edges, 1):
        lines.budget.check()
        for end in first, second:
            if end not in graph.positions:
                raise Error(f"edge {count:,} of {lines.source.name} has the end {shown(end)}, which is no vertex")
        graph.add_edge(first, second, None)
    graph.require_size(len(graph.spans), len(graph.edges))
    return graph


def label_of(key: object) -> str:
    """networkx names the vertices of a grid by pairs, which JSON holds as lists."""
    if isinstance(key, list | tuple):
        return f"({', '.join(map(label_of, key))})"
    return decimal_text(key) if isinstance(key, Fraction) else composed(str(key))


def place_of(attributes: Attributes) -> tuple[float, float] | None:
    """From `x` and `y`, from longitude and latitude, or from one attribute such as `pos="3,4"`."""
    known = {str(name).lower(): value for name, value in attributes.items()}
    candidates: list[Any] = [(known[x], known[y]) for x, y in _AXES if x in known and y in known]
    for point in [*candidates, *(known[name] for name in _POINTS if name in known)]:
        if isinstance(point, Mapping):
            point = place_of(point)
        with suppress(TypeError, ValueError, OverflowError):  # then the vertex is placed like one without coordinates
            x, y, *_ = map(float, _NUMBER.findall(point) if isinstance(point, str) else point)
            if isfinite(x) and isfinite(y):
                return x, y
    return None
