"""The search for routes, alone: what it says of a plan is what the evaluator says, and it finds the best one."""

import itertools
import math
import random

import pytest

import cspl
from cspl.budget import Budget
from cspl.engine.engine_search import EngineSearch
from cspl.engine.parameters import DEFAULTS, Parameters
from cspl.engine.routes.search import RouteSearch, prepared
from tests import route_models
from tests.list_spellings import DATA, OVER_NUMBERS, as_lets
from tests.route_models import SPELLINGS, UNUSUAL


def searching(network, seed=0):
    problem = EngineSearch(network).problem()
    layout = problem and prepared(problem, Budget())
    return None if layout is None or isinstance(layout, str) else RouteSearch(layout, problem, seed, Budget(), {})


def best_found(search, goal=None, slices=150):
    """In the network's own cost, and checked by the evaluator."""
    problem = search.problem
    for _ in range(slices):
        search.advance(200_000, math.inf)
        if goal is not None and problem.scale * search.cost + problem.offset <= goal:
            break
    solution, cost = search.solution()
    assert problem.cost_of(solution) == cost
    return problem.scale * cost + problem.offset


def optimum(network):
    *_, best = EngineSearch(network, parameters=DEFAULTS.without("routes")).improvements()
    return network.cost_of(best)


def verdict(search, routes):
    """The cost that the search gives the routes, or None if it finds a rule broken."""
    plan = search.annealing.plan
    plan.assign(routes)
    if any(plan.total_excess(limit) for limit in range(1 + max(len(v.quantities) for v in search.routing.vehicles))):
        return None
    search.annealing.best = routes, search.layout.choices_in({})
    found = search.solution()
    return found and found[1]


@pytest.mark.parametrize("form", ["minimize {}", "({}) <= 3", "({}) >= 2", "min({}, 3) == 2"])
def test_every_term_on_lists_means_what_the_evaluator_says(form):
    head = as_lets(DATA + "x = 2") + "var r, q in partitions([3, 1, 2, 4], optional=[3, 4])\n"
    chance, read = random.Random(0), 0
    for term in OVER_NUMBERS:
        if (search := searching(cspl.parse(head + form.format(term)))) is None:
            continue
        read, costs = read + 1, []
        for _ in range(12):
            stops = [stop for stop in chance.sample(range(4), 4) if stop in (1, 2) or chance.random() < 0.7]
            routes = [stops[: (cut := chance.randint(0, len(stops)))], stops[cut:]]
            if search.routing.routes_in(values := search.routing.spelling.values_for(routes)) == routes:
                costs.append(search.problem.cost_of(values))
                is_whole = set(range(4)) - search.routing.optional <= set(stops)
                assert (verdict(search, routes) if is_whole else None) == search.problem.cost_of(values), (term, routes)
        assert all(cost >= search.routing.least_cost for cost in costs if cost is not None), term
    assert read > 0.8 * len(OVER_NUMBERS)


@pytest.mark.parametrize(
    "rule",
    [
        "for total in accumulate(r): max(total, 2) == 6",
        "max(len(r), 1) == 3",
        "for x in [r, q] if 1 in x: 2 in x and x.index(1) < x.index(2) and x.index(1) != 1",
        "for x in [r, q] if 1 in x: 2 in x and abs(x.index(1) - x.index(2)) != 3",
        "for x in [r, q] if 1 in x: 2 in x and (x.index(1) < x.index(2) or x.index(1) == 3)",
    ],
)
def test_a_rule_that_only_resembles_a_limit_or_a_pair_keeps_its_meaning(rule):
    search = searching(cspl.parse(f"var r, q in partitions(1..5)\n{rule}\nminimize len(q)"))
    for order, cut in itertools.product(itertools.permutations(range(5)), (1, 5)):
        values = search.routing.spelling.values_for(routes := [list(order[:cut]), list(order[cut:])])
        cost = verdict(search, routes) if search.routing.routes_in(values) == routes else None
        assert cost == search.problem.cost_of(values), routes


@pytest.mark.parametrize("problem", SPELLINGS)
def test_every_spelling_of_a_problem_comes_to_the_same_tables(problem):
    values = route_models.data(5, seed=3)
    searches = [searching(route_models.network(text, values)) for text in SPELLINGS[problem]]
    for text, search in zip(SPELLINGS[problem], searches, strict=True):
        assert search is not None and not any(scope.rules for scope in search.routing.scopes), text
    vans = len(searches[0].routing.vehicles)
    plans = [
        [list(order[:cut]), list(order[cut:])][:vans]
        for order in itertools.islice(itertools.permutations(range(5)), 0, None, 5)
        for cut in range(1, 6)
        if (vans == 2 or cut == 5 or problem == "prizes")
    ]
    pairs = searches[0].routing.pairs
    plans = [each for each in plans if all(p.first in r and p.second in r for p in pairs for r in each if p.first in r)]
    plans = [
        each for each in plans if all(r.index(p.first) < r.index(p.second) for p in pairs for r in each if p.first in r)
    ]
    costs = [[verdict(search, routes) for routes in plans] for search in searches]
    assert len(set(costs[0])) > 3
    for text, search, own in zip(SPELLINGS[problem], searches, costs, strict=True):
        assert search.routing.least_cost <= min(each for each in own if each is not None), text
        assert set(search.routing.pairs) == set(pairs)
        assert [each is None for each in own] == [each is None for each in costs[0]], text
        known = [(a, b) for a, b in zip(own, costs[0], strict=True) if a is not None]
        assert sorted(known) == sorted(known, key=lambda each: each[::-1]), text


