"""Random problems: small ones against brute force, and larger ones, where the strategies must agree with each other."""

import itertools
import random

import pytest

import cspl
from cspl.engine import COMPILED, kinds
from cspl.engine.search.learning import Learning
from tests.command_line import PROBLEMS
from tests.engine.harness import engine, hold_to_brute_force, hold_to_least_cost
from tests.random_networks import random_network

SEEDS = range(300 if COMPILED else 60)


def ways(seed):
    """Small problems would mostly be tabulated and have holes, so some seeds do without."""
    return {"off": ["tabulation"] if seed % 3 else [], "max_holes_span": 4096 if seed % 5 else 2, "checking": True}


@pytest.mark.parametrize("seed", SEEDS)
def test_solutions(seed):
    hold_to_brute_force(random_network(seed), presolve=seed % 2 == 0, **ways(seed))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("presolve", [False, True])
def test_optimum(seed, presolve):
    hold_to_least_cost(random_network(seed, optimize=True), presolve=presolve, **ways(seed))


def mixed_model(seed, size):
    rng = random.Random(seed)
    lines = [f"var x[{size}] in 0..5"]

    def some(count):
        return [f"x[{index}]" for index in rng.sample(range(size), count)]

    def total(count):
        return " + ".join(f"{rng.randint(-4, 7)} * {each}" for each in some(count))

    for _ in range(size):
        a, b, c, d = some(4)
        choices = [
            f"{total(4)} <= {rng.randint(5, 25)}",
            f"alldiff({a}, {b}, {c}, {d})",
            f"{a} == {rng.randint(0, 5)} or {b} < {c} or {d} == {a}",
            f"count([{a}, {b}, {c}, {d}], {rng.randint(0, 5)}) == 1",
            f"[3, 1, 4, 1, 5, 0][{a}] + {b} >= max({c}, {d})",
            f"cumulative([{a}, {b}, {c}, {d}], [2, 1, 3, 2], [1, 2, 1, 2], 3)",
        ]
        lines.append(rng.choice(choices))
    return "\n".join([*lines, f"prefer {total(2)} == 6 weight 4", f"minimize {total(size)}"])


@pytest.mark.parametrize("number", range(25 if COMPILED else 3))
def test_strategies_agree_on_the_optimum(number):
    network = cspl.parse(mixed_model(number, 14 if COMPILED else 8))
    optima = set()
    for strategies in [("depth-first",), ("learning",), ("linear", "learning"), ()]:
        found = list(engine(network, *strategies, seed=number).improvements())
        assert all(constraint.holds(values) for values in found for constraint in network.constraints)
        optima.add(min(map(network.cost_of, found), default=None))
    assert len(optima) == 1


def test_forgetting_clauses_loses_no_solution():
    network = cspl.load(PROBLEMS / "queens.csp", params={"n": 7})
    search = engine(network)
    proving, found = Learning(search.problem(), search.context), []
    while (outcome := proving.advance()) != kinds.FAILED:
        proving.search.clause_limit = 5
        if outcome == kinds.CONSISTENT:
            found.append(proving.model.row())
            proving.block()
    assert len(found) == len(set(found)) == 40
    assert proving.model.solver.clauses.learned_count < proving.search.conflicts / 2


def test_one_seed_gives_one_answer_and_others_give_others():
    network = cspl.load(PROBLEMS / "queens.csp", params={"n": 20})
    first, again, *others = (tuple(engine(network, seed=seed).first()) for seed in itertools.chain([1], range(1, 6)))
    assert first == again
    assert len(set(others)) > 1
