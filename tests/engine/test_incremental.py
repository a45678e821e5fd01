"""Further questions on a model that is flattened once."""

import gc
import random
import weakref

import pytest

import cspl
from cspl.budget import Budget
from cspl.engine.engine_search import EngineSearch
from cspl.engine.flatten import primitives
from cspl.engine.flatten.pipeline import Stem, flatten
from cspl.network.network import Constraint, Objective
from cspl.network.search import Settings
from tests.random_networks import Drawer, _defined, brute_force, random_network

GOALS = """
var x[1..6] in 0..5
sum(x) == 14
for i in 1..5: 2 * x[i] + 3 * x[i + 1] + x[7 - i] >= 9
minimize max(x)
maximize x[1] - x[4]
minimize x[2] + 2 * x[3]
"""


@pytest.mark.parametrize("seed", range(60))
def test_each_further_question_is_answered_as_if_it_were_the_first(seed):
    model, rng = random_network(seed, variables=(3, 4)), random.Random(seed)
    drawer = Drawer(rng, model.variables)
    for _ in range(3):
        further = [Constraint(_defined(lambda: drawer.condition(rng.randint(0, 2)))) for _ in range(rng.randint(0, 2))]
        asked = model.with_constraints([*model.constraints, *further])
        assert set(map(tuple, EngineSearch(asked, Settings(base=model)).solutions())) == brute_force(asked)
        asked.objectives = [Objective(_defined(lambda: drawer.number(2)))]
        costs = [asked.cost_of(values) for values in EngineSearch(asked, Settings(base=model)).improvements()]
        assert min(costs, default=None) == min(map(asked.cost_of, brute_force(asked)), default=None)


def test_ranked_goals_and_the_best_few_flatten_the_model_once(monkeypatch):
    stems, begin = [], Stem.__init__
    monkeypatch.setattr(Stem, "__init__", lambda stem, *given: stems.append(stem) or begin(stem, *given))
    problem = cspl.parse(GOALS)
    assert cspl.solve(problem).status == "optimal"
    assert len(list(cspl.solutions(problem, best=4))) == 4
    assert len(stems) == 1


def test_what_is_kept_does_not_keep_the_model_alive():
    problem = cspl.parse(GOALS)
    cspl.solve(problem)
    alive = weakref.ref(problem)
    del problem
    gc.collect()
    assert alive() is None


def test_a_primitive_knows_the_condition_that_it_was_made_for():
    network = cspl.parse("var x, y, z in 0..99\nx + 2 * y + z <= 150\nx * y == z + 7")
    flat = flatten(EngineSearch(network).problem(), Budget())
    row, product = (constraint.expression for constraint in network.constraints)
    assert [each.source for each in flat.of(primitives.Inequality)] == [row]
    assert [each.source for each in flat.of(primitives.Product)] == [product]
