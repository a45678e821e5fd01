"""The clause store, for the model's clauses and learned ones."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.lists import Lists
from cspl.engine.core.literals import Literals
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression

# A clause is a place in the arena: its length, its glue, when it was last used, and then its literals.
GLUE = 1  # the number of levels in it when it was learned; 0 for one that is kept for good
LAST_USED = 2
HEADER = 3
GOOD_GLUE = 3


class Clauses(Propagator):
    """Relation: in each clause, some literal holds. Strength: unit propagation. Cost: two watched literals a clause.

    The watched literals are a clause's first two, and the one that it implied is its first.
    """

    def __init__(self, store: Store, literals: Literals) -> None:
        super().__init__(store, ())
        self.literals = literals
        # For each literal, the clauses to visit when it becomes true, each with a literal that satisfies it if true.
        # The place of a binary clause is complemented, so that it is mostly left unread.
        self.watches = Lists()
        self.used = 0
        self.capacity = 256
        self.arena = native.ints(self.memory, self.capacity)
        self.learned_count = 0
        self.clock = 0

    def wakes(self) -> list[Wake]:
        return []  # the solver shows it every event

    def propagate(self) -> bool:
        return True

    def is_true(self, literal: int) -> bool:
        kind, x, value = self.literals.kind[literal], self.literals.view[literal], self.literals.value[literal]
        if kind == kinds.AT_LEAST:
            return self.store.low[x] >= value
        if kind == kinds.EQUAL:
            return self.store.low[x] == value and self.store.high[x] == value
        if value < self.store.low[x] or value > self.store.high[x]:
            return True
        cell = self.store.origin[x] + value
        return self.store.bits[cell >> 6] & native.bit(cell) == 0

    def add(self, clause: list[int], glue: int) -> int:
        """Store two or more distinct literals. The first two must be the last to have become false, if they are."""
        place = self.used
        self.used += HEADER + len(clause)
        if self.used > self.capacity:
            self.capacity = 2 * self.used
            self.arena = native.grow_ints(self.memory, self.arena, self.capacity)
        self.arena[place], self.arena[place + GLUE], self.arena[place + LAST_USED] = len(clause), glue, self.clock
        for offset in range(len(clause)):
            self.arena[place + HEADER + offset] = clause[offset]
        self.learned_count += glue > 0
        self.watches.reserve(self.literals.count)
        self._watch(place)
        return place

    def notice(self, event: int) -> bool:
        """Visit the clauses that watch a literal which the event made false."""
        store, literals = self.store, self.literals
        x, kind, value = store.event_view[event], store.event_kind[event], store.event_value[event]
        if kind == kinds.EQUAL:
            return self._notice_cell(store.origin[x] + value, 1)
        if kind == kinds.DIFFERS:
            return self._notice_cell(store.origin[x] + value, 0)
        old = store.event_old[event]
        if x < literals.bounds.count and literals.bounds.length[x]:
            first = 0 if literals.bounds.length[x] == 1 else literals.rank(x, old + 1)
            for rank in range(first, literals.bounds.length[x]):
                literal = literals.bounds.items[literals.bounds.start[x] + rank]
                if literals.value[literal] > value:
                    break
                if literals.value[literal] > old and not self._visit(literal):
                    return False
        if store.has_holes[x] and literals.cell_capacity and store.event_cause[event] != kinds.HOLES:
            store.work += (value - old) >> 2
            for passed in range(old, value):
                cell = store.origin[x & ~1] + (-passed if x & 1 else passed)
                if store.bits[cell >> 6] & native.bit(cell) and not self._notice_cell(cell, 0):
                    return False
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        literals = self.literals
        self.arena[note + LAST_USED] = self.clock
        for place in range(note + HEADER + 1, note + HEADER + self.arena[note]):
            fact = self.arena[place] ^ 1
            if literals.kind[fact] == kinds.AT_LEAST:
                why.at_least(literals.view[fact], literals.value[fact])
            elif literals.kind[fact] == kinds.EQUAL:
                why.equal(literals.view[fact], literals.value[fact])
            else:
                why.differs(literals.view[fact], literals.value[fact])
        return True

    def relation(self, term: Terms, note: int) -> Expression:
        operators = {kinds.AT_LEAST: ">=", kinds.EQUAL: "==", kinds.DIFFERS: "!="}
        meanings = [self.literals.meaning(literal) for literal in self.clause_at(note)]
        return build.apply("or", *[build.apply(operators[kind], term(x), value) for kind, x, value in meanings])

    def clause_at(self, place: int) -> list[int]:
        return [self.arena[place + HEADER + offset] for offset in range(self.arena[place])]

    def reduce(self, keep: int, first_free_literal: int) -> None:
        """At the root's fixpoint: keep the best `keep` learned clauses, and strip what the root has settled."""
        ranks = []
        place = 0
        while place < self.used:
            if self.arena[place + GLUE]:
                ranks.append(self._rank(place))
            place += HEADER + self.arena[place]
        ranks.sort(reverse=True)
        least = ranks[keep] + 1 if keep < len(ranks) else 0
        in_use = bytearray(self.literals.count >> 1)
        self.watches.clear()
        self.store.work += self.used
        end, place = self.used, 0
        self.used = self.learned_count = 0
        while place < end:
            length = self.arena[place]
            if not self.arena[place + GLUE] or self._rank(place) >= least:
                self._move_down(place, in_use)
            place += HEADER + length
        self.literals.release(first_free_literal, in_use)

    def _rank(self, place: int) -> int:
        """Low glue counts first, then recent use; the place breaks ties."""
        rank = self.arena[place + LAST_USED] + (self.clock if self.arena[place + GLUE] <= GOOD_GLUE else 0)
        return rank * self.capacity + place

    def _move_down(self, place: int, in_use: bytearray) -> bool:
        length, glue, last_used = self.arena[place], self.arena[place + GLUE], self.arena[place + LAST_USED]
        target, kept = self.used, 0
        for source in range(place + HEADER, place + HEADER + length):
            literal = self.arena[source]
            if self.is_true(literal):
                return True
            if not self.is_true(literal ^ 1):
                self.arena[target + HEADER + kept] = literal
                in_use[literal >> 1] = 1
                kept += 1
        self.arena[target], self.arena[target + GLUE], self.arena[target + LAST_USED] = kept, glue, last_used
        self.used += HEADER + kept
        self.learned_count += glue > 0
        return self._watch(target)

    def _watch(self, place: int) -> bool:
        first, second = self.arena[place + HEADER], self.arena[place + HEADER + 1]
        reference = ~place if self.arena[place] == 2 else place
        self.watches.append_pair(first ^ 1, second, reference)
        return self.watches.append_pair(second ^ 1, first, reference)

    def _notice_cell(self, cell: int, equal: int) -> bool:
        if cell >= self.literals.cell_capacity or not self.literals.differs_at[cell]:
            return True
        return self._visit(self.literals.differs_at[cell] ^ equal)

    def _visit(self, true_literal: int) -> bool:
        watches, arena = self.watches, self.arena
        if true_literal >= watches.count:
            return True
        start = watches.start[true_literal]
        end = start + watches.length[true_literal]
        self.store.work += 1 + end - start
        consistent = True
        kept = start
        for watch in range(start, end, 2):
            other, place = watches.items[watch], watches.items[watch + 1]
            if consistent and not self.is_true(other):
                first = (place if place >= 0 else ~place) + HEADER
                other = arena[first] ^ arena[first + 1] ^ true_literal ^ 1
                arena[first], arena[first + 1] = other, true_literal ^ 1
                if place < 0:
                    consistent = self.literals.enforce(other, ~place)
                elif not self.is_true(other):
                    if self._watch_another(place):
                        continue
                    consistent = self.literals.enforce(other, place)
            watches.items[kept], watches.items[kept + 1] = other, place
            kept += 2
        watches.length[true_literal] = kept - start
        return consistent

    def _watch_another(self, place: int) -> bool:
        """Replace the clause's second literal, which is false, by one that is not."""
        arena, first = self.arena, place + HEADER
        for candidate in range(first + 2, first + arena[place]):
            literal = arena[candidate]
            if not self.is_true(literal ^ 1):
                self.store.work += 2 + candidate - first
                arena[candidate], arena[first + 1] = arena[first + 1], literal
                return self.watches.append_pair(literal ^ 1, arena[first], place)
        self.store.work += arena[place]
        return False
