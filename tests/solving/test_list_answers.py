"""Every request takes list variables, and every kind of answer shows them."""

import itertools
import json

import pytest

import cspl
from cspl.formats.writer import write_model
from cspl.network.lowering.lowered import lower
from cspl.solving import sampling
from tests.command_line import invoke

VANS = """
let km = [[0, 4, 7, 3], [5, 0, 2, 8], [7, 3, 0, 4], [2, 8, 5, 0]]
param most = 2
var route[[big, small]] in partitions(1..3)
hidden var at[s] in 0..[0, 20, 7, 20][s] for s in 0..3
for stops in route:
    "size": len(stops) <= most
    for a, b in pairwise([0, *stops]): f"time at {b}": at[b] >= at[a] + km[a][b]
minimize sum(km[a][b] for stops in route for a, b in pairwise([0, *stops, 0]))
"""
BEST = [{"route[big]": [1, 2], "route[small]": [3]}, {"route[big]": [3], "route[small]": [1, 2]}]


@pytest.mark.parametrize("search", ["auto", "astar", "backtrack"])
def test_each_best_list_is_seen_once(search):
    network = cspl.parse(VANS + "3 in route[big] -> len(route[big]) == 1\n3 in route[small] -> len(route[small]) == 1")
    result = cspl.solve(network, search=search)
    assert (result.status, result.objective) == ("optimal", 18)
    assert sorted(cspl.solutions(network, search=search), key=str) == BEST


@pytest.mark.parametrize("search", ["auto", "astar", "depth-first", "decompose"])
def test_counts(search):
    network = cspl.parse("var r in sequences([a, b, c])\nhidden var q in permutations(1..2)\nnot (r[0] == a)")
    assert cspl.count(network, search=search) == 11


def test_local_search():
    network = cspl.parse("var r in permutations(1..4)\nfor a, b in pairwise(r): abs(a - b) > 1\nr[0] == 2")
    assert cspl.solve(network, search="min-conflicts")["r"] == [2, 4, 1, 3]


def test_check_names_what_is_wrong():
    network = cspl.parse(VANS)
    assert cspl.check(network, BEST[0]).objective == 18
    [late] = cspl.check(network, {"route": {"big": [3, 2], "small": [1]}}).broken_constraints
    assert (late.label, late.bindings) == ("time at {b}", (("stops", "route[big]"),))
    [twice] = cspl.check(network, {"route": [[1, 2], [2, 3]]}).broken_constraints
    assert twice.span.text == "partitions(1..3)"
    assert len(cspl.check(network, {"route": [[1, 1], [2, 7]]}).outside_domain) == 2


def test_explain():
    conflict = cspl.explain(cspl.parse(VANS, {"most": 1})).conflict
    assert [each.label for each in conflict] == ["size", "size"]


def test_each_step_that_breaks_a_preference_costs():
    text = "var r in sequences(1..4)\nlen(r) == 3\nfor s in r: prefer s == 2 weight 5"
    assert cspl.solve(cspl.parse(text)).objective == 10


def test_print_sees_lists():
    text = """var r in sequences([a, b, c])
r == [c, a]
let legs = [(x, y) for x, y in pairwise([b, *r]) if y != b]
print(r, legs, list(reversed(r)))"""
    assert cspl.solve(cspl.parse(text)).output == "['c', 'a'] [('b', 'c'), ('c', 'a')] ['a', 'c']\n"


def test_random_draws_vary_among_many(monkeypatch):
    monkeypatch.setattr(sampling, "FEW", 10)
    network = cspl.parse("var r in permutations(1..12, 5)\nr[0] != 1")
    drawn = [cspl.solve(network, random=True, seed=seed)["r"] for seed in range(2)]
    assert not any(one[:3] == other[:3] for one, other in itertools.combinations(drawn, 2))


@pytest.mark.parametrize(
    "text",
    [
        VANS,
        "var r[v] in sequences(1..v) for v in 1..2\nvar p[v] in permutations(1..v, 2) for v in 2..3\nr[1] < p[3]",
        "var a, b in partitions([(1, s), (2, t)], optional=[(1, s)])\nfor i, x in enumerate(reversed(a)): x[0] > i + 1",
        "var r in sequences([s, a, k])\nall(t < 2 for t in accumulate(x != y for x, y in pairwise([a, *r])))",
    ],
)
def test_a_written_model_means_the_same(text):
    network = cspl.parse(text)
    expected = sorted(cspl.solutions(network), key=str)
    assert expected and sorted(cspl.solutions(cspl.parse(write_model(network))), key=str) == expected
    assert cspl.count(cspl.parse(write_model(lower(network).network))) == len(expected)


@pytest.mark.parametrize("ending", ["json", "csv", "xlsx"])
def test_a_saved_answer_is_read_back(tmp_path, ending):
    model, saved = tmp_path / "lists.csp", tmp_path / f"answer.{ending}"
    model.write_text("""var route[[mon, tue], 2] in partitions(["New York", "=1", "007"])
var days in permutations(date(2027, 3, 1)..date(2027, 3, 3), 2)
var position in permutations([(1, 0.5), (2, 1 / 3)])
var x in 1..2
route[tue, 1] == ["=1", "007", "New York"] and days[0] > days[1] and position[0][0] == x == 2
""")
    assert invoke("solve", model, "-o", saved).code == 0
    assert invoke("check", model, "--solution", saved).out == "valid: every constraint holds\n"


def test_a_sheet_has_a_row_for_each_item_and_may_be_edited(tmp_path):
    model, saved = tmp_path / "vans.csp", tmp_path / "answer.csv"
    model.write_text(VANS + "route[big] == [1, 2, 3]")
    assert "route[big] = [1, 2, 3]\nroute[small] = []\n" in invoke("solve", model, "-D", "most=3", "-o", saved).out
    assert saved.read_text() == "index,position,route\nbig,1,1\nbig,2,2\nbig,3,3\nsmall,,\n"
    model.write_text(VANS)
    saved.write_text("index,position,route\nsmall,2,2\nbig,,3\nsmall,0.5,1\n")
    assert invoke("check", model, "--solution", saved).out.endswith("objective 18\n")
    assert json.loads(invoke("solve", model, "--start", saved, "--json").out)["solutions"] == [BEST[1]]


def test_a_list_can_be_kept(tmp_path):
    (model := tmp_path / "vans.csp").write_text(VANS)
    (saved := tmp_path / "answer.json").write_text('{"route": {"big": [1], "small": [2, 3]}}')
    answer = invoke("solve", model, "--near", saved, "--keep", "route[big]", "--assume", "1 not in route[big]")
    assert answer.code == 1 and "unsatisfiable" in answer.out


def test_filtering_and_traces_speak_of_successors(tmp_path):
    (model := tmp_path / "vans.csp").write_text(VANS)
    filtered = invoke("propagate", model, "--assume", "route[big] == [3]")
    assert "route_next[4] = 3" in filtered.out and "4 starts route[big]" in filtered.err
    assert "assume route_" in invoke("solve", model, "--search", "astar", "--trace").out
