import contextlib
import itertools
import random

import pytest

from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.expression import Operation
from cspl.network.intervals import estimate
from tests.random_networks import random_network


def operations(expression):
    if isinstance(expression, Operation):
        yield expression
        for operand in expression.operands:
            yield from operations(operand)


@pytest.mark.parametrize("block", range(4))
def test_estimates_hold_every_value_and_total_terms_are_defined(block):
    for seed in range(block * 100, block * 100 + 100):
        network, rng = random_network(seed, variables=(2, 3)), random.Random(seed)
        box = {v: rng.sample(list(v.domain), rng.randint(1, v.domain.size)) for v in network.variables}
        limits = {variable: (min(values), max(values)) for variable, values in box.items()}
        for operation in (o for constraint in network.constraints for o in operations(constraint.expression)):
            low, high = estimate(operation, limits.get)
            chunk = make_chunk(operation)
            for values in itertools.product(*box.values()):
                with contextlib.suppress(*([] if operation.total else [Undefined])):
                    assert max(low, operation.low) <= chunk(values) <= min(high, operation.high), seed
