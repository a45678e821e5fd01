"""Runs the engine in each of its ways, and holds it to brute force."""

from cspl.engine import kinds
from cspl.engine.engine_search import EngineSearch
from cspl.engine.parameters import LISTERS, PRESOLVE, Parameters
from cspl.engine.posting.model import DIVING, LINEAR
from cspl.engine.relaxation.attachment import attach
from cspl.engine.search.learning import Learning
from cspl.network.search import Settings
from tests.random_networks import brute_force


def engine(network, *strategies, presolve=True, checking=False, seed=0, **changes):
    """`changes` are fields of `Parameters`."""
    parameters = Parameters(checks_explanations=checking, **changes)
    parameters = parameters if presolve else parameters.without(*PRESOLVE, *LISTERS[1:])
    return EngineSearch(network, Settings(seed=seed), parameters.only(*strategies) if strategies else parameters)


def lowered(network, purpose=DIVING, **changes):
    search = engine(network, presolve=False, **changes)
    model = search.context.lower(search.problem(), purpose)
    if purpose == LINEAR:
        attach(model.posting)
    return model


def learned_solutions(network, **options):
    """All solutions by clause learning alone, blocking each in turn."""
    search = engine(network, **options)
    problem, found = search.problem(), set()
    if problem is not None:
        proving = Learning(problem, search.context)
        while (outcome := proving.advance()) != kinds.FAILED:
            if outcome == kinds.CONSISTENT:
                found.add(proving.model.row())
                proving.block()
    return found


def hold_to_brute_force(network, **options):
    expected = brute_force(network)
    assert sorted(map(tuple, engine(network, **options).solutions())) == sorted(expected)
    assert learned_solutions(network, **options) == expected
    assert engine(network, **options).count() == len(expected)
    for strategies in [(), ("learning",), ("walk", "depth-first"), ("linear", "depth-first")]:
        first = engine(network, *strategies, forced=strategies[:1], **options).first()
        assert tuple(first) in expected if expected else first is None


def hold_to_least_cost(network, **options):
    solutions = brute_force(network)
    least = min(map(network.cost_of, solutions), default=None)
    for strategies in [(), ("learning",), ("linear", "depth-first")]:
        search, costs = engine(network, *strategies, forced=strategies[:1], **options), []
        for values in search.improvements():
            assert tuple(values) in solutions
            assert search.statistics.cost_bound is None or search.statistics.cost_bound <= least
            costs.append(network.cost_of(values))
        assert costs == sorted(set(costs), reverse=True)
        assert min(costs, default=None) == least


def domains(model):
    """What is left of each variable at the fixpoint, or None at a failure."""
    store = model.solver.store
    store.work += 10**8  # so that every redundant propagator can afford to run
    if model.solver.propagate(2**62) == kinds.FAILED:
        return None
    return [(*store.bounds(x), store.count(x)) for x in range(0, store.view_count, 2)]


def narrow(models, chance, left):
    """Make the same random decision in each model."""
    x = 2 * chance.choice([place for place, (_, _, count) in enumerate(left) if count > 1])
    low, high, _ = left[x // 2]
    value, way = chance.randint(low, high - 1), chance.randrange(3)
    for store in [model.solver.store for model in models]:
        store.open_level()
        assert (store.set_upper, store.set_lower, store.remove)[way](x, value + (way == 1), 0)


def prunes_more(model, other, chance, dives=10):
    """Whether random decisions lead the two models of one problem to different domains."""
    for _ in range(dives):
        while (left := domains(model)) == domains(other):
            if left is None or all(count == 1 for _, _, count in left):
                break
            narrow([model, other], chance, left)
        else:
            return True
        model.solver.backtrack(0)
        other.solver.backtrack(0)
    return False
