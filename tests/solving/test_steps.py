"""Explaining a puzzle one deduction at a time."""

import itertools
import json
import random

import pytest

import cspl
from cspl.network.domain import Domain
from cspl.solving.explaining.steps import next_step
from cspl.solving.explaining.stepwise import stepper
from tests.command_line import PROBLEMS, invoke
from tests.random_networks import brute_force, random_network


def puzzle(seed):
    rng = random.Random(seed)
    lines = [f"var {name} in {rng.sample(range(5), rng.randint(2, 4))}" for name in "abcde"]
    lines += [f"alldiff({', '.join(rng.sample(['a', 'b', 'c', 'd + 1', 'e'], rng.randint(3, 5)))})" for _ in range(2)]
    lines += [
        rng.choice(["{} < {}", "{} + {} != 4", "abs({} - {}) != 1"]).format(*rng.sample("abcde", 2)) for _ in range(3)
    ]
    return cspl.parse("\n".join(lines))


def assert_follows(step):
    """From its rules and facts alone, by brute force."""
    variables = list({*step.deduced, *step.known, *(each for rule in step.rules for each in rule.scope)})
    for row in itertools.product(*(step.known.get(each, each.domain) for each in variables)):
        values = {each.index: value for each, value in zip(variables, row, strict=True)}
        if all(rule.holds(values) for rule in step.rules):
            assert step.deduced and all(values[each.index] in left for each, left in step.deduced.items()), step


@pytest.mark.parametrize(
    "left_out", [(), ("_by_several_rules", "_narrowing"), ("_by_several_rules", "_narrowing", "_by_supposing")]
)
def test_each_step_follows_from_earlier_ones_and_the_end_is_true(monkeypatch, left_out):
    for name in left_out:
        monkeypatch.setattr(stepper.Stepper, name, lambda self: None)
    ends = set()
    for network in [*map(puzzle, range(25)), *map(random_network, range(25))]:
        explanation, solutions = cspl.explain(network, steps=True), brute_force(network)
        known = {each: each.domain for each in network.variables} | explanation.given
        for step in explanation.steps:
            assert all(known[each] == left for each, left in step.known.items())
            assert all(left.size < known[each].size for each, left in step.deduced.items())
            assert_follows(step)
            known |= step.deduced
        ends.add(explanation.end.kind)
        assert explanation.end.kind == ["contradiction", "solved", "free"][min(2, len(solutions))]
        for variable in network.variables if solutions else ():
            taken = {values[variable.index] for values in solutions}
            assert taken <= set(known[variable]) and (len(taken) > 1 or known[variable].size == 1)
            assert set(explanation.end.choice.get(variable, ())) <= taken
    assert len(ends) == 3


def test_a_sudoku_takes_short_steps():
    sudoku = cspl.load(PROBLEMS / "sudoku.csp")
    [hint] = cspl.explain(sudoku, hint=True).steps
    assert (hint.values, len(hint.rules), len(hint.known)) == ({"cell[2,5]": 7}, 3, 4)
    assert next_step(sudoku).values == hint.values != next_step(sudoku, hint.domains).values


def test_bounds_that_take_turns_do_not_take_a_step_each():
    explanation = cspl.explain(cspl.parse("var x, y in 0..10**9\nx < y\ny < x"), steps=True)
    assert explanation.status == "unsatisfiable" and len(explanation.steps) < 30


def test_hidden_variables_may_stay_open():
    explanation = cspl.explain(cspl.parse("var x in 1..3\nhidden var h in 1..3\nx > 2\nh != x"), steps=True)
    assert (explanation.end.kind, explanation.result.solution) == ("solved", {"x": 3})


def test_a_state_of_a_search_may_be_a_contradiction():
    network = cspl.parse("var x, y in 1..2\nx != y")
    step = next_step(network, [Domain.of([1])] * 2)
    assert str(step) == "contradiction\n  by line 2: x != y\n    that is, 1 != 1\n  since x = 1, y = 1"


def test_the_command_gives_json_and_exit_codes():
    run = invoke("explain", PROBLEMS / "zebra.csp", "--steps", "--json")
    answer = json.loads(run.out)
    values = {name: value for step in answer["steps"] for name, value in step["values"].items()}
    assert values | {name: value for name, [value] in answer["given"].items()} == answer["solutions"][0]
    assert (run.code, answer["end"], answer["steps"][0]["rules"][0]["filled"]) == (0, "solved", "abs(1 - blue) == 1")
    assert invoke("explain", PROBLEMS / "examples/triangle.csp", "--steps").code == 1
    assert invoke("explain", PROBLEMS / "zebra.csp", "--hint").code == 0
    assert invoke("explain", PROBLEMS / "zebra.csp", "--hint", "--fix").code == 2
    assert invoke("explain", PROBLEMS / "zebra.csp", "--steps", "--time-limit", "0").code == 3
