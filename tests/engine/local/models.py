"""Small random models with the structures that the local search reads, in many spellings."""

import random

import cspl
from cspl.budget import Budget
from cspl.engine.engine_search import EngineSearch
from cspl.engine.local.annealing import LocalSearch

CHAINS = [
    "for i in S: next[i] != 0 -> t[next[i]] == t[i] + d[i][next[i]]",
    "for i in S: next[i] == 0 or t[i] + d[i][next[i]] <= t[next[i]]",
    "for i in S for j in S if j > 0 and j != i: next[i] == j -> t[j] >= t[i] + d[i][j]",
    "for i in S for j in S if j > 0 and j != i: next[i] == j -> t[j] == max(w[j], t[i] + d[i][j])",
    "for i in S: t[next[i]] == (0 if next[i] == 0 else t[i] + d[i][next[i]])",
    "for i in S if i > 0: t[i] == t[next[i]] + d[i][next[i]]",
    "t[next[0]] == 1\nfor i in S if i > 0: next[i] != 0 -> t[i] == t[next[i]] - w[i]",
    "var prev[S] in S\ninverse(next, prev)\nfor i in S if i > 0: t[i] >= t[prev[i]] + d[prev[i]][i]",
    "hidden var u[S] in 0..60\nfor i in S:\n    u[i] == t[next[i]]\n    next[i] == 0 or u[i] - t[i] >= d[i][next[i]]",
]
MACHINES = [
    "no_overlap(s, p)",
    "no_overlap([s[i] + 1 for i in S] + [3, 9], p + [2, 1])",
    "for k in 0..1: no_overlap(s, [(p[i] + k) * (m[i] == k) for i in S])",
    "cumulative(s, p, [w[i] % 3 + m[i] for i in S], 3)",
    "cumulative(s + [s[0]], [p[i] - m[i] for i in S] + [1], [1] * (n + 1), 1 + m[0])",
    "for i in S for j in S if i < j: m[i] == m[j] -> s[i] + p[i] + d[i][j] <= s[j] or s[j] + p[j] <= s[i]",
    "no_overlap_2d(s, m, p, [1] * n)",
]
TIMING = [
    "s[0] + p[0] <= s[1]",
    "s[2] >= max(s[0] + p[0], s[1] + 1)",
    "s[3] == s[2] + p[2]",
    "s[1] - s[0] <= 6",
    "s[1] <= s[2] and s[2] <= s[1] + 9",
    "m[1] == 0 -> s[3] + 2 <= s[0]",
    "s[2] not in {0, 1, 4, 5}",
    "s[1] >= 3 * m[1]",
    "s[0] + 2 <= 4 or s[0] >= 7",
    "s[3] <= 5",
    "s[0] + s[1] != 4",
    "hidden var e in 0..25\ne == s[1] + p[1] + m[1]\ne <= s[3]",
]


def data(rng, n):
    matrix = [[rng.randint(1, 9) * (i != j) for j in range(n)] for i in range(n)]
    return f"let n = {n}\nlet S = range(n)\nlet d = {matrix}\nlet w = {rng.choices(range(1, 12), k=n)}\n"


def tour_model(seed):
    rng = random.Random(seed)
    text = data(rng, rng.randint(4, 6)) + "var next[S] in S\n"
    length = "sum(d[i][next[i]] for i in S)"
    if rng.random() < 0.25:
        text += f"subcircuit(next)\n{rng.choice(['', 'next[1] != 1'])}\n{length} <= 14\n"
        return text + f"maximize 2 * sum(w[i] * (next[i] != i) for i in S) - {length}"
    text += f"var t[S] in 0..{rng.choice([25, 60])}\ncircuit(next)\nt[0] == 0\n{rng.choice(CHAINS)}\n"
    text += rng.choice(["", "t[1] < t[2]", "next[1] != 2", "next[3] == 1", "t[3] <= 9"])
    return text + "\nminimize " + rng.choice([length, "max(t)", f"{length} + sum(max(0, t[i] - w[i]) for i in S)"])


def schedule_model(seed):
    rng = random.Random(seed)
    text = (
        data(rng, 4) + f"let p = {rng.choices(range(5), k=4)}\nvar s[S] in 0..{rng.choice([9, 20])}\nvar m[S] in 0..1\n"
    )
    goals = [
        "minimize max(s[i] + p[i] for i in S) + sum(m)",
        "var end in 0..30\nfor i in S: s[i] + p[i] <= end\nminimize end",
        "minimize sum(abs(s[i] - w[i]) for i in S)",
    ]
    return text + "\n".join([rng.choice(MACHINES), *rng.sample(TIMING, rng.randint(0, 3)), rng.choice(goals)])


def assignment_model(seed):
    rng = random.Random(seed)
    return data(rng, 4) + rng.choice(
        [
            "var x[S, S] in bool\nfor i in S: sum(x[i]) == 1 and sum(x[k, i] for k in S) <= 1\n"
            "minimize sum((d[i][j] + w[j] * (i == j)) * x[i, j] for i in S for j in S)",
            "var x[S] in S\nvar used[S] in bool\nfor i in S: used[x[i]]\n"
            "minimize sum(w[i] * used[i] + d[i][x[i]] for i in S)",
            "var x[S] in S\nvar t[S] in 0..60\nalldiff(x)\nt[0] >= w[x[0]]\n"
            "for k in 1..n-1: t[k] >= t[k-1] + d[x[k-1]][x[k]]\nminimize sum(t)",
            "var x[S] in S\nvar at[S] in S\nalldiff(x)\nfor k in S: at[x[k]] == k\nat[0] > at[1]\n"
            "maximize sum(w[i] * at[i] for i in S)",
            "var x[S] in 0..1\nvar least in 0..40\nfor k in 0..1: least <= sum(w[i] * (x[i] == k) for i in S)\n"
            "maximize least",
            'var x[8] in 0..2\nmatches(x, "0* 1{2,3} 2 .*")\nminimize sum(d[k % n][x[k]] for k in 0..7)',
        ]
    )


def problem_of(network):
    return EngineSearch(network).problem()


def search_for(text, seed=0, **params):
    network = cspl.parse(text, params)
    return network, LocalSearch(problem_of(network), seed, Budget())


def check_solution(network, search):
    solution = search.solution()
    values = [solution[variable] for variable in network.variables]
    assert all(solution[variable] in variable.domain for variable in network.variables)
    assert all(constraint.holds(values) for constraint in network.constraints)
    assert not network.optimizes or problem_of(network).cost_of(solution) == search.cost
