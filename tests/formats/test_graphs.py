"""The three kinds of graph file: as they should be, as people save them, and broken."""

from itertools import combinations

import pytest

from cspl.budget import Budget, Stopped
from cspl.errors import Error
from cspl.loading import load_text
from cspl.network import build
from cspl.network.coloring import coloring_edges
from cspl.network.domain import Domain
from cspl.network.expression import Operation, Variable
from tests.random_networks import brute_force, least_cost

VC = "4 3\n0 0 5\n1 1.5 -2\n2 3 7\n3 4 4\n0 1\n1 2\n2 0\n"
COL = "c a triangle and a lone vertex\np edge 4 3\ne 1 2\ne 2 3\ne 3 1\n"
NUMBERED = "0 1\n1 2\n2 0\n2 10\n"
NAMED = "New York,Ohio\nOhio,West Virginia\nWest Virginia,New York\n"


def content(text):
    """Vertex names, edges and places."""
    network = load_text(text, k=3)
    names = [network.captions.get(variable.index, variable.name) for variable in network.variables]
    return names, [(names[first], names[second]) for first, second in coloring_edges(network)], network.places


def warnings(text):
    return [(warning.span.line, warning.message) for warning in load_text(text, k=3).warnings]


def test_vc():
    assert content(VC) == (
        ["v0", "v1", "v2", "v3"],
        [("v0", "v1"), ("v1", "v2"), ("v2", "v0")],
        {0: (0, 5), 1: (1.5, -2), 2: (3, 7), 3: (4, 4)},
    )


def test_dimacs():
    assert content(COL) == (["v1", "v2", "v3", "v4"], [("v1", "v2"), ("v2", "v3"), ("v3", "v1")], {})


def test_edge_lists():
    assert content(NUMBERED)[0] == ["v0", "v1", "v2", "v10"]
    assert content(NAMED)[1] == [("New York", "Ohio"), ("Ohio", "West Virginia"), ("West Virginia", "New York")]
    assert content("0 1")[1] == [("v0", "v1")]
    assert content("a b\nc d\np q\ne c\n")[1] == [("a", "b"), ("c", "d"), ("p", "q"), ("e", "c")]
    assert content("c d\nc e\n")[1] == [("c", "d"), ("c", "e")]
    assert content("node 1,node 2\nnode 3,node 4\n")[0] == ["node 1", "node 2", "node 3", "node 4"]
    assert content("a 1\nb 1\n")[0] == ["a", "v1", "b"]
    assert content("Place A,Place B\nPlace B,Fort C\n")[0] == ["Place A", "Place B", "Fort C"]


def test_each_edge_knows_its_line():
    constraints = load_text(COL, k=3).constraints
    assert [(constraint.span.line, constraint.span.text, constraint.quoted) for constraint in constraints] == [
        (3, "e 1 2", False),
        (4, "e 2 3", False),
        (5, "e 3 1", False),
    ]


SAVED = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "mark": lambda text: "\ufeff" + text,
    "no last newline": str.rstrip,
    "margins": lambda text: "  " + text.replace("\n", " \t\n  "),
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n \n"),
    "empty rows": lambda text: text.replace("\n", "\n,,\n"),
    "comment lines": lambda text: "# one\n" + text.replace("\n", "\n% two\n// three, four\n"),
    "comments after": lambda text: text.replace("\n", " # a note\n"),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0"),
    "markdown": lambda text: f"```text\n{text}```\n",
    "dashes": lambda text: text.replace("-", "\u2212"),
}
SAVED_NUMBERS = {
    "title": lambda text: "The graph of week 3\n" + text,
    "title like code": lambda text: "graph (k = 3)\n" + text,
    "tabs": lambda text: text.replace(" ", "\t"),
    "commas": lambda text: text.replace(" ", ","),
    "commas and spaces": lambda text: text.replace(" ", ", "),
    "empty last column": lambda text: text.replace(" ", ",").replace("\n", ",\n"),
    "quoted": lambda text: "".join(
        '"' + line.replace(" ", '","') + '"\n' for line in text.splitlines()[text[0] == "c" :]
    ),
    "semicolons": lambda text: "sep=;\n" + text.replace(" ", ";").replace(".", ","),
    "decimal commas": lambda text: text.replace(".", ","),
    "upper case": str.upper,
    "dimacs comments": lambda text: "c\n" + text.replace("\n", "\nc a note\n"),
}


@pytest.mark.parametrize("change", SAVED)
@pytest.mark.parametrize("text", [VC, COL, NUMBERED, NAMED])
def test_as_people_save_them(text, change):
    assert content(SAVED[change](text)) == content(text)
    assert not warnings(SAVED[change](text))


@pytest.mark.parametrize("change", SAVED_NUMBERS)
@pytest.mark.parametrize("text", [VC, COL, NUMBERED])
def test_as_people_write_numbers(text, change):
    assert content(SAVED_NUMBERS[change](text)) == content(text)


