import json
import random
from dataclasses import asdict
from itertools import combinations

import networkx
import pytest

from cspl.budget import Budget
from cspl.classic.structure import decomposition
from cspl.classic.structure.cycle_cutset import cycle_cutset
from cspl.classic.structure.dot import write_dot
from cspl.classic.structure.graph import ConstraintGraph
from cspl.classic.structure.summary import summarize
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Network
from tests.classic.structure.shapes import australia, declare, grid, path, queens, require


def random_graphs():
    """Each with the same graph written out edge by edge."""
    for seed in range(200):
        rng = random.Random(seed)
        size = rng.randint(4, 14)
        scopes = [
            tuple(rng.sample(range(size), rng.choice([1, 2, 2, 2, 2, 2, 3, 4]))) for _ in range(rng.randint(0, 14))
        ]
        plain = networkx.empty_graph(size)
        plain.add_edges_from(pair for scope in scopes for pair in combinations(scope, 2))
        yield ConstraintGraph(size, scopes), plain


def test_australia():
    summary = summarize(australia())
    assert (summary.components, summary.component_sizes) == (2, [6, 1])
    assert (summary.is_tree, summary.cutset, summary.width_bound) == (False, ["SA"], 2)
    assert json.loads(json.dumps(asdict(summary)))["degrees"]["SA"] == 5


def test_a_degree_counts_constraints():
    network = declare({f"X{number}": Domain.between(0, 9) for number in range(1, 6)})
    x1, x2, x3, x4, x5 = network.variables
    require(network, "<", build.linear([(1, x1), (1, x3), (3, x2)]), 15)
    require(network, "==", build.apply("*", 7, x2, 4, x5), 84)
    require(network, ">=", build.linear([(2, x1), (6, x4), (-1, x2)]), build.linear([(9, x3)]))
    summary = summarize(network)
    assert (summary.degrees["X1"], summary.degrees["X2"]) == (2, 3)
    assert summary.arities == {2: 1, 3: 1, 4: 1}


def test_trees_and_nothing():
    summary = summarize(path(5, 2))
    assert (summary.is_tree, summary.cycle, summary.cutset, summary.width_bound) == (True, [], [], 1)
    assert (summarize(Network()).components, summarize(Network()).width_bound) == (0, 0)


def test_a_wide_constraint_is_not_written_out_as_a_clique():
    summary = summarize(queens(20_000))
    assert (summary.components, len(summary.cutset), summary.width_bound) == (1, 19_998, 19_999)


def test_where_elimination_costs_too_much_the_layers_bound_the_width(monkeypatch):
    monkeypatch.setattr(decomposition, "FILL_LIMIT", 0)
    monkeypatch.setattr(decomposition, "FILL_PER_VARIABLE", 0)
    assert summarize(grid(20, 2)).width_bound == 38


def test_components_and_cycles_are_those_of_the_plain_graph():
    for graph, plain in random_graphs():
        assert graph.components() == sorted(map(sorted, networkx.connected_components(plain)))
        cycle = graph.cycle()
        assert (cycle is None) == networkx.is_forest(plain)
        if cycle:
            assert len(set(cycle)) == len(cycle) >= 3
            assert networkx.is_path(plain, [*cycle, cycle[0]])


def test_a_cutset_leaves_a_forest_and_has_no_variable_to_spare():
    for graph, plain in random_graphs():
        cutset = cycle_cutset(graph)
        rest = set(plain) - set(cutset)
        assert networkx.is_forest(plain.subgraph(rest))
        assert not any(networkx.is_forest(plain.subgraph(rest | {variable})) for variable in cutset)


@pytest.mark.parametrize(
    "limits", [{}, {"SMALL_GRAPH": 0}, {"SMALL_GRAPH": 0, "FILL_LIMIT": 5, "FILL_PER_VARIABLE": 0}]
)
def test_bags_form_a_tree_decomposition(monkeypatch, limits):
    for name, limit in limits.items():
        monkeypatch.setattr(decomposition, name, limit)
    for graph, _ in random_graphs():
        bags = [bag for part in graph.components() for bag in decomposition.decompose(graph, part, Budget())]
        contents = [{*bag.separator, *bag.own} for bag in bags]
        assert sorted(variable for bag in bags for variable in bag.own) == list(range(graph.size))
        assert all(any(content >= set(scope) for content in contents) for scope in graph.scopes)
        for place, bag in enumerate(bags):
            assert not bag.separator or any(earlier >= set(bag.separator) for earlier in contents[:place])


def test_dot_has_an_edge_for_a_pair_and_a_box_for_more():
    network = declare(dict.fromkeys("abc", Domain.between(1, 3)))
    a, b, c = network.variables
    require(network, "<", a, b, label="C1")
    require(network, "!=", b, a, label="C2")
    require(network, "==", build.linear([(1, a), (1, b)]), c, label="total")
    assert write_dot(network).splitlines()[4:] == [
        '  "a" -- "b" [label="C1, C2"];',
        '  "#3" [shape=box, label="total"];',
        '  "#3" -- "a";',
        '  "#3" -- "b";',
        '  "#3" -- "c";',
        "}",
    ]


def test_dot_keeps_names_as_text():
    network = path(1, 2)
    network.captions[0] = 'say "hi"\n\x1b&lt;\\'
    assert r'"0" [label="say \"hi\"\\n\\x1b&amp;lt;\\"];' in write_dot(network)
