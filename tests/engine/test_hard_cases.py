"""Small models that take for ever without one piece of reasoning. Limits on conflicts show that it is there."""

import random

import pytest

import cspl
from cspl.engine import COMPILED

pytestmark = pytest.mark.skipif(not COMPILED, reason="these take minutes uncompiled")


def solved(text, most_conflicts):
    result = cspl.solve(cspl.parse(text))
    assert result.stats["conflicts"] < most_conflicts
    return result


def test_tasks_that_exclude_each_other_on_a_resource_bound_the_makespan():
    durations = [6, 2, 3, 2, 4, 2, 5, 5, 5, 3, 7, 4, 2, 1, 3, 6, 1, 3, 3]
    demands = [2, 3, 3, 5, 3, 3, 2, 1, 3, 5, 1, 5, 1, 0, 2, 3, 5, 0, 3]
    text = (
        f"let d = {durations}\nvar s[19] in 0..63\nvar last in 0..126\ncumulative(s, d, {demands}, 5)\n"
        "for i, j in [(2, 3), (2, 18), (7, 16), (13, 16)]: s[i] + d[i] <= s[j]\n"
        "for i in range(19): s[i] + d[i] <= last\nminimize 3 * last"
    )
    assert solved(text, 20_000).objective == 3 * sum(d for d, q in zip(durations, demands, strict=True) if q >= 3)


def test_equal_variables_cannot_differ_however_wide():
    assert solved("var x, y, z in 0..10**12\nx == y\nalldiff(x, y, z)", 100).status == "unsatisfiable"


def test_an_assignment_over_values_far_apart_is_proved():
    chance = random.Random(1)
    values = sorted(chance.sample(range(-9000, 9000), 15))
    prices = [{value: chance.randint(0, 20) for value in chance.sample(values, 13)} for _ in values]
    text = f"let price = {prices}\nvar x[i] in list(price[i]) for i in range(15)\nalldiff(x)\n"
    result = solved(f"{text}minimize sum(price[i][x[i]] for i in range(15))", 20_000)
    cheapest = {0: 0}  # by the set of values that the first rows have taken
    for row in prices:
        before, cheapest = cheapest, {}
        for taken, cost in before.items():
            for value, price in row.items():
                if not taken & (bit := 1 << values.index(value)):
                    cheapest[taken | bit] = min(cost + price, cheapest.get(taken | bit, cost + price))
    assert (result.status, result.objective) == ("optimal", *cheapest.values())


def test_more_optional_work_than_the_machines_can_do_is_refuted():
    text = "var s[15] in 0..28\nvar m[15] in 0..1\nfor k in 0..1: no_overlap(s, [5 * (m[i] == k) for i in 0..14])\n"
    assert solved(f"{text}minimize max(s)", 20_000).status == "unsatisfiable"


def test_rectangles_of_more_area_than_the_sheet_are_refuted():
    text = "var x[17] in 0..8\nvar y[17] in 0..7\nno_overlap_2d(x, y, [2] * 17, [3] * 17)"
    assert solved(text, 100).status == "unsatisfiable"


def test_vans_that_must_all_be_full_are_counted():
    """Equal parcels and like vans once made the tie breakers contradict each other."""
    weights = [98, 98, 93, 93, 79, 77, 70, 69, 58, 57, 55, 41, 41, 30, 24, 23, 16, 13]
    text = f"let w = {weights}\nvar van[18] in 1..5\nfor v in 1..5: sum(w[p] for p in 0..17 if van[p] == v) <= 207"
    assert solved(text, 200_000).status == "satisfiable"
    assert cspl.count(cspl.parse(text)) == 480


def test_a_job_shop_in_milliseconds_is_proved():
    """The step of the destructive bound grows past 64 bits here, unless it is held to the gap."""
    text = """param u = 60000
let n = 12
let m = 10
let d = [[((j * 37 + k * 53 + j * k * 11) % 89 + 5) * u + (j + k) % 7 for k in range(m)] for j in range(n)]
let at = [[(k * [1, 3, 7, 9][j % 4] + j) % m for k in range(m)] for j in range(n)]
var s[0..n-1, 0..m-1] in 0..12000 * u
var end in 0..12000 * u
for j in range(n):
    s[j, m-1] + d[j][m-1] <= end
    for k in range(m - 1):
        s[j, k] + d[j][k] <= s[j, k+1]
for c in range(m):
    let on = [(j, k) for j in range(n) for k in range(m) if at[j][k] == c]
    no_overlap([s[j, k] for j, k in on], [d[j][k] for j, k in on])
minimize end
"""
    assert solved(text, 50_000).objective == 46920036
