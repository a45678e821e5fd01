"""A*-GAC for large problems. This is the public `cspl.AStarGAC`."""

from collections.abc import Iterable, Iterator
from itertools import islice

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
MOST_ORDERED = 10_000  # children in the order of a hook
PATIENCE = 1000  # dead ends after which a search counts as stuck


class AcceleratedAStarGAC(AStarGAC):
    """A step is an assumption, and a goal is a state with one value for each variable.

    Override `heuristic`, `choose_variable` or `order_values` to steer it. `state[variable]` holds the values that a
    variable has left. Unlike the plain class it halves wide domains, and follows `Settings.start`.
    """

    _parts = ACCELERATED
    _gac: AcceleratedGAC
    _dead_ends = 0
    exhaustive = True  # false once a hook has cut off a part of the tree that filtering had left

    @property
    def is_stuck(self) -> bool:
        """Whether to leave the textbook for something stronger. A search whose variable order was chosen never does."""
        return self._dead_ends >= PATIENCE and self.settings.variable is None and not self.settings.textbook

    def choices(self, state: State, variable: Variable) -> Iterable[Domain]:
        domain = state.current.at(variable.index)
        if domain.size <= MOST_CHILDREN or self.settings.textbook:
            return super().choices(state, variable)
        if not callable(self.settings.value) and type(self).order_values is AStarGAC.order_values:
            return [within(domain, *half) for half in halves(domain, domain.low, domain.high)]
        # Halving would ignore the hook's order. The values that it wants least share a child, and are ordered later.
        wanted = list(islice(super().choices(state, variable), MOST_ORDERED))
        rest = domain.difference(Domain.of(each.low for each in wanted))
        return [*wanted, rest] if len(wanted) == MOST_ORDERED and rest else wanted

    def _expand(self, state: State) -> Iterator[tuple[State, float]]:
        """The successors, with a note if they leave out a value."""
        assumptions = []
        for child, cost in self.successors(state) if state.spare_values else ():
            assumptions += [child.assumption] if child.assumption else []
            yield child, cost
        covered = sum(each.values.size for each in assumptions)
        self.exhaustive &= covered > 0 and covered >= self._needed(state, assumptions[0].variable)

    def _died(self, state: State) -> None:
        super()._died(state)
        self._dead_ends += 1
        self.exhaustive &= state.failure is not None

    def _priority(self, node: SearchNode[State]) -> tuple[float, ...]:
        """A child that gives up a value of `Settings.start` waits until no other is left."""
        return self._leaves_start(node.state), *super()._priority(node)

    def _leaves_start(self, state: State) -> bool:
        if state.assumption is None:
            return False
        variable = state.assumption.variable.index
        wanted = self.settings.start.get(variable)
        return wanted is not None and wanted in state.parent_domains[variable] and wanted not in state.assumption.values


class CountingAStarGAC(AcceleratedAStarGAC):
    """What `--search astar` runs: once stuck, it filters an `alldiff` harder. No subclass of a student's does."""

    def _died(self, state: State) -> None:
        super()._died(state)
        if self.is_stuck and self._dead_ends == PATIENCE:
            for relation in pigeonholes(self.network):
                self._gac.add(relation)
