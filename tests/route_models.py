"""Models of routes in many spellings, on made-up data."""

import math
import random

import cspl


def data(stops, seed=0, vans=2):
    chance = random.Random(seed)
    places = [(chance.uniform(0, 60), chance.uniform(0, 60)) for _ in range(stops + 1)]
    opens = [0] + [chance.randrange(0, 120) for _ in range(stops)]
    demand = [0] + [chance.randint(1, 9) for _ in range(stops)]
    return {
        "km": [[round(math.dist(a, b)) for b in places] for a in places],
        "demand": demand,
        "opens": opens,
        "closes": [400] + [start + 110 for start in opens[1:]],
        "capacity": math.ceil(1.25 * sum(demand) / vans),
        "vans": vans,
    }


def network(text, values):
    return cspl.parse("".join(f"let {name} = {value}\n" for name, value in values.items()) + text)


LISTS = """
let Stops = 1..len(km) - 1
var route[vans] in partitions(Stops)
def legs(r) = pairwise([0, *r, 0])
def length(r) = sum(km[a][b] for a, b in legs(r))
let driven = sum(length(r) for r in route)
"""
SUCCESSORS = """
let spot = [0] * vans + [s for s in 1..len(km) - 1]
let All = range(len(spot))
var next[All] in All
circuit(next)
let driven = sum(km[spot[i]][spot[next[i]]] for i in All)
"""
_LOADED = SUCCESSORS + "minimize driven\nhidden var load[All] in 0..capacity\nfor i in range(vans): load[i] == 0\n"
_BEGIN = "hidden var begin[s] in opens[s]..closes[s] for s in Stops\n"
_LABELED = (
    SUCCESSORS
    + """
hidden var van[All] in range(vans)
for i in range(vans): van[i] == i
for i in All: next[i] >= vans -> van[next[i]] == van[i]
"""
)
_TIMED = """
hidden var begin[i] in opens[spot[i]]..closes[spot[i]] for i in All
for i in All: next[i] >= vans -> begin[next[i]] >= begin[i] + 5 * (i >= vans) + km[spot[i]][spot[next[i]]]
"""

# The spellings of each problem must come to the same tables, with no rule left over.
SPELLINGS = {
    "capacity": [
        LISTS + "minimize driven\nfor r in route: sum(demand[s] for s in r) <= capacity",
        LISTS + "minimize 60 * driven + 1\nfor r in route: not 2 * capacity < sum(2 * demand[s] for s in r)",
        LISTS + "maximize -driven\nfor r in route for load in accumulate(demand[s] for s in r): load <= capacity",
        LISTS
        + "minimize driven\nhidden var load[Stops] in 0..capacity\n"
        + "for r in route for a, b in pairwise([0, *r]): load[b] == (0 if a == 0 else load[a]) + demand[b]",
        _LOADED + "for i in All: next[i] >= vans -> load[next[i]] == load[i] + demand[spot[next[i]]]",
        _LOADED + "for i in All: spot[next[i]] == 0 or 3 * load[i] <= 3 * (load[next[i]] - demand[spot[next[i]]])",
        _LOADED + "for i in All for j in All if i != j >= vans: next[i] == j -> load[j] == load[i] + demand[spot[j]]",
        _LOADED
        + "for i in All for j in All if i != j >= vans: "
        + "load[j] >= load[i] + demand[spot[j]] - 3 * capacity * (next[i] != j)",
        _LOADED.replace("load[i] == 0", "load[i] == capacity")
        + "for i in All: next[i] >= vans -> load[next[i]] == load[i] - demand[spot[next[i]]]",
        _LOADED.replace("next[All] in All", "after[All] in 1..len(All)\nlet next = [a - 1 for a in after]")
        + "for i in All: next[i] >= vans -> load[next[i]] == load[i] + demand[spot[next[i]]]",
        _LOADED.replace("minimize driven", "var total in 0..9999\ntotal == driven\nminimize total")
        + "for i in All: next[i] >= vans -> load[next[i]] == load[i] + demand[spot[next[i]]]",
    ],
    "windows": [
        LISTS
        + _BEGIN
        + "minimize driven\n"
        + "for r in route for a, b in pairwise([0, *r]): begin[b] >= (0 if a == 0 else begin[a] + 5) + km[a][b]",
        LISTS
        + _BEGIN
        + "minimize driven\nfor r in route for a, b in pairwise([0, *r]):\n"
        + "    begin[b] == max(opens[b], (0 if a == 0 else begin[a] + 5) + km[a][b])",
        LISTS
        + _BEGIN
        + "minimize driven\nfor r in route:\n    if r: begin[r[0]] >= km[0][r[0]]\n"
        + "    for a, b in pairwise(r): begin[a] + 5 + km[a][b] <= begin[b]",
        SUCCESSORS + _TIMED + "minimize driven",
    ],
    "fleet": [
        LISTS
        + "for v, r in enumerate(route): len(r) <= 3 + v\n"
        + "minimize sum(20 + (v + 1) * length(r) for v, r in enumerate(route) if r)",
        _LABELED
        + "hidden var served[All] in 0..9\nfor i in All:\n    if i < vans: served[i] == 0\n"
        + "    if next[i] >= vans: served[next[i]] == served[i] + 1\n    served[i] <= 3 + van[i]\n"
        + "minimize sum(20 * (next[v] >= vans) for v in range(vans)) "
        + "+ sum((van[i] + 1) * km[spot[i]][spot[next[i]]] for i in All)",
    ],
    "pairs": [
        LISTS
        + "minimize driven\nfor r in route for p, d in [(3, 1), (2, 4)] if p in r: d in r and r.index(p) < r.index(d)",
        LISTS + "minimize driven\nfor p, d in [(3, 1), (2, 4)]: any(r.index(d) > r.index(p) for r in route)",
        _LABELED
        + "hidden var rank[All] in 0..99\nfor i in All: next[i] >= vans -> rank[next[i]] > rank[i]\nminimize driven\n"
        + "for p, d in [(vans + 2, vans), (vans + 1, vans + 3)]: van[p] == van[d] and rank[p] < rank[d]",
    ],
    "prizes": [
        LISTS.replace("(Stops)", "(Stops, optional=Stops)").replace("[vans]", "[1]")
        + "minimize driven + sum(5 * demand[s] for s in Stops if not any(s in r for r in route))",
        "var r in sequences(1..len(km) - 1)\n"
        + "minimize 5 * sum(demand) + sum(km[a][b] - 5 * demand[b] for a, b in pairwise([0, *r, 0]))",
        "let All = range(len(km))\nvar next[All] in All\nsubcircuit(next)\nnext[0] != 0\n"
        + "minimize sum(km[i][next[i]] + 5 * demand[i] * (next[i] == i) for i in All)",
    ],
    "tour": [
        "var r in permutations(1..len(km) - 1)\nminimize sum(km[a][b] for a, b in pairwise([0, *r, 0]))",
        "var r in permutations(1..len(km) - 1)\n"
        + "minimize km[0][r[0]] + sum(km[a][b] for a, b in pairwise(r)) + km[r[-1]][0]",
        "var r in permutations([*range(1, len(km)), 0])\nminimize sum(km[a][b] for a, b in pairwise(r + r[:1]))",
        "var r in permutations([*range(1, len(km)), 0])\n"
        + "minimize sum(km[a][b] for a, b in pairwise(r)) + km[r[-1]][r[0]]",
        "let n = len(km)\nvar next[n] in range(n)\ncircuit(next)\nminimize sum(km[i][next[i]] for i in range(n))",
        "let n = len(km)\nvar at[n] in range(n)\nalldiff(at)\n"
        + "minimize sum(km[at[(i - 1) % n]][at[i]] for i in range(n))",
        "let n = len(km)\nvar at[n] in range(n)\nat[0] == 0\nfor i in range(n) for j in range(i): at[i] != at[j]\n"
        + "minimize sum(km[a][b] for a, b in pairwise([*at, 0]))",
    ],
}

