"""Conflict analysis: from a failure to a clause that prevents it."""

from __future__ import annotations

from cspl.engine import kinds, native, tuning
from cspl.engine.core import views
from cspl.engine.core.solver import Solver
from cspl.engine.core.vector import Vector

# The marks of an event.
UNSEEN = 0
SINGLE = 1  # in the clause, for one removed value
WHOLE = 2  # in the clause
IMPLIED = 3  # not in the clause, but follows from it
NOT_IMPLIED = 4


class Analysis:
    """Resolves along the trail to the first unique implication point, then minimizes the clause.

    It works on events, each with the weakest bound that is needed of it, and makes literals only of those that remain.
    """

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.store = solver.store
        self.why = solver.why
        self.memory: native.Memory = {}
        self.capacity = 0
        self.mark = native.ints(self.memory, 0)
        self.needed = native.longs(self.memory, 0)
        self.involved = native.ints(self.memory, 0)  # the events of the conflict, then those that minimizing marked
        self.earlier = native.ints(self.memory, 0)  # those of the clause that lie below the conflict's level
        self.level_seen = native.longs(self.memory, 0)
        self.strongest = Vector()  # for each view, 1 + an event of the clause
        self.marked_count = self.earlier_count = 0
        self.stamp = 0
        self.clause = Vector()
        self.jump_level = self.glue = 0
        self.max_depth, self.max_resolved = tuning.MINIMIZATION_DEPTH, self.store.parameters.max_resolved

    def learn(self) -> bool:
        """Fill `clause`: first the literal that it asserts, and then its latest other. False if the root fails."""
        store, why = self.store, self.why
        self._prepare()
        if store.level == 1 and store.event_count - store.level_events[0] > self.max_resolved:
            return self._negate_only_decision()
        self.solver.explain_failure()
        event = kinds.NONE
        for fact in range(why.count):
            event = max(event, why.event[fact])
        if event == kinds.NONE:
            return False
        level = store.event_level[event]
        unresolved = self._absorb(level)
        while unresolved > 1:
            why.count = 0
            self.solver.explain(event, self.needed[event])
            unresolved += self._absorb(level) - 1
            event -= 1
            while self.mark[event] == UNSEEN:
                event -= 1
        self._minimize()
        self._drop_weaker_bounds(event)
        return self._clause(event)

    def decisions_behind(self, literal: int) -> list[int]:
        """The decisions, as literals, from which a literal that holds has followed."""
        store, why = self.store, self.why
        self._prepare()
        self.solver.clauses.state(why, literal)
        self._absorb(0)
        decisions = []
        for event in range(store.event_count - 1, -1, -1):
            if self.mark[event] == UNSEEN:
                continue
            if store.event_cause[event] == kinds.DECIDED:
                self.mark[event], self.needed[event] = WHOLE, store.event_value[event]
                decisions.append(self.literal_of(event))
            else:
                why.count = 0
                self.solver.explain(event, self.needed[event])
                self._absorb(0)
        return decisions

    def literal_of(self, event: int) -> int:
        """The literal for what the conflict needed of an event."""
        literals = self.solver.literals
        x, kind, value = self.store.event_view[event], self.store.event_kind[event], self.needed[event]
        if kind == kinds.EQUAL:
            return literals.equal(x, value)
        if kind == kinds.DIFFERS:
            return views.negated(literals.equal(x, value))
        if self.mark[event] == SINGLE:
            return views.negated(literals.equal(views.variable_of(x), views.oriented(x, value - 1)))
        return literals.fleeting(x, value)

    def known_literal_of(self, event: int) -> int:
        """Like `literal_of`, but for a bound it makes none: it gives the next stronger one that holds, or NONE."""
        literals, x, root_low = self.solver.literals, self.store.event_view[event], self.store.root_low
        if self.mark[event] == SINGLE or not self._is_bound(event) or root_low[x] + root_low[views.negated(x)] == -1:
            return self.literal_of(event)
        if x >= literals.sole.count or (rank := literals.rank(x, self.needed[event])) == literals.bounds.length[x]:
            return kinds.NONE
        literal = literals.bounds.items[literals.bounds.start[x] + rank]
        return literal if literals.value[literal] <= self.store.event_value[event] else kinds.NONE

    def _prepare(self) -> bool:
        for place in range(self.marked_count):
            self.mark[self.involved[place]] = UNSEEN
        self.marked_count = self.earlier_count = self.why.count = 0
        self.strongest.extend_to(self.store.view_count, 0)
        wanted = max(self.store.event_capacity, self.store.level_capacity) + 1
        if wanted > self.capacity:
            self.capacity = wanted
            self.mark = native.grow_ints(self.memory, self.mark, wanted)
            self.needed = native.grow_longs(self.memory, self.needed, wanted)
            self.involved = native.grow_ints(self.memory, self.involved, wanted)
            self.earlier = native.grow_ints(self.memory, self.earlier, wanted)
            self.level_seen = native.grow_longs(self.memory, self.level_seen, wanted)
        return True

    def _negate_only_decision(self) -> bool:
        event = self.store.level_events[0]
        self._set_mark(event, WHOLE)
        self.needed[event] = self.store.event_value[event]
        return self._clause(event)

    def _set_mark(self, event: int, mark: int) -> None:
        self.mark[event] = mark
        self.involved[self.marked_count] = event
        self.marked_count += 1

    def _absorb(self, level: int) -> int:
        """Take the facts of `why` into the clause, and count the new ones of the conflict's level."""
        why = self.why
        fresh = 0
        for fact in range(why.count):
            event, bound = why.event[fact], why.bound[fact]
            if self.mark[event] == UNSEEN:
                self._set_mark(event, SINGLE if why.single[fact] else WHOLE)
                self.needed[event] = bound
                if self.store.event_level[event] == level:
                    fresh += 1
                else:
                    self.earlier[self.earlier_count] = event
                    self.earlier_count += 1
            elif not self._covers(fact):
                self.mark[event] = WHOLE
                self.needed[event] = max(self.needed[event], bound)
        return fresh

    def _covers(self, fact: int) -> bool:
        """Whether what the clause says of the fact's event implies the fact."""
        event = self.why.event[fact]
        if self.mark[event] == SINGLE:
            return self.why.single[fact] != 0 and self.why.bound[fact] == self.needed[event]
        return self.mark[event] == WHOLE and self.why.bound[fact] <= self.needed[event]

    def _minimize(self) -> bool:
        self._stamp_levels()
        kept = 0
        for place in range(self.earlier_count):
            event = self.earlier[place]
            self.why.count = 0
            if not self._follows(event, self.needed[event], 0):
                self.earlier[kept] = event
                kept += 1
        self.earlier_count = kept
        return True

    def _follows(self, event: int, bound: int, depth: int) -> bool:
        """Whether the event follows from earlier ones of the clause."""
        store, why = self.store, self.why
        if store.event_cause[event] == kinds.DECIDED or depth > self.max_depth:
            return False
        first = why.count
        self.solver.explain(event, bound)
        last = why.count
        for fact in range(first, last):  # first the quick ways to say no
            other = why.event[fact]
            if self.mark[other] == NOT_IMPLIED or self.level_seen[store.event_level[other]] != self.stamp:
                return False
        for fact in range(first, last):
            other = why.event[fact]
            if self.mark[other] == UNSEEN:
                why.count, self.needed[other] = last, store.event_value[other]
                self._set_mark(other, IMPLIED if self._follows(other, self.needed[other], depth + 1) else NOT_IMPLIED)
            if self.mark[other] != IMPLIED and not self._covers(fact):
                return False
        return True

    def _drop_weaker_bounds(self, asserted: int) -> None:
        """Of the facts that bound one view, the latest implies the others."""
        self._note_bound(asserted)
        for place in range(self.earlier_count):
            self._note_bound(self.earlier[place])
        kept = 0
        for place in range(self.earlier_count):
            event = self.earlier[place]
            if not self._is_bound(event) or self.strongest.items[self.store.event_view[event]] <= event + 1:
                self.earlier[kept] = event
                kept += 1
        self.earlier_count = kept
        self.strongest.items[self.store.event_view[asserted]] = 0
        for place in range(kept):
            self.strongest.items[self.store.event_view[self.earlier[place]]] = 0

    def _is_bound(self, event: int) -> bool:
        return self.store.event_kind[event] != kinds.EQUAL and self.store.event_kind[event] != kinds.DIFFERS

    def _note_bound(self, event: int) -> None:
        if self._is_bound(event) and self.mark[event] == WHOLE:
            x = self.store.event_view[event]
            self.strongest.items[x] = max(self.strongest.items[x], event + 1)

    def _stamp_levels(self) -> int:
        """Mark the levels below the conflict's that the clause touches, and count them."""
        self.stamp += 1
        count = 0
        for place in range(self.earlier_count):
            level = self.store.event_level[self.earlier[place]]
            count += self.level_seen[level] != self.stamp
            self.level_seen[level] = self.stamp
        return count

    def _clause(self, asserted: int) -> bool:
        self.glue = 1 + self._stamp_levels()
        for place in range(1, self.earlier_count):
            if self.earlier[place] > self.earlier[0]:
                self.earlier[0], self.earlier[place] = self.earlier[place], self.earlier[0]
        self.jump_level = self.store.event_level[self.earlier[0]] if self.earlier_count else 0
        self.clause.count = 0
        self.clause.push(views.negated(self.literal_of(asserted)))
        for place in range(self.earlier_count):
            self.clause.push(views.negated(self.literal_of(self.earlier[place])))
        return True
