"""Models as beginners break them. Each gets one message, at the right place, with the words that mend it."""

import math

import pytest

import cspl
from cspl.language.expand import context
from cspl.language.expand.operations import arithmetic
from cspl.language.model import read_value
from cspl.limits import MAX_ERRORS

X = "var x, y in 1..3\n"
Q = "param n = 4\nvar q[1..n] in 1..n\n"
C = "var a, b in {red, green}\n"


def failure(text, **params):
    with pytest.raises(cspl.Error) as caught:
        cspl.parse(text, params, name="model.csp")
    return caught.value


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("x in 1..3\nx > 1", "1:1", "`var x in 1..3`"),
        ("var x in int", "1:10", "needs a range"),
        ("var x in {red, 1}", "1:10", "symbols and numbers do not mix"),
        ("var x in 1..n\nlet n = 3", "1:13", "defined on line 2"),
        ("param n\nvar x in 1..n", "1:7", "`-D n=...`"),
        (X + "x² == 4", "2:1", "`x**2`"),
        (X + "x == 1 & y == 2", "2:6", "write `and`"),
        (X + "x + y", "2:1", "a condition is needed"),
        (X + "x == 1 or 2", "2:11", "`x in {1, 2}`"),
        (X + "x // 0 == 1", "2:1", "division by zero"),
        (X + "x ** -1 == 1", "2:6", "must not be negative"),
        (X + "X > y", "2:1", "did you mean `x`?"),
        (X + "alldif(x, y)", "2:1", "did you mean `alldiff`?"),
        (X + "alldiff[x, y]", "2:1", "round brackets"),
        (X + "let x = 2", "2:5", "`x == ...`"),
        (X + "(x, y) in {(1, 2), (2, 3, 1)}", "2:11", "`(2, 3, 1)` has 3 values"),
        (Q + "for i in 1..n: q[i] < q[i+1]", "3:25", "with i = 4"),
        (Q + "for i in range(n): q[i] != i", "3:22", "`range(n)` counts from 0"),
        (Q + "for i in n: q[i] != i", "3:10", "`1..4`"),
        (Q + "for i in 1..n: q[i] > 0\nq[i] == 1", "4:3", "only to the end of its loop"),
        (Q + "q(1) == 2", "3:1", "`q[...]`"),
        (Q + "q[1-2] == 2", "3:3", "never wraps around"),
        (Q + "q[1:3] == 2", "3:1", "cannot compare the list"),
        (Q + "def f(k) = f(k - 1)\nf(2) > 1", "3:12", "cannot be recursive"),
        (Q + "let f = lambda v: v + 1", "3:9", "`def f(x) = x + 1`"),
        ("var x in 0.5..2.5", "1:10", "`0.5..2.5 step 0.1`"),
        (X + "minimize x / y", "2:10", "cannot have a divisor with variables"),
        (X + "if x > 1: minimize y", "2:11", "`minimize a if condition else b`"),
        (X + "x + None > 1", "2:5", "this is None"),
        (X + "let order = sorted([x, y])\norder[0] > 1", "2:13", "`print` can sort"),
        (X + "let order = sorted([x, y])\nprint(order)\norder[0] == 1", "2:13", "line 4 does"),
        (X + "print(x) and x > 1", "2:1", "a line of its own"),
        (X + "print(z)", "2:7", "`z` is not defined"),
        (X + 'f"{x}": x > 1', "2:3", "only in `print`"),
        (X + "x.__class__ == 1", "2:3", "has no field `__class__`"),
        (X + '"{0.real}".format(x)', "2:1", "an f-string"),
        (X + "let n = 2\nif n == 1 or 2: x > 1", "3:14", "a whole condition"),
        (X + "var z in 0..10**6\nlog(z) > x", "3:1", "100,000 entries"),
        (X + 'matches([x, y], "1 (2")', "2:17", "never closed"),
        (X + 'matches([x, y], "1 two")', "2:1", "the word `two`"),
        (X + "no_overlap([v for v in [x, y] if x > 1], [1 for v in [x, y] if y > 1])", "2:1", "different filters"),
        ("var next[2] in 0..1\nnext(0) == 1", "2:6", "`next[...]`"),
        (C + "[a, b] in [red, green]", "2:1", "cannot compare"),
        ("for i in 1..3: var x[i] in 0..i\nsum(x) == 3", "2:5", "`var x[i] in 0..i for i in 1..3`"),
        (C + "for k in [red, pink]: a != k", "2:16", '`"pink"`'),
        (Q + "q.append(1)", "3:3", "never changes"),
        (Q + "sorted([1], revers=true) == [1]", "3:13", "did you mean `reverse`?"),
        (Q + "[v for v in q if v > 1][0] == 2", "3:2", "depends on a variable"),
        (Q + "var m[i] in 1..2 for i in 1..2 for j in 1..2", "3:5", "declared twice"),
        (Q + "for i in 1..2: var h in 0..1\nh == 1", "4:1", "only to the end of its loop"),
        ('let r = {"name": 1}\nr.nme == 1', "2:3", "did you mean `name`?"),
        (C + "a == 1", "2:6", "symbols and numbers do not mix"),
        (C + "a == gren", "2:6", "did you mean `green`?"),
        (C + "a == blue", "2:6", "the values of `a` are red, green"),
        (C + "a < b", "2:1", "symbols allow only"),
        (X + "for i in 1..2:\n    if i == 1: continue", "3:16", "filter the loop"),
        (X + "exactly_one(x == 1, y == 1)", "2:1", "`sum(conditions) == 1`"),
        (X + "minimize cost = x + y", "2:10", "`let cost = ...`"),
        (X + 'x <= "10:30"', "2:6", "`time(9, 30)`"),
        (X + "cumulative([x, y], [2, 3], 1, 2)", "2:28", "`demands` needs a number for each task"),
        ('var s[[Mon, Tue]] in bool\ns["Tuesday"]', "2:3", "did you mean `Tue`?"),
        (Q + "q.length == 4", "3:3", "has no field `length`"),
        ("var s[[Ann], [Mon]] in bool\ns[Mon, Ann]", "2:3", "in the order of the `var`"),
        ("let rows = [{hours: 2}]\nsum(rows.hours) == 2", "2:10", "`[row.hours for row in rows]`"),
        (Q + 'for row in [{"k": 1}]: q[row] == 1', "3:26", "one of its fields"),
        (Q + "for row in [{k: 1}]: q[row.k] == 1", "3:14", '`"k"`'),
    ],
)
def test_an_error_gets_one_helpful_message(text, place, words):
    (diagnostic,) = failure(text).diagnostics
    assert str(diagnostic).startswith(f"model.csp:{place}: error: ")
    assert words in str(diagnostic)


