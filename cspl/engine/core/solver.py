"""The propagation loop."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from cspl.engine import kinds, native
from cspl.engine.core import dispatch, views
from cspl.engine.core.clauses import Clauses
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.lists import Lists
from cspl.engine.core.literals import Literals
from cspl.engine.core.propagator import Propagator
from cspl.engine.core.store import Store
from cspl.engine.core.vector import Vector
from cspl.engine.parameters import DEFAULTS, Parameters

CLAUSES = 0  # the number of the clause store among the propagators
# A redundant propagator may spend this share of all work, and for each dead end it finds, the work of this many others.
ALLOWANCE = 1 / 32
REWARD = 4
CREEPING = 2000  # so many moves of bounds without a fixpoint, beyond a few for each view, suggest a cycle
MUTED_SPAN = 1000  # a creeping bound may be left short of its fixpoint while its variable has more values than these
LONG_TRAIL = 1_000_000


class Solver:
    """A store and its propagators. Every search runs on one of these."""

    def __init__(self, parameters: Parameters = DEFAULTS) -> None:
        self.store = Store(parameters)
        self.memory: native.Memory = {}
        self.literals = Literals(self.store)
        self.clauses = Clauses(self.store, self.literals)
        self.why = Explanation(self.store)
        self.refuted = False  # there is no solution, or no further one
        self.runs = self.conflicts = 0
        self.is_thrifty = not parameters.forces("redundant-propagators")  # or else those always run
        self.on_creeping: Callable[[Solver], None] | None = None
        self.checker: Any = None  # in checking mode; it sees each propagation end, and each learned clause

        self.propagators: list[Propagator] = []
        self.subscribers = Lists()  # pairs of propagator and tag, at 4 * view + kind of event
        self.capacity = 16
        self.cost = native.ints(self.memory, self.capacity)
        self.waiting = native.ints(self.memory, self.capacity)
        self.behind = native.ints(self.memory, self.capacity)  # the next in its queue
        self.balance = native.reals(self.memory, self.capacity)  # work earned less work spent
        self.front = native.longs_from(self.memory, [kinds.NONE] * (kinds.DEAR + 1))
        self.back = native.longs(self.memory, kinds.DEAR + 1)
        self.redundant_count = self.redundant_work = 0
        self.helper = kinds.NONE  # the redundant propagator that last changed something at this node
        self.streak = 0  # moves of bounds since the last fixpoint
        self.creeps = 0  # how often such a streak has grown too long since then
        self.muted = Vector()  # for each variable, whether a move of its bounds has ever been kept from its propagators
        self.scratch = Vector()
        self.add(self.clauses)

    def add(self, propagator: Propagator) -> None:
        if propagator.redundant and not self.store.parameters.allows("redundant-propagators"):
            return
        index = len(self.propagators)
        if index == self.capacity:
            self.capacity *= 2
            self.cost = native.grow_ints(self.memory, self.cost, self.capacity)
            self.waiting = native.grow_ints(self.memory, self.waiting, self.capacity)
            self.behind = native.grow_ints(self.memory, self.behind, self.capacity)
            self.balance = native.grow_reals(self.memory, self.balance, self.capacity)
        self.propagators.append(propagator)
        self.cost[index] = propagator.cost
        self.redundant_count += propagator.redundant
        self.subscribers.reserve(4 * self.store.view_count)
        for kind, x, tag in propagator.wakes():
            self.subscribers.append_pair(4 * x + kind, index, tag)
        self._enqueue(index)

    def add_clause(self, clause: list[int]) -> None:
        """Add a clause for good, at the root."""
        kept = self.scratch
        kept.count = 0
        if len(clause) > 2:
            clause = list(dict.fromkeys(clause))
        for literal in clause:
            if self.literals.holds(literal):
                return
            if not self.literals.holds(views.negated(literal)) and not (kept.count and kept.items[0] == literal):
                kept.push(literal)
        if kept.count > 1:
            self.clauses.add(kept, 0)
        elif not kept.count or not self.literals.enforce(kept.items[0], 0):
            self.refuted = True

    def propagate(self, until: int) -> int:
        """Run to the fixpoint, to a failure, or until the store's work reaches `until`."""
        store = self.store
        if self.refuted:
            return kinds.FAILED
        self.subscribers.reserve(4 * store.view_count)
        outcome = kinds.PAUSED
        while outcome == kinds.PAUSED and store.work < until:
            if self.streak > CREEPING + 4 * store.view_count:
                outcome = outcome if self._stop_creeping() else kinds.FAILED
            elif store.propagated < store.event_count:
                store.propagated += 1
                if not self._announce(store.propagated - 1):
                    outcome = kinds.FAILED
            elif (index := self._dequeue()) == kinds.NONE:
                outcome = kinds.CONSISTENT
            elif not self._run(index):
                outcome = kinds.FAILED
        store.cause = kinds.DECIDED
        if self.checker is not None and outcome != kinds.PAUSED:
            self.checker.check_propagation(self, outcome == kinds.FAILED)
        if outcome == kinds.FAILED:
            self._count_failure()
        elif (
            store.level == 0
            and store.propagated == store.event_count
            and (outcome != kinds.PAUSED or store.event_count > LONG_TRAIL)
        ):
            store.forget_root()
        if outcome != kinds.PAUSED:
            self.helper = kinds.NONE
            self.streak = self.creeps = 0
        return outcome

    def backtrack(self, level: int) -> None:
        """Return to a level, which was at its fixpoint when it was left."""
        if level < self.store.level:
            while self._dequeue() != kinds.NONE:
                pass
        self.store.backtrack(level)
        self.literals.unmark()

    def explain(self, event: int, bound: int) -> bool:
        """Add to `why` the facts that imply an event; for one that raised a bound, that imply `bound` at least."""
        store, why = self.store, self.why
        x, kind, cause = store.event_view[event], store.event_kind[event], store.event_cause[event]
        if cause == kinds.HOLES:
            why.at_least(x, store.event_old[event])
            for value in range(store.event_old[event], bound):
                why.differs(views.variable_of(x), views.oriented(x, value))
        elif cause == kinds.BOUNDS_MET:
            why.at_least(x, bound)
            why.at_most(x, bound)
        elif cause == kinds.ASSIGNED:
            why.equal(views.variable_of(x), store.low[views.variable_of(x)])
        else:
            if kind == kinds.TRIMMED:
                why.at_least(x, bound - 1)
                kind, x, bound = kinds.DIFFERS, views.variable_of(x), views.oriented(x, bound - 1)
            why.moment, why.kind, why.view, why.value = event, kind, x, bound
            self._ask(cause, store.event_note[event])
        return True

    def explain_failure(self) -> bool:
        """Put into `why` facts that cannot all hold."""
        store, why = self.store, self.why
        x, kind, value = store.failed_view, store.failed_kind, store.failed_value
        why.count = 0
        why.moment, why.kind, why.view, why.value = store.event_count, kind, x, value
        self._ask(store.failed_cause, store.failed_note)
        if kind == kinds.AT_LEAST:
            why.at_most(x, value - 1)
        elif kind == kinds.EQUAL:
            why.differs(x, value)
        elif kind == kinds.DIFFERS:
            why.equal(x, value)
        return True

    def event(self, event: int) -> tuple[int, int, int, int, int, int]:
        """An event's kind, view, value, former bound, cause and note."""
        store = self.store
        change = store.event_kind[event], store.event_view[event], store.event_value[event], store.event_old[event]
        return (*change, store.event_cause[event], store.event_note[event])

    def degree(self, x: int) -> int:
        """About how many constraints a variable has, clauses aside."""
        lengths = self.subscribers.length
        rises = lengths[4 * x + kinds.AT_LEAST] + lengths[4 * views.negated(x) + kinds.AT_LEAST]
        return (rises >> 2) + (lengths[4 * x + kinds.EQUAL] >> 1)

    def level_of(self, event: int) -> int:
        return self.store.event_level[event]

    def _ask(self, cause: int, note: int) -> bool:
        if cause < 0:
            return True
        propagator = dispatch.propagator(self.propagators, cause)
        return propagator.explain(self.why, note)

    def _announce(self, event: int) -> bool:
        store = self.store
        store.work += 4
        if self.literals.count:
            store.cause = CLAUSES
            if not self.clauses.notice(event):
                return False
        x, kind = store.event_view[event], store.event_kind[event]
        if kind == kinds.EQUAL or kind == kinds.DIFFERS:  # noqa: SIM109  (a tuple is slow uncompiled)
            return self._wake(4 * x + kind)
        if store.last_event[x] != event:
            return True  # a later event will wake the same propagators
        self.streak += 1
        if self.muted.count and self._is_muted(x):
            return self.store.count(views.variable_of(x)) > MUTED_SPAN and self.creeps > 1 or self._wake_all(x)
        if not self._wake(4 * x + kinds.AT_LEAST):
            return False
        # A variable without holes has no event of its own for being fixed.
        return (
            store.has_holes[x] != 0
            or store.event_value[event] < store.high[x]
            or self._wake(4 * views.variable_of(x) + kinds.EQUAL)
        )

    def _is_muted(self, x: int) -> bool:
        """Bounds that go on creeping are no longer passed on: the search will halve such a domain far sooner."""
        x = views.variable_of(x)
        self.muted.extend_to(self.store.view_count, 0)
        if self.creeps > 1 and self.store.count(x) > MUTED_SPAN:
            self.muted.items[x] = 1
        return self.muted.items[x] != 0

    def _wake_all(self, x: int) -> bool:
        """The other bound may have moved unannounced."""
        x = views.variable_of(x)
        if not self._wake(4 * x + kinds.AT_LEAST) or not self._wake(4 * views.negated(x) + kinds.AT_LEAST):
            return False
        return self.store.has_holes[x] != 0 or self.store.low[x] < self.store.high[x] or self._wake(4 * x + kinds.EQUAL)

    def _wake(self, key: int) -> bool:
        length = self.subscribers.length[key]
        if not length:
            return True
        start = self.subscribers.start[key]
        self.store.work += length >> 1
        for place in range(start, start + length, 2):
            index, tag = self.subscribers.items[place], self.subscribers.items[place + 1]
            if tag == kinds.QUEUED:
                self._enqueue(index)
            else:
                self.runs += 1
                self.store.cause = index
                propagator = dispatch.propagator(self.propagators, index)
                if not propagator.react(tag):
                    return False
                if propagator.unfinished:
                    self._enqueue(index)
        return True

    def _enqueue(self, index: int) -> None:
        if not self.waiting[index]:
            cost = self.cost[index]
            self.waiting[index] = 1
            self.behind[index] = kinds.NONE
            if self.front[cost] == kinds.NONE:
                self.front[cost] = index
            else:
                self.behind[self.back[cost]] = index
            self.back[cost] = index

    def _dequeue(self) -> int:
        for cost in range(kinds.DEAR + 1):
            index = self.front[cost]
            if index != kinds.NONE:
                self.front[cost] = self.behind[index]
                self.waiting[index] = 0
                return index
        return kinds.NONE

    def _run(self, index: int) -> bool:
        store = self.store
        propagator = dispatch.propagator(self.propagators, index)
        store.cause = index
        store.work += 3
        if not propagator.redundant:
            self.runs += 1
            consistent = propagator.propagate()
            if propagator.unfinished:
                self._enqueue(index)
            return consistent
        is_charged = store.level > 0 and self.is_thrifty
        if is_charged and self.balance[index] + ALLOWANCE * store.work / self.redundant_count < 0:
            return True
        self.runs += 1
        work, events = store.work, store.event_count
        consistent = propagator.propagate()
        if is_charged:
            self.balance[index] -= store.work - work
        self.redundant_work += store.work - work
        if store.event_count > events or not consistent:
            self.helper = index
        return consistent

    def _count_failure(self) -> None:
        self.conflicts += 1
        self.refuted = self.store.level == 0
        if self.helper != kinds.NONE:
            self.balance[self.helper] += REWARD * (self.store.work - self.redundant_work) / self.conflicts

    def _stop_creeping(self) -> bool:
        """Also give the waiting propagators a turn, which an endless run of events would keep from them."""
        self.streak = 0
        self.creeps += 1
        self.muted.extend_to(self.store.view_count, 0)
        if self.on_creeping is not None:
            self.on_creeping(self)
        while (index := self._dequeue()) != kinds.NONE:
            if not self._run(index):
                return False
        return True
