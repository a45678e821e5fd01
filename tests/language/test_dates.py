"""Dates, times and durations, held to Python's `datetime`, and as data files and answers have them."""

import json
import random
from datetime import date, datetime, time, timedelta
from itertools import product

import openpyxl
import pytest

import cspl
from cspl.formats.writer import write_model
from cspl.network.written_dates import read_moment
from tests.command_line import invoke

PYTHON = {"date": date, "time": time, "datetime": datetime, "timedelta": timedelta}


def printed(text, **options):
    return cspl.solve(cspl.parse(text, **options), "backtrack").output.splitlines()


def solutions(problem, search="backtrack"):
    problem = cspl.parse(problem) if isinstance(problem, str) else problem
    return sorted(tuple(found.values()) for found in cspl.solutions(problem, search))


def random_expressions(rng):
    def day():
        return f"date({rng.randint(1000, 2400)}, {rng.randint(1, 12)}, {rng.randint(1, 28)})"

    def clock():
        return f"{rng.randrange(24)}, {rng.randrange(60)}, {rng.choice([0, rng.randrange(60)])}"

    def when():
        return f"datetime({day()[5:-1]}, {clock()})"

    def length():
        units = rng.sample(["weeks", "days", "hours", "minutes", "seconds", "milliseconds"], rng.randint(1, 3))
        return f"timedelta({', '.join(f'{unit}={rng.randint(1, 99) * rng.choice([1, -1, 0.5])}' for unit in units)})"

    sign, order = rng.choice("+-"), rng.choice(["<", "<=", "==", "!=", ">", ">="])
    for moment in day, when:
        yield from (f"{moment()} {sign} {length()}", f"{length()} + {moment()}", f"{moment()} - {moment()}")
        yield from (f"({moment()} + {length()}).{name}" for name in ("year", "month", "day", "weekday()"))
        yield from (f"{moment()}.{name}()" for name in ("isoweekday", "toordinal", "isoformat"))
        yield from (f"tuple({moment()}.isocalendar())", f"{moment()}.isocalendar().week")
        yield from (f"{moment()} {order} {moment()}", f"max({moment()}, {moment()})", f"{moment()}.replace(day=1)")
        yield f'{moment()}.strftime("%a %d %b %Y, week %V, day %j, %H:%M:%S %%")'
    yield from (f"({when()} + {length()}).{name}" for name in ("hour", "minute", "second", "microsecond", "date()"))
    yield from (f"{when()}.time()", f"time({clock()})", f'f"{{time({clock()}):%I:%M %p}}"', f'f"{{{day()}:%A %B}}"')
    yield from (f"datetime.combine({day()}, time({clock()}))", f"date.fromordinal({rng.randint(1, 10**6)})")
    yield from (f'{when()}.isoformat(" ", timespec="minutes")', f"datetime.fromisoformat({when()}.isoformat())")
    yield f'datetime.strptime({when()}.strftime("%m/%d/%Y %H"), "%m/%d/%Y %H")'
    yield from (f"{length()}.{name}" for name in ("days", "seconds", "microseconds"))
    yield from (f"{length()} {operator} {length()}" for operator in ("+", "-", "//", "%", order))
    yield from (f"{length()} {operator} {rng.randint(1, 9)}" for operator in ("*", "/", "//"))
    yield from (f"abs({length()})", f"-{length()}", f"int({length()}.total_seconds())", f"bool({length()} * 0)")


@pytest.mark.parametrize("seed", range(12))
def test_constants_are_what_python_makes_them(seed):
    expressions = list(random_expressions(random.Random(seed)))
    found = printed("\n".join(f"print({each})" for each in expressions))
    assert dict(zip(expressions, found, strict=True)) == {each: str(eval(each, PYTHON)) for each in expressions}


