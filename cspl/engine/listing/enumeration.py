"""Several listers race each other."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.engine.listing import tuning
from cspl.engine.listing.component_counter import ComponentCounter
from cspl.engine.listing.listers import BlockingLister, LinearLister, Lister, Sampler, TreeLister
from cspl.engine.problem import Problem, ValueRow
from cspl.engine.search.strategy import Context, Unsuited
from cspl.engine.tuning import SETUP_WORK, SLICE
from cspl.errors import InternalError

MakeLister = Callable[[Problem, Context, bool], Lister]
LONGEST_RUN = 1000  # solutions in one turn; those from other processes take no work here


@dataclass(eq=False)
class Racer:
    lister: Lister
    turn: float  # its work, every slice divided by its share at the time
    work: int = 0  # of the lister when it was last charged
    found: int = 0  # by then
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
        self.unrivalled: list[ValueRow] = []  # what has been handed out, until a second lister joins
        self.listed: set[ValueRow] | None = None  # the visible values of all that has been handed out, from then on
        self.parameters = parameters = context.parameters
        # Of one that keeps finding solutions, as a change of turn costs more than a solution does.
        self.shortest_turn = parameters.slice // 10
        is_ordered = context.follows_phases and not counting
        rivals: list[type[Lister]] = [] if is_ordered else [BlockingLister, LinearLister, Sampler]
        self.waiting = [kind for kind in rivals if parameters.allows(kind.name)]
        self.may_split = counting and parameters.allows(ComponentCounter.name)
        self.patience = float(self.setup)  # the work that is still to be done before the next one joins
        self.current = Racer((BlockingLister if is_ordered else first)(problem, context, counting), 0.0)
        self.racers = [self.current]
        context.statistics.record(self.current.lister.name).join(context.budget.elapsed, self.setup)
        counter: list[type[Lister]] = [ComponentCounter] if self.may_split else []
        for kind in self.waiting + counter:
            context.statistics.record(kind.name)
            if parameters.forces(kind.name):
                self._join(kind)

    def advance(self) -> ValueRow | None:
        """Work for about a millisecond, or to a new solution unless counting."""
        lister = self.current.lister
        row = lister.advance()
        self.finished = lister.finished
        if self.counting:
            self.count, row = max(self.count, lister.found), None
        elif row is not None and not self._is_new(row):
            row = None
        if self.finished and lister.found < self.count:
            raise InternalError(f"the search proved that there are {lister.found} solutions, and found {self.count}")
        goes_on = (
            row is not None and lister.work < self.current.work + self.shortest_turn and self.count % LONGEST_RUN > 0
        )
        if self.finished:
            self._record(self.current)
        elif lister.retired or not goes_on:
            self._charge(self.current)
            self.current = min(self.racers, key=lambda each: each.turn)
        return row

    def _is_new(self, row: ValueRow) -> bool:
        if self.listed is None:
            if self.waiting:
                self.unrivalled.append(row)
        elif (key := self._visible_values(row)) in self.listed:
            return False
        elif self.waiting or len(self.racers) > 1:
            self.listed.add(key)
            for racer in self.racers[1:]:
                racer.lister.hear(row)
        self.count += 1
        return True

    def _visible_values(self, row: ValueRow) -> ValueRow:
        return row if len(row) == len(self.visible) else tuple([row[place] for place in self.visible])

    def _record(self, racer: Racer) -> int:
        """Its work since it was last charged."""
        record, work = self.context.statistics.record(racer.lister.name), racer.lister.work - racer.work + 100
        record.work, record.solutions = record.work + work, record.solutions + racer.lister.found - racer.found
        return work

    def _charge(self, racer: Racer) -> None:
        racers, work = self.racers, self._record(racer)
        if racer.lister.found > racer.found:
            racer.found_at = racer.lister.work
        racer.work, racer.found = racer.lister.work, racer.lister.found
        self.work += work
        leader = max(racers, key=lambda each: each.lister.found)
        is_stuck = leader.is_stuck or not leader.lister.found or self.parameters.forces(racer.lister.name)
        if isinstance(racer.lister, ComponentCounter):
            racer.turn += work / racer.lister.share(leader.lister, self.work)
        else:
            racer.turn += work if racer is leader or is_stuck else work / tuning.SIDE_SHARE
        if racer.lister.retired:
            racers.remove(racer)
            if not any(each.lister.complete for each in racers):
                raise Stopped(OUT_OF_MEMORY)
        elif (self.waiting or len(racers) > 1) and self.count * (
            len(self.visible) + 8
        ) > self.parameters.max_remembered:
            self._forget_rivals()
        self.patience -= work if is_stuck or self.may_split else work * tuning.SIDE_SHARE
        if self.patience < 0:
            self.patience = self.setup
            self._reinforce(leader.lister, is_stuck)

    def _forget_rivals(self) -> None:
        """Solutions are plentiful, and remembering them would take too much memory."""
        self.waiting.clear()
        self.unrivalled.clear()
        if self.counting:
            self.racers = [each for each in self.racers if not isinstance(each.lister, BlockingLister)]
        else:
            self.racers = [
                max([each for each in self.racers if each.lister.complete], key=lambda each: each.lister.found)
            ]

    def _reinforce(self, leader: Lister, is_stuck: bool) -> None:
        # The longer a tree has taken, the nearer its end must seem to keep rivals out.
        times = tuning.LISTING_IN_SIGHT * (tuning.LONG_WAIT / (tuning.LONG_WAIT + self.work)) ** 2
        if leader.remaining() < times * leader.work and not is_stuck:
            return
        if self.may_split and self.count and not (is_stuck and self.waiting):
            self._join(ComponentCounter)
        elif kind := next((each for each in self.waiting if each.price(self.problem, self.context) <= self.work), None):
            if kind is not Sampler or (is_stuck and not (self.counting and self.count)):
                self._join(kind)
            else:
                self.waiting.remove(kind)

    def _join(self, kind: type[Lister]) -> None:
        self.waiting = [each for each in self.waiting if each is not kind]
        self.may_split &= kind is not ComponentCounter
        record, began = self.context.statistics.record(kind.name), self.context.budget.elapsed
        try:
            lister = kind(self.problem, self.context, self.counting)
        except Unsuited as refusal:
            record.stay_out(str(refusal))
            return
        record.join(began, self.setup)
        self.racers.append(Racer(lister, min(each.turn for each in self.racers)))
        if self.listed is None:
            self.listed, self.unrivalled = set(map(self._visible_values, self.unrivalled)), []
