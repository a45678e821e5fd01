"""A bound on the cost of routes, from the rule that each stop is entered once and left once.

The cheapest way into each stop is taken off all the legs into it, and the cheapest way out is taken from what is left.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from cspl.network.expression import bounds
from cspl.structure.routing.fact import Array, Legs, Rule

EXACT = 2**50  # a sum of floats below this is the sum of the integers
MOST_KINDS = 8  # of vehicles whose legs are gone through


def least_of_circuit(costs: Array, possible: Array, others: Iterable[Rule]) -> int | None:
    """`others` are the terms of the cost that the matrix lacks."""
    costs = np.where(possible, costs, np.inf)
    into = costs.min(axis=0)
    if not np.isfinite(into).all():
        return None
    return _total(np.concatenate([into, (costs - into).min(axis=1)]), others)


def least_of_lists(vehicles: Sequence[Legs], optional: Iterable[int], others: Iterable[Rule]) -> int | None:
    kinds = {
        (legs.entering.tobytes(), *((factor, id(each)) for factor, each in legs.between)): legs for legs in vehicles
    }
    if len(kinds) > MOST_KINDS:
        return None
    costs = np.minimum.reduce([legs.matrix() for legs in kinds.values()])
    np.fill_diagonal(costs, np.inf)
    into = np.minimum.reduce([costs.min(axis=0), *(legs.first for legs in vehicles)])
    stops = into + np.minimum.reduce([(costs - into).min(axis=1), *(legs.last for legs in vehicles)])
    stops[list(optional)] = np.minimum(stops[list(optional)], 0.0)
    starts = [min(legs.empty, (legs.first - into).min()) for legs in vehicles]
    return _total(np.concatenate([stops, starts]), others)


def _total(parts: Array, others: Iterable[Rule]) -> int | None:
    if not abs(parts).sum() < EXACT:
        return None
    return int(parts.sum()) + sum(min((rule.weight or 0) * end for end in bounds(rule.expression)) for rule in others)
