import random

import pytest

from cspl.engine import COMPILED
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.shop.reading import Shop
from cspl.engine.local.shop.tabu import Tabu
from tests.engine.local.models import check_solution, search_for
from tests.engine.local.test_annealing import best_by_exact_search, run

IN_ORDER = "for j in J for k in K if k > 0: s[j, k - 1] + p(j, k - 1) <= s[j, k]\n"
MACHINES = "for q in K: no_overlap([s[j, k] for j, k in on(q)], [p(j, k) for j, k in on(q)])\n"
PAIRS = (
    "for q in K for a, b in on(q) for c, e in on(q) if a < c: s[a,b] + p(a,b) <= s[c,e] or s[c,e] + p(c,e) <= s[a,b]\n"
)
OWN_PAIRS = "for j in J for a in K for b in range(a): s[j,a] + d[j][a] <= s[j,b] or s[j,b] + d[j][b] <= s[j,a]\n"
FIXED = "def p(j, k) = d[j][k]\n"
LAST_END = "minimize max(s[j, k] + p(j, k) for j in J for k in K)"
SHOPS = {
    "job": FIXED + IN_ORDER + MACHINES + LAST_END,
    "pairs": FIXED + IN_ORDER + PAIRS + LAST_END,
    "twice": FIXED + IN_ORDER + MACHINES + PAIRS + LAST_END,
    "ends": FIXED + "for j in J: s[j, 0] >= d[j][0]\nfor j in J for k in K if k > 0: s[j, k - 1] + d[j][k] <= s[j, k]\n"
    "for q in K: no_overlap([s[j, k] - p(j, k) for j, k in on(q)], [p(j, k) for j, k in on(q)])\nminimize max(s)",
    "open": FIXED + MACHINES + "for j in J: no_overlap(s[j], d[j])\n" + LAST_END,
    "open pairs": FIXED + PAIRS + OWN_PAIRS + LAST_END,
    "late": FIXED + IN_ORDER + MACHINES + "for j in J: s[j, 0] >= 2 * j\n"
    "var late in -99..999\nfor j in J: s[j, -1] + d[j][-1] - 5 * j <= late\nminimize late",
    "flexible": "var m[J, K] in 0..1\ndef p(j, k) = d[j][k] + (1 + j % 3) * m[j, k]\n"
    + IN_ORDER
    + "for q in K: no_overlap([s[j, k] for j in J for k in K],"
    " [p(j, k) * ((route[j][k] + m[j, k]) % len(K) == q) for j in J for k in K])\n" + LAST_END,
}


def shop_model(rules, seed, jobs=4, machines=3, longest=9):
    rng = random.Random(seed)
    durations = [[rng.randint(1, longest) for _ in range(machines)] for _ in range(jobs)]
    routes = [rng.sample(range(machines), machines) for _ in range(jobs)]
    return (
        f"let d = {durations}\nlet route = {routes}\nlet J = range({jobs})\nlet K = range({machines})\n"
        f"var s[J, K] in 0..{2 * sum(map(sum, durations))}\ndef on(q) = [(j, route[j].index(q)) for j in J]\n{rules}"
    )


def started(text, seed=0):
    network, search = search_for(text, seed)
    search.advance(1)
    return network, search


@pytest.mark.parametrize("kind", SHOPS)
def test_its_schedules_are_right_and_reach_the_optimum(kind):
    seeds, reached = range(6 if COMPILED else 2), 0
    for seed in seeds:
        network, search = started(shop_model(SHOPS[kind], seed), seed)
        shop = Shop(search.model, search.graph)
        assert len(shop.options) == (12 if kind == "flexible" else 0)
        tabu = Tabu(shop, search.chance, 3, 0)
        assert tabu.best == search.cost
        for _ in range(40):
            tabu.run(30_000 if COMPILED else 2_000)
            settings = tabu.settings()
            search.stepper.move_to(list(settings), list(settings.values()))
            assert search.graph.broken_count == 0 and search.graph.value(search.graph.cost) <= tabu.best
        check_solution(network, search)
        optimum = network.cost_of(best_by_exact_search(network))
        assert tabu.best >= optimum
        reached += tabu.best == optimum
    assert reached >= len(seeds) - 1


@pytest.mark.parametrize(
    "rules",
    [
        IN_ORDER + MACHINES + "minimize sum(s)",
        IN_ORDER + MACHINES + "s[0, 1] <= s[0, 0] + 9\n" + LAST_END,
        IN_ORDER + "cumulative(s[:, 0], [2] * 4, [1] * 4, 2)\n" + LAST_END,
        IN_ORDER + "no_overlap(list(s[:, 0]) + [3], [2] * 5)\n" + LAST_END,
        IN_ORDER + "for a in J for b in range(a): s[a, 0] + b + 1 <= s[b, 0] or s[b, 0] + 2 <= s[a, 0]\n" + LAST_END,
    ],
)
def test_what_is_no_shop(rules):
    _, search = started(shop_model(FIXED + rules, 0))
    with pytest.raises(Unsupported):
        Shop(search.model, search.graph)


@pytest.mark.skipif(not COMPILED, reason="too much work for plain Python")
@pytest.mark.parametrize("more", ["", "s[0, 0] + s[1, 0] >= 150\n"])
def test_a_larger_shop_with_and_without_a_constraint_that_it_leaves_out(more):
    network, search = started(shop_model(more + SHOPS["job"], 0, 10, 10, 99))
    first = search.cost
    assert run(network, search, 30_000_000) < (first or 10**9) * 0.95
