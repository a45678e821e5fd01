"""A student's own search, orders and hooks."""

import pytest

import cspl
from cspl.classic import events
from cspl.classic.accelerated import astar_gac
from tests.classic.models import model, problem

COUNTS = "nodes_generated", "nodes_expanded", "conflicts", "constraint_checks"


def counts(result):
    return [result.stats[name] for name in COUNTS]


def high_first(state, variable, values):
    return sorted(values, reverse=True)


def in_order(state):
    return state.unassigned[0]


class HighFirst(cspl.AStarGAC):
    def order_values(self, state, variable, values):
        return sorted(values, reverse=True)


def test_a_subclass_solves_counts_and_optimizes():
    queens = problem("queens.csp", params={"n": 6})
    assert cspl.solve(queens, search=HighFirst).solution != cspl.solve(queens, search="astar").solution
    assert cspl.count(queens, search=HighFirst) == 4
    result = cspl.solve(model("var x, y in 1..9", "x + y >= 7", "minimize 3 * x + y"), search=HighFirst)
    assert (result.status, result.objective) == ("optimal", 9)


def test_a_subclass_of_the_coloring_layer_finds_the_fewest_colors():
    class Mine(cspl.AStarColoring):
        pass

    graph = problem("graphs/map-10.txt")
    assert cspl.solve(graph, search=Mine).objective == cspl.solve(graph).objective


def test_an_init_need_not_pass_the_settings_on():
    class Mine(cspl.AStarGAC):
        def __init__(self, problem, weight=2):
            super().__init__(problem)
            assert weight == 2

    result = cspl.solve(model("var x, y in 1..3"), search=Mine, value=high_first)
    assert result.solution == {"x": 3, "y": 3} and result.stats["nodes_generated"] == 7


@pytest.mark.parametrize("search", [cspl.AStar, 3, HighFirst(model("var x in 1..2"))])
def test_what_is_no_search_is_refused(search):
    with pytest.raises(cspl.Error, match="search"):
        cspl.solve(model("var x in 1..2"), search=search)


@pytest.mark.parametrize(
    "options", [{"search": HighFirst}, *({"search": each, "value": high_first} for each in ("astar", "backtrack"))]
)
def test_an_order_of_values_is_obeyed_in_a_wide_domain(options, monkeypatch):
    assert cspl.solve(model("var x in 1..1000"), **options)["x"] == 1000
    monkeypatch.setattr(astar_gac, "MOST_ORDERED", 100)
    assert [each["x"] for each in cspl.solutions(model("var x in 1..400"), **options)] == list(range(400, 0, -1))


@pytest.mark.parametrize(
    "options",
    [{"search": "astar"}, *({"search": "backtrack", "inference": each} for each in ("none", "forward", "gac"))],
)
def test_a_function_walks_the_tree_of_the_named_order(options, monkeypatch):
    monkeypatch.setattr(astar_gac, "PATIENCE", 1)
    queens = problem("queens.csp", params={"n": 6})
    own = cspl.solve(queens, variable=in_order, value=lambda state, variable, values: values, **options)
    assert counts(own) == counts(cspl.solve(queens, variable="first", **options))


def test_hooks_that_do_nothing_new_change_nothing(monkeypatch):
    class InOrder(cspl.AStarGAC):
        def choose_variable(self, state):
            return state.unassigned[0].name

        def is_dead_end(self, state):
            return False

        def on_pop(self, node):
            pass

        def on_dead_end(self, state):
            pass

    monkeypatch.setattr(astar_gac, "PATIENCE", 1)
    pigeons, own, named = model("var pigeon[5] in 1..4", "alldiff(pigeon)"), [], []
    assert InOrder(pigeons, cspl.Settings(observer=own.append)).search() is None
    cspl.AStarGAC(pigeons, cspl.Settings(observer=named.append, variable="first")).search()
    assert list(map(type, own)) == list(map(type, named))
    assert cspl.solve(pigeons, search=InOrder).status == "unsatisfiable"


class NoOnes(cspl.AStarGAC):
    def is_dead_end(self, state):
        return state["x"].high == 1


