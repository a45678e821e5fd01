"""Each picture follows from the model, and shows the solution."""

from fractions import Fraction
from math import dist

import pytest

import cspl
from cspl.report.labels import shortened
from cspl.report.page import conflict_fragment, network_fragment
from cspl.report.pictures.chart import Axis
from cspl.text import width
from tests.report.pages import having, page, rows, text, titles, tree

SHOP = """
let step = {saw: 0, lathe: 1}
var start[[chair, table], 2] in 0..9
var turned in bool
for m in step:
    no_overlap([start[chair, step[m]], start[table, step[m]], 8], [2, 3 * (turned or m == saw), 2])
"""
STOPS = """
var next[5] in 0..4
{}(next)
for i, (x, y) in enumerate([(0, 0), (0, 2), (2, 2), (2, 0), {}]): place next[i] at (x, y)
"""


def test_a_gantt_chart_has_a_lane_for_each_machine_and_no_absent_task():
    [chart] = having(page(SHOP, [0, 2, 2, 0, 0]), "gantt")
    lanes = {text(lane.find("span")): titles(lane, "task") for lane in having(chart, "lane")}
    assert lanes == {
        "saw": ["chair, 0: 0–2", "table, 0: 2–5", "fixed: 8–10"],
        "lathe": ["chair, 1: 2–4", "fixed: 8–10"],
        "": [],
    }
    bars = [task.find("rect") for task in having(chart, "task")]
    assert [(bar.get("x"), bar.get("width")) for bar in bars[:2]] == [("0%", "20%"), ("20%", "30%")]
    assert bars[0].get("fill") == bars[3].get("fill") != bars[1].get("fill")
    assert [text(entry) for entry in having(chart, "legend")[0]] == ["chair", "table"]


@pytest.mark.parametrize(
    ("apart", "lanes"),
    [
        ("s[i] + d[i] <= s[j] or s[i] >= s[j] + d[j]", [["0: 0–2", "2: 2–6"], ["1: 0–3", "3: 3–4"]]),
        ("s[i] + d[i] <= s[j] or s[j] + d[j] <= s[i] or far", [["0: 0–2", "2: 2–6"], ["1: 0–3", "3: 3–4"]]),
        ("s[i] < s[j] or s[j] < s[i]", []),
    ],
)
def test_tasks_that_are_kept_apart_by_or_get_a_chart(apart, lanes):
    root = page(
        f"let d = [2, 3, 4, 1]\nvar s[4] in 0..9\nvar far in bool\nfor i, j in [(0, 2), (1, 3)]: {apart}",
        [0, 0, 2, 3, 0],
    )
    assert [tasks for lane in having(root, "lane") if (tasks := titles(lane, "task"))] == lanes


def test_tasks_that_choose_a_room_get_a_lane_for_each_room():
    model = """
let d = [2, 3, 4]
var s[3] in 0..9
var room[3] in {north, south}
for i, j in combinations(range(3), 2): room[i] == room[j] -> s[i] + d[i] <= s[j] or s[j] + d[j] <= s[i]
"""
    lanes = {text(lane.find("span")): titles(lane, "task") for lane in having(page(model, [0, 0, 2, 0, 1, 0]), "lane")}
    assert lanes == {"north": ["0: 0–2", "2: 2–6"], "south": ["1: 0–3"], "": []}


def test_what_is_chosen_comes_first_and_pairs_stay_pairs():
    root = page("var plays[combinations([a, b, c, d, e, f], 2)] in bool", [1, 1] + [0] * 13)
    assert rows(having(root, "listing")[0])[1] == ["true", "2", "(a, b), (a, c)"]
    assert text(root.find(".//details")).startswith("All the others(a, d)")


def test_pairs_as_indexes_make_a_grid():
    [grid] = having(page("var s[[(1, 1), (1, 2), (2, 1)]] in 0..9", [7, 8, 9]), "cells")
    assert rows(grid) == [["", "1", "2"], ["1", "7", "8"], ["2", "9", ""]]


def test_a_large_graph_needs_no_places():
    root = page("var v[600] in 0..1\nfor i in 1..599: v[i - 1] != v[i]", [0, 1] * 300)
    assert len(having(root, "vertex")) == 600


