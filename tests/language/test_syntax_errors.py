"""Lines that do not parse. Each gets one message, at the right place, with the words that mend it."""

import pytest

import cspl
from cspl.language.syntax import nodes
from cspl.limits import MAX_ERRORS
from tests.language.syntax_trees import parsed

X = "var x, y in 1..3\n"
Q = "param n = 4\nvar q[1..n] in 1..n\n"


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("x, y in 1..3\nx < y", "1:1", "needs `var`"),
        ("Var x in 1..3\nx > 1", "1:1", "did you mean `var`?"),
        ("int x in 1..9", "1:1", "`var x in 1..9`"),
        ("var x y in 1..3", "1:7", "separate names with commas"),
        ("var x in 0..1,000", "1:13", "no comma in it"),
        ("var t in 8:30..17:00", "1:10", "count minutes"),
        (X + "x <= 50%", "2:8", "`0.5`"),
        (X + "subject to x < y", "2:1", "needs no keyword"),
        (X + "prefer x == 1, weight=3", "2:14", "`prefer x == 1 weight 2`"),
        (X + "prefer x == 1 weight=3", "2:21", "`prefer x == 1 weight 2`"),
        (X + "x == 1 weight 2", "2:8", "only a preference"),
        (X + "x == 1 // just one", "2:16", "a comment starts with `#`"),
        (X + "x == 1 -> y == 1 else y == 2", "2:18", "on the next line"),
        ("def f(a, b: int) = a + b", "1:11", "no types"),
        ("var x = 3", "1:7", "named with `let`"),
        ("var x in 1..9, y in 1..2", "1:14", "start a new `var` line"),
        ("var x in 1 to 9", "1:12", "write `..`"),
        ("var x in 1:9", "1:11", "two dots"),
        ("var x in {1, 2, ..., 9}", "1:17", "write a range"),
        ("var x in red, green", "1:13", "need brackets"),
        ("var x in {New York, Paris}", "1:15", '`"New York"`'),
        ("var 1st in 1..3", "1:5", "cannot start with a digit"),
        ("var in in 1..3", "1:5", "`in` is a keyword"),
        ("let for = 3", "1:5", "`for` is a keyword"),
        ('"""My model\nvar x in 1..3', "1:1", "never closed"),
        (X + "x ^ 2 == y", "2:3", "`x ** 2`"),
        (X + "!(x == y)", "2:1", "`not x`"),
        (X + "x <> y", "2:3", "write `!=`"),
        (X + "x is not y", "2:3", "write `!=`"),
        (X + "x => y", "2:3", "`->`"),
        (X + "x < y, y < 3", "2:6", "join conditions with `and`"),
        (X + "x != y;", "2:7", "no semicolon"),
        (X + "2x == y", "2:2", "`2*x`"),
        (X + "|x - y| == 1", "2:1", "`abs(x)`"),
        (X + "if x > 1 then y == 2", "2:10", "in place of `then`"),
        (X + "y == 2 if x == 1", "2:17", "has no `else`"),
        (X + "(x + y == 3\nx < y", "2:1", "`(` is never closed"),
        (X + "x + y) == 3", "2:6", "closes no bracket"),
        (X + "x in [1, 2)", "2:6", "matching `]`"),
        (X + "x +\n  y == 3", "2:4", "put it in brackets"),
        (X + "  x < y", "2:3", "no block starts here"),
        (X + "alldiff x, y", "2:9", "`alldiff(...)`"),
        (X + "constraint x < y", "2:1", "needs no keyword"),
        (X + "// comment", "2:1", "a comment starts with `#`"),
        (X + "minimise x", "2:1", "did you mean `minimize`?"),
        (X + "1. x < y", "2:1", "`C1: x != y`"),
        (X + "no clash: x != y", "2:1", "needs quotes"),
        (Q + "for i in 1..n\n    q[i] != i", "3:14", "a colon is missing"),
        (Q + "for i in 1..n:\nq[i] != i", "3:14", "an indented block must follow"),
        (Q + "for i in 1..n:\n    q[i] != i\n  q[i] > 0", "5:3", "uneven indentation"),
        (Q + "for i in 1..n:\n    q[i] != i\n\tq[i] > 0", "5:2", "tabs and spaces"),
        (Q + "for i in 1..n, j in 1..n: q[i] != j", "3:14", "its own `for`"),
        (Q + "for (i in 1..n): q[i] > 1", "3:5", "no brackets"),
        (Q + "q[i] != i for i in 1..n", "3:11", "put the loop first"),
        (Q + "let t = 0\nfor i in 1..n:\n    t += q[i]", "5:7", "`sum(...)`"),
        (Q + "if n > 2: q[1] == 1\nelse if n > 1: q[1] == 2", "4:6", "`elif`"),
        (Q + "from itertools combinations", "3:6", "an import cannot have"),
        ("hidden x in 1..3", "1:1", "`hidden var"),
        ("hidden var x y in 1..3", "1:14", "separate names with commas"),
        ("param a, b", "1:8", "its own `param`"),
        ("let a = 1, b = 2", "1:12", "its own `let`"),
        ("let a, *b = q", "1:8", "a slice"),
        ("place x (1, 2) + 1", "1:16", "expected `at`"),
        ("print 'x'", "1:7", "`print(...)`"),
        ("x in [1:3]", "1:8", "`1..3`"),
        ("f(**options)", "1:3", "no unpacking with `**`"),
        ("f(key=lambda: 1)", "1:7", "`lambda a, b: a + b`"),
        ("f(1 = not x)", "1:5", "an argument's name"),
        ('matches(q, r"a*")', "1:12", "no prefix `r`"),
        ('print(f"a {x + } b")', "1:16", "a value is missing after `+`"),
        ('print(f"{x y}")', "1:12", "missing between `x` and `y`"),
        ('print(f"{x)}")', "1:9", "matching `}`"),
        ('print(f"a {x")', "1:11", "`{{`"),
        ('print(f"a } b")', "1:11", "`}}`"),
        ('print(f"{}")', "1:9", "field is empty"),
        ('print(f"{x!d}")', "1:11", "`!r`"),
        ('print(f"{x:{y:{z}}}")', "1:15", "nested too deeply"),
        ('x == "\\ud800"', "1:6", "stands for no character"),
        ("x == 1e999999999", "1:6", "bits"),
        ("x == 1e-999999999", "1:6", "decimal places"),
        pytest.param("x == " + "9" * 5000, "1:6", "bits", id="digits"),
        pytest.param("(" * 2000, "1:1001", "nested more than", id="brackets"),
        ("x == (1 + \\", "1:6", "never closed"),
    ],
)
def test_one_helpful_message(text, place, words):
    (error,) = parsed(text)[1]
    assert str(error).startswith(f"model.csp:{place}: error: ")
    assert words in str(error)
    with pytest.raises(cspl.Error) as caught:  # and expanding the rest adds no error that follows from this one
        cspl.parse(text, name="model.csp")
    assert list(map(str, caught.value.diagnostics)) == [str(error)]


def test_independent_errors_come_in_one_run():
    text = "var w in 1..3 4\nw > x\n(x + y\nx > 1e9999\nfor i in 1..2\n    x ^ i\n    x > 0\nelse:\n    f'{'\nx"
    assert [error.span.line for error in parsed(text)[1]] == [1, 3, 4, 5, 6, 9]


def test_errors_stop_at_a_limit():
    errors = parsed("x ^ y\n" * 100)[1]
    assert len(errors) == MAX_ERRORS
    assert "there may be more" in str(errors[-1])


def test_a_half_written_text_keeps_its_sound_statements_and_the_names_of_the_others():
    (var, loop, objective), errors = parsed("var x, y in\nfor i in 1..3:\n    x[i\n    y > i\nminimize x")
    assert len(errors) == 2
    assert isinstance(var.branches[0].test, nodes.Broken)
    assert set(var.names()) == {"x", "y"}
    assert [type(each) for each in loop.body] == [nodes.If, nodes.Constraint]
    assert isinstance(objective, nodes.Objective)
