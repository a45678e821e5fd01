import pytest

import cspl
from tests.command_line import PROBLEMS, invoke

SMALL = "var x in 1..3"


def test_every_public_name_exists_and_no_other():
    assert all(getattr(cspl, name) for name in cspl.__all__)
    assert not hasattr(cspl, "Run")


def test_the_usual_calls():
    problem = cspl.load(PROBLEMS / "queens.csp", params={"n": 6})
    result = cspl.solve(problem, search="auto", time_limit=50, seed=0)
    assert (result.status, result.complete, result.objective) == ("satisfiable", True, None)
    assert result.solution in list(cspl.solutions(problem, search="astar"))
    assert cspl.check(problem, result.solution).valid
    assert cspl.count(problem) == 4


def test_values_come_as_users_wrote_them():
    solution = cspl.solve(cspl.parse("var b in bool\nvar c in {red, blue}\nb and c != red")).solution
    assert repr(solution) == "{'b': True, 'c': 'blue'}"


def test_solutions_are_lazy():
    assert len(next(cspl.solutions(cspl.parse("var x[50] in 1..9")))) == 50


def test_a_time_limit_is_never_mistaken_for_the_end():
    problem = cspl.parse(SMALL)
    assert cspl.solve(problem, time_limit=0).status == "unknown"
    with pytest.raises(cspl.Stopped):
        cspl.count(problem, time_limit=0)
    with pytest.raises(cspl.Stopped):
        list(cspl.solutions(problem, time_limit=0))


def test_an_error_reads_as_on_the_command_line(tmp_path):
    path = tmp_path / "wrong.csp"
    path.write_text("var total in 1..3\ntotl > 1\n")
    with pytest.raises(cspl.Error) as caught:
        cspl.load(path)
    assert f"{caught.value}\n" == invoke(path).err


@pytest.mark.parametrize("function", [cspl.solve, cspl.solutions, cspl.count])
@pytest.mark.parametrize(
    "arguments",
    [
        {"search": "fastest"},
        {"search": ["auto"]},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"time_limit": "5"},
        {"timeout": 5},
        {"seed": 1.5},
        {"jobs": -1},
        {"jobs": True},
        {"variable": "mrv"},
        {"search": "backtrack", "value": "best"},
    ],
    ids=str,
)
def test_bad_arguments_are_errors_at_once(function, arguments):
    with pytest.raises(cspl.Error):
        function(cspl.parse(SMALL), **arguments)


@pytest.mark.parametrize(
    "call",
    [
        lambda: cspl.solve("queens.csp"),
        lambda: cspl.explain(None),
        lambda: cspl.load(3),
        lambda: cspl.load("no such file"),
        lambda: cspl.parse(b"var x in 1..2"),
        lambda: cspl.parse(SMALL, params=[1]),
        lambda: cspl.parse(SMALL, params={1: 2}),
        lambda: cspl.parse("a b", k="3"),
        lambda: cspl.check(cspl.parse(SMALL), [1]),
        lambda: cspl.count(cspl.parse(SMALL), "anneal"),
    ],
)
def test_other_bad_calls(call):
    with pytest.raises(cspl.Error):
        call()


def test_a_result_and_findings_are_true_only_on_success():
    problem = cspl.parse("var x in 1..2\nx > 1")
    assert cspl.solve(problem) and not cspl.solve(cspl.parse("var x in 1..2\nx > 2"))
    assert cspl.check(problem, {"x": 2}) and not cspl.check(problem, {"x": 1})


def test_a_problem_and_its_constraints_show_what_they_are():
    problem = cspl.parse("var x, y in 1..2\nfor i in [2]: x + y > i", name="model")
    assert repr(problem) == "<Network model: 2 variables, 1 constraint>"
    assert repr(problem.constraints) == "[<Constraint x + y > i, i = 2>]"


def test_load_and_parse_point_to_each_other():
    with pytest.raises(cspl.Error, match="use cspl.parse"):
        cspl.load("var x in 1..3")
    with pytest.raises(cspl.Error, match="use cspl.load"):
        cspl.parse("queens.csp")
