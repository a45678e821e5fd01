"""Exact domains, the Pareto front, and the ways to stop early."""

import json
import random
import threading
from fractions import Fraction
from operator import le

import pytest

import cspl
from cspl.network.network import Constraint, Objective
from cspl.network.search import Settings
from cspl.solving import pareto, supports
from cspl.solving.goals import Goals
from cspl.solving.propagation import exactly
from tests.command_line import on_text
from tests.random_networks import Drawer, _defined, brute_force, random_network

KNAPSACK = """
let weight = [(7 * i * i) % 89 + 11 for i in range(40)]
var take[40] in 0..1
sum(weight[i] * take[i] for i in range(40)) <= 777
maximize sum((10 * weight[i] + 17 + i % 7) * take[i] for i in range(40))
"""
SNACK = "var apples, pears in 0..3\napples + pears <= 4\nmaximize apples + 2 * pears\nminimize 2 * apples + 5 * pears"


@pytest.mark.parametrize("seed", range(36))
def test_exact_domains_have_the_values_of_the_solutions(seed, monkeypatch):
    if seed % 3:
        monkeypatch.setattr(supports, *[("WIDE", 1), ("PATIENCE", 0)][seed % 3 - 1])
    network, rng = random_network(seed, optimize=seed % 2 == 0, variables=(3, 4), depth=1), random.Random(seed)
    for _ in range(4):  # the later questions meet what the earlier ones have left behind
        drawer = Drawer(rng, rng.sample(network.variables, rng.randint(1, 2)))
        conditions = [Constraint(_defined(lambda d=drawer: d.condition(0))) for _ in range(rng.randint(0, 2))]
        solutions = [values for values in brute_force(network) if all(each.holds(values) for each in conditions)]
        outcome = exactly(network, conditions, Settings())
        assert bool(outcome) == bool(solutions)
        assert {each: set(left) for each, left in outcome.left.items()} == {
            each: {values[each.index] for values in solutions} for each in network.variables
        }


def test_wide_domains_are_found_an_interval_at_a_time():
    problem = cspl.parse("var x, y in 0..10**9\nx + 5 < y\nx < 10 or x > 20")
    domains = cspl.propagate(problem, exact=True, assume="y <= 10**8").domains
    assert domains == {"x": {"intervals": [[0, 9], [21, 10**8 - 6]]}, "y": {"intervals": [[6, 10**8]]}}


def test_exact_sees_what_filtering_cannot():
    model = "var x, y in 1..2\nvar z in 1..3\nx != y\ny != z\nz != x"
    assert on_text("propagate", model, "--json").json["domains"]["z"] == [1, 2, 3]
    assert on_text("propagate", model, "--exact", "--json").json["domains"]["z"] == [3]
    assert on_text("propagate", model, "--exact", "--assume", "z < 3").code == 1


@pytest.mark.parametrize("seed", range(30))
def test_the_front_has_each_best_trade_off_once(seed, monkeypatch):
    network, rng = random_network(seed, optimize=True, variables=(3, 4), constraints=(0, 1)), random.Random(seed)
    drawer = Drawer(rng, network.variables)
    network.objectives = [
        Objective(_defined(lambda: drawer.number(2)), rng.random() < 0.5) for _ in range(2 + seed % 2)
    ]
    goals = Goals(network)
    costs = {goals.candidate(values).costs for values in brute_force(network)}
    front = sorted(each for each in costs if not any(other != each and all(map(le, other, each)) for other in costs))
    if seed % 4 == 0:  # as if the first point had taken too long
        walk = pareto.Front._rest
        monkeypatch.setattr(pareto.Front, "_rest", lambda self: self._sample() or walk(self))
    result = cspl.solve(network, pareto=True)
    assert [goals.candidate(values).costs for values in result.rows] == front
    assert result.status == ("optimal" if front else "unsatisfiable")


def test_a_front_that_is_stopped_says_what_is_proved(monkeypatch):
    stop, rest = threading.Event(), pareto.Front._rest
    monkeypatch.setattr(
        pareto.Front, "_rest", lambda self: (self._sample(), self._proved and stop.set(), rest(self))[2]
    )
    result = cspl.solve(cspl.parse(SNACK), pareto=True, stop=stop)
    assert (result.status, result.reason) == ("satisfiable", "interrupted")
    assert json.loads(result.to_json())["ranked"] == 1 < len(result.solutions)


def test_the_front_is_listed_as_the_best_few_are():
    outcome = on_text("solve", SNACK, "--pareto", "--json").json
    assert outcome["solution_objectives"][:2] == [[7, 17], [6, 14]] and outcome["ranked"] == outcome["count"] == 8
    assert len(list(cspl.solutions(cspl.parse(SNACK), pareto=True))) == 8
    assert cspl.solve(cspl.parse(SNACK), pareto=True)._repr_html_().count("<title>Solution ") == 8
    assert "nothing to trade off" in on_text("solve", "var x in 1..3\nminimize x", "--pareto").err


def test_a_gap_ends_the_search_once_it_is_proved():
    result = cspl.solve(cspl.parse(KNAPSACK), gap="20%")
    assert (result.status, result.reason) == ("satisfiable", "within the gap")
    assert result.objective < result.bound <= result.objective * Fraction(6, 5)
    assert on_text("solve", KNAPSACK, "--gap", "0.2").code == 0


@pytest.mark.parametrize("gap", ["5", "-1%", "nan", "", "1/0", "%"])
def test_a_gap_is_a_percentage_or_a_fraction(gap):
    outcome = on_text("solve", SNACK, "--gap", gap)
    assert outcome.code == 2 and "such as 1%" in outcome.err


def test_an_event_stops_a_solve_with_or_without_a_solution():
    problem, stop = cspl.parse(KNAPSACK), threading.Event()
    result = cspl.solve(problem, stop=stop, on_solution=lambda _: stop.set())
    assert (result.status, result.reason) == ("satisfiable", "interrupted")
    assert cspl.solve(problem, stop=stop).status == "unknown"
    with pytest.raises(cspl.Stopped):
        cspl.propagate(problem, exact=True, stop=stop)


def test_a_result_gives_the_json_of_the_command():
    given = json.loads(cspl.solve(cspl.parse(SNACK), best=2).to_json())
    printed = on_text("solve", SNACK, "--best", "2", "--json").json
    del given["stats"], printed["stats"]
    assert given == printed
