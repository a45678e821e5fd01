"""When clause learning starts over."""

from __future__ import annotations

from cspl.engine import native, tuning
from cspl.engine.core.chance import Chance


class Restarts:
    """A run ends when its clauses have lately been worse than usual (Audemard and Simon, 2012), or has a set length.

    The lengths follow the sequence of Luby, Sinclair and Zuckerman (1993). A run in a fixed order keeps to its
    length, since starting over would lead it to the same place.
    """

    def __init__(self, chance: Chance) -> None:
        self.chance = chance
        self.runs = self.conflicts = self.length = self.max_length = self.min_length = 0
        self.recent_glue = self.usual_glue = 0.0
        self.margin = tuning.RESTART_MARGIN
        self.begin(True)

    def begin(self, is_fixed: bool) -> bool:
        self.runs += 1
        self.length, self.recent_glue = 0, self.usual_glue
        unit = tuning.RESTART_UNIT * (75 + self.chance.below(50)) // 100  # so that each seed takes a way of its own
        self.max_length = self.min_length = unit * self._luby(self.runs)
        if not is_fixed:
            self.min_length, self.max_length = tuning.SHORTEST_RUN, self.max_length + tuning.EXTRA_RUN
        return True

    def note_conflict(self, glue: int) -> None:
        self.length += 1
        self.conflicts += 1
        self.recent_glue += (glue - self.recent_glue) / min(32, self.conflicts)
        self.usual_glue += (glue - self.usual_glue) / min(4096, self.conflicts)

    def is_due(self) -> bool:
        if self.length < self.min_length:
            return False
        return self.length >= self.max_length or self.recent_glue > self.margin * self.usual_glue

    def _luby(self, position: int) -> int:
        """1, 1, 2, 1, 1, 2, 4, … from position 1."""
        while position & (position + 1):
            position -= (1 << native.highest_bit(position)) - 1
        return (position + 1) >> 1
