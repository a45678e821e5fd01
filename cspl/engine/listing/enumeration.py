"""Several listers race each other."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.engine.listing.component_counter import ComponentCounter
from cspl.engine.listing.listers import BlockingLister, LinearLister, Lister, Sampler, TreeLister
from cspl.engine.portfolio import tuning
from cspl.engine.problem import Problem, Row
from cspl.engine.search.strategy import Context, Unsuited
from cspl.engine.tuning import SETUP_WORK, SLICE

MakeLister = Callable[[Problem, Context, bool], Lister]


@dataclass(eq=False)
class Racer:
    lister: Lister
    turn: float  # its work, every slice divided by its share at the time
    found_at: int = 0  # its work at its latest solution

    @property
    def is_stuck(self) -> bool:
        return self.lister.work > self.found_at + tuning.DRY + self.found_at // 10


class Enumeration:
    """The first lister to finish has the answer. The one that is furthest gets nearly all the work while it keeps
    finding solutions; when it is stuck, others join and all get a like share.

    No solution is listed twice: all are remembered until a single lister is left, and that one repeats none of its own.
    """

    def __init__(self, problem: Problem, context: Context, counting: bool, first: MakeLister = TreeLister) -> None:
        problem.wants_all = True
        self.problem, self.context, self.counting = problem, context, counting
        self.finished = False
        self.count = self.work = 0  # so far
        self.setup = SLICE + SETUP_WORK * problem.size
        self.visible = [place for place, variable in enumerate(problem.domains) if not variable.hidden]
        self.listed: set[Row] = set()  # the visible values of what has been handed out
        self.waiting: list[type[Lister]] = []
        is_ordered = context.follows_phases and not counting
        if not is_ordered:
            self.waiting = [BlockingLister, LinearLister, Sampler] if context.presolve else [BlockingLister]
        self.may_split = counting and context.presolve
        self.patience = float(self.setup)  # the work that is still to be done before the next one joins
        lead = BlockingLister if is_ordered else first
        self.racers = [Racer(lead(problem, context, counting), 0.0)]

    def advance(self) -> Row | None:
        """Work for about a millisecond, or to a new solution unless counting."""
        racers = self.racers
        racer = racers[0] if len(racers) == 1 else min(racers, key=lambda each: each.turn)
        lister = racer.lister
        work, found = lister.work, lister.found
        row = lister.advance()
        if lister.found > found:
            racer.found_at = lister.work
        self.finished = lister.finished
        if self.counting:
            self.count, row = max(self.count, lister.found), None
        elif row is not None and not self._is_new(row):
            row = None
        if not self.finished:
            self._charge(racer, lister.work - work + 100)
        return row

    def _is_new(self, row: Row) -> bool:
        key = row if len(row) == len(self.visible) else tuple([row[place] for place in self.visible])
        if key in self.listed:
            return False
        self.count += 1
        if self.waiting or len(self.racers) > 1:
            self.listed.add(key)
            for racer in self.racers[1:]:
                racer.lister.hear(row)
        return True

    def _charge(self, racer: Racer, work: int) -> None:
        racers = self.racers
        self.work += work
        leader = racer if len(racers) == 1 else max(racers, key=lambda each: each.lister.found)
        is_stuck = leader.is_stuck or not leader.lister.found
        if isinstance(racer.lister, ComponentCounter):
            racer.turn += work / racer.lister.share(leader.lister, self.work)
        else:
            racer.turn += work if racer is leader or is_stuck else work / tuning.SIDE_SHARE
        if racer.lister.retired:
            racers.remove(racer)
            if not any(each.lister.complete for each in racers):
                raise Stopped(OUT_OF_MEMORY)
        elif (self.waiting or len(racers) > 1) and self.count * (len(self.visible) + 8) > tuning.MAX_REMEMBERED:
            self._forget_rivals()
        self.patience -= work if is_stuck or self.may_split else work * tuning.SIDE_SHARE
        if self.patience < 0:
            self.patience = self.setup
            self._reinforce(leader.lister, is_stuck)

    def _forget_rivals(self) -> None:
        """Solutions are plentiful, and remembering them would take too much memory."""
        self.waiting.clear()
        if self.counting:
            self.racers = [each for each in self.racers if not isinstance(each.lister, BlockingLister)]
        else:
            self.racers = [
                max([each for each in self.racers if each.lister.complete], key=lambda each: each.lister.found)
            ]

    def _reinforce(self, leader: Lister, is_stuck: bool) -> None:
        is_ending = leader.remaining() < tuning.LISTING_IN_SIGHT * leader.work and self.work < tuning.LONG_WAIT
        if is_ending and not is_stuck:
            return
        if self.may_split and self.count and not (is_stuck and self.waiting):
            self.may_split = False
            self._join(ComponentCounter)
        elif kind := next((each for each in self.waiting if each.price(self.problem, self.context) <= self.work), None):
            self.waiting.remove(kind)
            if kind is not Sampler or (is_stuck and not (self.counting and self.count)):
                self._join(kind)

    def _join(self, kind: MakeLister) -> None:
        with suppress(Unsuited):
            lister = kind(self.problem, self.context, self.counting)
            self.racers.append(Racer(lister, min(each.turn for each in self.racers)))
