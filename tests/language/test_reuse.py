"""Functions with a block, imports, `assert` and `show`."""

import csv
import json
import os
from datetime import date, datetime
from fractions import Fraction
from itertools import product
from textwrap import dedent

import openpyxl
import pytest

import cspl
from cspl.formats.writer import write_model
from tests.command_line import invoke


def solutions(problem):
    problem = cspl.parse(dedent(problem)) if isinstance(problem, str) else problem
    return sorted(tuple(found.values()) for found in cspl.solutions(problem, "backtrack"))


def error_of(load, *arguments, **options):
    with pytest.raises(cspl.Error) as caught:
        load(*arguments, **options)
    return str(caught.value)


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(main, params=None, **files):
        for name, text in {"main": main, **files}.items():
            path = tmp_path / f"{name.replace('__', '/')}.csp"
            path.parent.mkdir(exist_ok=True)
            path.write_text(dedent(text))
        return cspl.load("main.csp", params)

    return load


FEE = """
def fee(a, b, base=1):
    if a > b:
        if b == 0:
            return 9
        let a2 = 2 * a
        return a2 + base
    for k in range(3):
        if a + b == k + 2:
            return -k
    return base
"""


@pytest.mark.parametrize("call", ["fee(x, y) > 1", "fee(y, x, base=4) == 4", "fee(x, 2, 0) + fee(1, 1) < y - 1"])
def test_a_function_returns_what_python_would(call):
    names = {}
    exec(FEE.replace("let ", ""), names)
    expected = [(x, y) for x, y in product(range(4), repeat=2) if eval(call, names | {"x": x, "y": y})]
    assert solutions(f"{FEE}var x, y in 0..3\n{call}") == expected


@pytest.mark.parametrize(
    ("use", "expected"),
    [
        ("small(x)", [1, 2]),
        ("not small(x)", [0, 3, 4]),
        ("if x > 1: small(x)", [0, 1, 2]),
        ("small(x) or small(x - 3)", [1, 2, 4]),
        ("prefer small(x + 2)", [0]),
        ("even(x)", [0, 2, 4]),
        ("for k in 1..2: if x == k + 2: even(x)", [0, 1, 2, 4]),
        ("for k in 1..2: if x == k: small(9)", [0, 3, 4]),
        ("unless_large(x)", [1, 3, 4]),
        ("half(x) + half(x) == 2", [2]),
    ],
)
def test_a_block_holds_constraints(use, expected):
    model = f"""
    '''Some "rules".'''
    def small(v):
        '''Neither none
    nor many.'''
        v > 0
        "upper": v < 3
    def even(v):
        var h in 0..9
        v == 2 * h
    def half(v):
        var h in 0..9
        v == 2 * h
        return h
    def unless_large(v):
        if v > 2:
            return
        v == 1
    var x in 0..4
    {use}
    """
    problem = cspl.parse(dedent(model))
    assert solutions(problem) == solutions(write_model(problem)) == [(each,) for each in expected]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("def f(x):\n    return f(x)", "calls itself"),
        ("def f(x):\n    x == nigth\nvar s in {night}", "the name `nigth` is not defined"),
        ("def f(x):\n    y = x\n    return y\nf(1)", "`let y = x`"),
        ("show y = 1\nlet z = y", "`show` defines no name"),
        ("def f(x):\n    minimize x", "`return` the term"),
        ("def f(x):\n    var h in 0..1\n    h == x\nvar y in 0..1\nnot f(y)", "cannot stand as a condition"),
        ("def f(xs):\n    xs[3] > 0\nfor i in 1..2: f([i])", "in the call `f([1])` on line 3"),
        ("def f(a=1, b): a", "without a default"),
        ("let a = 1\nreturn a", "only in the block"),
        ("param n = 3\nassert n > 5, f'only {n}'", "2:8: error: only 3"),
        ("var x in 0..1\nassert x > 0", "depends on variables"),
        ("assert (1 > 2, 'no')", "always counts as true"),
        ("import numpy\nlet a = 1", "no other module"),
        ("from itertools import chain", "join lists with `+`"),
        ("from rules import rest", "text without a file"),
    ],
)
def test_mistakes_are_named(text, words):
    assert words in error_of(cspl.parse, text)


