"""`fzn-cspl` prints what the FlatZinc specification asks for."""

import json
import re
import signal
import subprocess
import sys
from itertools import combinations, pairwise

import pytest

from cspl.cli import flatzinc
from tests.command_line import finish, invoke

END, COMPLETE = "----------\n", "==========\n"
PAIRS = """\
array [1..2] of var 1..3: xs :: output_array([1..2]);
var bool: free :: var_is_introduced;
constraint int_lt(xs[1], xs[2]);
solve :: int_search(xs, input_order, indomain_max, complete) satisfy;
"""
ALL_PAIRS = [f"xs = array1d(1..2, [{pair}]);\n{END}" for pair in ("2, 3", "1, 3", "1, 2")]
CLIMB = "var 1..4: x :: output_var;\nsolve :: int_search([x], input_order, indomain_min, complete) maximize x;"


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *flags, code=0):
        (tmp_path / "m.fzn").write_text(text)
        with pytest.raises(SystemExit) as leaving:
            flatzinc.run([*flags, str(tmp_path / "m.fzn")])
        assert leaving.value.code == code
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("flags", "shown", "ending"), [([], 1, ""), (["-n", "2"], 2, ""), (["-n", "4"], 3, COMPLETE), (["-a"], 3, COMPLETE)]
)
def test_solutions_come_once_each_in_the_order_of_the_annotation(run, flags, shown, ending):
    assert run(PAIRS, *flags).out == "".join(ALL_PAIRS[:shown]) + ending


def test_a_free_search_gives_the_same_solutions(run):
    assert sorted(run(PAIRS, "-a", "-f", "-r", "7").out.split(END)) == sorted(
        f"{''.join(ALL_PAIRS)}{COMPLETE}".split(END)
    )


def test_only_the_optimum_is_shown_unless_more_is_asked_for(run):
    assert run(CLIMB).out == f"x = 4;\n{END}{COMPLETE}"
    for flag in "-a", "-i":
        assert run(CLIMB, flag).out == "".join(f"x = {value};\n{END}" for value in (1, 2, 3, 4)) + COMPLETE


def test_a_warm_start_comes_first(run):
    text = "var 1..9: x :: output_var;\nsolve :: warm_start([x], [6]) satisfy;"
    assert run(text).out == f"x = 6;\n{END}"


def test_booleans_constants_and_empty_arrays_are_shown(run):
    text = """var bool: b :: output_var = true;
    array [1..2] of var bool: g :: output_array([0..0, 3..4]) = [b, false];
    array [1..0] of var int: none :: output_array([1..0]) = [];
    solve satisfy;"""
    assert run(text).out == f"b = true;\ng = array2d(0..0, 3..4, [true, false]);\nnone = array1d(1..0, []);\n{END}"


def test_no_solution(run):
    assert run("var 1..3: x;\nconstraint int_lt(x, 1);\nsolve satisfy;").out == "=====UNSATISFIABLE=====\n"


def test_an_unbounded_objective_is_not_called_optimal(run):
    outcome = run("var int: x :: output_var;\nsolve maximize x;")
    assert END in outcome.out and COMPLETE not in outcome.out and "no bounds" in outcome.err


@pytest.mark.parametrize(
    ("constraints", "verdict"),
    [
        ("int_times(y, y, z); int_le(x, z); int_le(z, x); int_le(70000, y)", "UNKNOWN"),
        ("int_lt(small, 1); int_le(x, y)", "UNSATISFIABLE"),
        ("int_le(5, x); int_lin_le([1, 1], [x, small], 5)", "UNSATISFIABLE"),
        ("int_le(0, x); int_le(x, 9); int_eq(y, x); int_eq(z, x); int_times(x, y, 7)", "UNSATISFIABLE"),
    ],
)
def test_assumed_bounds_prove_nothing(run, constraints, verdict):
    items = "".join(f"constraint {each};" for each in constraints.split("; "))
    text = f"var int: x; var int: y; var int: z; var 1..3: small; {items} solve satisfy;"
    assert run(text).out.endswith(f"====={verdict}=====\n")


def test_an_objective_that_stops_short_of_an_assumed_bound_is_not_optimal(run):
    text = "var int: x; var int: y; constraint int_lin_le([7, -1], [y, x], 0); solve maximize y;"
    assert COMPLETE not in run(text).out


def test_what_is_empty_may_be_of_any_kind(run):
    text = (
        "array [1..0] of var set of int: s :: output_array([1..0]) = []; constraint table_int([], []); solve satisfy;"
    )
    assert run(text).out == f"s = array1d(1..0, []);\n{END}"


def test_statistics_and_the_log(run):
    outcome = run(CLIMB, "-s", "-v")
    statistics = dict(re.findall(r"^%%%mzn-stat: (\w+)=(.*)$", outcome.out, re.MULTILINE))
    assert statistics["objective"] == statistics["objectiveBound"] == "4" and float(statistics["solveTime"]) >= 0
    assert outcome.out.endswith("%%%mzn-stat-end\n") and "objective 4" in outcome.err


def test_bad_input(run):
    outcome = run("var 1..3: x;\nvar float: y;\nsolve satisfy;", code=2)
    assert outcome.out == "=====ERROR=====\n" and "m.fzn:2:1: error: cspl has no float" in outcome.err


def golomb_ruler(marks):
    """Any solution is found at once, and the best of 20 marks is not proved in a lifetime."""
    pairs = list(combinations(range(marks), 2))
    lines = [f"var 0..2000: m{mark} :: output_var;" for mark in range(marks)]
    lines += [f"var 1..2000: d{a}_{b} :: var_is_introduced;" for a, b in pairs]
    lines += [f"constraint int_plus(m{a},d{a}_{b},m{b});" for a, b in pairs]
    lines.append(f"constraint fzn_all_different_int([{','.join(f'd{a}_{b}' for a, b in pairs)}]);")
    return "\n".join([*lines, f"solve minimize m{marks - 1};"])


def test_a_time_limit_proves_nothing(run):
    out = run(golomb_ruler(20), "-t", "1").out
    assert out == "=====UNKNOWN=====\n" or out.endswith(END)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_best_solution_so_far(tmp_path, number):
    (tmp_path / "m.fzn").write_text(golomb_ruler(20))
    code = "import signal, cspl.cli.flatzinc as command; signal.signal(2, signal.SIG_DFL); command.main()"
    command = [sys.executable, "-c", code, "-v", tmp_path / "m.fzn"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    next(line for line in process.stderr if "objective" in line)
    process.send_signal(number)
    outcome = finish(process)
    marks = [int(value) for value in re.findall(r"= (\d+);", outcome.out)]
    assert outcome.code == 0 and outcome.out.endswith(END) and len(marks) == 20
    assert all(a < b for a, b in pairwise(marks))


def test_the_other_commands_read_flatzinc(tmp_path):
    (tmp_path / "m.fzn").write_text(PAIRS)
    assert invoke("solve", tmp_path / "m.fzn", "--json", "--count").json["count"] == 3
    assert invoke("convert", tmp_path / "m.fzn", "-o", tmp_path / "m.csp").code == 0
    listed = invoke("solve", tmp_path / "m.csp", "--json", "--all", "--search", "astar").json["solutions"]
    assert sorted(map(json.dumps, listed)) == [f'{{"xs[1]": {a}, "xs[2]": {b}}}' for a, b in combinations([1, 2, 3], 2)]
