"""One solution, or the best, with workers."""

from __future__ import annotations

from collections import deque
from time import monotonic

from cspl.engine import kinds
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.diving import PATIENCE, Diving
from cspl.engine.search.strategy import SLICE, Context, SharedClause, Strategy
from cspl.errors import InternalError
from cspl.parallel.tasks import IMPROVE, MAX_TOLD, PROVERS, Compete, OpenPortfolio, divides_labor
from cspl.parallel.team import Channel, Team
from cspl.parallel.tree import Tree

COMPETING = 4  # one task in so many still competes when a tree is shared
TRUSTED = 0.2  # a tree whose estimates are trusted less gets no more help
ESTIMATING = 10 * SLICE  # work between estimates of what is left of it


class SharedPortfolio(OpenPortfolio):
    """Each process has its own seed and favorite strategies. All share the best solution, the bound and their short
    clauses. Once the end of a depth-first tree is in sight, workers mostly help with that, to speed up a proof."""

    def __init__(self, problem: Problem, context: Context, team: Team) -> None:
        # Two searches for routes gain more than one does beside a proof.
        has_help = team.pool.width > 0 and divides_labor(problem, context)
        super().__init__(problem, context, [*PROVERS, "routes"] if has_help else ())
        self.team, self.channel = team, Channel(team, problem, context)
        self.shared: list[SharedDiving] = []
        self.clauses: deque[SharedClause] = deque(maxlen=MAX_TOLD)  # the latest, from all processes
        self.sent = self.competitors = 0

    def advance(self) -> None:
        if self.channel.lacks_flat:
            if self.team.pool.width > 1 and self.problem in self.context.flats:  # some of them prove, too
                self._reopen()
        elif self.channel.problem is not self.problem:  # ties have been broken, and the flat model is another
            self._reopen()
        if self.channel.is_open:
            self._hear_reports()
            if self.finished:
                return
            self._share_trees()
            self._send_tasks()
        started = monotonic()
        super().advance()
        self.channel.note_work_since(started)

    def _reopen(self) -> None:
        """The workers start again, with this process's flat model."""
        self.channel, self.shared = Channel(self.team, self.problem, self.context), []
        self.clauses.clear()

    def _hear_reports(self) -> None:
        self.team.poll()
        while self.channel.inbox and not self.finished:
            delivery, report = self.channel.inbox.popleft()
            self.adopt_row(report.best)
            self.raise_bound(report.bound)
            if report.clauses and self.channel.has_flat:
                self.clauses += [*report.clauses, *self.exchange(report.clauses)]
            for each in self.shared:
                if delivery in each.tree.lent:
                    each.tree.take_back(delivery, report.rest)
            if report.finished:
                if report.bound is None and self.solution is not None:
                    raise InternalError("a worker proved that there is no solution, and one is known")
                self.finish()

    def _share_trees(self) -> None:
        """A search that would not restart any more loses nothing by being shared."""
        for member in self.members:
            strategy = member.strategy
            if isinstance(strategy, Diving) and strategy.remaining() < PATIENCE * strategy.work * self.team.pool.width:
                if self.channel.lacks_flat:
                    self._reopen()
                member.strategy = shared = SharedDiving(self.channel, strategy)
                self.shared.append(shared)

    def _send_tasks(self) -> None:
        while self.team.has_room:
            self.sent += 1
            trees = [member for member in self.members if member.strategy in self.shared and member.trust > TRUSTED]
            nearest = min((member.strategy for member in trees), key=lambda each: each.remaining(), default=None)
            if isinstance(nearest, SharedDiving) and nearest.tree.waiting and self.sent % COMPETING:
                nearest.tree.lend(self.channel, IMPROVE, self.best)
            else:
                self.clauses += self.exchange([])
                clauses = list(self.clauses) if self.channel.has_flat else []
                self.channel.send(Compete(self.context.seed + self.sent, self.best, self.competitors, clauses))
                self.competitors += 1


class SharedDiving(Strategy):
    """This process's part in a shared tree. It replaces the search that began the tree, and never restarts."""

    name = Diving.name
    wants_ties = True

    def __init__(self, channel: Channel, diving: Diving) -> None:
        super().__init__(channel.problem, diving.context)
        self.diving, self.team = diving, channel.team
        self.tree = Tree(diving, channel.size)
        self.work = self.estimated_at = diving.work
        self.explored = self.explored_alone = diving.search.explored

    def hope(self) -> float:
        return self.diving.hope()

    def remaining(self) -> float:
        return (self.work - self.diving.run_started) * (1 - self.explored) / max(self.explored, 1e-30)

    def advance(self) -> int:
        found = self.tree.advance(self.team.processes)
        self.work, self.bound, self.overgrown = self.diving.work, self.diving.bound, self.diving.overgrown
        if self.work > self.estimated_at + ESTIMATING:
            self.estimated_at = self.work
            self.explored = max(self.explored, 1 - (1 - self.explored_alone) * self.tree.open_share())
        return kinds.CONSISTENT if found else kinds.FAILED if self.tree.finished else kinds.PAUSED

    def solution(self) -> tuple[Assignment, int]:
        return self.diving.solution()

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.diving.improve_on(solution, cost)
