"""The commands besides solve and convert."""

import gc
import json

import pytest

from tests.command_line import PROBLEMS, invoke, on_text

AUSTRALIA = PROBLEMS / "australia.csp"
MODEL = "var q[1..2] in 1..3\nvar c in {red, blue}\nC1: q[1] < q[2]\nprefer c == red weight 4\n"


def test_explain_cites_lines_labels_loop_values_and_domains():
    model = "var x[3] in 1..2\nvar y in 1..9\ny > x[0]\nfor i in 0..1:\n    rising: x[i] < x[i + 1]\n"
    outcome = on_text("explain", model)
    assert outcome.code == 1
    assert outcome.lines[:5] == [
        "unsatisfiable: these 2 constraints conflict",
        "  line 5: rising: x[i] < x[i + 1]  (i = 0)",
        "  line 5: rising: x[i] < x[i + 1]  (i = 1)",
        "domains:",
        "  x[0], x[1], x[2] in 1..2",
    ]
    first = on_text("explain", model, "--json").json["conflict"][0]
    assert first == {"line": 5, "label": "rising", "text": "x[i] < x[i + 1]", "bindings": {"i": 0}}


def test_explain_on_a_graph_an_empty_domain_and_a_solvable_problem():
    assert "3 vertices and 3 edges needs more than 2 colors" in on_text("explain", "a b\nb c\nc a\nc d", "-k", 2).out
    assert "  y in []" in on_text("explain", "var y in 2..1").lines
    outcome = invoke("explain", AUSTRALIA, "--json")
    assert (outcome.code, outcome.json["status"], outcome.json["conflict"]) == (0, "satisfiable", [])


@pytest.fixture
def check(tmp_path):
    (tmp_path / "model.csp").write_text(MODEL)
    return lambda text: invoke("check", tmp_path / "model.csp", "--solution", "-", stdin=text)


def test_check_without_a_solution():
    assert on_text("check", MODEL).lines == ["ok: 3 variables, 1 constraint"]
    assert on_text("check", "var x in 1..3\nx < y").code == 2


@pytest.mark.parametrize("options", [[], ["--all"]])
def test_check_takes_what_solve_wrote(check, options):
    assert check(on_text("solve", MODEL, "--json", *options).out).code == 0


@pytest.mark.parametrize(
    ("assignment", "code", "words"),
    [
        ({"q": [1, 2], "c": "blue"}, 0, "c == red  [weight 4]\nvalid: every constraint holds; cost 4"),
        ({"q[1]": 2, "q[2]": 1, "c": "red"}, 1, "line 3: C1: q[1] < q[2]\n  is broken by q[1] = 2, q[2] = 1"),
        ({"q": [1, 7], "c": "red"}, 1, "q[2] = 7 is outside its domain 1..3"),
        ({"q": [1, 2.5], "c": 0}, 1, "2 values outside their domains"),
        ({"q": [1, 2]}, 1, "no value for c"),
        ([{"q": [1, 2], "c": "red"}, {"q": [2, 2], "c": "red"}], 1, "invalid: 1 of 2 solutions"),
        ({"q": [1, 2], "cc": "red"}, 2, "did you mean 'c'"),
        ({"q": [1]}, 2, "a list of 2 values"),
        ({"q": [1, 2], "q[1]": 1}, 2, "two values"),
        ({"status": "unsatisfiable", "solutions": []}, 2, "no assignment"),
        ('{"c": "red", "c": "blue"}', 2, "two values"),
        ('{"c": red}', 2, ":1:7: error"),
    ],
)
def test_check_says_what_is_wrong(check, assignment, code, words):
    outcome = check(assignment if isinstance(assignment, str) else json.dumps(assignment))
    assert outcome.code == code
    assert words in outcome.out + outcome.err


def test_propagate_with_assumptions():
    arguments = ["propagate", AUSTRALIA, "--assume", "WA=red, Q = 'green'", "--json"]
    forward = invoke(*arguments, "--algorithm", "forward")
    assert (forward.code, forward.json["status"]) == (0, "open")
    assert forward.json["domains"]["NT"] == forward.json["domains"]["SA"] == ["blue"]
    assert (invoke(*arguments).code, invoke(*arguments).json["status"]) == (1, "contradiction")


def test_propagate_names_array_elements_and_keeps_wide_domains_short():
    model = "var g[2, 2] in -3..3\nvar b in bool\nvar wide in 0..10**9"
    domains = on_text("propagate", model, "--assume", "g[0, 1]=-2,b==true", "--json").json["domains"]
    assert (domains["g[0,1]"], domains["b"], domains["wide"]) == ([-2], [True], {"intervals": [[0, 10**9]]})


@pytest.mark.parametrize("text", ["WA", "", "WAA=red", "WA=pink", "WA=0", "WA=red=blue"])
def test_a_bad_assumption_is_an_error(text):
    outcome = invoke("propagate", AUSTRALIA, "--assume", text)
    assert outcome.code == 2 and "--assume" in outcome.err


@pytest.mark.parametrize(
    ("text", "code"), [("x=9", 2), ("x == 9", 2), ("x==1, y==9", 2), ("x == 3", 1), ("x > 8", 1), ("x == y - 1", 0)]
)
def test_a_value_outside_the_domain_is_an_error_and_no_contradiction(text, code):
    assert on_text("propagate", "var x, y in 1..3\nx < y", "--assume", text).code == code


def test_info():
    summary = invoke("info", AUSTRALIA, "--json").json
    assert (summary["variables"], summary["components"], summary["cutset"]) == (7, 2, ["SA"])
    assert summary["understood"] == ["9 pairs that must differ (WA, NT, SA, …)"]
    assert "1 variable: SA" in invoke("info", AUSTRALIA).out
    assert '"WA" -- "NT"' in invoke("info", AUSTRALIA, "--dot").out


def test_compare_has_a_row_for_each_search_and_says_why_one_refuses():
    rows = {row["search"]: row for row in invoke("compare", AUSTRALIA, "--count", "--json").json["searches"]}
    assert {row["count"] for row in rows.values() if row["status"] != "refused"} == {18}
    assert "backtrack --inference forward" in rows and "cycle" in rows["tree"]["reason"]
    lines = invoke("compare", AUSTRALIA, "--search", "astar", "--search", "anneal").lines
    assert [line.split()[:2] for line in lines[1:]] == [["astar", "satisfiable"], ["anneal", "satisfiable"]]


def test_compare_gives_each_search_its_own_limit():
    model = "var x[40] in 1..3\nfor i in 0..38: x[i] != x[i + 1]"
    options = ["--search", "astar", "--search", "tree", "--count", "--time-limit", 0.3, "--json"]
    slow, quick = on_text("compare", model, *options).json["searches"]
    assert (slow["reason"], quick["count"]) == ("time limit", 3 * 2**39)


def test_view_saves_a_picture_and_prints_the_five_counts(tmp_path):
    outcome = invoke("view", AUSTRALIA, "--screenshot", tmp_path / "map.png")
    assert outcome.code == 0 and "nodes expanded" in outcome.out
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("command", ["convert", "propagate", "explain", "check", "info", "compare"])
def test_every_command_keeps_a_time_limit(command):
    assert on_text(command, "var x in 1..3\nfor i in 1..1000000: x != i + 5", "--time-limit", 0).code == 3


def test_the_collector_is_spared_the_problem_that_was_read():
    gc.unfreeze()
    assert invoke("solve", "-", stdin="var x[500] in 1..2").code == 0
    assert gc.get_freeze_count() > 500
    assert gc.isenabled()
