"""What the forms mean that Python has no word for: hidden variables, `if` on variables, None, globals, goals."""

import itertools
from fractions import Fraction

import pytest

import cspl
from cspl.budget import Budget
from cspl.formats.writer import write_model
from cspl.language.expand import context
from cspl.language.expand.functions.table import FUNCTIONS, METHODS
from cspl.language.model import check_model, params_of, read_condition, read_value
from cspl.network.expression import Element, Sum
from cspl.source import Source
from tests.command_line import ROOT

HALF = Fraction(1, 2)
G = "var g[i, j] in [10 * i + j] for i in 1..3 for j in 1..3\n"
SHIFTS = "var s[d] in [k] for k, d in enumerate([Mon, Tue, Wed])\n"
STEPS = "var m[j, k] in [10 * j + k] for j, k in [(1, 0), (1, 1), (2, 0)]\n"


def solutions(problem, search="backtrack"):
    problem = cspl.parse(problem) if isinstance(problem, str) else problem
    return sorted(tuple(found.values()) for found in cspl.solutions(problem, search))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var p in range(0, 1, 0.25)\n2 * p >= 1", [(HALF,), (Fraction(3, 4),)]),
        ("var p in {0.5, 1..2}\np != 1", [(HALF,), (2,)]),
        ('var p[2] in {0.5, 1}\nmatches(p, "0.5 [1 0.25]")', [(HALF, 1)]),
        ('var p[3] in 0..1\nmatches(p, "1.0")', [(1, 0, 0), (1, 1, 0)]),
        ("var x in 0..3\nif x > 1:\n    var h[2] in 1..0\n    h[0] == x", [(0,), (1,)]),
        ("var x in 0..1\nfor k in 0..1 if x == k:\n    var h in 1..k\n    h >= x", [(1,)]),
        ("var q[-1..1] in 0..1\nsum(q[-2:]) == 3", [(1, 1, 1)]),
        ("var x, y in 0..4\nsqrt(x) == 2 and sqrt(y) == 1 and 0.5**x < 1 and y**1.5 == 1", [(4, 1)]),
        ('var x in 0..1\nx == (f"{4 / 2:.3} {1 / 3:.3}" == "2.0 0.333")', [(1,)]),
        ("var x in 0..4\n[5, 6, 7][x / 2] != 6", [(0,), (4,)]),
        ("var n in 0..3\n0.5 ** n < 0.3", [(2,), (3,)]),
        ("var x in -1..1\nnot (1 / (1 / x) == x)", [(0,)]),
        ("var x in 0..3\nprefer x == 1 weight 0.5\nprefer x == 2 weight 0.75", [(2,)]),
        ("var x in 0..3\nminimize abs(x / 3 - 0.6)", [(2,)]),
        ("var x, y in 0..2\nmaximize x + y - 2 * (x == y)\nminimize x", [(1, 2)]),
        ("var x in 0..3\nif x > 0:\n    if x < 3: x == 2\nelse:\n    false", [(2,), (3,)]),
        ("var x in 0..3\nfor i in 1..2 if x >= i: x != i", [(0,), (3,)]),
        ("var x in 0..2\nif x > 0: prefer false weight 2\nprefer x == 1", [(0,)]),
        ("var p[2] in bool\nfor i in [k for k in 0..1 if p[k]]: i == 1", [(False, False), (False, True)]),
        ("var x in 0..3\nfor k in 1..2:\n    var h in 0..3\n    x == h + k", [(2,), (3,)]),
        (
            "var x in 0..3\nif x > 1:\n    var h in 0..1\n    x == 3 * h\nelse:\n    var h in 1..1\n    x == h",
            [(1,), (3,)],
        ),
        ("for k in 1..2: var h in 0..1\nfor k in 1..2: var h in 0..1\nvar x in [1]\nfor h in [1]: x == h", [(1,)]),
        ("for k in 1..2:\n    if k == 1: var x in 1..3\n    x != k\nx > 0", [(3,)]),
        ('var w in ["cat", "cow", "owl"]\nw[1] == "o" or w.endswith("l")', [("cow",), ("owl",)]),
        ('var w in ["a", "bb", "7"]\nlen(w) == 1 and w in "abc"', [("a",)]),
        ('var w[2] in "aot"\nw in ["at", "to", "tot"]\n"".join(w) != "to"', [("a", "t")]),
        ('var w[2] in "ot"\nvar k in ["to", "a"]\n"".join(w) == k and "".join(w) not in ["oo"]', [("t", "o", "to")]),
        ("let v = [3, None]\nvar is in 0..1\nv[is] is not None and v[1] is None and bool(is + 2)", [(0,)]),
        ('var c in "aba"\nc != "a"', [("b",)]),
        ("var c[3] in {r, g}\nalldiff(v for v in c if v != r)\nc[0] == g", [("g", "r", "r")]),
        ('let rows = [{"n": 4}, {"n": 5}]\nvar i in 0..1\nrows[i].n == 5', [(1,)]),
        ("let cost = [None, 3, 4]\nvar i in 0..2\ncost[i] == None", [(0,)]),
        ("let cost = [None, 3, 4]\nvar i in 0..2\n(cost[i] or 9) > 3", [(0,), (2,)]),
        ("let cost = [None, 3, 4]\nvar i in 1..2\ncost[i] > 3", [(2,)]),
        ("let given = [None, 2]\nvar x[2] in 1..2\nfor v, k in zip(x, given) if k != None: v == k", [(1, 2), (2, 2)]),
        ("var f[{a, b}] in 1..2\nvar h[1..2] in {a, b}\ninverse(f, h)", [(1, 2, "a", "b"), (2, 1, "b", "a")]),
        ("var n[2] in 0..1\nsubcircuit(n)", [(0, 1), (1, 0)]),
        ("var b[2] in bool\nautomaton(b, 'even', [('even', 1, 'odd'), ('odd', 0, 'odd')], ['odd'])", [(True, False)]),
        ("var x[2] in 0..10**9\nmatches(x, '7 [^7]')\nx[1] // 2 == 3", [(7, 6)]),
        ("var x in range(0, 2, 0.5)\nno_overlap([0, x], [1.5, 1])", [(Fraction(3, 2),)]),
        ("var x in 0..1\ncumulative([0, x], [1, 1], [0.5, 0.75], capacity=1)", [(1,)]),
        ("var p in bool\nno_overlap_2d([0 for k in 0..1 if p or k], [0, 0], [1, 1], [1, 1])", [(False,)]),
        ("var x in 0..3\ndef gap(a, b) = a - b\nlet pair = 3, 1\nlet a, _ = pair\ngap(*pair) == x < a", [(2,)]),
        ("var x in 0..3\ndef gap(a, b) = a - b\ngap(b=1, a=x) == 2", [(3,)]),
    ],
)
def test_solutions(text, expected):
    assert solutions(text, "auto") == expected
    assert solutions(write_model(cspl.parse(text)), "auto") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var x in 0..3\ndef round(v) = v + 1\ndef print(v) = v == 2\nprint(round(x))", [(1,)]),
        ("var c in {round, print, None, product}\nc == None or c == round", [("None",), ("round",)]),
        ("var sqrt, math in 3..4\nsqrt(sqrt) == 2 and math == 3", [(4, 3)]),
        ("var start, default in 0..1\nsum(1, start = 1) == 2\nmax(0, default = 0) == 1", [(1, 0)]),
        ("var x, y in 1..2\nall(x = 1, y = 2)", [(1, 2)]),
        ("var start[2] in 1..2\nfor i, v in enumerate(start, start=1): v == i", [(1, 2)]),
        ("var x[-1..0] in 0..1\nx[-1] > x[0]", [(1, 0)]),
    ],
)
def test_a_models_own_names_win(text, expected):
    assert solutions(text) == expected


