import itertools
import random

import pytest

import cspl
from cspl.budget import Budget, Stopped
from cspl.engine import COMPILED
from cspl.engine.local import search
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.search import MinConflictsSearch
from cspl.engine.local.walk import Walk
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from tests.random_networks import brute_force, random_domain, random_network

QUEENS = "param n\nvar q[1..n] in 1..n\nalldiff(q)\nalldiff(q[i] + i for i in 1..n)\nalldiff(i - q[i] for i in 1..n)"


def conditions(network):
    return [constraint.expression for constraint in network.constraints]


def walk_for(network, seed):
    try:
        return Walk(network.variables, conditions(network), seed)
    except Unsupported:
        return None


def solves(network, values):
    inside = all(value in variable.domain for variable, value in zip(network.variables, values, strict=True))
    return inside and all(constraint.holds(values) for constraint in network.constraints)


def shaped_condition(rng, variables):
    def term(variable, sign=1):
        return build.linear([(sign, variable)], rng.randint(-2, 2))

    def literal():
        variable = rng.choice(variables)
        if rng.random() < 0.3:
            return build.member(term(variable), Domain.of(rng.sample(range(-3, 6), 4)), rng.random() < 0.5)
        return build.apply(rng.choice(["==", "!=", "<", "<=", ">", ">="]), variable, rng.randint(-2, 3))

    x, y = scope = rng.sample(variables, 2)
    rows = frozenset(rng.sample(list(itertools.product(range(-3, 6), repeat=2)), 45))
    return rng.choice(
        [
            build.apply("!=", x, y),
            build.apply("!=", term(x), term(y)),
            build.apply("!=", term(x, -1), term(y, -1)),
            build.apply("!=", build.apply("abs", build.linear([(1, term(x)), (-1, y)])), rng.randint(-1, 2)),
            build.global_constraint("alldiff", [term(each, rng.choice([1, -1])) for each in (*scope, variables[0])]),
            build.global_constraint("alldiff", [x, y, rng.randint(-1, 2)]),
            build.table(scope, rows, rng.random() < 0.5),
            build.apply("or", literal(), literal(), build.apply("not", literal())),
            build.apply("->", build.apply("and", literal(), literal()), literal()),
            build.apply("and", literal(), build.apply("!=", x, y)),
        ]
    )


def shaped_network(seed):
    rng = random.Random(seed)
    network = Network()
    for index in range(5):
        network.declare(f"x{index}", random_domain(rng))
    network.constraints = [Constraint(shaped_condition(rng, network.variables)) for _ in range(rng.randint(1, 7))]
    return network


@pytest.mark.parametrize("draw", [shaped_network, random_network])
def test_it_solves_just_the_problems_that_have_a_solution(draw):
    outcomes = []
    for seed in range(200):
        network = draw(seed)
        satisfiable = bool(brute_force(network))
        if (walk := walk_for(network, seed)) is None:
            assert draw is random_network or not satisfiable, seed
            continue
        assert walk.advance(1_000_000 if satisfiable else 5_000) == satisfiable, seed
        assert solves(network, walk.values()) == satisfiable, seed
        outcomes.append(satisfiable)
    assert outcomes.count(True) >= 10 and (False in outcomes or draw is random_network)


@pytest.mark.parametrize("n", [4, 30, 65, 400])
def test_queens(n):
    network = cspl.parse(QUEENS, {"n": n})
    assert solves(network, MinConflictsSearch(network).first())


@pytest.mark.skipif(not COMPILED, reason="too large for plain Python")
def test_the_effort_for_each_queen_does_not_grow():
    for n in (2_000, 20_000):
        walk = walk_for(cspl.parse(QUEENS, {"n": n}), 0)
        assert walk.advance(200 * n + 1_000_000)
        assert walk.steps < 1000 and walk.looks < 4 * n + 100_000


def test_a_planted_coloring():
    rng = random.Random(1)
    network = Network()
    vertices = [network.declare(f"v{index}", Domain.between(1, 4)) for index in range(60)]
    pairs = [(x, y) for x, y in itertools.combinations(vertices, 2) if (x.index - y.index) % 4]
    network.constraints = [Constraint(build.not_equal(x, y)) for x, y in rng.sample(pairs, 260)]
    walk = Walk(vertices, conditions(network), 0)
    assert walk.advance(5_000_000) and walk.steps > 0
    assert solves(network, walk.values())


def test_the_walk_depends_on_the_seed_and_not_on_the_slices():
    network = cspl.parse(QUEENS, {"n": 100})

    def walked(seed, work):
        walk, slices = Walk(network.variables, conditions(network), seed), 1
        while not walk.advance(work):
            slices += 1
        return walk.values(), slices

    assert walked(1, 500)[1] > 10
    assert walked(1, 500)[0] == walked(1, 10**7)[0] != walked(2, 10**7)[0]


def test_values_come_in_the_order_of_the_variables():
    x, y = Variable("x", 70, Domain.of([1, 2])), Variable("y", 3, Domain.of([1]))
    walk = Walk([x, y], [build.not_equal(x, y)], 0)
    assert walk.advance(1000) and walk.values() == [2, 1]


@pytest.mark.parametrize(
    "text",
    [
        "var x, y, z in 1..9\nx * y * z == 12",
        "var x, y, z in 1..9\nx + y + z != 4",
        "var x, y in 0..9\nx // y + y == 4",
        "var x, y in 1..999\nx * y == 12",
        "var x, y in 1..9\nx + y > 18",
        "var x, y in 1..9\n10**30 * x <= 10**30 * y",
        "var x, y, z in 1..9\nalldiff(x * y * z, y)",
        "var x, y in 0..10**9\nx != y",
        "var x, y in 0..10**9\nalldiff(x, y)",
        "var x in 0..10**9\nx % 2 == 0",
        "var x, y in 1..2\nalldiff(x + 10**30, y + 10**30)",
    ],
)
def test_what_it_does_not_take(text):
    assert walk_for(cspl.parse(text), 0) is None


def test_it_gives_up_with_the_best_assignment(monkeypatch):
    monkeypatch.setattr(search, "SLICE", 10_000)
    monkeypatch.setattr(search, "LEAST_WORK", 200_000)
    network = cspl.parse("var x[5] in 1..4\nfor i in 0..4 for j in i+1..4: x[i] != x[j]")
    local = MinConflictsSearch(network)
    with pytest.raises(Stopped, match="gave up"):
        local.first()
    assert sum(not constraint.holds(local.final_state()) for constraint in network.constraints) == 1
    assert local.statistics.nodes_expanded > 1000


def test_it_keeps_the_time_limit():
    local = MinConflictsSearch(cspl.parse(QUEENS, {"n": 3}), Settings(budget=Budget(0)))
    with pytest.raises(Stopped, match="time limit"):
        local.first()
    assert local.final_state() is None
