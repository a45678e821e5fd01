"""The classic searches by name, and what `--search astar` and `--search backtrack` run."""

from collections.abc import Iterator
from inspect import signature

from cspl.budget import Stopped
from cspl.classic.accelerated.astar_coloring import AcceleratedAStarColoring
from cspl.classic.accelerated.astar_gac import AcceleratedAStarGAC, CountingAStarGAC
from cspl.classic.accelerated.backtrack import AcceleratedBacktracking
from cspl.classic.accelerated.bitsets.search import BitBacktracking
from cspl.classic.accelerated.stack import StackBacktracking, StackDepthFirst
from cspl.classic.local.anneal import Anneal
from cspl.classic.local.genetic import Genetic
from cspl.classic.local.hill_climb import HillClimb
from cspl.classic.local.min_conflicts import MinConflicts
from cspl.classic.optimize import CUT_SHORT, costing_at_most, tighten
from cspl.classic.structure.cutset import CutsetSearch
from cspl.classic.structure.decompose import DecomposeSearch
from cspl.classic.structure.tree import TreeSearch
from cspl.errors import Error
from cspl.network.coloring import coloring_edges
from cspl.network.evaluator import Values
from cspl.network.expression import Operation
from cspl.network.network import Network
from cspl.network.search import Search


class TreeWalk(Search):
    """Runs A*-GAC or backtracking, once or for each bound on the cost. What a hook has pruned, it has not refuted."""

    _run: AcceleratedAStarGAC | StackBacktracking | BitBacktracking | None = None

    def begin(self, network: Network) -> Iterator[Values]:
        """Set `_run` to a new search, and give its solutions."""
        raise NotImplementedError

    def find(self, network: Network) -> Values | None:
        """The same, where one solution will do."""
        return next(self.begin(network), None)

    def find_within(self, cost: int | None) -> Values | None:
        return self.find(costing_at_most(self.network, cost))

    def solutions(self) -> Iterator[Values]:
        solutions = self.begin(self.network)
        if (first := self._proved(next(solutions, None))) is not None:
            yield first
            yield from solutions

    def first(self) -> Values | None:
        return self._proved(self.find(self.network))

    def improvements(self) -> Iterator[Values]:
        return tighten(self.network, self.statistics, self.find_within, lambda: self._is_exhaustive)

    def final_state(self) -> list[int | None] | None:
        state = self._run.last_state if self._run else None
        return state.assignment() if state else None

    @property
    def _is_exhaustive(self) -> bool:
        return self._run is None or self._run.exhaustive

    def _proved(self, values: Values | None) -> Values | None:
        if values is None and not self._is_exhaustive:
            raise Stopped(CUT_SHORT)
        return values


class AStarSearch(TreeWalk):
    """Picks the layer of A* that fits the problem and the request."""

    options = ("variable", "value", "textbook")
    general: type[AcceleratedAStarGAC] = CountingAStarGAC
    coloring: type[AcceleratedAStarGAC] | None = AcceleratedAStarColoring  # for one coloring, or the fewest colors

    def begin(self, network: Network) -> Iterator[Values]:
        return self._solutions_of(self._make(self.general, network))

    def find(self, network: Network) -> Values | None:
        if self.coloring is None or coloring_edges(network) is None:
            return super().find(network)
        return next(self._solutions_of(self._make(self.coloring, network)), None)

    def find_within(self, cost: int | None) -> Values | None:
        if self.coloring is None or not asks_for_fewest_colors(self.network):
            return super().find_within(cost)
        astar = self._make(self.coloring, self.network.feasible())
        assert isinstance(astar, AcceleratedAStarColoring)
        astar.highest = cost
        return next(self._solutions_of(astar), None)

    def _make(self, layer: type[AcceleratedAStarGAC], network: Network) -> AcceleratedAStarGAC:
        return layer(network, self.settings, self.statistics)

    def _solutions_of(self, astar: AcceleratedAStarGAC) -> Iterator[Values]:
        self._run = astar
        return astar.solutions()


class OwnSearch(AStarSearch):
    """Runs the caller's subclass of A*-GAC."""

    def _make(self, layer: type[AcceleratedAStarGAC], network: Network) -> AcceleratedAStarGAC:
        """Its `__init__` may take the problem alone, so the settings and the counts are put in place before that."""
        astar = layer.__new__(layer)
        astar.settings, astar.statistics = self.settings, self.statistics
        name, takes = layer.__name__, signature(layer.__init__)
        for arguments in (network,), (network, self.settings), (network, self.settings, self.statistics):
            try:
                takes.bind(astar, *arguments)
            except TypeError:
                continue
            layer.__init__(astar, *arguments)
            if not hasattr(astar, "agenda"):
                raise Error(f"{name}.__init__ must call super().__init__(problem)")
            return astar
        raise Error(f"{name}(problem) must be enough to make the search", hint="give its other arguments defaults")

    def _solutions_of(self, astar: AcceleratedAStarGAC) -> Iterator[Values]:
        for values in super()._solutions_of(astar):
            own_goals = type(astar).is_goal is not AcceleratedAStarGAC.is_goal
            if own_goals and not all(constraint.holds(values) for constraint in astar.network.constraints):
                raise Error(f"{type(astar).__name__}.is_goal took a state that is no solution: {astar.last_state}")
            yield values


def own_search(layer: object) -> type[Search]:
    """The search that runs a subclass of the public `AStarGAC`."""
    if isinstance(layer, AcceleratedAStarGAC):
        raise Error("search takes the class itself", hint=f"write search={type(layer).__name__}")
    if not isinstance(layer, type) or not issubclass(layer, AcceleratedAStarGAC):
        raise Error(f"search must be the name of a search or a subclass of cspl.AStarGAC, not {layer!r}")
    coloring = layer if issubclass(layer, AcceleratedAStarColoring) else None
    return type(layer.__name__, (OwnSearch,), {"general": layer, "coloring": coloring})


def asks_for_fewest_colors(network: Network) -> bool:
    """Whether it is a coloring whose cost is the highest color of all its vertices."""
    cost = network.cost()
    highest = isinstance(cost, Operation) and cost.operator == "max" and set(cost.operands) == set(network.variables)
    return highest and coloring_edges(network) is not None


class BacktrackSearch(TreeWalk):
    """By default: forward checking, the variable with the fewest values and then highest degree, values in order."""

    options = ("inference", "variable", "value", "textbook")

    def begin(self, network: Network) -> Iterator[Values]:
        return self._make(network).solutions()

    def find(self, network: Network) -> Values | None:
        return self._make(network).first()

    def _make(self, network: Network) -> AcceleratedBacktracking | BitBacktracking:
        given = network, self.settings, self.statistics
        self._run = BitBacktracking.if_suited(*given) or AcceleratedBacktracking(*given)
        return self._run


class DepthFirstSearch(TreeWalk):
    options = ("textbook",)

    def begin(self, network: Network) -> Iterator[Values]:
        self._run = StackDepthFirst(network, self.settings, self.statistics)
        return self._run.solutions()


CLASSIC_SEARCHES: dict[str, type[Search]] = {
    "astar": AStarSearch,
    "backtrack": BacktrackSearch,
    "depth-first": DepthFirstSearch,
    "tree": TreeSearch,
    "cutset": CutsetSearch,
    "decompose": DecomposeSearch,
    "min-conflicts": MinConflicts,
    "hill-climb": HillClimb,
    "anneal": Anneal,
    "genetic": Genetic,
}
