"""A graph of `!=` constraints: colored by a solution or a search, or with the edges of a conflict picked out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from math import cos, sin, tau

from cspl.network.expression import Variable, conjuncts
from cspl.network.network import Constraint, Network
from cspl.report import palette
from cspl.report.labels import domain_text, value_text
from cspl.report.pictures.description import (
    Disc,
    Figure,
    Label,
    Legend,
    Lines,
    Note,
    Part,
    Pen,
    Point,
    Polygon,
    Shape,
    Thing,
)
from cspl.report.pictures.plane import Plane
from cspl.report.pictures.scene import Outline, Scene
from cspl.structure.terms import as_edge
from cspl.text import counted

MAX_VERTICES = 5_000
MAX_EDGES = 30_000
_MOST_IN_LEGEND = 40
_MOST_SECTORS = 16
# Each color has a shape: a circle, or a polygon given as (corners, turn, size).
_SHAPES = (None, (4, 1 / 8, 1.25), (3, 0, 1.4), (4, 0, 1.3), (3, 1 / 2, 1.4), (5, 0, 1.15), (6, 1 / 12, 1.1))

Edge = tuple[Variable, Variable]
Style = tuple[int, str]  # the number of a shape, and a color


def coloring(scene: Scene) -> Iterator[Figure]:
    if (graph := scene.outline.once(graph_of)) is None:
        return
    network, first = scene.network, graph.vertices[0]
    decided = {each: domain.low for each in graph.vertices if (domain := scene.domains[each.index]).size == 1}
    uses = Counter(decided.values())
    # During a search a color keeps its style, whichever others are in use.
    offered = sorted(islice(first.domain, _MOST_SECTORS)) if scene.is_searching else []
    shown = {value: network.shown(first, value) for value in [*offered, *sorted(uses)]}
    colors = palette.colors_of(list(shown.values())) if first.kind == "symbol" else {}
    styles = {value: (at, colors.get(text, palette.color(at))) for at, (value, text) in enumerate(shown.items())}
    entries = [
        (_shape((8, 8), 6, *style), f"{value_text(shown[value])} ({uses[value]:,}×)") for value, style in styles.items()
    ]
    vertices = (_vertex(scene, graph, vertex, styles) for vertex in graph.vertices)
    clashes = [(a, b) for a, b in graph.edges if a in decided and decided[a] == decided.get(b)]
    key = [Legend(entries)] if len(styles) <= _MOST_IN_LEGEND else []
    caption = f"{graph.size}, {counted(len(uses), 'color')}"
    yield Figure(
        "graph", caption, [graph.sketch(vertices, clashes), *key], graph.vertices if scene.is_searching else ()
    )


def _vertex(scene: Scene, graph: Graph, vertex: Variable, styles: Mapping[int, Style]) -> Thing:
    """While it is open, it is a wheel with a sector for each color that it has left."""
    domain, center, radius = scene.domains[vertex.index], graph.points[vertex], graph.plane.radius
    if domain.size == 1:
        title = f"{graph.names[vertex]} = {value_text(scene.network.shown(vertex, domain.low))}"
        return Thing("vertex", title, [_shape(center, radius, *styles[domain.low])], vertex, scene.mark(vertex))
    shapes: list[Shape] = [Disc(center, 1.2 * radius, palette.WHITE)]
    if (slots := vertex.domain.size) <= _MOST_SECTORS:
        for slot, value in enumerate(vertex.domain):
            if value in domain and value in styles:
                rim = [_around(center, 1.1 * radius, (slot + piece / 8) / slots) for piece in range(9)]
                shapes.append(Polygon([center, *rim], styles[value][1], None))
        shapes.append(Disc(center, 0.5 * radius, palette.WHITE, None))
    title = f"{graph.names[vertex]} in {domain_text(scene.network, vertex, domain)}"
    return Thing("vertex", title, shapes, vertex, scene.mark(vertex))


def bare_graph(network: Network, conflict: Collection[Constraint] = ()) -> Iterator[Figure]:
    if graph := graph_of(Outline(network)):
        marked = [edge for constraint in conflict for edge in _edges(constraint)]
        ends = {end for edge in marked for end in edge}
        vertices = (
            Thing("vertex", graph.names[vertex], [_shape(graph.points[vertex], graph.plane.radius, *style)])
            for vertex in graph.vertices
            for style in [(1, palette.COLORS[1]) if vertex in ends else (0, palette.WHITE)]
        )
        caption = f"The conflict takes {counted(len(marked), 'edge')} of {len(graph.edges):,}" if marked else graph.size
        yield Figure("graph", caption, [graph.sketch(vertices, marked)])


def graph_of(outline: Outline) -> Graph | None:
    """The graph, if most constraints between variables are its edges, and its vertices are no cells of a grid."""
    network = outline.network
    found = [_edges(constraint) for constraint in network.constraints]
    edges = list(dict.fromkeys(edge for each in found for edge in each))
    if not edges:
        return None
    others = sum(
        len(each.scope) > 1 and len(own) < len(conjuncts(each.expression))
        for each, own in zip(network.constraints, found, strict=True)
    )
    ends = {end for edge in edges for end in edge}
    first = edges[0][0]
    if 4 * others > len(edges) or any((end.kind, end.scale) != (first.kind, first.scale) for end in ends):
        return None
    arrays = [each for each in network.declarations if each.axes and not ends.isdisjoint(each.variables)]
    if any(len(array.axes) > 1 for array in arrays) and not network.places:
        return None
    alone = [each.variables[0] for each in network.declarations if not each.axes]
    alike = [each for each in alone if (each.domain, each.kind) == (first.domain, first.kind) and not each.hidden]
    vertices = ends.union(*(array.variables for array in arrays), () if arrays else alike)
    return Graph(outline, sorted(vertices, key=lambda vertex: vertex.index), edges)


class Graph:
    def __init__(self, outline: Outline, vertices: Sequence[Variable], edges: Sequence[Edge]) -> None:
        self.vertices = vertices
        self.edges = edges
        self.names = outline.names(vertices)
        self.size = f"{counted(len(vertices), 'vertex', 'vertices')}, {counted(len(edges), 'edge')}"
        self._places = outline.network.places
        positions = {vertex: position for position, vertex in enumerate(vertices)}
        self._joined = [(positions[first], positions[second]) for first, second in edges]

    @cached_property
    def plane(self) -> Plane:
        places = [self._places[each.index] for each in self.vertices if each.index in self._places]
        if len(places) < len(self.vertices):
            from cspl.report.layout.springs import spring_points  # networkx and NumPy are slow to import

            places = [(x, y) for x, y in spring_points(len(self.vertices), self._joined, seed=0).tolist()]
        return Plane(places, 11)

    @cached_property
    def points(self) -> dict[Variable, Point]:
        return dict(zip(self.vertices, self.plane.points, strict=True))

    def sketch(self, vertices: Iterator[Thing], marked: Sequence[Edge]) -> Part:
        if len(self.vertices) > MAX_VERTICES or len(self.edges) > MAX_EDGES:
            return Note(f"A picture shows at most {MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges.")
        picked_out = [self._lines(marked, Pen("#b3360c", 2.5))] if marked else []
        return self.plane.sketch([self._all_lines, *picked_out, *vertices, *self._labels])

    @cached_property
    def _all_lines(self) -> Lines:
        return self._lines(self.edges, Pen("#aaaaaa", 1 if len(self.edges) < 4 * len(self.vertices) else 0.4))

    @cached_property
    def _labels(self) -> list[Label]:
        return list(self.plane.names([self.names[vertex] for vertex in self.vertices], self._joined))

    def _lines(self, edges: Sequence[Edge], pen: Pen) -> Lines:
        return Lines([(self.points[first], self.points[second]) for first, second in edges], pen)


def _edges(constraint: Constraint) -> list[Edge]:
    edges = filter(None, map(as_edge, conjuncts(constraint.expression)))
    return [(left, right) if left.index < right.index else (right, left) for left, right in edges]


def _shape(center: Point, radius: float, number: int, fill: str) -> Shape:
    if (polygon := _SHAPES[number % len(_SHAPES)]) is None:
        return Disc(center, radius, fill)
    corners, turn, size = polygon
    return Polygon([_around(center, size * radius, turn + corner / corners) for corner in range(corners)], fill)


def _around(center: Point, radius: float, turns: float) -> Point:
    return center[0] + radius * sin(tau * turns), center[1] - radius * cos(tau * turns)
