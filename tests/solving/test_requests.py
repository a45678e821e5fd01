"""Ranked objectives, hidden variables, the best few, a start and random draws, held to brute force."""

import random
from collections import Counter
from fractions import Fraction
from math import inf

import pytest

import cspl
from cspl.budget import TIME_LIMIT, Budget, Stopped
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Objective
from cspl.network.search import Settings
from cspl.solving import projection, sampling
from cspl.solving.checker import InternalError
from cspl.solving.driver import Run
from cspl.solving.request import Request
from cspl.solving.solution import named
from tests.command_line import PROBLEMS
from tests.random_networks import brute_force, random_network
from tests.solving.scripted import script

SEARCHES = ["auto", "backtrack"]


def drawn(seed):
    """A network with hidden variables and ranked objectives, and the best worth of each solution that users see."""
    rng = random.Random(seed)
    network = random_network(seed, variables=(3, 4), constraints=(1, 2), depth=1)
    for variable in network.variables:
        variable.hidden = rng.random() < 0.3
    goals = [([rng.randint(-1, 2) for _ in network.variables], rng.random() < 0.5) for _ in range(rng.randint(0, 3))]
    network.objectives = [
        Objective(build.linear(zip(weights, network.variables, strict=True)), maximize, scale=4)
        for weights, maximize in goals
    ]
    worth = {}
    for values in brute_force(network):
        sums = [(sum(map(int.__mul__, weights, values)), maximize) for weights, maximize in goals]
        costs = tuple(Fraction(-total if maximize else total, 4) for total, maximize in sums)
        worth[seen(network, values)] = min(costs, worth.get(seen(network, values), costs))
    return network, worth


def seen(network, values):
    return tuple(named(network, values).items())


def costs_of(network, objectives):
    return tuple(-value if goal.maximize else value for goal, value in zip(network.objectives, objectives, strict=True))


def execute(network, search="auto", settings=None, **request):
    result = Run(network, Request(search, settings or Settings(), **request)).execute(keep_all=True)
    return result, [seen(network, values) for values in result.rows]


def ranked(text, *later):
    network = cspl.parse(text)
    network.objectives += [cspl.parse("var x in 0..0\nminimize x").objective for _ in later]
    for objective, index in zip(network.objectives[1:], later, strict=True):
        objective.expression = network.variables[index]
    return network


@pytest.mark.parametrize("search", SEARCHES)
def test_listing_counting_and_ranking_agree_with_brute_force(search, monkeypatch):
    monkeypatch.setattr(projection, "REPEATS_PER_VARIABLE", 0)
    for seed in range(40):
        monkeypatch.setattr(projection, "REPEATS", seed % 2 * 20)
        network, worth = drawn(seed)
        optimal = {key for key in worth if worth[key] == min(worth.values())}
        result, found = execute(network, search, limit=None)
        assert sorted(found) == sorted(optimal), seed
        assert execute(network, search, counting=True)[0].count == len(optimal), seed
        if worth and network.objectives:
            assert (result.status, costs_of(network, result.objectives)) == ("optimal", min(worth.values())), seed
            result, found = execute(network, search, limit=7, best_first=True)
            assert len(set(found)) == len(found), seed
            assert [worth[key] for key in found] == sorted(worth.values())[:7], seed


def test_check_and_start_find_the_best_hidden_values():
    for seed in range(40):
        network, worth = drawn(seed)
        rng = random.Random(seed)
        for _ in range(3):
            key = seen(network, [rng.choice(list(variable.domain)) for variable in network.variables])
            findings = cspl.check(network, dict(key))
            assert findings.valid == (key in worth), seed
            assert not findings.valid or costs_of(network, findings.objectives) == worth[key], seed
            result = cspl.solve(network, start=dict(key))
            assert bool(result) == bool(worth), seed
            assert not worth or costs_of(network, result.objectives) == min(worth.values()), seed


def test_many_hidden_values_for_each_solution_are_not_all_listed():
    network = cspl.parse("var x, y in 1..3\nvar h[40] in 0..1\nx < y")
    for variable in network.variables[2:]:
        variable.hidden = True
    assert cspl.count(network, "backtrack") == cspl.count(network) == 3


