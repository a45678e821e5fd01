"""Interchangeable rows and values: found where they are, and never at the price of a cost that some solution has."""

import random

import pytest

import cspl
from cspl.budget import Budget
from cspl.engine.symmetry import rows
from cspl.network.evaluator import make_chunk
from tests.engine.harness import engine
from tests.random_networks import brute_force

BINS = """let w = {weights}
var bin[4] in 0..2
var used[3] in bool
for b in 0..2: sum(w[i] * (bin[i] == b) for i in 0..3) <= {rooms}[b] * used[b]
minimize sum(used) + sum(bin[i] == bin[i + 1] for i in 0..{last})"""
MATRIX = """let w = {weights}
var x[3, 3] in bool
for i in 0..2: sum(x[i]) >= w[i] // 2
for b in 0..2: sum(w[i] * x[i, b] for i in 0..2) <= {rooms}[b]
minimize sum(any(x[i, b] for i in 0..2) for b in 0..2)"""
MACHINES = """let w = {weights}
var s[3] in 0..2
var m[3] in 0..2
for k in 0..2: no_overlap(s, [(w[i] + {rooms}[k] % 2) * (m[i] == k) for i in 0..2])
minimize max(s) + count(m, m[0])"""
VANS = """let w = {weights}
let spot = [0, 0, 1, 2]
var next[4] in 0..3
circuit(next)
minimize sum([w[spot[i]] * w[spot[j]] + spot[j] * spot[i] * spot[j] for j in 0..3][next[i]] for i in 0..3)"""
SPOILERS = {
    BINS: ["bin[0] != 0", "bin[1] < bin[2]", "used[2]", "bin[0] in {0, 2} -> used[0]", "used[bin[3]]"],
    MATRIX: ["x[0, 0] -> x[1, 1]", "not x[2, 0]", "for i in 0..2: not x[i, i]", "x[0, 0] <= x[0, 1]"],
    MACHINES: ["m[0] != 0", "s[0] < s[1]", "m[0] + m[1] == 3", "alldiff(m[0], m[1], 1)"],
    VANS: ["next[2] != 0", "next[0] != 1", "next[1] > next[3]", "next[next[2]] != 1"],
}


def ties(network):
    problem = engine(network).problem()
    return [] if problem is None else rows.tie_breakers(problem, network.declarations, Budget())[0]


def model(seed):
    rng = random.Random(seed)
    kind = list(SPOILERS)[seed % 4]
    weights, rooms = [rng.randint(1, 3) for _ in range(4)], [rng.choice([5, 5, 5, 6]) for _ in range(3)]
    text = kind.format(weights=weights, rooms=rooms, last=rng.randint(-1, 2))
    return cspl.parse("\n".join([text, *rng.sample(SPOILERS[kind], rng.choice([0, 0, 1, 2]))]))


def test_tie_breakers_keep_every_cost_that_a_solution_has():
    broken = 0
    for seed in range(100):
        network = model(seed)
        chunks, solutions = [make_chunk(each) for each in ties(network)], brute_force(network)
        kept = [values for values in solutions if all(chunk(values) for chunk in chunks)]
        cost = make_chunk(network.cost())
        assert set(map(cost, kept)) == set(map(cost, solutions)), seed
        broken += len(kept) < len(solutions)
    assert broken > 50


@pytest.mark.parametrize(("kind", "swaps"), [(BINS, 2), (MATRIX, 2), (MACHINES, 2), (VANS, 1)])
def test_each_kind_is_found(kind, swaps):
    assert len(ties(cspl.parse(kind.format(weights=[2, 3, 5, 7], rooms=[9, 9, 9], last=2)))) == swaps


def test_only_the_bins_of_one_size_are_ordered():
    assert len(ties(cspl.parse(BINS.format(weights=[2, 3, 5, 7], rooms=[9, 8, 9], last=2)))) == 1


def test_rows_that_only_seem_alike_are_left_alone():
    assert not ties(cspl.parse("var x[6] in 0..3\nfor i in 0..5: x[i] + 2 * x[(i + 1) % 6] != 3"))


def test_a_portfolio_that_breaks_ties_at_once_has_the_optimum():
    for seed in range(24):
        network = model(seed)
        costs = [network.cost_of(values) for values in engine(network, forced=["row-symmetry"]).improvements()]
        assert min(costs, default=None) == min(map(make_chunk(network.cost()), brute_force(network)), default=None)


@pytest.mark.parametrize("weights", [[5, 5, 3, 3, 2], [4, 4, 4, 2, 2, 2], [3, 3, 1, 1], [6, 6, 5, 4, 4, 1]])
def test_the_tie_breakers_of_equal_items_and_of_like_bins_agree(weights):
    """One swap moves a variable, and another renames its values."""
    text = f"let w = {weights}\nvar bin[len(w)] in 1..3\n"
    network = cspl.parse(text + "for b in 1..3: sum(w[i] for i in range(len(w)) if bin[i] == b) <= sum(w) // 2")
    chunks, solutions = [make_chunk(each) for each in ties(network)], brute_force(network)
    kept = [values for values in solutions if all(chunk(values) for chunk in chunks)]

    def contents(values):
        return str(sorted(sorted(w for w, at in zip(weights, values, strict=True) if at == b) for b in (1, 2, 3)))

    assert set(map(contents, kept)) == set(map(contents, solutions))
    assert len(kept) < len(solutions) / 3
