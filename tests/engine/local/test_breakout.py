"""`--search min-conflicts` on conditions that the walk does not take."""

import pytest

import cspl
from cspl.budget import Stopped
from cspl.engine import COMPILED
from cspl.engine.local import search
from cspl.engine.local.search import MinConflictsSearch
from tests.engine.local.test_walk import solves

ROSTER = """
let Shift = {off, early, late, night}
var x[20, 14] in Shift
for d in range(14):
    count([x[p, d] for p in range(20)], early) >= 5
    count([x[p, d] for p in range(20)], late) >= 5
    count([x[p, d] for p in range(20)], night) == 3
for p in range(20):
    4 <= count(x[p], off) <= 5
    count(x[p], night) <= 3
    for d in range(13): x[p, d] == night -> x[p, d + 1] in {night, off}
    for d in range(9): any(x[p, d + k] == off for k in range(6))
"""
PACKING = """
var bin[24] in 1..8
for b in 1..8: sum((1000 * (20 + i) + i) * (bin[i] == b) for i in range(24)) <= 95100
"""
GOLF = """
var g[3, 12] in 1..4
for w in range(3) for k in 1..4: count(g[w], k) == 3
for a in range(12) for b in range(a): sum(g[w, a] == g[w, b] for w in range(3)) <= 1
"""
TIMETABLE = """
var time[30] in range(10)
var room[30] in range(3)
alldiff(3 * time[i] + room[i] for i in range(30))
for i in range(0, 30, 2): time[i] < time[i + 1]
"""
WIDE = """
var x, y, z in -10**9..10**9
x + 1000 < y
3 * y + 7 <= 2 * z
x + y + z == 123456789
"""


@pytest.mark.skipif(not COMPILED, reason="too much work for plain Python")
@pytest.mark.parametrize("text", [ROSTER, PACKING, GOLF, TIMETABLE, WIDE], ids=lambda text: text.split()[1])
def test_tight_models(text):
    network = cspl.parse(text)
    assert solves(network, MinConflictsSearch(network).first())


@pytest.mark.parametrize(
    "text",
    [
        "var x, y in 1..9\n10**30 * x < 10**30 * y + x % 2",
        "var x in 2..5\nvar y in 60..110\nx ** y % 1000 == 376",
        'var x[6] in 0..1\nnot matches(x, "0* 1*") and not matches(x, "1* 0*")',
        "var x, y in 0..2**62\nx > y",
    ],
)
def test_what_has_no_node_is_evaluated_by_its_chunk(text):
    network = cspl.parse(text)
    assert solves(network, MinConflictsSearch(network).first())


def test_it_gives_up_where_it_stands(monkeypatch):
    monkeypatch.setattr(search, "SLICE", 10_000)
    monkeypatch.setattr(search, "LEAST_WORK", 20_000)
    local = MinConflictsSearch(cspl.parse("var x, y in 2..9\nx * y == 13"))
    with pytest.raises(Stopped, match="gave up"):
        local.first()
    assert all(2 <= value <= 9 for value in local.final_state()) and local.statistics.nodes_expanded > 0
