"""Wide domains and big numbers. A limit on the work, not on time, shows that nothing crawls through them."""

import pytest

import cspl
from cspl.engine import COMPILED
from tests.engine.harness import engine, hold_to_brute_force

BILLION = "in -10**9..10**9"
long_search = pytest.mark.skipif(not COMPILED, reason="it takes many seconds uncompiled")


def solved(text):
    result = cspl.solve(cspl.parse(text))
    assert result.stats["constraint_checks"] < 1_000_000
    return result


def test_a_wide_domain_is_counted_at_once():
    assert cspl.count(cspl.parse(f"var x {BILLION}\nx != 0")) == 2 * 10**9


@pytest.mark.parametrize(
    "constraints",
    [
        "x < y\ny < x",
        "x < y\ny < z\nz <= x",
        "x == 2 * y\nx == 2 * z + 1",
        "x + z < y\ny < x\nz >= 0",
        "max(x, y) < min(x, z)",
        "x == y + 1\ny == x + 1",
        "x % 2 == 0\nx % 4 == 1",
        "x == y\nx != y",
        "x <= y\ny <= z\nz <= x\nx != z",
    ],
)
def test_a_cycle_of_inequalities_is_refuted_at_once(constraints):
    assert solved(f"var x, y, z {BILLION}\n{constraints}").status == "unsatisfiable"


@pytest.mark.parametrize(
    ("text", "objective"),
    [
        (f"var x, y {BILLION}\nx != y\nmaximize x + y", 2 * 10**9 - 1),
        (f"var x, y {BILLION}\nx * x + y == 10**8\ny >= 5\nmaximize x", 9999),
        (f"var x, y {BILLION}\n3 * x + 2 * y <= 10**9\n2 * x + 5 * y <= 10**9\nmaximize x + y", 363636363),
        ("var x in {1, 10**6, 10**12, 10**15}\nvar y in 0..10**14\nx < y\nmaximize x", 10**12),
        ("var x, y in -2**62..2**62\nx < y\nmaximize x", 2**62 - 1),
        ("var x, y in 0..9\nx + y <= 12\nmaximize 10**30 * x + y", 9 * 10**30 + 3),
        ("var x in 0..70\nvar y in 0..3\ny ** x < 10**25\ny > 1\nmaximize x + 30 * y", 142),
        ("var a, b in bool\n10**400 * a + (10**400 + 1) * b <= 2 * 10**400\nmaximize a + 2 * b", 2),
    ],
)
def test_optimum(text, objective):
    result = solved(text)
    assert (result.status, result.objective) == ("optimal", objective)


def test_an_equation_is_solved_by_its_common_divisors():
    assert solved("var x, y, z in 0..10**9\n6*x + 10*y + 15*z == 999999937").status == "satisfiable"


def test_products_do_not_wrap():
    text = "var x, y in {2**32, 2**32 + 1, 3}\nx * y == 2**64"
    assert list(map(tuple, engine(cspl.parse(text)).solutions())) == [(2**32, 2**32)]


def test_a_table_over_wide_variables():
    text = f"var x, y {BILLION}\n(x, y) in {{(1, 10**8), (-10**8, 5), (7, 10**10)}}"
    assert sorted(engine(cspl.parse(text)).solutions()) == [(-(10**8), 5), (1, 10**8)]


def test_a_domain_beyond_the_engine_is_refused_by_line():
    with pytest.raises(cspl.Error, match=r":2:.*values of y"):
        cspl.solve(cspl.parse("var x in 1..2\nvar y in [3, 2**70]\nx < y"))


def test_a_long_chain_is_walked_once():
    search = engine(
        cspl.parse("var x[3000] in 0..10**6\nfor i in 1..2999: x[i - 1] < x[i]\nminimize x[2999]"), "depth-first"
    )
    assert [values[-1] for values in search.improvements()] == [2999]
    assert search.statistics.constraint_checks < 1_000_000


def test_an_index_is_narrowed_after_its_helper_was_made():
    text = """
var a[9] in 0..3
var y, z in 0..40
var u in 0..9
let total = sum(a)
alldiff(total, y, z)
for i in 0..8: (a[i], y, z) in {(0, 7, 8), (i < 2, 7, 8)}
[u, 3, 4][total] == 3 or u == 8
"""
    assert engine(cspl.parse(text)).count() == 23


def test_equal_wide_variables_cannot_all_differ():
    assert solved("var x, y, z in 0..10**12\nx == y\nalldiff(x, y, z)").status == "unsatisfiable"


def test_bounds_that_creep_are_left_to_the_search():
    """From above, they would step down to the greatest solution one value at a time."""
    values = solved("var x, y in 1..5 * 10**8\nx * x - 2 * y * y == 1").solution
    assert (values["x"], values["y"]) == (3, 2)


@long_search
def test_no_solution_is_lost_or_invented_where_bounds_creep():
    assert cspl.count(cspl.parse("var x, y in 1..30000\nx * x - 2 * y * y == 1")) == 6


def test_a_division_is_tried_with_small_numbers_first():
    text = "var x in -2**30..2**31 - 1\nvar y in -2**31 + 1..2**31 - 1\nx % y == 0\n-2**30 <= x // y <= 2**30 - 1"
    assert all(abs(value) <= 1 for value in solved(text).solution.values())


@long_search
def test_choices_among_wide_differences_are_proved():
    text = """
var a, b, d in 0..10**12
var c in -10**12..10**12
var p, q, r in 0..1
var s in 0..3
max(b - 1, p) <= d
max(c + 8, p) <= a
max(a + 1, r) <= c or b + 4 <= d or p == 0
r >= 1 -> d + 7 <= c
a - 5 <= b or d + 1 <= b
d + 5 <= a or a <= c
c - 2 <= b or a + 8 <= b
p >= 1 -> d + 6 <= a
r >= 1 -> c + 3 <= d
b + 3 <= c or a + 4 <= b or s == 0
maximize 7 * p + q + 7 * r + 9 * s - abs(a - b)
"""
    result = solved(text)
    assert (result.status, result.objective) == ("optimal", -3)


def test_values_that_lie_far_apart_are_counted_by_alldiff():
    result = solved("var x[13] in {10**6 * i * i for i in 1..12}\nalldiff(x)")
    assert (result.status, result.stats["conflicts"]) == ("unsatisfiable", 1)


def test_a_distance_that_cannot_be_zero_has_its_bound():
    result = solved("var h[4, 2] in 0..10**4\nminimize sum(abs(7 * (h[i, 0] + h[i, 1]) - 1080) for i in 0..3)")
    assert (result.status, result.objective) == ("optimal", 8)


@pytest.mark.parametrize(
    "use",
    [
        "x * z != 4",
        "alldiff(x, z, w)",
        "[4, 5, 6, 7][x] == z + 3",
        "x in {1, 3} or z == 2",
        "(x + z) % 2 == w",
        "x < z",
    ],
)
@pytest.mark.parametrize("squeeze", ["x == y", "x + z <= 9 and x >= y"])
def test_bounds_that_close_in_on_a_gap_refute_the_model(squeeze, use):
    network = cspl.parse(f"var x in {{0, 5000}}\nvar y, z, w in 1..3\n{squeeze}\n{use}")
    hold_to_brute_force(network, presolve=False)
    assert cspl.solve(network).status == "unsatisfiable"
