"""The folded problem never has a higher optimum than the model, and sees volumes and shortages however they are put."""

import os
import random

import pytest

import cspl
from cspl.network.network import Constraint, Network, Objective
from cspl.structure.facts import read
from cspl.structure.totals import folded
from tests.engine.harness import engine
from tests.engine.test_forced import case
from tests.random_networks import least_cost, random_network

LOAD = "sum(w[i] for i in Items if bin[i] == b)"
FITS = f"for b in Bins: {LOAD} <= 10\n"
USED = "var used[Bins] in bool\nminimize sum(used)\n"
LOADS = f"var load[Bins] in 0..10\nfor b in Bins: load[b] == {LOAD}\n"
SPELLINGS = [
    FITS + "minimize len(set(bin))",
    FITS + "minimize max(bin) + 1",
    FITS + "var last in 1..len(Bins)\nfor i in Items: bin[i] < last\nminimize last",
    FITS + f"minimize sum({LOAD} > 0 for b in Bins)",
    FITS + "minimize sum(count(bin, b) >= 1 for b in Bins)",
    FITS + "minimize sum(b in bin for b in Bins)",
    USED + FITS + "for i in Items for b in Bins: bin[i] == b -> used[b]",
    USED + FITS + "for i in Items: used[bin[i]]",
    USED + f"for b in Bins: {LOAD} <= 10 * used[b]",
    USED + LOADS + "for b in Bins: used[b] == (load[b] > 0)",
    LOADS + "minimize sum(load[b] != 0 for b in Bins)",
    USED + "var x[Items, Bins] in bool\nfor i in Items: sum(x[i]) == 1\n"
    "for b in Bins: sum(w[i] * x[i, b] for i in Items) <= 10\nfor i in Items for b in Bins: x[i, b] <= used[b]",
]
SHORT = """var shift[30, 31] in {early, late, night, off}
let hours = {early: 8, late: 8, night: 10, off: 0}
for d in range(31):
    count(shift[:, d], early) >= 10
    sum(s == late for s in shift[:, d]) == 7
    count(shift[:, d], night) == 3
"""


def packing(weights, bins, spelling):
    return cspl.parse(
        f"let w = {weights}\nlet Items = range(len(w))\nlet Bins = range({bins})\nvar bin[Items] in Bins\n{spelling}"
    )


def bound(network):
    """In the network's own cost; None if it is refuted."""
    facts = read(network)
    if facts.form.refuted:
        return None
    if (form := folded(facts)) is None:
        return float("-inf")
    small = Network()
    small.variables, small.constraints = list(form.domains), list(map(Constraint, form.conditions))
    small.objectives = [Objective(form.cost)]
    costs = [small.cost_of(values) for values in engine(small).improvements()]
    return facts.form.scale * costs[-1] + facts.form.offset if costs else None


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_volume_bound_however_the_bins_are_counted(spelling):
    assert bound(packing([3, 4, 5, 7, 2] * 4, 14, spelling)) == 9
    for seed in range(3):
        small = packing(random.Random(seed).choices([0, 2, 5, 7], k=4), 4, spelling)
        assert bound(small) <= cspl.solve(small).objective


def test_the_mean_load_bounds_the_greatest():
    assert bound(packing([3, 4, 5, 7, 2] * 4, 14, f"minimize max({LOAD} for b in Bins)")) == 6


def test_a_set_has_at_least_one_member():
    assert bound(cspl.parse("var room[5, 3] in 1..4\nminimize sum(len(set(room[c])) - 1 for c in 0..4)")) == 0


@pytest.mark.parametrize("goal", ["", "minimize sum(shift[p, 0] != shift[p, 1] for p in range(30))"])
@pytest.mark.parametrize(
    "contract",
    ["sum(s != off for s in shift[p]) <= 19", "count(shift[p], off) >= 12", "sum(hours[s] for s in shift[p]) <= 170"],
)
def test_a_shortage_is_refuted(contract, goal):
    assert bound(cspl.parse(f"{SHORT}for p in range(30): {contract}\n{goal}")) is None


