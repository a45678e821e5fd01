"""The moments of a search that can be drawn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cspl.classic import events
from cspl.network.domain import Domain

from .outcome import Outcome


@dataclass(frozen=True, slots=True)
class Improved:
    """An optimizing search has found a better solution, and the evaluator has checked it."""

    objective: int


class Frame(NamedTuple):
    """The state after an event. A frame is a step, or a detail of the filtering that leads to the next step."""

    domains: Sequence[Domain]
    event: events.Event | Improved | Outcome | None = None  # None before the search starts
    step: int = 0  # the steps up to here
    serial: int = 0  # the steps and details up to here
    work: events.Counts = events.Counts(0, 0, 0)
    g: int = 0
    h: float | None = None  # in local search, the conflicts
    assumption: events.Assumption | None = None
    best: int | None = None  # the objective of the best solution so far

    @property
    def is_detail(self) -> bool:
        return isinstance(self.event, events.Assumed | events.Revised)

    @property
    def outcome(self) -> Outcome | None:
        """How the search ended, if this is the last frame."""
        return self.event if isinstance(self.event, Outcome) else None
