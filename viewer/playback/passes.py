"""The domains that the searches by structure leave, which their events only imply."""

from __future__ import annotations

from collections.abc import Iterable

from cspl.classic import events
from cspl.classic.domains import Domains
from cspl.classic.narrowing import only
from cspl.network.domain import Domain
from cspl.network.expression import Variable

PassEvent = events.Planned | events.Conditioned | events.PassedUp | events.PassedDown


class Passes:
    def __init__(self, start: Domains) -> None:
        self._domains = self._planned = start  # now; and before the cutset had values

    def after(self, event: PassEvent) -> Domains:
        """A pass up can show only what it removes from one variable, and not the combinations of several."""
        match event:
            case events.Planned(cutset, bags):
                full = {each.index: each.domain for each in (*cutset, *(each for _, own in bags for each in own))}
                self._domains = self._planned = self._domains.updated(full)
            case events.Conditioned(variables, values):
                self._domains = self._planned.updated(_given(variables, values))
            case events.PassedUp((parent,), _, removed):
                left = self._domains[parent.index].difference(Domain.of(value for (value,) in removed))
                self._domains = self._domains.updated({parent.index: left})
            case events.PassedDown(variables, values):
                self._domains = self._domains.updated(_given(variables, values))
        return self._domains


def _given(variables: Iterable[Variable], values: Iterable[int]) -> dict[int, Domain]:
    return {variable.index: only(value) for variable, value in zip(variables, values, strict=True)}
