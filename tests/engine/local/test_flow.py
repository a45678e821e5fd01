import random
from itertools import permutations

import pytest

import cspl
from cspl.engine import COMPILED
from cspl.engine.local.flow.insertion import FlowOrder
from cspl.structure import facts, words
from cspl.structure.flows import COST
from tests.engine.local.models import check_solution, search_for

EACH = "for k in N for m in M"
ENDS = f"{EACH}: t[k, m] == max(t[k - 1, m] if k > 0 else 0, t[k, m - 1] if m > 0 else 0) + p[job[k]][m]\n"
BOUNDS = (
    "for k in N: t[k, 0] >= p[job[k]][0]\n"
    f"{EACH} if k > 0: t[k, m] >= t[k - 1, m] + p[job[k]][m]\n"
    f"{EACH} if m > 0: t[k, m] - p[job[k]][m] >= t[k, m - 1]\n"
)
MACHINES = f"{EACH} if k > 0: t[k - 1, m] + p[job[k - 1]][m] <= t[k, m]\n"
STARTS = MACHINES + f"{EACH} if m > 0: t[k, m - 1] + p[job[k]][m - 1] <= t[k, m]\n"
NO_WAIT = MACHINES + f"{EACH} if m > 0: t[k, m - 1] + p[job[k]][m - 1] == t[k, m]\n"
BOTH = f"var e[N, M] in T\n{EACH}: e[k, m] == t[k, m] + p[job[k]][m]\n{EACH} if k > 0: t[k, m] >= e[k - 1, m]\n"
LAST, LAST_END = "minimize t[-1, -1]", "minimize t[-1, -1] + p[job[-1]][-1]"
TRANSPOSED = (
    ENDS.replace("t[k - 1, m]", "u[m, k - 1]").replace("t[k, m - 1]", "u[m - 1, k]").replace("t[k, m]", "u[m, k]")
)
# Each has the rules of a kind of shop, as `cost_of` takes them, and a spelling.
FLOWS = {
    "ends": ("", ENDS + LAST),
    "bounds": ("", BOUNDS + LAST),
    "transposed": ("", "var u[M, N] in T\n" + TRANSPOSED + "minimize u[-1, -1]"),
    "scaled": ("scaled", ENDS.replace("+ p", "+ 3 * p") + LAST),
    "greatest": ("", ENDS + "minimize max(t)"),
    "starts": ("", STARTS + LAST_END),
    "named span": ("", STARTS + f"var span in T\n{EACH}: span >= t[k, m] + p[job[k]][m]\nminimize span"),
    "named minutes": (
        "",
        f"var d[N, M] in T\n{EACH}: d[k, m] == p[job[k]][m]\n" + ENDS.replace("p[job[k]][m]", "d[k, m]") + LAST,
    ),
    "both": ("", BOTH + f"{EACH} if m > 0: t[k, m] >= e[k, m - 1]\nminimize e[-1, -1]"),
    "first machine": (
        "",
        "t[0, 0] == p[job[0]][0]\nfor k in N if k > 0: t[k, 0] == t[k - 1, 0] + p[job[k]][0]\n"
        + ENDS.replace(EACH, f"{EACH} if m > 0")
        + LAST,
    ),
    "blocking": ("blocking", STARTS + f"{EACH} if k > 0 and m + 1 in M: t[k, m] >= t[k - 1, m + 1]\n" + LAST_END),
    "no wait": ("hurried", NO_WAIT + LAST_END),
    "no wait from 0": ("hurried", NO_WAIT + "t[0, 0] == 0\n" + LAST_END),
    "no wait, both": ("hurried", BOTH + f"{EACH} if m > 0: t[k, m] == e[k, m - 1]\nminimize max(e)"),
    "releases": ("released", STARTS + "for k in N: t[k, 0] >= release[job[k]]\n" + LAST_END),
    "setups": ("setups", ENDS.replace("t[k - 1, m]", "t[k - 1, m] + setup[job[k - 1]][job[k]][m]") + LAST),
    "lateness": ("lateness", ENDS + "minimize max(t[k, -1] - due[job[k]] for k in N)"),
    "flow time": ("total", STARTS + "minimize sum(t[k, -1] + p[job[k]][-1] for k in N)"),
    "tardiness": ("tardiness", ENDS + "minimize sum(w[job[k]] * max(0, t[k, -1] - due[job[k]]) for k in N)"),
    "named tardiness": (
        "tardiness",
        BOUNDS + "var late[N] in T\nvar total in 0..99999\nfor k in N: late[k] >= t[k, -1] - due[job[k]]\n"
        "total == sum(late[k] * w[job[k]] for k in N)\nminimize total",
    ),
}


def instance(seed, jobs=6, machines=3):
    rng = random.Random(seed)

    def drawn(most, count):
        return [rng.randint(1, most) for _ in range(count)]

    return {
        "p": [drawn(30, machines) for _ in range(jobs)],
        "setup": [[drawn(15, machines) for _ in range(jobs)] for _ in range(jobs)],
        "release": drawn(12 * jobs, jobs),
        "due": drawn(25 * jobs, jobs),
        "w": drawn(4, jobs),
    }


