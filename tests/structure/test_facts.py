"""Equivalent spellings give equal facts."""

import random
from itertools import combinations

import pytest

import cspl
from cspl.network import build
from cspl.network.domain import BOOLEAN, Domain
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Global, Operation, Sum, bounds, conjuncts
from cspl.network.network import Constraint
from cspl.structure import facts
from cspl.structure.terms import MIRRORED, NEGATIONS, as_optional

SHOP = (
    "let d = [[3, 5, 2], [4, 1, 7], [2, 6, 3]]\nlet J = range(3)\nvar s[J, J] in 0..90\n"
    "for j in J for k in 1..2: s[j, k - 1] + d[j][k - 1] <= s[j, k]\n"
    "minimize max(s[j, 2] + d[j][2] for j in J)\n"
)
MODELS = {
    "job shop": SHOP + "for q in J: no_overlap([s[j, (q + j) % 3] for j in J], [d[j][(q + j) % 3] for j in J])",
    "chosen machines": SHOP
    + "var m[J] in 0..1\nfor q in 0..1: no_overlap(s[:, 0], [d[j][0] * (m[j] == q) for j in J])",
    "project": SHOP + "cumulative(s[:, 1], [5, 1, 6], [2, 3, 1], 4)",
    "packing": "let w = [4, 7, 3, 5]\nvar bin[4] in 0..2\n"
    "for b in 0..2: sum(w[i] for i in 0..3 if bin[i] == b) <= 9 + b\nminimize max(bin)",
    "matrix": "let w = [4, 7, 3, 5]\nvar x[4, 3] in bool\nfor i in 0..3: sum(x[i]) == 1\n"
    "for b in 0..2: sum(w[i] * x[i, b] for i in 0..3) <= 9",
    "sequence": "var car[5] in 0..2\nfor k, n in enumerate([2, 1, 2]): count(car, k) == n\nminimize car[0] * car[3]",
    "layout": "var site[4] in 1..4\nalldiff(site)\nminimize 3 * site[0] * site[1] + 2 * site[2]",
    "latin": "var x[5, 5] in 1..5\nfor i in 0..4: alldiff(x[i]) and alldiff(x[:, i])",
    "cover": "var buy[4] in bool\nany(buy[:3])\nbuy[1] + buy[3] >= 1\nminimize sum((k + 2) * buy[k] for k in 0..3)",
}


def is_comparison(condition):
    return isinstance(condition, Operation) and condition.operator in NEGATIONS


def within(rewriting):
    """The same for each comparison, also under `or`."""

    def applied(condition, network):
        if isinstance(condition, Operation) and condition.operator == "or":
            return build.apply("or", *[applied(each, network) for each in condition.operands])
        return rewriting(condition.operator, *condition.operands, network) if is_comparison(condition) else condition

    return applied


@within
def scale(operator, left, right, network):
    return build.apply(operator, build.linear([(6, left)]), build.linear([(6, right)]))


@within
def shift(operator, left, right, network):
    return build.apply(operator, build.linear([(1, left), (-1, right)], 7), 7)


@within
def negate(operator, left, right, network):
    return build.apply("not", build.apply(NEGATIONS[operator], left, right))


@within
def reverse(operator, left, right, network):
    return build.apply(MIRRORED[operator], right, left)


@within
def name(operator, left, right, network):
    return build.apply(operator, named(left, network), right)


def named(term, network):
    if not isinstance(term, Sum):
        return term
    variable = network.declare(f"named{len(network.variables)}", Domain.between(*bounds(term)))
    network.constraints.append(Constraint(build.apply("==", variable, term)))
    return variable


def pair_up(call, network):
    if not isinstance(call, Global) or call.operator == "cumulative":
        return call
    if call.operator == "alldiff":
        return build.apply("and", *[build.apply("!=", *pair) for pair in combinations(call.operands, 2)])
    clauses = []
    for pair in combinations(
        [(start, *as_optional(duration)) for start, duration in zip(*call.arguments, strict=True)], 2
    ):
        orders = [build.apply("<=", build.linear([(1, a), (1, d)]), b) for (a, d, _), (b, _, _) in (pair, pair[::-1])]
        clauses.append(build.apply("->", build.apply("and", pair[0][2], pair[1][2]), build.apply("or", *orders)))
    return build.apply("and", *clauses)


