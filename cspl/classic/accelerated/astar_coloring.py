"""Coloring large maps, where trouble is local. This is the public `cspl.AStarColoring`."""

from cspl.classic.accelerated.astar_gac import AcceleratedAStarGAC
from cspl.classic.search.astar_coloring import AStarColoring
from cspl.classic.state import State
from cspl.network.expression import Variable

REMEMBERED = 8  # of the latest dead ends, which steer the choice of vertex once the search is stuck


class AcceleratedAStarColoring(AStarColoring, AcceleratedAStarGAC):
    """Skips the colorings that only rename the colors of another. Once stuck, it retries the vertices that failed."""

    _troubled: tuple[Variable, ...] = ()  # the vertices of the latest failed assumptions, the latest first

    def choose_variable(self, state: State) -> Variable:
        """Retrying the spot that failed soon shows which of the far-off assumptions have nothing to do with it."""
        undecided = (vertex for vertex in self._troubled if state.current.at(vertex.index).size > 1)
        return next(undecided, None) or super().choose_variable(state)

    def _died(self, state: State) -> None:
        super()._died(state)
        if self.is_stuck and state.assumption:
            self._troubled = tuple(dict.fromkeys([state.assumption.variable, *self._troubled]))[:REMEMBERED]
