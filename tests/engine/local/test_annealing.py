import random

import pytest

import cspl
from cspl.budget import Budget
from cspl.engine import COMPILED
from cspl.engine.engine_search import EngineSearch
from cspl.engine.local.annealing import LocalSearch
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.reading.structure import Structure
from cspl.engine.parameters import DEFAULTS
from tests.engine.local import models
from tests.engine.local.models import check_solution, problem_of, search_for
from tests.random_networks import random_network

compiled_only = pytest.mark.skipif(not COMPILED, reason="too much work for plain Python")


def best_by_exact_search(network):
    search = EngineSearch(network, None, DEFAULTS.only("learning"))
    return [None, *search.improvements()][-1]


def searched_cost(network, values):
    """Without the scale and the offset that the normal form takes out."""
    return problem_of(network).cost_of(dict(zip(network.variables, values, strict=True)))


def run(network, search, work, target=None):
    """Every solution on the way is checked."""
    checked = None
    while search.work < work and search.cost != search.least_cost and (target is None or search.cost != target):
        search.advance(work // 100)
        if search.cost != checked:
            check_solution(network, search)
            checked = search.cost
    return search.cost


@pytest.mark.parametrize("model", [models.tour_model, models.schedule_model, models.assignment_model])
def test_it_finds_the_optimum_of_small_models_in_any_spelling(model, short_rounds):
    seeds, reached = range(30 if COMPILED else 6), 0
    for seed in seeds:
        network, search = search_for(model(seed), seed)
        best = best_by_exact_search(network)
        target = best and searched_cost(network, best)
        reached += run(network, search, 3_000_000 if COMPILED else 100_000, target) == target
    assert reached >= (0.9 if COMPILED else 0.5) * len(seeds)


def test_its_solutions_of_random_networks_are_right(short_rounds):
    solved = 0
    for seed in range(150 if COMPILED else 30):
        network = random_network(seed, optimize=seed % 2 == 1)
        problem = problem_of(network) if all(variable.domain for variable in network.variables) else None
        try:
            solved += problem is not None and run(network, LocalSearch(problem, seed, Budget()), 20_000) is not None
        except Unsupported:
            continue
    assert solved >= (50 if COMPILED else 10)


@pytest.mark.parametrize("chain", models.CHAINS)
def test_times_along_a_circuit_follow(chain):
    text = models.data(random.Random(0), 5) + f"var next[S] in S\nvar t[S] in 0..60\ncircuit(next)\nt[0] == 0\n{chain}"
    network, search = search_for(text)
    assert len(search.settable) == 5
    search.advance(1)
    check_solution(network, search)


@pytest.mark.parametrize("machines", models.MACHINES)
def test_starts_follow_from_the_order(machines):
    text = models.data(random.Random(0), 4) + f"let p = [2, 3, 1, 2]\nvar s[S] in 0..60\nvar m[S] in 0..1\n{machines}"
    structure = Structure(problem_of(cspl.parse(text + "\ns[0] + 2 <= s[3]\nminimize max(s)")), Budget())
    assert [start.name for start in structure.tasks.number] == ["s[0]", "s[1]", "s[2]", "s[3]"]
    assert not structure.may_wait


@pytest.mark.parametrize(
    ("text", "moved"),
    [
        ("var x[4] in 0..9\nvar y, z in 0..99\ny == x[0] * x[1]\nz - y - x[2] == 3\nx[3] != z", 4),
        ("var x[4] in 0..9\nsum(x) == 12", 4),
        ("var x in 1..3\nvar size in {0, 5, 10}\nsize >= 2 * x\nminimize size + abs(x - 2)", 1),
        ("var x, y in 0..9\nx == y * y\ny == x // 2", 1),
        ("var x[3, 4] in bool\nfor i in 0..2: sum(x[i]) == 1", 3),
        ("var x[3] in 0..9\nvar top in 0..20\nalldiff(x)\nfor i in 0..2: top >= x[i] + i\nminimize top", 3),
        ("var a, b in 0..30\nvar first in bool\nfirst -> a + 3 <= b\nnot first -> b + 4 <= a", 2),
    ],
)
def test_only_decisions_are_moved(text, moved, short_rounds):
    network, search = search_for(text)
    assert len(search.settable) == moved
    assert run(network, search, 100_000) is not None


def circle(count):
    """Stops on a ring road, in a shuffled order. The shortest tour is once around it."""
    places = random.Random(0).sample(range(count), count)
    return [[min(abs(a - b), count - abs(a - b)) for b in places] for a in places]


TOUR = "param d\nvar next[len(d)] in range(len(d))\ncircuit(next)\nminimize sum(d[i][next[i]] for i in range(len(d)))"


@compiled_only
def test_a_long_tour():
    assert run(*search_for(TOUR, d=circle(80)), 40_000_000, 80) == 80


@compiled_only
def test_a_perfect_packing():
    rng = random.Random(0)
    cuts = [sorted(rng.sample(range(1, 40), 3)) for _ in range(10)]
    sizes = rng.sample([size for a, b, c in cuts for size in (a, b - a, c - b, 40 - c)], 40)
    text = (
        "param size\nvar bin[40] in 0..13\ndef load(b) = sum(s * (bin[i] == b) for i, s in enumerate(size))\n"
        "for b in 0..13: load(b) <= 40\nminimize sum(load(b) > 0 for b in 0..13)"
    )
    assert run(*search_for(text, size=sizes), 200_000_000, 10) == 10


def test_one_seed_gives_one_answer_whatever_the_slices(short_rounds):
    def solved(seed, work):
        _, search = search_for(TOUR, seed, d=circle(12))
        while search.work < 60_000:
            search.advance(min(work, 60_000 - search.work))
        return list(search.solution().values()), search.work

    assert solved(1, 3_000) == solved(1, 60_000) != solved(2, 60_000)


@pytest.mark.parametrize("model", [models.tour_model, models.schedule_model, models.assignment_model])
def test_it_takes_up_a_solution_from_elsewhere(model):
    for seed in range(8):
        network, search = search_for(model(seed))
        if (best := best_by_exact_search(network)) is not None:
            search.advance(1)
            search.take_up(dict(zip(network.variables, best, strict=True)), searched_cost(network, best))
            search._return_to_best()
            assert search.cost == searched_cost(network, best), seed
            check_solution(network, search)


def test_it_begins_at_a_start_that_is_partial_or_wrong(short_rounds):
    network = cspl.parse("var x[3] in 0..50\nvar next[4] in 0..3\ncircuit(next)\nx[0] * x[1] * x[2] == 47 * 43 * 41")
    start = dict(zip(network.variables, [43, 41, 47, 1, 0, 3, 99], strict=True))
    search = LocalSearch(problem_of(network), 0, Budget(), start)
    search.advance(1)
    check_solution(network, search)
    assert list(search.solution().values())[:3] == [43, 41, 47]
