import itertools

import pytest

from cspl.budget import Budget, Stopped
from cspl.classic import memory
from cspl.classic.structure import decomposition
from cspl.classic.structure.cutset import CutsetSearch
from cspl.classic.structure.decompose import DecomposeSearch
from cspl.classic.structure.tree import TreeSearch
from cspl.errors import Error
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Network, Objective
from cspl.network.search import Settings
from tests.classic.structure.shapes import australia, coloring, declare, grid, path, queens, random_sparse, require
from tests.random_networks import brute_force, random_network

any_graph = pytest.mark.parametrize("search", [CutsetSearch, DecomposeSearch])
every_search = pytest.mark.parametrize("search", [TreeSearch, CutsetSearch, DecomposeSearch])


def agrees_with_brute_force(search, network):
    expected = brute_force(network)
    feasible = network.feasible()
    assert sorted(search(feasible).solutions()) == sorted(expected), network.name
    assert search(feasible).count() == len(expected), network.name
    if network.optimizes:
        found = list(search(network).improvements())
        assert set(found) <= expected
        assert list(map(network.cost_of, found)) == sorted(map(network.cost_of, expected))[:1], network.name


@any_graph
def test_random_networks(search):
    for seed in range(300):
        agrees_with_brute_force(search, random_network(seed, optimize=seed % 2 == 0))


@every_search
def test_random_trees(search):
    for seed in range(80):
        agrees_with_brute_force(search, random_sparse(seed, 0, optimize=seed % 2 == 0))


@any_graph
def test_random_sparse_graphs(search):
    for seed in range(80):
        agrees_with_brute_force(search, random_sparse(seed, 3, optimize=seed % 2 == 0))


@pytest.mark.parametrize("wide_scope", [2, 64])
def test_the_decomposition_for_large_graphs(monkeypatch, wide_scope):
    monkeypatch.setattr(decomposition, "SMALL_GRAPH", 0)
    monkeypatch.setattr(decomposition, "WIDE_SCOPE", wide_scope)
    for seed in range(50):
        agrees_with_brute_force(DecomposeSearch, random_sparse(seed, 3))
        agrees_with_brute_force(DecomposeSearch, random_network(seed, variables=(5, 6), constraints=(3, 4), depth=1))


@any_graph
def test_australia_has_18_colorings_and_none_with_two_colors(search):
    run = search(australia())
    assert run.count() == run.statistics.counted == 18
    assert run.statistics.constraint_checks > 0
    assert search(australia(2)).first() is None


@any_graph
def test_eight_queens(search):
    assert search(queens(8)).count() == 92


@every_search
def test_a_long_path_needs_no_recursion_and_is_counted_without_listing(search):
    network = path(2000, 3)
    assert search(network).count() == 3 * 2**1999
    values = search(network).first()
    assert all(constraint.holds(values) for constraint in network.constraints)


@any_graph
def test_a_long_ring(search):
    assert search(path(300, 3, closed=True)).count() == 2**300 + 2


def test_a_tree_takes_d_squared_checks_for_each_edge():
    run = TreeSearch(path(101, 4))
    run.count()
    assert run.statistics.constraint_checks == 100 * 4**2


@every_search
def test_nothing_to_solve(search):
    assert list(search(Network()).solutions()) == [()]
    assert search(Network()).count() == 1
    assert search(declare({"x": Domain.between(1, 2), "y": Domain([])})).count() == 0
    for truth in (0, 1):
        assert search(path(2, 2).with_constraints([Constraint(truth)])).count() == 4 * truth


@every_search
def test_a_wide_domain_is_not_written_out(search):
    network = declare({"x": Domain.between(-(10**9), 10**9), "y": Domain.between(1, 10**30)})
    require(network, "!=", network.variables[0], 0)
    assert search(network).count() == 2 * 10**39
    assert search(network).first() == (-(10**9), 1)


@any_graph
def test_an_impossible_component_is_not_retried_for_each_solution_of_the_others(search):
    assert search(coloring(range(103), [(100, 101), (101, 102), (102, 100)], 2)).first() is None


@every_search
def test_an_objective_over_every_variable_keeps_a_tree_a_tree(search):
    network = path(101, 2)
    network.objectives = [Objective(build.linear((1, variable) for variable in network.variables), maximize=True)]
    run = search(network)
    assert list(map(sum, run.improvements())) == [152]
    assert run.statistics.cost_bound == -152


@every_search
def test_the_fewest_colors_keep_a_tree_a_tree(search):
    network = path(101, 5)
    network.objectives = [Objective(build.apply("max", *network.variables))]
    best = list(search(network).improvements())[-1]
    assert len(set(best)) == 2 and max(best) == network.variables[0].low + 1


def test_a_conjunction_is_as_good_as_its_parts():
    network = declare(dict.fromkeys("abc", Domain.between(1, 4)))
    a, b, c = network.variables
    require(network, "and", build.apply("<", a, b), build.apply("<", b, c))
    assert TreeSearch(network).count() == 4


def test_the_tree_search_names_a_cycle():
    with pytest.raises(Error, match="not a tree: it has the cycle WA - NT - SA - WA"):
        TreeSearch(australia()).first()
    with pytest.raises(Error, match=r"0 - 1 - .* - 9 - \(89 more\) - 99 - 0"):
        TreeSearch(path(100, 3, closed=True)).first()


def test_the_tree_search_points_to_the_binary_encoding():
    with pytest.raises(Error, match=r"(?s)has 4 variables.*convert --binary"):
        TreeSearch(queens(4)).first()


@pytest.mark.parametrize(
    ("search", "network", "figure"),
    [
        (CutsetSearch, queens(30), "the cutset has 28 variables"),
        (CutsetSearch, grid(8, 4), r"the cutset has \d\d variables"),
        (DecomposeSearch, queens(14), "width 13 "),
        (DecomposeSearch, queens(3000), "width 2,999 "),
        (DecomposeSearch, grid(20, 4), r"width \d\d "),
        (TreeSearch, path(2, 10**6), "up to 1,000,000 values"),
    ],
)
def test_a_hopeless_job_is_refused_with_the_figure(search, network, figure):
    run = search(network)
    with pytest.raises(Error, match=figure):
        run.count()
    assert run.statistics.nodes_generated == 0


@every_search
def test_the_budget_stops_an_enumeration(search):
    budget = Budget()
    solutions = search(path(50, 3), Settings(budget=budget)).solutions()
    next(solutions)
    budget.stop("enough")
    with pytest.raises(Stopped, match="enough"):
        next(solutions)


def test_one_solution_gets_a_short_trial_before_the_refusal():
    network = grid(7, 4)
    values = CutsetSearch(network).first()
    assert all(constraint.holds(values) for constraint in network.constraints)
    with pytest.raises(Error, match="the cutset has"):
        CutsetSearch(network).count()
    with pytest.raises(Error, match="up to 1,000,000 values"):
        TreeSearch(path(2, 10**6)).first()


def test_tables_that_outgrow_memory_stop_the_search(monkeypatch):
    growing = itertools.count(step=1 << 50)
    monkeypatch.setattr(memory, "memory_used", lambda: (0, next(growing)))
    with pytest.raises(Stopped, match="memory"):
        DecomposeSearch(grid(6, 3)).count()
