"""The constraint graph of a frame, described for the recorded page. It lies as in the window."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from cspl.network.network import Constraint
from cspl.report import palette
from cspl.report.labels import domain_text, shortened
from cspl.report.pictures.description import LETTER, Box, Disc, Figure, Label, Lines, Pen, Point, Shape, Sketch, Thing
from cspl.report.pictures.plane import Plane

from ..drawing.captions import assignment_text, constraint_name
from ..drawing.marks import marks_of
from ..layout.graph import Edge
from ..playback.frames import Frame
from ..playback.problem import Problem

MOST_POINTS, MOST_LINES = 100, 400
_MOST_NAMED = 12  # constraints
_LONGEST_TEXT = 22
_SPREAD, _RADIUS = 1.4, 9


class GraphFigure:
    def __init__(self, problem: Problem) -> None:
        self._graph = problem.graph
        plane = Plane([(x, y) for x, y in problem.layout.points.tolist()])
        self._points = [(_SPREAD * x, _SPREAD * y) for x, y in plane.points]
        xs, ys = zip(*self._points, strict=True)
        margin = LETTER * _LONGEST_TEXT / 2
        self._frame = min(xs) - margin, min(ys) - 4 * _RADIUS, max(xs) + margin, max(ys) + 4 * _RADIUS
        self._constraints = list(self._constraint_shapes())

    @staticmethod
    def if_legible(problem: Problem) -> GraphFigure | None:
        graph = problem.graph
        is_small = 0 < graph.point_count <= MOST_POINTS and len(graph.edges) + len(graph.spokes) <= MOST_LINES
        return GraphFigure(problem) if is_small and problem.is_plain else None

    def of(self, frame: Frame, broken: Collection[Constraint]) -> Figure:
        graph, marks = self._graph, marks_of(frame)
        revised = [(marks.revision.variable, marks.revision.constraint)] if marks.revision else []
        lines = [
            self._lines([*graph.edges, *graph.spokes], Pen("#aaaaaa")),
            self._marked("rule", (line for each in marks.rules for line in graph.lines_of(each))),
            self._marked("known", (line for arc in marks.waiting for line in graph.lines_of_arc(*arc)), 0.5),
            self._marked("revised", (line for arc in revised for line in graph.lines_of_arc(*arc))),
            self._marked(
                "conflict", (line for each in [*broken, marks.failed] if each for line in graph.lines_of(each))
            ),
        ]
        shapes: list[Shape] = [*(each for each in lines if each.lines), *self._constraints]
        marked = marks.by_variable()
        for variable, domain, (x, y) in zip(graph.network.variables, frame.domains, self._points, strict=False):
            disc = Disc((x, y), _RADIUS, palette.SLATE if domain.size == 1 else palette.WHITE)
            title = assignment_text(graph, variable, domain)
            shapes.append(Thing("vertex", title, [disc], variable, marked.get(variable.index)))
            texts = graph.name(variable.index), domain_text(graph.network, variable, domain)
            shapes += [_label(text, (x, y + side * 2.3 * _RADIUS)) for text, side in zip(texts, (-1, 1), strict=True)]
        return Figure("graph", "Constraint graph", [Sketch(self._frame, shapes)])

    def _constraint_shapes(self) -> Iterator[Shape]:
        graph = self._graph
        is_named = len(graph.boxes) + len(graph.edges) <= _MOST_NAMED
        for constraint, point in graph.box_of.items():
            (x, y), name = self._points[point], constraint_name(graph.network, constraint)
            yield Thing("constraint", name, [Box((x - 5, y - 5, x + 5, y + 5), "#aaaaaa")])
            yield from [_label(name, (x, y - 14))] * is_named
        for edge, constraints in graph.constraints_of.items() if is_named else ():
            yield _label(
                "; ".join(constraint_name(graph.network, each) for each in constraints), self._along(edge, 0.5)
            )

    def _along(self, edge: Edge, share: float) -> Point:
        (x, y), (far_x, far_y) = self._points[edge[0]], self._points[edge[1]]
        return x + share * (far_x - x), y + share * (far_y - y)

    def _lines(self, edges: Iterable[Edge], pen: Pen, share: float = 1) -> Lines:
        return Lines([(self._points[edge[0]], self._along(edge, share)) for edge in edges], pen)

    def _marked(self, mark: str, edges: Iterable[Edge], share: float = 1) -> Lines:
        return self._lines(edges, Pen(palette.MARKS[mark][0], 3), share)


def _label(text: str, at: Point) -> Label:
    return Label(shortened(text, _LONGEST_TEXT), at, style="halo")
