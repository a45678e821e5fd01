"""Puts a network with list variables to a search that takes only plain ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import copy

from cspl.budget import Budget
from cspl.limits import deep_recursion
from cspl.network.evaluator import Values
from cspl.network.lowering.lowered import Lowered, lower
from cspl.network.network import Network
from cspl.network.search import Search, Settings


def lowered_within_limits(network: Network, budget: Budget, *, by_legs: bool = True) -> Lowered:
    """`by_legs` suits a search that filters by REVISE*."""
    lowered = lower(network, budget)
    if by_legs:
        with deep_recursion():
            lowered.split_by_legs()
    return lowered


class LoweredSearch(Search):
    """`make` gives the search for the plain network."""

    def __init__(
        self, network: Network, settings: Settings, make: Callable[[Network, Settings], Search], *, by_legs: bool
    ) -> None:
        super().__init__(network, settings)
        self.lowered = lowered_within_limits(network, settings.budget, by_legs=by_legs)
        if follow := getattr(settings.observer, "follow", None):  # its events will speak of the plain network
            follow(self.lowered.network, self.lowered.legends)
        plain = copy(settings)
        plain.start, plain.base = self.lowered.start(settings.start), None
        self.search = search = make(self.lowered.network, plain)
        self.statistics, self.complete, self.projects = search.statistics, search.complete, search.projects

    def solutions(self) -> Iterator[Values]:
        return map(self.lowered.restore, self.search.solutions())

    def first(self) -> Values | None:
        values = self.search.first()
        return None if values is None else self.lowered.restore(values)

    def count(self) -> int:
        return self.search.count()

    def improvements(self) -> Iterator[Values]:
        return map(self.lowered.restore, self.search.improvements())
