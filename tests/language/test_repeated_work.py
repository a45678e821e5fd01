"""What expansion computes once and uses again must give what it would afresh."""

from fractions import Fraction

import pytest

import cspl


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("def f(a) = str(a)\nprint([f(v) for v in [1, True, '1', 1]])", "['1', 'True', '1', '1']"),
        ("def f(a) = sum(a)\nprint([f([i, j]) for i in 0..1 for j in 0..1])", "[0, 1, 1, 2]"),
        ("for k in 1..2:\n def f(a) = a + k\n let row = [f(i % 2) for i in 0..2]\n print(row)", "[1, 2, 1]\n[2, 3, 2]"),
    ],
)
def test_a_call_is_remembered_by_its_own_arguments(model, expected):
    model = model if model.startswith("for") else model.replace("print(", "let row = (") + "\nprint(row)"
    assert cspl.parse(model).printer([]).rstrip() == expected


def test_a_function_with_effects_runs_on_each_call():
    network = cspl.parse("var x in 0..3\ndef rule(a):\n    prefer x == a\nfor i in 1..3: rule(1)")
    assert len(network.preferences) == 3


def test_prices_times_amounts():
    prices = [Fraction(1, 4), Fraction(-2, 3), Fraction(5, 2)]
    model = "param p\nvar x[i] in i..2 for i in 0..2\nmaximize sum(p[i] * x[i] for i in 0..2) - x[0] * 0.1 + 0.5"
    assert cspl.solve(cspl.parse(model, {"p": prices})).objective == Fraction(3, 10) - Fraction(2, 3) + Fraction(11, 2)


def test_a_missing_value_among_records_names_its_place():
    with pytest.raises(cspl.Error, match=r"rows\[1\]\[n\]"):
        cspl.parse("param rows\nvar x in 0..9\nfor row in rows: x > row.n + 1", {"rows": [{"n": 1}, {"n": None}]})