@pytest.mark.parametrize(
    ("clean", "text"),
    [
        (VC, "4 3\n3 4 4\n1 1.5 -2\n0 0 5\n2 3 7\n0 1\n1 2\n2 0\n"),
        (VC, '4,3\nid,x,y\n0,0,5\n1,"1,5",-2\n2,3e0,7\n3.0,4,4\nEdges:\n00,1\n1,2\n2,0\n'),
        (COL, "p col 4 6\nc\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 3 1\ne 1 3\nn 1 7\n"),
        (COL, "p edges 4 3\ne 1 2\ne 2 1\ne 2 3\ne 3 2\ne 3 1\ne 1 3\n"),
        (NUMBERED, "0.0 1.0\n1 ２\n2.000e+00 0\n2 1e1\n"),
        (COL, "created by hand\n" + COL.replace("e 2 3", "c2 3\ne 2 3")),
        (NAMED, "source,target,note\n" + NAMED.replace("\n", ",\n")),
        (NAMED, "source,target,weight\n" + NAMED.replace("\n", ",\n").replace(",\n", ",2\n", 1)),
        (NAMED, NAMED.replace("\n", ",\n")),
        ("a b\nb c\nc a\n", "from\tto\tweight\na\tb\t\nb\tc\t3\nc\ta\t\n"),
        (NUMBERED, "from to\n" + NUMBERED),
        (NUMBERED, "A title\nnode1,node2,weight\n0,1,2.5\n1,2,1\n2,0,1\n2,10,7\n"),
        (NUMBERED, "0 1 {}\n1 2 {'weight': 3}\n2 0 {}\n2 10 {}\n"),
        (NUMBERED, "0-1\n1 - 2\n2 -- 0\n2 -> 10\n"),
        (NAMED, "Source,Target\n" + NAMED),
        (NAMED, "state a,state b\n" + NAMED),
        (NAMED, NAMED.replace(",", "\t")),
        (NAMED, NAMED.replace(",", "    ")),
        (NAMED, NAMED.replace(",", " ; ")),
        (NAMED, NAMED.replace(",", " \u2013 ")),
        (NAMED, '“New York” Ohio\nOhio "West Virginia"\n"West Virginia" "New York"\n'),
        ("a b\nb c\nc a\n", "a\tb\nb c\nc\ta\n"),
        ("Zo\u00eb b\nb Zo\u00eb\n", "Zo\u00eb b\nb Zoe\u0308\n"),
    ],
)
def test_other_ways_to_write_the_same_graph(clean, text):
    assert content(text) == content(clean)
    assert not warnings(text)


def test_vc_keeps_its_own_numbering():
    assert content("2 1\n1 0 0\n2 1 1\n1 2\n")[:2] == (["v1", "v2"], [("v1", "v2")])


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p edge 2 3\ne 1 2\ne 2 2\ne 2 2\n", 3, "loop"),
        ("p edge 3 6\ne 1 2\ne 2 3\ne 3 1\n", 1, "half as many"),
        ("Borders\n" + NAMED, 1, "title"),
        ("Some states of America\na b\nb c\n", 1, "title"),
        ("Land,Nachbar\n" + NAMED, 1, "read as an edge"),
        ("WA NT\nNT SA\nSA wa\n", 3, "different vertices"),
    ],
)
def test_what_is_doubtful_is_warned_of(text, line, cause):
    [(warned_line, message)] = warnings(text)
    assert warned_line == line and cause in message


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("40 94\n", "1:1", "cut short"),
        ("40 94\n0 0", "1:1", "cut short"),
        ("4 3\n0 0 5\n1 1 1\n", "3:1", "2 of the 4 vertices"),
        (VC[:-4], "7:1", "2 of the 3 edges"),
        (VC[:-2], "8:1", "has 1"),
        (VC + "3 0\n", "1:1", "lists 4"),
        (VC.replace("2 0\n", "2 9\n"), "8:3", "no vertex 9"),
        (VC.replace("2 0\n", "2 -1\n"), "8:3", "whole number"),
        (VC.replace("2 3 7", "1 3 7"), "4:1", "already, on line 3"),
        (VC.replace("2 3 7", "2 nan 7"), "4:3", "finite"),
        (VC.replace("2 3 7", "2 1e999 7"), "4:3", "finite"),
        (VC.replace("2 3 7", "2,3,5,7"), "4:1", "decimal commas"),
        (VC.replace("4 3\n", "5 3\n"), "6:1", "vertex 5 of the 5"),
        (VC.replace("4 3\n", "3 3\n"), "5:1", "promises 3 vertices"),
        (VC.replace("4 3\n", ""), "1:1", "header"),
        (f"{10**12} 1\n0 0 0\n", "1:1", "limit"),
        (f"1 {10**12}\n0 0 0\n", "1:3", "limit"),
        (f"p edge {10**12} 0\n", "1:8", "limit"),
        (f"p edge {'9' * 5000} 0\n", "1:8", "digits"),
        ("p edge 3\ne 1 2\n", "1:1", "must read"),
        ("p sp 3 1\na 1 2 5\n", "1:3", "'sp'"),
        ("e 1 2\ne 2 3\n", "1:1", "must come before"),
        ("c FILE: cut.col\nc SOURCE: unknown\nc\n", "3:1", "ends before its header"),
        (COL[:-6], "4:1", "2 of the 3 edges"),
        ("p edge 4 4\ne 1 2\ne 2 3\n", "3:1", "2 of the 4 edges"),
        (COL[:-3], "5:1", "expected an edge"),
        ("p edge 3 4\ne 1 2\ne 2 1\n", "3:1", "2 of the 4 edges"),
        (COL.replace("e 3 1", "e 3 0"), "5:5", "from 1 to 4"),
        (COL.replace("e 3 1", "e 3 \u00b2"), "5:5", "whole number"),
        (COL + COL, "7:1", "second header"),
        (NUMBERED + "4", "5:1", "two vertices"),
        (NUMBERED + "4 5 6\n", "5:1", "has 3"),
        (NUMBERED + "4 1O\n", "5:3", "'1O'"),
        (NUMBERED + "4 1.5\n", "5:3", "'1.5'"),
        (NUMBERED + "4 1.000\n", "5:3", "'1.000'"),
        (NUMBERED + "#N/A,2\n", "5:1", "spreadsheet"),
        ("from,to\n,2\n2,3\n3,1\n1,4\n", "2:1", "title or an edge"),
        ("from,to,weight\n1,2,5\n2,,4\n", "3:1", "is empty"),
        ("from,to,note\nann,bob,old\n,bob,new\n", "3:1", "is empty"),
        ("1 2 5\n2 3 4\n", "1:1", "header row"),
        ("Graph 1\n" + NUMBERED, "1:1", "title or an edge"),
        ("3 2\n1 2\n1 3\n", "1:1", "3 vertices and 2 edges"),
        ("source target\n", "1:1", "before its first edge"),
        (NAMED + "New York", "4:1", "two vertices"),
        ("Ohio Utah\nNew York Ohio\nUtah Iowa\n", "2:1", "comma"),
        ("a: b\nc: d\n", "1:1", "'a:'"),
        ("(a, b)\n(b, c)\n", "1:1", "'(a'"),
    ],
)
def test_a_broken_file_gets_its_line_and_cause(text, place, cause):
    with pytest.raises(Error) as caught:
        load_text(text, name="graph", k=3)
    assert str(caught.value).startswith(f"graph:{place}: error:") and cause in str(caught.value)


