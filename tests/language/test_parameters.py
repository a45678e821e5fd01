"""Python's values as parameters."""

import datetime
from decimal import Decimal
from fractions import Fraction

import pytest

import cspl
from cspl.blank import Blank


def printed(expression, value):
    return cspl.parse(f"param p\nprint({expression})", {"p": value}).printer([]).rstrip()


def test_a_float_is_its_shortest_decimal():
    assert printed("p[0] + p[1] == 0.3, p", [0.1, 0.2, 2.0, 1e22]) == f"True [0.1, 0.2, 2, {10**22}]"


def test_other_plain_values():
    values = [Fraction(1, 4), Decimal("2.50"), None, float("nan"), datetime.date(2030, 1, 2)]
    assert printed("p", values) == "[0.25, 2.5, None, None, '2030-01-02']"


@pytest.mark.parametrize(("value", "words"), [(Decimal("1e999999999"), "too large"), ([1j], r"`p\[0\]`")])
def test_what_is_no_value_is_refused(value, words):
    with pytest.raises(cspl.Error, match=words):
        printed("p", value)


def test_numpy():
    numpy = pytest.importorskip("numpy")
    values = [numpy.array([[0.1, numpy.nan]], "float32"), numpy.float64(0.3), numpy.float32(0.7), numpy.arange(2) > 0]
    assert printed("p", values) == "[[[0.1, None]], 0.3, 0.7, [False, True]]"


def test_pandas():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"item": ["tea", "pie"], "price": [1.1, None], "n": pandas.array([None, 2], "Int64")})
    records = "[{'item': 'tea', 'price': 1.1, 'n': None}, {'item': 'pie', 'price': None, 'n': 2}]"
    assert printed("p", frame) == records
    assert printed("p[0].item", frame[frame.n == 2]) == "pie"
    assert printed("p.tea.price, list(p)", frame.set_index("item")) == "1.1 ['tea', 'pie']"
    assert printed("p", pandas.DataFrame([[1, 2], [3, 4]])) == "[[1, 2], [3, 4]]"
    assert printed("p, p[0], p['b'], p.items()[0]", pandas.Series({"a": 1, "b": 2})) == "[1, 2] 1 2 ('a', 1)"


@pytest.mark.parametrize(("bad", "words"), [(Blank("staff.csv, row 3, column `hours`"), "row 3"), ("n/a", '"n/a"')])
def test_one_bad_value_gives_one_error(bad, words):
    text = "param hours\nvar x, i in 0..2\n" + "".join(f"x + sum(hours) > {k}\nhours[i] * x > {k}\n" for k in range(8))
    with pytest.raises(cspl.Error) as caught:
        cspl.parse(text, {"hours": [1, bad, 3]})
    (diagnostic,) = caught.value.diagnostics
    assert words in diagnostic.message


@pytest.mark.parametrize(
    "use", ["m[1] > 0", "for k in m: k + 1 > 0", "for k in m: [5, 6][k] > 0", "for k in m: k == 1"]
)
def test_keys_of_digits_point_to_int(use):
    with pytest.raises(cspl.Error, match="digits in text.*`int"):
        cspl.parse(f"param m\n{use}", {"m": {"1": 5}})


@pytest.mark.parametrize("size", [2.5, -1, [[3]], "many"])
def test_one_bad_size_gives_one_error(size):
    with pytest.raises(cspl.Error) as caught:
        cspl.parse("param n\n" + "".join(f"var x{k}[n, 1..n] in bool\n" for k in range(8)), {"n": size})
    assert len(caught.value.diagnostics) == 1
