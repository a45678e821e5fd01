"""The worked examples, and each filter held to its definition."""

import itertools
import random

import pytest

from cspl.classic import events
from cspl.classic.accelerated.relations import split
from cspl.classic.propagate import propagate
from cspl.classic.searches import CLASSIC_SEARCHES
from cspl.errors import Error
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from tests.classic.models import coloring, model, problem, shown
from tests.random_networks import brute_force, random_network

THREE_REGIONS = ["var x1 in {R, G, B}", "var x2 in {R, G}", "var x3 in {G}", "x1 != x2", "x1 != x3", "x2 != x3"]
TRIANGLE = [(0, 1), (1, 2), (0, 2)]


def test_gac_alone_solves_the_three_variables():
    network = model("var X in 0..3", "var Y in 0..5", "var Z in 4..7", "X > Y", "X + Y > Z")
    result = propagate(network)
    assert (result.status, shown(network, result.domains)) == ("solved", {"X": [3], "Y": [2], "Z": [4]})


@pytest.mark.parametrize(("algorithm", "revisions"), [("gac", 9), ("ac3", 9), ("ac1", 18)])
def test_three_regions(algorithm, revisions):
    network, seen = model(*THREE_REGIONS), []
    result = propagate(network, algorithm, settings=Settings(observer=seen.append))
    assert (result.status, shown(network, result.domains)) == ("solved", {"x1": ["B"], "x2": ["R"], "x3": ["G"]})
    seen = [event for event in seen if isinstance(event, events.Revised)]
    assert result.revisions == len(seen) == revisions
    removing = [number for number, event in enumerate(seen, 1) if event.removed]
    assert removing == ([3, 5, 7] if algorithm == "ac1" else [3, 5, 8])
    if algorithm != "ac1":
        assert [len(event.waiting) for event in seen] == [5, 4, 4, 3, 3, 2, 1, 1, 0]


def test_only_one_leaves_b():
    network = model("var A in {1, 2}", "var B in {1, 2, 3}", "A < B")
    assert shown(network, propagate(network).domains) == {"A": [1, 2], "B": [2, 3]}


def test_six_edges_take_twelve_idle_revisions():
    result = propagate(coloring(4, itertools.combinations(range(4), 2), 4))
    assert (result.status, result.revisions, {domain.size for domain in result.domains}) == ("open", 12, {4})


def test_arc_consistency_sees_what_forward_checking_misses():
    network = problem("australia.csp")
    named = {variable.name: variable for variable in network.variables}
    assumptions = {named["WA"]: network.symbols.index("red"), named["Q"]: network.symbols.index("green")}
    forward = propagate(network, "forward", assumptions=assumptions)
    left = shown(network, forward.domains)
    assert (forward.status, left["NT"], left["SA"], len(left["V"])) == ("open", ["blue"], ["blue"], 3)
    assert propagate(network, "ac3", assumptions=assumptions).status == "contradiction"


def test_path_consistency_refutes_a_triangle():
    network = coloring(3, TRIANGLE, 2)
    assert propagate(network, "ac3").status == propagate(network, strong=2).status == "open"
    assert propagate(network, "path").status == propagate(network, strong=3).status == "contradiction"


@pytest.mark.parametrize("algorithm", ["node", "forward", "ac1", "ac3", "gac", "path"])
def test_what_cannot_hold_is_a_contradiction(algorithm):
    assert propagate(coloring(3, TRIANGLE, 1), algorithm).status == "contradiction"
    assert propagate(coloring(3, TRIANGLE, 0), algorithm).emptied.name == "v0"
    network = coloring(2, [], 3)
    x = network.variables[0]
    assert propagate(network, algorithm, assumptions=[(x, 4)]).emptied is x
    assert propagate(network, algorithm, assumptions=[(x, 1), (x, 2)]).emptied is x


@pytest.mark.parametrize("algorithm", ["ac1", "ac3", "path"])
def test_binary_algorithms_take_an_alldiff_but_no_wider_constraint(algorithm):
    lines = ["var x, y, z in 1..3", "alldiff(x, y, z)"]
    assert propagate(model(*lines), algorithm).status == "open"
    with pytest.raises(Error, match=r"(?s)model.csp:3:1: .* has 3.*cspl convert --binary"):
        propagate(model(*lines, "x + y > z"), algorithm)


@pytest.mark.parametrize("options", [{"algorithm": "path"}, {"strong": 3}])
def test_a_hopeless_size_is_refused_with_the_figure(options):
    with pytest.raises(Error, match=r"about [\d,]{13,} steps"):
        propagate(coloring(3, TRIANGLE, 10**6), **options)


def test_wide_domains_are_filtered_without_being_listed():
    result = propagate(model("var x in -10**9..10**9", "abs(x) > 5", "x * x != 10**12"))
    expected = [(-(10**9), -(10**6) - 1), (-(10**6) + 1, -6), (6, 10**6 - 1), (10**6 + 1, 10**9)]
    assert (result.domains[0], result.approximate) == (Domain(expected), False)


