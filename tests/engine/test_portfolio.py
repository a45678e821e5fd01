"""Starts, phases, core-guided bounds, neighborhoods, and the shares of the work."""

import random

import pytest

import cspl
from cspl.engine import COMPILED, kinds
from cspl.engine.engine_search import EngineSearch
from cspl.engine.lns.search import LargeNeighborhoods
from cspl.engine.parameters import STRATEGIES
from cspl.engine.portfolio.member import Member
from cspl.engine.portfolio.table import TABLE, WITHOUT_LISTS, Entry
from cspl.engine.search.strategy import SLICE, Strategy
from cspl.network.branching import Phase, ValueChoice
from cspl.network.network import Objective
from cspl.network.search import Settings
from tests.command_line import PROBLEMS
from tests.engine.harness import engine
from tests.random_networks import brute_force, least_cost, random_network

PROJECT = """var s[12] in 0..60
cumulative(s, [1 + i % 4 for i in 0..11], [1 + i % 3 for i in 0..11], 4)
minimize sum((12 - i) * s[i] for i in 0..11)"""
SHOP = """var s[8] in 0..40
var m[8] in 0..1
for k in 0..1: no_overlap(s, [(1 + (i + 2 * k) % 5) * (m[i] == k) for i in 0..7])
minimize sum(s)"""


def test_a_start_that_is_a_solution_comes_first():
    for seed in range(80):
        network = random_network(seed, optimize=seed % 2 == 1)
        if solutions := sorted(brute_force(network)):
            start = random.Random(seed).choice(solutions)
            search = EngineSearch(network, Settings(start=dict(enumerate(start))))
            if network.optimizes:
                costs = [network.cost_of(values) for values in search.improvements()]
                assert costs[0] <= network.cost_of(start) and costs[-1] == least_cost(network), seed
            else:
                assert tuple(search.first()) == start, seed


def test_any_start_leaves_the_answers_right():
    for seed in range(80):
        network, rng = random_network(seed, optimize=True), random.Random(seed)
        start = {variable.index: rng.choice([*range(-4, 5), 10**30]) for variable in network.variables[seed % 2 :]}
        found = list(EngineSearch(network, Settings(start=start)).improvements())
        assert (network.cost_of(found[-1]) if found else None) == least_cost(network), seed


def test_a_partial_start_is_kept_through_peeling_symmetry_and_free_variables():
    text = "var x[6] in 1..4\nvar y, z in 1..9\nalldiff(x[0], x[1], x[2])\nfor i in 2..4: x[i] != x[i+1]"
    start = {1: 4, 2: 1, 4: 1, 7: 8}
    values = EngineSearch(cspl.parse(text), Settings(start=start)).first()
    assert {index: values[index] for index in start} == start


def test_phases_order_the_solutions_across_components():
    network = cspl.parse("var a, b, c, d in 1..3\na != c\nb < d")
    a, b, c, d = network.variables
    network.phases = [Phase((d, a), value_choice=ValueChoice.MAX), Phase((b, c))]
    rows = list(EngineSearch(network, Settings(follow_phases=True)).solutions())
    assert rows == sorted(brute_force(network), key=lambda row: (-row[3], -row[0], row[1], row[2]))


def test_the_objective_is_seen_through_totals():
    text = "var x[4] in 0..3\nvar a in 0..6\nvar t in 0..20\na == x[0] + x[1]\nt == 2 * a + x[2] + x[3]\nminimize t"
    search = engine(cspl.parse(text))
    assert sorted(search.context.flat(search.problem()).objective.terms.values()) == [1, 1, 2, 2]


@pytest.mark.parametrize("name", ["tour.csp", "knapsack.csp", "golomb.csp", "jobshop.csp", PROJECT, SHOP])
def test_each_neighborhood_keeps_a_solution_one_and_together_they_improve_it(name):
    network = cspl.load(PROBLEMS / name) if name.endswith(".csp") else cspl.parse(name)
    search, worst = engine(network), engine(network.feasible())
    worst.network.objectives = [Objective(network.cost(), maximize=True)]
    start = next(worst.improvements())
    lns = LargeNeighborhoods(search.problem(), search.context)
    lns.improve_on(dict(zip(network.variables, start, strict=True)), network.cost_of(start))
    for _ in range(30 if COMPILED else 2):
        assert lns.advance() != kinds.FAILED
    solution, cost = lns.solution()
    values = [solution[variable] for variable in network.variables]
    assert all(constraint.holds(values) for constraint in network.constraints)
    assert cost == network.cost_of(values) < network.cost_of(start)
    assert not COMPILED or all(record.turn > 0 for record in lns.records)


def test_what_a_move_holds_is_explained_rightly():
    text = "var s[4] in 0..7\ncumulative(s, [2, 1, 3, 2], [2, 1, 2, 2], 3)\n"
    text += "minimize 3 * s[0] + s[1] + 2 * s[2] + 4 * s[3]"
    search = engine(network := cspl.parse(text), checking=True)
    lns = LargeNeighborhoods(search.problem(), search.context)
    lns.improve_on(dict(zip(network.variables, [3, 7, 0, 5], strict=True)), 36)
    for record in lns.records:
        record.size = 2
    lns.advance()
    assert lns.cost < 36


def test_totals_and_loads_are_never_held():
    text = "var x[4] in 0..3\nvar load, peak in 0..99\nload == 5 * x[0] + x[1]\npeak == max(x)\nminimize load + peak"
    search = engine(cspl.parse(text))
    lns = LargeNeighborhoods(search.problem(), search.context)
    assert {variable.name for variable in lns.structure.decision_of} == {f"x[{index}]" for index in range(4)}


def test_a_share_follows_success_and_broken_promises():
    class Hopeful(Strategy):
        proves = False

        def remaining(self):
            return SLICE

    strategy = Hopeful(None, engine(cspl.parse("var x in bool")).context)
    member = Member(Entry(Hopeful, 0, 0.1, 4.0, (0,) * 5), strategy, 0.0, SLICE)
    member.note_gain(1.0)
    assert (member.share(False, 0.0, 1), promised := member.share(False, 0.0, SLICE)) == (4.0, 6.0)
    strategy.work = 1000 * SLICE
    assert member.share(False, 0.0, 1) < member.share(True, 0.0, 1) < 0.2 < 1 < member.share(False, 0.9, 1)
    assert 0.2 < member.share(False, 0.0, strategy.work) < promised


def test_the_table_has_every_strategy_and_one_order_for_each_kind_of_problem():
    assert sorted(entry.strategy.name for entry in (*TABLE, WITHOUT_LISTS)) == sorted(STRATEGIES)
    assert all(len(set(column)) == len(TABLE) for column in zip(*(entry.places for entry in TABLE), strict=True))
