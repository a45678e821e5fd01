"""The clause store, for the model's clauses and learned ones."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.lists import Lists
from cspl.engine.core.literals import Literals
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.core.vector import Vector
from cspl.network import build
from cspl.network.expression import Expression

# A clause is a place in the arena: its length, these three, and then its literals.
GLUE = 1  # the number of levels in it when it was learned (its LBD); 0 for one that is kept for good
LAST_USED = 2
RESUME = 3  # the literal at which the last search for a new watch ended (Gent, 2013)
HEADER = 4
BINARY = -1  # in a watch, for the place of a clause of two literals, which is never read


class Clauses(Propagator):
    """Relation: in each clause, some literal holds. Strength: unit propagation. Cost: two watched literals a clause.

    The watched literals are a clause's first two, and the one that it implied is its first. A note is the clause's
    place; for a binary clause it is negative, and the complement of `reason × 2**32 + implied literal`.
    """

    def __init__(self, store: Store, literals: Literals) -> None:
        super().__init__(store, ())
        self.literals = literals
        # For each literal, the clauses to visit when it becomes true, each after a literal that satisfies it if true.
        self.watches = Lists()
        self.cursor = Vector()  # for each view, a rank among its `>=` literals
        self.used = 0
        self.capacity = 256
        self.arena = native.ints(self.memory, self.capacity)
        self.learned_count = 0
        self.clock = 0

    def wakes(self) -> list[Wake]:
        return []  # the solver shows it every event

    def propagate(self) -> bool:
        return True

    def add(self, clause: Vector, glue: int) -> int:
        """Store two or more distinct literals, and give the note under which it implies the first.

        The first two must be the last to have become false, if they are.
        """
        place, length = self.used, clause.count
        self.used += HEADER + length
        if self.used > self.capacity:
            self.capacity = 2 * self.used
            self.arena = native.grow_ints(self.memory, self.arena, self.capacity)
        for offset in range(length):
            self.arena[place + HEADER + offset] = clause.items[offset]
        self._head(place, length, glue, self.clock)
        self.watches.reserve(self.literals.count)
        self._watch(place)
        return place if length > 2 else ~((views.negated(clause.items[1]) << 32) + clause.items[0])

    def notice(self, event: int) -> bool:
        """Mark the literals that the event made true, and visit the clauses that watch their negations."""
        store, literals = self.store, self.literals
        x, kind, value = store.event_view[event], store.event_kind[event], store.event_value[event]
        if kind == kinds.EQUAL:
            return self._notice_cell(store.origin[x] + value, 1, event)
        if kind == kinds.DIFFERS:
            return self._notice_cell(store.origin[x] + value, 0, event)
        old = store.event_old[event]
        if x < literals.sole.count:
            if literals.sole.items[x] and store.level > 0:
                if not self._visit(literals.sole.items[x], event):
                    return False
            elif literals.bounds.length[x] and not self._notice_bounds(x, old, value, event):
                return False
        if store.has_holes[x] and literals.cell_capacity and store.event_cause[event] != kinds.HOLES:
            store.work += (value - old) >> 2
            origin = store.origin[views.variable_of(x)]
            for passed in range(old, value):
                cell = origin + views.oriented(x, passed)
                if store.bits[cell >> 6] & native.bit(cell) and not self._notice_cell(cell, 0, event):
                    return False
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        if note < 0:
            return self.state(why, ~note >> 32)
        self.arena[note + LAST_USED] = self.clock
        for place in range(note + HEADER + 1, note + HEADER + self.arena[note]):
            self.state(why, views.negated(self.arena[place]))
        return True

    def state(self, why: Explanation, literal: int) -> bool:
        """State a marked literal as a fact."""
        literals = self.literals
        event = literals.since[literal >> 1]
        if event == kinds.NONE:
            return True
        if literals.kind[literal] == kinds.DIFFERS and self.store.event_kind[event] != kinds.DIFFERS:
            return why.state(event, views.oriented(self.store.event_view[event], literals.value[literal]) + 1, True)
        return why.state(event, literals.value[literal], False)

    def relation(self, term: Terms, note: int) -> Expression:
        operators = {kinds.AT_LEAST: ">=", kinds.EQUAL: "==", kinds.DIFFERS: "!="}
        meanings = [self.literals.meaning(literal) for literal in self.clause_at(note)]
        return build.apply("or", *[build.apply(operators[kind], term(x), value) for kind, x, value in meanings])

    def clause_at(self, note: int) -> list[int]:
        if note < 0:
            return [~note & 0x7FFFFFFF, views.negated(~note >> 32)]
        return [self.arena[note + HEADER + offset] for offset in range(self.arena[note])]

    def reduce(self, keep: int, good_glue: int) -> None:
        """At the root's fixpoint: keep the best `keep` learned clauses, and strip what the root has settled."""
        ranks = []
        place = 0
        while place < self.used:
            if self.arena[place + GLUE]:
                ranks.append(self._rank(place, good_glue))
            place += HEADER + self.arena[place]
        ranks.sort(reverse=True)
        least = ranks[keep] + 1 if keep < len(ranks) else 0
        in_use = bytearray(self.literals.count >> 1)
        self.store.work += self.used
        end, place = self.used, 0
        self.used = self.learned_count = 0
        while place < end:
            length = self.arena[place]
            if not self.arena[place + GLUE] or self._rank(place, good_glue) >= least:
                self._move_down(place, in_use)
            place += HEADER + length
        self.watches.clear()
        for is_long in range(2):  # binary clauses first: they are cheap, and make short explanations
            place = 0
            while place < self.used:
                if (self.arena[place] > 2) == is_long:
                    self._watch(place)
                place += HEADER + self.arena[place]
        self.literals.release(in_use)

    def _rank(self, place: int, good_glue: int) -> int:
        """Low glue counts first, then recent use; the place breaks ties."""
        rank = self.arena[place + LAST_USED] + (self.clock if self.arena[place + GLUE] <= good_glue else 0)
        return rank * self.capacity + place

    def _head(self, place: int, length: int, glue: int, last_used: int) -> None:
        self.arena[place], self.arena[place + LAST_USED], self.arena[place + RESUME] = length, last_used, 2
        self.arena[place + GLUE] = glue if length > 2 else 0
        self.learned_count += glue > 0 and length > 2

    def _move_down(self, place: int, in_use: bytearray) -> bool:
        length, glue, last_used = self.arena[place], self.arena[place + GLUE], self.arena[place + LAST_USED]
        target, kept, marked = self.used, 0, self.literals.marked
        for source in range(place + HEADER, place + HEADER + length):
            literal = self.arena[source]
            if marked[literal]:
                return True
            if not marked[views.negated(literal)]:
                self.arena[target + HEADER + kept] = literal
                in_use[literal >> 1] = 1
                kept += 1
        self._head(target, kept, glue, last_used)
        self.used += HEADER + kept
        return True

    def _watch(self, place: int) -> bool:
        first, second = self.arena[place + HEADER], self.arena[place + HEADER + 1]
        reference = BINARY if self.arena[place] == 2 else place
        self.watches.append_pair(views.negated(first), second, reference)
        return self.watches.append_pair(views.negated(second), first, reference)

    def _notice_bounds(self, x: int, old: int, value: int, event: int) -> bool:
        """Visit the literals that a bound has passed. The first is sought from where the last such walk ended."""
        bounds, values = self.literals.bounds, self.literals.value
        if x >= self.cursor.count:
            self.cursor.extend_to(self.store.view_count, 0)
        start, length = bounds.start[x], bounds.length[x]
        rank = min(self.cursor.items[x], length)
        while rank > 0 and values[bounds.items[start + rank - 1]] > old:
            rank -= 1
        self.store.work += 3
        consistent = True
        while consistent and rank < length:
            literal = bounds.items[start + rank]
            if values[literal] > value:
                break
            self.store.work += 2
            consistent = values[literal] <= old or self._visit(literal, event)
            rank += 1
        self.cursor.items[x] = rank
        return consistent

    def _notice_cell(self, cell: int, equal: int, event: int) -> bool:
        if cell >= self.literals.cell_capacity or not self.literals.differs_at[cell]:
            return True
        return self._visit(self.literals.differs_at[cell] ^ equal, event)

    def _visit(self, true_literal: int, event: int) -> bool:
        literals, watches, arena, marked = self.literals, self.watches, self.arena, self.literals.marked
        if not marked[true_literal]:
            literals.mark(true_literal, event)
        if true_literal >= watches.count or not watches.length[true_literal]:
            return True
        start, items, false_literal = watches.start[true_literal], watches.items, views.negated(true_literal)
        end = start + watches.length[true_literal]
        self.store.work += 2 + ((end - start) >> 1)
        consistent = True
        kept = start
        for watch in range(start, end, 2):
            other, place = items[watch], items[watch + 1]
            if not marked[other] and consistent:
                if place < 0:
                    consistent = literals.enforce(other, ~((true_literal << 32) + other))
                else:
                    first = place + HEADER
                    other = arena[first] ^ arena[first + 1] ^ false_literal
                    if not marked[other]:
                        arena[first] = other
                        found = self._open_literal(place)
                        if found:
                            arena[first + 1], arena[first + found] = arena[first + found], false_literal
                            watches.append_pair(views.negated(arena[first + 1]), other, place)
                            items = watches.items
                            continue
                        arena[first + 1] = false_literal
                        consistent = literals.enforce(other, place)
            items[kept], items[kept + 1] = other, place
            kept += 2
        watches.length[true_literal] = kept - start
        return consistent

    def _open_literal(self, place: int) -> int:
        """Where the clause has a literal, beyond the watched ones, that is not marked as false; or 0."""
        arena, marked, first = self.arena, self.literals.marked, place + HEADER
        length, resume = arena[place], arena[place + RESUME]
        for offset in range(resume, length):
            if not marked[views.negated(arena[first + offset])]:
                self.store.work += 6 + ((offset - resume) >> 1)
                arena[place + RESUME] = offset
                return offset
        self.store.work += 6 + (length >> 1)
        for offset in range(2, resume):
            if not marked[views.negated(arena[first + offset])]:
                arena[place + RESUME] = offset
                return offset
        return 0
