"""A strategy in a portfolio, and the rule for its share of the work."""

from __future__ import annotations

from cspl.engine.portfolio.table import Entry
from cspl.engine.search.strategy import Strategy
from cspl.engine.tuning import SLICE

GRACE = 3 * SLICE  # a gain stays fresh for this work, a quarter of a set-up, and a third of the work that led to it
NEWCOMER = 0.25  # the merit of a strategy that has yet to be tried on a solution
STALE_BOUND = 0.3  # of the merit of a bound is left when it has long stopped rising
IN_SIGHT = ((2, 6.0), (10, 2.0), (300, 0.5))  # a search that ends within so many times all work so far; its share
RECEDING = 1.5  # an estimate of the whole that grows so much while the work grows by half is trusted less


class Member:
    def __init__(self, entry: Entry, strategy: Strategy, turn: float, setup: int, handicap: float = 1.0) -> None:
        self.entry, self.strategy = entry, strategy
        self.turn = turn  # its work, every slice divided by its share at the time
        self.handicap = handicap  # divides the part of its share that it has not earned
        self.is_informed = False  # of the best solution
        self.grace = GRACE + setup // 4
        self.gained_at = strategy.work  # its work when it last found a better solution, or a much better bound
        self.merit = 0.0  # of that gain
        self.saving, self.effort = 0.0, 1.0  # cost and work, the earlier counting ever less
        self.promised: float | None = None  # the work at which it expected to end, when it had done `promised_at`
        self.promised_at = 0
        self.trust = 1.0  # in its estimates

    def share(self, leads: bool, closed: float, total_work: int) -> float:
        """Between the least and the most of its entry, by the best of three merits from 0 to 1; or more if its end is
        in sight. `leads`: the best solution is its own. `closed`: the part of the gap that its bound closes."""
        least, hope = self.entry.least / self.handicap, self.strategy.hope() / self.handicap
        gaining = self.merit * self.freshness ** (1 if leads else 2)
        merit = max(gaining, closed**2 * max(self.freshness, STALE_BOUND), hope)
        return max(least + (self.entry.most - least) * merit, self._final_share(total_work))

    @property
    def freshness(self) -> float:
        """Of its last gain, from 1 down to 0."""
        return min(1.0, (self.grace + self.gained_at / 3) / (self.strategy.work - self.gained_at + 1))

    @property
    def pace(self) -> float:
        """How fast it has lowered the cost of late."""
        return self.saving / self.effort

    def note_turn(self, work: int, saving: int) -> None:
        memory = 1 / (1 + work / (self.grace + self.strategy.work / 4))
        self.saving, self.effort = memory * self.saving + min(saving, 2**62), memory * self.effort + work

    def note_gain(self, merit: float) -> None:
        """A merit of 1 is that of a much better bound, or of solutions that improve at the best pace of all."""
        self.gained_at, self.merit = self.strategy.work, merit

    def _final_share(self, total_work: int) -> float:
        """The share for a search whose end is in sight, or 0. It halves whenever that end recedes as it goes on."""
        remaining, work = self.strategy.remaining(), self.strategy.work
        share = next((share for times, share in IN_SIGHT if remaining < times * total_work), 0.0)
        if self.promised is not None and work > 1.5 * self.promised_at + GRACE:
            if work + remaining > RECEDING * self.promised:
                self.trust /= 2
            self.promised = None
        if share and self.promised is None:
            self.promised, self.promised_at = work + remaining, work
        return share * self.trust
