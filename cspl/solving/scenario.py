"""What a question adds to a model."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cspl.network.network import Constraint, Network, Objective
from cspl.network.search import Settings
from cspl.solving.restrictions import restricted

if TYPE_CHECKING:
    from cspl.solving.plan import Plan


@dataclass(frozen=True)
class Scenario:
    conditions: Sequence[Constraint] = ()  # what is assumed, and what is kept
    near: Plan | None = None  # to change as little of it as can be comes before the model's own goals

    def __bool__(self) -> bool:
        return bool(self.conditions) or self.near is not None

    def applied_to(self, model: Network) -> Network:
        if not self:
            return model
        network = restricted(model, self.conditions)
        if self.near is not None:
            # Preferences count toward the last objective, which must not be the changes.
            own = model.objectives or ([Objective(0)] if model.preferences else [])
            network.objectives = [Objective(self.near.distance()), *own]
        return network

    def settings_for(self, model: Network, settings: Settings) -> Settings:
        """For several searches of the model, which begin from the plan."""
        settings = copy(settings)
        settings.base, settings.start = model, self.near.values if self.near else {}
        settings.near = self.near is not None
        return settings
