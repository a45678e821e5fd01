import random

from cspl.solving.checker import Checker
from tests.random_networks import random_network


def test_broken_is_what_the_constraints_say_of_any_partial_assignment():
    rng = random.Random(0)
    for seed in range(200):
        network = random_network(seed, constraints=(3, 8), depth=seed % 3)
        state = [rng.choice([None, *variable.domain, *variable.domain]) for variable in network.variables]
        decided = [each for each in network.constraints if all(state[v.index] is not None for v in each.scope)]
        assert Checker(network).broken(state) == [each for each in decided if not each.holds(state)], seed
