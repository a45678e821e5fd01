import itertools
import random

import pytest

from cspl.classic import events
from cspl.classic.accelerated import restarts
from cspl.classic.accelerated.bitsets import search as bitsets
from cspl.classic.accelerated.reviser import AcceleratedReviser
from cspl.classic.accelerated.value_order import AcceleratedValueOrder
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.search.backtrack import Backtracking
from cspl.classic.search.value_order import ValueOrder
from cspl.classic.searches import BacktrackSearch
from cspl.classic.state import State
from cspl.network.search import Settings, Statistics
from tests.classic.models import coloring, model, problem, solves
from tests.random_networks import brute_force


def queens_by_pairs(n):
    """As textbooks state it: one constraint for each two queens."""
    pair = "q[i] != q[j] and abs(q[i] - q[j]) != j - i"
    return model(f"var q[1..{n}] in 1..{n}", f"for i in 1..{n} for j in i + 1..{n}: {pair}")


def assumptions(network, **options):
    seen = []
    BacktrackSearch(network, Settings(observer=seen.append, **options)).first()
    made = [event.assumption for event in seen if isinstance(event, events.Assumed)]
    return [(each.variable.name, each.values.low) for each in made]


@pytest.mark.parametrize(("inference", "count"), [("none", 26), ("forward", 8), ("gac", 5)])
def test_more_inference_needs_fewer_assumptions_for_four_queens(inference, count):
    made = assumptions(queens_by_pairs(4), inference=inference, variable="first")
    assert (len(made), made[0], made[-1]) == (count, ("q[1]", 1), ("q[4]", 3))


@pytest.mark.parametrize(("variable", "chosen"), [("first", "a"), ("mrv", "b"), ("mrv-degree", "c"), ("wdeg", "d")])
def test_variable_orders(variable, chosen):
    network = model(
        "var a in 1..9", "var b, c in 1..3", "var d in 1..4", "c != a", "for y in [a, b, c]: d != y", "d < a"
    )
    assert assumptions(network, variable=variable)[0][0] == chosen


