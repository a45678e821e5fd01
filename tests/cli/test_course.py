"""`compare` over sizes, seeds and orders, and `examples`."""

import csv
import json

import pytest

from tests.command_line import PROBLEMS, invoke

QUEENS = PROBLEMS / "queens.csp"


def test_every_mix_of_size_order_and_seed_runs():
    orders = "--inference", "none", "--variable", "first", "--variable", "mrv"
    runs = json.loads(invoke("compare", QUEENS, "--over", "n=3..4", *orders, "--seeds", "2", "--json").out)["searches"]
    assert [(run["params"]["n"], run["search"].split()[-1], run["seed"], run["status"][:2]) for run in runs] == [
        (n, order, seed, "un" if n == 3 else "sa") for n in (3, 4) for order in ("first", "mrv") for seed in (0, 1)
    ]


def test_the_table_has_medians(tmp_path):
    given = "compare", QUEENS, "--search", "min-conflicts", "--search", "tree", "--over", "n=5,6", "--seeds", "3"
    runs = json.loads(invoke(*given, "--json", "-o", tmp_path / "table.csv").out)["searches"]
    with open(tmp_path / "table.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert int(rows[0]["nodes"]) == sorted(run["stats"]["nodes_generated"] for run in runs[:3])[1]
    assert [(row["n"], row["verdict"]) for row in rows[2:]] == [("6", "satisfiable"), ("6", "refused")]


@pytest.mark.parametrize("sizes", [(), ("--over", "n=4..4"), ("--over", "n=[4, 6]")])
def test_a_page_has_a_chart_for_each_measure(tmp_path, sizes):
    run = invoke("compare", QUEENS, "--search", "astar", "--search", "tree", *sizes, "-o", tmp_path / "page.html")
    assert run.code == 0 and (tmp_path / "page.html").read_text().count("<figure") == 3


@pytest.mark.parametrize(
    "given",
    [
        *(("--over", text) for text in ("n", "n=3", "n=[]", "n=a,b", "n=1..10**9", "size=1..2")),
        ("--over", "n=4..5", "-D", "n=6"),
        ("--search", "tree", "--value", "lcv"),
        ("-o", "table.doc"),
    ],
)
def test_what_cannot_be_compared_is_refused(given):
    assert invoke("compare", QUEENS, *given).code == 2


def test_examples_are_copied_and_nothing_is_overwritten(tmp_path):
    assert invoke("examples", tmp_path / "new").code == 0
    assert (tmp_path / "new/graphs/map-10.txt").read_bytes() == (PROBLEMS / "graphs/map-10.txt").read_bytes()
    (mine := tmp_path / "new/queens.csp").write_text("mine")
    run = invoke("examples", tmp_path / "new")
    assert mine.read_text() == "mine" and "queens.csp" in run.err and "copied 0 files" in run.out
    assert invoke("examples", mine).code == 2
