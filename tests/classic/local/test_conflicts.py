import random

import pytest

from cspl.budget import Budget
from cspl.classic.local.conflicts import Conflicts
from cspl.classic.local.violation import make_violation
from cspl.network import build
from cspl.network.domain import Domain
from tests.classic.models import model
from tests.classic.structure.shapes import declare, queens
from tests.random_networks import random_network


def test_after_any_changes_the_measure_is_that_of_a_fresh_start_and_0_only_for_a_solution():
    for seed in range(400):
        network, rng = random_network(seed), random.Random(seed)
        conflicts = Conflicts(network.constraints, [variable.domain.low for variable in network.variables], Budget())
        for _ in range(10):
            variable = rng.choice(network.variables)
            conflicts.totals_for(variable.index, variable.domain)
            conflicts.assign(variable.index, rng.choice(list(variable.domain)))
            fresh = Conflicts(network.constraints, conflicts.values, Budget())
            broken = [constraint for constraint in network.constraints if not constraint.holds(conflicts.values)]
            assert conflicts.total == fresh.total >= len(broken), seed
            assert (conflicts.total == 0) == (not broken), seed
            assert set(conflicts.culprits()) == set(fresh.culprits()), seed


def test_queens_conflict_in_attacking_pairs():
    conflicts = Conflicts(queens(4).constraints, [1, 2, 3, 4], Budget())
    assert conflicts.total == 6
    conflicts = Conflicts(queens(4).constraints, [2, 4, 1, 1], Budget())
    assert conflicts.totals_for(3, [1, 3]) == {1: 1, 3: 0}
    assert sorted(conflicts.culprits()) == [2, 3]


def test_a_change_reads_only_its_own_terms_of_an_alldiff():
    conflicts = Conflicts(queens(500).constraints, [1] * 500, Budget())
    before = conflicts.checks
    conflicts.assign(7, 100)
    assert conflicts.checks - before == 3


x, y, z = declare(dict.fromkeys("xyz", Domain.between(0, 100))).variables


@pytest.mark.parametrize(
    ("condition", "distance"),
    [
        (build.apply("==", x, 10), 10),
        (build.apply("<", z, x), 3),
        (build.apply("not", build.apply("<=", x, 4)), 5),
        (build.apply("or", build.apply("==", x, 10), build.apply("==", y, 5)), 4),
        (build.apply("->", build.apply("<", x, 50), build.apply("==", y, 8)), 7),
        (build.member(x, Domain.between(20, 30)), 20),
        (build.global_constraint("circuit", [x, y, z], [0, 1, 2]), 2),
        (build.global_constraint("no_overlap", [x, y], [6, 9]), 5),
        (build.global_constraint("cumulative", [x, y], [6, 9], [2, 3], [3]), 10),
    ],
)
def test_the_measure_is_graded(condition, distance):
    assert make_violation(condition)([0, 1, 2]) == distance


@pytest.mark.parametrize(
    ("make", "assignments"),
    [
        (lambda x: build.automaton(x, 0, [(0, 0, 1), (1, 1, 0)], [0]), [(0, 1, 0, 1), (0, 1, 0, 3), (1, 0, 0, 3)]),
        (lambda x: build.global_constraint("alldiff_rows", x, [1]), [(0, 1, 2, 3), (0, 0, 2, 3), (0, 0, 0, 0)]),
        (lambda x: build.global_constraint("subcircuit", x, range(4)), [(1, 0, 2, 3), (1, 0, 3, 2), (1, 0, 0, 0)]),
        (
            lambda x: build.global_constraint("inverse", x[:2], range(2), x[2:], range(2)),
            [(1, 0, 1, 0), (1, 0, 1, 1), (1, 0, 0, 1)],
        ),
        (
            lambda x: build.global_constraint("no_overlap_2d", x[:2], x[2:], [2, 2], [2, 2]),
            [(0, 2, 0, 0), (0, 1, 0, 1), (0, 0, 0, 0)],
        ),
    ],
    ids=["automaton", "alldiff_rows", "subcircuit", "inverse", "no_overlap_2d"],
)
def test_a_global_that_is_further_from_holding_counts_for_more(make, assignments):
    held, near, far = map(make_violation(make(model("var x[4] in 0..3").variables)), assignments)
    assert 0 == held < near < far
