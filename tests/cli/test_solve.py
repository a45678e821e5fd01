import pytest

from cspl.budget import TIME_LIMIT, Stopped
from cspl.cli import progress
from tests.command_line import PROBLEMS, invoke, on_text
from tests.solving.scripted import script

TRIANGLE = "a b\nb c\nc a\n"


def solve(text, *options):
    return on_text("solve", text, *options)


def test_rows_and_grids():
    model = """
var b in bool
var q[1..3] in 1..30
var g[2, 2] in 0..30
var c[{WA, NT}] in {"New York"}
var h[{mon, tue}, 1..2] in {7}
var cube[2, 1, 2] in {0}
b
for i in 1..3: q[i] == i * 5
for r in 0..1 for k in 0..1: g[r, k] == 20 * r + k
"""
    assert solve(model).lines == [
        "b = true",
        "q[1..3] = 5 10 15",
        "g[0..1, 0..1] =",
        "   0  1",
        "  20 21",
        'c[WA] = "New York"',
        'c[NT] = "New York"',
        "h[:, 1..2] =",
        "       1  2",
        "  mon  7  7",
        "  tue  7  7",
        "cube[0, 0..0, 0..1] =",
        "  0 0",
        "cube[1, 0..0, 0..1] =",
        "  0 0",
        "satisfiable: found 1 solution",
    ]


def test_a_long_row_wraps_and_loses_nothing():
    lines = solve("var x[1..200] in 1..200\nfor i in 1..200: x[i] == i").lines
    assert max(map(len, lines)) <= 100
    assert " ".join(lines[1:-1]).split() == [str(number) for number in range(1, 201)]


@pytest.mark.parametrize(
    ("options", "shown", "verdict"),
    [
        ("--all", 3, "3 solutions in all"),
        ("-n 2", 2, "found 2 solutions"),
        ("-n 5", 3, "3 solutions in all"),
        ("--count", 0, "3 solutions in all"),
    ],
)
def test_how_many(options, shown, verdict):
    model = "var x, y in 1..3\nx < y"
    *solutions, last = solve(model, *options.split()).lines
    assert (len(set(solutions)), last) == (shown, f"satisfiable: {verdict}")
    assert set(solutions) <= {"x = 1, y = 2", "x = 1, y = 3", "x = 2, y = 3"}
    assert len(solve(model, *options.split(), "--json").json["solutions"]) == shown


def test_json_has_the_promised_fields():
    result = solve("var b in bool\nvar c in {red}\nvar q[1..1] in {2}\nb", "--json").json
    assert list(result) == ["status", "complete", "count", "objective", "solutions", "stats"]
    assert repr(result["solutions"]) == "[{'b': True, 'c': 'red', 'q[1]': 2}]"
    assert (result["stats"]["unsatisfied_constraints"], result["stats"]["unassigned_variables"]) == (0, 0)


def test_streamed_json_equals_the_plain_kind():
    model = 'var é[{"50%", "a b"}] in {"\\u00e9 %s"}\nvar b in bool\nnot b'.replace("\\u00e9", "é")
    assert solve(model, "--all", "--json").json["solutions"] == solve(model, "--json").json["solutions"]


def test_a_coloring_gets_the_five_counts_and_other_problems_on_request():
    assert "vertices without a color: 0" in solve(TRIANGLE, "-k", 3, "--search", "astar").out
    assert "path length" not in solve("var x in 1..3\nx > 1").out
    assert "path length" in solve("var x in 1..3\nx > 1", "--stats").out


def test_the_fewest_colors():
    assert "optimal: 3 colors" in solve(TRIANGLE).lines
    assert solve(TRIANGLE, "--count", "--json").json["count"] == 6


def test_unproved_colors_are_worded_as_such(monkeypatch):
    search = script(monkeypatch, [(1, 2, 3), Stopped(TIME_LIMIT)])
    assert "satisfiable: 3 colors, not proved fewest; stopped (time limit)" in solve(TRIANGLE, "--search", search).lines
    search = script(monkeypatch, [(1, 2, 3), Stopped(TIME_LIMIT)])
    assert repr(solve(TRIANGLE, "--search", search, "--count", "--json").json["count"]) == "1"


def test_only_a_graph_without_edges_is_a_coloring_without_constraints():
    assert "vertices without a color: 0" in solve("p edge 2 0\n", "-k", 1).out
    assert solve("var x in 3..3").lines == ["x = 3", "satisfiable: found 1 solution"]


def test_unsatisfiable_points_to_the_reason():
    outcome = solve(TRIANGLE, "-k", 2)
    assert outcome.code == 1 and "cspl explain" in outcome.out
    assert solve("var x in 1..2\nvar y in 2..1").lines == ["unsatisfiable: the domain of y is empty"]


