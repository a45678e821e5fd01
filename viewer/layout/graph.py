"""The constraint graph of a network, as it is drawn."""

from __future__ import annotations

from cspl.network.coloring import coloring_edges
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network

Edge = tuple[int, int]


class ConstraintGraph:
    """A vertex for each variable, an edge for each constrained pair, and a box for each wider constraint.

    Vertices and boxes are its points. A vertex has the index of its variable, and the boxes follow.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.is_coloring = bool(network.constraints) and coloring_edges(network) is not None
        self.vertex_count = len(network.variables)
        self.boxes: list[Constraint] = []
        self.spokes: list[Edge] = []  # from a box to a variable of its constraint
        self.constraints_of: dict[Edge, list[Constraint]] = {}
        for constraint in [*network.constraints, *(preference.constraint for preference in network.preferences)]:
            scope = [variable.index for variable in constraint.scope]
            if len(scope) == 2:
                self.constraints_of.setdefault((min(scope), max(scope)), []).append(constraint)
            elif len(scope) > 2:
                self.spokes += [(self.point_count, vertex) for vertex in scope]
                self.boxes.append(constraint)
        self.edges = list(self.constraints_of)
        self.neighbors: list[list[int]] = [[] for _ in range(self.point_count)]
        for one, other in self.edges + self.spokes:
            self.neighbors[one].append(other)
            self.neighbors[other].append(one)
        self.constraints_on: list[list[Constraint]] = [[] for _ in network.variables]
        for constraint in network.constraints:
            for variable in constraint.scope:
                self.constraints_on[variable.index].append(constraint)
        self.box_of = {constraint: point for point, constraint in enumerate(self.boxes, self.vertex_count)}

    @property
    def point_count(self) -> int:
        return self.vertex_count + len(self.boxes)

    def looks_like(self, other: ConstraintGraph) -> bool:
        """Whether one layout suits both."""
        mine, theirs = ((each.vertex_count, each.edges, each.spokes, each.network.places) for each in (self, other))
        return mine == theirs

    def name(self, vertex: int) -> str:
        return self.network.captions.get(vertex, self.network.variables[vertex].name)

    def unary(self, vertex: int) -> list[Constraint]:
        """The constraints on this vertex alone."""
        return [constraint for constraint in self.constraints_on[vertex] if len(constraint.scope) == 1]

    def lines_of(self, constraint: Constraint) -> list[Edge]:
        """The lines that stand for a constraint."""
        scope = [variable.index for variable in constraint.scope]
        if constraint in self.box_of:
            return [(self.box_of[constraint], vertex) for vertex in scope]
        return [(scope[0], scope[1])] if len(scope) == 2 else []

    def lines_of_arc(self, variable: Variable, constraint: Constraint) -> list[Edge]:
        """The line from the variable to the constraint's box or other variable, if there is one."""
        if constraint in self.box_of:
            return [(variable.index, self.box_of[constraint])]
        return [(variable.index, sum(line) - variable.index) for line in self.lines_of(constraint)]
