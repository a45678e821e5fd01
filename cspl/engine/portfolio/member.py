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
        self.has_gained = False
        self.promised: float | None = None  # the work by which it should have ended, since it saw its end
        self.trust = 1.0  # in its estimates

    def note_gain(self) -> None:
        self.gained_at, self.has_gained = self.strategy.work, True

    def share(self, is_improving: bool, leads: bool) -> float:
        """Its own idea of that, raised while it pays.

        `is_improving`: there is a solution to improve on. `leads`: this strategy found it.
        """
        strategy = self.strategy
        if not is_improving:
            self.gained_at = strategy.work
            return strategy.share()
        freshness = min(1.0, (self.grace + self.gained_at / 3) / (strategy.work - self.gained_at + 1)) ** 2
        least = 1.0 if strategy.proves else tuning.LEADING if leads else tuning.IDLE
        most = tuning.PAYING if self.has_gained else 1.0
        return strategy.share() * (least + (most - least) * freshness)

    def final_share(self, total_work: int) -> float:
        """The share for a search whose end is in sight, or 0. Each estimate that proves far too low halves it."""
        remaining, work = self.strategy.remaining(), self.strategy.work
        if self.promised is not None and work > self.promised:
            self.promised, self.trust = None, self.trust / 2
        for times, share in tuning.IN_SIGHT:
            if remaining < times * total_work:
                if self.promised is None:
                    self.promised = work + max(2 * remaining, work / 2) + tuning.GRACE
                return share * self.trust
        return 0.0