class Clock:
    """Time that passes only when a scripted search says so."""

    def __init__(self, monkeypatch):
        self.now = 0
        for module in ("cspl.budget", "cspl.solving.searcher"):
            monkeypatch.setattr(f"{module}.monotonic", lambda: self.now)

    def spend_all(self, search):
        self.now = search.settings.budget.deadline
        search.settings.budget.check()


def test_a_later_objective_gets_time_and_hands_back_what_it_leaves(monkeypatch):
    clock, network = Clock(monkeypatch), ranked("var x, y in 1..3\nminimize x", 1)
    search = script(monkeypatch, [(2, 3), clock.spend_all], [(2, 2), (2, 1)], [(2, 1), clock.spend_all])
    result, _ = execute(network, search, Settings(budget=Budget(30)))
    assert (result.status, result.objectives, result.reason, clock.now) == ("satisfiable", [2, 1], TIME_LIMIT, 29)


def test_a_better_first_objective_reopens_the_second(monkeypatch):
    clock, network = Clock(monkeypatch), ranked("var x, y in 1..3\nminimize x", 1)
    search = script(monkeypatch, [(2, 3), clock.spend_all], [(2, 1)], [(1, 3)], [(1, 2)])
    result, _ = execute(network, search, Settings(budget=Budget(30)))
    assert (result.status, result.objectives, result.bound) == ("optimal", [1, 2], 1)
    assert [point.objective for point in result.history] == [2, 1, 1]


def test_a_last_minute_gain_on_the_first_objective_leaves_time_for_the_second(monkeypatch):
    def take(seconds):
        return lambda search: setattr(clock, "now", clock.now + seconds)

    clock, network = Clock(monkeypatch), ranked("var x, y in 1..3\nminimize x", 1)
    first, again = [(3, 3), clock.spend_all], [(2, 3), clock.spend_all]
    search = script(monkeypatch, first, [take(2), (3, 1)], again, [take(2), (2, 1)])
    result, _ = execute(network, search, Settings(budget=Budget(30)))
    assert (result.status, result.objectives, clock.now) == ("satisfiable", [2, 1], 26)


def test_an_unproved_second_objective_is_not_optimal(monkeypatch):
    search = script(monkeypatch, [(1, 3)], [(1, 2), Stopped("gave up")])
    result, _ = execute(ranked("var x, y in 1..3\nminimize x", 1), search)
    assert (result.status, result.objectives, result.bound, result.reason) == ("satisfiable", [1, 2], 1, "gave up")


def test_the_first_solution_may_take_all_the_time(monkeypatch):
    deadlines = []
    search = script(monkeypatch, [lambda search: deadlines.append(search.settings.budget.deadline)])
    budget = Budget(1000)
    assert execute(ranked("var x, y in 1..3\nminimize x", 1), search, Settings(budget=budget))[0].count == 0
    assert deadlines == [budget.deadline] != [inf]


def test_a_stopped_ranking_says_how_far_it_is_proved(monkeypatch):
    search = script(monkeypatch, [(5,), (3,), (1,)], [(1,)], [Stopped(TIME_LIMIT)])
    result, _ = execute(cspl.parse("var x in 1..9\nminimize x"), search, limit=3, best_first=True)
    assert (result.rows, result.unranked, result.complete) == ([(1,), (3,), (5,)], 2, False)


def test_a_valid_start_is_never_made_worse(monkeypatch):
    network = cspl.parse("var x in 1..9\nminimize x")
    assert cspl.solve(network, start={"x": 4}, time_limit=0).solution == {"x": 4}
    assert cspl.solve(network, script(monkeypatch, [(9,), (7,), Stopped(TIME_LIMIT)]), start={"x": 4}).objective == 4
    assert cspl.solve(cspl.parse("var x in 1..9"), start={"x": 4}).solution == {"x": 4}
    with pytest.raises(InternalError):
        cspl.solve(network, script(monkeypatch, [(9,)]), start={"x": 4})


