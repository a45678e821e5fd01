"""Min-conflicts with tabu and constraint weights, from a greedy start."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.conflicts import Conflicts
from cspl.engine.local.shapes import Shapes
from cspl.network.expression import Expression, Variable

PRUNING, PLACING, REPAIRING = 0, 1, 2
PRUNING_PASSES = 4
SAMPLES = 48  # of a wide domain
STEP_WORK = 3000  # a step looks at no more broken constraints once it has cost this much
TABU_SIZE = 2**16
ROUND_STEPS = 1000  # round r lasts r times as many
SIDEWAYS_PERCENT = 30  # how often a move that changes nothing is preferred to raising weights
NEVER = 2**60


class Walk:
    """Each step takes the best move of any variable in conflict. Two ways out of a local minimum take turns, since each
    is many times the better on some problems: making the broken constraints weigh more (as in PAWS), and moving uphill
    with the way back tabu (as in TabuCol).

    Raises `Unsupported` for a condition that has none of the `Shapes`.
    """

    def __init__(self, variables: Sequence[Variable], conditions: Iterable[Expression], seed: int) -> None:
        shapes = Shapes(variables, conditions)
        self.memory: native.Memory = {}
        self.chance = Chance(seed)
        self.conflicts = Conflicts(shapes)
        self.given, self.count = len(variables), len(shapes.domains)
        self._list_choices(shapes)
        self.steps = self.looks = 0
        self.phase, self.cursor, self.passes_left, self.pruned = PRUNING, 0, PRUNING_PASSES, False
        self.round = self.round_end = 0
        self.patience = 0  # how many raises of the weights come between two lowerings; 0 in a round of tabu
        self.looked_at = native.longs(self.memory, self.count)
        self.tabu_until = native.longs(self.memory, TABU_SIZE)
        self.heavy = native.ints(self.memory, self.conflicts.constraint_count)  # the constraints that weigh more than 1
        self.heavy_count = self.raises = 0
        self.fewest = NEVER
        self.best = native.longs(self.memory, self.count)
        self.moved = native.ints(self.memory, self.count)  # the variables that may differ from `best`
        self.has_moved = native.ints(self.memory, self.count)
        self.moved_count = 0
        self.chosen = self.chosen_value = self.chosen_change = self.ties = 0
        self.suspect_count = 0  # of the variables looked at in this step

    def _list_choices(self, shapes: Shapes) -> bool:
        """Write out the values of each narrow variable. A wide one has no choices listed."""
        self.first_choice = native.ints(self.memory, self.count)
        self.choice_count = native.ints(self.memory, self.count)
        self.choices = native.longs(self.memory, sum([shapes.domains[x].size for x in shapes.listed]))
        used = 0
        for x in shapes.listed:
            self.first_choice[x] = used
            for low, high in shapes.domains[x].intervals:
                for value in range(low, high + 1):
                    self.choices[used] = value
                    used += 1
            self.choice_count[x] = used - self.first_choice[x]
        return True

    def advance(self, work: int) -> bool:
        """Go on for about that much work. True when it stands on a solution."""
        conflicts = self.conflicts
        limit = conflicts.work + work
        while self.phase != REPAIRING or conflicts.broken_count:
            if conflicts.work >= limit:
                return False
            conflicts.work += 5
            if self.phase == REPAIRING:
                self._step()
            elif self.cursor == self.count:
                self._next_phase()
            else:
                self._visit(self.cursor)
                self.cursor += 1
        return True

    def values(self) -> list[int]:
        """The assignment that broke the fewest constraints. It has no meaning until the walk has `started`."""
        return [self.best[x] for x in range(self.given)]

    def started(self) -> bool:
        return self.fewest != NEVER

    def _next_phase(self) -> None:
        self.cursor = 0
        if self.phase == PRUNING and self.pruned and self.passes_left:
            self.pruned = False
            self.passes_left -= 1
        elif self.phase == PLACING:
            self.phase = REPAIRING
            self._keep_if_best()
        else:
            self.phase = PLACING

    def _visit(self, x: int) -> None:
        if self.conflicts.value[x] <= self.conflicts.high[x]:  # placed already
            return
        if self.phase == PRUNING:
            self._prune(x)
        else:
            self.chosen_change = NEVER
            self._look_at(x)
            self.conflicts.place(x, self.chosen_value)
            self._note_moved(x)

    def _prune(self, x: int) -> None:
        """Drop the values that clash with fixed variables, unless all do. If one is left, x is fixed too."""
        first, kept = self.first_choice[x], 0
        self.conflicts.work += 2 * self.choice_count[x]
        for place in range(first, first + self.choice_count[x]):
            if self.conflicts.cost_of(x, self.choices[place]) == 0:
                self.choices[first + kept] = self.choices[place]
                kept += 1
        if kept:
            self.choice_count[x] = kept
        if self.choice_count[x] == 1:
            self.conflicts.place(x, self.choices[first])
            self._note_moved(x)
            self.pruned = True

    def _next_round(self) -> None:
        self.round += 1
        self.round_end += ROUND_STEPS * self.round
        self.patience = 6 + self.chance.below(8) if self.round & 1 else 0

    def _step(self) -> None:
        conflicts = self.conflicts
        if self.steps == self.round_end:
            self._next_round()
        self.steps += 1
        self.chosen_change = NEVER
        limit, total = conflicts.work + STEP_WORK, conflicts.broken_count
        first, seen, self.suspect_count = self.chance.below(total), 0, 0
        while seen < total and conflicts.work < limit:
            for place in range(conflicts.find_culprits(conflicts.broken[self._wrapped(first + seen)])):
                self._suspect(conflicts.culprits[place])
            seen += 1
        if not self.patience:
            self._lower_weights()
            if self.chosen_change != NEVER:
                self._move(self.chance.below(10) + self.suspect_count * 6 // 10)
        elif self.chosen_change < 0 or (self.chosen_change == 0 and self.chance.below(100) < SIDEWAYS_PERCENT):
            self._move(1)
        else:
            for place in range(first, first + seen):
                self._raise_weight(conflicts.broken[self._wrapped(place)])
            self.raises += 1
            if self.raises >= self.patience:
                self._lower_weights()

    def _wrapped(self, place: int) -> int:
        return place if place < self.conflicts.broken_count else place - self.conflicts.broken_count

    def _suspect(self, x: int) -> None:
        """Look at a variable in conflict, once in a step."""
        self.conflicts.work += 2
        if self.looked_at[x] != self.steps and self.choice_count[x] != 1:
            self.looked_at[x] = self.steps
            self.suspect_count += 1
            self._look_at(x)

    def _look_at(self, x: int) -> None:
        """Weigh the other values of x against the best move so far."""
        conflicts = self.conflicts
        each = 1 + conflicts.first_term[x + 1] - conflicts.first_term[x]
        current_cost = conflicts.cost_of(x, conflicts.value[x]) if self.phase == REPAIRING else 0
        if self.choice_count[x]:
            conflicts.work += 4 + each * self.choice_count[x]
            self.looks += self.choice_count[x]
            for place in range(self.first_choice[x], self.first_choice[x] + self.choice_count[x]):
                value = self.choices[place]
                self._consider(x, value, conflicts.cost_of(x, value) - current_cost)
            return
        for sample in range(SAMPLES):
            conflicts.work += 5 * each
            self.looks += 1
            value = self._sample(x, sample)
            cost = conflicts.cost_of(x, value)
            self._consider(x, value, cost - current_cost)
            if cost == 0:
                return

    def _sample(self, x: int, sample: int) -> int:
        """A value of a wide variable: mostly one that is unused in its fullest group, where any other would clash."""
        conflicts = self.conflicts
        fullest, fewest = 0, NEVER
        for term in range(conflicts.first_term[x], conflicts.first_term[x + 1]):
            if conflicts.empty_count[conflicts.group[term]] < fewest:
                fullest, fewest = term, conflicts.empty_count[conflicts.group[term]]
        if 0 < fewest < NEVER and sample < min(SAMPLES - SAMPLES // 4, 2 * fewest):
            slot = conflicts.empty[conflicts.start[conflicts.group[fullest]] + self.chance.below(fewest)]
            value = conflicts.sign[fullest] * (slot - conflicts.shift[fullest])
            if conflicts.low[x] <= value <= conflicts.high[x]:
                return value
        return conflicts.low[x] + self.chance.below(conflicts.high[x] - conflicts.low[x] + 1)

    def _consider(self, x: int, value: int, change: int) -> None:
        if change > self.chosen_change or value == self.conflicts.value[x]:
            return
        record = not self.patience and self.conflicts.broken_count + change < self.fewest
        if self.tabu_until[self._tabu_place(x, value)] > self.steps and not record:
            return
        self.conflicts.work += 3
        self.ties = self.ties + 1 if change == self.chosen_change else 1
        if self.ties == 1 or self.chance.below(self.ties) == 0:
            self.chosen, self.chosen_value, self.chosen_change = x, value, change

    def _tabu_place(self, x: int, value: int) -> int:
        """Moves share places, which at worst makes one more of them tabu for a while."""
        return (x * 67 + value) & (TABU_SIZE - 1)

    def _move(self, tenure: int) -> None:
        x = self.chosen
        self.tabu_until[self._tabu_place(x, self.conflicts.value[x])] = self.steps + tenure + 1
        self.conflicts.lift(x)
        self.conflicts.place(x, self.chosen_value)
        self._note_moved(x)
        self._keep_if_best()

    def _note_moved(self, x: int) -> None:
        if not self.has_moved[x]:
            self.has_moved[x], self.moved[self.moved_count] = 1, x
            self.moved_count += 1

    def _keep_if_best(self) -> None:
        if self.conflicts.broken_count < self.fewest:
            self.fewest = self.conflicts.broken_count
            for place in range(self.moved_count):
                x = self.moved[place]
                self.best[x], self.has_moved[x] = self.conflicts.value[x], 0
            self.moved_count = 0

    def _raise_weight(self, constraint: int) -> None:
        if self.conflicts.weight[constraint] == 1:
            self.heavy[self.heavy_count] = constraint
            self.heavy_count += 1
        self.conflicts.reweigh(constraint, 1)

    def _lower_weights(self) -> None:
        kept = self.raises = 0
        for place in range(self.heavy_count):
            constraint = self.heavy[place]
            self.conflicts.reweigh(constraint, -1)
            if self.conflicts.weight[constraint] > 1:
                self.heavy[kept] = constraint
                kept += 1
        self.heavy_count = kept
