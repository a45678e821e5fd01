"""The arcs that wait to be revised."""

from collections.abc import Iterable, Sequence
from typing import overload

from cspl.classic import events
from cspl.classic.consistency.relation import Arc
from cspl.network.network import Network

FORGET_AFTER = 4096


class ArcQueue:
    """First in, first out, and no arc waits twice. Its list is only ever appended to, so a view of it stays true."""

    __slots__ = ("_arcs", "_head", "waiting")

    def __init__(self, arcs: Iterable[Arc] = ()) -> None:
        self._arcs = list(arcs)
        self._head = 0
        self.waiting = set(self._arcs)

    def push(self, arc: Arc) -> None:
        if arc not in self.waiting:
            self.waiting.add(arc)
            self._arcs.append(arc)

    def pop(self) -> Arc:
        if self._head > FORGET_AFTER + len(self.waiting):
            self._arcs, self._head = self._arcs[self._head :], 0
        arc = self._arcs[self._head]
        self._head += 1
        self.waiting.remove(arc)
        return arc

    def view(self, network: Network) -> Sequence[events.Arc]:
        """The arcs that wait now, in constant time."""
        return _View(network, self._arcs, range(self._head, len(self._arcs)))


class _View(Sequence[events.Arc]):
    __slots__ = ("_arcs", "_network", "_positions")

    def __init__(self, network: Network, arcs: list[Arc], positions: range) -> None:
        self._network = network
        self._arcs = arcs
        self._positions = positions

    @overload
    def __getitem__(self, index: int) -> events.Arc: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[events.Arc]: ...
    def __getitem__(self, index: int | slice) -> events.Arc | Sequence[events.Arc]:
        if isinstance(index, slice):
            return _View(self._network, self._arcs, self._positions[index])
        variable, relation = self._arcs[self._positions[index]]
        return events.Arc(self._network.variables[variable], relation.constraint)

    def __len__(self) -> int:
        return len(self._positions)