def test_many_tasks_on_one_machine_are_wrapped_into_bands():
    [chart] = having(page("var s[500] in 0..999\nno_overlap(s, [2] * 500)", range(0, 1000, 2)), "gantt")
    assert len(set(titles(chart, "task"))) == 500 and len(having(chart, "band")) > 10
    assert max(float(task.find("rect").get("width")[:-1]) for task in having(chart, "task")) > 3


def test_a_constraint_that_does_not_apply_is_not_drawn():
    model = "var a, b in 0..3\nvar shared in bool\nshared -> no_overlap([a, b], [2, 2])"
    assert [len(having(page(model, values), "gantt")) for values in ([0, 0, 0], [0, 2, 1])] == [0, 1]


def test_a_load_has_its_peak_and_its_capacity():
    root = page("var s[[a, b, c]] in 0..9\ncrew: cumulative(s, [2, 2, 1], [1, 2, 1], 4)", [0, 1, 3])
    [load] = having(root, "load")
    assert load.find("figcaption").text == "Load (crew): at most 3 of 4"
    outline = "M0,99.5 25,99.5 25,42.5 50,42.5 50,71 75,71 75,99.5 100,99.5 100,128 100,128"
    assert outline in [curve.get("d") for curve in having(load, "curve")]
    assert titles(root, "task") == ["a: 0–2", "b: 1–3", "c: 3–4"]


def test_fractions_are_shown_as_the_model_has_them():
    root = page("var s[2] in {0, 1.5}\ncumulative(s, [1.5, 0.25], [0.5, 2], 2.25)", [0, 3])
    assert titles(root, "task") == ["0: 0–1.5", "1: 1.5–1.75"] and "at most 2 of 2.25" in text(root)


def test_rectangles_grow_upward():
    root = page("var x[2], y[2] in 0..5\nno_overlap_2d(x, y, [4, 2], [1, 3])", [0, 2, 0, 1])
    assert titles(root, "piece") == ["0: 4 × 1 at (0, 0)", "1: 2 × 3 at (2, 1)"]
    low, high = (piece.find("rect") for piece in having(root, "piece"))
    assert float(high.get("y")) == 0 and float(low.get("y")) == float(high.get("height")) == 3 * float(
        low.get("height")
    )


@pytest.mark.parametrize(
    ("function", "last", "successors", "trips"),
    [
        ("circuit", "(1, 1)", [2, 0, 3, 4, 1], ["0 → 2 → 3 → 4 → 1 → 0"]),
        ("circuit", "(0, 0)", [1, 2, 4, 0, 3], ["0 → 1 → 2 → 4", "4 → 3 → 0"]),
        ("subcircuit", "(1, 1)", [0, 3, 2, 1, 4], ["1 → 3 → 1"]),
        ("subcircuit", "(0, 0)", [4, 1, 2, 3, 0], ["0 → 4 → 0"]),
    ],
)
def test_a_route_is_drawn_at_its_places_with_a_trip_for_each_call_at_the_depot(function, last, successors, trips):
    [route] = having(page(STOPS.format(function, last), successors), "route")
    assert [text(entry) for entry in having(route, "legend")[0]] == trips
    spots = [(float(circle.get("cx")), float(circle.get("cy"))) for circle in route.iter("circle")]
    assert spots[1] == (0, 0) and spots[0] == spots[2][::-1] and spots[0][1] > 0


def test_a_route_without_places_goes_round_a_ring():
    [route] = having(page("let C = {Oslo, Rome, Bern}\nvar next[C] in C\ncircuit(next)", [2, 0, 1]), "route")
    assert text(having(route, "legend")[0]) == "Oslo → Bern → Rome → Oslo" and len(list(route.iter("circle"))) == 3


def test_a_roster_is_a_grid_with_a_color_for_each_value():
    [grid] = having(page("let S = [early, late, off]\nvar shift[[ann, bob], 1..2] in S", [0, 2, 1, 0]), "grid")
    assert rows(grid) == [["", "1", "2"], ["ann", "early", "off"], ["bob", "late", "early"]]
    early, off, late, again = (cell.get("style") for cell in grid.iter("td"))
    assert early == again != late and off is None


