import pytest

import cspl
from cspl.budget import TIME_LIMIT, Stopped
from cspl.solving.checker import InternalError
from cspl.solving.driver import Run
from cspl.solving.request import Request
from tests.random_networks import brute_force, least_cost, random_network
from tests.solving.scripted import script

LESS = "var x, y in 1..3\nx < y\nx + y != 4"
HIGHEST = "var x, y in 1..3\nmaximize x"


def execute(network, search, **request):
    found = []
    result = Run(network, Request(search, **request)).execute(lambda values: found.append(tuple(values)))
    return result, found


@pytest.mark.parametrize("search", ["auto", "backtrack"])
@pytest.mark.parametrize("optimize", [False, True])
def test_every_request_agrees_with_brute_force(search, optimize):
    for seed in range(40):
        network = random_network(seed, optimize=optimize, variables=(2, 4))
        best = least_cost(network)
        wanted = {values for values in brute_force(network) if network.cost_of(values) == best}
        status = "unsatisfiable" if not wanted else "optimal" if optimize else "satisfiable"
        for limit in (1, 3, None):
            result, found = execute(network, search, limit=limit)
            assert (result.status, result.complete) == (status, True), seed
            assert result.count == len(found) == len(wanted.intersection(found)) == min(limit or 999, len(wanted)), seed
        result, found = execute(network, search, counting=True)
        assert (result.status, result.count, found) == (status, len(wanted), []), seed
        assert result.objective == (network.objective_for(best) if optimize and wanted else None), seed


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [((2, 1), "<text>:2:1"), ((1, 3), "<text>:3:1"), ((0, 1), "x = 0 is outside"), ((1,), "1 values for 2")],
)
@pytest.mark.parametrize("before", [[], [(1, 2)], [(1, 2), (2, 3)]])
def test_a_wrong_solution_is_withheld(monkeypatch, before, wrong, fault):
    seen = []
    with pytest.raises(InternalError, match=fault):
        Run(cspl.parse(LESS), Request(script(monkeypatch, [*before, wrong]), limit=None)).execute(seen.append)
    assert seen == before


@pytest.mark.parametrize(
    ("model", "scripts", "fault"),
    [
        (LESS, [[(2, 1)]], "breaks"),
        (LESS + "\nminimize x", [[(2, 1)]], "breaks"),
        (HIGHEST, [[(2, 1), (2, 2)]], "no better"),
        ("var x in 0..1\nminimize 1 // x", [[(0,)]], "undefined"),
    ],
)
def test_a_wrong_first_or_best_solution_is_withheld(monkeypatch, model, scripts, fault):
    with pytest.raises(InternalError, match=fault):
        execute(cspl.parse(model), script(monkeypatch, *scripts))


def test_a_listed_solution_must_be_optimal(monkeypatch):
    with pytest.raises(InternalError, match="not optimal"):
        execute(cspl.parse(HIGHEST), script(monkeypatch, [(3, 1)], [(2, 1)]), limit=None)


@pytest.mark.parametrize("stop", [Stopped(TIME_LIMIT), MemoryError()])
def test_a_stop_proves_nothing(monkeypatch, stop):
    result, found = execute(cspl.parse(LESS), script(monkeypatch, [stop]))
    assert (result.status, result.complete, found) == ("unknown", False, [])
    result, found = execute(cspl.parse(LESS), script(monkeypatch, [(1, 2), stop]), counting=True)
    assert (result.status, result.complete, result.count) == ("satisfiable", False, 1)


def test_a_stop_gives_the_best_so_far_and_the_bound(monkeypatch):
    steps = [(1, 1), (2, 1), lambda search: setattr(search.statistics, "cost_bound", -3), Stopped(TIME_LIMIT)]
    result, found = execute(cspl.parse(HIGHEST), script(monkeypatch, steps))
    assert (result.status, result.objective, result.bound, found) == ("satisfiable", 2, 3, [(2, 1)])
    assert result.reason == TIME_LIMIT


def test_a_stop_while_listing_the_optimal_solutions_keeps_the_optimum(monkeypatch):
    result, found = execute(cspl.parse(HIGHEST), script(monkeypatch, [(3, 2)], [Stopped(TIME_LIMIT)]), limit=None)
    assert (result.status, result.complete, found) == ("optimal", False, [(3, 2)])


def test_two_of_the_counts_are_measured_on_the_final_state(monkeypatch):
    network = cspl.parse("var a, b, c in 1..2\na != b\nb != c\na + b == 3\na + c == 3\na <= b")
    result, _ = execute(network, script(monkeypatch, [Stopped(TIME_LIMIT)], state=[1, 1, None]))
    assert (result.stats["unsatisfied_constraints"], result.stats["unassigned_variables"]) == (2, 1)


def test_local_search_that_gives_up_reports_its_best_assignment():
    result = cspl.solve(cspl.parse("var a, b, c in 1..2\na != b\nb != c\nc != a"), "min-conflicts", time_limit=0.2)
    assert (result.status, result.solution) == ("unknown", None)
    (broken,) = result.broken_constraints
    assert len({result.best_assignment[variable.name] for variable in broken.scope}) == 1


def test_broken_preferences_are_listed():
    result = cspl.solve(cspl.parse("var x in 1..2\nprefer x == 1 weight 3\nprefer x == 2 weight 2"))
    assert [preference.weight for preference in result.broken_preferences] == [result.objective] == [2]


def test_an_empty_domain_is_named():
    result = cspl.solve(cspl.parse("var x in 1..2\nvar y in 2..1"))
    assert (result.status, [variable.name for variable in result.empty_domains]) == ("unsatisfiable", ["y"])
