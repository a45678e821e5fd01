"""A Python function as a param."""

import pickle
from fractions import Fraction

import pytest

import cspl
from cspl.network.render import render
from cspl.solving.searches import SEARCHES, search_class

QUEENS = "param safe\nvar q[1..5] in 1..5\nfor i in 1..5 for j in i + 1..5: safe(q[i], q[j], distance=j - i)"


def safe(a, b, distance):
    return a != b and abs(a - b) != distance


def parse(*lines, f):
    return cspl.parse("\n".join(["param f", *lines]), {"f": f})


@pytest.mark.parametrize("search", SEARCHES)
def test_every_search_takes_it(search):
    chain = parse("var x[4] in 1..6", "for i in 0..2: f(x[i], x[i + 1])", f=lambda a, b: b == a + 1)
    assert cspl.solve(chain, search).solution["x[3]"] in (4, 5, 6)
    if search_class(search).complete:
        assert cspl.count(chain, search) == 3


def test_each_check_of_a_textbook_search_is_a_call():
    calls = []
    queens = cspl.parse(QUEENS, {"safe": lambda a, b, distance: calls.append(0) or safe(a, b, distance)})
    calls.clear()
    search = cspl.AStarGAC(queens)
    assert len(list(search.solutions())) == 10 and len(calls) == search.statistics.constraint_checks
    assert render(queens.constraints[0].expression, queens) == "safe(q[1], q[2], distance=1)"


@pytest.mark.parametrize("search", ["auto", "backtrack"])
def test_it_gets_values_as_a_solution_has_them(search):
    wanted = ("red", True, Fraction(1, 2), [[1, 2], [2, 1]], {"a": 2}, (2, "k"), None, False)
    lines = ["var c in [red, blue]", "var b in bool", "var h in [0.5, 1]", "var g[2, 2] in 1..2"]
    problem = parse(
        *lines, 'f(c, b, h, g, {"a": g[1, 1] + 1}, *[(g[0, 1], "k"), None], h > 0.7)', f=lambda *all: all == wanted
    )
    assert [(each["c"], each["g[1,0]"]) for each in cspl.solutions(problem, search)] == [("red", 2)]


@pytest.mark.parametrize("search", ["auto", "astar"])
def test_it_is_a_term_like_any_other(search):
    odd = lambda x: x % 2 == 1  # noqa: E731
    assert cspl.count(parse("var x, y in 1..4", "not f(x) or f(y + 1)", f=odd), search) == 12
    assert cspl.count(parse("var x[3] in 1..4", "sum(f(each) for each in x) == 2", "f(3)", f=odd), search) == 24
    cost = parse("var x, y in -3..3", "minimize f(x, y)", "print(f(x, y))", f=lambda x, y: (x - 2) ** 2 + y / 2)
    result = cspl.solve(cost, search)
    assert (result.solution, result.objective, result.output.strip()) == ({"x": 2, "y": -3}, Fraction(-3, 2), "-1.5")
    assert cspl.solve(parse("var x in 1..3", 'f(x) == "b"', f=lambda x: "abc"[x - 1]), search)["x"] == 2


@pytest.mark.parametrize("search", ["auto", "backtrack"])
def test_it_takes_dates_tuples_and_list_variables(search):
    days = 'var d in date("2027-03-01")..date("2027-03-14")', 'f(d, date("2027-03-08"))'
    assert cspl.count(parse(*days, f=lambda day, first: day.weekday() == 4 and day > first), search) == 1
    assert cspl.solve(parse("var r in permutations([1, 2, 3])", "f(r)", f=lambda r: r == [3, 1, 2]), search)["r"] == [
        3,
        1,
        2,
    ]
    assert (
        cspl.count(
            parse(
                "var c in [(0, 1), (2, 0)]", "var n in 10..30 step 5", "f(c, n)", f=lambda c, n: (c, n) == ((2, 0), 25)
            ),
            search,
        )
        == 1
    )


def test_a_call_too_wide_for_a_table_is_searched_by_its_chunk():
    wide = parse("var x[12] in 0..9", "alldiff(x[:5])", "f(x)", f=lambda x: sum(x) == 17)
    assert sum(cspl.solve(wide)["x"].values()) == 17
    with pytest.raises(cspl.Error, match="combinations"):
        pickle.dumps(wide)  # as for a worker


def test_it_is_checked_explained_and_sent_to_workers():
    problem = parse("var x, y in 1..3", "f(x, y)", "f(y, x)", "x != 2", f=lambda a, b: a < b)
    assert [each.span.text for each in cspl.explain(problem).conflict] == ["f(x, y)", "f(y, x)"]
    assert len(cspl.check(problem, {"x": 1, "y": 2}).broken_constraints) == 1
    assert cspl.explain(problem, steps=True).status == "unsatisfiable"
    assert cspl.count(cspl.parse(QUEENS, {"safe": lambda *given, **named: safe(*given, **named)}), jobs=2) == 10


@pytest.mark.parametrize("search", ["auto", "backtrack", "anneal"])
@pytest.mark.parametrize(
    ("f", "message"),
    [
        (lambda x: 1 / (x - 2) > 5, r"`f\(2\)` raised ZeroDivisionError"),
        (lambda x: False if x == 1 else x, "gave [23] where True or False"),
        (lambda: True, "raised TypeError"),
    ],
)
def test_what_goes_wrong_in_it_is_named(search, f, message):
    with pytest.raises(cspl.Error, match=message):
        cspl.solve(parse("var x in 1..3", "f(x)", f=f), search)