def test_an_error_in_a_call_in_a_loop_shows_the_whole_way():
    assert str(failure(Q + "def f(k) = q[k + 1]\nfor i in 1..n for j in 1..2: f(i) > j")).splitlines()[:5] == [
        "model.csp:3:14: error: index 5 is out of range: the array `q` has the indexes 1..4",
        "    def f(k) = q[k + 1]",
        "                 ^^^^^",
        "  note: in the call `f(4)` on line 4",
        "  note: with i = 4, j = 1",
    ]


def test_independent_errors_come_in_one_run_and_their_consequences_do_not():
    text = X + "x == z\nz > 1\nvar w in 1..3 4\nw > x\n(x + y\nx / 0 > 1\nfor i in 1..2\n    x ^ i\n"
    assert [diagnostic.span.line for diagnostic in failure(text).diagnostics] == [2, 4, 6, 7, 8, 9]


def test_errors_stop_at_a_limit():
    error = failure(X + "x ^ y\n" * 100)
    assert len(error.diagnostics) == MAX_ERRORS
    assert "there may be more" in str(error)


@pytest.mark.parametrize(
    ("name", "words"), [("N", "did you mean `n`?"), ("size", "its parameters are: n"), ("m", "`param m = ...`")]
)
def test_a_value_for_no_parameter(name, words):
    assert words in str(failure(Q + "let m = 2", **{name: 3}))


