"""Search that learns a clause from each failure (lazy clause generation: Ohrimenko, Stuckey and Codish, 2009)."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.engine import kinds, tuning
from cspl.engine.core import views
from cspl.engine.core.analysis import Analysis
from cspl.engine.core.guide import Guide
from cspl.engine.core.solver import Solver
from cspl.engine.core.vector import Vector
from cspl.engine.flatten.primitives import Meaning
from cspl.engine.search.branching import Branching
from cspl.engine.search.phases import Phases
from cspl.engine.search.restarts import Restarts

Hint = tuple[int, int, int]  # a variable, and its least and greatest value


class ClauseLearning:
    """Decisions come from the assumptions, then the hints, then the phases while it `follows_phases`, then `branching`.

    An assumption is a literal that must hold: when one cannot, `run` fails and leaves the assumptions to blame in
    `core`, and the solver is not refuted. A hint is taken unless it is false by then. All that is learned holds without
    either. Variables and propagators may be added between two restarts, at the root.
    """

    def __init__(self, solver: Solver, order: list[int], guide: Guide, phases: Phases) -> None:
        self.solver, self.store, self.guide = solver, solver.store, guide
        self.literals, self.clauses = solver.literals, solver.clauses
        self.analysis, self.branching, self.phases = Analysis(solver), Branching(solver, order, guide), phases
        self.assumptions = Vector()
        self.core: list[int] = []
        self.hints: list[Hint] = []
        self.assumed_slot = self.store.new_state(1)  # how many assumptions hold
        self.hint_slot = self.store.new_state(1)  # how many hints have been taken or passed over
        self.base_slot = self.store.new_state(1)  # the level of the last of these decisions
        self.follows_phases = False
        self.alternates = False  # between the phases and activity, from one restart to another
        self.exported: list[list[Meaning]] | None = None  # if a list, short learned clauses are appended to it

        self.decay = tuning.ACTIVITY_DECAY
        self.clause_limit, self.arena_limit = tuning.FIRST_REDUCTION, self.clauses.used + tuning.MAX_ARENA
        self.literal_limit = self.literals.count + tuning.MAX_FLEETING_LITERALS
        self.conflicts = self.phase_conflicts = self.nodes = 0
        self.restarts = Restarts(self.phases.chance)
        parameters = self.store.parameters
        self.probed, self.probe_count = 0, self.literals.count if parameters.allows("probing") else 0  # literals
        self.is_probing = parameters.forces("probing")
        self.probing_ends = tuning.FOREVER if self.is_probing else 0  # work

    def restart(self, hints: Sequence[Hint] = (), assumptions: Sequence[int] = ()) -> None:
        """Go back to the root."""
        self._backjump(0)
        self.guide.prepare()
        self.is_probing = self.probing_ends == tuning.FOREVER and self.probed < self.probe_count
        self.hints, self.core = list(hints), []
        self.assumptions.count = 0
        for literal in assumptions:
            self.assumptions.push(literal)
        self.store.write(self.assumed_slot, 0)
        self.store.write(self.hint_slot, 0)

    def run(self, until: int, max_conflicts: int) -> int:
        """Go on to a solution, a refutation, a core, or the given work or number of conflicts."""
        while self.conflicts < max_conflicts:
            outcome = self.solver.propagate(until)
            if outcome == kinds.PAUSED or self.solver.refuted:
                return outcome
            if outcome == kinds.FAILED:
                self._learn()
            elif self.is_probing:
                self._probe()
            elif self.restarts.is_due():
                self._start_over()
            elif self._is_crowded():
                self._reduce()
            else:
                literal = self._next_assumption()
                if literal != kinds.NONE and self.literals.holds(views.negated(literal)):
                    self.core = [literal, *self.analysis.decisions_behind(views.negated(literal))]
                    return kinds.FAILED
                if not self._decide(literal):
                    return kinds.CONSISTENT
        return kinds.PAUSED

    def _learn(self) -> bool:
        analysis, clause = self.analysis, self.analysis.clause
        self.conflicts += 1
        self.phase_conflicts += self.follows_phases
        self.clauses.clock += 1
        if not analysis.learn():
            self.solver.refuted = True
            return True
        self._bump()
        if self.solver.checker is not None:
            self.solver.checker.check_clause(self.solver, clause.to_list())
        if clause.count > 1:  # a run that settles literals for good should go on
            self.restarts.note_conflict(analysis.glue)
        if self.exported is not None and clause.count <= tuning.MAX_EXPORTED:
            self.exported.append([self.literals.meaning(literal) for literal in clause.to_list()])
        self._backjump(analysis.jump_level)
        if clause.count == 1:
            self.solver.add_clause(clause.to_list())
        else:
            self.store.cause = 0  # the clause store
            self.literals.enforce(clause.items[0], self.clauses.add(clause, analysis.glue))
        return True

    def _bump(self) -> bool:
        """The events of the conflict, and the reasons behind them that minimizing looked at; with those, 31 Challenge
        instances take a tenth less work. Bounds that only moved along with a hole or an assignment do not count."""
        store, analysis, activity = self.store, self.analysis, self.branching.activity
        for place in range(analysis.marked_count):
            event = analysis.involved[place]
            if store.event_cause[event] >= kinds.DECIDED or store.event_kind[event] == kinds.EQUAL:
                self.phases.blame(store.event_view[event])
                if (literal := analysis.known_literal_of(event)) != kinds.NONE:
                    activity.bump(literal >> 1)
        store.work += 12 * analysis.marked_count
        activity.decay(self.decay)
        return True

    def _backjump(self, level: int) -> bool:
        if level >= self.store.level:
            return True
        if not self.follows_phases and not self.is_probing:  # those would only spoil the values that activity found
            self.branching.save_values(level)
        self.solver.backtrack(level)
        return self.branching.reopen()

    def _start_over(self) -> bool:
        """Go back to the last assumption or hint, see whose turn it is to branch, and do some probing."""
        self._backjump(self.store.state[self.base_slot])
        if self.alternates:
            self.follows_phases = self.phase_conflicts * tuning.PHASE_RATIO < self.conflicts - self.phase_conflicts
        is_odd_period = self.conflicts // tuning.POLARITY_PERIOD % 2 == 1
        self.branching.assigns = self.branching.saves_values and is_odd_period
        self.restarts.begin(self.follows_phases)
        self.is_probing = self.store.level == 0 and self.probed < self.probe_count
        self.probing_ends = self.store.work + (self.store.work - self.probing_ends) // tuning.PROBING_RATIO
        return True

    def _probe(self) -> bool:
        """Try each of the model's literals once, alone. One that fails is learned from like any other decision."""
        store, marked = self.store, self.literals.marked
        self._backjump(0)
        while self.probed < self.probe_count and (marked[self.probed] or marked[views.negated(self.probed)]):
            self.probed += 1
        if self.probed == self.probe_count or store.work > self.probing_ends:
            self.is_probing = False
            return True
        self.probed += 1
        store.work += 20
        store.open_level()
        return self.literals.enforce(self.probed - 1, 0)

    def _decide(self, assumption: int) -> bool:
        """Make a decision, unless all is fixed."""
        store, literal = self.store, assumption
        if literal == kinds.NONE and self.hints:
            literal = self._next_hint()
        is_base = literal != kinds.NONE
        if literal == kinds.NONE and self.follows_phases:
            literal = self.phases.decision()
        if literal == kinds.NONE:
            literal = self.branching.decision()
        if literal == kinds.NONE:
            return False
        self.nodes += 1
        store.work += 20
        store.open_level()
        if is_base:
            store.write(self.base_slot, store.level)
        return self.literals.enforce(literal, 0)

    def _next_assumption(self) -> int:
        """The first that does not hold yet."""
        first = place = self.store.state[self.assumed_slot]
        while place < self.assumptions.count and self.literals.holds(self.assumptions.items[place]):
            place += 1
        if place > first:
            self.store.work += place - first
            self.store.write(self.assumed_slot, place)
        return self.assumptions.items[place] if place < self.assumptions.count else kinds.NONE

    def _next_hint(self) -> int:
        store = self.store
        first = store.state[self.hint_slot]
        for place in range(first, len(self.hints)):
            store.work += 10
            x, least, most = self.hints[place]
            if store.low[x] > most or store.high[x] < least or (store.low[x] >= least and store.high[x] <= most):
                continue
            if least < most or store.contains(x, least):
                store.write(self.hint_slot, place)
                return self.branching.towards(x, least, most)
        store.write(self.hint_slot, len(self.hints))
        return kinds.NONE

    def _is_crowded(self) -> bool:
        if self.literals.count - 2 * self.literals.spare.count > self.literal_limit:
            return True
        return self.clauses.learned_count > self.clause_limit or self.clauses.used > self.arena_limit

    def _reduce(self) -> bool:
        """Forget half of the learned clauses, once the root is at its fixpoint."""
        if self.store.level > 0:
            return self._backjump(0)
        self.clauses.reduce(self.clauses.learned_count // 2, tuning.GOOD_GLUE)
        self.clause_limit = min(tuning.MAX_LEARNED, self.clause_limit + tuning.REDUCTION_STEP)
        self.literal_limit = self.literals.count - 2 * self.literals.spare.count + tuning.MAX_FLEETING_LITERALS
        self.arena_limit = max(self.arena_limit, self.clauses.used + tuning.MAX_ARENA // 2)
        return True