DAYS = [date(2028, 2, 24) + timedelta(n) for n in range(9)]
MOMENTS = [datetime(2027, 12, 31, 20) + timedelta(minutes=100 * n) for n in range(6)]
LENGTHS = [timedelta(hours=7 * n) for n in range(-2, 5)]
DOMAINS = {
    "date(2028, 2, 24)..date(2028, 3, 3)": DAYS,
    "[date(2028, 2, 24), date(2028, 2, 29), date(2028, 3, 3)]": [DAYS[0], DAYS[5], DAYS[8]],
    "date(2028, 2, 24)..date(2028, 3, 3) step 4": DAYS[::4],
    "datetime(2027, 12, 31, 20)..datetime(2028, 1, 1, 5) step timedelta(minutes=100)": MOMENTS,
    "timedelta(hours=-14)..timedelta(hours=28) step timedelta(hours=7)": LENGTHS,
}
CONDITIONS = {
    date: [
        "b - a == timedelta(days=4)",
        "a.strftime('%a') == 'Thu' and b.replace(day=3) == b < date.max and a.timetuple().tm_yday < 60",
        "a.weekday() < 4 <= b.isoweekday() and a.month != b.month",
        "(b - a).days > 2 and b.day == 3",
        "max(a, date(2028, 2, 28)) == min(b, date(2028, 3, 1))",
        "(a if a.day % 2 == 0 else b) + timedelta(5) > date(2028, 3, 3)",
        "a in [date(2028, 2, 29), date(2028, 3, 3), date(2030, 1, 1)] and b not in {a}",
        "abs(a - b) >= timedelta(weeks=1) and a.isocalendar()[1] == 8",
        "{date(2028, 2, 24): 1, date(2028, 3, 3): 2}.get(a, 0) + [a, b].count(date(2028, 2, 24)) == 3",
    ],
    datetime: [
        "a.date() < b.date() and a.hour >= 21",
        "a + timedelta(hours=3) <= b and b.minute != 0",
        "a.time() > time(2) and (b - a).total_seconds() < -6000",
        "b.year - a.year == 1 and b.weekday() == 5 and (b - a) // timedelta(hours=2) == 2",
    ],
    timedelta: [
        "a + b == timedelta(hours=14) and a.days < 0",
        "2 * a > b / 2 and a.seconds > b.seconds",
        "sum([a, b], timedelta(0)) % timedelta(hours=5) == timedelta(hours=1)",
    ],
}


@pytest.mark.parametrize(
    ("domain", "condition"),
    [(domain, each) for domain, values in DOMAINS.items() for each in CONDITIONS[type(values[0])]],
)
def test_variables_agree_with_python_and_survive_conversion(domain, condition):
    pairs = product(DOMAINS[domain], repeat=2)
    expected = [(a, b) for a, b in pairs if eval(condition, {**PYTHON, "a": a, "b": b})]
    problem = cspl.parse(f"var a, b in {domain}\n{condition}")
    assert solutions(problem) == solutions(problem, "auto") == solutions(write_model(problem)) == expected


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ('date("2027-03-01") + 31', "2027-04-01"),
        ('time("9:30") + timedelta(hours=16)', "25:30:00"),
        ('time("5 pm") - time(9, 15)', "7:45:00"),
        ('timedelta("1:30") * 2', "3:00:00"),
        ('date("1 Mar 2027") + time(9)', "2027-03-01 09:00:00"),
        ('f"{time(25, 5):%-H.%M} {time(25).hour}"', "1.05 25"),
        ('len(date("2028-02-01")..date("2028-03-01"))', "30"),
        ("(time(9)..time(17) step timedelta(minutes=45))[-1]", "16:30:00"),
        ("list(range(date(2027, 1, 30), date(2027, 2, 1)))", "[2027-01-30, 2027-01-31]"),
        ("(date(2027, 1, 1)..date(2027, 1, 3)) - {date(2027, 1, 2)}", "{2027-01-01, 2027-01-03}"),
        ('date(2027, 3, 1) == "2027-03-01" < date(2027, 3, 2)', "True"),
        ("mean(time(9), time(10))", "09:30:00"),
        ('"9:00" < "12:00", "9:00" == "09:00"', "False False"),
    ],
)
def test_what_python_lacks(expression, expected):
    assert printed(f"print({expression})") == [expected]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("let d = date(2027, 2, 30)", "no such date"),
        ('let d = date("01/04/2027")', "day or the month"),
        ("let d = date(9999, 12, 31) + 1", "years 1 to 9999"),
        ("let d = date(2027, 1, 1) + date(2027, 1, 2)", "cannot be added to a date"),
        ("let t = time(9) + 30", "timedelta(minutes=30)"),
        ("var t in time(9)..time(17)", "needs a step"),
        ("var a, b in date(2027, 1, 1)..date(2027, 1, 9)\nb - a >= 3", ".days"),
        ("var a in date(2027, 1, 1)..date(2027, 1, 9)\na < time(9)", "do not mix"),
        ("let d = date.today()", "param today"),
        ('let d = datetime("2027-03-01T09:00+01:00")', "no time zones"),
        ("var t[2] in time(9)..time(10) step timedelta(minutes=5)\nno_overlap(t, [30, 30])", "timedelta(minutes=30)"),
        ("var t in time(9)..time(10) step timedelta(minutes=5)\nminimize t\nprefer t > time(9)", "cannot be added"),
    ],
)
def test_mistakes_are_named(text, words):
    with pytest.raises(cspl.Error) as caught:
        cspl.parse(text)
    assert words in str(caught.value)