@pytest.mark.parametrize("word", ["from", "import", "assert", "return", "show", "step", "as"])
def test_the_new_words_are_names(word):
    model = f"""
    var {word}, y in 0..3
    {word} - y == 1
    {word} * 2 > 2
    C1: {word} + 1 > 0
    {word} in 1..3
    {word} not in [0]
    prefer C2: {word} < 3 weight 2
    let m = {{1: {word}
    }}
    print(f"{{{word} - 1}}", [{word} for k in [1]], m[1])
    """
    assert cspl.solve(cspl.parse(dedent(model))).output == "1 [2] 2\n"
    assert solutions(f"var {word}[1] in 0..1\n{word}[0] == 1") == solutions(f"var {word} in bool\n{word}") == [(1,)]
    assert solutions(f"def {word}(v) = v > 0\nvar x in 0..1\n{word} (x)") == [(1,)]


def test_the_modules_of_python():
    model = """
    import math as m, datetime
    import datetime as dt
    from datetime import date, datetime as when
    from math import pi, sqrt as root
    from statistics import *
    let angles = [pi]
    for date in [dt.date(2027, 3, 1)]:
        print(when.combine(date, datetime.time(9)), root(4), round(angles[0] + m.e, 2), mean(1, 2))
    """
    assert cspl.solve(cspl.parse(dedent(model))).output == "2027-03-01 09:00:00 2 5.86 1.5\n"


RULES = """
from lib.limits import most
param least = 1
let Shifts = {day, off}
def rest(row):
    "nights": least <= count(row, night) <= most
def nights(row) = count(row, night)
def report(row):
    print(nights(row), "of", most)
"""


@pytest.mark.parametrize(
    ("line", "prefix"),
    [
        ("import rules", "rules."),
        ("import rules as r", "r."),
        ("from rules import *", ""),
        ("from .rules import (rest, nights, report, Shifts,)", ""),
    ],
)
def test_imports(load, line, prefix):
    main = f"{line}\nvar s[3] in [night, *{prefix}Shifts]\n{prefix}rest(s)\ns[0] == off\n{prefix}report(s)\n"
    main += f"show n = max(map({prefix}nights, [s]))"
    problem = load(main, {"least": 2}, rules=RULES, lib__limits="param most = 2")
    result = cspl.solve(problem)
    assert (solutions(problem), result.output, result["n"]) == ([("off", "night", "night")], "2 of 2\n", 2)


def test_errors_and_explanations_name_the_file(load):
    files = {"rules": RULES, "lib__limits": "let most = 2"}
    error = error_of(load, "from rules import rest as pause\nvar s[3] in 0..1\npause(s)", **files)
    assert error.startswith("rules.csp:6:") and "on line 3 of main.csp" in error
    load("from rules import rest\nvar s[3] in [night]\nrest(s)", **files)
    assert "rules.csp, line 6: nights: least <=" in invoke("explain", "main.csp").out
    assert "did you mean `rest`?" in error_of(load, "from rules import rset", **files)
    assert error_of(load, "import rules", rules="var x in 0..1").startswith("rules.csp:1:1: error: an imported file")


def test_an_import_stays_in_the_folder_and_ends(load, tmp_path):
    assert "main.csp -> a.csp -> b.csp -> main.csp" in error_of(load, "import a", a="import b", b="import main")
    assert "only from its own folder" in error_of(load, "import lib.up", lib__up="from ..a import x")
    assert "there is no file a.csp" in error_of(load, "import lib.up", lib__up="import a")
    if os.name == "posix":
        (tmp_path / "lib" / "out.csp").symlink_to(tmp_path / "b.csp")
        assert "leads out of" in error_of(load, "import lib.up", lib__up="import out")


def test_limits_hold_across_files(load, monkeypatch):
    monkeypatch.setattr("cspl.language.expand.context.MAX_STEPS", 9000)
    files = dict.fromkeys("ab", "let xs = list(range(1500))")
    load("import a", **files)
    assert "too large" in error_of(load, "import a, b", **files)


