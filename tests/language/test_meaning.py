"""What models mean, statement by statement. Operators and functions are also covered by the random models."""

import pytest

import cspl
from cspl.language.model import read_value


def solutions(text, **params):
    return sorted(tuple(found.values()) for found in cspl.solutions(cspl.parse(text, params), "backtrack"))


def holds(condition):
    return solutions(f"var x in 0..0\n{condition}") == [(0,)]


@pytest.mark.parametrize(
    "condition",
    [
        "-7 // 2 == -4 and -7 % 2 == 1 and 7 % -2 == -1",
        "-2 ** 2 == -4 and 2 ** 3 ** 2 == 512 and 0 ** 0 == 1",
        "10 - 3 - 2 == 5 and 2 * 7 // 4 == 3 and 7 // 4 * 2 == 2",
        "10**30 + 1 - 10**30 == 1",
        "0x1F == 31 and 0b101 == 5 and 1_000 == 1000 and 007 == 7",
        "true + True == 2 and false == 0",
        "false -> false -> false",
        "not (false -> false <-> false)",
        "not 1 == 2",
        "(1 if false else 2 if true else 3) == 2",
        "1 + 1..2 + 2 == [2, 3, 4] and len(5..4) == 0",
        "10**17 in 0..10**18 and len(0..10**20) == 10**20 + 1",
        "[1, 2] == (1, 2) and [1] + [2] == [1, 2] and [0] * 2 == [0, 0]",
        "[1, 2] < [1, 3] and [1] < [1, 0]",
        "[i for i in {3, 1, 3, 5..6}] == [3, 1, 5, 6]",
        "{i % 2 for i in 1..9} == {0, 1}",
        '{"a": 1, "b": 2}["b"] == 2 and {(1, 2): 3}[1, 2] == 3 and {i: i * i for i in 1..3}[3] == 9',
        '[key for key in {"a": 1, "b": 2}] == ["a", "b"]',
        "[[1, 2], [3, 4]][1, 0] == [[1, 2], [3, 4]][1][0] == 3",
        "[i for i in range(6, 0, -2)] == [6, 4, 2]",
        "zip([1, 2, 3], [4, 5]) == [(1, 4), (2, 5)] and enumerate([7], 1) == [(1, 7)]",
        "sum([]) == 0 and all([]) and not any([]) and alldiff([])",
        "min(3, 1, 2) == 1 and max(1..10**15) == 10**15 and count([1, 2, 1], 1) == 2",
        "circuit([1, 2, 0]) and not circuit([1, 0, 2])",
        "no_overlap([0, 1], [3, 0]) and not no_overlap([0, 2], [3, 1])",
        "cumulative([0, 1], [2, 2], [1, 1], 2) and not cumulative([0, 1], [2, 2], [1, 2], 2)",
        '\'it\\\'s\' == "it\'s" and "\\u00e9" == "é"',
        "1 > 2 -> [0][5] == 1",
        "true or 1 // 0 == 1",
        "(1 if true else 1 // 0) == 1",
        "not (2 // x == 1) and not (2 // x != 1)",
        "not ([1, 2][x - 1] == 2)",
        "(1 if x == 0 else 1 // x) == 1",
        "(x +\n  1 ==  # a comment\n\n 1)",
        "x + \\\n  1 == 1",
    ],
)
def test_true_conditions(condition):
    assert holds(condition)
    assert not holds(f"not ({condition})")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var x in [2, 1, 2]", [(1,), (2,)]),
        ("var x in {1, 5..6}", [(1,), (5,), (6,)]),
        ("var x in 2..1", []),
        ("var x ∈ bool\nx", [(True,)]),
        ("var x in 0..1\nnot x", [(0,)]),
        ('var x in {red, "New York"}\nx != "red"', [("New York",)]),
        ("var weight, at, sum in 1..2\nweight + at + sum(sum, 1) == 4", [(1, 1, 1)]),
        ("var forêt, inès, नाम, 色 in 1..1", [(1, 1, 1, 1)]),
        ("var x in 0..5\nfor i in 1..2:\n    let d = 2 * i\n    x != d\nfor i in [0, 1]: x > i", [(3,), (5,)]),
        ("var x in 0..3\nfor a, (b, _) in [(1, (2, 9))]: a < x <= b", [(2,)]),
        ("var x in 0..3\nfor i in 0..3: if i != 2: x != i", [(2,)]),
        ("param n = 2\nif n == 1:\n  var x in [1]\nelif n == 2:\n  var x in [2]\nelse:\n  var x in [3]", [(2,)]),
        ("var x in 0..3\ndef twice(x) = 2 * x\ndef f(a) = twice(twice(a))\nf(x) == 8", [(2,)]),
        ("var q[1..2] in 1..2\nfor i in 1..2: i > 1 -> q[i-1] < q[i]", [(1, 2)]),
        ("var g[2, 1] in 0..1\nvar i in -1..2\ng[i] == [1]\ng[0] < g[1]", [(0, 1, 1)]),
        ("var n[{a, b}] in {a, b}\ncircuit(n)", [("b", "a")]),
        ("var x in 0..3\nprefer x == 1\nprefer x == 2 weight 2", [(2,)]),
        ("var x in 0..3\nmaximize x\nprefer x < 2 weight 3", [(1,)]),
        ("var x in 0..2\nminimize 2 // x", [(2,)]),
        ("    var x in 0..1\n    x > 0\n", [(1,)]),
    ],
)
def test_solutions(text, expected):
    assert solutions(text) == expected