def test_times_start_tasks():
    model = """
var t[2] in time(9)..time(10) step timedelta(minutes=30)
var on in bool
no_overlap([t[i] for i in 0..1 if on or i == 0], [timedelta(minutes=[45, 30][i]) for i in 0..1 if on or i == 0])
on
"""
    assert solutions(model) == [
        (time(9), time(10), True),
        (time(9, 30), time(9), True),
        (time(10), time(9), True),
        (time(10), time(9, 30), True),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-29",
        "2027/3/29",
        "29/03/2027",
        "29.3.2027",
        "3/29/27",
        "29-Mar-27",
        "Mon, 29 March 2027",
        "Mar 29th, 2027",
    ],
)
def test_spellings_of_a_date(text):
    assert read_moment(text).native == date(2027, 3, 29)


@pytest.mark.parametrize("text", ["1.2.10", "31/02/2027", "9:75", "13 pm", "Room 12, 2027", "P1", "12"])
def test_what_only_looks_like_one(text):
    assert read_moment(text) is None


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d %b %Y"])
def test_a_cell_is_a_date_and_stays_its_text(tmp_path, form):
    texts = [f"{day:{form}}" for day in reversed(DAYS)]
    (tmp_path / "days.csv").write_text("day,need\n" + "".join(f"{text},1\n" for text in texts))
    model = f"""
param days
let Days = [d.day for d in days]
var work[Days] in [0]
var pick in Days
pick.weekday() == 2 and pick > "2028-02-29" and pick == date(2028, 3, 1) and pick in {{"2028-03-01"}}
work["{texts[0]}"] + work[date(2028, 2, 29)] + work[Days[1] - 1] == 0
print(min(Days), sorted(Days)[-1][:2], pick - 1, Days.index(date(2028, 3, 2)), len(set(Days) | {{date(2028, 3, 2)}}))
print([sum(1 for d in days if d.day == day) for day in date(2028, 3, 2)..date(2028, 3, 4)], f"{{pick:>12}}")
"""
    result = cspl.solve(cspl.parse(model, data=tmp_path / "days.csv"))
    assert result.output == f"{texts[-1]} {texts[0][:2]} 2028-02-29 1 9\n[1, 1, 0] {texts[2]:>12}\n"
    assert result["pick"] == texts[2] and type(result["pick"]) is str
    assert result["work"][texts[0]] == result["work"][DAYS[0]] == 0


def test_the_order_of_day_and_month(tmp_path):
    path = tmp_path / "days.csv"
    path.write_text("day,need\n01/04/2027,1\n02/03/2027,2\n")
    assert printed("param days\nprint(days[0].day[:2], days[0].day == days[1].day)", data=path) == ["01 False"]
    for use in ("days[0].day.month", "days[0].day < days[1].day", "date(2027, 4, 1) in [d.day for d in days]"):
        with pytest.raises(cspl.Error, match=r"(?s)column `day`.*dates=dmy.*dates=mdy"):
            cspl.parse(f"param days\nlet x = {use}", data=path)
    months = [printed("param days\nprint(days[0].day.month)", data=f"{path}:dates={order}") for order in ("dmy", "mdy")]
    assert months == [["4"], ["1"]]


