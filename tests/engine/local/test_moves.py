"""The moves that go with each fact."""

import random
from itertools import combinations

import pytest

import cspl
from cspl.engine import COMPILED
from cspl.engine.local.moves.change import Change
from cspl.structure import facts
from tests.engine.local.models import check_solution, search_for
from tests.engine.local.test_annealing import best_by_exact_search, run, searched_cost


def matrix(rng, rows, columns, most=9):
    return [[rng.randint(0, most) for _ in range(columns)] for _ in range(rows)]


def layout(rng):
    metres = matrix(rng, 5, 5)
    if rng.random() < 0.5:
        metres = [[metres[min(a, b)][max(a, b)] for b in range(5)] for a in range(5)]
    return (
        f"let flow = {matrix(rng, 5, 5)}\nlet metres = {metres}\nvar site[5] in 0..4\nalldiff(site)\n"
        "minimize sum(flow[a][b] * metres[site[a]][site[b]] for a in 0..4 for b in 0..4) + 3 * site[2]"
    )


def exams(rng):
    shared = [(a, b, rng.randint(1, 9)) for a, b in rng.sample(list(combinations(range(6), 2)), 8)]
    return (
        f"let shared = {shared}\nvar slot[6] in 1..4\nfor a, b, n in shared: slot[a] != slot[b]\n"
        "minimize sum(n * [0, 8, 2, 1][abs(slot[a] - slot[b])] for a, b, n in shared) + (slot[0] == slot[5])"
    )


def lectures(rng):
    return (
        f"let price = {matrix(rng, 5, 3)}\nvar period[5] in 0..2\nvar room[5] in 0..1\n"
        "alldiff_rows([[period[k], room[k]] for k in 0..4])\n"
        "minimize sum(price[k][period[k]] * (1 + room[k]) for k in 0..4)"
    )


def cars(rng):
    return (
        f"let heavy = {matrix(rng, 3, 2, 1)}\nvar model[8] in 0..2\n"
        "for k, n in enumerate([3, 2, 3]): count(model, k) == n\n"
        "minimize sum(heavy[model[i]][o] + heavy[model[i + 1]][o] > 1 for i in 0..6 for o in 0..1) + model[0]"
    )


def cover(rng):
    rows = [rng.sample(range(12), 3) for _ in range(14)] + [list(range(12))]
    side = rng.choice(["", "buy[0] + buy[1] + buy[2] <= 2\n"])
    return (
        f"let price = {rng.choices(range(1, 9), k=12)}\nvar buy[12] in bool\n{side}"
        f"for row in {rows}: any(buy[s] for s in row)\nminimize sum(price[s] * buy[s] for s in 0..11)"
    )


def floors(rng):
    return (
        f"let w = {rng.choices(range(1, 4), k=5)}\nlet h = {rng.choices(range(1, 3), k=5)}\nlet P = range(5)\n"
        "var truck[P] in 0..3\nvar x[P] in 0..3\nvar y[P] in 0..2\nvar turned[P] in bool\n"
        "def across(p) = h[p] if turned[p] else w[p]\ndef up(p) = w[p] if turned[p] else h[p]\n"
        "for p in P: x[p] + across(p) <= 4 and y[p] + up(p) <= 3\nfor t in 0..3:\n"
        "    let on = [p for p in P if truck[p] == t]\n"
        "    no_overlap_2d([x[p] for p in on], [y[p] for p in on], [across(p) for p in on], [up(p) for p in on])\n"
        "truck[0] != truck[1]\nminimize max(truck)"
    )


def project(rng):
    days, needs = rng.choices(range(1, 6), k=7), rng.choices(range(1, 4), k=7)
    return (
        f"let days = {days}\nvar end[7] in 0..40\nfor i in 0..6: end[i] >= days[i]\n"
        f"for a, b in {rng.sample(list(combinations(range(7), 2)), 4)}: end[a] + days[b] <= end[b]\n"
        f"cumulative([end[i] - days[i] for i in 0..6], days, {needs}, 4)\nminimize max(end)"
    )


MOVES = {layout: "Values", exams: "Kempe", lectures: "RowExchange", cars: "Values", cover: "RowWeighting"}
MOVES |= {floors: "Placement", project: "TaskList"}


@pytest.mark.parametrize("model", MOVES, ids=lambda model: model.__name__)
def test_they_join_and_reach_the_optimum(model, short_rounds):
    for seed in range(4 if COMPILED else 1):
        network, search = search_for(model(random.Random(seed)), seed)
        assert MOVES[model] in [type(each).__name__ for each in (*search.neighborhoods, *search.excursions)]
        target = searched_cost(network, best_by_exact_search(network))
        cost = run(network, search, 5_000_000 if COMPILED else 100_000, target)
        assert cost == target or (not COMPILED and cost is not None), seed


@pytest.mark.parametrize("model", [layout, exams])
def test_a_change_is_refused_just_where_the_graph_would_refuse_its_cost(model):
    for seed in range(6):
        rng = random.Random(seed)
        network, search = search_for(model(rng))
        graph, change = search.graph, Change(search.graph, search.model)
        assert change.is_exact
        for _ in range(15):
            change.begin()
            for variable in rng.sample(network.variables, 3):
                change.stage(search.model.number(variable), rng.choice(list(variable.domain)))
            if change.make(1e300):
                cost = graph.value(graph.cost)
                graph.undo(0)
                assert not change.make(cost - 0.5) and change.make(cost + 0.5)
                graph.commit()


def test_row_weighting_keeps_the_cost_of_its_best_cover():
    for seed in range(5):
        network, search = search_for(cover(random.Random(seed)).replace("buy[0] + buy[1] + buy[2] <= 2\n", ""))
        search.advance(1)
        (excursion,), first = search.excursions, search.cost
        excursion.begin()
        excursion.run(30_000)
        assert excursion.is_whole and excursion.best == searched_cost(network, best_by_exact_search(network))
        if excursion.best < first:
            search.stepper.move_to(*zip(*excursion.settings().items(), strict=True))
        assert search.cost == excursion.best
        check_solution(network, search)


def test_first_fit_waits_for_predecessors():
    rng = random.Random(0)
    minutes = rng.choices(range(1, 9), k=40)
    network, search = search_for(
        f"let minutes = {minutes}\nvar day[40] in 0..9\nfor t in 0..39 if t % 4: day[t] <= day[t - 1]\n"
        f"for d in 0..9: sum(minutes[t] for t in 0..39 if day[t] == d) <= {sum(minutes) // 9}"
    )
    while not search.stepper.construct(10**6):
        pass
    check_solution(network, search)


TRANSPORT = """
var ship[12, 3] in 0..3
for c in 0..11: sum(ship[c]) == 3
sum(ship[:, 0]) <= 10 and sum(ship[:, 1]) <= 40
minimize sum(ship[:, 0]) + 5 * sum(ship[:, 1]) + 9 * sum(ship[:, 2])
"""


def test_a_demand_is_moved_whole_but_may_be_split_in_the_optimum(short_rounds):
    network, search = search_for(TRANSPORT)
    assert len(search.settable) == 12 and run(network, search, 100_000) == 9 + 5 * 27
    assert cspl.solve(network).objective == 10 + 5 * 26
    assert not facts.read(network).choosing.definitions  # bounds are proved through that reader