def test_improvements_and_broken_preferences_are_shown(monkeypatch):
    model = "var x in 1..2\nprefer x == 1 weight 3\nprefer x == 2 weight 2"
    assert solve(model, "--search", script(monkeypatch, [(2,), (1,)])).lines == [
        "found cost 3",
        "found cost 2",
        "x = 1",
        "broken preferences:",
        "  line 3: x == 2  [weight 2]",
        "optimal: cost 2",
    ]
    assert solve(model, "--json").json["broken_preferences"] == [
        {"line": 3, "label": None, "text": "x == 2", "weight": 2}
    ]


@pytest.mark.parametrize(
    ("found", "options", "code", "status"),
    [([], [], 3, "unknown"), ([(1,)], ["-n", 2], 0, "satisfiable"), ([(1,)], ["--all"], 3, "satisfiable")],
)
def test_exit_codes_at_a_limit(monkeypatch, found, options, code, status):
    search = script(monkeypatch, [*found, Stopped(TIME_LIMIT)])
    outcome = solve("var x in 1..3", "--json", "--search", search, *options)
    assert (outcome.code, outcome.json["status"], outcome.json["complete"]) == (code, status, False)


def test_the_time_limit_covers_reading():
    outcome = solve("var x in 1..3\nfor i in 1..1000000: x != i + 5", "--time-limit", 0.01, "--json")
    assert (outcome.code, outcome.json["status"], outcome.json["solutions"]) == (3, "unknown", [])


def test_a_count_of_any_size_is_printed():
    for options in ([], ["--json"]):
        assert "1" + "0" * 4500 in solve("var x[500] in 1..10**9", "--count", "--time-limit", 20, *options).out


def test_control_characters_do_not_reach_the_terminal():
    outcome = solve('var c in {"a\x1b[2J"}\nprefer c != "a\x1b[2J"')
    assert outcome.code in (0, 2) and "\x1b" not in outcome.out + outcome.err
    assert "\\x1b" in outcome.out + outcome.err


@pytest.mark.parametrize(
    ("step", "code", "words"),
    [((9,), 70, "wrong solution"), (RecursionError(), 2, "too deeply"), (KeyError("x"), 70, "internal error")],
)
def test_no_fault_gives_a_traceback_or_an_answer(monkeypatch, step, code, words):
    outcome = solve("var x in 1..3", "--search", script(monkeypatch, [step]))
    assert (outcome.code, outcome.out) == (code, "")
    assert words in outcome.err


def test_a_trace_keeps_out_of_json():
    arguments = [PROBLEMS / "australia.csp", "--search", "backtrack", "--trace"]
    assert "assume" in invoke(*arguments).out
    outcome = invoke(*arguments, "--json")
    assert outcome.json["count"] == 1 and "assume" in outcome.err
    assert "no steps to trace" in invoke(PROBLEMS / "australia.csp", "--trace").err


def test_a_slow_uncompiled_solve_says_so_once_and_a_pipe_gets_no_progress(monkeypatch):
    for name in ("DELAY", "PERIOD", "SLOW"):
        monkeypatch.setattr(progress, name, 0)
    monkeypatch.setattr("cspl.engine.COMPILED", False)
    assert solve("var x in 1..9", "--all").err == progress.NOT_COMPILED + "\n"


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_an_answer_is_the_same_when_written_in_small_pieces(monkeypatch, options):
    model = (
        "var q[1..70] in 0..900\nhidden var h in {1}\nvar c in {red}\nvar b in bool\nb\nfor i in 1..70: q[i] == 9 * i"
    )
    whole = on_text("solve", model, *options).out
    monkeypatch.setattr("cspl.solving.output.json_report.BLOCK", 7)
    monkeypatch.setattr("cspl.cli.output.terminal.BATCH", 2)
    assert "630" in whole and on_text("solve", model, *options).out.split("seconds")[0] == whole.split("seconds")[0]


def test_a_stop_while_reading_says_that_no_file_was_written(tmp_path):
    outcome = on_text("solve", "var x in 1..3", "--time-limit", 0, "-o", tmp_path / "out.json")
    assert outcome.code == 3 and "out.json was not written" in outcome.err and not list(tmp_path.iterdir())


def test_a_long_row_is_aligned_by_the_width_of_its_cells():
    rows = on_text("solve", 'var s[30] in ["東京", "a"]\nfor i in 0..29: (s[i] == "a") == (i < 15)').lines[1:3]
    assert rows == [" " + "    a" * 15, " " + " 東京" * 15]
