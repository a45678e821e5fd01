"""Graphs in JSON: as networkx, D3 and Cytoscape save them, or as a plain map of neighbors or list of edges."""

from __future__ import annotations

import re
from numbers import Rational
from typing import Any

from cspl.errors import Error
from cspl.formats.data.json_values import parse_json
from cspl.formats.exchange.attributes import Attributes, graph_of, label_of
from cspl.formats.graph import Graph
from cspl.formats.lines import Lines
from cspl.source import Source

_ENDS = (("source", "target"), ("from", "to"), ("u", "v"))
_NO_NUMBER = re.compile(r'("(?:[^"\\]|\\.)*+")|NaN|-?Infinity')
_SHAPES = (
    'a graph is {"nodes": [...], "edges": [...]}, a map of neighbors such as {"a": ["b"]}, or a list of pairs; '
    "to set a model's params from this file, give it as --data"
)


class _Misshapen(Exception):
    """Its text says what stands where a part of a graph should."""


def read_json(lines: Lines) -> Graph:
    text = lines.source.text
    if "NaN" in text or "Infinity" in text:  # as Python writes some weights; an empty text takes their place
        text = _NO_NUMBER.sub(lambda match: match[1] or '""'.ljust(len(match[0])), text)
    try:
        vertices, edges = _parts(parse_json(Source(lines.source.name, text)))
    except _Misshapen as problem:
        raise Error(f"{lines.source.name} holds no graph: {problem}", hint=_SHAPES) from None
    if vertices is None:
        vertices = [(label, {}) for label in _in_order([end for edge in edges for end in edge])]
    return graph_of(lines, vertices, edges)


def _parts(document: Any) -> tuple[list[tuple[str, Attributes]] | None, list[tuple[str, str]]]:
    """The vertices, if they are listed, and the edges."""
    match document:
        case {"elements": {"nodes": list()} as inner} | {"graph": {"nodes": list() | dict()} as inner}:
            return _parts(inner)
        case {"nodes": list(nodes), "adjacency": list(rows)}:
            vertices = _vertices(nodes)
            if len(rows) != len(nodes) or not all(isinstance(row, list) for row in rows):
                raise _Misshapen('"adjacency" needs a list for each of the "nodes"')
            neighbors = ([label for label, _ in _vertices(row, numbered=False)] for row in rows)
            return vertices, [
                (label, other) for (label, _), row in zip(vertices, neighbors, strict=True) for other in row
            ]
        case {"edges": list(listed), **rest} | {"links": list(listed), **rest}:
            edges = [_edge(edge, count) for count, edge in enumerate(listed, 1)]
            if (named := rest.get("nodes", rest.get("vertices"))) is None:
                return None, edges
            vertices = _vertices(named)
            by_position = {str(position): label for position, (label, _) in enumerate(vertices)}
            ends = {end for edge in edges for end in edge}
            # D3 counts the nodes, where they have names.
            if ends <= by_position.keys() and not any(map(str.isdecimal, by_position.values())):
                edges = [(by_position[first], by_position[second]) for first, second in edges]
            return vertices, edges
        case {"nodes": list()}:
            raise _Misshapen('it has "nodes", but no "edges", "links" or "adjacency"')
        case dict():
            for name, row in document.items():
                if not isinstance(row, list | dict):
                    raise _Misshapen(f'"{name[:40]}" has no list of neighbors')
            edges = [(name, _name(other)) for name, row in document.items() for other in row]
            if len(others := {other for _, other in edges}) > 1 and others.isdisjoint(document):
                raise _Misshapen("none of the values is also a key")
            return [(label, {}) for label in _in_order([*document, *(other for _, other in edges)])], edges
    return None, [_edge(edge, count) for count, edge in enumerate(document, 1)]


def _vertices(nodes: Any, *, numbered: bool = True) -> list[tuple[str, Attributes]]:
    """With `numbered`, one that has no name is known by its position."""
    if isinstance(nodes, dict):
        return [(name, attributes if isinstance(attributes, dict) else {}) for name, attributes in nodes.items()]
    if not isinstance(nodes, list):
        raise _Misshapen('"nodes" is no list')
    vertices: list[tuple[str, Attributes]] = []
    for position, node in enumerate(nodes):
        attributes = _flattened(node) if isinstance(node, dict) else {"id": node}
        key = next(
            (attributes[name] for name in ("id", "key", "name") if name in attributes), position if numbered else None
        )
        vertices.append((_name(key), attributes))
    return vertices


def _edge(edge: Any, count: int) -> tuple[str, str]:
    if isinstance(edge, dict):
        attributes = _flattened(edge)
        for first, second in _ENDS:
            if first in attributes and second in attributes:
                return _name(attributes[first]), _name(attributes[second])
    elif isinstance(edge, list) and (len(edge) == 2 or (len(edge) == 3 and isinstance(edge[2], dict))):
        return _name(edge[0]), _name(edge[1])
    raise _Misshapen(f'edge {count:,} is no pair, and has no "source" and "target"')


def _flattened(item: dict[str, Any]) -> dict[str, Any]:
    """Some tools keep an item's fields one level down."""
    inner = item.get("data", item.get("attributes"))
    return inner | item if isinstance(inner, dict) else item


def _name(key: object) -> str:
    if not isinstance(key, str | Rational | list):
        raise _Misshapen("a vertex is named by null or by an object")
    return label_of(key)


def _in_order(labels: list[str]) -> list[str]:
    """Each once, and numbers by size."""
    distinct = list(dict.fromkeys(labels))
    return sorted(distinct, key=lambda label: (len(label), label)) if all(map(str.isdecimal, distinct)) else distinct
