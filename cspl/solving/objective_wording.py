"""What to call a problem's objective, and a bound on it."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.network.codings import row_text
from cspl.network.coloring import coloring_edges
from cspl.network.expression import Operation
from cspl.network.network import Network
from cspl.network.numbers import Number
from cspl.solving.wording import amount


def is_coloring(network: Network) -> bool:
    """Without an edge, only the names that a graph's vertices get set it apart from any other empty model."""
    edges = coloring_edges(network)
    return edges is not None and bool(
        edges or all(each.name[0] == "v" and each.name[1:].isdigit() for each in network.variables)
    )


def asks_fewest_colors(network: Network) -> bool:
    objective = network.objective
    if objective is None or objective.maximize or network.preferences or len(network.objectives) > 1:
        return False
    if network.cost_scale != 1 or not is_coloring(network):
        return False
    highest = objective.expression
    vertices = highest.operands if isinstance(highest, Operation) and highest.operator == "max" else (highest,)
    return network.variables[0].low == 1 and set(vertices) == set(network.variables)


class ObjectiveWording:
    """`near` a plan, the objectives that it is given begin with the number of changes."""

    def __init__(self, network: Network, near: bool = False) -> None:
        self._objective, self._near = network.objective, near
        self._stated = network.stated
        self._ranked = len(network.objectives) > 1
        self._colors = asks_fewest_colors(network)

    def value(self, objectives: Sequence[Number]) -> str:
        parts, own = ([amount(int(objectives[0]), "change")], objectives[1:]) if self._near else ([], objectives)
        if self._colors:
            parts.append(amount(int(own[0]), "color"))
        elif own:
            noun = "cost" if self._objective is None else "objective" if len(own) == 1 else "objectives"
            parts.append(f"{noun} {self.listed(own)}")
        return ", ".join(parts)

    def listed(self, objectives: Sequence[Number]) -> str:
        return ", ".join(row_text(self._stated(each, rank)) for rank, each in enumerate(objectives))

    def unproved(self, objectives: Sequence[Number]) -> str:
        return f"{self.value(objectives)}, not proved {'fewest' if self._colors else 'best'}"

    def bound(self, bound: Number) -> str:
        if self._colors:
            return f"it takes at least {amount(int(bound), 'color')}"
        return f"proved bound {self.listed([bound])}{' on the first' if self._ranked else ''}"
