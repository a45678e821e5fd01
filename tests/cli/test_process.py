"""What takes a real process: start-up, signals, pipes and terminals."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.command_line import PROBLEMS, ROOT, finish, invoke, spawn

HEAVY = (
    "rich networkx numpy pygame openpyxl pandas distributed cspl.classic cspl.viewer cspl.parallel cspl.report.pictures"
)

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


@pytest.fixture
def endless(tmp_path):
    (tmp_path / "endless.csp").write_text("var x[30] in 1..9")
    return tmp_path / "endless.csp"


@pytest.mark.parametrize(
    ("line", "unneeded"),
    [
        ("knapsack.csp --json", HEAVY),
        (
            "money.csp",
            "cspl.classic cspl.parallel cspl.report.pictures cspl.minizinc cspl.solving.explaining json",
        ),
        ("graphs/map-50.txt -k 4", HEAVY + " lark"),
        ("australia.csp --search astar", "cspl.engine numpy"),
    ],
)
def test_a_solve_loads_only_what_it_needs(line, unneeded):
    code = "import sys, cspl.cli\ntry: cspl.cli.run(sys.argv[1:])\nfinally: print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", code, *line.split()], cwd=PROBLEMS, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert not set(unneeded.split()) & set(done.stderr.split())


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_valid_json_with_what_was_found(endless, number):
    with spawn(endless, "--all", "--json") as process:
        start = process.stdout.readline()
        process.send_signal(number)
        result = json.loads(start + process.stdout.read())
        assert (process.wait(), process.stderr.read()) == (130, "")
    assert (result["status"], result["complete"], result["reason"]) == ("satisfiable", False, "interrupted")
    assert result["count"] == len(result["solutions"]) > 0


@posix_only
def test_an_inherited_ignored_sigint_stays_ignored(endless):
    with spawn(endless, "--all", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN)) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert len(process.stdout.read(500_000)) == 500_000  # far more than a pipe holds
        process.terminate()
        assert finish(process).code == 130


@posix_only
def test_the_time_limit_covers_an_input_that_never_ends():
    reading, writing = os.pipe()
    with open(reading) as stdin, open(writing, "w"):
        outcome = finish(spawn("-", "--time-limit", 0.1, "--json", stdin=stdin))
    assert (outcome.code, outcome.json["status"]) == (3, "unknown")


def test_a_closed_pipe_ends_it_quietly(endless):
    with spawn(endless, "--all") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (141, "")


@pytest.mark.parametrize("entry", ["cspl.cli", "cspl.cli.flatzinc"])
def test_ctrl_c_during_the_first_imports_is_quiet(entry):
    code = f"""
import sys
class Interrupter:
    def find_spec(self, name, *rest):
        if name in ("click", "dataclasses", "cspl.budget"):
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupter())
from {entry} import main
main()"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")


def test_it_runs_from_the_root_of_a_checkout():
    """There the folder `cspl` hides an installed package, and has no `grammar` or `viewer` in it."""
    libraries = os.pathsep.join(path for path in sys.path if path.endswith("-packages"))
    code = "import cspl, cspl.viewer; print(cspl.solve(cspl.parse('var x in 1..1')).solution)"
    environment = {**os.environ, "PYTHONPATH": libraries}  # with -S, nothing of an editable install is set up
    done = subprocess.run([sys.executable, "-S", "-c", code], cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.stdout == "{'x': 1}\n", done.stderr


def test_redirected_output_is_utf8(tmp_path):
    (tmp_path / "arrow.csp").write_text('var x in 1..1\nprint("a → b")', encoding="utf-8")
    legacy = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": ""}
    assert "a → b" in finish(spawn(tmp_path / "arrow.csp", env=legacy, encoding="utf-8")).out


def test_a_count_leaves_no_vertex_without_a_color():
    assert "  vertices without a color: 0" in invoke(PROBLEMS / "australia.csp", "--count").lines


def test_a_terminal_that_is_not_utf8(tmp_path):
    path = tmp_path / "colors.csp"
    path.write_text("var 色 in {rosé}", encoding="utf-8")
    outcome = finish(spawn(path, env={"PYTHONIOENCODING": "ascii"}))
    assert (outcome.code, outcome.lines[0]) == (0, "\\u8272 = ros\\xe9")
    assert "色" in finish(spawn("convert", path, env={"PYTHONIOENCODING": "ascii"}, encoding="utf-8")).out


@posix_only
def test_a_terminal_gets_a_progress_line(endless):
    screen, terminal = os.openpty()
    with spawn(
        endless, "--count", "--search", "backtrack", "--time-limit", 30, stderr=terminal, env={"TERM": "xterm"}
    ) as process:
        os.close(terminal)
        shown = b""
        while b"solutions" not in shown:
            shown += os.read(screen, 1000) or pytest.fail("there was no progress line")
        process.terminate()
        assert "at least" in finish(process).out
    os.close(screen)
    assert b"nodes" in shown and b"conflicts" in shown
