"""The problems of cases.toml, through the command line, on the engine and on A*-GAC."""

import tomllib
from pathlib import Path

import pytest

from tests.command_line import invoke

CASES = tomllib.loads(Path(__file__).with_name("cases.toml").read_text(encoding="utf-8"))["case"]

every_search = pytest.mark.parametrize("search", ["auto", "astar"])


def cases_with(key):
    return pytest.mark.parametrize("case", [case for case in CASES if key in case], ids=lambda case: case["name"])


@pytest.fixture
def path(case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in case.get("files", {}).items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "case.csp").write_text(case["source"], encoding="utf-8")
    return tmp_path / "case.csp"


@every_search
@cases_with("count")
def test_solutions(case, path, search):
    outcome = invoke(path, "--all", "--json", "--search", search)
    assert outcome.code == (0 if case["count"] else 1), outcome.err
    found = outcome.json["solutions"]
    assert len(found) == len({repr(solution) for solution in found}) == case["count"]
    if "solutions" in case:
        rows = [[solution[name] for name in case["variables"]] for solution in found]
        assert sorted(map(repr, rows)) == sorted(map(repr, case["solutions"]))
    assert invoke(path, "--count", "--json", "--search", search).json["count"] == case["count"]


@every_search
@cases_with("objective")
def test_optimum(case, path, search):
    result = invoke(path, "--json", "--search", search, *case.get("flags", [])).json
    assert (result["status"], result["objective"]) == ("optimal", case["objective"])
    if "objectives" in case:
        assert result["objectives"] == case["objectives"]
    if "prints" in case:
        assert result["output"] == [case["prints"]]


@cases_with("error_line")
def test_error(case, path):
    outcome = invoke(path, "--json")
    assert (outcome.code, outcome.json["errors"][0]["line"]) == (2, case["error_line"])
    for wanted in [f"case.csp:{case['error_line']}:", *case.get("mentions", [])]:
        assert wanted in outcome.err
