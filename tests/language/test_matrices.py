"""A constant matrix with two variable indexes is one term."""

import itertools
from fractions import Fraction

import pytest

import cspl
from cspl.formats.writer import write_model
from cspl.network.evaluator import make_chunk
from cspl.network.matrix import Lookup

ENTRIES = {(a, b): Fraction(3 * a + b * b, 4) for a in range(3) for b in range(3) if (a, b) != (1, 2)}
NAMES = ["north", "south", "west"]
MATRICES = {
    "ragged lists": ([[ENTRIES[a, b] for b in range(3) if (a, b) in ENTRIES] for a in range(3)], range(3), "m[a][b]"),
    "maps": (
        {NAMES[a]: {NAMES[b]: ENTRIES[a, b] for b in (2, 0, 1) if (a, b) in ENTRIES} for a in range(3)},
        NAMES,
        "m[a, b]",
    ),
    "pairs": ({(10 * a, 10 * b): entry for (a, b), entry in ENTRIES.items()}, [0, 10, 20], "m[a, b]"),
}


@pytest.mark.parametrize("search", ["auto", "astar"])
@pytest.mark.parametrize(("matrix", "keys", "entry"), MATRICES.values(), ids=MATRICES)
def test_each_entry_is_found_and_a_missing_one_is_undefined(matrix, keys, entry, search):
    text = f"param m\nparam keys\nvar a, b in keys\nvar v in 0..3 step 0.25\nv == {entry}"
    network = cspl.parse(text, {"m": matrix, "keys": list(keys)})
    expected = {(keys[a], keys[b], value) for (a, b), value in ENTRIES.items()}
    for each in network, cspl.parse(write_model(network)):
        assert {tuple(found.values()) for found in cspl.solutions(each, search=search)} == expected


def test_all_lookups_share_the_matrix():
    text = "param m\nvar site[60] in range(60)\nminimize sum(m[a][b] for a, b in combinations(site, 2))"
    terms = cspl.parse(text, {"m": [[a * b % 7 for a in range(60)] for b in range(60)]}).objective.expression.operands
    assert {(type(term), term.size) for term in terms} == {(Lookup, 3)}
    assert len({id(term.matrix) for term in terms}) == 1


def test_a_lookup_is_an_element_of_elements():
    lookup = cspl.parse("var a, b in 0..2\nminimize [[1, 2, 3], [4, 5, 6]][a % 2][b]").objective.expression
    before, after = make_chunk(lookup), make_chunk(lookup.as_element())
    assert all(before(values) == after(values) for values in itertools.product(range(3), repeat=2))


def test_only_a_blank_within_reach_is_an_error():
    text = "let m = [[None, 2], [3, 4], [5, 6]]\nvar a in {}\nvar b in 0..1\nminimize m[a][b]"
    assert cspl.solve(cspl.parse(text.format("1..2"))).objective == 3
    with pytest.raises(cspl.Error, match="a value is needed"):
        cspl.parse(text.format("0..2"))
