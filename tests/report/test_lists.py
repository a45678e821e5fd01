"""The routes of list variables, with their times and loads."""

from math import dist

import pytest

from cspl.network.lists import ListVariable
from tests.report.pages import having, page, rows, text, titles

VANS = """
let spot = {depot: (0, 0), a: (3, 0), b: (3, 4), c: (0, 2.5), d: (-6, 0)}
let demand = {a: 1.5, b: 2, c: 4, d: 1}
let km = {p: {q: round(hypot(spot[p][0] - spot[q][0], spot[p][1] - spot[q][1]), 1) for q in spot} for p in spot}
var route[3] in partitions(demand, optional=[d])
hidden var begin[demand] in 0..99
for stops in route:
    for load in accumulate(demand[s] for s in stops): load <= 5
    for p, q in pairwise(stops): begin[q] >= begin[p] + 10
minimize sum(km[p][q] for stops in route for p, q in pairwise([depot, *stops, depot]))
"""
PLAN = [*map(ListVariable.encode, [[1, 0], [], [2]]), 25, 10, 7, 0]


def test_each_van_has_its_stops_times_and_loads():
    root = page(VANS, PLAN)
    [figure] = having(root, "lists")
    overview, first, _ = map(rows, figure.iter("table"))
    assert overview[1:] == [
        ["route[0]", "3.5", "12", "depot → b → a → depot"],
        ["route[2]", "4", "5", "depot → c → depot"],
    ]
    assert first == [
        ["Stop", "begin", "demand so far", "km so far"],
        ["depot", "", "0", "0"],
        ["b", "10", "2", "5"],
        ["a", "25", "3.5", "9"],
        ["depot", "", "3.5", "12"],
    ]
    assert "Empty: 1 of 3 lists.In no list: d." in text(figure)
    assert titles(root, "visit") == ["b: begin 10, demand 2", "a: begin 25, demand 3.5", "c: begin 7, demand 4"]


@pytest.mark.parametrize("places", ["", "for name, (x, y) in spot.items(): place name at (x, y)"])
def test_the_map_is_true_to_the_places_or_else_to_the_distances(places):
    [route] = having(page(VANS + places, PLAN), "route")
    at = {stop[0].text: (float(stop[1].get("cx")), float(stop[1].get("cy"))) for stop in having(route, "stop")}
    unit = dist(at["depot"], at["a"]) / 3
    assert [dist(at["b"], at[stop]) / unit for stop in ("depot", "a")] == pytest.approx([5, 4], abs=0.1)
    assert ("by their distances" in text(route)) == (not places)


def test_an_order_without_legs_is_just_listed():
    root = page("var order in permutations([(1, x), (2, y)])", [ListVariable.encode([1, 0])])
    assert rows(root) == [["In order"], ["(2, y) → (1, x)"]] and not having(root, "route")


def test_a_sum_of_durations_is_shown_as_one():
    model = """
let takes = {a: timedelta(minutes=50), b: timedelta(minutes=25)}
var day in permutations(takes)
sum(takes[job] for job in day) <= timedelta(hours=2)
"""
    overview, by_stop = map(rows, page(model, [ListVariable.encode([1, 0])]).iter("table"))
    assert overview[1] == ["1:15:00", "b → a"] and by_stop[1] == ["b", "0:25:00"]
