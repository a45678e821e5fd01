"""Each bundled problem has the answer that its comment gives."""

import math
import runpy
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest

import cspl
from cspl.loading import load_text
from cspl.network.coloring import coloring_edges

PROBLEMS = Path(__file__).parents[1] / "problems"
COUNTS = {
    "australia": 18,
    "queens": 92,
    "queens_binary": 92,
    "sudoku": 1,
    "two_two_four": 7,
    "money": 1,
    "zebra": 1,
    "nonogram": 1,
    "examples/three_variables": 1,
    "examples/three_regions": 1,
    "examples/less_than": 3,
    "examples/six_edges": 24,
    "examples/triangle": 0,
    "examples/clauses": 0,
    "examples/degrees": 81,
}
OPTIMA = {"jobshop": 22, "knapsack": 137, "tour": 56, "golomb": 25, "roster": 4}
OPTIMA |= {"ward": 0, "budget": Fraction("734.3"), "delivery": Fraction("47.6"), "flexible_shop": 18}
LAST_LINES = {"ward": "Nurse H", "budget": "A day: 2241 kcal", "delivery": ":", "flexible_shop": "booth: "}
COLORS = {"map-10": 3, "map-50": 4, "map-100": 4, "spiral-500": 4}
make_graph = runpy.run_path(str(PROBLEMS / "graphs/make.py"))["make"]


def load(name):
    files = [PROBLEMS / f"{name}.{ending}" for ending in ("json", "csv")]
    return cspl.load(PROBLEMS / f"{name}.csp", data=[file for file in files if file.exists()])


def test_every_problem_is_tested_explained_and_listed():
    models = {path.relative_to(PROBLEMS).with_suffix("").as_posix(): path for path in PROBLEMS.rglob("*.csp")}
    assert models.keys() == COUNTS.keys() | OPTIMA.keys()
    listing = (PROBLEMS / "README.md").read_text("utf-8")
    assert all(path.read_text("utf-8").startswith("# ") and path.name in listing for path in models.values())


@pytest.mark.parametrize("name", COUNTS)
def test_counts(name):
    assert cspl.count(load(name)) == COUNTS[name]


@pytest.mark.parametrize("name", OPTIMA)
def test_optima(name):
    result = cspl.solve(load(name))
    assert (result.status, result.objective) == ("optimal", OPTIMA[name])
    if name in LAST_LINES:
        assert LAST_LINES[name] in result.output.splitlines()[-1]


def test_nonogram():
    assert cspl.solve(load("nonogram")).output.splitlines()[-3:] == [
        "#" * 20,
        " .## .## .## .#### .",
        " . ." + "#" * 12 + " . .",
    ]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("money", dict(zip("SENDMORY", [9, 5, 6, 7, 1, 0, 8, 2], strict=True))),
        ("zebra", {"Norwegian": 1, "water": 1, "Japanese": 5, "zebra": 5}),
        ("examples/three_variables", {"X": 3, "Y": 2, "Z": 4}),
        ("examples/three_regions", {"x1": "B", "x2": "R", "x3": "G"}),
    ],
)
def test_only_solutions(name, values):
    solution = cspl.solve(load(name)).solution
    assert {variable: solution[variable] for variable in values} == values


def test_sudoku():
    digits = "".join(map(str, cspl.solve(load("sudoku")).solution.values()))
    assert digits == "486312957327594861591867432879235614214976583635148729963451278742683195158729346"


@pytest.mark.parametrize("name", COLORS)
def test_graphs_come_from_the_script_and_have_their_number_of_colors(name):
    path = PROBLEMS / f"graphs/{name}.txt"
    shape, count = name.split("-")
    assert path.read_text() == make_graph(shape, int(count))
    result = cspl.solve(cspl.load(path))
    assert (result.status, result.objective) == ("optimal", COLORS[name])


@pytest.mark.parametrize(("shape", "count", "seed"), [("map", 100, 1), ("map", 150, 2), ("spiral", 200, 1)])
def test_graphs_are_evenly_spread_and_no_edges_cross(shape, count, seed):
    network = load_text(make_graph(shape, count, seed), k=4)
    points = list(network.places.values())
    assert len(points) == count and min(math.dist(a, b) for a, b in combinations(points, 2)) > 5

    def parts(edge, other):
        (x, y), (u, v) = (points[end] for end in edge)
        return math.prod((u - x) * (points[end][1] - y) - (v - y) * (points[end][0] - x) for end in other) < 0

    apart = ((a, b) for a, b in combinations(coloring_edges(network), 2) if not set(a) & set(b))
    assert not any(parts(a, b) and parts(b, a) for a, b in apart)
