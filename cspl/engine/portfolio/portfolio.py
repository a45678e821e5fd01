"""Several strategies take turns on one problem."""

from __future__ import annotations

from collections.abc import Collection

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.engine import kinds
from cspl.engine.job import Job
from cspl.engine.portfolio.member import NEWCOMER, Member
from cspl.engine.portfolio.table import Entry, entries
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import Context, Unsuited
from cspl.engine.tuning import SETUP_WORK, SLICE
from cspl.limits import deep_recursion
from cspl.network.expression import bounds

CHECKING_WORK = 100  # for each node of the problem: a solution is passed around and held to the evaluator
BOUND_STEP = 0.02  # of the gap: a bound must rise by so much to count as a gain
SYMMETRY_WAIT = 15  # set-ups' worth of work before interchangeable rows are looked for
# A set-up beyond this work is long. The rest of it is waited for a quarter as long while there is no solution, and four
# times as long while a strategy that only improves solutions is gaining.
LONG_SETUP = 100 * SLICE
# Beside favorites, the other strategies wait so many times longer, and get so many times less until they gain. With
# clause learning as the favorite of 46 annotated Challenge instances, 4 takes 8% less time than 1 or 2.
HANDICAP = 4


class Portfolio(Job):
    """A strategy joins once the others have searched for as long as setting it up will take, so that an easy problem
    pays for one alone. Whichever is furthest behind its share goes next, and is first told of any better solution.

    `favorites` name the strategies that go first: by default, cores near a plan, and clause learning where the model
    says how to search it.
    """

    def __init__(self, problem: Problem, context: Context, favorites: Collection[str] = ()) -> None:
        super().__init__()
        self.favorites = favorites or (["cores"] if context.near else ["learning"] if context.phases else [])
        self.problem, self.context, self.parameters = problem, context, context.parameters
        self.given = problem  # `problem` may gain tie breakers later
        self.setup = SLICE + SETUP_WORK * problem.size
        self.waiting = [entry for entry in self._entries() if self._invites(entry.strategy.name)]
        self.members: list[Member] = []
        self.leader: Member | None = None  # the one that found the best solution
        self.searched = self.last_joining = 0.0  # work without the set-ups; near a proof, it counts down to a quarter
        self.not_before: dict[Entry, int] = {}  # the search that a strategy has asked to wait for
        self.bound = None if problem.cost is None else bounds(problem.cost)[0]
        self.counted_bound: int | None = None  # the bound when a rise of it last counted as a gain
        self.start = context.start
        self.may_break_ties = self.parameters.allows("row-symmetry") and not context.follows_phases
        self.may_break_ties &= not context.near  # which tells the rows apart
        self.may_break_ties &= not problem.tie_breakers

    def advance(self) -> None:
        if self.start:
            start, self.start = self.start, {}
            if (cost := self.problem.cost_of(start)) is not None:
                self.adopt({variable: start[variable] for variable in self.problem.domains}, cost)
                return
        is_hard = self.searched > SYMMETRY_WAIT * self.setup * (5 if self.solution is None else 1)
        is_hard &= self.setup < LONG_SETUP or not self._is_improving()
        if self.may_break_ties and (is_hard or self.parameters.forces("row-symmetry")):
            self._break_ties()
        self._admit()
        member = min(self.members, key=lambda each: each.turn)
        if self.solution is not None and not member.is_informed:
            member.is_informed = True
            member.strategy.improve_on(self.solution, self.cost)
        if member.strategy.retired or member.strategy.overgrown:
            self.members.remove(member)
        else:
            self._give_turn(member)

    def adopt(self, solution: Assignment, cost: int) -> bool:
        if self.solution is not None and cost >= self.cost:
            return False
        for member in self.members:
            member.is_informed = False
            if self.solution is None:
                member.note_gain(NEWCOMER)
        self.solution, self.cost = solution, cost
        self.context.witnesses.note_cost(self.given, cost)
        if self.problem.cost is None or (self.bound is not None and self.bound >= cost):
            self.finish()
        return True

    def raise_bound(self, bound: int | None) -> bool:
        """No solution at all costs less. True if that closes a good part of the gap."""
        if bound is None or self.finished or (self.bound is not None and bound <= self.bound):
            return False
        self.bound = bound
        if self.solution is not None and bound >= self.cost:
            self.finish()
        counted = self.counted_bound
        if self.solution is None or counted is None or (bound - counted) / BOUND_STEP >= self.cost - counted:
            self.counted_bound = bound
        return self.counted_bound == bound

    def finish(self) -> None:
        super().finish()
        self.members.clear()

    def _give_turn(self, member: Member) -> None:
        strategy, cost, bound = member.strategy, None if self.solution is None else self.cost, self.bound
        before = strategy.work
        outcome = strategy.advance()
        spent = strategy.work - before + 1 + self.parameters.slice // 100
        spent += CHECKING_WORK * self.problem.size if outcome == kinds.CONSISTENT else 0
        closed = self._closed_by(member)
        nearness = max(closed**2, strategy.hope()) if strategy.proves else 0.0
        self.work, self.searched = self.work + spent, self.searched + spent * (1 - 0.75 * nearness)
        member.turn += spent / member.share(member is self.leader, closed, self.work)
        found = outcome == kinds.CONSISTENT and self.adopt(*strategy.solution())
        member.note_turn(spent, 0 if cost is None else cost - self.cost)
        if found:
            self.leader = member
            best_pace = max((each.pace for each in self.members), default=0.0)
            member.note_gain(member.pace / best_pace if best_pace else NEWCOMER)
        if strategy.bound is not None and self.problem.cost is not None:
            proved = strategy.bound if self.solution is None else min(strategy.bound, self.cost)
            if self.raise_bound(proved) and cost is not None:
                member.note_gain(1.0)
        record = self.context.statistics.record(strategy.name)
        record.work, record.solutions = record.work + spent, record.solutions + found
        if outcome == kinds.FAILED:
            self.finish()
        record.bounds += outcome == kinds.FAILED or (not found and self.bound != bound)

    def _closed_by(self, member: Member) -> float:
        """The part of the gap above the weakest bound of any member that this one's closes."""
        if self.solution is None or (own := member.strategy.bound) is None:
            return 0.0
        weakest = min(each.strategy.bound for each in self.members if each.strategy.bound is not None)
        return (min(own, self.cost) - weakest) / (self.cost - weakest) if weakest < self.cost else 0.0

    def _break_ties(self) -> None:
        """If there are any, the strategies that want them start again with them; the others go on without."""
        from cspl.engine.symmetry import rows  # a part that an easy problem does without

        self.may_break_ties, context = False, self.context
        with deep_recursion():
            tie_breakers, swaps = rows.tie_breakers(self.problem, context.declarations, context.budget)
        if tie_breakers:
            self.problem = self.problem.with_ties(tie_breakers)
            context.witnesses.check_ties(self.problem, swaps)
            restarted = [member.entry for member in self.members if member.strategy.wants_ties]
            self.members = [member for member in self.members if not member.strategy.wants_ties]
            self.waiting = [entry for entry in self._entries() if entry in restarted + self.waiting]

    def _entries(self) -> list[Entry]:
        return sorted(entries(self.problem, self.context), key=self._handicap)

    def _handicap(self, entry: Entry) -> int:
        return HANDICAP if self.favorites and entry.strategy.name not in self.favorites else 1

    def _is_improving(self) -> bool:
        """Whether the best solution is that of a strategy that proves nothing, and it is fresh or full of hope."""
        if (leader := self.leader) is None or leader not in self.members or leader.strategy.proves:
            return False
        return max(leader.freshness, leader.strategy.hope()) == 1

    def _invites(self, name: str) -> bool:
        record = self.context.statistics.record(name)
        if self.context.follows_phases and name != "learning":
            record.stay_out("the model's own search is followed")
        elif not self.parameters.allows(name):
            record.stay_out("it is switched off")
        else:
            return True
        return False

    def _admit(self) -> None:
        """They join in order. One that waits for a solution, or for longer than its set-up, holds no other up."""
        is_held_up = False
        for entry in list(self.waiting):
            if entry.strategy.needs_solution and self.solution is None:
                continue
            if self.parameters.forces(entry.strategy.name):
                self._join(entry)
            elif is_held_up or (self.members and self.searched < self.last_joining + self._wait(entry)):
                is_held_up = True
            else:
                if entry not in self.not_before:
                    self.not_before[entry] = entry.strategy.delay(self._problem_for(entry), self.context)
                if self.searched >= self.not_before[entry]:
                    self._join(entry)
        while not self.members:
            ready = [each for each in self.waiting if self.solution is not None or not each.strategy.needs_solution]
            if not ready:
                raise Stopped(OUT_OF_MEMORY)
            self._join(ready[0])

    def _wait(self, entry: Entry) -> float:
        size = self.problem.flat_size if entry.strategy.proves else self.problem.size
        wait = (SLICE + entry.setup * size) * self._handicap(entry)
        factor = 0.25 if self.solution is None else 4 if self._is_improving() else 1
        return min(wait, LONG_SETUP) + factor * max(0, wait - LONG_SETUP)

    def _problem_for(self, entry: Entry) -> Problem:
        return self.problem if entry.strategy.wants_ties else self.given

    def _join(self, entry: Entry) -> None:
        self.waiting.remove(entry)
        context, kind = self.context, entry.strategy
        record, began = context.statistics.record(kind.name), context.budget.elapsed
        try:
            if kind.first_only and self.solution is not None:
                raise Unsuited("a solution was known by its turn")
            strategy = kind(self._problem_for(entry), context)
        except Unsuited as refusal:
            record.stay_out(str(refusal) or "it does not suit the model")
            return
        setup = SLICE + entry.setup * self.problem.size
        turn = min((each.turn for each in self.members), default=0.0)
        handicap = self._handicap(entry)
        self.members.append(member := Member(entry, strategy, turn, setup, handicap))
        member.note_gain(0.0 if self.solution is None else NEWCOMER / handicap)
        spent, context.flattened = setup + strategy.work + context.flattened, 0
        self.work, self.last_joining = self.work + spent, self.searched
        record.join(began, spent)
