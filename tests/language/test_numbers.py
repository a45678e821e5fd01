"""`math` and `statistics` against Python's; infinity, ranges with a step, and tuples as values against brute force."""

import math
import random
import statistics
from fractions import Fraction
from itertools import product

import pytest

import cspl
from cspl.formats.writer import write_model

PYTHON = {**vars(math), **vars(statistics), "math": math, "pow": pow}


def printed(text):
    return cspl.solve(cspl.parse(text), "backtrack").output.splitlines()


def solutions(problem, search="backtrack"):
    problem = cspl.parse(problem) if isinstance(problem, str) else problem
    return sorted(tuple(found.values()) for found in cspl.solutions(problem, search))


@pytest.mark.parametrize("seed", range(8))
def test_constants_are_what_python_makes_them(seed):
    rng = random.Random(seed)

    def real(low=-9, high=9):
        return round(rng.uniform(low, high), rng.randint(1, 12))

    sample = [real() for _ in range(rng.randint(2, 60))]
    expressions = [
        *(f"math.{name}({real()})" for name in ("sin", "cos", "tan", "atan", "radians", "degrees", "exp")),
        *(f"{name}({real(-0.9, 0.9)})" for name in ("asin", "acos")),
        *(f"{name}({real(0.1)})" for name in ("log", "log2", "log10", "sqrt")),
        *(f"{name}({rng.randint(0, 90)}, {rng.randint(0, 40)})" for name in ("gcd", "lcm", "comb", "perm")),
        *(f"{name}({rng.randint(0, 99)})" for name in ("isqrt", "factorial")),
        *(f"{name}({sample})" for name in ("mean", "median", "variance", "pvariance", "stdev", "pstdev")),
        f"atan2({real()}, {real()}) + log({real(0.1)}, 3) * pi - math.e",
        f"dist(({real()}, {real()}), ({real()}, {real()}))",
        f"2 * 6371 * asin(sqrt(sin(radians({real(0, 1)} / 1e4) / 2) ** 2 + cos(1) ** 2 * sin(1e-7) ** 2))",
    ]
    found = printed("\n".join(f'print(f"{{{each}:.17e}}")' for each in expressions))
    for expression, text in zip(expressions, found, strict=True):
        assert float(text) == pytest.approx(eval(expression, PYTHON), rel=1e-13), expression


def test_a_root_keeps_nine_places_in_a_model_without_floats():
    assert printed("print(sqrt(2), sqrt(0.002))") == ["1.414213562 0.04472136"]


TABLE = "[[inf, 3, 1], [2, inf, -inf], [0, 4, 5]]"


@pytest.mark.parametrize(
    "condition",
    [
        "t[a][b] <= 3",
        "3 < t[a][b]",
        "a + b <= t[a][0]",
        "t[a][b] == t[b][a]",
        "t[a][b] != inf",
        "t[0][a] < t[1][b]",
        "t[0][a] + t[b][0] >= 5",
        "-2 * t[1][a] > b",
        "min(t[0][a], t[1][b], 2) == 2",
        "max(t[0][a], t[1][b]) > 2",
        "min([t[0][i] for i in range(3) if i <= a], default=inf) > b + 1",
        "abs(t[1][a]) / 2 >= b + 1",
        "(inf if a == 1 else a) > b",
        "isinf(t[a][b]) or a > inf",
        "mean([a, b, 2]) > 1.2",
        "pvariance([a, b, 2]) < 0.5 < variance([a, 2 * b])",
        "stdev([100000.01 * a, b, 7]) > 60000",
        "log(a + b + 1) > 1 > exp(a - b)",
    ],
)
@pytest.mark.parametrize("written", [TABLE, TABLE.replace("inf", "math.inf")])
def test_variables_agree_with_python(condition, written):
    names = PYTHON | {"t": eval(TABLE, PYTHON)}
    expected = [(a, b) for a, b in product(range(3), repeat=2) if eval(condition, names | {"a": a, "b": b})]
    problem = cspl.parse(f"let t = {written}\nvar a, b in 0..2\n{condition}")
    assert solutions(problem) == solutions(problem, "auto") == expected


