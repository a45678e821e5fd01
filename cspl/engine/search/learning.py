"""Search that learns a clause from each failure."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.activity import Activity
from cspl.engine.core.analysis import Analysis
from cspl.engine.core.guide import Guide
from cspl.engine.core.solver import Solver

DECAY = 0.95
RESTART_UNIT = 100  # conflicts, times the Luby sequence
FIRST_REDUCTION = 3000  # learned clauses
REDUCTION_STEP = 300
MAX_LEARNED = 100_000
MAX_FRESH_LITERALS = 500_000  # between two reductions
MAX_ARENA = 30_000_000  # literals of learned clauses


class Learning:
    """Branches on the literal that was most active in recent conflicts, the way that the guide points; with none left,
    on the variables in order. `wishes` come before all that, and each is taken unless it is false by then."""

    def __init__(self, solver: Solver, order: list[int], guide: Guide) -> None:
        self.solver, self.store, self.guide = solver, solver.store, guide
        self.literals, self.clauses = solver.literals, solver.clauses
        self.analysis = Analysis(solver)
        self.activity = Activity()  # of each pair of a literal and its negation
        self.memory: native.Memory = {}
        self.variable_count = len(order)
        self.variable = native.longs_from(self.memory, order)
        self.variable_slot = self.store.new_state(1)  # how many of them are known to be fixed
        self.wishes: list[tuple[int, int, int]] = []  # a variable, and its least and greatest value
        self.wish_slot = self.store.new_state(1)

        self.capacity = 16
        self.popped = native.ints(self.memory, self.capacity)  # pairs that left the heap, until they are open again
        self.popped_count = 0
        self.popped_slot = self.store.new_state(1)

        self.saves_phases = True
        self.first_free_literal = self.literals.count
        self.clause_limit, self.arena_limit = FIRST_REDUCTION, self.clauses.used + MAX_ARENA
        self.literal_limit = self.literals.count + MAX_FRESH_LITERALS
        self.conflicts = self.nodes = self.restarts = 0
        self.next_restart = RESTART_UNIT

    def restart(self, wishes: list[tuple[int, int, int]]) -> None:
        self._backjump(0)
        self.wishes = wishes
        self.store.write(self.wish_slot, 0)

    def run(self, until: int, max_conflicts: int) -> int:
        """Go on to a solution, a refutation, or the given work or number of conflicts."""
        while self.conflicts < max_conflicts:
            outcome = self.solver.propagate(until)
            if outcome == kinds.PAUSED or self.solver.refuted:
                return outcome
            if outcome == kinds.FAILED:
                self._learn()
            elif self.conflicts >= self.next_restart:
                self.restarts += 1
                self.next_restart = self.conflicts + RESTART_UNIT * self._luby(self.restarts + 1)
                self._backjump(0)
            elif self._is_crowded():
                self._reduce()
            elif not self._branch():
                return kinds.CONSISTENT
        return kinds.PAUSED

    def block(self) -> None:
        """Rule out the solution that it stands on, by the decisions that led there."""
        clause = []
        for level in range(self.store.level):
            kind, x, value, _, _, _ = self.solver.event(self.store.level_events[level])
            literal = self.literals.at_least(x, value) if kind == kinds.AT_LEAST else self.literals.equal(x, value)
            clause.append(literal ^ (kind != kinds.DIFFERS))
        self._backjump(0)
        self.solver.add_clause(clause)

    def _learn(self) -> bool:
        analysis = self.analysis
        self.conflicts += 1
        self.clauses.clock += 1
        clause = analysis.learn()
        if not clause:
            self.solver.refuted = True
            return True
        self._bump()
        self._backjump(analysis.jump_level)
        if len(clause) == 1:
            self.solver.add_clause(clause)
        else:
            self.store.cause = 0  # the clause store
            self.literals.enforce(clause[0], self.clauses.add(clause, analysis.glue))
        return True

    def _bump(self) -> bool:
        """Bounds that only moved along with a hole or an assignment do not count."""
        store, analysis = self.store, self.analysis
        for place in range(analysis.involved_count):
            event = analysis.involved[place]
            if store.event_cause[event] >= kinds.DECIDED or store.event_kind[event] == kinds.EQUAL:
                self.activity.bump(analysis.literal_of(event) >> 1)
        store.work += 12 * analysis.involved_count
        self.activity.decay(DECAY)
        return True

    def _backjump(self, level: int) -> bool:
        store = self.store
        if level >= store.level:
            return True
        if self.saves_phases:
            for event in range(store.level_events[level], store.event_count):
                x = store.event_view[event] & ~1
                if store.low[x] == store.high[x]:
                    self.guide.saved[x] = store.low[x]
        self.solver.backtrack(level)
        kept = store.state[self.popped_slot]
        for place in range(kept, self.popped_count):
            self.activity.insert(self.popped[place])
        self.popped_count = kept
        return True

    def _branch(self) -> bool:
        """Make a decision, unless all is fixed."""
        store = self.store
        literal = self._next_wish() if self.wishes else kinds.NONE
        if literal == kinds.NONE:
            literal = self._most_active()
        if literal == kinds.NONE:
            literal = self._next_variable()
        if literal == kinds.NONE:
            return False
        self.nodes += 1
        store.work += 20
        store.open_level()
        return self.literals.enforce(literal, 0)

    def _next_wish(self) -> int:
        store = self.store
        first = store.state[self.wish_slot]
        for place in range(first, len(self.wishes)):
            store.work += 10
            x, least, most = self.wishes[place]
            if store.low[x] > most or store.high[x] < least or (store.low[x] >= least and store.high[x] <= most):
                continue
            if least < most or store.contains(x, least):
                store.write(self.wish_slot, place)
                return self._towards(x, least, most)
        store.write(self.wish_slot, len(self.wishes))
        return kinds.NONE

    def _most_active(self) -> int:
        store, literals = self.store, self.literals
        while (pair := self.activity.pop()) != kinds.NONE:
            store.work += 12
            is_open = not self.clauses.is_true(2 * pair) and not self.clauses.is_true(2 * pair + 1)
            self._set_aside(pair, is_open)
            if is_open:
                x, value = literals.view[2 * pair], literals.value[2 * pair]
                if literals.kind[2 * pair] == kinds.EQUAL:
                    stays_near_best = not self.saves_phases and store.contains(x, self.guide.saved[x])
                    return literals.equal(x, self.guide.saved[x] if stays_near_best else value)
                wanted = self.guide.value(x & ~1)
                return literals.at_least(x, value) ^ ((-wanted if x & 1 else wanted) < value)
        return kinds.NONE

    def _set_aside(self, pair: int, decided_now: bool) -> bool:
        """Keep a pair out of the heap until the search leaves the level on which it has a value."""
        if self.popped_count == self.capacity:
            self.capacity *= 2
            self.popped = native.grow_ints(self.memory, self.popped, self.capacity)
        self.popped[self.popped_count] = pair
        if decided_now:
            self.store.write(self.popped_slot, self.popped_count)
        self.popped_count += 1
        return True

    def _next_variable(self) -> int:
        store = self.store
        first = store.state[self.variable_slot]
        for place in range(first, self.variable_count):
            x = self.variable[place]
            store.work += 1
            if store.low[x] < store.high[x]:
                store.write(self.variable_slot, place)
                value = self.guide.value(x)
                return self._towards(x, value, value)
        return kinds.NONE

    def _towards(self, x: int, least: int, most: int) -> int:
        """An open literal that brings the variable nearer to lying between the two."""
        if least == most and self.store.has_holes[x]:
            return self.literals.equal(x, least)
        return self.literals.at_least(x ^ 1, -most) if self.store.high[x] > most else self.literals.at_least(x, least)

    def _is_crowded(self) -> bool:
        literals_in_use = self.literals.count - 2 * len(self.literals.spare)
        if literals_in_use > self.literal_limit:
            return True
        return self.clauses.learned_count > self.clause_limit or self.clauses.used > self.arena_limit

    def _reduce(self) -> bool:
        """Forget half of the learned clauses, once the root is at its fixpoint."""
        if self.store.level > 0:
            return self._backjump(0)
        self.clauses.reduce(self.clauses.learned_count // 2, self.first_free_literal)
        self.clause_limit = min(MAX_LEARNED, self.clause_limit + REDUCTION_STEP)
        self.literal_limit = self.literals.count - 2 * len(self.literals.spare) + MAX_FRESH_LITERALS
        self.arena_limit = max(self.arena_limit, self.clauses.used + MAX_ARENA // 2)
        return True

    def _luby(self, position: int) -> int:
        """1, 1, 2, 1, 1, 2, 4, … from position 1."""
        while position & (position + 1):
            position -= (1 << native.highest_bit(position)) - 1
        return (position + 1) >> 1
