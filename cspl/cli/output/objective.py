"""What to call a problem's objective, and a bound on it."""

from __future__ import annotations

from cspl.cli.output.wording import amount
from cspl.network.coloring import coloring_edges
from cspl.network.expression import Operation
from cspl.network.network import Network


def is_coloring(network: Network) -> bool:
    """Without an edge, only the names that a graph's vertices get set it apart from any other empty model."""
    edges = coloring_edges(network)
    return edges is not None and bool(
        edges or all(each.name[0] == "v" and each.name[1:].isdigit() for each in network.variables)
    )


def asks_fewest_colors(network: Network) -> bool:
    objective = network.objective
    if objective is None or objective.maximize or network.preferences or not is_coloring(network):
        return False
    highest = objective.expression
    vertices = highest.operands if isinstance(highest, Operation) and highest.operator == "max" else (highest,)
    return network.variables[0].low == 1 and set(vertices) == set(network.variables)


class ObjectiveWording:
    def __init__(self, network: Network) -> None:
        self._objective = network.objective
        self._colors = asks_fewest_colors(network)

    def value(self, value: int) -> str:
        if self._colors:
            return amount(value, "color")
        return f"cost {value}" if self._objective is None else f"objective {value}"

    def unproved(self, value: int) -> str:
        return f"{self.value(value)}, not proved {'fewest' if self._colors else 'best'}"

    def bound(self, bound: int) -> str:
        return f"it takes at least {amount(bound, 'color')}" if self._colors else f"proved bound {bound}"
