"""GraphML, GEXF and GML, read by networkx once they are known to be within the limits."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

import networkx

from cspl.budget import Stopped
from cspl.errors import Error
from cspl.formats.exchange.attributes import graph_of, label_of
from cspl.formats.graph import MAX_NESTING, Graph
from cspl.formats.lines import Lines, shown
from cspl.source import Source, Span

_GML_BRACKET = re.compile(r'"[^"]*"|#.*|(?:\b(node|edge)\s*)?(\[)|(\])')
_GML_PLACE = re.compile(r" at \((\d+), (\d+)\)")
_MADE_UP_ID = re.compile(r"n\d+(::n\d+)*")  # as yEd and igraph number the vertices


def read_xml(lines: Lines) -> Graph:
    # The text is decoded already, whatever encoding it declares.
    text = re.sub(r"\A\s*<\?xml[^>]*>", lambda match: re.sub(".", " ", match[0]), lines.source.text)
    if _checked_root(text, lines) == "gexf":
        return _graph(lines, "GEXF", lambda: networkx.read_gexf(io.BytesIO(text.encode())), ids_are_names=False)
    return _graph(lines, "GraphML", lambda: networkx.parse_graphml(text, force_multigraph=True), ids_are_names=True)


def read_gml(lines: Lines) -> Graph:
    text, depth, counts = lines.source.text, 0, {"node": 0, "edge": 0}
    Graph(lines).require_size(text.count("node ["), text.count("edge ["))
    for match in _GML_BRACKET.finditer(text):
        lines.budget.check()
        depth += bool(match[2]) - bool(match[3])
        if depth > MAX_NESTING:
            raise Error(f"this is nested more than {MAX_NESTING} deep", Span(lines.source, *match.span()))
        if match[1]:
            counts[match[1]] += 1
    Graph(lines).require_size(counts["node"], counts["edge"])
    if not re.search(r"\bmultigraph\s+1", text):  # or networkx would refuse an edge that is listed twice
        text = re.sub(r"\bmultigraph\s+0", lambda match: " " * len(match[0]), text)
        body, closing, rest = text.rpartition("]")
        text = f"{body} multigraph 1 {closing}{rest}" if not depth else text
    return _graph(lines, "GML", lambda: networkx.parse_gml(text, label=None), ids_are_names=False)


def _checked_root(text: str, lines: Lines) -> str:
    """The name of the outermost element. This pass finds what networkx would let by, or report without a place."""
    parser, open_elements = expat.ParserCreate(), list[str]()
    roots, vertices, edges = list[str](), set[str](), list[tuple[str, int]]()
    limits = Graph(lines)
    limits.require_size(text.count("<node "), text.count("<edge "))

    def refuse(message: str) -> Error:
        return Error(message, _place(lines.source, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1))

    def start(tag: str, attributes: dict[str, str]) -> None:
        lines.budget.check()
        name = tag.rpartition(":")[2]
        if not open_elements and name not in ("graphml", "gexf"):
            raise refuse(f"this XML is neither GraphML nor GEXF: it starts with {shown(tag)}")
        if len(open_elements) < 2 and name in ("graphml", "gexf", "graph"):
            roots.append(name)
        open_elements.append(name)
        if len(open_elements) > MAX_NESTING:
            raise refuse(f"this is nested more than {MAX_NESTING} deep")
        if len(roots) > 2:
            raise refuse("a second graph starts here; give each its own file")
        if name == "graph" and "node" in open_elements:
            raise refuse("this graph lies inside a vertex; ungroup it first")
        if name == "node":
            if attributes.get("id") is None or attributes["id"] in vertices:
                raise refuse("each vertex needs an `id` of its own")
            vertices.add(attributes["id"])
        elif name == "edge":
            ends = (attributes.get(end, "") for end in ("source", "target"))
            edges.extend((end, parser.CurrentLineNumber) for end in ends if end not in vertices)

    def declare_entity(*declaration: object) -> None:
        raise refuse("entities are not read, since they can stand for any amount of text")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda tag: open_elements.pop()
    parser.EntityDeclHandler = declare_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as problem:
        place = _place(lines.source, problem.lineno, problem.offset + 1)
        raise Error(f"this is not valid XML: {expat.ErrorString(problem.code)}", place) from None
    for end, line in edges:
        if end not in vertices:
            raise Error(f"there is no vertex {shown(end)}", _place(lines.source, line, 1))
    return roots[0]


def _graph(lines: Lines, kind: str, parse: Callable[[], Any], *, ids_are_names: bool) -> Graph:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of ports and untyped attributes, which a coloring does not need
            parsed = parse()
    except (Stopped, MemoryError):
        raise
    except Exception as problem:  # a damaged file can fail anywhere in networkx, with any kind of exception
        found = _GML_PLACE.search(str(problem))
        place = _place(lines.source, int(found[1]), int(found[2])) if found else None
        cause = _GML_PLACE.sub("", str(problem)).partition("\n")[0][:200]
        raise Error(f"{lines.source.name} cannot be read as {kind}: {cause}", place) from None
    labels = {key: label_of(key) for key in parsed}
    if not ids_are_names or all(map(_MADE_UP_ID.fullmatch, labels.values())):
        given = {key: label_of(each.get("label", each.get("name", ""))) for key, each in parsed.nodes(data=True)}
        if all(given.values()) and len(set(given.values())) == len(given):
            labels = given
    vertices = ((labels[key], attributes) for key, attributes in parsed.nodes(data=True))
    return graph_of(lines, vertices, ((labels[first], labels[second]) for first, second in parsed.edges()))


def _place(source: Source, line: int, column: int) -> Span:
    start = sum(len(text) + 1 for text in source.text.split("\n", line)[: line - 1]) + column - 1
    start = min(start, len(source.text.rstrip()) - 1)
    return Span(source, start, start + 1)
