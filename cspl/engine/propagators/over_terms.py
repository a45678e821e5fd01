"""What the propagators over a row of terms `view + offset` have in common."""

from __future__ import annotations

from cspl.engine import native
from cspl.engine.core.propagator import Propagator, Terms
from cspl.engine.core.store import Store
from cspl.engine.flatten.primitives import ShiftedView as ShiftedView
from cspl.network import build
from cspl.network.expression import Expression


class OverTerms(Propagator):
    def __init__(self, store: Store, terms: list[ShiftedView], cost: int, redundant: bool = False) -> None:
        super().__init__(store, [x for x, _ in terms], cost, redundant)
        self.count = len(terms)
        self.view = native.longs_from(self.memory, self.scope)
        self.offset = native.longs_from(self.memory, [offset for _, offset in terms])

    def expressions(self, term: Terms) -> list[Expression]:
        return [build.linear([(1, term(self.view[place]))], self.offset[place]) for place in range(self.count)]
