"""All solutions of a problem, or their number."""

from __future__ import annotations

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.engine import kinds
from cspl.engine.portfolio.portfolio import SETUP_WORK
from cspl.engine.posting.model import LISTING
from cspl.engine.problem import Problem
from cspl.engine.search.diving import Diving
from cspl.engine.search.learning import Learning
from cspl.engine.search.strategy import SLICE, Context, Strategy

Row = tuple[int, ...]  # a value for each variable, in the problem's order
MAX_BLOCKED = 5000  # solutions
DRY = 5 * SLICE  # work without a solution


class Enumeration:
    """Depth-first search lists the solutions. Where they are rare, a learning search gets half the work too: it blocks
    each one that it finds, and may be the first to prove that there are no more."""

    def __init__(self, problem: Problem, context: Context, counting: bool) -> None:
        self.problem, self.context, self.counting = problem, context, counting
        self.finished = False
        self.count = 0  # so far
        self.diving = Diving(problem, context, LISTING)
        self.diving.search.counting = counting
        self.proving: Strategy | None = None
        self.may_prove = context.allows(Learning)
        self.dry_until = DRY + SETUP_WORK * problem.size  # the work from which depth-first search counts as stuck
        self.owed = 0  # work, to the learning search
        self.blocked: set[Row] = set()
        self.listed: set[Row] = set()  # what has been handed out, for as long as it could be found again

    def advance(self) -> Row | None:
        """Work for about a millisecond, or to a new solution unless counting."""
        row = self._prove() if self.owed > 0 and self.may_prove else self._dive()
        if self.counting:
            self.count = max(self.diving.search.count, len(self.blocked))
            return None
        if row is None or row in self.listed:
            return None
        if self.may_prove:
            self.listed.add(row)
        self.count += 1
        return row

    def _dive(self) -> Row | None:
        diving = self.diving
        work, count = diving.work, diving.search.count
        outcome = diving.dive()
        self.finished = outcome == kinds.FAILED
        if diving.overgrown:
            raise Stopped(OUT_OF_MEMORY)
        if diving.search.count > count:
            self.dry_until = diving.work + DRY
            if diving.search.count > MAX_BLOCKED:
                self.may_prove, self.proving = False, None
        elif diving.work > self.dry_until:
            self.owed += diving.work - work
        return diving.model.row() if outcome == kinds.CONSISTENT else None

    def _prove(self) -> Row | None:
        if not isinstance(self.proving, Learning):
            self.proving = Learning(self.problem, self.context)
        proving, row = self.proving, None
        work = proving.work
        outcome = proving.advance()
        self.owed -= proving.work - work
        self.finished = outcome == kinds.FAILED
        if outcome == kinds.CONSISTENT:
            self.blocked.add(row := proving.model.row())
            proving.search.block()
        if proving.overgrown or len(self.blocked) > MAX_BLOCKED:
            self.may_prove, self.proving = False, None
        return row
