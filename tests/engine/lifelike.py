"""Small models with what real ones have, and random expressions lack: equal items, like bins, data that is nearly
symmetric, sparse wide domains and large units. Each has at most a few thousand assignments."""

import random
import sys

import cspl
from cspl.engine.engine_search import EngineSearch
from cspl.engine.parameters import Parameters

UNITS = [1, 1, 60, 60_000, 2**33 + 1]


def sizes(rng, count, unit):
    """Many are equal, and now and then one is off by a hair."""
    values = [rng.choice([2, 3, 3, 5]) * unit for _ in range(count)]
    values[rng.randrange(count)] += rng.random() < 0.3
    return values


def bins(rng, unit):
    weights = sizes(rng, 5, unit)
    rooms = [rng.choice([6, 7, 8]) * unit] * 3
    rooms[rng.randrange(3)] += rng.choice([0, 0, 1, unit])
    load = "sum(w[i] for i in 0..4 if bin[i] == b)"
    lines = [f"let w = {weights}", f"let room = {rooms}", "var bin[5] in 0..2", f"for b in 0..2: {load} <= room[b]"]
    lines += rng.sample(["bin[0] != bin[1]", "bin[4] != 0", "bin[2] <= bin[3]"], rng.choice([0, 0, 1]))
    goals = ["len(set(bin))", f"max({load} for b in 0..2)", "max(bin)", "sum(bin[i] == bin[4] for i in 0..3)"]
    return lines, rng.choice(goals)


def rolls(rng, unit):
    lines = [f"let w = {sizes(rng, 3, unit)}", "var x[3, 2] in 0..1", "var used[2] in bool"]
    lines += ["for i in 0..2: sum(x[i]) >= 1"]
    lines += [f"for b in 0..1: sum(w[i] * x[i, b] for i in 0..2) <= {rng.choice([6, 8, 11]) * unit} * used[b]"]
    return lines, f"sum(used) * {unit} + sum(x)"


def tasks(rng, unit):
    times = {rng.choice([0, 2, 3, 5, 6, 8]) * unit for _ in range(5)} | {0, 9 * unit}
    lines = [f"let d = {sizes(rng, 4, unit)}", f"var s[4] in {times}"]
    lines += [rng.choice(["no_overlap(s, d)", "cumulative(s, d, [1, 2, 1, 2], 3)"])]
    return lines, rng.choice(["max(s[i] + d[i] for i in 0..3)", "sum(s)", "s[0] + 2 * s[1] + 2 * s[2] + 3 * s[3]"])


def tour(rng, unit):
    spots = [rng.choice([0, 0, 1, 9, 10]) for _ in range(5)]
    table = [[(abs(one - other) + (one < other)) * unit for other in spots] for one in spots]
    return [f"let d = {table}", "var next[5] in 0..4", "circuit(next)"], "sum(d[i][next[i]] for i in 0..4)"


def colors(rng, unit):
    count = rng.choice([5, 6])
    edges = [(a, b) for a in range(count) for b in range(a) if rng.random() < 0.6]
    values = rng.choice([f"1..{9 - count}", f"{{0, {unit}, {5000 * unit}}}"])
    lines = [f"var c[{count}] in {values}", f"for a, b in {edges}: c[a] != c[b]"]
    return lines, rng.choice(["max(c)", "max(c)", "count(c, c[0])"])


def choices(rng, unit):
    pairs = [(a, b) for a in range(8) for b in range(a) if rng.random() < 0.35]
    lines = [f"let w = {sizes(rng, 8, unit)}", "var x[8] in bool", f"for a, b in {pairs}: x[a] + x[b] <= 1"]
    lines += [f"sum(w[i] * x[i] for i in 0..7) <= {rng.randint(6, 12) * unit + unit // 2}"]
    return lines, f"-sum({[rng.choice([7, 8, 8, 9]) for _ in range(8)]}[i] * x[i] for i in 0..7)"


def sites(rng, unit):
    spots = {rng.choice([0, 3, 40, 90, 5000]) * unit for _ in range(4)} | {unit, 7 * unit}
    towns = [rng.choice([0, 5, 39, 88]) * unit for _ in range(4)]
    lines = [f"var p[3] in {spots}", rng.choice(["alldiff(p)", "p[0] != p[1]", "p[0] + p[1] > p[2]", "p[0] > 1"])]
    return lines, f"sum(min(abs(x - town) for x in p) for town in {towns})"


def shifts(rng, unit):
    lines = ["var at[3, 2] in 0..2", f"for d in 0..1 for s in 1..2: count(at[:, d], s) >= {rng.choice([0, 1, 1])}"]
    lines += [f"for p in 0..2: sum({unit} * (s != 0) for s in at[p]) <= {rng.choice([1, 2, 2]) * unit}"]
    return lines, rng.choice(["sum(at[p, 0] != at[p, 1] for p in 0..2)", "-count(at, 0)"])


FAMILIES = [bins, rolls, tasks, tour, colors, choices, sites, shifts]


def lifelike(seed, unit=None):
    """With an objective; `feasible()` gives it without."""
    rng = random.Random(seed)
    lines, goal = FAMILIES[seed % len(FAMILIES)](rng, unit or rng.choice(UNITS))
    return cspl.parse("\n".join([*lines, f"minimize {goal}"]))


def print_runs(seeds):
    """The solutions and the work of each strategy that proves, in units past 32 bits: for comparing two builds."""
    for seed in seeds:
        network = lifelike(seed, unit=[60_000, 2**33 + 1, 2**44 + 3][seed % 3])
        for name in ("depth-first", "learning", "linear"):
            parameters = Parameters(forced=[name, "probing", "row-symmetry"], slice=2000).only(name, "depth-first")
            search = EngineSearch(network, None, parameters)
            found = list(search.improvements())
            print(seed, found, {name: record.work for name, record in search.statistics.strategies.items()})


if __name__ == "__main__":
    print_runs(range(int(sys.argv[1]) if sys.argv[1:] else len(FAMILIES)))
