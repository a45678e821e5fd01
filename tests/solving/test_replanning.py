"""Staying near an earlier answer, assuming conditions, and reading answers back."""

import csv
import json
import os
import random
from datetime import datetime
from itertools import pairwise, product
from operator import mul, ne
from pathlib import Path

import openpyxl
import pytest

import cspl
from cspl.engine.search import core_guided
from cspl.solving.goals import Goals
from tests.command_line import invoke
from tests.random_networks import brute_force, random_network

ROSTER = """
param sick = "nobody"
let People = ["Ann Lee", "Bo O'Neil", "007"]
let Days = ["2027-03-01", "2027-03-02", "2027-03-03"]
var shift[People, Days] in {day, night, off}
var rate[People] in range(1, 3, 1/3)
var lead[People] in bool
var spare in 0..5
for d in Days:
    "cover": count(shift[:, d], day) == 1 and count(shift[:, d], night) == 1
for p in People if p == sick:
    "sick": shift[p, Days[1]] == off
rate["007"] == 4/3 and lead["Ann Lee"] and spare == 2
"""


@pytest.mark.parametrize("seed", range(40))
def test_near_changes_the_fewest_values_and_then_meets_the_goals(seed):
    network, rng = random_network(seed, optimize=seed % 3 > 0, variables=(3, 4), depth=1), random.Random(seed)
    # Some variables are new, and some values have left their domains.
    earlier = {each: rng.choice([*each.domain, *each.domain, 9]) for each in network.variables[seed % 2 :]}
    kept = rng.sample(list(earlier), rng.choice([0, 0, 1]))
    goals = Goals(network)

    def worth(values):
        return sum(values[each.index] != was for each, was in earlier.items()), goals.candidate(values).costs

    allowed = [values for values in brute_force(network) if all(values[each.index] == earlier[each] for each in kept)]
    near, keep = {each.name: was for each, was in earlier.items()}, [each.name for each in kept]
    result = cspl.solve(network, "backtrack" if seed % 5 == 0 else "auto", near=near, keep=keep)
    assert result.status == ("optimal" if allowed else "unsatisfiable")
    if allowed:
        assert worth(result.rows[0]) == min(map(worth, allowed))
        now = result.solution
        assert result.changes == [(name, was, now[name]) for name, was in near.items() if now[name] != was]
        assert result.objectives == list(cspl.check(network, result).objectives)


@pytest.fixture
def roster(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "roster.csp").write_text(ROSTER)
    for ending in ("xlsx", "csv", "json"):
        assert invoke("roster.csp", "--assume", "shift['Ann Lee', Days[1]] == day", "-o", f"plan.{ending}").code == 0
    return json.loads((tmp_path / "plan.json").read_text())["solutions"][0]


def read_back(path):
    outcome = invoke("roster.csp", "--near", path, "--keep", "[shift, rate, lead, spare]", "--json")
    assert outcome.json["changes"] == []
    return outcome.json["solutions"][0], outcome.err


@pytest.mark.parametrize("ending", ["xlsx", "csv", "json"])
def test_a_sick_call_changes_two_cells(roster, ending):
    past = "[shift[:, d] for d in Days if d < '2027-03-02']"
    outcome = invoke("roster.csp", "-D", "sick=Ann Lee", "--near", f"plan.{ending}", "--keep", past, "--json")
    assert (outcome.json["status"], outcome.json["objective"], outcome.err) == ("optimal", None, "")
    assert len(outcome.json["changes"]) == 2
    assert outcome.json["changes"][0] == {"variable": "shift[Ann Lee,2027-03-02]", "was": "day", "now": "off"}
    assert invoke("roster.csp", "-D", "sick=Ann Lee", "--near", f"plan.{ending}", "--keep", "shift").code == 1
    assert invoke("check", "roster.csp", "--solution", f"plan.{ending}").code == 0
    assert invoke("roster.csp", "--start", f"plan.{ending}", "--json").json["solutions"] == [roster]