@pytest.mark.parametrize(
    ("goal", "best"),
    [
        ("minimize sum(cost[i] * x[i] for i in 0..2) - 9 * sum(x)", -12),
        ("maximize sum(cost[i] for i in 0..2 if x[i])", 6),
        ("maximize cost[sum(x) % 3]", 4),
    ],
)
def test_an_infinite_cost_forbids_its_choice(goal, best):
    assert cspl.solve(cspl.parse(f'let cost = [2, float("inf"), 4]\nvar x[3] in bool\n{goal}')).objective == best


@pytest.mark.parametrize("function", ["sqrt({})", "log({})", "3 - 2 * ({}) ** 0.25"])
@pytest.mark.parametrize("goal", [min, max])
def test_a_rising_function_needs_no_table(function, goal):
    term = function.format("x * y - 4")
    text = f"var x, y in 0..9999\nx + y <= 7\n{goal.__name__}imize {term}"
    least = 5 if "log" in term else 4
    pairs = [{"x": x, "y": y} for x, y in product(range(8), repeat=2) if x + y <= 7 and x * y >= least]
    expected = goal(eval(term, PYTHON | pair) for pair in pairs)
    for problem in cspl.parse(text), cspl.parse(write_model(cspl.parse(text))):
        result = cspl.solve(problem)
        assert (result.status, float(result.objective)) == ("optimal", pytest.approx(expected, abs=1e-8))


def test_weights_are_added_to_the_root_itself():
    assert cspl.solve(cspl.parse("var x in {4, 25}\nminimize sqrt(x)\nprefer x > 4 weight 4")).objective == 5


@pytest.mark.parametrize("seed", range(10))
def test_ranges_with_a_step(seed):
    rng = random.Random(seed)
    low, step = Fraction(rng.randint(-30, 30), 10), Fraction(rng.choice([1, 3, 5, 25, 20]), 10)
    values = [low + k * step for k in range(4) if low + k * step != low + 2 * step]
    for high in low + 3 * step, 10**12:
        ends = f"{float(low)}..{float(high)} step {float(step)}"
        limit = f"x <= {float(values[-1])} and x != {float(low + 2 * step)}"
        problem = cspl.parse(f"var x in {ends}\n{limit}")
        assert solutions(problem, "auto") == solutions(write_model(problem), "auto") == [(each,) for each in values]
        assert solutions(f"var x in -3..9 step 0.1\nx in {ends}\n{limit}") == [(each,) for each in values if each <= 9]
        assert all(cspl.check(problem, {"x": float(each)}) for each in values)


def test_a_range_with_a_step_is_a_list():
    text = "let r = range(0, 1, 0.25)\nprint(r + [9], r[1], r[::-2], len(0..1e9 step 0.5), max(r), list(9..1 step -4))"
    assert printed(text) == ["[0, 0.25, 0.5, 0.75, 9] 0.25 [0.75, 0.25] 2000000001 0.75 [9, 5, 1]"]


CELLS = [(0, "a"), (2, "a"), (2, "b")]


@pytest.mark.parametrize(
    "condition",
    [
        "p != q",
        "p[0] < q[0] or p[1] == 'b'",
        "p == (2, 'a')",
        "p in [(0, 'a'), (5, 'b')]",
        "{(0, 'a'): 1, (2, 'a'): 2, (2, 'b'): 0}[p] > q[0]",
        "len({p, q}) == 1",
        "[p, q].count((2, 'b')) == 1",
    ],
)
def test_tuples_as_values(condition):
    expected = [(p, q) for p, q in product(CELLS, repeat=2) if eval(condition, {"p": p, "q": q})]
    problem = cspl.parse(f"var p, q in {CELLS}\n{condition}")
    assert solutions(problem) == solutions(problem, "auto") == solutions(write_model(problem)) == expected


