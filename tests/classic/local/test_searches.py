from itertools import combinations
from pathlib import Path

import pytest

from cspl.budget import Budget, Stopped
from cspl.classic import events
from cspl.classic.local import search as shared
from cspl.classic.local.anneal import Anneal
from cspl.classic.local.conflicts import Conflicts
from cspl.classic.local.genetic import Genetic
from cspl.classic.local.hill_climb import HillClimb
from cspl.classic.local.min_conflicts import MinConflicts
from cspl.errors import Error
from cspl.loading import load_file
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Network, Objective
from cspl.network.search import Settings
from tests.classic.structure.shapes import coloring, declare, path, queens, require
from tests.random_networks import brute_force, random_network

pytestmark = pytest.mark.parametrize("search", [MinConflicts, HillClimb, Anneal, Genetic])
MAP = Path(__file__).parents[3] / "problems" / "graphs" / "map-50.txt"


@pytest.fixture
def little_patience(monkeypatch):
    monkeypatch.setattr(shared, "MOST_WORK", 10_000)


def solves(run):
    values = run.first()
    return all(constraint.holds(values) for constraint in run.network.constraints)


def test_eight_queens_and_a_map_of_fifty(search):
    for network in (queens(8), load_file(str(MAP), k=4)):
        assert all(solves(search(network, Settings(seed=seed))) for seed in range(5))


def test_a_seed_gives_one_answer(search):
    answers = [search(queens(8), Settings(seed=seed)).first() for seed in (1, 1, 2, 3)]
    assert answers[0] == answers[1]
    assert len(set(answers)) > 1


def test_it_gives_up_on_an_impossible_problem_with_its_best_assignment(search):
    network = coloring(range(4), combinations(range(4), 2), 3)
    run = search(network)
    with pytest.raises(Stopped, match="gave up"):
        run.first()
    assert sum(not constraint.holds(run.final_state()) for constraint in network.constraints) == 1
    assert run.statistics.constraint_checks > run.statistics.nodes_expanded > 0


def test_it_claims_nothing_even_where_a_proof_is_plain(search):
    for network in (declare({"x": Domain([])}), Network().with_constraints([Constraint(0)])):
        with pytest.raises(Stopped):
            search(network).first()
    assert search(Network()).first() == ()


def test_on_random_networks_it_hands_out_ever_cheaper_solutions_and_never_ends_normally(search, little_patience):
    solvable = solved = 0
    for seed in range(60):
        network, found = random_network(seed, optimize=True), []
        with pytest.raises(Stopped):
            for values in search(network).improvements():
                found.append(values)
        expected = brute_force(network)
        costs = list(map(network.cost_of, found))
        assert set(found) <= expected
        assert costs == sorted(set(costs), reverse=True)
        solvable += bool(expected)
        solved += bool(found)
    assert solved >= 0.9 * solvable


def test_it_reaches_an_easy_optimum(search):
    network, found = path(4, 5), []
    network.objectives = [Objective(build.linear((1, variable) for variable in network.variables), maximize=True)]
    run = search(network)
    with pytest.raises(Stopped):
        for values in run.improvements():
            found.append(values)
    assert sum(found[-1]) == 18
    assert run.final_state() == list(found[-1])
    assert run.statistics.cost_bound is None


def test_it_closes_in_on_one_value_of_a_wide_domain(search):
    network = declare(dict.fromkeys("xy", Domain.between(-(10**9), 10**9)))
    require(network, "==", build.linear((1, variable) for variable in network.variables), 123_456_789)
    require(network, ">", *network.variables)
    assert solves(search(network))


def test_it_does_not_enumerate(search):
    assert not search.complete
    for method in (search.solutions, search.count):
        with pytest.raises(Error, match="cannot list or count"):
            method(search(queens(4)))


def test_the_budget_stops_it(search):
    budget = Budget()
    with pytest.raises(Stopped, match="enough"):
        search(queens(3), Settings(budget=budget, observer=lambda event: budget.stop("enough"))).first()


def test_its_events_replay_the_run(search):
    network, seen = queens(6), []
    solution = search(network, Settings(observer=seen.append)).first()
    assert isinstance(seen[0], events.Started)
    for event in (each for each in seen if isinstance(each, events.Started | events.Moved)):
        if isinstance(event, events.Started):
            values = list(event.values)
        else:
            values[event.variable.index] = event.value
        assert event.conflicts == Conflicts(network.constraints, values, Budget()).total
    assert seen[-1] == events.Solved(solution)
    assert tuple(values) == solution
