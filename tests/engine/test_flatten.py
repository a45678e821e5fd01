"""The flat model: what is merged and shared in it, and that it has the problem's solutions."""

import pickle
import random

import pytest

import cspl
from cspl.engine import COMPILED
from cspl.engine.flatten import primitives
from cspl.engine.posting.model import PostedModel
from cspl.engine.search import strategy
from cspl.network import build
from cspl.network.domain import BOOLEAN, Domain
from cspl.network.network import Constraint, Network, Objective
from tests.engine.harness import engine, hold_to_brute_force, hold_to_least_cost, learned_solutions, lowered


def flat_model(network):
    search = engine(cspl.parse(network) if isinstance(network, str) else network)
    return search.context.flat(search.problem())


def defining_network(seed):
    """Mostly definitions, in any order, some of them circular."""
    rng, network = random.Random(seed), Network()
    numbers = [network.declare(f"x{i}", Domain.of(rng.sample(range(-2, 4), rng.randint(2, 5)))) for i in range(4)]
    truths = [network.declare(f"b{i}", BOOLEAN) for i in range(3)]
    for variable in network.variables:
        variable.hidden = rng.random() < 0.6
    for _ in range(rng.randint(2, 5)):
        (x, y, z), (a, b, c) = rng.sample(numbers, 3), rng.sample(truths, 3)
        line = build.linear([(rng.choice([-2, -1, 1, 2]), rng.choice([y, b]))], rng.randint(-1, 1))
        pair = build.linear([(rng.choice([-1, 1]), x), (rng.choice([-2, -1, 1]), y)])
        conditions = [b, build.apply("not", b), build.apply("or", b, c), build.apply(rng.choice(["==", "<"]), x, line)]
        terms = [y, line, build.apply("max", y, z), build.element(y, range(3), [z, 1, b]), build.apply("//", y, z)]
        choices = [
            ("<->", a, rng.choice(conditions)),
            ("==", rng.choice([x, x, a]), rng.choice(terms + conditions)),
            ("==", pair, rng.randint(-1, 1)),
            ("or", a, build.apply("!=", x, y)),
        ]
        network.constraints.append(Constraint(build.apply(*rng.choice(choices))))
    return network, rng


@pytest.mark.parametrize("seed", range(40 if COMPILED else 10))
def test_merging_defined_variables_keeps_the_solutions(seed):
    network, rng = defining_network(seed)
    for variable in network.variables if seed % 2 else ():
        variable.hidden = False
    if seed % 2:
        hold_to_brute_force(network, presolve=False, checking=True)
    network.objectives = [Objective(build.linear([(rng.randint(-3, 3), each) for each in network.variables]))]
    hold_to_least_cost(network, presolve=False, checking=True, max_nested=100 if seed % 4 else 1)


def test_a_hidden_boolean_is_its_definition_s_literal():
    network = cspl.parse("var x, y in 1..5\nvar a, b in bool\na or b\na <-> x == 3\nb <-> y >= 2")
    for variable in network.variables[2:]:
        variable.hidden = True
    flat = flat_model(network)
    assert list(flat.derived) == network.variables[2:]
    assert flat.clauses == [list(flat.derived.values())]


def test_a_long_chain_of_definitions_needs_no_deep_stack():
    text = "var x[3000] in 0..9\nvar y[3000] in 0..9\nfor i in 0..2998: x[i] == max(x[i + 1], y[i])\nx[0] < y[2998]"
    assert engine(cspl.parse(text)).first() is None


def test_a_sum_with_several_limits_is_one_variable():
    flat = flat_model("var x[4] in 0..3\nsum(x) == 0 or 5 <= sum(x) <= 9")
    assert len(flat.of(primitives.Equation)) == 1
    assert not flat.of(primitives.Inequality)


