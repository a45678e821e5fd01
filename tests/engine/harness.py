"""Runs the engine in each of its ways, and holds it to brute force."""

from cspl.engine import kinds
from cspl.engine.engine_search import EngineSearch
from cspl.engine.search.learning import Learning
from cspl.network.search import Settings
from tests.random_networks import brute_force


def engine(network, *strategies, presolve=True, checking=False, seed=0):
    search = EngineSearch(network, Settings(seed=seed))
    search.context.presolve, search.context.checks_explanations = presolve, checking
    search.context.strategies = strategies or search.context.strategies
    return search


def learned_solutions(network, **options):
    """All solutions by clause learning alone, blocking each in turn."""
    search = engine(network, **options)
    problem, found = search.problem(), set()
    if problem is not None:
        proving = Learning(problem, search.context)
        while (outcome := proving.advance()) != kinds.FAILED:
            if outcome == kinds.CONSISTENT:
                found.add(proving.model.row())
                proving.search.block()
    return found


def hold_to_brute_force(network, **options):
    expected = brute_force(network)
    assert sorted(map(tuple, engine(network, **options).solutions())) == sorted(expected)
    assert learned_solutions(network, **options) == expected
    assert engine(network, **options).count() == len(expected)
    for strategies in [(), ("learning",), ("walk", "depth-first"), ("linear", "depth-first")]:
        first = engine(network, *strategies, **options).first()
        assert tuple(first) in expected if expected else first is None


def hold_to_least_cost(network, **options):
    solutions = brute_force(network)
    least = min(map(network.cost_of, solutions), default=None)
    for strategies in [(), ("learning",), ("linear", "depth-first")]:
        search, costs = engine(network, *strategies, **options), []
        for values in search.improvements():
            assert tuple(values) in solutions
            assert search.statistics.cost_bound is None or search.statistics.cost_bound <= least
            costs.append(network.cost_of(values))
        assert costs == sorted(set(costs), reverse=True)
        assert min(costs, default=None) == least
