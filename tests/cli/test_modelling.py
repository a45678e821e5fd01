"""Fractions, hidden variables, ranked objectives and `print`, through every command."""

import json

import pytest

from cspl.solving.checker import InternalError
from tests.command_line import invoke, on_text
from tests.solving.scripted import script

DOSE = """\
var dose in {0.5, 1, 2.5}
hidden var spare[2] in 0..3
"enough": dose + spare[0] >= 4
spare[0] + spare[1] <= 3
"""
RANKED = "var x, y in 0..5\nx + 2*y <= 8\nmaximize x + y\nminimize x / 8\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dose.csp").write_text(DOSE)
    return tmp_path


@pytest.mark.parametrize("options", [[], ["--search", "astar"], ["--search", "backtrack"], ["--jobs", 2]])
def test_fractions_are_shown_and_hidden_variables_are_not(options):
    assert sorted(invoke("dose.csp", "--all", *options).lines[:-1]) == ["dose = 1", "dose = 2.5"]
    assert sorted(invoke("dose.csp", "--all", "--json", *options).json["solutions"], key=str) == [
        {"dose": 1},
        {"dose": 2.5},
    ]
    assert invoke("dose.csp", "--count", "--json", *options).json["count"] == 2


def test_json_numbers_are_exact_where_the_decimal_ends():
    assert '{"x": 12345678901234.000125}' in on_text("solve", "var x in {12345678901234.000125}", "--json").out


def test_check_finds_hidden_values_or_the_constraints_that_leave_none():
    assert invoke("check", "dose.csp", "--solution", "-", stdin='{"dose": 2.5}').code == 0
    outcome = invoke("check", "dose.csp", "--solution", "-", stdin='{"dose": 0.5}')
    assert outcome.code == 1 and "enough" in outcome.lines[0] and "dose = 0.5" in outcome.lines[1]
    for number in ("0.75", "1e999999999"):
        outcome = invoke("check", "dose.csp", "--solution", "-", stdin=f'{{"dose": {number}}}')
        assert "outside its domain {0.5, 1, 2.5}" in outcome.out


@pytest.mark.parametrize("value", ["2.5", "5/2", "25e-1"])
def test_propagate_takes_and_gives_fractions(value):
    assert invoke("propagate", "dose.csp", "--assume", f"dose={value}", "--json").json["domains"] == {"dose": [2.5]}


def test_ranked_objectives_in_every_command():
    result = on_text("solve", RANKED, "--json").json
    assert (result["status"], result["objective"], result["objectives"], result["bound"]) == ("optimal", 6, [6, 0.5], 6)
    assert on_text("solve", RANKED).lines[-1] == "optimal: objectives 6, 0.5"
    assert on_text("solve", RANKED, "--best", 2, "--json").json["solution_objectives"] == [[6, 0.5], [6, 0.625]]
    rows = on_text("compare", RANKED, "--search", "astar", "--search", "tree", "--json").json["searches"]
    assert rows[0]["objectives"] == [6, 0.5]
    assert on_text("solve", on_text("convert", RANKED).out, "--json").json["objectives"] == [6, 0.5]


def test_the_best_few_need_an_objective():
    outcome = invoke("dose.csp", "--best", 2)
    assert outcome.code == 2 and "no objective" in outcome.err


def test_start_takes_what_json_wrote_and_warns_of_what_is_gone(folder):
    (folder / "old.json").write_text(json.dumps({"status": "satisfiable", "solutions": [{"dose": 2.5, "gone": 1}]}))
    outcome = invoke("dose.csp", "--start", "old.json")
    assert outcome.lines[0] == "dose = 2.5" and "gone" in outcome.err
    assert "overwrite" in invoke("dose.csp", "--start", "old.json", "-o", "old.json").err


def test_a_draw_is_fresh_unless_seeded():
    first, second = (on_text("solve", "var x[9] in 1..10**6", "--random", "--json").json for _ in range(2))
    assert first["solutions"] != second["solutions"]
    again = on_text("solve", "var x[9] in 1..10**6", "--random", "--seed", first["seed"], "--json").json
    assert again["solutions"] == first["solutions"]