@pytest.mark.parametrize("text", ["", "[1, 2", "2.5.1", "1 // 0", "var x in 1..2", "9**9**9"])
def test_a_bad_definition_on_the_command_line(text):
    with pytest.raises(cspl.Error, match="-D n"):
        read_value("n", text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (X + "for i in 1..3: alldiff(x, y, x)", "`x` appears twice"),
        (C + 'for v in [a, b]: v == "gren"', "did you mean `green`?"),
        ("var WA, NT in {red}\nlet pair = [WA, NTT]", "did you mean the variable `NT`?"),
        ("var x in [1-9]", "write `1..9`"),
        ("for j in 1..2: var m[j] in 0..j", "`var m[j] in 0..j for j in 1..2`"),
        (C + 'matches([a, b], "red gren")', "did you mean `green`?"),
        (X + 'matches([x, y], "12")', "spaces between"),
        (X + "let start = 2\nsum(x, start=2) > 1", "this `=` compares"),
        (Q + "n = 5", "compares two constants"),
        (C + 'a != "blue"', "its values are red, green"),
        (C + 'a not in ["Red", "green"]', "did you mean `red`?"),
        (C + 'count([a, b], "Red") <= 1', "did you mean `red`?"),
        (C + "a == (red or green)", "gives just one of them"),
        (X + "x != y != 2", "only neighbors"),
        (X + "let total = 0\nfor v in [x, y]: total = total + v", "does not change `total`"),
        (X + "minimize x = y + 1", "the objective is 0 or 1"),
        ("var x in [0, 10]", "write `0..10`"),
        (Q + "var x in (1, n)", "write `1..n`"),
        ("var x in 0.0..1.0", "only whole numbers"),
        ('var shift[["Ada", "Ben", "Ada"]] in bool', "Ada is repeated in this axis"),
        (Q + "for i in 1..n: alldiff(q[i])", "requires nothing"),
        (X + "x == 1 <- y == 1", "`b -> a`"),
        ("var x in 9..1", "`1..9`"),
        ("var next[1..3] in 0..2\ncircuit(next)", "no item can be the index 3"),
        ("var x in 1..3\n[5, 6, 7][x] > 5", "has the values 1..3, but the indexes here are 0..2"),
        (X + "let rows = [{first: 1, second: 2}]\nfor a, b in rows: x != y", "unpacks the keys"),
    ],
)
def test_what_is_allowed_but_seldom_meant_gets_one_warning(text, words):
    (warning,) = cspl.parse(text).warnings
    assert words in str(warning)


@pytest.mark.parametrize(
    "text",
    [
        "var x in {0, 10}\nvar y in [1, 3]\nvar z in 0..1.5e3",
        'var letter in "ab"\nletter in "abc" and letter in ["a"]',
        "var x in 0..3\n[5, 6, 7][x] > 5",
        X + "let hours = None\nx == (hours or 2)\n1 <= x != y\n-x<-y",
        "var next[1..3] in 0..3\ncircuit(next)",
    ],
)
def test_what_is_likely_meant_gets_no_warning(text):
    assert cspl.parse(text).warnings == []


def test_tables_over_ranges_that_overlap_share_their_work_and_too_many_are_refused(monkeypatch):
    roots = []
    monkeypatch.setattr(arithmetic, "isqrt", lambda number: roots.append(number) or math.isqrt(number))
    monkeypatch.setattr(context, "MAX_STEPS", 100_000)
    error = failure("var v[i] in 0..500 + i for i in 1..200\nminimize sum(sqrt(each) for each in v)")
    assert "`sqrt` of variables is looked up in a table" in str(error)
    assert 500 < len(roots) == len(set(roots))


def test_control_characters_never_reach_a_message():
    assert "\x1b" not in str(failure(X + "x \x1b[2J y"))
