"""GAC runs the chunks, and the plain algorithms stand on their own."""

import itertools
import random

import pytest

from cspl.classic import events
from cspl.classic.accelerated.astar_gac import AcceleratedAStarGAC
from cspl.classic.accelerated.backtrack import AcceleratedBacktracking
from cspl.classic.consistency.revise import revise
from cspl.classic.propagate import propagate
from cspl.classic.search import value_order, variable_order
from cspl.classic.search.assigning import INFERENCES
from cspl.classic.search.astar_coloring import AStarColoring
from cspl.classic.search.astar_gac import AStarGAC
from cspl.classic.search.backtrack import Backtracking
from cspl.classic.searches import CLASSIC_SEARCHES, AStarSearch, BacktrackSearch
from cspl.network.search import Settings, Statistics
from tests.classic.models import ChunkCalls, coloring, model, problem, solves
from tests.random_networks import brute_force, random_network

SMALL_PROBLEMS = {
    "edges": lambda: problem("graphs/map-10.txt", k=4),
    "edges with many colors": lambda: coloring(4, itertools.combinations(range(4), 2), 60),
    "the pairs of an alldiff": lambda: problem("queens.csp", params={"n": 6}),
    "a sum": lambda: model("var x, y, z in 0..9", "x + y == z + 3", "x < y"),
    "a table": lambda: model("var x, y in 0..20", "(x, y) in {(1, 2), (3, 4), (3, 5)}"),
}
RUNS = {
    "astar": lambda network, settings: AStarSearch(network, settings).first(),
    "forward checking": lambda network, settings: BacktrackSearch(network, settings).first(),
    "propagate": lambda network, settings: propagate(network, settings=settings),
}


def test_revise_keeps_the_values_with_a_support():
    assert revise(0, [[0, 1, 2, 3], [1, 2]], lambda values: values[0] > values[1]) == [2, 3]
    assert revise(1, [[1], [0, 1, 2], [2, 3]], lambda values: values[0] + values[1] == values[2]) == [1, 2]


@pytest.mark.parametrize("run", RUNS)
@pytest.mark.parametrize("name", SMALL_PROBLEMS)
def test_each_revision_of_a_small_constraint_calls_its_chunk_for_each_value(monkeypatch, name, run):
    network, calls, revisions = SMALL_PROBLEMS[name](), ChunkCalls(monkeypatch), []

    def observe(event):
        if isinstance(event, events.Revised):
            values = event.domains[event.variable.index].size + event.removed.size
            revisions.append(calls.pop(event.constraint, 0) >= values)

    RUNS[run](network, Settings(observer=observe))
    assert revisions and all(revisions)


@pytest.mark.parametrize("search", [AStarSearch, BacktrackSearch])
def test_every_check_of_an_unwatched_coloring_is_a_call_of_a_chunk(monkeypatch, search):
    network, calls = problem("graphs/map-50.txt", k=4), ChunkCalls(monkeypatch)
    running = search(network)
    running.first()
    assert calls.keys() == set(network.constraints)
    assert calls.total() == running.statistics.constraint_checks


def test_the_plain_searches_find_each_solution_once():
    mixes = list(itertools.product(INFERENCES, variable_order.RULES, value_order.RULES))
    for seed, (inference, variable, value) in enumerate(2 * mixes):
        network, settings = random_network(seed), Settings(inference=inference, variable=variable, value=value)
        for search in AStarGAC, Backtracking:
            assert sorted(search(network, settings, Statistics()).solutions()) == sorted(brute_force(network)), seed


@pytest.mark.parametrize("variable", variable_order.RULES)
@pytest.mark.parametrize("classes", [(AStarGAC, AcceleratedAStarGAC), (Backtracking, AcceleratedBacktracking)])
def test_on_a_small_problem_the_accelerated_search_walks_the_textbook_tree(classes, variable):
    def walk(search, network):
        statistics = Statistics()
        found = list(search(network, Settings(inference="gac", variable=variable), statistics).solutions())
        return found, statistics.nodes_generated, statistics.conflicts

    for network in problem("queens.csp", params={"n": 5}), problem("australia.csp"), *map(random_network, range(10)):
        assert walk(classes[0], network) == walk(classes[1], network)


def test_the_plain_coloring_layer_colors_a_map():
    network = problem("graphs/map-50.txt", k=4)
    assert solves(next(AStarColoring(network).solutions()), network)


@pytest.mark.parametrize("name", ["astar", "backtrack", "min-conflicts", "hill-climb", "anneal", "genetic"])
def test_a_start_that_is_a_solution_is_the_one_found(name):
    for network in problem("australia.csp"), model("var x, y, z in 1..4", "x < y", "y != z"):
        for solution in random.Random(0).sample(sorted(brute_force(network)), 8):
            assert CLASSIC_SEARCHES[name](network, Settings(start=dict(enumerate(solution)))).first() == solution


@pytest.mark.parametrize("search", [AStarSearch, BacktrackSearch])
def test_a_start_may_be_partial_wrong_or_in_a_wide_domain(search):
    network = model("var x, y, z in 1..4", "var wide in 0..10**9", "x < y", "y != z")
    assert search(network, Settings(start={1: 3, 3: 123456})).first()[1::2] == (3, 123456)
    network = problem("queens.csp", params={"n": 6})
    assert search(network, Settings(start={0: 1, 1: 1, 2: 99})).count() == 4