def big_m(condition, network):
    """For `a <= b or c <= d`."""
    ways = condition.operands if isinstance(condition, Operation) and condition.operator == "or" else ()
    ways = condition.operands[1:] if isinstance(condition, Operation) and condition.operator == "->" else ways
    if len(ways) != 2 or not all(is_comparison(way) and way.operator == "<=" for way in ways):
        return condition
    first = network.declare(f"first{len(network.variables)}", BOOLEAN, "boolean")
    (a, b), (c, d) = (way.operands for way in ways)
    one, other = build.linear([(1, b), (-999, first)], 999), build.linear([(1, d), (999, first)])
    return build.apply("and", build.apply("<=", a, one), build.apply("<=", c, other))


def plain_pairs(condition, network):
    paired = pair_up(condition, network)
    parts = [each.operands[1] if getattr(each, "operands", [0])[0] == 1 else each for each in conjuncts(paired)]
    return condition if paired is condition else build.apply("and", *parts)


def rewritten(text, rewritings):
    network = cspl.parse(text)
    for rewriting in rewritings:
        conditions = [each for constraint in network.constraints for each in conjuncts(constraint.expression)]
        network.constraints = []
        for condition in conditions:
            network.constraints.append(Constraint(rewriting(condition, network)))
    for objective in network.objectives:
        if scale in rewritings or shift in rewritings:
            objective.expression = build.linear([(60, objective.expression)], 5)
        if negate in rewritings:
            objective.expression, objective.maximize = build.linear([(-1, objective.expression)]), True
        if name in rewritings:
            objective.expression = named(objective.expression, network)
    if reverse in rewritings:
        network.constraints.reverse()
    return network


def signature(network):
    """The facts, with each term as the values that it takes on some assignments."""
    found = facts.read(network)
    samples = [
        [random.Random(f"{x.name}{seed}").randint(x.low, x.high) for x in network.variables] for seed in range(12)
    ]

    def values(term):
        return tuple(map(int, map(make_chunk(term), samples)))

    def names(variables):
        return tuple(x.name or found.choices[x].parts[0].name for x in variables)

    schedule = found.schedule
    return {
        "resources": sorted(
            (each.capacity, sorted((values(t.start), values(t.duration), t.demand) for t in each.tasks))
            for each in schedule.resources
        ),
        "precedences": sorted((names([each.before, each.after]), each.lag) for each in schedule.precedences),
        "exclusions": len(schedule.exclusions),
        "cliques": sorted(sorted(names(each.terms)) for each in found.cliques),
        "permutations": sorted((names(each.variables), each.values) for each in found.permutations),
        "loads": [
            [(load.value, load.least, load.most, sorted(zip(names(load.weights), load.weights.values(), strict=True)))]
            for each in found.assignments
            for load in each.loads
        ],
        "choices": sorted(names(each.parts) for each in found.choices.values()),
        "cover": found.cover and (sorted(map(names, found.cover.rows)), list(found.cover.prices.values())),
        "objective": sorted((values(term), factor) for term, factor in found.objective.terms.items()),
    }


@pytest.mark.parametrize("kind", MODELS)
def test_mechanical_rewritings_give_equal_facts(kind):
    expected = signature(cspl.parse(MODELS[kind]))
    assert any(value for key, value in expected.items() if key != "objective")
    simple = [scale, shift, negate, reverse, name]
    chains = [[each] for each in simple] + [[plain_pairs, each] for each in simple]
    chains += [
        [pair_up],
        [plain_pairs, big_m],
        [plain_pairs, big_m, scale],
        [plain_pairs, shift, scale, negate, reverse],
    ]
    for rewritings in chains:
        assert signature(rewritten(MODELS[kind], rewritings)) == expected, chains.index(rewritings)


def test_ends_as_times_give_the_same_tasks():
    rule = "for i in 0..2 for j in range(i): e[i] <= e[j] - d[j] or e[j] <= e[i] - d[i]"
    (machine,) = facts.read(cspl.parse(f"let d = [3, 5, 2]\nvar e[3] in 0..30\n{rule}")).schedule.resources
    assert sorted((task.time.name, task.offset, task.duration) for task in machine.tasks) == [
        ("e[0]", -3, 3),
        ("e[1]", -5, 5),
        ("e[2]", -2, 2),
    ]


def test_a_fact_names_the_constraints_that_say_it():
    network = cspl.parse(SHOP + "for i in J for j in range(i): s[i, 2] + 2 <= s[j, 2] or s[j, 2] + 2 <= s[i, 2]")
    found = facts.read(network)
    (machine,) = found.schedule.resources
    assert set(found.constraints(machine.sources)) == set(network.constraints[6:]) and machine.is_machine
    assert [found.constraints(each.sources) for each in found.schedule.precedences] == [
        [constraint] for constraint in network.constraints[:6]
    ]