def test_a_dead_end_of_ones_own_is_obeyed_and_observed():
    seen = []
    assert list(NoOnes(model("var x in 1..2"), cspl.Settings(observer=seen.append)).solutions()) == [(2,)]
    assert [event.node.dead_end for event in seen if isinstance(event, events.DeadEnd)] == [True]


@pytest.mark.parametrize(
    "options",
    [
        {"search": NoOnes},
        *({"search": each, "value": lambda state, x, values: set(values) - {1}} for each in ("astar", "backtrack")),
    ],
)
def test_what_a_hook_prunes_is_not_refuted(options):
    result = cspl.solve(
        model("var x, y, z in 1..3", "alldiff(x, y, z)", "x < y or x < z", "x + y + z - x * x > 2"), **options
    )
    assert result.status in ("unknown", "satisfiable") and (result or "hook" in result.reason)
    result = cspl.solve(model("var x, y in 1..3", "minimize x"), **options)
    assert result.status != "optimal" or result.objective == 1


@pytest.mark.parametrize("search", ["astar", "backtrack"])
@pytest.mark.parametrize(
    ("hook", "message"),
    [
        ({"variable": lambda state: "x"}, "x, which already has its value {1}"),
        ({"variable": lambda state: 0}, "0, which is no variable"),
        ({"value": lambda state, variable, values: None}, "None, which is no list"),
        ({"value": lambda state, variable, values: [7]}, "has 7, which is not in {1, 2}"),
    ],
)
def test_a_slip_in_a_hook_is_named(search, hook, message):
    with pytest.raises(cspl.Error) as caught:
        cspl.solve(model("var x, y in 1..2"), search=search, **hook)
    assert message in str(caught.value)


@pytest.mark.parametrize(("hook", "answer"), [("is_goal", True), ("heuristic", None)])
def test_a_wrong_goal_or_estimate_is_named(hook, answer):
    mine = type("Mine", (cspl.AStarGAC,), {hook: lambda self, state: answer})
    with pytest.raises(cspl.Error, match=hook):
        cspl.solve(model("var x, y in 1..2", "x != y"), search=mine)


def test_states_domains_and_statistics_print_in_the_models_words():
    search = cspl.AStarGAC(model("var a, b in [red, green, blue]", "var n in 1..500", "a == red", "a != b"))
    state = search.start()
    assert repr(state) == "<State a = red, b in {green, blue}, n in {1..500}>"
    assert repr(state.domains) == "{a: {red}, b: {green, blue}, n: {1..500}}"
    assert (str(state.domains[1]), list(state["b"]), state["b"].shown) == ("{green, blue}", [1, 2], ["green", "blue"])
    assert "blue" in state["b"] and "red" not in state["b"] and len(state["b"]) == 2
    assert repr(search.statistics).startswith("Statistics(nodes_generated=0, ")
    blue_first = cspl.solve(search.network, "astar", value=lambda s, v, values: values.shown[::-1])
    assert blue_first["b"] == "blue"


@pytest.mark.parametrize("values", ["[0.5, 1, 1.5, 2]", "2..8 step 2"])
def test_an_order_of_shown_values_is_not_taken_for_the_searchs_integers(values):
    found = cspl.solutions(model(f"var x in {values}"), "backtrack", value=lambda state, x, left: left.shown[::-1])
    assert [each["x"] for each in found] in ([2, 1.5, 1, 0.5], [8, 6, 4, 2])


def test_values_and_states_can_be_used_as_lists_and_maps():
    problem = cspl.parse("var x in [5, 1, 2]\nvar y in 1..2")
    state = cspl.AStarGAC(problem).start()
    assert list(reversed(state["x"])) == state["x"][::-1] == [2, 1, 5] and state["x"][-1] == 2
    assert list(state) == problem.variables and "x" in state and "z" not in state
    with pytest.raises(KeyError, match="there are x, y"):
        state["z"]
    with pytest.raises(cspl.Error, match=r"value= must take the arguments \(state, variable, values\)"):
        cspl.solve(problem, "backtrack", value=lambda values: values)
