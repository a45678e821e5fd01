"""Explanations by rule, totals, and rules that give."""

import itertools
import random
from fractions import Fraction

import pytest

import cspl
from cspl.budget import Budget
from cspl.solving.explaining.totals import find_total
from tests.command_line import on_text
from tests.random_networks import brute_force, random_network

SHORT = """
param days = 14
param need = 3
var shift[1..10, 1..days] in {early, late, off}
for d in 1..days:
    "cover early": count(shift[:, d], early) == need
    "cover late": count(shift[:, d], late) == 2
for p in 1..10:
    "contract": 7.5 * sum(s != off for s in shift[p]) <= 46
    for d in 2..days:
        "rest": shift[p, d - 1] == late -> shift[p, d] != early
"""
DISTANCES = {
    "<=": lambda excess: max(0, excess),
    ">=": lambda excess: max(0, -excess),
    "==": abs,
    "!=": lambda excess: int(excess == 0),
}


def sums(seed):
    """A model of weighted sums, and for each constraint its label and how far some values are from meeting it."""
    rng, lines, rules = random.Random(seed), ["var x[4] in 0..2"], []
    for _ in range(rng.randint(2, 5)):
        unit, value = rng.choice([1, 1, 3, Fraction(3, 2)]), rng.choice([None, 0, 1])
        factors = [unit * rng.choice([1, 1, 2, -1, 0]) for _ in range(3)] + [unit]
        sign, limit, label = rng.choice(["<=", ">=", "<=", ">=", "==", "!="]), rng.randint(0, 5), rng.choice("ab")
        terms = [
            f"{float(f)} * {f'x[{i}]' if value is None else f'(x[{i}] != {value})'}" for i, f in enumerate(factors)
        ]
        lines.append(f'"{label}": {" + ".join(terms)} {sign} {limit}')

        def distance(xs, factors=factors, value=value, sign=sign, limit=limit):
            return DISTANCES[sign](
                sum(f * (x if value is None else x != value) for f, x in zip(factors, xs, strict=True)) - limit
            )

        rules.append((label, distance))
    return cspl.parse("\n".join(lines)), rules


@pytest.mark.parametrize("seed", range(40))
def test_the_shortfall_is_the_least_that_there_is(seed):
    problem, rules = sums(seed)
    labels = sorted({each.label for each in problem.constraints})[: 1 + seed % 2]

    def shortfall(xs):
        return sum(distance(xs) for label, distance in rules if label in labels)

    firm = [distance for label, distance in rules if label not in labels]
    allowed = [xs for xs in itertools.product(range(3), repeat=4) if not any(distance(xs) for distance in firm)]
    answer = cspl.explain(problem, relax=labels)
    assert answer.shortfall == min(map(shortfall, allowed), default=None)
    if allowed:
        plan = tuple(answer.result.rows[0])
        assert plan in allowed and shortfall(plan) == sum(answer.relaxed.values()) == answer.shortfall == answer.bound
    else:
        assert answer.conflict and all(each.label not in labels for each in answer.conflict)


def test_a_total_is_never_wrong():
    found = 0
    for network in [*(sums(seed)[0] for seed in range(60)), *(random_network(seed, depth=1) for seed in range(80))]:
        if (answer := find_total(network, [], Budget())) is not None:
            found += 1
            assert not brute_force(network.with_constraints(answer[0]))
            assert answer[1] is None or answer[1].needed > answer[1].allowed
    assert found > 10


def test_a_shortage_is_told_by_rule_with_its_numbers():
    lines = on_text("explain", SHORT, "-D", "days=21").out.splitlines()
    assert lines[0] == "unsatisfiable: cover (42 of them) against contract (10)" and len(lines) < 12
    assert "in total: needed 105, allowed 60: 45 short" in lines
    assert len(on_text("explain", SHORT, "-D", "days=21", "--all").out.splitlines()) > 52
    fields = on_text("explain", SHORT, "-D", "days=21", "--json").json
    assert (len(fields["conflict"]), fields["total"]) == (52, {"needed": 105, "allowed": 60})
    assert fields["rules"] == {"cover": 42, "contract": 10}
    assert on_text("solve", SHORT).code == 1


@pytest.mark.parametrize(
    ("model", "needed", "allowed", "size"),
    [
        ("var x[5] in 1..4\nalldiff(x)", 5, 4, 1),
        ("var x[3] in range(0, 2, 0.5)\nsum(x) >= 5", 5, Fraction(9, 2), 1),
        ("var x[60] in 0..9\nfor i in range(60): x[i] >= 1\nsum(x) <= 2", 60, 2, 4),
        ("var b[3] in 1..2\nfor k in 1..2: sum(w * (b[i] == k) for i, w in enumerate([4, 5, 6])) <= 7", 15, 14, 2),
    ],
)
def test_a_small_conflict_is_minimal_and_has_its_total_too(model, needed, allowed, size):
    answer = cspl.explain(cspl.parse(model))
    assert (answer.total.needed, answer.total.allowed, len(answer.conflict), answer.minimal) == (
        needed,
        allowed,
        size,
        True,
    )


