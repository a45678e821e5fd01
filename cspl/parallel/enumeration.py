"""Counting and listing with workers."""

from __future__ import annotations

from collections import deque
from time import monotonic

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.engine.listing.listers import TreeLister
from cspl.engine.problem import Problem, ValueRow
from cspl.engine.search.strategy import Context
from cspl.parallel.tasks import COUNT, LIST
from cspl.parallel.team import Channel, Team
from cspl.parallel.tree import Tree


class SharedTreeLister(TreeLister):
    """The depth-first search is shared out once it has run for a while. The other listers stay in this process."""

    def __init__(self, problem: Problem, context: Context, counting: bool, team: Team) -> None:
        super().__init__(problem, context, counting)
        self.team, self.channel = team, Channel(team, problem, context)
        self.tree: Tree | None = None
        self.found_elsewhere = 0
        self.rows: deque[ValueRow] = deque()  # not yet handed out

    def remaining(self) -> float:
        if self.tree is None:
            return super().remaining()
        share = self.tree.open_share()
        return self.work * share / max(1 - share, 1e-30)

    def advance(self) -> ValueRow | None:
        if self.tree is None and not self.channel.is_open:
            started = monotonic()
            row = super().advance()
            self.channel.note_work_since(started)
            return row
        tree = self.tree = self.tree or Tree(self.diving, self.channel.size)
        if not self.rows:  # or else nothing is lent, so that a slow reader holds the workers back
            self._exchange(tree)
            if tree.advance(self.team.processes):
                self.rows.append(self.diving.model.row())
            if self.diving.overgrown:
                raise Stopped(OUT_OF_MEMORY)
        self.work, self.found = self.diving.work, self.diving.search.count + self.found_elsewhere
        self.finished = tree.finished and len(self.rows) <= 1
        return self.rows.popleft() if self.rows else None

    def _exchange(self, tree: Tree) -> None:
        self.team.poll()
        while self.channel.inbox:
            delivery, report = self.channel.inbox.popleft()
            if delivery.wanted:
                tree.take_back(delivery, report.rest)
                self.found_elsewhere += report.count
                self.rows += report.rows
        while self.team.has_room and tree.waiting:
            tree.lend(self.channel, COUNT if self.counting else LIST)
