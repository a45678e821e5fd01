"""The domains that the searches by structure leave, which their events only imply."""

from __future__ import annotations

from collections.abc import Iterable

from cspl.classic import events
from cspl.classic.domains import Domains
from cspl.classic.narrowing import only
from cspl.network.domain import Domain
from cspl.network.expression import Variable

from ..layout.graph import ConstraintGraph

MOST_TRIED = 1000  # values of a domain

PassEvent = events.Planned | events.Conditioned | events.PassedUp | events.PassedDown


class Passes:
    def __init__(self, graph: ConstraintGraph, start: Domains) -> None:
        self._constraints_on = graph.constraints_on
        self._own: list[Variable] = []  # of the component that is being solved, without its cutset
        self._domains = self._planned = start  # now; and before the cutset had values

    def after(self, event: PassEvent) -> Domains:
        """A pass up can show only what it removes from one variable, and not the combinations of several."""
        match event:
            case events.Planned(cutset, bags):
                self._own = [variable for _, own in bags for variable in own]
                full = {variable.index: variable.domain for variable in cutset}
                self._domains = self._planned = self._domains.updated(full | self._fitting({}))
            case events.Conditioned(variables, values):
                self._domains = self._planned.updated(
                    _given(variables, values) | self._fitting(dict(zip(variables, values, strict=True)))
                )
            case events.PassedUp((parent,), _, removed):
                left = self._domains[parent.index].difference(Domain.of(value for (value,) in removed))
                self._domains = self._domains.updated({parent.index: left})
            case events.PassedDown(variables, values):
                self._domains = self._domains.updated(_given(variables, values))
        return self._domains

    def _fitting(self, given: dict[Variable, int]) -> dict[int, Domain]:
        """The values of each variable that its constraints with the given ones, and on it alone, allow."""
        domains = {}
        for variable in self._own:
            values = list(variable.domain) if variable.domain.size <= MOST_TRIED else []
            for each in self._constraints_on[variable.index]:
                if all(other is variable or other in given for other in each.scope):
                    values = [
                        value for value in values if each.chunk([given.get(other, value) for other in each.scope])
                    ]
            domains[variable.index] = Domain.of(values) if variable.domain.size <= MOST_TRIED else variable.domain
        return domains


def _given(variables: Iterable[Variable], values: Iterable[int]) -> dict[int, Domain]:
    return {variable.index: only(value) for variable, value in zip(variables, values, strict=True)}
