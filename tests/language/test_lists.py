"""List variables do what Python's lists do."""

import datetime
import itertools
import math
import pickle
from fractions import Fraction

import pytest

import cspl
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.lists import Along
from tests.list_spellings import DATA, DECLARATIONS, ITEM_DATA, ITEMS, OVER_ANY_ITEMS, OVER_NUMBERS, as_lets

PYTHON = {
    **vars(datetime),
    "math": math,
    "pairwise": lambda items: list(itertools.pairwise(items)),
    **{name: getattr(itertools, name) for name in ("accumulate", "combinations", "permutations", "product")},
}


def assignments(network):
    """Each pair of lists, as item numbers, with one value of `x` after another."""
    orders = [list(each) for length in range(4) for each in itertools.permutations(range(3), length)]
    pairs = (
        (r, q)
        for r, q in itertools.product(orders, repeat=2)
        if all(
            each.holds([network.variables[0].encode(r), network.variables[0].encode(q), 0])
            for each in network.constraints
        )
    )
    pairs = list(pairs)
    return zip(pairs[:: 1 + len(pairs) // 100], itertools.cycle([0, 1, 2, 3, 2, 1, 0]))


def compare(data, declaration, terms):
    goals = "".join(f"minimize {term}\n" for term in terms)
    network = pickle.loads(pickle.dumps(cspl.parse(f"{as_lets(data)}{declaration}\nvar x in 0..3\n{goals}")))
    names = dict(PYTHON)
    exec(data, names)
    chunks = [make_chunk(objective.expression) for objective in network.objectives]
    programs = [compile(term, "<term>", "eval") for term in terms]
    encode = network.variables[0].encode
    for (r, q), x in assignments(network):
        names.update(r=[names["Items"][i] for i in r], q=[names["Items"][i] for i in q], x=x)
        for term, program, chunk, objective in zip(terms, programs, chunks, network.objectives, strict=True):
            try:
                expected = Fraction(eval(program, names)).limit_denominator(10**6)
            except (LookupError, StopIteration, ValueError):
                expected = 0 if objective.expression.is_condition else None
            try:
                found = chunk([encode(r), encode(q), x])
            except Undefined:
                assert expected is None and not objective.expression.total, (term, names["r"], names["q"], x)
                continue
            assert Fraction(found, objective.scale) == expected, (term, names["r"], names["q"], x)
            assert (
                isinstance(objective.expression, int) or objective.expression.low <= found <= objective.expression.high
            )


@pytest.mark.parametrize("declaration", DECLARATIONS.values(), ids=DECLARATIONS)
def test_lists_of_numbers(declaration):
    compare(DATA + "Items = [3, 1, 2]", declaration, OVER_NUMBERS)


@pytest.mark.parametrize("declaration", DECLARATIONS.values(), ids=DECLARATIONS)
@pytest.mark.parametrize("places", ITEMS.values(), ids=ITEMS)
def test_lists_of_other_items(declaration, places):
    compare(f"places = {places}{ITEM_DATA}Items = places[1:]", declaration, OVER_ANY_ITEMS)


@pytest.mark.parametrize(
    "term",
    [
        "sum(km[a][b] for a, b in pairwise(path))",
        "sum(km[a][b] for a, b in zip(path, path[1:]))",
        "sum(km[a][b] for a, b in zip(path[:-1], path[1:]))",
        "sum(km[a][b] for a, b in zip([0] + r, r + [0]))",
        "sum(km[path[i]][path[i + 1]] for i in range(len(path) - 1))",
        "sum(km[path[i - 1]][path[i]] for i in range(1, len(path)))",
    ],
)
def test_every_spelling_of_a_round_trip_is_one_loop_over_legs(term):
    network = cspl.parse(f"{as_lets(DATA)}var r in sequences(1..4)\nlet path = [0, *r, 0]\nminimize {term}")
    along = network.objective.expression
    assert isinstance(along, Along)
    loop = along.loop
    assert (loop.start, loop.end, loop.position, loop.body.operator) == (0, 0, None, "lookup")
    assert loop.body.operands == (loop.previous, loop.item)


def test_the_body_of_a_loop_is_expanded_once():
    text = "param km\nvar route[3] in partitions(1..len(km) - 1)\nvar at[len(km)] in 0..99\n"
    text += "for stops in route for a, b in pairwise([0, *stops]) if a != 7: at[b] >= at[a] + km[a][b]"
    network = cspl.parse(text, {"km": [[abs(a - b) for a in range(200)] for b in range(200)]})
    assert [each.expression.size < 3 * 200 for each in network.constraints] == [True] * 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("var p in permutations([1, 1])", "1 repeats"),
        ("var p in permutations(1..3, 4)", "0 to 3 of these"),
        ("var p in permutations([{a: 1}])", "list their positions"),
        ("let S = partitions(1..3)", "only as the domain of a `var`"),
        ("var p[v] in partitions(1..v) for v in 2..3", "share out one collection"),
        ("for s in r:\n    var t in 0..1", "cannot stand in a loop over a list"),
        ("for s in r: minimize s", "add the terms with `sum`"),
        ("for s in r:\n    s > 1\n    print(s)", "both constrain and print"),
        ("r == sorted(r)", "a list of known length"),
        ("r + 1 == 2", "the list variable `r`"),
    ],
)
def test_mistakes(text, words):
    with pytest.raises(cspl.Error, match=words):
        cspl.parse(f"var r in sequences(1..3)\n{text}")


@pytest.mark.parametrize("condition", ['r[0] == "nort"', '"nort" not in r', 'all(s != "nort" for s in r)'])
def test_a_misspelt_item_earns_a_warning(condition):
    [warning] = cspl.parse(f"var r in sequences([north, south])\n{condition}").warnings
    assert warning.hint == "did you mean `north`?"