@pytest.mark.parametrize(
    ("declaration", "expression", "text"),
    [
        (
            G,
            "g[:, 2], g[2:, :3], g[:-1, -1], g[0:2, 1], g[::-1, 1]",
            "[12, 22, 32] [[21, 22], [31, 32]] [13, 23] [11] [31, 21, 11]",
        ),
        (
            G,
            "g[:, 2][3], g[2:][0][1], g[1][1 - 2 : 3], g[2].index(23), dict(g[1])",
            "32 21 [11, 12] 3 {1: 11, 2: 12, 3: 13}",
        ),
        (SHIFTS, "s[Tue:], s[:2], s[-1], s.Tue, s.items()[0]", "[1, 2] [0, 1] 2 1 ('Mon', 0)"),
        (STEPS, "m[1, 1], m[1], m[1][1], m[:, 0], m[1, 1:], m", "11 [10, 11] 11 [10, 20] [11] [10, 11, 20]"),
        (
            "var n[k] in [v] for k, v in {a: 'c', b: a, c: b}.items()\n",
            "tour(n, b), tour(n)",
            "['b', 'a', 'c'] ['a', 'c', 'b']",
        ),
    ],
)
def test_an_array_keeps_its_own_indexes(declaration, expression, text):
    assert cspl.solve(cspl.parse(f"{declaration}print({expression})"), "backtrack").output == text + "\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "let r = 6 / x\nif x: print(r, x > 1, [x, (x,)])\nelse: print(r)",
            ["None\n", "6 False [1, (1,)]\n", "3 True [2, (2,)]\n"],
        ),
        ("let t = x if x else '-'\nprint(t, next((i for i in 1..2 if i > x), None))", ["- 1\n", "1 2\n", "2 None\n"]),
        ("for i in range(x):\n    let j = i + x\n    print(j, end=' ')", ["", "1 ", "2 3 "]),
        ("for i in 1..2:\n    x != 5\n    if x == i:\n        x > 0\n        print(i)", ["", "1\n", "2\n"]),
        (
            "let a, b = sorted([x, 1])\nlet s = f'{a}<{b}'\ndef show(t) = print(t + s)\nshow('>')",
            [">0<1\n", ">1<1\n", ">1<2\n"],
        ),
        (
            "let on = [i for i in 0..2 if i < x]\nlet row = [[7], [8, 9], []][x]\nprint(on, row)",
            ["[] [7]\n", "[0] [8, 9]\n", "[0, 1] []\n"],
        ),
        (
            "for i in 1..2:\n    var h in 0..9\n    h == x + i\n    def f(k) = k * h\n    print(f(2), end='')",
            ["24", "46", "68"],
        ),
        ("for i in 1..2: print('-', end='')\nprint(round(x / 4))\nvar round in [0]", ["--0\n"] * 3),
    ],
)
def test_print_sees_the_values_of_each_solution(text, expected):
    problem = cspl.parse("var x in 0..2\n" + text)
    helpers = [variable.name for variable in problem.variables[1:]]
    rows = [[x, *(x + place if name != "round" else 0 for place, name in enumerate(helpers, 1))] for x in range(3)]
    assert list(map(problem.printer, rows)) == expected


