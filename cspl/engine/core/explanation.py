"""Collects the facts that imply an inference."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.core.store import Store


class Explanation:
    """The question put to a propagator, and its answer.

    The question is `kind`, `view` and `value`: what was inferred, or the weaker bound that is all the conflict needs.
    `view` is NONE when the propagator itself failed. `low`, `high` and `contained` tell how the domains stood just
    before. The propagator answers by stating facts that held then.

    A fact is kept as the event that made it true, with the `bound` that is needed of it. `single` marks a fact that
    needs only the value `bound - 1` gone, and not all below it. Facts that hold at the root are left out.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.memory: native.Memory = {}
        self.moment = self.kind = self.view = self.value = 0
        self.count = 0
        self.capacity = 64
        self.event = native.ints(self.memory, self.capacity)
        self.single = native.ints(self.memory, self.capacity)
        self.bound = native.longs(self.memory, self.capacity)

    def low(self, x: int) -> int:
        store = self.store
        event = store.last_event[x]
        if event < self.moment:
            return store.low[x]
        if self.moment <= store.bookmark[x] < event and self._moved(store.bookmark[x], x):
            event = store.bookmark[x]
        while store.event_previous[event] >= self.moment:
            store.work += 1
            event = store.event_previous[event]
        store.bookmark[x] = event
        return store.event_old[event]

    def high(self, x: int) -> int:
        return -self.low(views.negated(x))

    def root_low(self, x: int) -> int:
        return self.store.root_low[x]

    def contained(self, x: int, value: int) -> bool:
        if self._is_hole(x, value) and self.store.removed_at[self.store.origin[x] + value] < self.moment:
            return False
        return self.low(x) <= value <= self.high(x)

    def at_least(self, x: int, value: int) -> bool:
        return self.state(self._event_reaching(x, value), value, False)

    def at_most(self, x: int, value: int) -> bool:
        return self.at_least(views.negated(x), -value)

    def equal(self, x: int, value: int) -> bool:
        if self.store.has_holes[x]:
            return self.state(self.store.fixed_at[x], value, False)
        self.at_least(x, value)
        return self.at_most(x, value)

    def differs(self, x: int, value: int) -> bool:
        store = self.store
        if self._is_hole(x, value):
            return self.state(store.removed_at[store.origin[x] + value], value, False)
        if value > store.high[x]:
            x, value = views.negated(x), -value
        return self.state(self._event_reaching(x, value + 1), value + 1, store.has_holes[x] != 0)

    def bounds(self, x: int) -> bool:
        """State both bounds of a view."""
        self.at_least(x, self.low(x))
        return self.at_most(x, self.high(x))

    def domain(self, x: int) -> bool:
        """State all that was known of a variable."""
        low, high = self.low(x), self.high(x)
        if low == high:
            return self.equal(x, low)
        store = self.store
        if store.has_holes[x]:
            store.work += high - low
            for value in range(low + 1, high):
                if self._is_hole(x, value) and store.removed_at[store.origin[x] + value] < self.moment:
                    self.differs(x, value)
        return self.bounds(x)

    def facts(self) -> list[tuple[int, int, int, int]]:
        """Each fact as (event, kind, view, value), for checking."""
        store = self.store
        facts = []
        for place in range(self.count):
            event = self.event[place]
            kind, x, value = store.event_kind[event], store.event_view[event], self.bound[place]
            if self.single[place]:
                kind, value = kinds.DIFFERS, value - 1
            facts.append((event, kinds.AT_LEAST if kind == kinds.TRIMMED else kind, x, value))
        return facts

    def _is_hole(self, x: int, value: int) -> bool:
        """Whether the value has been removed from between the bounds, by now."""
        store = self.store
        if (
            not store.has_holes[x]
            or value < store.first_cell_value[x]
            or -value < store.first_cell_value[views.negated(x)]
        ):
            return False
        cell = store.origin[x] + value
        return store.bits[cell >> 6] & native.bit(cell) == 0

    def _event_reaching(self, x: int, value: int) -> int:
        store = self.store
        event, marked = store.last_event[x], store.bookmark[x]
        if marked < event and store.event_old[marked] >= value and self._moved(marked, x):
            event = marked
        if store.root_low[x] >= value:
            return kinds.NONE
        while event >= 0 and store.event_old[event] >= value:
            store.work += 1
            event = store.event_previous[event]
        return event

    def _moved(self, event: int, x: int) -> bool:
        """Whether an event on the trail raised the view's bound."""
        kind = self.store.event_kind[event]
        return self.store.event_view[event] == x and kind != kinds.EQUAL and kind != kinds.DIFFERS

    def state(self, event: int, bound: int, single: bool) -> bool:
        """State a fact whose event is known."""
        self.store.work += 2
        if event < 0 or self.store.event_level[event] == 0:
            return True
        if self.count == self.capacity:
            self.capacity *= 2
            self.event = native.grow_ints(self.memory, self.event, self.capacity)
            self.single = native.grow_ints(self.memory, self.single, self.capacity)
            self.bound = native.grow_longs(self.memory, self.bound, self.capacity)
        self.event[self.count] = event
        self.bound[self.count] = bound
        self.single[self.count] = single
        self.count += 1
        return True