def test_printed_output_replaces_the_variables_and_cannot_steer_a_terminal(folder):
    model = 'param note\nvar x in 1..2\nprint("x is", x)\nprint(note, end="")'
    (folder / "note.json").write_text(json.dumps({"note": "a\tb\x1b[2J\r\u202e\nc"}))
    assert on_text("solve", model + "\nx > 1", "--data", "note.json").lines == [
        "x is 2",
        "a       b\\x1b[2J\\r\\u202e",
        "c",
        "satisfiable: found 1 solution",
    ]
    result = on_text("solve", model, "--data", "note.json", "--all", "--json").json
    assert result["output"] == [f"x is {each['x']}\na\tb\x1b[2J\r\u202e\nc" for each in result["solutions"]]


def test_a_print_that_fails_does_not_cost_the_answer():
    model = "var x in {0}\nprint(1 / x)"
    outcome = on_text("solve", model)
    assert (outcome.code, outcome.lines[0]) == (2, "x = 0") and ":2:" in outcome.err
    result = on_text("solve", model, "--json").json
    assert (result["solutions"], result["output"], result["errors"][0]["line"]) == ([{"x": 0}], [None], 2)


def test_an_error_amid_the_solutions_leaves_valid_json(monkeypatch):
    search = script(monkeypatch, [(1,), InternalError("broken")])
    outcome = on_text("solve", "var x in 1..3", "--all", "--json", "--search", search)
    assert (outcome.code, outcome.json["solutions"], outcome.json["errors"][0]["message"]) == (70, [{"x": 1}], "broken")


def test_several_data_files(folder):
    (folder / "menu.csv").write_text("item,price\ntea,1.25\n")
    (folder / "limit.json").write_text("3")
    model = "param menu\nparam most\nvar n in 0..9\nn * menu[0].price <= most\nmaximize n"
    assert on_text("solve", model, "--data", "menu.csv", "--data", "most=limit.json", "--json").json["objective"] == 2
    assert "overwrite" in on_text("solve", model, "--data", "menu=menu.csv", "-o", "menu.csv").err


def test_a_json_file_is_what_json_prints_and_no_table_is_emptied(folder):
    outcome = invoke("dose.csp", "--all", "--json", "-o", "all.json")
    assert (folder / "all.json").read_text() == outcome.out
    (folder / "old.csv").write_text("kept")
    assert on_text("solve", "var x in {1}\nx > 1", "-o", "old.csv").code == 1
    assert (folder / "old.csv").read_text() == "kept"


def test_a_limit_during_loading_is_named_as_such():
    outcome = on_text("solve", "var x in 1..3\nfor i in 1..2000000: x != i + 5", "--time-limit", 0)
    assert outcome.code == 3 and "while reading the problem" in outcome.err


def test_fix_and_why_not():
    model = 'var x in 1..5\nlet top = 3\n"low": x <= top\nx != 2\nprefer x == 1 weight 0.5\n'
    outcome = on_text("explain", model + "x > 4", "--fix", "--json")
    assert (outcome.code, outcome.json["drop"][0]["label"], outcome.json["solutions"]) == (1, "low", [{"x": 5}])
    outcome = on_text("explain", model, "--why-not", "x > top", "--json")
    assert (outcome.code, outcome.json["possible"], outcome.json["conflict"][0]["line"]) == (1, False, 3)
    assert on_text("explain", model, "--why-not", "x == top").lines == [
        "optimal: `x == top` is possible, and costs 0.5: cost 0.5 instead of 0",
        "x = 3",
        "preferences that this breaks and the best solution keeps:",
        "  line 5: x == 1  [weight 0.5]",
    ]
    assert on_text("explain", model, "--why-not", "x == top", "--json").json["cost"] == 0.5
    assert "the domains alone" in on_text("explain", model, "--why-not", "x == 9").out
    assert on_text("explain", model, "--why-not", "y == 1").code == 2