SHOWN = """
var order in permutations([mill, farm])
var day[[mill, farm]] in date(2027, 3, 1)..date(2027, 3, 2)
order[0] == farm
day[farm] < day[mill]
let late = sum((d - date(2027, 3, 1)).days for d in day)
let sorted_days = sorted(day, reverse=true)
def toll(k) = 0.5 * k
for k in 1..30: prefer "never": late > k
minimize 10 * late - toll(late)
show visits = [{order: s, day: day[s], note: "=1+1" if s == mill else None} for s in order]
show late
"""


def test_python_gets_what_is_shown_and_each_let():
    result = cspl.solve(cspl.parse(SHOWN))
    first, second = date(2027, 3, 1), date(2027, 3, 2)
    assert result["visits"] == [
        {"order": "farm", "day": first, "note": None},
        {"order": "mill", "day": second, "note": "=1+1"},
    ]
    assert (result["late"], result["sorted_days"], "late" in result, "toll" in result) == (
        1,
        [second, first],
        True,
        False,
    )
    assert result.objective == Fraction(79, 2)
    pytest.importorskip("pandas")
    assert result.frame("visits")["day"].tolist() == [first, second]


def test_every_report_has_what_is_shown(tmp_path):
    model = tmp_path / "visits.csp"
    model.write_text(SHOWN)
    text = invoke("solve", model).out
    assert "visits:\n  order  day         note\n  farm   2027-03-01\n  mill   2027-03-02  =1+1\nlate: 1\n" in text
    assert "  10 * late             10\n  -toll(late)         -0.5\n  broken preferences    30\n" in text
    assert "30 of 30, weight 30  line 9: never: late > k" in text and "and 10 more" in text
    fields = json.loads(invoke("solve", model, "--json").out)
    assert fields["shown"][0]["visits"][0] == {"order": "farm", "day": "2027-03-01", "note": None}
    assert fields["objective_parts"] == [{"10 * late": 10, "-toll(late)": -0.5, "broken preferences": 30}]
    assert [(each["line"], each["broken"], each["weight"]) for each in fields["broken_rules"]] == [(9, 30, 30)]
    for ending in ("xlsx", "csv", "html"):
        invoke("solve", model, "-o", tmp_path / f"out.{ending}")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert list(book.worksheets[0].values)[2] == ("mill", datetime(2027, 3, 2), "=1+1")
    assert book.worksheets[0]["C3"].data_type == "s" and ("late", 1) in [row[:2] for row in book["summary"].values]
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert rows[:4] == [
        ["visits"],
        ["order", "day", "note"],
        ["farm", "2027-03-01", ""],
        ["mill", "2027-03-02", "'=1+1"],
    ]
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert all(words in page for words in (">=1+1</td>", "Parts of the objective", "30 of 30"))


def test_an_answer_with_shown_tables_is_read_back(tmp_path):
    model = tmp_path / "m.csp"
    model.write_text(
        "var t[2] in time(9)..time(25) step timedelta(hours=8)\nvar d in [date(2027, 3, 4)]\n"
        "var c in [(1, a)]\nt[1] > time(20)\n"
        "show t = [{name: 'x', value: 1, index: 0, t: 5}]\nshow other = [{name: 'x', value: 1}]\nshow n = 3"
    )
    for ending in ("xlsx", "csv", "json"):
        invoke("solve", model, "-o", tmp_path / f"out.{ending}")
        assert invoke("check", model, "--solution", tmp_path / f"out.{ending}", merged=True).out.startswith("valid")


def test_a_shown_table_is_not_taken_for_variables(tmp_path):
    model = tmp_path / "m.csp"
    model.write_text("var x[2], y[2] in 0..1\nshow costs = [{name: 'rent', value: 3}]\nshow z = [{index: 0, x: 7}]")
    for ending in ("xlsx", "csv"):
        invoke("solve", model, "-o", tmp_path / f"out.{ending}")
        assert invoke("check", model, "--solution", tmp_path / f"out.{ending}", merged=True).out.startswith("valid")


def test_a_show_that_fails_costs_no_answer():
    fields = json.loads(invoke("solve", "-", "--json", stdin="var x in [1]\nfor k in 1..2: show a = x").out)
    assert fields["solutions"] == [{"x": 1}] and "shown twice" in fields["errors"][0]["message"]
