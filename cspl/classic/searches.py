"""The classic searches by name, and what `--search astar` and `--search backtrack` run."""

from collections.abc import Iterator

from cspl.classic.accelerated.astar_coloring import AcceleratedAStarColoring
from cspl.classic.accelerated.astar_gac import AcceleratedAStarGAC
from cspl.classic.accelerated.backtrack import AcceleratedBacktracking
from cspl.classic.local.anneal import Anneal
from cspl.classic.local.genetic import Genetic
from cspl.classic.local.hill_climb import HillClimb
from cspl.classic.local.min_conflicts import MinConflicts
from cspl.classic.optimize import costing_at_most, tighten
from cspl.classic.structure.cutset import CutsetSearch
from cspl.classic.structure.decompose import DecomposeSearch
from cspl.classic.structure.tree import TreeSearch
from cspl.network.coloring import coloring_edges
from cspl.network.evaluator import Values
from cspl.network.expression import Operation
from cspl.network.network import Network
from cspl.network.search import Search


class AStarSearch(Search):
    """Picks the layer of A* that fits the problem and the request."""

    options = ("variable", "value")
    _astar: AcceleratedAStarGAC | None = None

    def solutions(self) -> Iterator[Values]:
        return self._run(AcceleratedAStarGAC(self.network, self.settings, self.statistics))

    def first(self) -> Values | None:
        return self._first_of(self.network)

    def improvements(self) -> Iterator[Values]:
        return tighten(self.network, self.statistics, self._first_costing_at_most)

    def final_state(self) -> list[int | None] | None:
        state = self._astar.last_state if self._astar else None
        return state.assignment() if state else None

    def _first_costing_at_most(self, cost: int | None) -> Values | None:
        if asks_for_fewest_colors(self.network):
            astar = AcceleratedAStarColoring(self.network.feasible(), self.settings, self.statistics, highest=cost)
            return next(self._run(astar), None)
        return self._first_of(costing_at_most(self.network, cost))

    def _first_of(self, network: Network) -> Values | None:
        layer = AcceleratedAStarGAC if coloring_edges(network) is None else AcceleratedAStarColoring
        return next(self._run(layer(network, self.settings, self.statistics)), None)

    def _run(self, astar: AcceleratedAStarGAC) -> Iterator[Values]:
        self._astar = astar
        return astar.solutions()


def asks_for_fewest_colors(network: Network) -> bool:
    """Whether it is a coloring whose cost is the highest color of all its vertices."""
    cost = network.cost()
    highest = isinstance(cost, Operation) and cost.operator == "max" and set(cost.operands) == set(network.variables)
    return highest and coloring_edges(network) is not None


class BacktrackSearch(Search):
    """By default: forward checking, the variable with the fewest values and then highest degree, values in order."""

    options = ("inference", "variable", "value")
    _run: AcceleratedBacktracking | None = None

    def solutions(self) -> Iterator[Values]:
        return self._start(self.network).solutions()

    def first(self) -> Values | None:
        return self._start(self.network).first()

    def improvements(self) -> Iterator[Values]:
        network = self.network
        return tighten(network, self.statistics, lambda cost: self._start(costing_at_most(network, cost)).first())

    def final_state(self) -> list[int | None] | None:
        state = self._run.last_state if self._run else None
        return state.assignment() if state else None

    def _start(self, network: Network) -> AcceleratedBacktracking:
        self._run = AcceleratedBacktracking(network, self.settings, self.statistics)
        return self._run


CLASSIC_SEARCHES: dict[str, type[Search]] = {
    "astar": AStarSearch,
    "backtrack": BacktrackSearch,
    "tree": TreeSearch,
    "cutset": CutsetSearch,
    "decompose": DecomposeSearch,
    "min-conflicts": MinConflicts,
    "hill-climb": HillClimb,
    "anneal": Anneal,
    "genetic": Genetic,
}
