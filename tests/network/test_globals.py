"""Each global's meaning, its test on intervals and its decomposition agree."""

import itertools
import math
import random

import pytest

from cspl.network import build
from cspl.network.decompositions import RULES, automata, decompose
from cspl.network.domain import Domain
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.expression import Global, variables_of
from cspl.network.globals import GLOBALS
from cspl.network.intervals import TooLarge, estimate
from cspl.network.network import Network
from tests.random_networks import Drawer


def random_calls(name, number):
    for seed in range(number):
        rng, network = random.Random(seed), Network()
        for index in range(3):
            network.declare(f"x{index}", Domain.between(rng.choice([0, 0, -1]), rng.randint(1, 2)))
        try:
            call = Drawer(rng, network.variables).global_constraint(seed % 3 == 0, name)
        except (Undefined, TooLarge):
            continue
        if isinstance(call, Global):
            yield network, call


def assignments(variables):
    return itertools.product(*(variable.domain for variable in variables))


def helper_values(values, helpers, definitions):
    """Every way to extend the values to the helpers. A definition is tested when its last helper has a value."""
    extensions = [list(values)]
    for helper in helpers:
        chunks = [chunk for last, chunk in definitions if last == helper.index]
        candidates = ([*known, value] for known in extensions for value in helper.domain)
        extensions = [each for each in candidates if all(chunk(each) for chunk in chunks)]
    return extensions


def check_decomposition(name, asserted):
    truths = set()
    for network, call in random_calls(name, 40):
        own, holds = list(network.variables), make_chunk(call)
        parts = decompose(call, lambda domain, network=network: network.declare("helper", domain), asserted=asserted)
        definitions = [(max(v.index for v in variables_of([each])), make_chunk(each)) for each in parts.definitions]
        conditions = make_chunk(build.apply("and", *parts.conditions))
        for values in assignments(own):
            verdicts = [bool(conditions(each)) for each in helper_values(values, network.variables[3:], definitions)]
            truth = bool(holds(values))
            assert verdicts == [truth] or (asserted and not truth and not verdicts)
            truths.add(truth)
    assert truths == {False, True}


def test_every_global_has_a_decomposition():
    assert RULES.keys() == GLOBALS.keys()


@pytest.mark.parametrize("asserted", [False, True])
@pytest.mark.parametrize("name", GLOBALS)
def test_a_decomposition_means_the_same_and_defines_its_helpers(name, asserted):
    check_decomposition(name, asserted)


def test_an_automaton_that_is_too_large_to_determinize_is_decomposed_too(monkeypatch):
    monkeypatch.setattr(automata, "MAX_SUBSETS", -100)
    check_decomposition("automaton", asserted=False)


@pytest.mark.parametrize("name", GLOBALS)
def test_intervals_never_rule_out_a_solution(name):
    refuted = 0
    for network, call in random_calls(name, 40):
        holds = make_chunk(call)
        for values in assignments(network.variables):
            box = {each: (values[each.index], values[each.index] + (each.index == 2)) for each in network.variables}
            if values[2] < network.variables[2].high and estimate(call, box.get)[1] == 0:
                assert not holds(values) and not holds([*values[:2], values[2] + 1])
                refuted += 1
    assert refuted


def count_true(holds, size, values):
    return sum(holds(each) for each in itertools.product(values, repeat=size))


def test_known_counts():
    indexes = range(4)
    cycles = sum(math.comb(4, length) * math.factorial(length - 1) for length in (2, 3, 4))
    assert count_true(lambda row: GLOBALS["subcircuit"].holds(row, indexes), 4, range(-1, 5)) == 1 + cycles
    assert count_true(lambda row: GLOBALS["circuit"].holds(row, indexes), 4, range(-1, 5)) == 6
    assert count_true(lambda row: GLOBALS["inverse"].holds(row[:3], [0, 1, 2], row[3:], [1, 2, 3]), 6, indexes) == 6
    assert count_true(lambda row: GLOBALS["alldiff_rows"].holds(row, [2]), 6, [0, 1]) == 4 * 3 * 2
    squares = [1, 1, 0]  # the third has no area
    assert count_true(lambda row: GLOBALS["no_overlap_2d"].holds(row[:3], row[3:], squares, squares), 6, [0, 1]) == 48
    no_two_ones = [0, 0, 0, 0, 1, 1, 1, 0, 0]
    assert count_true(lambda row: GLOBALS["automaton"].holds(row, [0], no_two_ones, [0, 1]), 6, [0, 1]) == 21
