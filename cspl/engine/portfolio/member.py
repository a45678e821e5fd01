"""A strategy in a portfolio, with the record on which its share of the work rests."""

from __future__ import annotations

from cspl.engine.portfolio import tuning
from cspl.engine.search.strategy import Strategy


class Member:
    def __init__(self, strategy: Strategy, turn: float, setup: int) -> None:
        self.strategy = strategy
        self.turn = turn  # its work, every slice divided by its share at the time
        self.is_informed = False  # of the best solution
        self.grace = tuning.GRACE + setup // 4
        self.gained_at = strategy.work  # its work when it last found a better solution, or a much better bound
        self.merit = 0.0  # of that gain
        self.saving, self.effort = 0.0, 1.0  # cost and work, the earlier counting ever less
        self.promised: float | None = None  # the work at which it expected to end, when it had done `promised_at`
        self.promised_at = 0
        self.trust = 1.0  # in its estimates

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

    def share(self, leads: bool) -> float:
        """Its own idea of that, raised while it pays. `leads`: the best solution is its own."""
        strategy = self.strategy
        freshness = min(1.0, (self.grace + self.gained_at / 3) / (strategy.work - self.gained_at + 1)) ** 2
        wish = strategy.share()
        least = min(wish, tuning.STEADY) if strategy.proves else wish * (tuning.LEADING if leads else tuning.IDLE)
        most = max(wish, min(wish * (1 + (tuning.PAYING - 1) * self.merit), tuning.PAYING))
        return least + (most - least) * freshness

    def final_share(self, total_work: int) -> float:
        """The share for a search whose end is in sight, or 0. It halves whenever that end recedes as it goes on."""
        remaining, work = self.strategy.remaining(), self.strategy.work
        share = next((share for times, share in tuning.IN_SIGHT if remaining < times * total_work), 0.0)
        if self.promised is not None and work > 1.5 * self.promised_at + tuning.GRACE:
            if work + remaining > tuning.RECEDING * self.promised:
                self.trust /= 2
            self.promised = None
        if share and self.promised is None:
            self.promised, self.promised_at = work + remaining, work
        return share * self.trust
