"""`explain --fix` and `--why-not`, held to brute force."""

import itertools
import random

import cspl
from cspl.network.search import Settings
from cspl.solving.explaining.why_not import ask_why_not
from cspl.solving.scenario import Scenario
from tests.random_networks import brute_force, least_cost, random_network
from tests.solving.test_explain import assert_minimal


def test_a_fix_gives_up_the_fewest_and_prefers_labels():
    sizes = set()
    for seed in range(60):
        network, rng = random_network(seed, variables=(2, 3), constraints=(3, 7), depth=seed % 2), random.Random(seed)
        for constraint in network.constraints:
            constraint.label = "soft" if seed % 2 and rng.random() < 0.7 else None
        everything = itertools.product(*(variable.domain for variable in network.variables))
        broken = [[each for each in network.constraints if not each.holds(values)] for values in everything]
        labelled = [drop for drop in broken if all(each.label for each in drop)]
        fix = cspl.explain(network, fix=True)
        assert len(fix.drop) == min(map(len, labelled or broken)), seed
        assert not labelled or all(each.label for each in fix.drop), seed
        assert cspl.check(network, fix.result.solution).broken_constraints == fix.drop, seed
        assert fix.status == ("unsatisfiable" if fix.drop else "satisfiable"), seed
        sizes.add(len(fix.drop))
    assert sizes >= {0, 1, 2}


def test_why_not_gives_a_minimal_reason_or_the_price():
    kinds = set()
    for seed in range(80):
        network = random_network(seed, optimize=True, variables=(2, 3), constraints=(2, 4), depth=1)
        condition = network.constraints.pop()
        answer = ask_why_not(network, condition, "it", Settings(), Scenario())

        def with_it(part, condition=condition):
            return brute_force(part.with_constraints([*part.constraints, condition]))

        costs = [network.cost_of(values) for values in with_it(network.feasible())]
        if costs:
            assert (answer.status, answer.cost) == ("optimal", [min(costs) - least_cost(network)]), seed
            assert condition.holds(answer.result.rows[0]), seed
        elif answer.conflict:
            assert_minimal(network, answer.conflict, with_it)
            assert answer.solvable == bool(brute_force(network.with_constraints(answer.conflict))), seed
        else:
            assert answer.status == "unsatisfiable" and not with_it(network.with_constraints([])), seed
        kinds.add("price" if costs and answer.cost[0] else "free" if costs else bool(answer.conflict))
    assert kinds == {"price", "free", True, False}
