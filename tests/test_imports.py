"""Imports follow the flow of the data, which docs/architecture.md draws, and never go round in a circle."""

import ast
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.command_line import PROBLEMS, ROOT

BASICS = {"blank", "budget", "errors", "limits", "moments", "source", "text", "version"}
MAY_IMPORT = {
    **{name: set() for name in sorted(BASICS)},
    "network": set(),
    "language": {"network", "grammar"},
    "formats": {"network", "language"},
    "loading": {"network", "language", "formats"},
    "structure": {"network"},
    "classic": {"network"},
    "engine": {"network", "structure"},
    "parallel": {"network", "engine"},
    "report": {"network", "structure", "formats"},
    "solving": {"network", "structure", "formats", "classic", "engine", "parallel", "report"},
    "scenarios": {"network", "language", "formats", "solving"},
    "arguments": {"network", "formats", "solving", "scenarios"},
    "api": {
        "arguments",
        "network",
        "language",
        "formats",
        "loading",
        "classic",
        "solving",
        "scenarios",
        "report",
        "viewer",
    },
    "notebook": {"network", "language", "formats", "loading", "solving", "report", "api"},
    "minizinc": {"network", "formats", "solving"},
    "editor": {"network", "language", "formats"},
    "viewer": {"network", "structure", "formats", "loading", "classic", "solving", "scenarios", "report"},
}
MAY_IMPORT["cli"] = set(MAY_IMPORT)
HEAVY = {"pygame", "networkx", "numpy", "rich", "distributed", "dask", "openpyxl", "pandas", "highspy", "PIL", "pygls"}


@cache
def modules():
    """The package and the syntax tree of each, by its name when installed."""
    paths = {path: path.relative_to(ROOT) for path in (ROOT / "cspl").rglob("*.py")}
    paths |= {path: "cspl" / path.relative_to(ROOT) for path in (ROOT / "viewer").rglob("*.py")}
    found = {}
    for path, place in paths.items():
        name = ".".join(place.with_suffix("").parts).removesuffix(".__init__")
        found[name] = ".".join(place.parent.parts), ast.parse(path.read_text(encoding="utf-8"))
    return found


def part_of(module):
    return [*module.split("."), None][1]


def imported(module):
    """The modules that it imports, in functions and for type checking too."""
    package, tree = modules()[module]
    for node in ast.walk(tree):
        match node:
            case ast.Import():
                yield from (alias.name for alias in node.names)
            case ast.ImportFrom():
                origin = resolve_name("." * node.level + (node.module or ""), package)
                names = [f"{origin}.{alias.name}" for alias in node.names]
                yield from (name if name in modules() else origin for name in names)
            case ast.Call(ast.Name("import_module" | "__import__"), [name, *_]):
                assert isinstance(name, ast.Constant), f"{module} imports by a computed name"
                yield name.value


def test_every_part_has_its_place():
    assert set(map(part_of, modules())) - {None, "__main__"} == MAY_IMPORT.keys()


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_imports_flow_one_way(part):
    allowed = MAY_IMPORT[part] | BASICS | {part}
    uses = [(name, each) for name in modules() if part_of(name) == part for each in imported(name)]
    assert not [(name, each) for name, each in uses if each.startswith("cspl.") and part_of(each) not in allowed]


def test_no_import_cycles():
    """A cycle raises an error that lists it."""
    graph = {name: set(imported(name)) & modules().keys() for name in modules()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_no_cycle_between_the_folders_of_the_engine():
    """A module at the engine's top counts as a folder of its own."""
    graph = {}
    for name in (name for name in modules() if name.startswith("cspl.engine.")):
        folders = {each.split(".")[2] for each in imported(name) if each.startswith("cspl.engine.")}
        graph.setdefault(own := name.split(".")[2], set()).update(folders - {own})
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)


def test_nothing_runs_text_as_python():
    for module, (_, tree) in modules().items():
        names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        assert not names & {"eval", "exec", "compile"}, module


def test_a_plain_solve_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "cspl", "solve", PROBLEMS / "money.csp"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "click" in loaded and not loaded & HEAVY