def test_elements_are_named_by_their_indexes():
    problem = cspl.parse("var q[1..2], g[1, 2], c[{WA, NT}] in bool")
    assert [variable.name for variable in problem.variables] == ["q[1]", "q[2]", "g[0,0]", "g[0,1]", "c[WA]", "c[NT]"]


def test_a_constraint_keeps_its_label_place_and_loop_values():
    problem = cspl.parse('var x in 0..3\nfor i in 1..2:\n    "no clash": x != i\nC1: x > 0')
    assert [(c.label, c.span.line, c.span.text, c.bindings) for c in problem.constraints] == [
        ("no clash", 3, "x != i", (("i", 1),)),
        ("no clash", 3, "x != i", (("i", 2),)),
        ("C1", 4, "x > 0", ()),
    ]


def test_places_take_decimals():
    problem = cspl.parse("var q[2] in bool\nfor i in 0..1: place q[i] at (i / 2 + .25, -7e1)")
    assert problem.places == {0: (0.25, -70), 1: (0.75, -70)}
    assert cspl.parse("var q in bool\nplace q at (1.01 ** 2000, 0)").places == {0: (1.01**2000, 0)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [("[2, 1 + 2]", [2, 3]), ("1..2", [1, 2]), ("{red, blue}", ["blue", "red"]), ('["New York"]', ["New York"])],
)
def test_a_definition_on_the_command_line_is_an_expression(text, expected):
    found = solutions("param values = [0]\nvar x in values", values=read_value("values", text))
    assert found == [(value,) for value in expected]


def test_parameters_take_python_values():
    text = "param cost\nparam names\nvar x in names\ncost[x] == 2"
    assert solutions(text, cost={"a": 1, "b": 2.0}, names={"b", "a"}) == [("b",)]


MODEL = """# régions
var Isère, Rhône in {rouge, "bleu foncé"}
var q[1..2] in -1..1
"pas égal": Isère != Rhône
for i in 1..1:
    q[i] - q[i+1] >= 2
"""


@pytest.mark.parametrize(
    "content",
    [
        MODEL.encode("utf-8-sig"),
        MODEL.encode("utf-16"),
        MODEL.encode("windows-1252"),
        MODEL.replace("\n", "\r\n").encode(),
        MODEL.replace("\n", "\r").encode(),
        MODEL.replace("    ", "\t").rstrip().encode(),
        MODEL.replace(" ", "\xa0").encode(),
        MODEL.replace('"b', "“b").replace('é"', "é”").replace("-", "–").encode("windows-1252"),
        MODEL.replace("Isère !", "Ise\u0300re !").encode(),
        MODEL.replace("..", "…").encode(),
    ],
)
def test_a_model_as_people_save_it(content, tmp_path):
    path = tmp_path / "model.csp"
    path.write_bytes(content)
    found = [dict(solution) for solution in cspl.solutions(cspl.load(path), "backtrack")]
    assert found == [dict(solution) for solution in cspl.solutions(cspl.parse(MODEL), "backtrack")]
    assert len(found) == 2
