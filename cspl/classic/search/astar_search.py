"""`--search astar`: picks the layer of A* that fits the problem and the request."""

from collections.abc import Iterator

from cspl.classic.search.astar_coloring import AStarColoring
from cspl.classic.search.astar_gac import AStarGAC
from cspl.classic.search.optimize import costing_at_most, tighten
from cspl.network.coloring import coloring_edges
from cspl.network.evaluator import Values
from cspl.network.expression import Operation
from cspl.network.network import Network
from cspl.network.search import Search


class AStarSearch(Search):
    options = ("variable", "value")
    _astar: AStarGAC | None = None

    def solutions(self) -> Iterator[Values]:
        return self._run(AStarGAC(self.network, self.settings, self.statistics))

    def first(self) -> Values | None:
        return self._first_of(self.network)

    def improvements(self) -> Iterator[Values]:
        return tighten(self.network, self.statistics, self._first_costing_at_most)

    def final_state(self) -> list[int | None] | None:
        state = self._astar.last_state if self._astar else None
        return state.assignment() if state else None

    def _first_costing_at_most(self, cost: int | None) -> Values | None:
        if _asks_for_fewest_colors(self.network):
            astar = AStarColoring(self.network.feasible(), self.settings, self.statistics, highest=cost)
            return next(self._run(astar), None)
        return self._first_of(costing_at_most(self.network, cost))

    def _first_of(self, network: Network) -> Values | None:
        layer = AStarGAC if coloring_edges(network) is None else AStarColoring
        return next(self._run(layer(network, self.settings, self.statistics)), None)

    def _run(self, astar: AStarGAC) -> Iterator[Values]:
        self._astar = astar
        return astar.solutions()


def _asks_for_fewest_colors(network: Network) -> bool:
    """Whether it is a coloring whose cost is the highest color of all its vertices."""
    cost = network.cost()
    highest = isinstance(cost, Operation) and cost.operator == "max" and set(cost.operands) == set(network.variables)
    return highest and coloring_edges(network) is not None
