"""Counting and listing with workers."""

from __future__ import annotations

from collections import deque
from time import monotonic

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.engine.portfolio.enumeration import DRY, MAX_BLOCKED, Enumeration, Row
from cspl.engine.problem import Problem
from cspl.engine.search.strategy import Context
from cspl.parallel.tasks import COUNT, LIST
from cspl.parallel.team import Channel, Team
from cspl.parallel.tree import Tree


class SharedEnumeration(Enumeration):
    """The depth-first search is shared out once it has run for a while. The learning search stays here, with the same
    part of this process's work as if it were alone."""

    def __init__(self, problem: Problem, context: Context, counting: bool, team: Team) -> None:
        super().__init__(problem, context, counting)
        self.team, self.channel = team, Channel(team, problem)
        self.tree: Tree | None = None
        self.counted_elsewhere = 0
        self.rows: deque[Row] = deque()  # found elsewhere, and not yet handed out

    def advance(self) -> Row | None:
        started = monotonic()
        row = super().advance()
        self.channel.note_work_since(started)
        if self.counting:
            self.count = max(self.count, self._found)
        return row

    @property
    def _found(self) -> int:
        return self.diving.search.count + self.counted_elsewhere

    def _dive(self) -> Row | None:
        if self.tree is None:
            if not self.channel.is_open:
                return super()._dive()
            self.tree = Tree(self.diving, self.channel.size)
        if self.rows:  # nothing is lent meanwhile, so a slow reader holds the workers back
            return self.rows.popleft()
        diving, work, count = self.diving, self.diving.work, self.diving.search.count
        self._exchange(self.tree)
        if self.tree.advance(self.team.processes):
            self.rows.append(diving.model.row())
        if diving.overgrown:
            raise Stopped(OUT_OF_MEMORY)
        if self._found > MAX_BLOCKED:
            self.may_prove, self.proving = False, None
        elif diving.search.count > count:
            self.dry_until = diving.work + DRY
        elif diving.work > self.dry_until:
            self.owed += diving.work - work
        self.finished = self.tree.finished and not self.rows
        return self.rows.popleft() if self.rows else None

    def _exchange(self, tree: Tree) -> None:
        self.team.poll()
        while self.channel.inbox:
            delivery, report = self.channel.inbox.popleft()
            if delivery.wanted:
                tree.take_back(delivery, report.rest)
                self.counted_elsewhere += report.count
                self.rows += report.rows
        while self.team.has_room and tree.waiting:
            tree.lend(self.channel, COUNT if self.counting else LIST)
