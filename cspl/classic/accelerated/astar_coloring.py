"""Coloring large maps, where trouble is local. This is the public `cspl.AStarColoring`."""

from cspl.classic.accelerated.astar_gac import AcceleratedAStarGAC
from cspl.classic.search.astar_coloring import AStarColoring
from cspl.classic.state import State
from cspl.network.domain import Domain
from cspl.network.expression import Variable

REMEMBERED = 8  # of the latest dead ends, which steer the choice of vertex once the search is stuck


class AcceleratedAStarColoring(AStarColoring, AcceleratedAStarGAC):
    """Skips the colorings that only rename the colors of another. Once stuck, it retries the vertices that failed."""

    _troubled: tuple[Variable, ...] = ()  # the vertices of the latest failed assumptions, the latest first

    def choose_variable(self, state: State) -> Variable:
        """Retrying the spot that failed soon shows which of the far-off assumptions have nothing to do with it."""
        undecided = (vertex for vertex in self._troubled if state.domains.at(vertex.index).size > 1)
        return next(undecided, None) or super().choose_variable(state)

    def on_dead_end(self, state: State) -> None:
        super().on_dead_end(state)
        if self.is_stuck and state.assumption:
            self._troubled = tuple(dict.fromkeys([state.assumption.variable, *self._troubled]))[:REMEMBERED]

    def _new_color(self, vertex: Variable, unused: Domain) -> int:
        wanted = self.settings.start.get(vertex.index)
        return wanted if wanted is not None and wanted in unused else super()._new_color(vertex, unused)
