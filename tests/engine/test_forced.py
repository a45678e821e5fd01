"""Every mechanism that waits, forced on from the first node: against brute force, and with solutions planted."""

import os
import random
from functools import cache

import pytest

from cspl.budget import Stopped
from cspl.engine import COMPILED
from cspl.engine.parameters import CUTS, LISTERS, MECHANISMS, STRATEGIES, Parameters
from tests.engine.harness import engine
from tests.engine.lifelike import lifelike
from tests.random_networks import brute_force

SEEDS = range(int(os.environ.get("CSPL_SEEDS", 24 if COMPILED else 8)))
PROVERS = ("depth-first", "learning", "linear", "cores")
WAITING = [name for name in MECHANISMS if name not in STRATEGIES]


@cache
def case(seed):
    """A network, its solutions from the best on, and a few to plant: the best, and others at random."""
    network = lifelike(seed)
    solutions = sorted(brute_force(network), key=lambda values: (network.cost_of(values), values))
    return network, solutions, solutions[:2] + random.Random(seed).sample(solutions, min(3, len(solutions)))


def optimize(seed, *strategies, off=(), forced=WAITING):
    """None where the strategies all stay out."""
    network, solutions, planted = case(seed)
    forced = [name for name in [*forced, *strategies] if name not in off]
    search = engine(network, *strategies, off=off, forced=forced, planted=planted, slice=2000, seed=seed)
    try:
        found = [tuple(values) for values in search.improvements()]
    except Stopped:
        assert strategies in [("linear",), ("cores",)]
        return None
    assert set(found) <= set(solutions)
    assert [network.cost_of(each) for each in found[-1:]] == [network.cost_of(each) for each in solutions[:1]]
    return search.statistics


def enumerate_by(seed, lister):
    network, solutions, planted = case(seed)
    options = {"forced": [lister], "planted": planted, "slice": 2000}
    assert engine(network.feasible(), **options).count() == len(solutions)
    if len(solutions) < 100:
        assert sorted(map(tuple, engine(network.feasible(), **options).solutions())) == sorted(solutions)


@pytest.mark.parametrize("seed", SEEDS)
def test_all_at_once(seed):
    optimize(seed, *STRATEGIES)


@pytest.mark.parametrize("strategy", PROVERS)
def test_each_strategy_that_proves(strategy):
    runs = filter(None, [optimize(seed, strategy) for seed in SEEDS])
    assert sum(run.record(strategy).bounds > 0 for run in runs) >= len(SEEDS) // 3


@pytest.mark.parametrize("seed", SEEDS)
def test_one_kind_of_cut_and_half_of_the_other_mechanisms(seed):
    rng = random.Random(seed)
    off = {*rng.sample(WAITING, len(WAITING) // 2), *CUTS} - {rng.choice(CUTS)}
    optimize(seed, "linear", off=off)


@pytest.mark.parametrize("seed", SEEDS)
def test_any_solution(seed):
    network, solutions, planted = case(seed)
    first = engine(network.feasible(), forced=MECHANISMS, planted=planted, slice=200).first()
    assert tuple(first) in solutions if solutions else first is None


@pytest.mark.parametrize("seed", SEEDS)
def test_each_lister(seed):
    enumerate_by(seed, LISTERS[(seed + seed // 8) % len(LISTERS)])


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"off": ["probin"]}, "no mechanism is called 'probin'"),
        ({"off": ["probing"], "forced": ["probing"]}, "both off and forced"),
        ({"slice": 0}, "slice must be a whole number from 1"),
        ({"long_sum": 2.5}, "long_sum must be a whole number"),
    ],
)
def test_parameters_are_validated(changes, complaint):
    with pytest.raises(ValueError, match=complaint):
        Parameters(**changes)


def test_a_strategy_that_is_off_stays_out_and_says_so():
    record = optimize(0, "learning").strategies["linear"]
    assert (record.joined, record.work, record.reason) == (None, 0, "it is switched off")
