"""The domains, and the trail of their changes.

An upper bound on x is a lower bound on the view of its negation (see `views.py`), so that most code handles lower
bounds alone. A variable keeps just its bounds until `allow_holes` gives it a bitset.
Holes, `remove` and `assign` take the variable, never its negation.
"""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.parameters import DEFAULTS, Parameters

START = 64
WIDE = 2**62


class Store:
    """Each change returns False if it would empty the domain, and takes a `note`: the cheap reason, which the running
    propagator gets back if the change ever has to be explained."""

    def __init__(self, parameters: Parameters = DEFAULTS) -> None:
        self.parameters = parameters  # of the run, for all that works on this store
        memory: native.Memory = {}
        self.memory = memory
        self.work = 0  # a clock that gives the same reading on every machine
        self.cause = kinds.DECIDED  # who is making changes now

        self.view_count = 0
        self.view_capacity = START
        self.low = native.longs(memory, START)
        self.high = native.longs(memory, START)
        self.root_low = native.longs(memory, START)
        self.last_event = native.longs(memory, START)  # the latest of those that raised the view's lower bound
        self.bookmark = native.ints(memory, START)  # where `Explanation` last stopped on its way back through those
        self.has_holes = native.ints(memory, START)
        # The rest, only for variables with holes. Value v of x is cell origin[x] + v.
        self.origin = native.longs(memory, START)
        self.first_cell_value = native.longs(memory, START)  # for each view
        self.size = native.longs(memory, START)
        self.fixed_at = native.longs(memory, START)
        self.cell_count = 0
        self.cell_capacity = START
        self.bits = native.words(memory, 1)  # a bit outside the bounds says nothing
        self.removed_at = native.ints(memory, START)

        self.event_count = 0
        self.event_capacity = START
        self.propagated = 0  # the events before this one have woken their propagators
        self.event_kind = native.ints(memory, START)
        self.event_view = native.ints(memory, START)
        self.event_cause = native.ints(memory, START)
        self.event_level = native.ints(memory, START)
        self.event_size = native.ints(memory, START)  # before the event; 0 for a variable without holes
        self.event_previous = native.ints(memory, START)
        self.event_value = native.longs(memory, START)
        self.event_old = native.longs(memory, START)
        self.event_note = native.longs(memory, START)

        self.level = 0
        self.level_capacity = START
        self.level_events = native.longs(memory, START)
        self.level_writes = native.longs(memory, START)

        self.state_count = 0
        self.state_capacity = START
        self.state = native.words(memory, START)  # propagators' own words, restored on backtracking
        self.write_count = 0
        self.write_capacity = START
        self.write_slot = native.longs(memory, START)
        self.write_old = native.words(memory, START)

        # The change that was refused, or with no view, the propagator's own finding that it cannot hold.
        self.failed_kind = self.failed_view = self.failed_cause = 0
        self.failed_value = self.failed_note = 0

    def new_variable(self, low: int, high: int) -> int:
        x = self.view_count
        if x == self.view_capacity:
            self.view_capacity = capacity = 2 * x
            self.low = native.grow_longs(self.memory, self.low, capacity)
            self.high = native.grow_longs(self.memory, self.high, capacity)
            self.last_event = native.grow_longs(self.memory, self.last_event, capacity)
            self.root_low = native.grow_longs(self.memory, self.root_low, capacity)
            self.bookmark = native.grow_ints(self.memory, self.bookmark, capacity)
            self.has_holes = native.grow_ints(self.memory, self.has_holes, capacity)
            self.origin = native.grow_longs(self.memory, self.origin, capacity)
            self.first_cell_value = native.grow_longs(self.memory, self.first_cell_value, capacity)
            self.size = native.grow_longs(self.memory, self.size, capacity)
            self.fixed_at = native.grow_longs(self.memory, self.fixed_at, capacity)
        self.view_count += 2
        self.low[x], self.high[x], self.low[x + 1], self.high[x + 1] = low, high, -high, -low
        self.root_low[x], self.root_low[x + 1] = low, -high
        self.last_event[x] = self.last_event[x + 1] = self.fixed_at[x] = kinds.NONE
        return x

    def allow_holes(self, x: int) -> None:
        """Give x a bitset that starts at a word of its own. Only before the search."""
        span = self.high[x] - self.low[x] + 1
        first = self.cell_count
        self.cell_count += (span + 63) & ~63
        if self.cell_count > self.cell_capacity:
            self.cell_capacity = 2 * self.cell_count
            self.bits = native.grow_words(self.memory, self.bits, self.cell_capacity >> 6)
            self.removed_at = native.grow_ints(self.memory, self.removed_at, self.cell_capacity)
        for place in range(first >> 6, self.cell_count >> 6):
            self.bits[place] = native.bits_from(0)
        self.has_holes[x] = self.has_holes[x + 1] = 1
        self.origin[x] = first - self.low[x]
        self.first_cell_value[x], self.first_cell_value[x + 1] = self.low[x], self.low[x + 1]
        self.size[x] = span

    def bounds(self, x: int) -> tuple[int, int]:
        return self.low[x], self.high[x]

    def lows(self, listed: list[int]) -> tuple[int, ...]:
        return tuple([self.low[x] for x in listed])

    def keeps_holes(self, x: int) -> bool:
        return self.has_holes[x] != 0

    def count(self, x: int) -> int:
        """The size of a variable's domain, or 2**62 if it is greater."""
        if self.has_holes[x]:
            return self.size[x]
        if (self.high[x] >> 1) - (self.low[x] >> 1) >= WIDE >> 1:
            return WIDE
        return self.high[x] - self.low[x] + 1

    def contains(self, x: int, value: int) -> bool:
        if value < self.low[x] or value > self.high[x]:
            return False
        if not self.has_holes[x]:
            return True
        cell = self.origin[x] + value
        return self.bits[cell >> 6] & native.bit(cell) != 0

    def following(self, x: int, value: int) -> int:
        """The least value of view x from `value` on, which is not below its bounds; above them, `value` itself."""
        if not self.has_holes[x] or value > self.high[x]:
            return value
        if views.is_negated(x):
            cell = self.origin[views.negated(x)] - value
            place = cell >> 6
            word = self.bits[place] & native.bits_through(cell)
            while not word:
                place -= 1
                word = self.bits[place]
            return self.origin[views.negated(x)] - (place << 6) - native.highest_bit(word)
        cell = self.origin[x] + value
        place = cell >> 6
        word = self.bits[place] & native.bits_from(cell)
        while not word:
            place += 1
            word = self.bits[place]
        return (place << 6) + native.lowest_bit(word) - self.origin[x]

    def mask(self, x: int, base: int) -> int:
        """The domain as a word whose bit 0 is `base`. All values must lie in `base .. base + 63`."""
        low, high = self.low[x], self.high[x]
        within = native.bits_from(low - base) & native.bits_through(high - base)
        if not self.has_holes[x]:
            return within
        cell = self.origin[x] + low
        word = self.bits[cell >> 6] >> (cell & 63)
        if (cell & 63) + high - low > 63:
            word |= (self.bits[(cell >> 6) + 1] & native.bits_through((cell & 63) - 1)) << (64 - (cell & 63))
        return ((word & native.bits_through(high - low)) << (low - base)) & within

    def set_lower(self, x: int, value: int, note: int) -> bool:
        if value <= self.low[x]:
            return True
        if value > self.high[x]:
            return self._refuse(kinds.AT_LEAST, x, value, note)
        self._raise(kinds.AT_LEAST, x, value, self.cause, note)
        if self.has_holes[x]:
            old = self.event_old[self.event_count - 1]
            origin = self.origin[views.variable_of(x)]
            if views.is_negated(x):
                self.size[views.negated(x)] -= self._count_cells(origin - value + 1, origin - old)
            else:
                self.size[x] -= self._count_cells(origin + old, origin + value - 1)
            self._settle(x)
        return True

    def set_upper(self, x: int, value: int, note: int) -> bool:
        return self.set_lower(views.negated(x), -value, note)

    def remove(self, x: int, value: int, note: int) -> bool:
        """Remove a value. A variable without holes can lose only a bound; any other value stays."""
        low, high = self.low[x], self.high[x]
        if value < low or value > high:
            return True
        if low == high:
            return self._refuse(kinds.DIFFERS, x, value, note)
        if not self.has_holes[x]:
            if value == low:
                self._raise(kinds.TRIMMED, x, value + 1, self.cause, note)
            elif value == high:
                self._raise(kinds.TRIMMED, views.negated(x), 1 - value, self.cause, note)
            return True
        cell = self.origin[x] + value
        if not self.bits[cell >> 6] & native.bit(cell):
            return True
        self.removed_at[cell] = self._record(kinds.DIFFERS, x, value, self.cause, note)
        self.bits[cell >> 6] ^= native.bit(cell)
        self.size[x] -= 1
        if value == low:
            self._settle(x)
        elif value == high:
            self._settle(views.negated(x))
        return True

    def assign(self, x: int, value: int, note: int) -> bool:
        if not self.contains(x, value):
            return self._refuse(kinds.EQUAL, x, value, note)
        if self.low[x] == self.high[x]:
            return True
        cause = self.cause
        if self.has_holes[x]:
            self.fixed_at[x] = self._record(kinds.EQUAL, x, value, cause, note)
            self.size[x] = 1
            cause = kinds.ASSIGNED
        if self.low[x] < value:
            self._raise(kinds.AT_LEAST, x, value, cause, note)
        if self.high[x] > value:
            self._raise(kinds.AT_LEAST, views.negated(x), -value, cause, note)
        return True

    def impose(self, kind: int, x: int, value: int, note: int) -> bool:
        if kind == kinds.AT_LEAST:
            return self.set_lower(x, value, note)
        return self.assign(x, value, note) if kind == kinds.EQUAL else self.remove(x, value, note)

    def fail(self, note: int) -> bool:
        return self._refuse(kinds.NONE, kinds.NONE, 0, note)

    def new_state(self, count: int) -> int:
        """Reserve zeroed words of `state`, and give the first one's slot."""
        self.state_count += count
        if self.state_count > self.state_capacity:
            self.state_capacity = 2 * self.state_count
            self.state = native.grow_words(self.memory, self.state, self.state_capacity)
        return self.state_count - count

    def write(self, slot: int, content: int) -> bool:
        if self.level > 0:
            if self.write_count == self.write_capacity:
                self.write_capacity *= 2
                self.write_slot = native.grow_longs(self.memory, self.write_slot, self.write_capacity)
                self.write_old = native.grow_words(self.memory, self.write_old, self.write_capacity)
            self.write_slot[self.write_count] = slot
            self.write_old[self.write_count] = self.state[slot]
            self.write_count += 1
        self.state[slot] = content
        return True

    def open_level(self) -> bool:
        if self.level == self.level_capacity:
            self.level_capacity *= 2
            self.level_events = native.grow_longs(self.memory, self.level_events, self.level_capacity)
            self.level_writes = native.grow_longs(self.memory, self.level_writes, self.level_capacity)
        self.level_events[self.level] = self.event_count
        self.level_writes[self.level] = self.write_count
        self.level += 1
        self.cause = kinds.DECIDED
        return True

    def backtrack(self, level: int) -> None:
        """Undo all that happened above `level`."""
        self.cause = kinds.DECIDED
        if level >= self.level:
            return
        start = self.level_events[level]
        for event in range(self.event_count - 1, start - 1, -1):
            x, kind = self.event_view[event], self.event_kind[event]
            if self.event_size[event]:
                self.size[views.variable_of(x)] = self.event_size[event]
            if kind == kinds.DIFFERS:
                cell = self.origin[x] + self.event_value[event]
                self.bits[cell >> 6] |= native.bit(cell)
            elif kind != kinds.EQUAL:
                self.low[x] = self.event_old[event]
                self.high[views.negated(x)] = -self.event_old[event]
                self.last_event[x] = self.event_previous[event]
        for write in range(self.write_count - 1, self.level_writes[level] - 1, -1):
            self.state[self.write_slot[write]] = self.write_old[write]
        self.event_count = self.propagated = start
        self.write_count = self.level_writes[level]
        self.level = level

    def forget_root(self) -> None:
        """Drop the trail at level 0, once every event on it has been propagated: it is never undone or explained."""
        for event in range(self.event_count):
            x, kind = self.event_view[event], self.event_kind[event]
            if kind == kinds.DIFFERS:
                self.removed_at[self.origin[x] + self.event_value[event]] = kinds.NONE
            elif kind == kinds.EQUAL:
                self.fixed_at[x] = kinds.NONE
            else:
                self.last_event[x] = kinds.NONE
        self.event_count = self.propagated = 0

    def _settle(self, x: int) -> bool:
        """Move the lower bound of a view with holes onto a value, and see whether that fixes the variable."""
        value = self.following(x, self.low[x])
        if value != self.low[x]:
            self._raise(kinds.AT_LEAST, x, value, kinds.HOLES, 0)
        if value == self.high[x]:
            x = views.variable_of(x)
            self.fixed_at[x] = self._record(kinds.EQUAL, x, self.low[x], kinds.BOUNDS_MET, 0)
        return True

    def _count_cells(self, first: int, last: int) -> int:
        word = self.bits[first >> 6] & native.bits_from(first)
        count = 0
        for place in range((first >> 6) + 1, (last >> 6) + 1):
            count += native.bit_count(word)
            word = self.bits[place]
        return count + native.bit_count(word & native.bits_through(last))

    def _raise(self, kind: int, x: int, value: int, cause: int, note: int) -> bool:
        event = self._record(kind, x, value, cause, note)
        self.event_old[event] = self.low[x]
        self.event_previous[event] = self.last_event[x]
        self.last_event[x] = event
        self.low[x] = value
        self.high[views.negated(x)] = -value
        if self.level == 0:
            self.root_low[x] = value
        return True

    def _record(self, kind: int, x: int, value: int, cause: int, note: int) -> int:
        event = self.event_count
        if event == self.event_capacity:
            self._grow_trail()
        self.event_count = event + 1
        self.event_kind[event] = kind
        self.event_view[event] = x
        self.event_value[event] = value
        self.event_cause[event] = cause
        self.event_note[event] = note
        self.event_level[event] = self.level
        self.event_size[event] = self.size[views.variable_of(x)] if self.has_holes[x] else 0
        return event

    def _refuse(self, kind: int, x: int, value: int, note: int) -> bool:
        self.failed_kind, self.failed_view, self.failed_value = kind, x, value
        self.failed_cause, self.failed_note = self.cause, note
        return False

    def _grow_trail(self) -> bool:
        capacity = 2 * self.event_capacity
        self.event_kind = native.grow_ints(self.memory, self.event_kind, capacity)
        self.event_view = native.grow_ints(self.memory, self.event_view, capacity)
        self.event_cause = native.grow_ints(self.memory, self.event_cause, capacity)
        self.event_level = native.grow_ints(self.memory, self.event_level, capacity)
        self.event_size = native.grow_ints(self.memory, self.event_size, capacity)
        self.event_previous = native.grow_ints(self.memory, self.event_previous, capacity)
        self.event_value = native.grow_longs(self.memory, self.event_value, capacity)
        self.event_old = native.grow_longs(self.memory, self.event_old, capacity)
        self.event_note = native.grow_longs(self.memory, self.event_note, capacity)
        self.event_capacity = capacity
        return True