def test_filtering_that_falls_short_says_so():
    assert propagate(model("var x, y in 0..10**9", "x == 2 * y")).approximate


def with_pairs(network):
    """The constraints, each alldiff as its pairs."""
    for constraint in network.constraints:
        expression = constraint.expression
        if getattr(expression, "operator", "") == "alldiff" and len(expression.operands) > 1:
            yield from (Constraint(build.apply("!=", *pair)) for pair in itertools.combinations(expression.operands, 2))
        else:
            yield constraint


def closure(network, constraints):
    """The largest domains in which every value has a support under every constraint; None if there are none."""
    domains = [set(variable.domain) for variable in network.variables]
    size = None
    while size != (size := sum(map(len, domains))):
        for constraint in constraints:
            choices = itertools.product(*(domains[variable.index] for variable in constraint.scope))
            rows = [row for row in choices if constraint.chunk(row)]
            if not rows:
                return None
            for place, variable in enumerate(constraint.scope):
                domains[variable.index] = {row[place] for row in rows}
    return domains


def outcome(network, *arguments, **options):
    result = propagate(network, *arguments, **options)
    return None if result.status == "contradiction" else [set(domain) for domain in result.domains]


@pytest.mark.parametrize("small", [0, split.SMALL], ids=["shortcuts", "chunks"])
def test_gac_keeps_exactly_the_supported_values(monkeypatch, small):
    monkeypatch.setattr(split, "SMALL", small)
    for seed in range(400):
        network = random_network(seed, variables=(2, 4), depth=seed % 3)
        assert outcome(network) == closure(network, list(with_pairs(network))), seed


def test_sums_keep_exactly_the_supported_values():
    for seed in range(150):
        rng = random.Random(seed)
        network = Network()
        variables = [network.declare(f"x{index}", Domain.of(rng.sample(range(-3, 4), 4))) for index in range(4)]
        for _ in range(2):
            total = build.linear([(rng.choice([1, -1, 2, -6, 9, 0]), variable) for variable in variables])
            operator = rng.choice(["==", "==", "==", "!=", "<", "<=", ">", ">="])
            network.constraints.append(Constraint(build.apply(operator, total, rng.randint(-12, 12))))
        assert outcome(network) == closure(network, network.constraints), seed


def test_sums_of_terms_on_one_variable_keep_exactly_the_supported_values(monkeypatch):
    monkeypatch.setattr(split, "SMALL", 0)
    forms = ["({} == 1)", "2 * abs({} - 1)", "[5, -2, 0, 3][{}]", "-{} // 2", "count([{}, w, x], 2)", "6 // {}"]
    for seed in range(300):
        rng = random.Random(seed)
        lines = [f"var {name} in {rng.sample(range(4), rng.randint(1, 4))}" for name in "wxyz"]
        for _ in range(2):
            total = " + ".join(rng.choice(forms).format(name) for name in rng.choices("wxyz", k=4))
            lines.append(f"{total} {rng.choice(['==', '==', '!=', '<', '>='])} {rng.randint(0, 6)} + (z > 1)")
        if not any(line.endswith(" in [0]") for line in lines):
            network = model(*lines)
            assert outcome(network) == closure(network, network.constraints), seed


def test_a_wide_count_is_filtered_in_full():
    result = propagate(model("var x[60] in 0..4", "2 * count(x, 1) + (x[0] == 3) == 31"))
    assert list(result.domains[0]) == [3] and not result.approximate


def test_forbidden_gaps_keep_exactly_the_supported_values(monkeypatch):
    monkeypatch.setattr(split, "SMALL", 0)
    forms = ["x != y + {}", "y - x != {}", "{} != abs(x - y)", "abs(y + 1 - x) != {}", "1 - x != {} - y", "x + y != {}"]
    for seed in range(400):
        rng = random.Random(seed)
        network = model(
            *(f"var {name} in {rng.sample(range(4), rng.randint(1, 3))}" for name in "xy"),
            " and ".join(form.format(rng.randint(-1, 2)) for form in rng.choices(forms, k=rng.randint(1, 3))),
        )
        assert outcome(network) == closure(network, network.constraints), seed


def random_binary(seed):
    rng = random.Random(seed)
    network = Network()
    variables = [network.declare(f"x{index}", Domain.between(0, 2)) for index in range(5)]
    for _ in range(rng.randint(5, 11)):
        scope = rng.sample(variables, 1 if rng.random() < 0.1 else 2)
        rows = [row for row in itertools.product(range(3), repeat=len(scope)) if rng.random() < 0.7]
        network.constraints.append(Constraint(build.table(scope, frozenset(rows))))
    return network


def test_node_and_arc_consistency_meet_their_definitions():
    for seed in range(100):
        network = random_binary(seed)
        unary = [constraint for constraint in network.constraints if len(constraint.scope) == 1]
        assert outcome(network, "node") == closure(network, unary), seed
        assert outcome(network, "ac1") == outcome(network, "ac3") == closure(network, network.constraints), seed