def test_a_print_that_fails_names_its_line():
    problem = cspl.parse("var x in 0..1\nfor i in 0..1:\n    print(i / x)", name="m.csp")
    with pytest.raises(cspl.Error, match=r"m.csp:3:11: error: division by zero(.|\n)*with i = 0"):
        problem.printer([0])


def test_a_label_may_be_an_f_string():
    problem = cspl.parse('var x in 0..3\nfor i in 1..2: f"row {i:02}": x != i')
    assert [constraint.label for constraint in problem.constraints] == ["row 01", "row 02"]


def test_helpers_of_a_loop_get_names_of_their_own():
    problem = cspl.parse("var h_1 in bool\nfor i in 1..2: var h[1] in bool")
    assert [(each.name, each.hidden) for each in problem.variables] == [
        ("h_1", False),
        ("h__1[0]", True),
        ("h__2[0]", True),
    ]


def test_arithmetic_on_lookups_by_one_variable_is_one_lookup():
    text = "let at = [(0, 0), (3, 4), (1, 1)]\nlet spot = [1, 2, 0, 1]\nvar n in 0..3\n"
    problem = cspl.parse(text + "minimize round(10 * sqrt(at[spot[n]][0] ** 2 + at[spot[n]][1] ** 2))")
    term = problem.objective.expression
    assert (type(term), term.operands) == (Element, (*problem.variables, 50, 14, 0, 50))


def test_each_constraint_has_its_own_scale_and_a_filtered_sum_is_linear():
    problem = cspl.parse("var p[2] in bool\nsum(w for w, v in zip([0.5, 0.25], p) if v) <= 0.5\np[0] / 3 < 1")
    (total, limit), (single, bound) = (constraint.expression.operands for constraint in problem.constraints)
    assert (type(total), total.coefficients, total.operands, limit) == (Sum, (2, 1), tuple(problem.variables), 2)
    assert (single, bound) == (problem.variables[0], 3)


def test_equal_tables_are_shared():
    first, second = cspl.parse("var x, y in 0..2\n(x, y) in [(0, 1), (1, 2)]\n(y, x) in [(1, 2), (0, 1)]").constraints
    assert first.expression.rows is second.expression.rows