def test_names_are_kept_or_made_safe_and_unique():
    network = load_text('a b,a_b\na-b,in\n7,v7\n?,!\n"x < y",a_b\n', k=2)
    assert [variable.name for variable in network.variables] == (
        ["a_b_2", "a_b", "a_b_3", "in_", "v7_2", "v7", "vertex", "vertex_2", "x_y"]
    )
    assert network.captions == {0: "a b", 2: "a-b", 3: "in", 4: "7", 6: "?", 7: "!", 8: "x < y"}


@pytest.mark.parametrize(
    ("text", "fewest"),
    [("0 0\n", 0), ("p edge 0 0\n", 0), ("p edge 1 0\n", 1), ("p edge 3 0\n", 1), (VC, 3), ("a b\nb c\nc d\nd a\n", 2)],
)
def test_without_k_a_graph_asks_for_the_fewest_colors(text, fewest):
    assert least_cost(load_text(text)) == fewest


def test_k_is_the_number_of_colors():
    assert [len(brute_force(load_text(VC, k=k))) for k in range(5)] == [0, 0, 0, 18, 96]


def test_reading_heeds_the_budget():
    with pytest.raises(Stopped):
        load_text(COL, budget=Budget(0))


@pytest.mark.parametrize("left", [(1, 0), (1, 1), (2, 2), (1, 3), (4, 5)])
@pytest.mark.parametrize("right", [(1, 0), (1, 1), (1, 3)])
def test_the_quick_edge_is_the_ordinary_one(left, right):
    ends = Variable("a", 0, Domain([left])), Variable("b", 1, Domain([right]))
    quick, ordinary = build.not_equal(*ends), build.apply("!=", *ends)
    assert all(getattr(quick, slot) == getattr(ordinary, slot) for slot in Operation.__slots__)


@pytest.mark.parametrize("repeated", [[], [(1, 2)], [(2, 1)], [(79, 80)], [(80, 79)], [(5, 5)]])
def test_reading_in_bulk_equals_reading_line_by_line(repeated):
    edges = [*combinations(range(1, 81), 2), *repeated]
    text = f"p edge 80 {len(edges)}\n" + "".join(f"e {first} {second}\n" for first, second in edges)
    bulk, single = load_text(text, k=3), load_text(text.replace("\n", " \n"), k=3)
    assert coloring_edges(bulk) == coloring_edges(single) and len(bulk.warnings) == len(single.warnings)
    places = [[(each.span.line, each.span.text) for each in network.constraints] for network in (bulk, single)]
    assert places[0] == places[1]
