from cspl.classic.events import Moved, Started
from cspl.classic.propagate import propagate
from cspl.classic.searches import AStarSearch, BacktrackSearch
from cspl.classic.trace import RevisionTable, SearchTrace
from cspl.network.search import Settings
from tests.classic.models import coloring, model

TRIANGLE = [(0, 1), (1, 2), (0, 2)]


def table(network, algorithm="gac"):
    lines = []
    propagate(network, algorithm, settings=Settings(observer=RevisionTable(network, lines.append)))
    return lines


def test_a_row_has_the_pair_the_values_removed_and_the_queue():
    assert table(model("var A in {1, 2}", "var B in {1, 2, 3}", "C1: A < B")) == [
        "#    variable  constraint  removed  queue",
        "1    A         C1          -        (B, C1)",
        "2    B         C1          1        empty",
    ]


def test_long_queues_and_wide_removals_are_abridged():
    lines = table(model("var x[20] in 0..10**9", "x[0] < 5", "alldiff(x)"))
    assert "5..1000000000" in lines[1]
    assert lines[1].endswith("and 372 more")
    assert "x[0] != x[1]" in lines[2]


def test_path_consistency_shows_the_pairs_it_forbids():
    assert any("through" in line and "(1, 2), (2, 1)" in line for line in table(coloring(3, TRIANGLE, 2), "path"))


def test_control_characters_stay_text():
    network = coloring(2, [(0, 1)], 2)
    network.constraints[0].label = "\x1b[2J"
    assert "\\x1b[2J" in table(network)[1]


def test_backtracking_shows_assumptions_and_backtracks():
    network, lines = coloring(3, TRIANGLE, 2), []
    BacktrackSearch(network, Settings(observer=SearchTrace(network, lines.append))).first()
    assert lines[:5] == [
        "root",
        "  assume v0 = 1: v1 = 2, v2 = 2",
        "    assume v1 = 2: dead end, v1 != v2 leaves v2 no value",
        "    backtrack: no more values for v1",
        "  assume v0 = 2: v1 = 1, v2 = 1",
    ]


def test_astar_shows_its_scores():
    network, lines = coloring(2, [(0, 1)], 2), []
    AStarSearch(network, Settings(observer=SearchTrace(network, lines.append, scores=True))).first()
    assert lines == [
        "root [g=0 h=2 f=2]",
        "  skip v0 = 2: unused so far, like 1",
        "  assume v0 = 1 [g=1 h=0 f=1]: v1 = 2",
        "  solution",
    ]


def test_local_search_shows_its_moves():
    network, lines = coloring(2, [(0, 1)], 2), []
    trace = SearchTrace(network, lines.append)
    trace(Started((1, 1), 1))
    trace(Moved(network.variables[1], 2, 0))
    assert lines == ["start with v0 = 1, v1 = 1: 1 conflict", "move v1 = 2: 0 conflicts"]


def test_fractions_are_shown_as_decimals():
    network, lines = model("var dose, other in 1..12", "dose + 9 < other"), []
    network.variables[0].scale = 4
    assert "0.75, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5 and 2 more" in table(network)[1]
    AStarSearch(network, Settings(observer=SearchTrace(network, lines.append))).first()
    assert "dose in {0.25, 0.5}" in lines[0]
