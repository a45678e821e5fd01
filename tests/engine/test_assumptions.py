"""Solving under assumptions, and following a model's phases."""

import itertools
import random

import pytest

import cspl
from cspl.engine.assumptions import AssumptionSearch
from cspl.network.branching import Phase, ValueChoice, VariableChoice
from tests.engine.harness import engine
from tests.random_networks import brute_force, random_network


@pytest.mark.parametrize("seed", range(40))
def test_each_answer_is_a_solution_or_a_core(seed):
    network, rng = random_network(seed), random.Random(seed)
    constraints = network.constraints
    search = AssumptionSearch(network.with_constraints([]), [each.expression for each in constraints])
    for _ in range(5):
        assumed = rng.sample(range(len(constraints)), rng.randint(0, len(constraints)))
        outcome = search.solve(assumed)
        if outcome.values is not None:
            assert all(constraints[index].holds(outcome.values) for index in assumed)
        else:
            assert set(outcome.core) <= set(assumed)
            assert not brute_force(network.with_constraints(constraints[index] for index in outcome.core))


def pigeons():
    network = cspl.parse("var p[7] in 1..6\nvar a, b in 1..6\na != b\nfor i in 0..6 for j in 0..i - 1: p[i] != p[j]")
    return AssumptionSearch(network.with_constraints([]), [each.expression for each in network.constraints])


def test_a_core_that_takes_search_leaves_out_what_has_no_part_in_it():
    search = pigeons()
    assert search.solve(range(22), max_work=100).core is None
    assert search.solve(range(22)).core == list(range(1, 22))
    assert search.solve(range(21)).values is not None


def test_a_settled_condition_holds_and_is_in_no_core():
    search = pigeons()
    search.settle(1, True)
    assert search.solve(range(2, 22)).core == list(range(2, 22))


def following(text, *choices):
    network = cspl.parse(text)
    search = engine(network, presolve=False)
    search.context.phases, search.context.follows_phases = [Phase(tuple(network.variables), *choices)], True
    return search.first()


@pytest.mark.parametrize(
    ("choice", "value"),
    [
        ("MIN", 1),
        ("MAX", 20),
        ("MIDDLE", 9),
        ("MEDIAN", 4),
        ("SPLIT", 1),
        ("REVERSE_SPLIT", 20),
        ("NOT_MIN", 20),
        ("NOT_MAX", 1),
    ],
)
def test_the_value_that_a_phase_asks_for_comes_first(choice, value):
    assert following("var x in {1, 2, 4, 9, 20}", VariableChoice.INPUT_ORDER, ValueChoice[choice]) == [value]


def test_a_variable_without_holes_gets_its_middle_value():
    assert following("var x in 0..10**6", VariableChoice.INPUT_ORDER, ValueChoice.MIDDLE) == [500_000]


@pytest.mark.parametrize(
    ("choice", "first"),
    [("INPUT_ORDER", 0), ("FIRST_FAIL", 1), ("ANTI_FIRST_FAIL", 2), ("SMALLEST", 3), ("LARGEST", 4), ("MAX_REGRET", 5)],
)
def test_the_variable_that_a_phase_asks_for_comes_first(choice, first):
    """Only one variable may have its least value, and that is the first to be given one."""
    domains = ["1..3", "1..2", "1..9", "0..3", "18..20", "{1, 7, 8}"]
    lines = [f"var x{place} in {domain}" for place, domain in enumerate(domains)]
    least = [1, 1, 1, 0, 18, 1]
    lines += [f"x{i} > {least[i]} or x{j} > {least[j]}" for i, j in itertools.combinations(range(6), 2)]
    values = following("\n".join(lines), VariableChoice[choice], ValueChoice.MIN)
    assert [place for place in range(6) if values[place] == least[place]] == [first]