# Rules that no table holds.
UNUSUAL = {
    "a cost that grows with the load": LISTS
    + "hidden var aboard[Stops] in 0..capacity\n"
    + "for r in route for a, b in pairwise([*r, 0]): aboard[a] == demand[a] + (0 if b == 0 else aboard[b])\n"
    + "minimize sum(km[a][b] * (10 + (0 if b == 0 else aboard[b])) for r in route for a, b in legs(r))",
    "a break": LISTS
    + "var rests[Stops] in bool\nhidden var since[Stops] in 0..70\nfor r in route for a, b in pairwise([0, *r]):\n"
    + "    since[b] >= km[a][b] + (0 if a == 0 or rests[a] else since[a])\nminimize driven + 15 * sum(rests)",
    "the longest route": LISTS + "minimize max(length(r) for r in route)",
    "a named longest route": LISTS + "var worst in 0..999\nfor r in route: length(r) <= worst\nminimize worst",
    "lateness": LISTS
    + "hidden var begin[Stops] in 0..999\n"
    + "for r in route for a, b in pairwise([0, *r]): begin[b] >= (0 if a == 0 else begin[a] + 5) + km[a][b]\n"
    + "minimize sum(demand[s] * max(0, begin[s] - opens[s] // 2) for s in Stops)",
    "two windows": LISTS
    + "hidden var begin[Stops] in 0..160\nfor s in Stops: begin[s] <= 40 or begin[s] >= 70\nminimize driven\n"
    + "for r in route for a, b in pairwise([0, *r]): begin[b] >= (0 if a == 0 else begin[a] + 5) + km[a][b]",
    "stops that are kept apart": LISTS
    + "for r in route: len(r) >= 2 and not (1 in r and 2 in r) and r[0] != 3\nminimize driven",
    "a load that is known at the start": _LABELED
    + "hidden var load[All] in 0..capacity\nminimize driven\n"
    + "for v in range(vans): load[v] == sum(demand[spot[i]] for i in All if i >= vans and i % 2 and van[i] == v)\n"
    + "for i in All: next[i] >= vans -> load[next[i]] == load[i] + demand[spot[next[i]]] * (1 - 2 * (next[i] % 2))",
}