def model(rules, data):
    jobs, machines = len(data["p"]), len(data["p"][0])
    return "".join(f"let {name} = {value}\n" for name, value in data.items()) + (
        f"let N = range({jobs})\nlet M = range({machines})\nlet T = 0..{100 * jobs * machines}\n"
        f"var job[N] in N\nalldiff(job)\n{'var t[N, M] in T' * ('t[' in rules)}\n{rules}"
    )


def cost_of(kind, data, order):
    """By running the shop."""
    free, ends = [0] * len(data["p"][0]), {}
    for previous, job in zip([None, *order], order, strict=False):
        minutes = [each * (3 if kind == "scaled" else 1) for each in data["p"][job]]
        time = data["release"][job] if kind == "released" else 0
        if kind == "hurried":
            time = max(each - sum(minutes[:machine]) for machine, each in enumerate(free))
        for machine, each in enumerate(minutes):
            setup = data["setup"][previous][job][machine] if kind == "setups" and previous is not None else 0
            time = max(time, free[machine] + setup)
            if kind == "blocking" and machine:
                free[machine - 1] = time
            free[machine] = time = time + each
        ends[job] = time
    if kind == "tardiness":
        return sum(data["w"][job] * max(0, end - data["due"][job]) for job, end in ends.items())
    if kind == "lateness":
        return max(end - data["due"][job] for job, end in ends.items())
    return sum(ends.values()) if kind == "total" else max(ends.values())


def flow_of(rules, data):
    return facts.read(cspl.parse(model(rules, data))).flow


@pytest.mark.parametrize("name", FLOWS)
def test_an_insertion_is_the_best_and_is_priced_as_the_shop_runs(name):
    (kind, rules), data, rng = FLOWS[name], instance(1, jobs=8), random.Random(0)
    order = FlowOrder(flow_of(rules, data))
    order.set_to(range(8))
    for _ in range(25):
        removed = rng.sample(range(8), rng.randint(1, 6))
        for item in removed:
            order.remove(item)
        for item in removed:
            rest = order.listed()
            costs = [cost_of(kind, data, [*rest[:place], item, *rest[place:]]) for place in range(len(rest) + 1)]
            assert order.best_insertion(item) == min(costs) == costs[order.place]
            order.insert(item, rng.randint(0, len(rest)))
        assert order.earliest()[-1][COST] == cost_of(kind, data, order.listed())


@pytest.mark.parametrize("name", FLOWS)
def test_its_proposals_are_solutions_and_reach_the_optimum(name):
    (kind, rules), data = FLOWS[name], instance(2)
    network, search = search_for(model(rules, data), 0)
    (excursion,) = search.excursions
    search.advance(1)
    excursion.begin()
    excursion.run(500_000 if COMPILED else 60_000)
    settings = excursion.settings()
    search.stepper.move_to(list(settings), list(settings.values()))
    assert excursion.is_whole
    assert search.cost == excursion.best == min(cost_of(kind, data, each) for each in permutations(range(6)))
    check_solution(network, search)


@pytest.mark.parametrize("name", ["blocking", "no wait"])
def test_it_finds_the_first_solution_of_a_shop_whose_times_are_hard_to_settle(name):
    (kind, rules), data = FLOWS[name], instance(6, jobs=25, machines=8)
    network, search = search_for(model(rules, data), 0)
    while search.cost is None:
        search.advance(1)
    check_solution(network, search)
    (excursion,) = search.excursions
    assert not search.attempts and search.cost == cost_of(kind, data, excursion.best_items)


def test_spellings_give_equal_facts():
    data = instance(3)
    steps = [flow_of(FLOWS[name][1], data).steps for name in ("ends", "transposed", "named minutes")]
    assert steps[0] == steps[1] == steps[2]
    assert flow_of(BOUNDS + LAST, data).steps.middle == steps[0].middle
    phrases = words.describe(facts.read(cspl.parse(model(STARTS + LAST_END, data))))
    assert "3 times (t) passed on from each position of the order to the next" in phrases


@pytest.mark.parametrize(
    "rules",
    [
        ENDS + "maximize t[-1, -1]",
        ENDS + "minimize sum(k * t[k, -1] for k in N)",
        ENDS.replace("+ p", "+ (k + 1) * p") + LAST,
        BOUNDS + "for k in N if k > 1: t[k, 0] >= t[k - 2, 2]\n" + LAST,
        "minimize sum(setup[job[k - 1]][job[k]][0] for k in N if k > 0)",
    ],
)
def test_other_models_of_an_order_are_no_flow(rules):
    assert flow_of(rules, instance(4)) is None


@pytest.mark.parametrize("place", [0, -1])
def test_an_item_may_be_pinned_to_an_end(place):
    data = instance(7, jobs=7)
    flow = flow_of(f"job[{place}] == 6\n" + FLOWS["setups"][1], data)
    order = FlowOrder(flow)
    for items in list(permutations(range(6)))[::37]:
        order.set_to(items)
        assert order.earliest()[-1][COST] == cost_of("setups", data, [*items, 6] if place else [6, *items])


def test_a_rule_that_the_flow_leaves_out_still_holds():
    data = instance(5)
    network, search = search_for(model(ENDS + "job[1] > job[2]\njob[2] > job[4]\n" + LAST, data), 0)
    assert search.excursions
    while search.cost is None and search.work < 3_000_000:
        search.advance(50_000)
    check_solution(network, search)
    assert search.cost >= min(cost_of("", data, each) for each in permutations(range(6)) if each[1] > each[2] > each[4])
