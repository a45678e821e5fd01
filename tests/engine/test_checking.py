"""The checker must catch what is wrong, or its silence elsewhere means nothing."""

from types import SimpleNamespace

import pytest

from cspl.engine import kinds
from cspl.engine.checking.explanations import ExplanationChecker, WrongExplanation
from cspl.engine.core.solver import Solver
from cspl.engine.propagators.linear import Linear
from cspl.network import build


def propagate_with(kind):
    """x + y + z <= 10, after the decisions x >= 4 and y >= 4."""
    solver = Solver()
    x, y, z = (solver.store.new_variable(0, 9) for _ in range(3))
    solver.add(kind(solver.store, {x: 1, y: 1, z: 1}, 10, []))
    solver.checker = SimpleNamespace(check_propagation=ExplanationChecker())
    for decided in (x, y, None):
        assert solver.propagate(10**9) == kinds.CONSISTENT
        solver.store.open_level()
        assert decided is None or solver.store.set_lower(decided, 4, 0)
    return solver.store.bounds(z)


def test_a_right_explanation_passes():
    assert propagate_with(Linear) == (0, 2)


def test_an_inference_that_the_relation_does_not_support_is_caught():
    class Overzealous(Linear):
        def relation(self, term, note):
            return build.apply("<=", build.linear([(1, term(x)) for x in self.scope]), 11)

    with pytest.raises(WrongExplanation, match="do not imply"):
        propagate_with(Overzealous)


@pytest.mark.parametrize(("facts", "complaint"), [([(0, 4)], "do not imply"), ([(0, 4), (2, 6)], "did not all hold")])
def test_a_wrong_explanation_is_caught(facts, complaint):
    class Careless(Linear):
        def explain(self, why, note):
            return all(why.at_least(x, value) for x, value in facts if self.store.bounds(x)[0] > 0)

    with pytest.raises(WrongExplanation, match=complaint):
        propagate_with(Careless)