@pytest.mark.parametrize(
    ("separator", "date"),
    [(";", "0{day}.03.2027"), (",", "3/{day}/2027"), (",", "{day}/3/27"), ("\t", "{day}-Mar-27"), (",", "{serial}")],
)
def test_a_csv_file_that_a_spreadsheet_has_saved(roster, separator, date):
    def rewritten(cell):
        if cell.startswith("2027-"):
            return date.format(day=cell[-1], serial=46446 + int(cell[-1]))
        cell = {"true": "WAHR", "false": "FALSE", "007": "7", "off": "Off "}.get(cell, cell)
        return cell.replace(".", ",") if separator == ";" else cell

    with open("plan.csv", newline="") as file:
        rows = [[*map(rewritten, row), *[""] * (5 - len(row))] for row in csv.reader(file)]
    with open("saved.csv", "w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    assert read_back("saved.csv") == (roster, "")


def test_a_workbook_that_a_colleague_has_rearranged(roster):
    book = openpyxl.load_workbook("plan.xlsx")
    header, *rows = book["shift"].iter_rows(values_only=True)
    book.remove(book["shift"])
    sheet = book.create_sheet("March")
    dates = [datetime.fromisoformat(str(day)) for day in header[1:]]
    for row in [["Ward 3"], [], ["Name", "Grade", *dates, "Notes"]]:
        sheet.append(row)
    for name, *shifts in reversed(rows):
        sheet.append([name, "senior", *shifts, "ask first"])
    sheet.append(["Cy Gone", "junior", "day", "day", "day"])
    book.save("edited.xlsx")
    solution, warning = read_back("edited.xlsx")
    assert solution == roster and "Cy Gone" in warning
    sheet.append([rows[0][0], "", *["night" if shift == "day" else "day" for shift in rows[0][1:]]])
    book.save("edited.xlsx")
    outcome = invoke("roster.csp", "--near", "edited.xlsx")
    assert outcome.code == 2 and "row 8" in outcome.err and "second value" in outcome.err


@pytest.mark.parametrize("ending", ["xlsx", "csv"])
@pytest.mark.parametrize(
    "model",
    [
        "var g[1..3, 1..3] in 1..3\nfor i in 1..3: alldiff(g[i]) and alldiff(g[:, i])",
        "var x, y in -3..3\nx < y - 4",
        "var c[2, [a, b], 2] in 0..1\nvar C[2, 2] in ['=1', '-x', 'a, b']\nvar v[[(1, a), (2, b)]] in 5..6",
        "var only[3] in range(0.5, 2, 0.5)\nalldiff(only)",
    ],
)
def test_every_kind_of_table_comes_back(tmp_path, monkeypatch, model, ending):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.csp").write_text(model)
    invoke("model.csp", "-n", "3", "-o", f"several.{ending}")
    assert invoke("check", "model.csp", "--solution", f"several.{ending}").out == "valid: all 3 solutions\n"
    written = invoke("model.csp", "--random", "--seed", "3", "-o", f"one.{ending}", "--json").json["solutions"]
    assert json.loads(cspl.solve(cspl.parse(model), near=f"one.{ending}").to_json())["solutions"] == written


@pytest.mark.parametrize(
    "condition",
    [
        'pick["G0"] == "G0-1"',
        'pick[G0] == "G0-1"',
        "pick[G0]=G0-1",
        "pick['G0'] = 'G0-1'",
        "pick[G0] == G0-1",
        "pick[G0] != 'G0-0' and pick[G 1] == 'G0-0'",
    ],
)
def test_a_condition_is_spelled_as_in_the_model_or_as_in_an_answer(condition):
    problem = cspl.parse('var pick[["G0", "G 1"]] in ["G0-0", "G0-1"]')
    assert cspl.solve(problem, assume=[condition])["pick"]["G0"] == "G0-1"
    assert cspl.propagate(problem, assume=condition).domains["pick[G0]"] == ["G0-1"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--keep", "shift"], "needs --near"),
        (["--near", "plan.csv", "--keep", "spare + 1"], "needs variables or arrays"),
        (["--near", "plan.csv", "--keep", "shfit"], "did you mean `shift`"),
        (["--near", "roster.csp"], "no table of values"),
        (["--near", "plan.csv", "-o", "plan.csv"], "plan.csv"),
        (["--assume", "spare=9"], "not in its domain"),
        (["--assume", "spar > 1"], "did you mean `spare`"),
    ],
)
def test_a_bad_question_is_an_error(roster, options, words):
    outcome = invoke("roster.csp", *options)
    assert outcome.code == 2 and words in outcome.err