def test_all_different_tuples():
    assert len(solutions(f"var p[3] in {CELLS}\nalldiff(p)")) == 6


def test_the_names_of_numbers_stay_symbols():
    assert solutions("var x in {inf, pi, e}\nlet cost = {inf: 1, pi: 2, e: 3}\nx != e and cost[x] > 1") == [("pi",)]


@pytest.mark.parametrize(
    ("text", "status", "objective"),
    [
        ("var x, y in 0..inf\n2 * x + 3 * y <= 12\nmaximize x + 2 * y", "optimal", 8),
        ("var x in -inf..inf step 0.5\nvar y in 0..10**30\nx + y >= 20.2\nx >= -3\nminimize 2 * x + y", "optimal", 18),
        ("var x in -inf..inf\nminimize abs(x - 10**12)", "optimal", 0),
        ("var x in 0..inf\nx < 0", "unsatisfiable", None),
        ("var x in 0..inf\nx * x == 49", "satisfiable", None),
        ("var x in 0..inf\nmaximize x", "satisfiable", 2**31 - 1),
        ("var x in 0..inf\nx // 100000 == 100000", "unknown", None),
        ("var x in 0..10**30\nvar y in [99999]\nx // y // y > 5", "unknown", None),
    ],
)
def test_no_verdict_rests_on_an_assumed_end(text, status, objective):
    result = cspl.solve(cspl.parse(text))
    assert cspl.explain(cspl.parse(text)).status == status.replace("optimal", "satisfiable")
    assert (result.status, result.objective) == (status, objective)
    assert ("assumed that x <= 2147483647" in result.verdict) == (text[-10:] == "maximize x" or status == "unknown")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("km.csv", "inf,3,Inf\ninf,∞,4\ninf,1,inf\n"),
        ("km.csv", ",0,1,2\n0,inf,3,inf\n1,inf,inf,4\n2,inf,1,inf\n"),
        ("km.json", '{"km": [[Infinity, 3, "inf"], [Infinity, Infinity, 4], [Infinity, 1, Infinity]]}'),
    ],
)
def test_infinity_in_data(tmp_path, name, text):
    (tmp_path / name).write_text(text, encoding="utf-8")
    problem = cspl.parse("param km\nvar a, b in 0..2\nkm[a][b] < 9 < km[a][0]", data=tmp_path / name)
    assert solutions(problem) == [(0, 1), (1, 2), (2, 1)]


@pytest.mark.parametrize(
    "term", ["sqrt(x * y - 4) - x", "3 * hypot(x, y) * x - 9 * y", "max(pstdev([x, y, 9]), x) + y / 9"]
)
def test_a_root_within_a_term_needs_no_table(term):
    problem = cspl.parse(f"var x, y in 0..999\nx + y <= 7\nminimize {term}")
    pairs = [
        {"x": x, "y": y} for x, y in product(range(8), repeat=2) if x + y <= 7 and ("- 4" not in term or x * y >= 4)
    ]
    result = cspl.solve(problem)
    assert result.status == "optimal" and list(result.solution) == ["x", "y"]
    assert float(result.objective) == pytest.approx(min(eval(term, PYTHON | pair) for pair in pairs), abs=1e-4)


@pytest.mark.parametrize(
    "term", ["km[a][b]", "km[a][1] + km[0][b]", "sum(km[0][i] for i in 0..2 if a == i) + b * km[1][2] + a / km[0][1]"]
)
def test_floats_are_cut_short_where_they_meet_variables(term):
    problem = cspl.parse(
        f"let km = [[100 * sin(i + j + 1) ** 2 for j in 0..2] for i in 0..2]\nvar a, b in 0..2\nminimize {term}"
    )
    assert 1 < problem.objective.scale <= 10**9