def test_forward_checking_looks_one_step_ahead():
    for seed in range(100):
        network = random_binary(seed)
        first = network.variables[0]
        near = [each for each in network.constraints if len(each.scope) == 1 or first in each.scope]
        expected = closure(network, [Constraint(build.apply("==", first, 1)), *near])
        assert outcome(network, "forward", assumptions={first: 1}) == expected, seed


def strong_closure(network, k):
    """The domains left when partial assignments are struck out until each can be extended and restricted."""
    variables = network.variables
    alive = set()
    for size in range(1, k + 1):
        for group in itertools.combinations(variables, size):
            inside = [each for each in network.constraints if set(each.scope) <= set(group)]
            for values in itertools.product(*(variable.domain for variable in group)):
                given = dict(zip(group, values, strict=True))
                if all(each.chunk([given[variable] for variable in each.scope]) for each in inside):
                    alive.add(frozenset(given.items()))

    def survives(pairs):
        others = set(variables) - {variable for variable, _ in pairs} if len(pairs) < k else ()
        extends = all(any(pairs | {(other, value)} in alive for value in other.domain) for other in others)
        return extends and (len(pairs) == 1 or all(pairs - {pair} in alive for pair in pairs))

    while alive != (kept := set(filter(survives, alive))):
        alive = kept
    domains = [{value for value in each.domain if frozenset([(each, value)]) in alive} for each in variables]
    return domains if all(domains) else None


def test_path_and_strong_consistency_meet_their_definitions():
    for seed in range(60):
        network = random_binary(seed)
        assert outcome(network, "path") == outcome(network, strong=3) == strong_closure(network, 3), seed
        k = (1, 2, 4)[seed % 3]
        assert outcome(network, strong=k) == strong_closure(network, k), seed


def test_strong_n_consistency_keeps_only_values_of_solutions():
    for seed in range(60):
        network = random_network(seed, variables=(2, 4))
        assert outcome(network, strong=9) == (list(map(set, zip(*brute_force(network), strict=True))) or None), seed


def test_an_automaton_keeps_exactly_the_supported_values(monkeypatch):
    monkeypatch.setattr(split, "SMALL", 0)
    for seed in range(150):
        rng = random.Random(seed)
        network = Network()
        variables = [network.declare(f"x{index}", Domain.of(rng.sample(range(4), 3))) for index in range(4)]
        for _ in range(2):
            terms = [rng.choice([each, each, build.apply("//", each, 2), 1]) for each in rng.sample(variables, 4)]
            moves = [move for move in itertools.product(range(3), range(4), range(3)) if rng.random() < 0.25]
            network.constraints.append(Constraint(build.automaton(terms, 0, moves, rng.sample(range(3), 2))))
        assert outcome(network) == closure(network, network.constraints), seed


@pytest.mark.parametrize("name", ["circuit", "subcircuit"])
def test_the_shortcut_for_a_circuit_keeps_its_solutions_and_no_other(monkeypatch, name):
    monkeypatch.setattr(split, "SMALL", 0)
    monkeypatch.setattr(split, "ALWAYS_EXACT", 0)
    for seed in range(60):
        rng, network = random.Random(seed), Network()
        stops = range(1, rng.randint(2, 6))
        domains = (Domain.of(rng.sample(range(len(stops) + 1), rng.randint(1, len(stops)))) for _ in stops)
        successors = [network.declare(f"x{stop}", domain) for stop, domain in enumerate(domains)]
        network.constraints.append(Constraint(build.global_constraint(name, successors, stops)))
        for search, inference in ("astar", None), ("backtrack", "forward"), ("backtrack", "none"):
            found = CLASSIC_SEARCHES[search](network, Settings(inference=inference)).solutions()
            assert sorted(map(tuple, found)) == sorted(map(tuple, brute_force(network))), seed


def test_a_path_is_not_closed_before_it_has_every_stop():
    domains = outcome(model("var next[8] in 0..7", "subcircuit(next)", "next[0] == 1", "next[1] == 2", "next[7] != 7"))
    assert domains[2] == {3, 4, 5, 6, 7}


def test_a_large_or_keeps_exactly_the_supported_values(monkeypatch):
    monkeypatch.setattr(split, "SMALL", 0)
    monkeypatch.setattr(split, "ALWAYS_EXACT", 1)
    forms = ["{} + 2 < {}", "{} == 2 * {}", "{} * {} == 3", "({} > 2 and {} < 1)", "{} // {} == 2"]
    for seed in range(150):
        rng = random.Random(seed)
        lines = [f"var {name} in {rng.sample(range(4), rng.randint(1, 3))}" for name in "wxyz"]
        lines += [" or ".join(form.format(*rng.sample("wxyz", 2)) for form in rng.sample(forms, 3)) for _ in range(2)]
        network = model(*lines)
        assert outcome(network) == closure(network, network.constraints), seed
