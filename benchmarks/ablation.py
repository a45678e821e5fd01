"""What each mechanism of the engine is worth: every family is solved with all of them, and with each switched off.

    python benchmarks/ablation.py [--mechanism NAME]... [--family NAME]... [--work MILLIONS] [--seeds N]

It counts the engine's work and not time, so the table is the same on every machine. A mechanism pays on a family if,
on most seeds, the run without it misses a proof, takes half as much work again, or ends half a percent worse.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import NamedTuple

import instances

import cspl
from cspl.budget import Budget, Stopped
from cspl.engine.engine_search import EngineSearch
from cspl.engine.parameters import DEFAULTS, LISTERS, MECHANISMS, Parameters
from cspl.network.network import Network
from cspl.network.search import Settings, Statistics

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE / "everyday"))
import generators  # noqa: E402

MORE_WORK, WORSE_COST = 1.5, 0.005
Family = Callable[[int], Network]  # from a seed


def everyday(kind: str, size: int) -> Family:
    model = HERE / "everyday" / "models" / f"{kind}.csp"
    return lambda seed: cspl.load(model, getattr(generators, kind)(Random(seed), size))


def puzzle(kind: str, *sizes: int) -> Family:
    return lambda seed: cspl.load(HERE / "models" / f"{kind}.csp", instances.GENERATORS[kind](*sizes, seed))


def on_graph(text: str, vertices: int, edges: int) -> Family:
    def network(seed: int) -> Network:
        rng = Random(seed)
        pairs = sorted({tuple(sorted(rng.sample(range(vertices), 2))) for _ in range(edges)})
        weights = [rng.randint(20, 99) for _ in range(vertices)]
        return cspl.parse(f"let n = {vertices}\nlet edges = {pairs}\nlet weight = {weights}\n{text}")

    return network


LOAD = "sum(weight[j] for j in range(n) if on[j] == m)"
EXCLUSIVE = "for a, b in edges: x[a] + x[b] <= 1"
LOTS = """var make[n], stock[n] in 0..400
var run[n] in bool
for t in range(n):
    make[t] <= 400 * run[t]
    stock[t] == (stock[t - 1] if t else 0) + make[t] - weight[t]
minimize 300 * sum(run) + sum(stock)"""
NEAREST = """let distance = [[abs(weight[t] - weight[s]) + abs(weight[t + 1] - weight[s + 1]) for s in range(0, 40, 2)]
    for t in range(0, n, 2)]
var at[5] in 0..19
minimize sum(min(row[site] for site in at) for row in distance)"""
APART = "for a, b in edges: on[a] != on[b]"
FAMILIES: dict[str, Family] = {
    "latin": puzzle("latin", 30, 42),
    "sat": puzzle("sat", 170),
    "jobshop": puzzle("jobshop", 10, 8),
    "knapsack": puzzle("knapsack", 40, 5),
    "tour": puzzle("tour", 35),
    "large_knapsack": puzzle("knapsack", 100, 3),
    "lots": on_graph(LOTS, 30, 0),
    "packing": on_graph(f"var x[n] in bool\n{EXCLUSIVE}\nmaximize sum(w * b for w, b in zip(weight, x))", 100, 700),
    "project": everyday("project", 45),
    "due_dates": everyday("due_dates", 12),
    "vans": everyday("vans", 12),
    "bins": everyday("bins", 30),
    "electives": everyday("electives", 60),
    "crews": everyday("crews", 40),
    "changeovers": everyday("changeovers", 9),
    "flexible_shop": everyday("flexible_shop", 7),
    "depots": everyday("depots", 30),
    "clinics": everyday("clinics", 40),
    "nearest": on_graph(NEAREST, 90, 0),
    "colors": on_graph("var c[n] in 1..12\nfor a, b in edges: c[a] != c[b]\nminimize max(c)", 60, 700),
    "soft_colors": on_graph("var c[n] in 1..3\nfor a, b in edges: prefer c[a] != c[b]", 60, 170),
    "two_teams": on_graph("var c[n] in bool\nfor a, b in edges: prefer c[a] != c[b] weight weight[a] // 20", 100, 140),
    "cover": on_graph("var x[n] in bool\nfor a, b in edges: x[a] or x[b]\nminimize sum(x)", 130, 330),
    "machines": on_graph(f"var on[n] in 1..6\nminimize max({LOAD} for m in 1..6)", 16, 0),
    "full_vans": on_graph(f"var on[n] in 1..5\nfor m in 1..5: {LOAD} <= (sum(weight) + 4) // 5", 17, 0),
    "full_tables": on_graph(f"var on[n] in 1..5\nfor m in 1..5: count(on, m) <= n // 5\n{APART}", 50, 270),
    "count_colors": on_graph("var c[n] in 1..3\nfor a, b in edges: c[a] != c[b]", 32, 44),
}


class Outcome(NamedTuple):
    is_proved: bool
    cost: int | None
    work: int

    def __str__(self) -> str:
        answer = "" if self.cost is None else f"{self.cost} "
        return f"{answer}in {self.work / 1e6:.0f}" if self.is_proved else f"{answer}open"

    def beats(self, other: "Outcome") -> bool:
        if self.is_proved:
            return not other.is_proved or other.work > MORE_WORK * self.work
        if other.is_proved or self.cost is None:
            return False
        return other.cost is None or other.cost - self.cost > WORSE_COST * abs(self.cost)


class WorkBudget(Budget):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self.limit, self.statistics = limit, Statistics()

    @property
    def work(self) -> int:
        return sum(record.work for record in self.statistics.strategies.values())

    def check(self) -> None:
        if self.work > self.limit:
            raise Stopped("work limit")


def run(network: Network, counts: bool, parameters: Parameters, limit: int) -> Outcome:
    budget, cost = WorkBudget(limit), None
    search = EngineSearch(network.stage(0, ()) if network.optimizes else network, Settings(budget=budget), parameters)
    budget.statistics = search.statistics
    try:
        if network.optimizes:
            for values in search.improvements():
                cost = search.network.cost_of(values)
        elif counts:
            search.count()
        else:
            search.first()
    except Stopped:
        return Outcome(False, cost, budget.work)
    return Outcome(True, cost, budget.work)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--mechanism", action="append", choices=MECHANISMS, metavar="NAME")
    parser.add_argument("--family", action="append", choices=FAMILIES, metavar="NAME")
    parser.add_argument("--work", type=int, default=400, metavar="MILLIONS")
    parser.add_argument("--seeds", type=int, default=3, metavar="N")
    options = parser.parse_args()
    pays: dict[str, list[str]] = {mechanism: [] for mechanism in options.mechanism or MECHANISMS}
    limit = options.work * 10**6
    for family in options.family or FAMILIES:
        networks, counts = list(map(FAMILIES[family], range(options.seeds))), family.startswith("count_")
        whole = [run(network, counts, DEFAULTS, limit) for network in networks]
        print(f"{family}: {', '.join(map(str, whole))}", flush=True)
        for mechanism in (each for each in pays if counts or each not in LISTERS):
            without = [run(network, counts, DEFAULTS.without(mechanism), limit) for network in networks]
            if 2 * sum(map(Outcome.beats, whole, without)) > options.seeds:
                pays[mechanism].append(family)
            if without != whole:
                print(f"  without {mechanism}: {', '.join(map(str, without))}", flush=True)
    print("\n| Mechanism | Pays on |\n|---|---|")
    for mechanism, families in pays.items():
        print(f"| `{mechanism}` | {', '.join(families) or 'none'} |")


if __name__ == "__main__":
    main()