@pytest.mark.parametrize(("label", "shortfall"), [("cover", 10), ("contract", 65), ("9", 65)])
def test_a_rule_gives_in_its_own_unit(label, shortfall):
    outcome = on_text("explain", SHORT, "--relax", label, "--json")
    assert (outcome.code, outcome.json["shortfall"], outcome.json["minimal"]) == (1, shortfall, True)
    assert sum(each["shortfall"] for each in outcome.json["relaxed"]) == shortfall and outcome.json["solutions"]


def test_a_rule_that_cannot_help_or_does_not_exist_is_said_to():
    assert "however much they give" in on_text("explain", SHORT, "-D", "days=21", "--relax", "rest").out
    assert "did you mean 'cover'" in on_text("explain", SHORT, "--relax", "covr").err


PAIRS = 'var x[1..6] in 0..1\n"half": sum(x) == 3\n"apart": x[1] != x[2]\nminimize x[6]'


def test_why_not_stays_near_the_plan():
    problem, plan = cspl.parse(PAIRS), {"x": [1, 0, 1, 0, 0, 1]}
    answer = cspl.explain(problem, why_not="x[1] == 0", near=plan)
    assert answer.result.changes == [("x[1]", 1, 0), ("x[2]", 0, 1)]
    assert answer.verdict.endswith("takes 2 changes, objective 1 instead of 0 changes, objective 1")
    ruled_out = cspl.explain(problem, why_not="x[1]=0", near=plan, keep="x[2]")
    assert [each.label for each in ruled_out.conflict] == ["apart", "kept"]


def test_what_is_assumed_is_named_but_never_given_up():
    problem, both = cspl.parse(PAIRS), ["x[1] == 1", "x[2] == 1"]
    assert [each.label for each in cspl.explain(problem, assume=both).conflict] == ["apart", "assumed", "assumed"]
    assert [each.label for each in cspl.explain(problem, assume=both, fix=True).drop] == ["apart"]


def test_a_fleet_that_is_too_small_has_its_numbers():
    model = 'var r[3] in partitions(1..20)\nfor each in r: "load": sum(1.5 * s for s in each) <= 99'
    total = cspl.explain(cspl.parse(model)).total
    assert (total.needed, total.allowed) == (315, 297)


@pytest.mark.parametrize("seed", range(30))
def test_totals_over_lists_agree_with_brute_force(seed):
    rng, weights = random.Random(seed), [3, -1, 2, 4]
    terms = {
        "len(r[{}])": len,
        "sum(w[s] for s in r[{}])": lambda items: sum(weights[s] for s in items),
        "sum(w[s] for s in [2, *r[{}]])": lambda items: 2 + sum(weights[s] for s in items),
        "sum(k * s for k, s in enumerate(r[{}]))": lambda items: sum(k * s for k, s in enumerate(items)),
        "(2 in r[{0}]) + len(r[{0}])": lambda items: (2 in items) + len(items),
    }
    rules = [(rng.choice([*terms]), at % 2, rng.choice(["<=", "<=", ">="]), rng.randint(0, 4)) for at in range(3)]
    head = f"let w = {weights}\nvar r[2] in partitions(0..3, optional={rng.sample(range(4), seed % 3)})\n"
    problem = cspl.parse(head + "\n".join(f'"rule": {term.format(at)} {sign} {most}' for term, at, sign, most in rules))
    least = min(
        sum(DISTANCES[sign](terms[term](plan[f"r[{at}]"]) - most) for term, at, sign, most in rules)
        for plan in cspl.solutions(cspl.parse(head))
    )
    assert least > 0 or find_total(problem.feasible(), [], Budget()) is None
    assert cspl.explain(problem, relax="rule").shortfall == least


def test_a_rule_along_a_list_gives_at_each_step():
    model = (
        'var r[2] in partitions(1..4)\nfor x in r:\n    for load in accumulate(1.5 * s for s in x): "load": load <= 7'
    )
    assert cspl.explain(cspl.parse(model), relax="load").shortfall == 1


def test_times_give_in_minutes():
    model = """
var a, b in time(9)..time(12) step timedelta(minutes=5)
a >= time(11) and b <= time(10)
"after": b >= a + timedelta(minutes=30)
"""
    assert cspl.explain(cspl.parse(model), relax="after").shortfall == 90