def test_degree_counts_only_unassigned_neighbors():
    edges = [(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (1, 3), (5, 6), (5, 7), (5, 8)]
    # These rule no value out, so degrees alone decide.
    network = model(
        "var " + ", ".join(f"v{each}" for each in range(9)) + " in {1, 3, 5}", *(f"v{a} != v{b} + 1" for a, b in edges)
    )
    assert [name for name, _ in assumptions(network, variable="mrv-degree")[:2]] == ["v0", "v5"]


def test_without_inference_mrv_counts_the_legal_values():
    network = model("var a, b, c in 1..3", "a != c")
    assert [name for name, _ in assumptions(network, inference="none", variable="mrv")] == ["a", "c", "c", "b"]


@pytest.mark.parametrize(
    ("reviser_class", "order_class"), [(Reviser, ValueOrder), (AcceleratedReviser, AcceleratedValueOrder)]
)
def test_the_least_constraining_value_rules_out_fewest(reviser_class, order_class):
    for seed in range(40):
        rng = random.Random(seed)
        lines = [f"var x{index} in {rng.sample(range(6), 4)}" for index in range(4)]
        lines += [f"x0 {rng.choice(['!=', '!=', '<'])} x{rng.randint(1, 3)} + {rng.randint(0, 1)}" for _ in range(5)]
        network = model(*lines)
        first, *others = network.variables

        def ruled_out(value, network=network, others=others):
            pairs = ((other, taken) for other in others for taken in other.domain)
            constraints = network.constraints
            return sum(any(y in c.scope and not c.chunk((value, b)) for c in constraints) for y, b in pairs)

        reviser = reviser_class(network, Settings(), Statistics())
        order = order_class(reviser, "lcv").order(0, first.domain, State(reviser.root()), {0})
        assert order == sorted(first.domain, key=ruled_out), seed


def test_both_ways_to_state_queens_get_the_same_value_order():
    options = {"variable": "mrv", "value": "lcv"}
    by_alldiff = problem("queens.csp", params={"n": 30})
    assert assumptions(queens_by_pairs(30), **options) == assumptions(by_alldiff, **options)


def binary_problem(seed):
    rng = random.Random(seed)
    lines = [f"var {name} in {sorted(rng.sample(range(-2, 6), rng.randint(2, 4)))}" for name in "abcdef"]
    kinds = "{} != {} + 1", "abs({} - {}) != 2", "{} < {}", "({} * {}) % 3 != 1", "{} != 3"
    lines += [rng.choice(kinds).format(*rng.sample("abcdef", 2)) for _ in range(rng.randint(2, 7))]
    return model(*lines, f"alldiff({', '.join(rng.sample(['a', 'b - 2', 'c', 'd + 1', 'e', 'f'], 4))})")


@pytest.mark.parametrize("value", ["first", "lcv"])
@pytest.mark.parametrize("variable", ["first", "mrv", "mrv-degree"])
@pytest.mark.parametrize("inference", ["none", "forward"])
def test_the_search_on_bits_walks_the_textbook_tree(monkeypatch, inference, variable, value):
    monkeypatch.setattr(bitsets, "FEWEST", 1)
    settings = Settings(inference=inference, variable=variable, value=value)
    for network in *map(binary_problem, range(5)), problem("queens.csp", params={"n": 5}), queens_by_pairs(5):
        walks = []
        for make in Backtracking, bitsets.BitBacktracking.if_suited:
            counts = Statistics()
            found = [(each, counts.nodes_generated) for each in make(network, settings, counts).solutions()]
            checks = counts.constraint_checks if value == "first" else None
            walks.append((found, counts.nodes_generated, counts.nodes_expanded, counts.conflicts, checks))
        assert walks[0] == walks[1]


def test_the_search_on_bits_takes_its_shortcuts_for_wide_domains_alike():
    options = {"variable": "mrv", "value": "lcv"}
    for network in queens_by_pairs(32), problem("queens.csp", params={"n": 32}):
        watched = BacktrackSearch(network, Settings(observer=lambda event: None, **options))
        assert BacktrackSearch(network, Settings(**options)).first() == watched.first()


def test_depth_is_not_limited():
    network = coloring(5_000, itertools.pairwise(range(5_000)), 2)
    search = BacktrackSearch(network)
    assert solves(search.first(), network)
    assert search.statistics.path_length == 5_000


def test_a_stuck_search_starts_again():
    network = problem("queens.csp", params={"n": 120})
    search = BacktrackSearch(network, Settings(inference="forward", variable="mrv", value="lcv"))
    assert solves(search.first(), network)


@pytest.mark.parametrize("inference", ["none", "forward"])
@pytest.mark.parametrize("order", ["first", "lcv"])
def test_restarts_lose_no_solution_and_do_not_depend_on_being_watched(monkeypatch, inference, order):
    for name, value in ("TOO_DEEP", 0), ("PATIENCE", 1):
        monkeypatch.setattr(restarts, name, value)
    monkeypatch.setattr(bitsets, "FEWEST", 1)
    for network in *map(binary_problem, range(10)), *map(queens_by_pairs, range(3, 7)):
        plain, watched = (
            BacktrackSearch(network, Settings(inference=inference, value=order, observer=each)) for each in (None, id)
        )
        found = plain.first()
        assert found == watched.first() and plain.statistics.nodes_generated == watched.statistics.nodes_generated
        assert solves(found, network) if found else not brute_force(network)


def test_restarts_lose_no_proof(monkeypatch):
    monkeypatch.setattr(restarts, "TOO_DEEP", 0)
    monkeypatch.setattr(restarts, "PATIENCE", 1)
    seen = []
    clique = coloring(5, itertools.combinations(range(5), 2), 4)
    assert BacktrackSearch(clique, Settings(observer=seen.append)).first() is None
    assert sum(isinstance(event, events.Visited) and event.node.g == 0 for event in seen) > 1
