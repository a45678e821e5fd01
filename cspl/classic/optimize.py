"""Plain optimization: solve again and again under a falling bound on the cost."""

from collections.abc import Callable, Iterator

from cspl.budget import Stopped
from cspl.network.evaluator import Values
from cspl.network.expression import bounds
from cspl.network.network import Network
from cspl.network.search import Statistics

CUT_SHORT = "a hook cut off a part of the search"


def tighten(
    network: Network,
    statistics: Statistics,
    solve: Callable[[int | None], Values | None],
    is_proof: Callable[[], bool] = lambda: True,
) -> Iterator[Values]:
    """Solutions of falling cost, the last optimal. `solve` finds one that costs at most its argument, if that is given.

    The improvement asked for doubles with each success, so a wide objective needs few rounds. `is_proof` says whether
    the latest round, which found nothing, has looked everywhere.
    """
    least = statistics.cost_bound = bounds(network.cost())[0]
    values, step = solve(None), 1
    proved = values is not None or is_proof()
    while values is not None:
        yield values
        best = network.cost_of(values)
        assert best is not None
        values = None
        while values is None and least < best:
            target = max(least, best - step)
            values = solve(target)
            if values is None:
                least, proved = target + 1, proved and is_proof()
                if proved:
                    statistics.cost_bound = least
            step = 1 if values is None else 2 * step
    if not proved:
        raise Stopped(CUT_SHORT)


def costing_at_most(network: Network, cost: int | None) -> Network:
    return network.feasible() if cost is None else network.with_cost("<=", cost)
