"""`connected`, with a graph in each of its forms."""

import itertools

import networkx
import pytest

import cspl

PAIRS = [(0, 1), (1, 2), (2, 3), (3, 0), (1, 4)]
GRAPH = networkx.Graph([*PAIRS, (5, 5)])
PIECES = {
    nodes
    for size in range(7)
    for nodes in itertools.combinations(range(6), size)
    if not nodes or networkx.is_connected(GRAPH.subgraph(nodes))
}
FORMS = {
    "pairs": str(PAIRS),
    "lists of two": str(list(map(list, PAIRS))),
    "records": str([{"from": a, "to": b, "km": 9} for a, b in PAIRS]),
    "lengths by pair": str(dict.fromkeys(PAIRS, 9)),
    "a list of neighbors": "[[1, 3], [2, 4], [3], [], [], []]",
    "a map of neighbors": "{0: {1, 3}, 1: [2, 4], 2: {3: 9}}",
}


def chosen(text, **options):
    return {tuple(i for i in range(6) if each[f"on[{i}]"]) for each in cspl.solutions(cspl.parse(text), **options)}


@pytest.mark.parametrize("edges", FORMS.values(), ids=FORMS)
def test_the_forms_of_a_graph(edges):
    assert chosen(f"var on[6] in bool\nconnected([i for i in 0..5 if on[i]], {edges})") == PIECES


@pytest.mark.parametrize("search", ["auto", "astar"])
def test_it_may_be_negated(search):
    found = chosen(f"var on[6] in bool\nnot connected([i for i in 0..5 if on[i]], {PAIRS})", search=search)
    assert found.isdisjoint(PIECES) and len(found) + len(PIECES) == 2**6


def test_the_nodes_may_be_variables():
    found = cspl.solutions(cspl.parse(f"var a, b, c in 0..5\nconnected([a, b, c], {PAIRS})"))
    expected = {row for row in itertools.product(range(6), repeat=3) if tuple(sorted(set(row))) in PIECES}
    assert {tuple(each.values()) for each in found} == expected


def test_two_neighbors_each_are_a_ring():
    ring = "[[(i - 1) % 6, (i + 1) % 6] for i in 0..5]"
    assert len(chosen(f"var on[6] in bool\nconnected([i for i in 0..5 if on[i]], {ring})")) == 6 * 5 + 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("connected(on, [(0, 1)])", "holds truth values"),
        ("connected([0, 1], [[0, 1, 0], [1, 0, 1], [0, 1, 0]])", "of a matrix"),
        ("connected([0, 1], [(0, 1, 70), (1, 2, 30)])", "row 0 has 70"),
        ("connected([0, 1], [(0, 1) for i in 0..5 if on[i]])", "must be a constant"),
        ('connected([0, 1], [("0", "1")])', "symbols and numbers do not mix"),
    ],
)
def test_mistakes(call, words):
    with pytest.raises(cspl.Error, match=words):
        cspl.parse(f"var on[6] in bool\n{call}")