@pytest.mark.parametrize("start", [{}, {"x": 1}, {"x": 77, "gone": 1}, {"q": [1]}, {"x": 3, "q": [1, 1]}, {"x": "a"}])
def test_any_start_will_do(start):
    assert cspl.solve(cspl.parse("var x in 1..3\nvar q[2] in 1..3\nx < q[0] < q[1]"), start=start)["x"] == 1


def test_few_solutions_are_drawn_uniformly():
    network = cspl.parse("var x, y in 0..3\nx == 0 or y == 0\nx < 2")  # choosing x first would favor (1, 0)
    counts = Counter(str(cspl.solve(network, "backtrack", random=True, seed=seed).solution) for seed in range(500))
    assert len(counts) == 5 and all(70 < count < 130 for count in counts.values())


@pytest.mark.parametrize("search", SEARCHES)
def test_of_many_solutions_any_can_come(search, monkeypatch):
    monkeypatch.setattr(sampling, "FEW", 1)
    network = cspl.load(PROBLEMS / "queens.csp", {"n": 5})
    draws = [str(cspl.solve(network, search, random=True, seed=seed).solution) for seed in range(50)]
    assert set(draws) == set(map(str, cspl.solutions(network)))
    assert draws[7] == str(cspl.solve(network, search, random=True, seed=7).solution)
    assert len(set(execute(network, search, limit=20, random=True)[1])) == 10


def test_wide_and_free_variables_are_drawn_too(monkeypatch):
    monkeypatch.setattr(sampling, "FEW", 5)
    network = cspl.parse("var x, y in 0..10**9\nvar free[60] in 1..1000\nx + y == 1000")
    draws = [cspl.solve(network, random=True, seed=seed) for seed in range(3)]
    assert len({result["x"] for result in draws}) == 3
    assert len(set(draws[0]["free"].values())) > 40


def test_a_draw_is_among_the_optimal_solutions():
    network = cspl.parse("var x, y in 1..3\nmaximize x")
    draws = {tuple(cspl.solve(network, random=True, seed=seed).solution.values()) for seed in range(20)}
    assert draws == {(3, 1), (3, 2), (3, 3)}


def test_thirds_are_taken_as_they_were_shown():
    network = cspl.Network()
    network.declare("x", Domain.of([1, 3]))
    network.variables[0].scale = 3
    assert all(cspl.check(network, {"x": value}) for value in (Fraction(1, 3), 1 / 3, 0.333333333, 1, 1.0))
    assert not any(cspl.check(network, {"x": value}) for value in (0.33, 3, float("nan"), "1"))


class Countdown(Budget):
    """It ends at one of its checks, wherever that may be."""

    def __init__(self, checks):
        super().__init__()
        self.left = checks

    def check(self):
        self.left -= 1
        if self.left < 0:
            raise Stopped(TIME_LIMIT)


@pytest.mark.parametrize("search", SEARCHES)
def test_a_stop_at_any_point_claims_only_what_is_true(search):
    requests = [{}, {"limit": None}, {"counting": True}, {"limit": 5, "best_first": True}, {"limit": 2, "random": True}]
    stops = 0
    for seed in range(30):
        network, worth = drawn(seed)
        ranking = sorted(worth.values())
        for request in requests if network.objectives else requests[:3]:
            checks = int(2 ** random.Random(f"{seed} {request}").uniform(0, 8))
            result, found = execute(network, search, Settings(budget=Countdown(checks)), **request)
            stops += not result.complete
            assert len(set(found)) == len(found), seed
            assert set(found) <= set(worth), seed
            assert result.status != "unsatisfiable" or not worth, seed
            assert result.status != "optimal" or costs_of(network, result.objectives) == ranking[0], seed
            if result.bound is not None and worth:
                assert costs_of(network, [result.bound] * len(network.objectives))[0] <= ranking[0][0], seed
            if result.request.best_first:
                placed = result.count - result.unranked
                assert [worth[key] for key in found[:placed]] == ranking[:placed], seed
            elif worth:
                assert result.count <= ranking.count(ranking[0]), seed
                assert result.status != "optimal" or all(worth[key] == ranking[0] for key in found), seed
    assert stops > 20
