"""A*-GAC and backtracking, held to brute force and to known answers."""

import itertools
import random

import pytest

from cspl.budget import Budget, Stopped
from cspl.classic.accelerated import astar_gac, backtrack, gac
from cspl.classic.accelerated.relations import chunk, linear, split
from cspl.classic.accelerated.relations import wide as wide_relations
from cspl.classic.consistency import reviser
from cspl.classic.search import value_order, variable_order
from cspl.classic.search.assigning import INFERENCES
from cspl.classic.searches import AStarSearch, BacktrackSearch
from cspl.errors import Error
from cspl.network import build
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from tests.classic.models import model, problem, solves
from tests.random_networks import brute_force, least_cost, random_network

ORDERS = list(itertools.product(variable_order.RULES, value_order.RULES))
MIXES = [(AStarSearch, None, *order) for order in ORDERS]
MIXES += [(BacktrackSearch, inference, *order) for inference in INFERENCES for order in ORDERS]
both_searches = pytest.mark.parametrize("search", [AStarSearch, BacktrackSearch])


def check_against_brute_force(seeds):
    for seed in seeds:
        network = random_network(seed)
        search, inference, variable, value = MIXES[seed % len(MIXES)]
        found = search(network, Settings(inference=inference, variable=variable, value=value)).solutions()
        assert sorted(found) == sorted(brute_force(network)), seed


def test_every_mix_finds_each_solution_once():
    check_against_brute_force(range(20 * len(MIXES)))


@pytest.mark.parametrize("wide", [1, 16])
def test_the_ways_with_large_problems_are_sound(monkeypatch, wide):
    """With the thresholds this low, small problems get the shortcuts, the halving and the filtering by bounds."""
    lowered = [
        (split, {"SMALL": 0, "SMALL_PAIR": 0, "ALWAYS_EXACT": 1}),
        (chunk, {"ALWAYS_EXACT": 1, "FEW_COMBINATIONS": 1, "FEW_VALUES": 2, "WIDE": wide}),
        (linear, {"MOST_TERMS": wide - 1, "WIDE": wide}),
        (reviser, {"EFFORT": 8}),
        (wide_relations, {"WIDE": wide}),
        (gac, {"WIDE": wide}),
        (astar_gac, {"MOST_CHILDREN": 2}),
        (backtrack, {"MOST_RANKED": 2}),
    ]
    for module, constants in lowered:
        for name, value in constants.items():
            monkeypatch.setattr(module, name, value)
    check_against_brute_force(range(1000 * wide, 1000 * wide + 400))


@both_searches
def test_costs_fall_to_the_least(search):
    for seed in range(120):
        network = random_network(seed, optimize=True)
        solutions = list(search(network).improvements())
        costs = [network.cost_of(values) for values in solutions]
        assert all(solves(values, network) for values in solutions), seed
        assert costs == sorted(set(costs), reverse=True), seed
        assert min(costs, default=None) == least_cost(network), seed


@both_searches
@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("australia.csp", 18),
        ("two_two_four.csp", 7),
        ("examples/clauses.csp", 0),
        ("queens.csp", 92),
        ("queens_binary.csp", 92),
        ("money.csp", 1),
        ("sudoku.csp", 1),
    ],
)
def test_known_counts(search, name, count):
    assert search(problem(name).feasible()).count() == count


@both_searches
@pytest.mark.parametrize(
    ("lines", "count"),
    [
        (["var x in 3..2", "var y in 1..2"], 0),
        (["var x in 1..2", "1 > 2"], 0),
        (["var x in 1..2", "1 < 2"], 2),
        (["var a, b in 0..2", "alldiff(a, b, a)"], 0),
        (["var a, b, c in 0..9", "a + b + c == a"], 10),
        (["var x in -10**9..10**9", "x != 0", "-2 < 2*x + 1 < 6"], 3),
        (["var x, y in -10**9..10**9", "x + y == 10", "x * x == 49"], 2),
        (["var x, y in -10**9..10**9", "2*x == 2*y + 1"], 0),
        (["var x in 0..10**7", "x % 1000003 == 5"], 10),
        (["var x[40] in 0..1", "sum(x) == 2"], 780),
        (["var x[80] in 1..2", "count(x, 1) == 0"], 1),
    ],
)
def test_odd_shapes(search, lines, count):
    assert search(model(*lines)).count() == count


@both_searches
def test_no_variables_is_one_solution(search):
    assert list(search(Network()).solutions()) == [()]


@both_searches
@pytest.mark.parametrize(
    "lines",
    [
        ["var x, y, z in -10**9..10**9", "x + 2*y == z", "x > y", "abs(z) < 5"],
        ["var x[600] in 0..1", "sum(x) == 300"],
        ["var next[12] in 0..11", "circuit(next)"],
    ],
)
def test_wide_problems(search, lines):
    network = model(*lines)
    assert solves(search(network).first(), network)


@both_searches
def test_a_wide_objective_needs_few_rounds(search):
    solutions = list(search(model("var x in 0..10**9", "x * x <= 10**17", "maximize x")).improvements())
    assert solutions[-1] == (316227766,)
    assert len(solutions) < 500


@both_searches
def test_the_budget_ends_a_filtering_that_would_not(search):
    network = model("var x, y in 0..10**15", "x < y", "y < x")
    with pytest.raises(Stopped):
        search(network, Settings(budget=Budget(0.02), inference="gac")).first()


@both_searches
def test_an_alldiff_with_too_many_pairs_is_refused(search):
    with pytest.raises(Error, match=r"model.csp:2:1: .*4,498,500 pairs"):
        search(model("var x[3000] in 1..3000", "alldiff(x)")).first()


@both_searches
@pytest.mark.parametrize("variable", variable_order.RULES)
def test_being_watched_changes_no_count(search, variable):
    def run(observer):
        running = search(problem("queens.csp"), Settings(inference="gac", variable=variable, observer=observer))
        return running.first(), running.statistics.nodes_generated, running.statistics.nodes_expanded

    assert run(None) == run([].append)


def clue_automaton(line):
    """The start, moves and ends of the automaton that reads the lines with the same runs of ones as this one."""
    word = "0" + "".join(len(list(run)) * "1" + "0" for filled, run in itertools.groupby(line) if filled)
    moves = [(state, 0, state) for state, letter in enumerate(word) if letter == "0"]
    moves += [(state, int(letter), state + 1) for state, letter in enumerate(word[1:])]
    return 0, moves, {max(0, len(word) - 2), len(word) - 1}


@pytest.mark.parametrize(("search", "inference"), [(AStarSearch, None), (BacktrackSearch, "gac")])
def test_a_nonogram_needs_little_search(search, inference):
    rng, network = random.Random(1), model("var cell[15, 15] in 0..1")
    picture = [int(rng.random() < 0.6) for _ in network.variables]
    for line in [slice(15 * row, 15 * row + 15) for row in range(15)] + [slice(at, None, 15) for at in range(15)]:
        network.constraints.append(Constraint(build.automaton(network.variables[line], *clue_automaton(picture[line]))))
    running = search(network, Settings(inference=inference))
    assert solves(running.first(), network)
    assert running.statistics.conflicts < 20