def test_every_kind_of_data_gives_the_same(tmp_path):
    pandas = pytest.importorskip("pandas")
    names = ["day", "start", "length", "due"]
    rows = [
        [date(2027, 3, 29), time(9), timedelta(minutes=90), datetime(2027, 3, 30)],
        [date(2027, 4, 1), time(14, 30), timedelta(hours=26), datetime(2027, 4, 1, 8, 15)],
    ]
    book = openpyxl.Workbook()
    for row in [names, *rows]:
        book.active.append(row)
    book.save(tmp_path / "jobs.xlsx")
    (tmp_path / "jobs.csv").write_text(
        "day;start;length;due\n29.03.2027;9:00;1:30;30.03.2027 00:00\n01.04.2027;2:30 PM;26:00;01.04.2027 08:15\n"
    )
    texts = [
        ["2027-03-29", "09:00:00", "PT1H30M", "2027-03-30T00:00:00Z"],
        ["2027-04-01", "14:30", "P1DT2H", "2027-04-01T08:15"],
    ]
    (tmp_path / "jobs.json").write_text(json.dumps({"jobs": [dict(zip(names, row, strict=True)) for row in texts]}))
    model = "param jobs\nfor j in jobs: print(datetime.combine(j.day, j.start) + j.length - j.due, j.start < '12:00')"
    expected = [f"{datetime.combine(day, start) + length - due} {start < time(12)}" for day, start, length, due in rows]
    for name in ("jobs.xlsx", "jobs.csv", "jobs.json"):
        assert printed(model, data=tmp_path / name) == expected
    for jobs in pandas.DataFrame(rows, columns=names), [dict(zip(names, row, strict=True)) for row in rows]:
        assert printed(model, params={"jobs": jobs}) == expected


def test_answers_hold_real_dates_and_can_be_checked(tmp_path):
    model = tmp_path / "plan.csp"
    model.write_text(
        "var day in [date(2027, 3, 1)]\nvar at in [time(9, 30)]\nvar late in [time(25)]\nvar cell in [(1, a)]\n"
        "var span[date(2027, 3, 1)..date(2027, 3, 1)] in [timedelta(minutes=90)]"
    )
    [solution] = json.loads(invoke("solve", model, "--json").out)["solutions"]
    assert solution == {
        "day": "2027-03-01",
        "at": "09:30:00",
        "late": "25:00:00",
        "cell": [1, "a"],
        "span[2027-03-01]": "PT1H30M",
    }
    assert cspl.check(cspl.load(model), solution) and cspl.check(
        cspl.load(model), cspl.solve(cspl.load(model)).solution
    )
    assert not cspl.check(cspl.load(model), solution | {"at": "09:31"})
    invoke("solve", model, "-o", tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [row[1] for row in book["variables"].values][1:] == [
        datetime(2027, 3, 1),
        time(9, 30),
        timedelta(hours=25),
        "(1, a)",
    ]
    assert list(book["span"].values)[1] == (datetime(2027, 3, 1), timedelta(minutes=90))


def test_a_cell_that_only_looks_like_a_date_earns_a_warning(tmp_path):
    (tmp_path / "days.csv").write_text("day,code,29/03/2027\n28/02/2027,9:00,1\n31/02/2027,10:00,2\n")
    model = "param days\nprint(days[0][date(2027, 3, 29)], days[0].code < days[1].code)"
    [warning] = cspl.parse(model, data=tmp_path / "days.csv").warnings
    assert "column `day`" in warning.message and "31/02/2027" in warning.message
    assert [printed(model, data=f"{tmp_path / 'days.csv'}{option}") for option in ("", ":text=code")] == [
        ["1 True"],
        ["1 False"],
    ]


def test_models_that_took_cells_for_text_keep_their_meaning():
    model = """
param rows
var x, y in [r.day for r in rows]
var s[2] in {e, pi}
(x, y) in [("01/04/2027", "02/05/2027")] and x[1] == "1" and count(s, e) == 2
print(x + " " + rows[0].at, rows[0].day + rows[0].at, sorted(r.day for r in rows), rows[0].iso >= "2027-03", e + pi)
print({r.at: 1 for r in rows}, f"{rows[0].iso:.4}", rows[0].iso.replace("-", ""), sorted(r.at for r in rows))
"""
    rows = [{"day": "01/04/2027", "at": "9:00", "iso": "2027-03-29"}, {"day": "02/05/2027", "at": "later", "iso": None}]
    assert printed(model, params={"rows": rows}) == [
        "01/04/2027 9:00 01/04/20279:00 ['01/04/2027', '02/05/2027'] True epi",
        "{'9:00': 1, 'later': 1} 2027 20270329 ['9:00', 'later']",
    ]


def test_a_multiple_of_a_cell_repeats_its_text_and_still_serves_as_a_duration():
    model = """
param day
param length
var x in time(9)..time(17) step timedelta(hours=1)
x == time(9) + 2 * length
print(day * 2, 2 * day + "!", length * 2, (length * 2)[:5], 2 * timedelta(length), 2 * length / timedelta(hours=1), x)
"""
    assert printed(model, params={"day": "1/2/2027", "length": "1:30"}) == [
        "1/2/20271/2/2027 1/2/20271/2/2027! 1:301:30 1:301 3:00:00 3 12:00:00"
    ]
