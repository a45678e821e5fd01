"""A*, for any problem that has states, steps between them and a goal."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Generic, TypeVar

from cspl.budget import Stopped
from cspl.classic.hooks import checked_estimate
from cspl.classic.memory import MEMORY_LIMIT, MemoryWatch
from cspl.network.search import Settings, Statistics

StateT = TypeVar("StateT")


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class SearchNode(Generic[StateT]):
    state: StateT
    parent: SearchNode[StateT] | None
    g: float  # the cost of the path from the start
    h: float

    def path(self) -> list[StateT]:
        """The states from the start to this one."""
        states = []
        node: SearchNode[StateT] | None = self
        while node is not None:
            states.append(node.state)
            node = node.parent
        return states[::-1]

    @property
    def f(self) -> float:
        return self.g + self.h

    def __repr__(self) -> str:
        return f"<Node g={self.g} h={self.h} f={self.f} {self.state!r}>"


class AStar(Generic[StateT]):
    """Subclass it with `start`, `successors`, `is_goal` and `heuristic`, then call `search`.

    It pops the node with the least f = g + h; ties go to the deeper node, then the newer. A state that is reached again
    by a cheaper path is opened again, so the first goal is a cheapest one whenever h never overestimates.
    """

    is_tree = False  # set it if no state can be reached twice: then states are not remembered, and need no hash

    def __init__(self, settings: Settings | None = None, statistics: Statistics | None = None) -> None:
        # `solve` sets both beforehand, since a subclass's `__init__` may not pass them on.
        self.settings: Settings = vars(self).get("settings") or settings or Settings()
        self.statistics: Statistics = vars(self).get("statistics") or statistics or Statistics()
        self.agenda: list[tuple[tuple[float, ...], SearchNode[StateT]]] = []
        self._least_cost: dict[Hashable, float] = {}
        self._memory = MemoryWatch()

    def start(self) -> StateT:
        raise NotImplementedError

    def successors(self, state: StateT) -> Iterable[tuple[StateT, float]]:
        """Each state one step away, with the cost of that step, which is never negative."""
        raise NotImplementedError

    def is_goal(self, state: StateT) -> bool:
        raise NotImplementedError

    def heuristic(self, state: StateT) -> float:
        """h: an estimate of the cost from the state to a goal."""
        return 0

    def is_dead_end(self, state: StateT) -> bool:
        """A dead end counts as a node of the search tree, but never enters the agenda."""
        return False

    def on_pop(self, node: SearchNode[StateT]) -> None:
        """Called with each node that leaves the agenda to be expanded, or as a goal."""

    def on_dead_end(self, state: StateT) -> None:
        """Called with each dead end as it is generated."""

    def search(self) -> SearchNode[StateT] | None:
        """The first goal, or None if none can be reached. Raises `Stopped` when time or memory runs out."""
        return next(self.goals(), None)

    def goals(self) -> Iterator[SearchNode[StateT]]:
        """Each goal as it is popped. Goals are not expanded."""
        self.agenda, self._least_cost = [], {}
        try:
            self._generate(self.start(), None, 0)
            while self.agenda:
                self.settings.budget.check()
                node = heappop(self.agenda)[-1]
                if not self.is_tree and node.g > self._least_cost[node.state]:
                    continue  # a cheaper path to its state was found while it waited
                self._popped(node)
                if self.is_goal(node.state):
                    self.statistics.path_length = len(node.path()) - 1
                    yield node
                    continue
                self.statistics.nodes_expanded += 1
                for state, cost in self._expand(node.state):
                    self._generate(state, node, node.g + cost)
        except MemoryError:
            self.agenda.clear()
            raise Stopped(MEMORY_LIMIT) from None

    def _generate(self, state: StateT, parent: SearchNode[StateT] | None, g: float) -> None:
        self._memory.check()
        if not self.is_tree:
            if g >= self._least_cost.get(state, float("inf")):
                return
            self._least_cost[state] = g
        self.statistics.nodes_generated += 1
        if self._fails(state):
            self._died(state)
        else:
            self._push(SearchNode(state, parent, g, checked_estimate(self.heuristic(state))))

    # The layers above do their own bookkeeping in these, so that a hook need not call `super()`.

    def _fails(self, state: StateT) -> bool:
        return self.is_dead_end(state)

    def _died(self, state: StateT) -> None:
        self.statistics.conflicts += 1
        self.on_dead_end(state)

    def _popped(self, node: SearchNode[StateT]) -> None:
        self.on_pop(node)

    def _expand(self, state: StateT) -> Iterable[tuple[StateT, float]]:
        return self.successors(state)

    def _push(self, node: SearchNode[StateT]) -> None:
        heappush(self.agenda, (self._priority(node), node))

    def _priority(self, node: SearchNode[StateT]) -> tuple[float, ...]:
        """The place of a new node in the agenda: by f, then the deeper first, then the newer."""
        return node.g + node.h, -node.g, -self.statistics.nodes_generated