def test_the_engine_refutes_a_shortage_by_its_totals():
    result = cspl.solve(cspl.parse(f"{SHORT}for p in range(30): count(shift[p], off) >= 12"))
    assert [row["name"] for row in result.strategies if row["bounds"]] == ["totals"]


def test_a_shortage_is_seen_beside_a_cost_that_tells_all_variables_apart():
    goal = "minimize sum((31 * p + d) * (shift[p, d] == night) for p in range(30) for d in range(31))"
    network = cspl.parse(f"{SHORT}for p in range(30): count(shift[p], off) >= 12\n{goal}")
    assert engine(network, "totals").first() is None


def test_amounts_may_be_split():
    text = "var ship[8, 2] in 0..3\nfor c in 0..7: sum(ship[c]) == 3\nfor w in 0..1: sum(ship[:, w]) <= 11 + 2 * w"
    assert bound(cspl.parse(f"{text}\nminimize sum(ship[:, 0])")) <= 11


def test_no_bound_passes_an_optimum():
    networks = [case(seed)[0] for seed in range(24)] + [random_network(seed, optimize=True) for seed in range(150)]
    useful = 0
    for place, network in enumerate(networks):
        if (least := least_cost(network)) is not None:
            found = bound(network.stage(0))
            assert found is not None and found <= least, place
            useful += found > float("-inf")
    assert useful > 15


def tallies(seed):
    """Limits on loads and counts in any direction, with flags and maxima that they may or may not raise."""
    rng = random.Random(seed)
    lines = [f"let w = {rng.choices([-1, 0, 1, 2, 3, 3, 5], k=4)}", "var x[4] in 0..2", "var used[3] in bool"]
    load = "sum(w[i] for i in 0..3 if x[i] == b)"
    amounts = [load, load, "count(x, b)", "sum(each != b for each in x)", "sum([1, 0, 4][each] * b for each in x)"]
    limits = [lambda: rng.randint(0, 6), lambda: f"{rng.randint(2, 7)} * used[b]", lambda: "[2, 6, 3][b]"]
    for _ in range(rng.randint(1, 2)):
        operator = rng.choice(["<=", "<=", "<=", "<", ">=", "=="])
        lines += [
            f"for b in {rng.choice(['0..2', '0..2', '1..2'])}: {rng.choice(amounts)} {operator} {rng.choice(limits)()}"
        ]
    links = [
        "x[i] == b -> used[b]",
        "x[i] != b -> used[b]",
        "used[x[i]]",
        "used[b] -> x[i] == b",
        "x[i] <= b + used[b]",
    ]
    lines += [
        f"for i in 0..{rng.choice([2, 3, 3])} for b in 0..2: {each}" for each in rng.sample(links, rng.randrange(2))
    ]
    goals = ["len(set(x))", "max(x)", "min(x)", "sum(used)", "max(x[:3]) + x[3]", "count(x, 1)"]
    goals += [f"{kind}({load} for b in 0..2)" for kind in ("max", "min")]
    goals += [f"sum({load} {test} for b in 0..2)" for test in ("> 0", "!= 0", ">= 2", "< 1")]
    goal = " + ".join(f"{rng.choice([1, 1, 3, -1])} * ({each})" for each in rng.sample(goals, rng.randint(1, 2)))
    return cspl.parse("\n".join([*lines, f"minimize {goal}"]))


@pytest.mark.parametrize("seed", range(int(os.environ.get("CSPL_SEEDS", 30))))
def test_totals_and_least_loads_keep_the_optimum_of_any_tally(seed):
    network = tallies(seed)
    least, found = least_cost(network), bound(network.stage(0))
    assert least is None or (found is not None and found <= least)
    assert min(map(network.cost_of, engine(network.stage(0), "depth-first").improvements()), default=None) == least
