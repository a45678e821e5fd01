"""Each lister, and their race, against brute force; with hidden variables too."""

import random
from math import comb, factorial

import pytest

import cspl
from cspl.engine import COMPILED
from cspl.engine.listing.component_counter import ComponentCounter
from cspl.engine.listing.enumeration import Enumeration
from cspl.engine.listing.listers import BlockingLister, LinearLister, TreeLister
from cspl.engine.parameters import LISTERS
from cspl.engine.search.strategy import Unsuited
from cspl.network import build
from cspl.network.network import Constraint
from tests.command_line import PROBLEMS
from tests.engine.harness import engine
from tests.random_networks import brute_force, random_network


def sums(rng):
    rows = [" + ".join(f"{rng.randint(-3, 6)} * x[{index}]" for index in range(5)) for _ in range(3)]
    limits = [rng.randint(0, 12) for _ in rows]
    return "var x[5] in 0..2\n{0} <= {3}\n{1} >= {4}\nx[0] == 1 or {2} == {5}".format(*rows, *limits)


def partly_hidden(seed):
    rng = random.Random(seed)
    network = random_network(seed, variables=(3, 5)) if seed % 5 else cspl.parse(sums(rng))
    for variable in network.variables:
        variable.hidden = seed % 2 == 1 and rng.random() < 0.4
    return network


def shown(network, rows):
    return sorted(tuple(row[variable.index] for variable in network.visible) for row in rows)


def alone(kind, network, counting):
    """The lister after it has finished, and what it listed; no lister if it does not take the problem."""
    search = engine(network, presolve=False)
    if (problem := search.problem()) is None:
        return None, []
    problem.wants_all = True
    try:
        lister = kind(problem, search.context, counting)
    except Unsuited:
        return None, []
    rows = []
    while not lister.finished and not lister.retired:
        rows.append(lister.advance())
    return None if lister.retired else lister, [row for row in rows if row is not None]


HASTY = {"forced": LISTERS, "slice": 100}  # every lister joins at once, and they change turns every few nodes


@pytest.mark.parametrize("kind", [TreeLister, LinearLister, BlockingLister, ComponentCounter])
def test_a_lister_alone_has_each_solution_once(kind):
    taken = 0
    for seed in range(200 if kind is ComponentCounter else 100):
        network = partly_hidden(seed)
        lister, rows = alone(kind, network, counting=kind is ComponentCounter)
        if lister is not None:
            solutions = brute_force(network)
            expected = sorted(set(shown(network, solutions)))
            assert lister.found == len(expected), seed
            assert kind is ComponentCounter or (shown(network, rows) == expected and solutions.issuperset(rows)), seed
            taken += 1
    assert taken > (10 if kind is LinearLister else 80)


def test_the_race_has_each_solution_once():
    for seed in range(60):
        network = partly_hidden(seed)
        expected = sorted(set(shown(network, brute_force(network))))
        assert shown(network, engine(network, **HASTY).solutions()) == expected, seed
        assert engine(network, **HASTY).count() == len(expected), seed


@pytest.mark.parametrize("remembered", [2, 3, 8, 21, 39, 40, 1000])
def test_nothing_is_repeated_or_lost_whenever_the_rivals_are_dropped(remembered):
    search = engine(cspl.load(PROBLEMS / "queens.csp", params={"n": 7}), max_remembered=15 * remembered, **HASTY)
    race, rows, racers = Enumeration(search.problem(), search.context, False), [], 0
    while not race.finished:
        rows += filter(None, [race.advance()])
        racers = max(racers, len(race.racers))
    assert len(rows) == len(set(rows)) == 40
    assert racers > 1


@pytest.mark.skipif(not COMPILED, reason="too slow uncompiled")
def test_many_solutions_beside_a_hard_dead_end_come_once():
    text = """var w in 1..6000
var s in bool
var p[10] in 1..9
s or w == 6000
for i in 0..9: s -> p[i] == 1
for i in 0..9 for j in i+1..9: s or p[i] != p[j]"""
    rows = list(engine(cspl.parse(text.replace("1..9", "1..7").replace("..9", "..7").replace("10", "8"))).solutions())
    assert len(rows) == len(set(rows)) == 6000


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("var x[60] in 1..3\nfor i in 0..58: x[i] != x[i+1]", 3 * 2**59),
        ("var x[63] in 1..3\nfor i in 1..62: x[i] != x[(i-1) // 2]", 3 * 2**62),
        ("var x[0..50] in 1..3\nfor i in 1..50: x[i] != x[0]", 3 * 2**50),
        ("var x[40] in bool\nsum(x) == 17", comb(40, 17)),
        ("var x[25] in 1..3\ncount(x, 2) == 9", comb(25, 9) * 2**16),
    ],
)
def test_far_more_solutions_than_can_be_listed_are_counted(text, count):
    network = cspl.parse(text)  # uncompiled, the tree's turns would take most of the time
    assert (engine(network).count() if COMPILED else alone(ComponentCounter, network, True)[0].found) == count


@pytest.mark.parametrize(
    ("moves", "count"),
    [
        ([(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)], 2**29),  # an odd number of ones
        ([(0, 0, 0), (0, 1, 0), (0, 1, 1), (1, 0, 1), (1, 1, 1)], 2**30 - 1),  # some one, guessed
    ],
)
def test_the_words_of_an_automaton_are_counted_by_its_states(moves, count):
    network = cspl.parse("var x[30] in 0..1")
    network.constraints.append(Constraint(build.automaton(network.variables, 0, moves, [1])))
    assert alone(ComponentCounter, network, counting=True)[0].found == count


def test_the_cache_counts_permutations_by_the_set_of_values_left():
    counter, _ = alone(ComponentCounter, cspl.parse("var x[7] in 1..7\nalldiff(x)"), counting=True)
    assert counter.found == factorial(7)
    assert len(counter.cache) < 2**7


def test_presolve_refutes_a_count_too():
    assert cspl.count(cspl.parse("var x[16] in 1..15\nfor a in 0..15 for b in 0..a-1: x[a] != x[b]")) == 0
