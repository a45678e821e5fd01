"""Literals: statements about one variable, numbered when they are first needed."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.core.lists import Lists
from cspl.engine.core.store import Store
from cspl.engine.core.vector import Vector

START = 64


class Literals:
    """Literal n says `view[n] >= value[n]`, `==` or `!=`, by its `kind`. Only a variable with holes has the last two.

    The domains decide whether a literal `holds`. For the clauses' sake it is also `marked` as true, at the latest when
    the solver announces the event that made it so.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.memory: native.Memory = {}
        self.count = 0
        self.capacity = START
        self.kind = native.ints(self.memory, START)
        self.view = native.ints(self.memory, START)
        self.value = native.longs(self.memory, START)
        self.marked = native.chars(self.memory, START)
        # For each pair of a literal and its negation:
        self.since = native.ints(self.memory, START)  # the event that decided it, or NONE for the root
        self.lasting = native.chars(self.memory, START)  # whether its number must never be given to another
        self.trail = Vector()  # marks to take back: the level at which each was made, times 2**32, plus the literal

        self.bounds = Lists()  # for each view, its `>=` literals in rising order
        self.sole = Vector()  # for each view with two values at the root, the literal for the higher; or 0
        self.cell_capacity = 0
        self.differs_at = native.ints(self.memory, 0)  # for each cell, its `!=` literal, which is odd; or 0
        self.spare = Vector()

    def at_least(self, x: int, value: int) -> int:
        literal = self.fleeting(x, value)
        self.lasting[literal >> 1] = 1
        return literal

    def fleeting(self, x: int, value: int) -> int:
        """Like `at_least`, but `release` may free the number unless a clause has it."""
        store, bounds = self.store, self.bounds
        if x >= self.sole.count:
            bounds.reserve(store.view_count)
            self.sole.extend_to(store.view_count, 0)
        literal = self.sole.items[x]
        if literal and self.value[literal] == value:
            return literal
        rank = self.rank(x, value)
        if rank < bounds.length[x]:
            literal = bounds.items[bounds.start[x] + rank]
            if self.value[literal] == value:
                return literal
        literal = self._new_pair()
        self._define_bound(literal, x, value)
        self._define_bound(views.negated(literal), views.negated(x), 1 - value)
        return literal

    def equal(self, x: int, value: int) -> int:
        """The value must be one that x had when it got its holes."""
        store = self.store
        cell = store.origin[x] + value
        if cell >= self.cell_capacity:
            self.cell_capacity = store.cell_capacity
            self.differs_at = native.grow_ints(self.memory, self.differs_at, self.cell_capacity)
        if not self.differs_at[cell]:
            literal = self._new_pair()
            self._define(literal, kinds.EQUAL, x, value)
            self._define(views.negated(literal), kinds.DIFFERS, x, value)
            self.differs_at[cell] = views.negated(literal)
        return views.negated(self.differs_at[cell])

    def meaning(self, literal: int) -> tuple[int, int, int]:
        """Its kind, view and value."""
        return self.kind[literal], self.view[literal], self.value[literal]

    def holds(self, literal: int) -> bool:
        x, value = self.view[literal], self.value[literal]
        if self.kind[literal] == kinds.AT_LEAST:
            return self.store.low[x] >= value
        if self.kind[literal] == kinds.EQUAL:
            return self.store.low[x] == value and self.store.high[x] == value
        return not self.store.contains(x, value)

    def rank(self, x: int, value: int) -> int:
        """How many of the view's `>=` literals have a lower value."""
        start = self.bounds.start[x]
        left, right = 0, self.bounds.length[x]
        while left < right:
            middle = (left + right) >> 1
            if self.value[self.bounds.items[start + middle]] < value:
                left = middle + 1
            else:
                right = middle
        return left

    def enforce(self, literal: int, note: int) -> bool:
        store = self.store
        event = store.event_count
        if self.kind[literal] == kinds.AT_LEAST:
            if not store.set_lower(self.view[literal], self.value[literal], note):
                return False
        elif not store.impose(self.kind[literal], self.view[literal], self.value[literal], note):
            return False
        return store.event_count == event or self.mark(literal, event)

    def mark(self, literal: int, event: int) -> bool:
        """Note that an event on the trail has made the literal true."""
        self.marked[literal] = 1
        if event == kinds.NONE or self.store.event_level[event] == 0:
            self.since[literal >> 1] = kinds.NONE
            return True
        self.since[literal >> 1] = event
        return self.trail.push((self.store.level << 32) + literal)

    def unmark(self) -> None:
        """Follow the store after it has backtracked."""
        trail, level, events = self.trail, self.store.level, self.store.event_count
        end = kept = trail.count
        while kept > 0 and trail.items[kept - 1] >> 32 > level:
            kept -= 1
        for place in range(kept, end):
            literal = trail.items[place] & 0x7FFFFFFF
            if self.since[literal >> 1] < events:  # it was made when it already held
                trail.items[kept] = (level << 32) + literal
                kept += 1
            else:
                self.marked[literal] = 0
        trail.count = kept

    def release(self, in_use: bytearray) -> None:
        """At the root: free for reuse the fleeting literals whose pair is not in use."""
        bounds = self.bounds
        for x in range(self.sole.count):
            start, kept = bounds.start[x], 0
            for place in range(start, start + bounds.length[x]):
                literal = bounds.items[place]
                if self.lasting[literal >> 1] or in_use[literal >> 1]:
                    bounds.items[start + kept] = literal
                    kept += 1
                elif not views.is_negated(literal):
                    self.marked[literal] = 1  # nothing will branch on it
                    self.spare.push(literal)
            bounds.length[x] = kept

    def _new_pair(self) -> int:
        if self.spare.count:
            return self.spare.pop()
        if self.count == self.capacity:
            self.capacity *= 2
            self.kind = native.grow_ints(self.memory, self.kind, self.capacity)
            self.view = native.grow_ints(self.memory, self.view, self.capacity)
            self.value = native.grow_longs(self.memory, self.value, self.capacity)
            self.marked = native.grow_chars(self.memory, self.marked, self.capacity)
            self.since = native.grow_ints(self.memory, self.since, self.capacity)
            self.lasting = native.grow_chars(self.memory, self.lasting, self.capacity)
        self.count += 2
        return self.count - 2

    def _define(self, literal: int, kind: int, x: int, value: int) -> bool:
        self.kind[literal], self.view[literal], self.value[literal] = kind, x, value
        self.marked[literal] = 0
        return not self.holds(literal) or self.mark(literal, self._deciding_event(kind, x, value))

    def _deciding_event(self, kind: int, x: int, value: int) -> int:
        store = self.store
        if store.level == 0:
            return kinds.NONE
        if kind == kinds.EQUAL:
            return store.fixed_at[x]
        if kind == kinds.DIFFERS:
            cell = store.origin[x] + value
            if not store.bits[cell >> 6] & native.bit(cell):
                return store.removed_at[cell]
            if value > store.high[x]:
                x, value = views.negated(x), -value
            value += 1
        event = store.last_event[x]
        while event != kinds.NONE and store.event_old[event] >= value:
            event = store.event_previous[event]
        return event

    def _define_bound(self, literal: int, x: int, value: int) -> bool:
        bounds, root_low = self.bounds, self.store.root_low
        self._define(literal, kinds.AT_LEAST, x, value)
        if root_low[x] == value - 1 and root_low[views.negated(x)] == -value:
            self.sole.items[x] = literal
            self.lasting[literal >> 1] = 1
        bounds.append(x, literal)
        place = bounds.start[x] + bounds.length[x] - 1
        while place > bounds.start[x] and self.value[bounds.items[place - 1]] > value:
            bounds.items[place] = bounds.items[place - 1]
            place -= 1
        bounds.items[place] = literal
        return True
