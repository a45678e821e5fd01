"""A*-GAC for large problems. This is the public `cspl.AStarGAC`."""

from collections.abc import Iterable

from cspl.classic.accelerated.gac import AcceleratedGAC
from cspl.classic.accelerated.parts import ACCELERATED
from cspl.classic.accelerated.relations.pigeonhole import pigeonholes
from cspl.classic.narrowing import halves, within
from cspl.classic.search.astar import SearchNode
from cspl.classic.search.astar_gac import AStarGAC
from cspl.classic.state import State
from cspl.network.domain import Domain
from cspl.network.expression import Variable

MOST_CHILDREN = 256  # a variable with more values gets two children, one for each half of its domain
PATIENCE = 1000  # dead ends after which a search counts as stuck


class AcceleratedAStarGAC(AStarGAC):
    """A step is an assumption, and a goal is a state with one value for each variable.

    Override `heuristic`, `choose_variable` or `order_values` to steer it. A state's `domains[variable.index]` holds the
    values that a variable has left. Unlike the plain class it halves wide domains, follows `Settings.start`, and
    filters an `alldiff` harder once it is stuck.
    """

    _parts = ACCELERATED
    _gac: AcceleratedGAC
    _dead_ends = 0

    @property
    def is_stuck(self) -> bool:
        """Whether to leave the textbook for something stronger. A search whose variable order was chosen never does."""
        return self._dead_ends >= PATIENCE and self.settings.variable is None

    def choices(self, state: State, variable: Variable) -> Iterable[Domain]:
        domain = state.domains.at(variable.index)
        if domain.size > MOST_CHILDREN:
            return [within(domain, *half) for half in halves(domain, domain.low, domain.high)]
        return super().choices(state, variable)

    def on_dead_end(self, state: State) -> None:
        super().on_dead_end(state)
        self._dead_ends += 1
        if self.is_stuck and self._dead_ends == PATIENCE:
            for relation in pigeonholes(self.network):
                self._gac.add(relation)

    def _priority(self, node: SearchNode[State]) -> tuple[float, ...]:
        """A child that gives up a value of `Settings.start` waits until no other is left."""
        return self._leaves_start(node.state), *super()._priority(node)

    def _leaves_start(self, state: State) -> bool:
        if state.assumption is None:
            return False
        variable = state.assumption.variable.index
        wanted = self.settings.start.get(variable)
        return wanted is not None and wanted in state.parent_domains[variable] and wanted not in state.assumption.values
