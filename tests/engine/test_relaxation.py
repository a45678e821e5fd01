"""What the linear relaxation proves at the root, and that it never cuts off a solution."""

import itertools
import random

import pytest

import cspl
from cspl.engine import COMPILED, kinds
from cspl.engine.posting.model import LINEAR, PLAIN
from cspl.engine.relaxation.cliques import Cliques
from cspl.engine.relaxation.nearest import Nearest
from cspl.engine.relaxation.subtours import Forest
from cspl.engine.search.learning import Learning
from cspl.engine.search.linear import Relaxed
from tests.engine.harness import engine, lowered


def at_root(text, purpose=LINEAR, **changes):
    model = lowered(cspl.parse(text), purpose, **changes)
    assert model.solver.propagate(2**62) == kinds.CONSISTENT
    return model


def least_cost_by_learning(text):
    network = cspl.parse(text)
    return min(map(network.cost_of, engine(network, "learning").improvements()))


# Each with the bound that the relaxation must reach, and propagation alone must not.
BOUNDS = {
    "the volume of rolls": (
        "var cut[6, 2] in 0..3\nfor r in 0..5: 30 * cut[r, 0] + 45 * cut[r, 1] <= 100\n"
        "sum(cut[:, 0]) >= 5 and sum(cut[:, 1]) >= 4\nminimize sum(sum(cut[r]) > 0 for r in 0..5)",
        4,
    ),
    "the volume of bins": (
        "let size = [5, 6, 4, 3, 7, 2, 5]\nvar b[7] in 0..4\n"
        "for j in 0..4: sum(size[i] for i in 0..6 if b[i] == j) <= 10\nminimize len(set(b))",
        4,
    ),
    "groups of a least size": (
        "var g[5] in 0..2\nfor c in 0..2: count(g, c) == 0 or 3 <= count(g, c) <= 5\n"
        "minimize sum(g[i] != [0, 0, 0, 1, 2][i] for i in 0..4)",
        2,
    ),
    "an assignment": (
        "let price = [[1, 5, 9], [1, 6, 8], [1, 7, 12]]\nvar x[3] in 0..2\nalldiff(x)\n"
        "minimize sum(price[i][x[i]] for i in 0..2)",
        14,
    ),
    "an odd cycle, by rounding": (
        "var x[5] in bool\nfor i in 0..4: x[i] or x[(i + 1) % 5]\nminimize 2 * sum(x[:4]) + 3 * x[4]",
        6,
    ),
    "pairs that exclude each other, by a clique": (
        "var x[12] in bool\nfor i in 0..11:\n    for j in 0..i - 1: not (x[i] and x[j])\nminimize 20 - sum(x)",
        19,
    ),
    "two clusters, by subtours": (
        "var next[6] in 0..5\ncircuit(next)\n"
        "minimize sum([1 if i // 3 == j // 3 else 10 for j in 0..5][next[i]] for i in 0..5)",
        24,
    ),
    "two clusters, where positions forbid subtours": (
        "var x[8, 8] in bool\nvar u[8] in 0..7\nfor i in 0..7:\n"
        "    sum(x[i]) == 1 and sum(x[:, i]) == 1 and not x[i, i]\n    for j in 1..7: x[i, j] -> u[j] > u[i]\n"
        "minimize sum((1 if i // 4 == j // 4 else 10) * x[i, j] for i in 0..7 for j in 0..7)",
        26,
    ),
    "two vans, by capacities": (
        "let depot = [1, 1, 1, 0, 0, 0, 0]\nvar next[7] in 0..6\nvar load[7] in 0..5\ncircuit(next)\n"
        "for i in 0..6:\n    depot[i] == 1 -> load[i] == 0\n    next[i] > 2 -> load[next[i]] == load[i] + 2\n"
        "minimize sum([10 * (depot[i] != d) for d in depot][next[i]] for i in 0..6)",
        40,
    ),
    "a length that grows along the route": (
        "let d = [[0, 1, 9, 9], [1, 0, 9, 9], [9, 9, 0, 1], [9, 9, 1, 0]]\nvar next[5] in 0..4\nvar time[5] in 0..60\n"
        "circuit(next) and next[4] == 0\nfor i in 0..3: time[next[i]] >= time[i] + (d[i] + [d[i][0]])[next[i]]\n"
        "minimize time[4]",
        20,
    ),
    "the nearest of two sites": (
        "let at = [0, 2, 9, 10, 20, 23]\nvar site[2] in 0..5\n"
        "minimize sum(min([abs(a - b) for b in at][s] for s in site) for a in at)",
        20,
    ),
    "sites that must be open": (
        "var open[10] in bool\nvar site[10] in 0..9\nsum(open) == 2\nfor t in 0..9: open[site[t]]\n"
        "minimize sum([abs(t - s) for s in 0..9][site[t]] for t in 0..9)",
        12,
    ),
    "the load of a machine": (
        "var s[4] in 2..60\nno_overlap(s, [3, 4, 5, 6])\nminimize max(s[i] + i + 3 + 7 for i in 0..3)",
        27,
    ),
    "the load of two machines to choose from": (
        "var s[5] in 0..40\nvar m[5] in 0..1\nfor k in 0..1: no_overlap(s, [4 * (m[i] == k) for i in 0..4])\n"
        "minimize max(s[i] + 4 for i in 0..4)",
        10,
    ),
    "tasks that exclude each other on different resources": (
        "var s[3] in 0..30\nfor needs in [[2, 2, 1], [2, 1, 2], [1, 2, 2]]: cumulative(s, [4, 4, 4], needs, 3)\n"
        "minimize max(s) + 4",
        12,
    ),
    "a sum of completion times": (
        "let p = [1, 2, 3, 4]\nvar s[4] in 0..30\nno_overlap(s, p)\nminimize sum(s[i] + p[i] for i in 0..3)",
        20,
    ),
}


