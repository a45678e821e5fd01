"""The subtour inequalities of a circuit (Dantzig, Fulkerson and Johnson, 1954)."""

from __future__ import annotations

from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import Circuit
from cspl.engine.relaxation.cutting import Cut, measured
from cspl.engine.relaxation.encoding import Encoding


class Subtours:
    """Some arc leaves each set of nodes; in a subcircuit, if a node inside and a node outside are both visited."""

    def __init__(self, encoding: Encoding, circuit: Circuit) -> None:
        self.encoding = encoding
        self.arcs = [
            {value + offset: encoding.equal(x, value) for value in encoding.root.values(x)}
            for x, offset in circuit.successors
        ]

    def __call__(self, point: list[float]) -> list[Cut]:
        """Join the nodes along the heaviest arcs first, as in Kruskal's algorithm, and try each set that arises."""
        flows = {
            (tail, head): flow
            for tail, arcs in enumerate(self.arcs)
            for head, arc in arcs.items()
            if (flow := arc.constant + sum([factor * point[at] for at, factor in arc.terms.items()])) > 1e-6
        }
        nodes = range(len(self.arcs))
        visits = [1 - flows.get((node, node), 0.0) for node in nodes]
        sets, cuts = [{node} for node in nodes], []
        for tail, head in sorted(flows, key=lambda arc: -flows[arc] - flows.get(arc[::-1], 0.0)):
            if sets[tail] is sets[head]:
                continue
            inside = sets[tail] | sets[head]
            for node in inside:
                sets[node] = inside
            outside = set(nodes) - inside
            if not outside:
                break
            pair = max(inside, key=visits.__getitem__), max(outside, key=visits.__getitem__)
            leaving = sum([flow for arc, flow in flows.items() if arc[0] in inside and arc[1] in outside])
            if leaving < visits[pair[0]] + visits[pair[1]] - 1.01:
                cuts += measured(self.encoding.row_of(self._excess(min(inside, outside, key=len), pair)), point)
        return cuts

    def _excess(self, nodes: set[int], pair: tuple[int, int]) -> Form:
        """The same by the arcs within the set, which are fewer: each node's arc leaves it or stays."""
        within = [(1, self.arcs[tail][head]) for tail in sorted(nodes) for head in self.arcs[tail] if head in nodes]
        skipped = [(-1, self.arcs[node][node]) for node in pair if node in self.arcs[node]]
        return Form.total([*within, *skipped], 1 - len(nodes))