@pytest.mark.parametrize("seed", range(8))
def test_on_lists_a_change_is_a_new_list_or_a_new_predecessor(seed):
    rng, names = random.Random(seed), ["r[0]", "r[1]"]
    a, b, c = rng.sample(range(1, 5), 3)
    rules = f"{a} in r[1]\nlen(r[0]) >= 1\n{b} in r[0] -> r[0][0] == {b}"
    model = f"var r[2] in partitions(1..4, optional=[{c}])\n{rules}"
    items = rng.sample([1, 2, 3, 4, 9], 4)  # 9 is gone, and one that is left out may be new
    earlier = dict(zip(names, [items[: seed % 4], items[seed % 4 :]], strict=True))

    def places(plan):
        return {item: (name, before) for name in names for before, item in pairwise([None, *plan[name]])}

    def moved(plan):
        return {item for item in range(1, 5) if places(plan).get(item) != places(earlier).get(item)}

    problem = cspl.parse(model)
    result = cspl.solve(problem, near=earlier)
    assert {each.item for each in result.changes} == moved(result.solution)
    assert result.distance == len(result.changes) == min(len(moved(plan)) for plan in cspl.solutions(problem))
    assert result.status == "optimal" and json.loads(result.to_json())["changes"][0].keys() >= {
        "variable",
        "was",
        "now",
    }


def test_a_workbook_and_a_page_mark_the_changes(roster):
    arguments = ["roster.csp", "-D", "sick=Ann Lee", "--near", "plan.csv", "--assume", "rate['Ann Lee'] > 2"]
    changes = invoke(*arguments, "-o", "new.xlsx", "--json").json["changes"]
    book = openpyxl.load_workbook("new.xlsx")
    marked = [
        (sheet.title, cell.coordinate)
        for sheet in book
        for row in sheet.iter_rows(min_row=2)
        for cell in row
        if cell.border.left and cell.border.left.style == "medium"
    ]
    assert len(marked) == len(changes) == book["changes"].max_row - 1 and ("shift", "C2") in marked
    assert invoke("check", "roster.csp", "--solution", "new.xlsx").err == ""
    invoke(*arguments, "-o", "new.html")
    assert Path("new.html").read_text().count('marked changed"') == len(changes)


def test_check_has_the_same_names_everywhere(roster):
    (fields,) = invoke("check", "roster.csp", "--param", "sick=Ann Lee", "--solution", "plan.csv", "--json").json[
        "findings"
    ]
    problem = cspl.load("roster.csp", params={"sick": "Ann Lee"})
    for findings in cspl.check(problem, solution="plan.csv"), cspl.check(problem, assignment=roster):
        assert all(hasattr(findings, name) for name in fields) and findings.valid is fields["valid"] is False
    assert [each["label"] for each in fields["broken_constraints"]] == ["sick"]


@pytest.mark.parametrize(("first", "changes"), [("27/3/2027", 0), ("2027-03-27", 1)])
def test_a_date_that_could_be_two_is_read_by_the_others_or_not_at_all(tmp_path, first, changes):
    problem = cspl.parse('var due[["O\'Elm", Bo]] in date(2027, 3, 1)..date(2027, 12, 31)')
    (tmp_path / "plan.csv").write_text(f"Index,Due\nO’Elm,{first}\nBo,5/4/2027\n", encoding="utf-8")
    result = cspl.solve(problem, near=tmp_path / "plan.csv")
    assert str(result["due"]["O'Elm"]) == "2027-03-27" and len(result.changes) == changes
    assert changes or str(result["due"]["Bo"]) == "2027-04-05"