def test_a_wide_grid_continues_below_and_loses_nothing():
    [grid] = having(page("var g[2, 90] in 0..200", range(180)), "grid")
    assert len(list(grid.iter("table"))) > 1 and sorted(int(cell.text) for cell in grid.iter("td")) == [*range(180)]


def test_a_puzzle_shows_its_boxes_and_its_clues():
    cells = list(page("var c[2, 4] in 1..4\nalldiff(c[0, 0], c[0, 1], c[1, 0], c[1, 1])\nc[1, 3] == 2").iter("td"))
    assert [cell.get("class") for cell in cells[:3]] == ["deduced left top", "deduced right top", "deduced"]
    assert cells[-1].get("class") == "given"


@pytest.mark.parametrize("graph", ["a b\nb c\nc a\nd e", "3 3\n0 0 0\n1 1 0\n2 0 1\n0 1\n1 2\n2 0"])
def test_a_graph_has_a_color_and_a_shape_for_each_value(graph):
    vertices = [vertex[1] for vertex in having(page(graph), "vertex")][:3]
    assert len({shape.get("fill") for shape in vertices}) == 3
    assert len({len(shape.get("points", "").split()) for shape in vertices}) == 3


def test_broken_preferences_come_heaviest_first():
    [table] = having(page("var x in 0..3\nfor i in 1..3: prefer x == i weight i", [2]), "preferences")
    assert rows(table)[1] == ["2", "x == i", "2 of 3", "4"]
    assert rows(table)[3:] == [["2", "x == ii = 3", "3"], ["2", "x == ii = 1", "1"]]


def test_objective_and_bound_over_time():
    history = [(0.1, None, -(10**9)), (0.2, 9, 2), (0.5, 7, 2), (1.0, 7, 7)]
    [chart] = having(page("var x in 7..9\nminimize x", [7], history=history), "progress")
    assert [text(entry) for entry in having(chart, "legend")[0]] == ["objective, in the end 7", "bound, in the end 7"]
    assert len(list(chart.iter("circle"))) == 2 and [tick.text for tick in having(chart, "tick")[:3]] == ["2", "4", "6"]


def test_a_network_lists_its_statements():
    root = tree(network_fragment(cspl.parse("var q[4] in 1..4\nfor i in 1..3: up: q[i - 1] < q[i]")))
    assert [rows(table)[1] for table in root.iter("table")] == [["q", "4", "1..4"], ["2", "up: q[i - 1] < q[i]", "3"]]


def test_a_conflict_is_picked_out_in_its_graph():
    network = cspl.parse("1 2\n2 3\n3 1\n3 4", k=2)
    root = tree(conflict_fragment(network, "unsatisfiable", network.constraints[:3]))
    assert [path.get("d").count("M") for path in root.iter("path")] == [4, 3] and len(rows(root)) == 4


@pytest.mark.parametrize(
    ("low", "high", "ticks"),
    [
        (0, 22, [0, 5, 10, 15, 20]),
        (3, 5, [3, 4, 5]),
        (4, 4, [4]),
        (0, Fraction(1, 2), [Fraction(n, 10) for n in range(6)]),
    ],
)
def test_ticks_are_round(low, high, ticks):
    assert Axis(low, high).ticks == ticks


def test_long_names_keep_both_ends():
    assert shortened("Operating room 12", 10) == "Operat…12" and width(shortened("漢" * 20, 9)) <= 9


@pytest.mark.parametrize(
    ("starts", "length", "ticks", "first"),
    [
        ("time(9)..time(15) step timedelta(minutes=30)", "timedelta(hours=1)", "09:00, 09:30, 10:00", "09:00–10:00"),
        ('date("2027-03-01")..date("2027-03-09")', "2", "Mon 1 Mar, Tue 2 Mar, Wed 3 Mar", "2027-03-01 to 2027-03-03"),
        (
            'date("2027-03-01")..date("2028-12-01") step 40',
            "80",
            "Mar 2027, Apr 2027, May 2027",
            "2027-03-01 to 2027-05-20",
        ),
    ],
)
@pytest.mark.parametrize("apart", ["no_overlap(s, [{0}] * 2)", "s[0] + {0} <= s[1] or s[1] + {0} <= s[0]"])
def test_an_axis_shows_dates_and_clock_times(starts, length, ticks, first, apart):
    model = f"var s[2] in {starts}\n{apart.format(length)}"
    low = cspl.parse(model).variables[0].low
    [chart] = having(page(model, [low, low + 4]), "gantt")
    assert ", ".join(tick.text for tick in having(chart, "tick")).startswith(ticks)
    assert titles(chart, "task")[0] == f"0: {first}"


