"""`--textbook`, and the steps that traces show."""

import itertools

import pytest

import cspl
from cspl.classic import events
from cspl.classic.accelerated import restarts
from cspl.classic.accelerated.relations import split
from cspl.classic.propagate import propagate
from cspl.classic.search.astar_gac import AStarGAC
from cspl.classic.searches import CLASSIC_SEARCHES, AStarSearch, BacktrackSearch
from cspl.network.search import Settings
from tests.classic.models import coloring, model, problem, solves
from tests.command_line import PROBLEMS, invoke
from tests.random_networks import brute_force, random_network

TRIANGLE = PROBLEMS / "examples/triangle.csp"


def watch(name, network, kind, **options):
    seen = []
    search = CLASSIC_SEARCHES[name](network, Settings(observer=seen.append, **options))
    try:
        search.first()
    except cspl.Stopped as stop:
        seen.append(stop)
    return [event for event in seen if isinstance(event, kind)]


def test_astar_makes_a_child_for_each_value_and_color():
    for network, children in (model("var x in 1..300", "x > 0"), 300), (coloring(2, [(0, 1)], 2), 2):
        assert cspl.solve(network, "astar", textbook=True).stats["nodes_generated"] == 1 + children
        assert cspl.solve(network, "astar").stats["nodes_generated"] < 1 + children


def test_shortcuts_leave_the_tree_of_the_plain_class(monkeypatch):
    monkeypatch.setattr(split, "SMALL", 0)
    monkeypatch.setattr(split, "ALWAYS_EXACT", 0)
    for seed in range(40):
        plain, search = AStarGAC(random_network(seed)), AStarSearch(random_network(seed), Settings(textbook=True))
        assert list(plain.solutions()) == list(search.solutions()), seed
        assert plain.statistics.nodes_generated == search.statistics.nodes_generated, seed


def test_backtracking_does_not_restart(monkeypatch):
    monkeypatch.setattr(restarts, "TOO_DEEP", 0)
    monkeypatch.setattr(restarts, "PATIENCE", 1)
    clique = coloring(5, itertools.combinations(range(5), 2), 4)
    assert [event.node.g for event in watch("backtrack", clique, events.Visited, textbook=True)].count(0) == 1


def test_depth_first_search_tests_only_whole_assignments():
    dead_ends = watch("depth-first", model("var x, y, z in 1..2", "x == 2", "x != y"), events.DeadEnd)
    assert [event.node.g for event in dead_ends] == [3] * 4
    for network in map(random_network, range(15)):
        assert sorted(CLASSIC_SEARCHES["depth-first"](network).solutions()) == sorted(brute_force(network))


def test_fourteen_queens_take_the_textbooks_assignments():
    search = BacktrackSearch(problem("queens.csp", params={"n": 14}), Settings(inference="none", variable="first"))
    assert solves(search.first(), search.network) and search.statistics.nodes_expanded == 1899


def test_hill_climbing_stops_at_a_local_optimum():
    *steps, stop = watch(
        "hill-climb", problem("queens.csp"), events.Started | events.Moved | cspl.Stopped, textbook=True
    )
    conflicts = [step.conflicts for step in steps]
    assert "local optimum" in stop.reason and conflicts == sorted(set(conflicts), reverse=True)


@pytest.mark.parametrize("name", ["min-conflicts", "hill-climb", "anneal", "genetic"])
def test_each_plain_local_search_solves_a_small_problem(name):
    network = model("var x, y, z in 1..3", "x < y", "y != z", "z > 1")
    assert any(cspl.solve(network, name, textbook=True, seed=seed) for seed in range(5))


def test_a_child_is_its_parents_crossed():
    steps = watch("genetic", problem("queens.csp", params={"n": 6}), events.Bred | events.Started)
    pairs = [(bred, child) for bred, child in itertools.pairwise(steps) if isinstance(bred, events.Bred)]
    assert pairs and all(child.values == (*it.mother[: it.cut], *it.father[it.cut :]) for it, child in pairs)


def test_annealing_cools_once_and_rejects_only_what_is_worse():
    steps = watch("anneal", cspl.load(TRIANGLE), events.Cooled | events.Rejected, textbook=True)
    temperatures = [step.temperature for step in steps]
    changes = [step.change for step in steps if isinstance(step, events.Rejected)]
    assert temperatures == sorted(temperatures, reverse=True) and min(changes) > 0


def test_the_tree_passes_show_what_they_remove():
    lines = invoke("solve", PROBLEMS / "examples/less_than.csp", "--search", "tree", "--trace").out.splitlines()
    assert lines[:5] == [
        "order: A, B (parent A)",
        "up from B to A: removes nothing",
        "down: A = 1",
        "down: B = 2",
        "solution",
    ]
    [up, _] = watch("tree", model("var a, b in 1..3", "a < b"), events.PassedUp)
    assert up.removed == ((3,),)


def test_other_orders_of_revisions_reach_the_same_domains():
    for network in problem("examples/three_regions.csp"), problem("australia.csp"):
        given = {network.variables[0]: network.variables[0].domain.high}
        plain = propagate(network, "ac3", assumptions=given)
        every, rerun = (
            propagate(network, "ac3-all", assumptions=given),
            propagate(network, assumptions=given, rerun=True),
        )
        assert list(plain.domains) == list(every.domains) == list(rerun.domains) and every.revisions >= plain.revisions
    regions = problem("examples/three_regions.csp")
    assert propagate(regions, "ac3-all").revisions > propagate(regions, "ac3").revisions


def test_a_whole_queue_is_shown_on_request():
    short, full = (invoke("propagate", PROBLEMS / "australia.csp", each).out for each in ("--trace", "--trace-full"))
    assert "9 more" in short and "more" not in full and full.splitlines()[1].count("(") == 17


@pytest.mark.parametrize(
    ("ending", "cell"),
    [
        ("md", r"=a\|b\_\<i\>\$\\"),
        ("tex", r"=a\textbar{}b\_\textless{}i\textgreater{}\$\textbackslash{}"),
        ("csv", "'=a|b_<i>$\\"),
    ],
)
def test_a_saved_trace_keeps_text_as_text(tmp_path, ending, cell):
    (source := tmp_path / "model.csp").write_text('var x, y in 1..2\n"=a|b_<i>$\\\\": x < y')
    for command in ["propagate"], ["solve", "--search", "astar"]:
        run = invoke(*command, source, "--trace-removals", "--trace-to", target := tmp_path / f"trace.{ending}")
        assert run.code == 0 and "removed" not in run.out and target.read_text().count(cell) == 2
    assert invoke("propagate", source, "--trace-to", tmp_path / "trace.doc").code == 2
