"""Binary constraints, gathered so that one propagator serves many."""

from __future__ import annotations

from collections.abc import Iterator

from cspl.engine.core.propagator import Propagator
from cspl.engine.core.store import Store
from cspl.engine.propagators.differences import Differences
from cspl.engine.propagators.precedences import Precedence, Precedences
from cspl.engine.propagators.supports import Supports


class Batches:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.differences: list[tuple[int, int, int]] = []
        self.precedences: list[Precedence] = []
        self.windows: dict[int, range] = {}
        self.supports: dict[int, dict[int, list[int]]] = {}  # by source and target

    def window(self, x: int) -> range:
        """The values that the bits of a set of supports in x stand for."""
        if x not in self.windows:
            low, high = self.store.bounds(x)
            self.windows[x] = range(low, high + 1)
        return self.windows[x]

    def add_supports(self, source: int, target: int, supports: list[int]) -> None:
        arcs = self.supports.setdefault(source, {})
        if target in arcs:
            supports = [old & new for old, new in zip(arcs[target], supports, strict=True)]
        arcs[target] = supports

    def propagators(self) -> Iterator[Propagator]:
        if self.differences:
            yield Differences(self.store, self.differences)
        if self.precedences:
            yield Precedences(self.store, self.precedences)
        for source, targets in self.supports.items():
            arcs = [(target, self.windows[target].start, supports) for target, supports in targets.items()]
            yield Supports(self.store, source, self.windows[source].start, arcs)
