"""`%%cspl`, and the example notebook, in IPython's own shell."""

import json
import sys

import pytest

from tests.command_line import ROOT

shells = pytest.importorskip("IPython.core.interactiveshell")
Config = pytest.importorskip("traitlets.config").Config


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # the shell puts its own in this place
    shell = shells.InteractiveShell(config=Config({"HistoryManager": {"enabled": False}}))
    yield shell
    shell.restore_sys_module_state()


def run(shell, cell):
    """The cell's value as a notebook would show it, by kind of content."""
    outcome = shell.run_cell(cell)
    outcome.raise_error()
    return shell.display_formatter.format(outcome.result)[0]


def test_the_example_notebook(shell):
    cells = json.loads((ROOT / "problems/workshop.ipynb").read_text("utf-8"))["cells"]
    _, plan, values, why = (run(shell, "".join(cell["source"])) for cell in cells if cell["cell_type"] == "code")
    assert shell.user_ns["plan"].status == "optimal" and "Chairs" in values["text/plain"]
    assert plan["text/html"].count('class="task"') == 15 and 'class="load"' in plan["text/html"]
    assert "one person" in why["text/html"] and "dawn" not in why["text/html"]


def test_params_come_from_the_notebook_or_keep_their_defaults(shell):
    run(shell, "%load_ext cspl\nlow, x = 2.5, 'no param'")
    run(shell, "%%cspl result --search astar\nparam low\nparam high = 3\nvar x in 0..9\nlow <= x <= high")
    assert shell.user_ns["result"].solution == {"x": 3}
    assert "<table" in run(shell, "result.network")["text/html"]


@pytest.mark.parametrize(
    ("written", "asked"),
    [
        ("x in {1}", "x in {1}"),
        ("x in {1, 2}", "x in {1, 2}"),
        ("x == {n}", "x == 1"),
        ("x in {$n}", "x in {1}"),
        ("x in {few}", "x in [1]"),
        ("x in {{1}}", "x in {1}"),
    ],
)
def test_braces_in_a_condition_make_a_set(shell, written, asked):
    run(shell, "%load_ext cspl\nn, seed, few = 1, 3, [1]")
    shown = run(shell, f'%%cspl --seed {{seed}} --why-not "{written}"\nvar x in 1..3\nx > 2')
    assert asked in shown["text/html"]


@pytest.mark.parametrize(
    ("cell", "message"),
    [("%%cspl\nvar x in 1..3\ny > 1", "cell.csp:3:1: error"), ("%%cspl --sead 1\nvar x in 1..3", "usage: %%cspl")],
)
def test_an_error_is_shown_without_a_traceback(shell, capsys, cell, message):
    run(shell, "%load_ext cspl")
    assert not shell.run_cell(cell).success
    shown = capsys.readouterr().out
    assert message in shown and "Traceback" not in shown
