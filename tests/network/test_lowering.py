"""A network without its list variables has the same solutions, one for one."""

import itertools

import pytest

import cspl
from cspl.network import build
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.lowering.lowered import Lowered, lower, lowered_size
from cspl.network.network import Constraint
from cspl.network.search import Settings
from cspl.solving.searches import make_search
from tests.list_spellings import DATA, DECLARATIONS, OVER_NUMBERS, as_lets

HEAD = as_lets(DATA + "Items = [3, 1, 2]")


def brute_force(network):
    """Every solution, by the evaluator."""

    def values(variable):
        if variable.kind != "list":
            return variable.domain
        numbers = range(len(variable.family.items))
        return [
            variable.encode(each) for size in range(len(numbers) + 1) for each in itertools.permutations(numbers, size)
        ]

    rows = itertools.product(*map(values, network.variables))
    return [list(row) for row in rows if all(each.holds(row) for each in network.constraints)]


def outcome(chunk, values):
    try:
        return int(chunk(values))
    except Undefined:
        return None


def check_terms(declaration, terms, is_fixed=False):
    network = cspl.parse(f"{HEAD}{declaration}\nvar x in 0..2\n" + "".join(f"minimize {term}\n" for term in terms))
    expressions = [objective.expression for objective in network.objectives]
    rows = brute_force(network)
    rows = rows[:: 1 + len(rows) // 26]
    for some in ([row] for row in rows[::7]) if is_fixed else [rows]:
        held = [Constraint(build.apply("==", each, some[0][each.index])) for each in network.variables if is_fixed]
        lowered = Lowered(network.with_constraints(held), others=expressions)
        chunks = [(make_chunk(a), make_chunk(b)) for a, b in zip(expressions, lowered.conditions, strict=True)]
        for row in some:
            plain = lowered.complete(row)
            assert lowered.restore(plain) == row
            assert all(plain[each.index] in each.domain for each in lowered.network.variables)
            assert all(each.holds(plain) for each in lowered.definitions)
            for term, (before, after) in zip(terms, chunks, strict=True):
                assert outcome(before, row) == outcome(after, plain), (term, row)


@pytest.mark.parametrize("declaration", DECLARATIONS.values(), ids=DECLARATIONS)
def test_terms_keep_their_values(declaration):
    check_terms(declaration, OVER_NUMBERS)


def test_terms_keep_their_values_on_a_tour_of_a_permutation():
    check_terms(
        DECLARATIONS["permutations"], [term for term in OVER_NUMBERS if "pairwise" in term and "q" not in term][:7]
    )


def test_terms_keep_their_values_where_the_lists_are_given():
    check_terms(DECLARATIONS["partitions"], OVER_NUMBERS, is_fixed=True)


RULES = [
    "true",
    "for r in route: sum(w[s] for s in r) <= 3",
    "for r in route for a, b in pairwise([0, *r]): km[a][b] <= 4 + x",
    "for v, r in enumerate(route) for a, b in pairwise([v, *r, 4 - v]): km[a][b] != 3",
    "for r in route for t in accumulate(w[s] for s in r): t >= 0",
    "for r in route for i, t in enumerate(accumulate(reversed([x, *r, 1]))): t != i + 3",
    "sum(km[a][b] for v, r in enumerate(route) for a, b in pairwise([v, *r, v])) % 3 == x",
    "sum(t for r in route for t in accumulate(w[r[s]] for s in r)) >= x",
    "max(sum(km[a][b] for a, b in pairwise(r)) for r in route) <= 2",
    "for r in route if 1 in r: r.index(1) == x and r[-1] != 2 and not r[1] == 3",
]
FAMILIES = [
    "[3] in partitions(Items)",
    "[2] in partitions(Items, optional=[1, 2])",
    "[1] in partitions(Items, optional=[1])",
    "[1] in sequences(Items)",
    "[1] in permutations(Items)",
    "[2] in permutations(Items, 2)",
    "[2] in partitions([])",
]


@pytest.mark.parametrize("family", FAMILIES)
def test_solutions_are_the_same_one_for_one(family):
    for rule in RULES:
        network = cspl.parse(f"{HEAD}var route{family}\nvar x in 0..1\n{rule}")
        lowered = lower(network)
        for variable in lowered.network.variables:
            variable.hidden = False  # so that a helper with two values would count twice
        found = list(make_search("auto", lowered.network, Settings()).solutions())
        assert sorted(map(lowered.restore, found)) == sorted(brute_force(network)), rule
        assert all(lowered.complete(lowered.restore(each)) == list(each) for each in found), rule


def test_a_rule_for_every_van_is_written_once():
    def size(vans):
        text = f"""let km = [[abs(a - b) for a in 0..30] for b in 0..30]
var route[{vans}] in partitions(1..30)
var at[31] in 0..999
for r in route for a, b in pairwise([0, *r]): at[b] >= at[a] + km[a][b]
minimize sum(km[a][b] for r in route for a, b in pairwise([0, *r, 0]))"""
        network = cspl.parse(text)
        plain = lower(network).network
        actual = sum(each.expression.size for each in [*plain.constraints, plain.objective])
        assert actual / 3 < lowered_size(network) < actual * 3
        return actual

    assert size(6) < 1.3 * size(3)