@pytest.mark.parametrize("more", [[], ["sum(x) <= 6"]])
def test_the_cores_of_the_changes_lose_no_better_plan(monkeypatch, more):
    """With ten variables, the limit on the changes is a sum that the second goal must work within. An
    assumed sum may be taken for it, and then need not be at its limit."""
    held, find = [], core_guided._held_row
    monkeypatch.setattr(core_guided, "_held_row", lambda *given: held.append(find(*given)) or held[-1])
    for seed in range(int(os.environ.get("CSPL_SEEDS", 8))):
        rng = random.Random(seed)
        rows = [(rng.sample(range(10), 5), rng.randint(2, 3)) for _ in range(3)]
        prices, plan = [rng.randint(-9, 9) for _ in range(10)], [int(rng.random() < 0.15) for _ in range(10)]
        rules = "\n".join(f"sum(x[i] for i in {members}) == {total}" for members, total in rows)
        problem = cspl.parse(f"var x[10] in 0..1\n{rules}\nminimize sum(p * v for p, v in zip({prices}, x))")
        worths = [
            (sum(map(ne, xs, plan)), sum(map(mul, xs, prices)))
            for xs in product((0, 1), repeat=10)
            if all(sum(xs[i] for i in members) == total for members, total in rows) and (sum(xs) <= 6 or not more)
        ]
        result = cspl.solve(problem, near={"x": plan}, assume=more)
        assert result.complete and (result.distance, result.objective) == min(worths, default=(None, None))
    assert any(held)


@pytest.mark.parametrize("separator", [",", ";"])
def test_dates_and_times_come_back_from_serial_numbers(tmp_path, separator):
    problem = cspl.parse("""
var day in date("2027-03-01")..date("2027-03-09")
var at in time(9)..time(12) step timedelta(minutes=10)
var order in permutations([date("2027-03-01"), date("2027-03-02")])
""")
    text = "variables\nname,value\nday,46451\nat,0.423611111\n\norder\nposition,order\n1,46448\n2,46447\n"
    (tmp_path / "plan.csv").write_text(text if separator == "," else text.replace(",", ";").replace(".", ","))
    result = cspl.solve(problem, near=tmp_path / "plan.csv")
    assert [*map(str, [result["day"], result["at"], result["order"][0]])] == ["2027-03-05", "10:10:00", "2027-03-02"]


FLEET = "param vans = 3\nvar r[vans] in partitions([a, b, c, d, e])\nvar at[[a, b, c, d, e]] in 1..5"
ROUNDS = {"r": [["a", "b"], ["c"], ["d", "e"]], "at": [1, 4, 2, 1, 5]}


@pytest.mark.parametrize("part", ["[each[:1] for each in r]", "[[s for s in each if at[s] < 3] for each in r]"])
def test_a_part_of_a_list_can_be_kept(part):
    problem = cspl.parse(FLEET)
    assert cspl.solve(problem, near=ROUNDS, keep=part, assume="r[1] = [c, b]")["r"] == {
        0: ["a"],
        1: ["c", "b"],
        2: ["d", "e"],
    }
    assert cspl.solve(problem, near=ROUNDS, keep=part, assume="a in r[1]").status == "unsatisfiable"


def test_a_kept_part_needs_the_values_that_choose_it():
    with pytest.raises(cspl.Error, match=r"depends on at\[.\], which had no value"):
        cspl.solve(cspl.parse(FLEET), near={"r": ROUNDS["r"]}, keep="[s for s in r[0] if at[s] < 3]")


@pytest.mark.parametrize("form", ["dicts", "frames", "json", "csv"])
def test_a_plan_outlives_one_of_its_lists(tmp_path, monkeypatch, form):
    monkeypatch.chdir(tmp_path)
    Path("fleet.csp").write_text(FLEET)
    if form in ("json", "csv"):
        invoke("fleet.csp", "--assume", 'r[0] = ["a", "b"], r[2] = [d, e]', "-o", near := f"plan.{form}")
    else:
        plan = cspl.solve(cspl.load("fleet.csp"), near=ROUNDS)
        near = {name: plan[name] if form == "dicts" else plan.frame(name) for name in ROUNDS}
    changes = cspl.solve(cspl.load("fleet.csp", {"vans": 2}), near=near).changes
    assert {each.item: each.was for each in changes} == {
        "d": {"list": "r[2]", "after": None},
        "e": {"list": "r[2]", "after": "d"},
    }
