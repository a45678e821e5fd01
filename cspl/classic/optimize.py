"""Plain optimization: solve again and again under a falling bound on the cost."""

from collections.abc import Callable, Iterator

from cspl.network.evaluator import Values
from cspl.network.expression import bounds
from cspl.network.network import Network
from cspl.network.search import Statistics


def tighten(network: Network, statistics: Statistics, solve: Callable[[int | None], Values | None]) -> Iterator[Values]:
    """Solutions of falling cost, the last optimal. `solve` finds one that costs at most its argument, if that is given.

    The improvement asked for doubles with each success, so a wide objective needs few rounds.
    """
    least = statistics.cost_bound = bounds(network.cost())[0]
    values, step = solve(None), 1
    while values is not None:
        yield values
        best = network.cost_of(values)
        assert best is not None
        values = None
        while values is None and least < best:
            target = max(least, best - step)
            values = solve(target)
            if values is None:
                least = statistics.cost_bound = target + 1
            step = 1 if values is None else 2 * step


def costing_at_most(network: Network, cost: int | None) -> Network:
    return network.feasible() if cost is None else network.with_cost("<=", cost)