@pytest.mark.parametrize("name", BOUNDS)
def test_the_bound_at_the_root(name):
    text, bound = BOUNDS[name]
    assert at_root(text, PLAIN).least_cost() < bound <= at_root(text).least_cost()
    assert not COMPILED or at_root(text).least_cost() <= least_cost_by_learning(text)


def test_an_absolute_value_that_strides_over_zero_is_bounded_away_from_it():
    assert at_root("var x, y in 0..500\nminimize abs(7 * x + 14 * y - 1080)", PLAIN).least_cost() == 2


@pytest.mark.parametrize("seed", range(12))
def test_no_cut_loses_a_solution(seed):
    chance = random.Random(seed)
    scale = chance.choice([1, 1, 10**6])
    rows = [[chance.randint(-9, 30) * scale + chance.randint(0, 1) for _ in range(5)] for _ in range(3)]
    limits = [chance.randint(10, 50) * scale for _ in rows]
    gains = [chance.randint(1, 30) for _ in range(5)]
    points = [
        point
        for point in itertools.product(range(-1, 3), repeat=5)
        if all(sum(map(int.__mul__, row, point)) <= limit for row, limit in zip(rows, limits, strict=True))
    ]
    model = at_root(
        f"var x[5] in -1..2\nfor row, limit in zip({rows}, {limits}): sum(a * b for a, b in zip(row, x)) <= limit\n"
        f"maximize sum(a * b for a, b in zip({gains}, x))"
    )
    assert -model.least_cost() >= max(sum(map(int.__mul__, gains, point)) for point in points)
    program = model.solver.propagators[-1]
    cuts = [program.rows.row(row) for row in range(program.rows.count - program.cutting.count, program.rows.count)]
    assert cuts
    for (factors, least, most), point in itertools.product(cuts, points):
        values = dict(zip(model.declared, point, strict=True))
        assert least <= sum(factor * values[program.columns[at][1]] for at, factor in factors.items()) <= most


def hold_cuts_to_all_solutions(text, separator, monkeypatch):
    found, separate = [], separator.__call__
    monkeypatch.setattr(separator, "__call__", lambda *given: found.extend(cuts := separate(*given)) or cuts)
    columns = at_root(text).solver.propagators[-1].columns
    monkeypatch.undo()
    learning, solutions = Learning(*problem_and_context(text)), 0
    while (outcome := learning.advance()) != kinds.FAILED:
        if outcome == kinds.CONSISTENT:
            values = learning.model.solver.store.lows([x for _, x, _ in columns])
            point = [
                {kinds.NONE: actual, kinds.EQUAL: actual == value, kinds.AT_LEAST: actual >= value}[kind]
                for (kind, _, value), actual in zip(columns, values, strict=True)
            ]
            assert all(sum(k * point[at] for at, k in factors.items()) <= most for _, (factors, _, most) in found)
            learning.block()
            solutions += 1
    assert found and solutions