@pytest.mark.parametrize(
    "text", [*(each[0] for each in SPELLINGS.values()), *UNUSUAL.values()], ids=[*SPELLINGS, *UNUSUAL]
)
def test_it_finds_the_optimum_of_a_small_case(text):
    network = route_models.network(text, route_models.data(6, seed=1))
    best = optimum(network)
    search = searching(network)
    assert best_found(search, best) == best
    assert search.problem.scale * search.routing.least_cost + search.problem.offset <= best


def test_a_tour_is_shortened_to_its_optimum():
    count = 30  # points in a circle, so that the way round is shortest
    angles = [2 * math.pi * each / count for each in random.Random(0).sample(range(count), count)]
    km = [[round(1000 * abs(math.sin((a - b) / 2))) for b in angles] for a in angles]
    search = searching(route_models.network(SPELLINGS["tour"][0], {"km": km}))
    assert search.tour is not None
    assert best_found(search, slices=2) == count * round(1000 * math.sin(math.pi / count))


def test_one_seed_gives_one_answer():
    network = route_models.network(SPELLINGS["windows"][0], route_models.data(20, vans=6))
    runs = [searching(network, seed) for seed in (1, 1)]
    assert len({(best_found(search, slices=3), search.work) for search in runs}) == 1


def test_routes_and_plain_variables_share_a_proof():
    network = route_models.network(SPELLINGS["capacity"][0], route_models.data(7))
    search = EngineSearch(network, parameters=Parameters(forced=["routes"]))
    *_, best = search.improvements()
    assert network.cost_of(best) == optimum(network)
    assert search.statistics.strategies["routes"].solutions and search.statistics.strategies["without-lists"].bounds


def test_an_impossible_fleet_is_refuted():
    network = route_models.network(SPELLINGS["capacity"][0], route_models.data(6) | {"capacity": 9})
    assert EngineSearch(network, parameters=Parameters(forced=["routes"])).first() is None


def test_it_says_why_it_stayed_out():
    text = route_models.SUCCESSORS + "alldiff([next[i] // 2 for i in range(3)])\nminimize driven"
    search = EngineSearch(route_models.network(text, route_models.data(4)), parameters=Parameters(forced=["routes"]))
    list(search.improvements())
    assert "`alldiff`" in search.statistics.strategies["routes"].reason


def test_a_leg_is_paid_once_though_a_rule_needs_the_van_it_is_priced_by():
    network = cspl.parse(
        """
        var next[7] in range(7)
        var van[7] in range(2)
        var load[7] in 0..9
        circuit(next)
        for k in range(2):
            van[k] == k
            load[k] == sum(1 for i in 2..6 if van[i] == k)
        for i in range(7):
            load[i] <= [3, 4][van[i]]
            if next[i] >= 2:
                van[next[i]] == van[i]
                load[next[i]] == load[i] - 1
        minimize sum([1 + (i * j) % 5 for j in range(7)][next[i]] * [2, 3][van[i]] for i in range(7))
    """.replace("\n        ", "\n")
    )
    search, best = searching(network), optimum(network)
    assert all(rule.weight is None for scope in search.routing.scopes for rule in scope.rules)
    assert best_found(search, best) == best


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_holds_on_legs_of_any_sign(seed):
    chance = random.Random(seed)
    values = route_models.data(4, seed) | {"km": [[chance.randint(-3, 6) for _ in range(5)] for _ in range(5)]}
    text = chance.choice([*SPELLINGS["fleet"], *SPELLINGS["prizes"], *SPELLINGS["tour"], SPELLINGS["windows"][-1]])
    network = route_models.network(text, values)
    search = searching(network)
    assert search.problem.scale * search.routing.least_cost + search.problem.offset <= optimum(network)


def test_a_long_order_is_searched_before_its_lookups_are_written_out():
    network = route_models.network(SPELLINGS["tour"][-2], route_models.data(40))
    search = EngineSearch(network)
    next(search.improvements())
    assert [name for name, record in search.statistics.strategies.items() if record.joined is not None] == ["routes"]
