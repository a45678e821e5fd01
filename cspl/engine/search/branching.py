"""Which literal clause learning decides on, when nothing else tells it."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.core.activity import Activity
from cspl.engine.core.guide import Guide
from cspl.engine.core.solver import Solver
from cspl.engine.core.vector import Vector


class Branching:
    """The literal that was most active in recent conflicts (VSIDS), the way that the guide points. With none left, the
    variables of `order`, and then all others."""

    def __init__(self, solver: Solver, order: list[int], guide: Guide) -> None:
        self.store, self.literals, self.guide = solver.store, solver.literals, guide
        self.activity = Activity()  # of each pair of a literal and its negation
        self.memory: native.Memory = {}
        self.order_count = len(order)
        self.order = native.longs_from(self.memory, order)
        self.fixed_slot = self.store.new_state(1)  # how many variables are known to be fixed, those of `order` first
        self.popped = Vector()  # pairs that have left the heap, until they are open again
        self.popped_slot = self.store.new_state(1)  # how many of them stay out at this level
        self.assigns = False  # it takes the most active `x == v` to be true, whatever value x had last
        self.saves_values = True  # or else the guide keeps to the values that it was given

    def save_values(self, level: int) -> None:
        """Call it before the solver backtracks to a level."""
        store = self.store
        if self.saves_values:
            for event in range(store.level_events[level], store.event_count):
                x = views.variable_of(store.event_view[event])
                if store.low[x] == store.high[x]:
                    self.guide.saved[x] = store.low[x]

    def reopen(self) -> bool:
        """Call it after the solver has backtracked."""
        kept = self.store.state[self.popped_slot]
        for place in range(kept, self.popped.count):
            self.activity.insert(self.popped.items[place])
        self.popped.count = kept
        return True

    def decision(self) -> int:
        """An open literal, or NONE when all variables are fixed."""
        literal = self._most_active()
        return self._next_variable() if literal == kinds.NONE else literal

    def towards(self, x: int, least: int, most: int) -> int:
        """An open literal that brings the variable nearer to lying between the two."""
        if least == most and self.store.has_holes[x]:
            return self.literals.equal(x, least)
        if self.store.high[x] > most:
            return self.literals.fleeting(views.negated(x), -most)
        return self.literals.fleeting(x, least)

    def _most_active(self) -> int:
        store, literals = self.store, self.literals
        while (pair := self.activity.pop()) != kinds.NONE:
            store.work += 12
            literal = 2 * pair
            self.popped.push(pair)
            if literals.marked[literal] or literals.marked[views.negated(literal)]:
                continue
            store.write(self.popped_slot, self.popped.count - 1)
            x, value = literals.view[literal], literals.value[literal]
            if literals.kind[literal] == kinds.EQUAL:
                if self.assigns:
                    return literal
                saved = self.guide.saved[x]
                return literal if saved == value or not store.contains(x, saved) else views.negated(literal)
            wanted = views.oriented(x, self.guide.value(views.variable_of(x)))
            return literal if wanted >= value else views.negated(literal)
        return kinds.NONE

    def _next_variable(self) -> int:
        store = self.store
        first = store.state[self.fixed_slot]
        for place in range(first, self.order_count + (store.view_count >> 1)):
            x = self.order[place] if place < self.order_count else 2 * (place - self.order_count)
            store.work += 1
            if store.low[x] < store.high[x]:
                store.write(self.fixed_slot, place)
                value = self.guide.value(x)
                return self.towards(x, value, value)
        return kinds.NONE
