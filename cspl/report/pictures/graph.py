"""A graph of `!=` constraints: colored by a solution, or with the edges of a conflict picked out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from math import cos, sin, tau
from xml.etree.ElementTree import Element

from cspl.network.expression import Operation, Variable, conjuncts
from cspl.network.network import Constraint, Network, Value
from cspl.report import palette
from cspl.report.labels import value_text
from cspl.report.markup import figure, note, short, tag
from cspl.report.pictures import chart
from cspl.report.pictures.plane import Plane, Point, segment
from cspl.report.pictures.scene import Scene
from cspl.text import counted

MAX_VERTICES = 5_000
MAX_EDGES = 30_000
_MOST_IN_LEGEND = 40
# Each color has a shape: a circle, or a polygon given as (corners, turn, size).
_SHAPES = (None, (4, 1 / 8, 1.25), (3, 0, 1.4), (4, 0, 1.3), (3, 1 / 2, 1.4), (5, 0, 1.15), (6, 1 / 12, 1.1))

Edge = tuple[Variable, Variable]


def coloring(scene: Scene) -> Iterator[Element]:
    if graph := _Graph.of(scene.network):
        values = [scene.shown(vertex) for vertex in graph.vertices]
        uses = Counter(values)
        colors = palette.colors_of(values) if isinstance(values[0], str) else {}
        styles = {value: (place, colors.get(value, palette.color(place))) for place, value in enumerate(sorted(uses))}
        entries = (
            (_shape((8, 8), 6, *style), f"{value_text(value)} ({uses[value]:,}×)") for value, style in styles.items()
        )
        key = chart.legend(entries) if len(styles) <= _MOST_IN_LEGEND else None
        yield graph.figure(
            f"{graph.size}, {counted(len(uses), 'color')}", values, [styles[each] for each in values], key
        )


def bare_graph(network: Network, conflict: Collection[Constraint] = ()) -> Iterator[Element]:
    if graph := _Graph.of(network):
        marked = [edge for constraint in conflict for edge in _edges(constraint)]
        ends = {end for edge in marked for end in edge}
        styles = [(1, palette.COLORS[1]) if vertex in ends else (0, palette.WHITE) for vertex in graph.vertices]
        caption = f"The conflict takes {counted(len(marked), 'edge')} of {len(graph.edges):,}" if marked else graph.size
        yield graph.figure(caption, (), styles, marked=marked)


class _Graph:
    def __init__(self, network: Network, vertices: Sequence[Variable], edges: Sequence[Edge]) -> None:
        self.network = network
        self.vertices = vertices
        self.edges = edges
        self.size = f"{counted(len(vertices), 'vertex', 'vertices')}, {counted(len(edges), 'edge')}"

    @staticmethod
    def of(network: Network) -> _Graph | None:
        """The graph, if most constraints between variables are its edges, and its vertices are no cells of a grid."""
        found = [_edges(constraint) for constraint in network.constraints]
        edges = list(dict.fromkeys(edge for each in found for edge in each))
        if not edges:
            return None
        others = sum(not own and len(each.scope) > 1 for each, own in zip(network.constraints, found, strict=True))
        ends = {end for edge in edges for end in edge}
        first = edges[0][0]
        if 4 * others > len(edges) or any(end.kind != first.kind for end in ends):
            return None
        arrays = [each for each in network.declarations if each.axes and not ends.isdisjoint(each.variables)]
        if any(len(array.axes) > 1 for array in arrays) and not network.places:
            return None
        alone = [each.variables[0] for each in network.declarations if not each.axes]
        alike = [each for each in alone if (each.domain, each.kind) == (first.domain, first.kind) and not each.hidden]
        vertices = ends.union(*(array.variables for array in arrays), () if arrays else alike)
        return _Graph(network, sorted(vertices, key=lambda vertex: vertex.index), edges)

    def figure(
        self,
        caption: str,
        values: Sequence[Value],
        styles: Sequence[tuple[int, str]],
        key: Element | None = None,
        marked: Sequence[Edge] = (),
    ) -> Element:
        """`styles` has the number of a shape, and a color, for each vertex."""
        if len(self.vertices) > MAX_VERTICES or len(self.edges) > MAX_EDGES:
            limit = f"{MAX_VERTICES:,} vertices and {MAX_EDGES:,} edges"
            return figure("graph", caption, note(f"A picture shows at most {limit}."), key)
        positions = {vertex: position for position, vertex in enumerate(self.vertices)}
        joined = [(positions[first], positions[second]) for first, second in self.edges]
        places = [self.network.places[each.index] for each in self.vertices if each.index in self.network.places]
        plane = Plane(places if len(places) == len(self.vertices) else self._laid_out(joined))
        at = dict(zip(self.vertices, plane.points, strict=True))
        by_vertex = Scene(self.network, ()).names(self.vertices)
        names = [by_vertex[vertex] for vertex in self.vertices]
        thin = 1 if len(self.edges) < 4 * len(self.vertices) else 0.4
        lines = [
            tag("path", d="".join(segment(at[a], at[b]) for a, b in edges), stroke=color, stroke_width=thickness)
            for edges, color, thickness in ((self.edges, "#aaa", thin), (marked, "#b3360c", 2.5))
            if edges
        ]
        titles = [f"{name} = {value_text(value)}" for name, value in zip(names, values, strict=False)] or names
        shapes = [
            tag("g", tag("title", title), _shape(point, plane.radius, *style), class_="vertex")
            for point, style, title in zip(plane.points, styles, titles, strict=True)
        ]
        return figure("graph", caption, plane.picture(caption, lines, shapes, plane.names(names, joined)), key)

    def _laid_out(self, joined: Sequence[tuple[int, int]]) -> list[Point]:
        from cspl.report.layout.springs import spring_points  # networkx and NumPy are slow to import

        return [(x, y) for x, y in spring_points(len(self.vertices), joined, seed=0).tolist()]


def _edges(constraint: Constraint) -> list[Edge]:
    edges = []
    for part in conjuncts(constraint.expression):
        if isinstance(part, Operation) and part.operator == "!=":
            left, right = part.operands
            if isinstance(left, Variable) and isinstance(right, Variable) and left is not right:
                edges.append((left, right) if left.index < right.index else (right, left))
    return edges


def _shape(center: Point, radius: float, number: int, fill: str) -> Element:
    (x, y), polygon = center, _SHAPES[number % len(_SHAPES)]
    if polygon is None:
        return tag("circle", cx=x, cy=y, r=radius, fill=fill, class_="box")
    corners, turn, size = polygon
    angles = (tau * (turn + corner / corners) for corner in range(corners))
    points = (f"{short(x + size * radius * sin(angle))},{short(y - size * radius * cos(angle))}" for angle in angles)
    return tag("polygon", points=" ".join(points), fill=fill, class_="box")