@pytest.mark.parametrize(
    "test", ["h == t", "t in (h, a)", "h == t or a == t", "a > 3 and t == home[h]", "(h, a) == (t, 5)"]
)
def test_a_filter_in_a_loop_does_not_read_every_item(test, monkeypatch):
    text = "let games = [(h, a) for h in range(40) for a in range(40)]\nlet home = [h // 2 for h in range(40)]\n"
    text += f"var x[40] in 0..10**6\nfor t in range(40): x[t] == sum(h * 50 + a for h, a in games if {test})"
    monkeypatch.setattr(context, "MAX_STEPS", 200_000)  # a scan for each `t` would take twice as many
    home, games = [h // 2 for h in range(40)], [(h, a) for h in range(40) for a in range(40)]
    totals = eval(f"[sum(h * 50 + a for h, a in games if {test}) for t in range(40)]", {"games": games, "home": home})
    assert [constraint.expression.operands[1] for constraint in cspl.parse(text).constraints] == totals


@pytest.mark.parametrize(
    "loop", ["for g in games for k in 0..1 if g[0] == t:", "for g in games:\n  if g[0] == t: for k in 0..1:"]
)
def test_a_filter_further_in_is_looked_up_too(loop, monkeypatch):
    monkeypatch.setattr(context, "MAX_STEPS", 150_000)
    text = f"let games = product(0..99, 0..9)\nvar x in 0..9\nfor t in 0..99:\n {loop} x != t + g[1] + k"
    values = [constraint.expression.operands[1] for constraint in cspl.parse(text).constraints]
    assert values == [t + a + k for t in range(100) for a in range(10) for k in range(2)]


def test_a_filter_that_cannot_be_looked_up_is_still_read():
    text = "let xs = list(range(10))\nvar x in 0..9\nfor t in [1, 2, x, {}]: sum(v for v in xs if v == t) < 5"
    assert solutions(text.format(3)) == [(value,) for value in range(5)]
    with pytest.raises(cspl.Error, match="symbols and numbers do not mix"):
        cspl.parse(text.replace("x, {}", "'a'"))


def test_a_decimal_on_the_command_line_is_exact():
    assert [read_value("v", text) for text in ["0.1", "[1e3, 1/3]"]] == [Fraction(1, 10), (1000, Fraction(1, 3))]


def test_a_model_is_checked_without_its_data():
    text = "param rows\nparam k = 2\nlet n = len(rows)\nvar x[n] in 0..k\nfor r in rows: x[r.at] > kk\nprint(sum(x))"
    assert params_of(Source("m", text)) == {"rows": False, "k": True}
    assert [each.message for each in check_model(Source("m", text), Budget()).diagnostics] == [
        "the name `kk` is not defined"
    ]


def test_a_condition_is_read_in_the_words_of_the_model():
    problem = cspl.parse("param k = 2\nvar c[2] in {red, green}\ndef reds(n) = n * count(c, red)")
    assert read_condition(problem, "reds(k) == 2 and c[0] == red", "--why-not").chunk([0, 1])
    with pytest.raises(cspl.Error, match="did you mean `green`"):
        read_condition(problem, 'c[0] == "gren"', "--why-not")
    assert problem.symbols == ["red", "green"]


def test_the_manual_names_every_function_and_method():
    manual = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("language.md", "dates.md"))
    wanted = [*(f"`{name}" for name in FUNCTIONS), *(f".{name}" for name in METHODS)]
    assert [word for word in wanted if f"{word}(" not in manual and f"{word}`" not in manual] == []


def test_an_axis_with_negative_indexes_is_never_counted_from_its_end():
    with pytest.raises(cspl.Error, match="index -3 is out of range"):
        cspl.parse("var q[-2..2] in 0..1\nq[-3] == 1")


def test_a_sum_that_would_join_lists_in_python_earns_a_warning():
    [warning] = cspl.parse("var g[2, 2] in 0..3\nalldiff(sum(g, []))").warnings
    assert "does not join" in warning.message


def test_a_sum_of_quotients_is_exact_and_stays_small():
    text = "var a, b, c in -1..2\nnot (b / a + 0 / b - 1.5 / (c - 1) < 1)"
    values = itertools.product(range(-1, 3), repeat=3)
    assert solutions(text) == [
        (a, b, c) for a, b, c in values if not (a and b and c != 1 and Fraction(b, a) - Fraction(3, 2 * c - 2) < 1)
    ]
    [constraint] = cspl.parse("var x[2000] in 1..9\nsum(1 / v for v in x) > 3").constraints
    assert constraint.expression.operands[0].high <= 2000 * 2520
    assert solutions("var x[3] in 1..3\nsum(x) == 6\nminimize max((i + 1) / x[i] for i in range(3))") == [(1, 2, 3)]
