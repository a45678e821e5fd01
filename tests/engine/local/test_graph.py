"""The graph is held to the evaluator."""

import random
import re
from pathlib import Path

import pytest

import cspl
from cspl.budget import Budget
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.evaluation.layout import Layout
from cspl.engine.local.evaluation.nodes import Nodes, Unsupported, bounds
from cspl.engine.local.evaluation.translation import Translation
from cspl.network.evaluator import Undefined, make_chunk
from tests.random_networks import random_network


def test_the_two_lists_of_operators_agree():
    header = Path(operators.__file__).with_suffix(".pxd").read_text()
    declared = {name: int(value) for name, value in re.findall(r"(\w+) = (\d+)", header)}
    assert declared == {name: value for name, value in vars(operators).items() if name.isupper()}


def walk_and_compare(network, rng):
    """Move, commit and undo at random. Each node must say what the evaluator does, and stay within its bounds."""
    translation = Translation(Nodes(), Budget())
    for variable in network.variables:
        translation.values[variable] = translation.nodes.variable(variable.domain)
    conditions, cost = [each.expression for each in network.constraints], network.cost()
    readings = [
        (translation.value(each), *(translation.violation(each, truth) for truth in (True, False)))
        for each in conditions
    ]
    value, undefined = translation.value(cost), translation.undefined(cost)
    kept = [undefined, *(term for terms in readings for term in terms), *map(translation.value, network.variables)]
    layout = Layout(translation.nodes, [], value, 0, kept)
    graph, nodes = Graph(layout, Chance(0)), [layout.number[translation.value(each)] for each in network.variables]
    chunks, cost_chunk = [make_chunk(each) for each in conditions], make_chunk(cost)
    for _ in range(12):
        for variable in rng.choices(network.variables, k=2):
            graph.assign(nodes[variable.index], rng.choice(rng.choice(variable.domain.intervals)))
        graph.propagate()
        if rng.random() < 0.3:
            graph.undo(0)
        graph.commit()
        values, now = [graph.value(node) for node in nodes], {term: graph.value(n) for term, n in layout.number.items()}
        assert all(bounds(term)[0] <= now[term] <= bounds(term)[1] for term in now)
        for chunk, (truth, if_true, if_false) in zip(chunks, readings, strict=True):
            assert now[truth] == bool(chunk(values)) == (now[if_true] == 0) == (now[if_false] > 0)
        try:
            assert (now[value], now[undefined]) == (cost_chunk(values), 0)
        except Undefined:
            assert now[undefined]


def test_values_and_violations_agree_with_the_evaluator():
    compared = 0
    for seed in range(300):
        network = random_network(seed, optimize=True, depth=3)
        try:
            if all(variable.domain for variable in network.variables):
                walk_and_compare(network, random.Random(seed))
                compared += 1
        except Unsupported:
            continue
    assert compared > 200


@pytest.mark.parametrize(
    "text",
    [
        "var x, y in 0..2\nlet d = [[1, 5, 2], [7, 0, 3], [4, 4, 9]]\nminimize d[x][y] + 2 * d[y][y]",
        "var x in 0..3\nvar a[3] in -2..2\na[x] // a[0] < 1\nminimize a[x + a[1]] % a[2]",
        "var x in {1, 5000, 90000}\nlet cost = {1: 4, 5000: 2, 70000: 1}\nx not in {5000, 7}\nminimize cost[x]",
        "var x, y in -2..3\nx ** y > 3\nminimize x ** 3",
    ],
)
def test_particular_terms(text):
    for seed in range(5):
        walk_and_compare(cspl.parse(text), random.Random(seed))


@pytest.mark.parametrize("term", ["x * y * x", "10**10 * x + y", "2 ** (x % 100)", "x + 2**70 * (y == 1)"])
def test_numbers_that_could_pass_64_bits_are_declined(term):
    with pytest.raises(Unsupported):
        walk_and_compare(cspl.parse(f"var x, y in 0..10**9\nminimize {term}"), random.Random(0))