def test_a_lane_is_titled_by_the_name_of_its_record():
    model = """
let rooms = [{floor: 1, name: "Blue room", seats: 8}, {floor: 2, name: "Attic", seats: 4}]
var s[2, 2] in 0..9
for room in rooms: no_overlap(s[room.floor - 1], [2, 2])
"""
    assert [text(lane.find("span")) for lane in having(page(model), "lane")] == ["Blue room", "Attic", ""]


def test_a_circuit_without_places_is_split_into_vans_and_mapped_by_its_cost():
    model = """
let spot = [(0, 0), (3, 0), (3, 4), (0, 4), (-6, 0), (0, 0)]
let km = [[round(10 * hypot(x - u, y - v)) for u, v in spot] for x, y in spot]
var next[6] in 0..5
var load[6] in 0..3
circuit(next)
load[0] == 0 and load[5] == 0
for i in 0..5: next[i] in 1..4 -> load[next[i]] == load[i] + 1
minimize sum(km[i][next[i]] for i in 0..5)
"""
    [route] = having(page(model, [1, 2, 3, 5, 0, 4, 0, 1, 2, 3, 1, 0]), "route")
    assert [text(entry) for entry in having(route, "legend")[0]] == ["0 → 1 → 2 → 3 → 5", "5 → 4 → 0"]
    at = [(float(circle.get("cx")), float(circle.get("cy"))) for circle in route.iter("circle")]
    assert at[0] == at[5] and dist(at[0], at[2]) / dist(at[0], at[1]) == pytest.approx(5 / 3, abs=0.05)


POINTS = (0, 0), (9, 1), (4, 7), (1, 5), (8, 6), (5, -2)
KM = f"let km = {[[round(10 * dist(a, b)) for b in POINTS] for a in POINTS]}\n"
LEGS = "\nalldiff(at)\nminimize sum(km[at[i]][at[i + 1]] for i in 0..len(at) - 2)"


@pytest.mark.parametrize(
    ("model", "solution", "route"),
    [
        ("var at[6] in 0..5" + LEGS, [0, 3, 2, 4, 1, 5], "0 → 3 → 2 → 4 → 1 → 5"),
        (
            "var at[6] in 0..5\nat[0] == 2" + LEGS + " + km[at[5]][at[0]]",
            [2, 4, 1, 5, 0, 3],
            "2 → 4 → 1 → 5 → 0 → 3 → 2",
        ),
        ("var at[5] in 1..5" + LEGS + " + km[0][at[0]]", [3, 2, 4, 1, 5], "depot → 3 → 2 → 4 → 1 → 5"),
    ],
)
def test_an_order_with_a_cost_for_neighbors_is_a_route(model, solution, route):
    root = page(KM + model, solution)
    [figure] = having(root, "route")
    assert f"{route}The stops are placed by their distances" in text(figure) and not having(root, "grid")


def test_a_circuit_shows_the_times_and_loads_along_it():
    model = """var next[6] in 0..5\nvar load[6] in 0..9\nvar t[6] in 0..400\ncircuit(next)
minimize sum(km[i][next[i]] for i in 0..5)"""
    root = page(KM + model, [3, 5, 4, 2, 1, 0, 0, 7, 3, 1, 4, 9, 0, 179, 87, 51, 128, 229])
    assert "placed by their distances" in text(having(root, "route")[0])
    assert titles(root, "visit")[:2] == ["3: t 51, load 1", "2: t 87, load 3"]


def test_tasks_with_few_starts_get_a_chart():
    assert having(page("var a, b in 0..4\na + 3 <= b or b + 2 <= a", [0, 3]), "gantt")
