"""Imports follow the flow of the data, which docs/architecture.md draws."""

import ast

import pytest

from tests.command_line import ROOT

BASICS = {"blank", "budget", "errors", "limits", "source", "text", "version"}
MAY_IMPORT = {
    "network": set(),
    "language": {"network", "grammar"},
    "formats": {"network", "language"},
    "loading": {"network", "language", "formats"},
    "classic": {"network"},
    "engine": {"network"},
    "parallel": {"network", "engine"},
    "report": {"network", "formats"},
    "solving": {"network", "formats", "classic", "engine", "parallel", "report"},
    "api": {"network", "formats", "loading", "solving", "report"},
    "notebook": {"network", "language", "formats", "loading", "report", "api"},
    "minizinc": {"network", "formats", "solving"},
    "viewer": {"network", "formats", "loading", "classic", "solving"},
    "cli": {
        "network",
        "language",
        "formats",
        "loading",
        "classic",
        "engine",
        "solving",
        "report",
        "api",
        "viewer",
        "minizinc",
    },
    **{name: set() for name in sorted(BASICS)},
}


def files_of(part):
    folder = ROOT / "viewer" if part == "viewer" else ROOT / "cspl" / part
    return sorted(folder.rglob("*.py")) if folder.is_dir() else list(folder.parent.glob(f"{part}.py"))


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [(prefix + alias.name).split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "cspl" and len(name) > 1)


def test_every_part_has_its_place():
    parts = {path.stem for path in (ROOT / "cspl").iterdir() if path.suffix == ".py" or (path / "__init__.py").exists()}
    assert parts - {"__init__", "__main__"} <= MAY_IMPORT.keys()


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_flow_one_way(part):
    allowed = MAY_IMPORT[part] | BASICS | {part}
    assert not [(path.name, each) for path in files_of(part) for each in imported_parts(path) if each not in allowed]


def test_nothing_runs_text_as_python():
    for path in [path for part in MAY_IMPORT for path in files_of(part)]:
        names = {
            node.id for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Name)
        }
        assert not names & {"eval", "exec", "compile"}, path
