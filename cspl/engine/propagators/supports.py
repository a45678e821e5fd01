"""Binary relations, as bitsets of supports (Lecoutre and Vion, 2008)."""

from __future__ import annotations

from cspl.engine import native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression

# The other variable, the value of its bit 0, and for each value of the source from its own base on, the supports there.
SupportArc = tuple[int, int, list[int]]


class Supports(Propagator):
    """Relation: on each arc, the target's value is a support of the source's. Strength: arc consistency, with the arcs
    of the other direction. Cost: a word operation for each arc and value.

    All variables span at most 64 values, and have holes or two values. A note is an arc.
    """

    def __init__(self, store: Store, source: int, base: int, arcs: list[SupportArc]) -> None:
        super().__init__(store, [source])
        self.source, self.base, self.count, self.span = source, base, len(arcs), len(arcs[0][2])
        self.target = native.longs_from(self.memory, [arc[0] for arc in arcs])
        self.target_base = native.longs_from(self.memory, [arc[1] for arc in arcs])
        self.supports = native.words(self.memory, self.count * self.span)
        for arc in range(self.count):
            for value in range(self.span):
                self.supports[arc * self.span + value] = arcs[arc][2][value]

    def propagate(self) -> bool:
        store = self.store
        values = store.mask(self.source, self.base)
        for arc in range(self.count):
            y, base = self.target[arc], self.target_base[arc]
            unsupported, rest = store.mask(y, base), values
            store.work += 4
            while rest and unsupported:
                unsupported &= ~self.supports[arc * self.span + native.lowest_bit(rest)]
                rest &= rest - 1
            while unsupported:
                if not store.remove(y, base + native.lowest_bit(unsupported), arc):
                    return False
                unsupported &= unsupported - 1
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        x, removed = self.source, native.bit(why.value - self.target_base[note])
        if why.low(x) == why.high(x):
            return why.equal(x, why.low(x))
        for value in range(self.span):
            if self.supports[note * self.span + value] & removed:
                why.differs(x, self.base + value)
        return True

    def relation(self, term: Terms, note: int) -> Expression:
        rows = [
            (self.base + value, self.target_base[note] + other)
            for value in range(self.span)
            for other in range(64)
            if self.supports[note * self.span + value] & native.bit(other)
        ]
        return build.table([term(self.source), term(self.target[note])], frozenset(rows))
