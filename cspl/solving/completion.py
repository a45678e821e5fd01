"""Finds values for the hidden variables of an assignment that a user brings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from cspl.budget import Budget
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.search import Settings
from cspl.solving.goals import Goals
from cspl.solving.optimization import Optimizer
from cspl.solving.restrictions import fixed, restricted
from cspl.solving.searcher import Searcher


def completions(network: Network, given: Mapping[int, int], budget: Budget) -> Iterator[Values]:
    """Ever better solutions that have the given values, by variable index. The last is the best."""
    searcher = Searcher(network.feasible(), settings=Settings(budget=budget))
    if len(given) == len(network.variables):
        if searcher.checker.accepts(whole := [given[index] for index in range(len(given))]):
            yield whole
        return
    held = restricted(network, [fixed(network.variables[index], value) for index, value in given.items()])
    if network.optimizes and (goals := Goals(network)).depend_on_hidden:
        yield from (candidate.values for candidate in Optimizer(held, searcher, goals).improvements())
    elif (values := searcher.first(held.feasible())) is not None:
        yield values
