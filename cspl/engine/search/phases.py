"""The order of search that a model asks for."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.core.chance import Chance
from cspl.engine.core.solver import Solver
from cspl.engine.flatten.primitives import FlatPhase
from cspl.network.branching import ValueChoice, VariableChoice

# The two enumerations as integers, which compiled code can compare.
INPUT_ORDER, FEWEST, MOST, SMALLEST, LARGEST, BUSIEST, FEWEST_BUSIEST, REGRET, WEIGHTED = 0, 1, 2, 3, 4, 5, 6, 7, 8
LEAST, MIDDLE, MEDIAN, RANDOM, SPLIT, NOT_LEAST = 0, 1, 2, 3, 4, 5
VARIABLE_CHOICES = {
    VariableChoice.INPUT_ORDER: INPUT_ORDER,
    VariableChoice.FIRST_FAIL: FEWEST,
    VariableChoice.ANTI_FIRST_FAIL: MOST,
    VariableChoice.SMALLEST: SMALLEST,
    VariableChoice.LARGEST: LARGEST,
    VariableChoice.OCCURRENCE: BUSIEST,
    VariableChoice.MOST_CONSTRAINED: FEWEST_BUSIEST,
    VariableChoice.MAX_REGRET: REGRET,
    VariableChoice.DOM_W_DEG: WEIGHTED,
}
VALUE_CHOICES = {  # and whether it applies to the negation
    ValueChoice.MIN: (LEAST, 0),
    ValueChoice.MAX: (LEAST, 1),
    ValueChoice.MIDDLE: (MIDDLE, 0),
    ValueChoice.MEDIAN: (MEDIAN, 0),
    ValueChoice.RANDOM: (RANDOM, 0),
    ValueChoice.SPLIT: (SPLIT, 0),
    ValueChoice.REVERSE_SPLIT: (SPLIT, 1),
    ValueChoice.NOT_MIN: (NOT_LEAST, 0),
    ValueChoice.NOT_MAX: (NOT_LEAST, 1),
}


class Phases:
    """The terms of all phases lie end to end, each with its phase's choices and with where that phase ends."""

    def __init__(self, solver: Solver, phases: list[FlatPhase], seed: int) -> None:
        self.solver, self.store, self.chance = solver, solver.store, Chance(seed)
        self.memory: native.Memory = {}
        rows: list[tuple[int, ...]] = []
        for terms, variable_choice, value_choice in phases:
            shared = (len(rows) + len(terms), VARIABLE_CHOICES[variable_choice], *VALUE_CHOICES[value_choice])
            rows += [(*term, *shared) for term in terms]
        self.count = len(rows)
        self.view = native.longs_from(self.memory, [row[0] for row in rows])
        self.offset = native.longs_from(self.memory, [row[1] for row in rows])
        self.end = native.longs_from(self.memory, [row[2] for row in rows])
        self.variable_choice = native.longs_from(self.memory, [row[3] for row in rows])
        self.value_choice = native.longs_from(self.memory, [row[4] for row in rows])
        self.mirrored = native.longs_from(self.memory, [row[5] for row in rows])
        self.view_count = self.store.view_count
        self.failures = native.longs(self.memory, self.view_count)  # the conflicts that each variable had a part in
        self.pending, self.pending_level = kinds.NONE, 0
        self.first_slot = self.store.new_state(1)  # the terms before this one are fixed

    def blame(self, x: int) -> None:
        if x < self.view_count:
            self.failures[views.variable_of(x)] += 1

    def decision(self) -> int:
        """An open literal, or NONE when all terms are fixed."""
        store, pending = self.store, self.pending
        self.pending = kinds.NONE
        if pending != kinds.NONE and store.level == self.pending_level and store.low[pending] < store.high[pending]:
            return self.solver.literals.fleeting(pending, store.high[pending])
        first = known = store.state[self.first_slot]
        while first < self.count and store.low[self.view[first]] == store.high[self.view[first]]:
            first += 1
        store.work += first - known
        if first > known:
            store.write(self.first_slot, first)
        if first == self.count:
            return kinds.NONE
        best = first
        if self.variable_choice[first] != INPUT_ORDER:
            store.work += 2 * (self.end[first] - first)
            least = self._score(first)
            for place in range(first + 1, self.end[first]):
                if store.low[self.view[place]] < store.high[self.view[place]] and self._score(place) < least:
                    best, least = place, self._score(place)
        return self._literal(self.view[best] ^ self.mirrored[best], self.value_choice[best])

    def _score(self, place: int) -> float:
        """The lowest goes first."""
        store, view, choice = self.store, self.view[place], self.variable_choice[place]
        x = views.variable_of(view)
        if choice == FEWEST:
            return store.count(x)
        if choice == MOST:
            return -store.count(x)
        if choice == SMALLEST:
            return store.low[view] + self.offset[place]
        if choice == LARGEST:
            return -store.high[view] - self.offset[place]
        if choice == REGRET:
            return store.low[view] - store.following(view, store.low[view] + 1)
        degree = 1.0 + self.solver.degree(x)
        if choice == BUSIEST:
            return -degree
        if choice == FEWEST_BUSIEST:
            return store.count(x) + 1 / degree
        return store.count(x) / (degree + self.failures[x])

    def _literal(self, view: int, choice: int) -> int:
        store, literals = self.store, self.solver.literals
        x, low, high = views.variable_of(view), store.low[view], store.high[view]
        middle = (low >> 1) + (high >> 1) + (low & high & 1)
        if choice == SPLIT:
            return literals.fleeting(views.negated(view), -middle)
        if choice == NOT_LEAST:
            return literals.fleeting(view, low + 1)
        value = low
        if choice == MIDDLE:
            above, below = store.following(view, middle + 1), -store.following(views.negated(view), -middle)
            value = above if above - high < low - below else below
        elif choice != LEAST:
            value = self._ranked(
                view, self.chance.below(store.count(x)) if choice == RANDOM else (store.count(x) - 1) >> 1
            )
        if store.has_holes[x]:
            return literals.equal(x, views.oriented(view, value))
        if value == low:
            return literals.fleeting(views.negated(view), -value)
        # A variable without holes takes two decisions to be given a value between its bounds.
        self.pending, self.pending_level = views.negated(view), store.level + 1
        return literals.fleeting(view, value)

    def _ranked(self, view: int, rank: int) -> int:
        """The value with so many below it."""
        store, value = self.store, self.store.low[view]
        if not store.has_holes[view]:
            return value + rank
        store.work += rank
        for _ in range(rank):
            value = store.following(view, value + 1)
        return value