def problem_and_context(text):
    search = engine(cspl.parse(text), presolve=False)
    return search.problem(), search.context


ROUTES = [
    "for i in 0..3:\n    next[i] in 0..3 -> u[min(next[i], 3)] > u[i]",
    "for i in 0..3:\n    for j in 0..3: u[i] - u[j] + 4 * (next[i] == j) <= 3",
    "for i in 0..3:\n    for j in 0..3: next[i] == j -> u[j] >= u[i] + (i + j > 1)",  # 0 and 1 may form a cycle
]


@pytest.mark.parametrize("route", ROUTES)
def test_no_cut_from_positions_loses_a_solution(route, monkeypatch):
    prizes = [[0, 9, 2, 1, 0], [9, 0, 1, 3, 0], [1, 2, 0, 8, 0], [2, 1, 8, 0, 0]]
    text = f"var next[4] in 0..4\nvar u[4] in 0..2\n{route}\nmaximize sum({prizes}[i][next[i]] for i in 0..3)"
    hold_cuts_to_all_solutions(text, Forest, monkeypatch)


@pytest.mark.parametrize(
    "text",
    [
        "var p[2] in {0, 3, 400, 900}\np[0] != p[1]\n"
        "minimize sum(min(abs(x - k) for x in p) for k in [0, 5, 390, 880])",
        "var on[4] in bool\nsum(on) == 2\nmaximize sum(max((3 * i + k) % 7 * on[i] for i in 0..3) for k in 0..4)",
        "var x, y in 0..3\n"
        "minimize sum(min([9, k, 0, 5][x], [k, 7, 8, 2 * k][y] + 1, 6) for k in 0..4) - max(2 * x, 3 - x)",
    ],
)
def test_no_cut_on_a_nearest_term_loses_a_solution(text, monkeypatch):
    hold_cuts_to_all_solutions(text, Nearest, monkeypatch)


@pytest.mark.parametrize("seed", range(4))
def test_no_clique_loses_a_solution(seed, monkeypatch):
    """Rows with negative factors, and rows in which only some pairs conflict, give edges too."""
    chance = random.Random(seed)
    sides = [f"x[{at}]" if chance.random() < 0.6 else f"(1 - x[{at}])" for at in range(9)]
    lines = [f"{one} + {other} <= 1" for one, other in itertools.combinations(sides, 2) if chance.random() < 0.55]
    lines += ["6 * {} + 5 * {} + 4 * {} + {} <= 9".format(*chance.sample(sides, 4)) for _ in range(2)]
    gain = " + ".join(f"{chance.randint(7, 9)} * {side}" for side in sides)
    text = "\n".join(["var x[9] in bool", *lines, f"maximize {gain}"])
    hold_cuts_to_all_solutions(text, Cliques, monkeypatch)


def test_a_program_is_charged_all_its_work():
    text, cost = BOUNDS["sites that must be open"]
    linear = Relaxed(*problem_and_context(text))
    linear.improve_on({}, cost + 1)
    while linear.advance() == kinds.PAUSED:
        assert linear.work == linear.model.solver.store.work
    assert linear.work > 0


def test_a_program_that_fills_up_goes_on_with_the_rows_that_it_has():
    text, bound = BOUNDS["the volume of bins"]
    assert at_root(text, max_effort=30).least_cost() < bound
    network = cspl.parse(text.replace("size = [5, 6, 4, 3, 7, 2, 5]", "size = [5, 6, 4, 3, 7, 2, 3]"))
    assert network.cost_of(list(engine(network, "linear", max_effort=30).improvements())[-1]) == 3


@pytest.mark.skipif(not COMPILED, reason="it takes minutes uncompiled")
def test_a_choice_with_no_cost_is_counted_under_the_program():
    chance = random.Random(1)
    costs = [chance.randint(25, 95) for _ in range(60)]
    gains = [25 * cost + chance.randint(-300, 300) for cost in costs]
    text = (
        f"var pick[60] in bool\nsum(pick) == 9\nsum(a * b for a, b in zip({costs}, pick)) <= 500\n"
        f"let gain = sum(a * b for a, b in zip({gains}, pick))\n"
    )
    best = cspl.solve(cspl.parse(f"{text}maximize gain")).objective
    search = engine(cspl.parse(f"{text}gain >= {best}"))
    assert search.count() == 1
    assert search.statistics.conflicts < 100_000  # of 15 billion ways to pick nine