@pytest.mark.parametrize("duration", ["2 * (m[i] == 1)", "2 if m[i] == 1 else 0", "0 if m[i] == 1 else d", "d * m[i]"])
@pytest.mark.parametrize("call", ["no_overlap(s, {})", "cumulative(s, {}, [1, 2, 2], 3)"])
def test_a_duration_under_a_condition_makes_an_optional_task(call, duration):
    text = "var s[3] in 0..2\nvar m[3] in 0..1\nvar d in 1..2\n" + call.format(f"[{duration} for i in 0..2]")
    flat = flat_model(text)
    (resource,) = flat.of(primitives.Disjunctive) + flat.of(primitives.Cumulative)
    assert all(task.present != primitives.TRUE and flat.domains[task.duration // 2].low > 0 for task in resource.tasks)
    hold_to_brute_force(cspl.parse(text), checking=True)


def test_all_strategies_share_one_flat_model(monkeypatch):
    made, flatten = [], strategy.flatten
    monkeypatch.setattr(strategy, "flatten", lambda *given: made.append(given) or flatten(*given))
    search = engine(cspl.parse("var x[4] in 0..9\nalldiff(x)\nminimize sum(x)"))
    problem = search.problem()
    models = [search.context.lower(problem, purpose) for purpose in ("plain", "diving", "linear")]
    models.append(PostedModel(pickle.loads(pickle.dumps(search.context.flat(problem))), search.context.budget))
    assert len(made) == 1
    assert len({model.solver.store.view_count for model in models}) == 1


@pytest.mark.parametrize("seed", range(20))
def test_a_row_over_a_few_booleans_is_clauses(seed):
    rng = random.Random(seed)
    total = " + ".join(f"{rng.choice([-3, -1, 1, 2])} * {each}" for each in rng.sample(["a", "b", "c", "(x == 1)"], 3))
    row = f"{total} {rng.choice(['==', '!=', '<=', '>'])} {rng.randint(-2, 3)}"
    network = cspl.parse(f"var a, b, g in 0..1\nvar c in 2..3\nvar x in 0..2\n(g == 1) <-> ({row})")
    assert set(flat_model(network).primitives) <= {primitives.ClausalInequality}
    hold_to_brute_force(network, presolve=False, checking=True)


def test_a_sum_of_tests_on_one_variable_knows_that_one_holds():
    flat = flat_model("var m in 0..2\nminimize sum(d * (m == i) for i, d in enumerate([5, 3, 4]))")
    assert flat.domains[flat.cost[0] // 2].low + flat.cost[1] == 3


@pytest.mark.parametrize("seed", range(5))
def test_an_element_leaves_its_result_only_values_that_some_item_has(seed):
    rng = random.Random(seed)
    lines = [f"var {name} in {set(rng.sample(range(6), 3))}" for name in ("a", "b", "c", "other")]
    network = cspl.parse("\n".join([*lines, "var i in 0..2", "var r in 0..5", "r == [a, b + 1, c][i]", "r != other"]))
    hold_to_brute_force(network, presolve=False, checking=True)
    search = engine(network, presolve=False)
    model = search.context.lower(search.problem())
    model.solver.propagate(10**9)
    a, b, c, *_, result = network.variables
    left = {value for value in range(6) if model.solver.store.contains(model.variables[result], value)}
    assert left == {*a.domain, *c.domain, *(value + 1 for value in b.domain if value < 5)}


@pytest.mark.parametrize(
    "alternative",
    [
        "a <-> b",
        "not (a <-> b)",
        "a and (b or c)",
        "not (a -> b)",
        "not (a or b)",
        "a + b + c == 2",
        "a + b != c",
        "a < b",
    ],
)
def test_one_alternative_of_a_clause_needs_no_helper(alternative):
    network = cspl.parse(f"var a, b, c, d in bool\nd or ({alternative})")
    assert len(flat_model(network).domains) == len(flat_model("var a, b, c, d in bool").domains)
    hold_to_brute_force(network, presolve=False, checking=True)


def test_a_cost_is_not_made_of_its_distances_to_other_variables():
    flat = flat_model("var m[4] in 0..99\nalldiff(m[3] - m[i] for i in 0..2)\nminimize m[3]")
    assert flat.of(primitives.Equation) and list(flat.objective.terms) == [flat.cost[0]]


def test_lookups_in_one_array_share_it():
    network = cspl.parse("var i, j in 0..3\nvar k in 1..2\nparam a = [9, 2, 5, 3]\na[i] + a[j] + a[k] + a[i] <= 14")
    first, second = flat_model(network).of(primitives.Element)
    assert first.items is second.items
    hold_to_brute_force(network, presolve=False, checking=True)


def test_a_lookup_in_an_arithmetic_progression_is_linear():
    network = cspl.parse("var i in 0..5\nvar x, y in 0..9\n[9, 7, 5, 3][i] + x == y or x == 9")
    assert not flat_model(network).of(primitives.Element)
    hold_to_brute_force(network, presolve=False, checking=True)


@pytest.mark.parametrize("factor, terms", [(1, 4), (-2, 4), (2**56, 1)], ids=["least", "greatest", "too wide"])
def test_a_named_cost_is_known_by_its_terms(factor, terms):
    text = "var a, b, c, d in 0..3\nvar part, total in 0..9\npart == a + 2 * b\nalldiff(a, b, c, d)\n"
    network = cspl.parse(text + f"total == part + 40 * c - 40 * d + 40\nminimize {factor} * total")
    assert len(lowered(network).flat.objective.terms) == terms
    hold_to_least_cost(network, presolve=False, checking=True)


@pytest.mark.parametrize("rule", ["inverse(p, p)", "inverse(p, p) or p[0] == 3"])
@pytest.mark.parametrize("count", [3, 4])
def test_an_array_that_is_its_own_inverse(rule, count):
    hold_to_brute_force(cspl.parse(f"var p[{count}] in 0..3\n{rule}"), presolve=False, checking=True)


def test_equal_literals_are_merged_and_repeated_clauses_dropped():
    network = cspl.parse("var x, y, z in 0..3\n(x == 1) <-> (y == 2)\nx == 1 or z > 1\nz >= 2 or y == 2")
    assert len(flat_model(network).clauses) == 3
    hold_to_brute_force(network, presolve=False, checking=True)


@pytest.mark.parametrize("seed", range(3))
def test_negating_the_only_decision_loses_no_solution(seed):
    network = cspl.parse("var q[6] in 1..6\nalldiff(q)\nfor s in [-1, 1]: alldiff(q[i] + s * i for i in 0..5)")
    assert len(learned_solutions(network, presolve=False, seed=seed, max_resolved=0)) == 4
