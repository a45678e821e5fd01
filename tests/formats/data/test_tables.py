"""CSV and TSV as people save them: the clean file's value, or a message with the place and a way out."""

import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cspl.blank import Blank
from cspl.budget import Budget
from cspl.errors import Error
from cspl.formats.data.delimited import read_delimited
from cspl.formats.data.files import DataFile
from cspl.formats.data.table import table_value
from cspl.formats.data.usage import Usage
from cspl.source import Source

MODEL = "m.item, m.price, m.gain, m.vegan, m.code"
MENU = "item,price,gain,vegan,code\nsoup,1.95,2000,yes,007\ncafé roll,0.80,90,no,012\npie,1203.10,-420,yes,\n"
RECORDS = [
    {"item": "soup", "price": Fraction("1.95"), "gain": 2000, "vegan": True, "code": "007"},
    {"item": "café roll", "price": Fraction("0.8"), "gain": 90, "vegan": False, "code": "012"},
    {"item": "pie", "price": Fraction("1203.1"), "gain": -420, "vegan": True, "code": Blank()},
]
GERMAN = MENU.replace(",", ";").replace(".", ",")


@pytest.fixture
def value(bind):
    return lambda text, options="": bind({"t.csv": text}, "t.csv" + options, model=MODEL).values["rows"]


SAVED = {
    "clean": MENU,
    "utf-16 with tabs": MENU.replace(",", "\t").encode("utf-16"),
    "windows": MENU.replace("\n", "\r\n").encode("cp1252"),
    "semicolons": MENU.replace(",", ";"),
    "declared separator": "sep=|\n" + MENU.replace(",", "|"),
    "decimal commas": GERMAN,
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', MENU),
    "thousands commas": MENU.replace("1203.10", '"1,203.10"').replace("2000", '"2,000"'),
    "thousands points": GERMAN.replace("1203", "1.203").replace("2000", "2.000"),
    "thousands spaces": GERMAN.replace("1203", "1\u202f203").replace("2000", "2 000"),
    "dollars": re.sub(r"(\d+\.\d+)", r"$\1", MENU),
    "euros": re.sub(r"(\d+,\d+)", "\\1\u00a0€", GERMAN),
    "units": re.sub(r"(\d+\.\d+)", r"\1 kg", MENU),
    "accountant": MENU.replace("-420", "(420)"),
    "typography": MENU.replace("-420", "\u2212４２０"),
    "exponents": MENU.replace("2000", "2E+3").replace("90", "90.0"),
    "title": "Menu of the week\n" + MENU,
    "padded title": "Menu,,,,\n,,,,\n" + MENU,
    "details": "Exported by,Ann\nRows,3\n" + MENU,
    "groups": ",Money,,Other,\n" + MENU,
    "empty rows": "\n" + MENU.replace("\n", "\n,,,,\n  \n"),
    "empty columns": "".join(f",{line.replace(',', ',,', 1)},\n" for line in MENU.splitlines()),
    "spaces": MENU.replace(",", " , ").replace("soup", ' "soup"\u00a0'),
    "capitals": MENU.replace("item,price", "Item,PRICE").replace("yes", "TRUE").replace("no", "False"),
    "markdown": "```\n" + MENU.replace(",", " | ").replace("code\n", "code\n|---|---|\n") + "```\n",
    "rule": MENU.replace("code\n", "code\n-,-,-,-,-\n"),
    "short row": MENU.replace("yes,\n", "yes\n"),
    "total": MENU + "Total,1205.85,1670,,\n",
    "total with a longer name": MENU + "TOTAL (per week),1205.85,1670,,\n",
    "total with no name": MENU + ",1205.85,1670,,\n",
    "total and average": MENU + "Total,1205.85,1670,,\nAverage,401.95,556.67,,\n",
    "total above": MENU.replace("soup", "Total,1205.85,1670,,\nsoup"),
    "subtotals": MENU.replace("pie", "Snacks total,2.75,2090,,\npie") + "Subtotal,1203.10,-420,,\nTotal,1205.85,,,\n",
    "header on each page": MENU.replace("pie", MENU.split("\n")[0] + "\npie"),
    "accounting format": MENU.replace("-420", " $   (420.00)").replace("2000", '" $ 2,000.00 "'),
    "y and n": MENU.replace("yes", "Y").replace(",no", ",N"),
    "ja and nein": GERMAN.replace("yes", "ja").replace(";no", ";nein"),
    "guarded codes": re.sub(r",(0\d\d)", r',="\1"', MENU),
    "footnote": MENU + "\nSource: the kitchen\n",
}


@pytest.mark.parametrize("how", SAVED)
def test_as_people_save_them(value, how):
    assert value(SAVED[how]) == RECORDS


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name\nAnn\nSmith, Jo\nBob\n", [{"name": "Ann"}, {"name": "Smith, Jo"}, {"name": "Bob"}]),
        ("Weights\n\nkg\n3\n4\n", [{"kg": 3}, {"kg": 4}]),
        ("Made by,Ann\n\nname,hours\nann,3\n", [{"name": "ann", "hours": 3}]),
        ("a,b\n", []),
        (
            "day,at\n2026-01-05,08:30\n31.01.2026,9:00\n",
            [{"day": "2026-01-05", "at": "08:30"}, {"day": "31.01.2026", "at": "9:00"}],
        ),
        (
            "room,n\n101,1.234\n102,n/a\nA3,5\n",
            [{"room": "101", "n": Fraction("1.234")}, {"room": "102", "n": Blank()}, {"room": "A3", "n": 5}],
        ),
        ("a,rate\nx,15%\ny,0\n", [{"a": "x", "rate": Fraction(3, 20)}, {"a": "y", "rate": 0}]),
        ("name,1,2\nann,5,6\n", [{"name": "ann", "1": 5, "2": 6}]),
        ('a,b\n"x\ny","say ""hi"""\n', [{"a": "x\ny", "b": 'say "hi"'}]),
        (
            ",Mon,Tue\nann,1,\nbob,2.5,3\n",
            {"ann": {"Mon": 1, "Tue": Blank()}, "bob": {"Mon": Fraction(5, 2), "Tue": 3}},
        ),
        (
            "Free\n,Mon,Tue,Wed\nann,x,,\nbob,,,\n",
            {"ann": {"Mon": "x", "Tue": Blank(), "Wed": Blank()}, "bob": dict.fromkeys(["Mon", "Tue", "Wed"], Blank())},
        ),
        (",Mon\nann,yes\n", {"ann": {"Mon": True}}),
        (",a,b\nx,yes,no\ny,no,maybe\n", {"x": {"a": "yes", "b": "no"}, "y": {"a": "no", "b": "maybe"}}),
        (",1,2\n7,0,5\n8,5,0\n", {7: {1: 0, 2: 5}, 8: {1: 5, 2: 0}}),
        ("1,2\n3,4\n", [[1, 2], [3, 4]]),
        ("Distances\n1;2,5;\n\n3;04;\n", [[1, Fraction(5, 2)], [3, 4]]),
        ("1\n2\n", [[1], [2]]),
        ("3\n1,1\n2,1,2\n", [[3], [1, 1], [2, 1, 2]]),
        (",4,5\n4,,6\n5,6,\n", [[Blank(), 4, 5], [4, Blank(), 6], [5, 6, Blank()]]),
        ("1,,\n,,\n,,2\n", [[1, Blank(), Blank()], [Blank()] * 3, [Blank(), Blank(), 2]]),
    ],
)
def test_shapes(value, text, expected):
    assert value(text) == expected


@pytest.mark.parametrize("title", ["", ",Mileage chart,,,\n,,,,\n"])
@pytest.mark.parametrize("body", ["a,1 St,0,,\nb,2 St,5,0,\nc,3 St,6,7,0\n", "a,1 St,0,5,6\nb,2 St,,0,7\nc,3 St,,,0\n"])
def test_a_header_may_lack_a_name_above_a_triangle(bind, title, body):
    binder = bind({"t.csv": f"{title}Miles,,a,b,c\n{body}"})
    assert [list(row) for row in binder.values["rows"]] == [["Miles", "a", "b", "c"]] * 3
    assert "column 2: this column has no name" in binder.warnings[0].message


def test_every_column_may_stay_text(value):
    assert value("1,#\n.,2\n", ":header=none:text=*") == [["1", "#"], [".", "2"]]


def test_a_blank_knows_its_place(value):
    assert value("Title\n\n" + MENU)[2]["code"].origin == "t.csv, row 6, column `code`"


@pytest.mark.parametrize(
    ("text", "place", "cause", "option", "expected"),
    [
        (
            "a;price\nx;1,234\n",
            "row 2, column `price`",
            "1234 or 1.234",
            "decimal=comma",
            [{"a": "x", "price": Fraction("1.234")}],
        ),
        ("a;price\nx;1.234\n", "row 2, column `price`", "1.234 or 1234", "decimal=comma", [{"a": "x", "price": 1234}]),
        (
            "price\n2\nabout 3\n",
            "row 3, column `price`",
            "no number",
            "text=price",
            [{"price": "2"}, {"price": "about 3"}],
        ),
        (
            'price,b\n"1,5",0.5\n',
            "row 2, column `price`",
            "decimal mark",
            "text=price",
            [{"price": "1,5", "b": Fraction(1, 2)}],
        ),
        ("price\n$2\n€3\n", "row 3, column `price`", "not in $", "text=price", [{"price": "$2"}, {"price": "€3"}]),
        ("a,price\n,EUR\nx,2\n", "row 2, column `price`", "no number", "skip=2", [{"a": "x", "price": 2}]),
        (",9,4\n8,0,5\n", "row 1, column 1", "or a gap", "header=1", {8: {9: 0, 4: 5}}),
        ("soup,1.5\nroll,2\n", "row 1, column 2", "no header", "header=none", [["soup", Fraction(3, 2)], ["roll", 2]]),
        (
            "a,,c\nx,y,z\nu,v,w\n",
            "row 1",
            "title or the header",
            "header=1",
            [{"a": "x", "c": "z"}, {"a": "u", "c": "w"}],
        ),
        ("Guests\n\nname\nAnn\n", "row 1", "title or the header", "header=3", [{"name": "Ann"}]),
        (
            "kg\n1,5\n2,5\n",
            "row 2",
            "one number",
            "separator=semicolon",
            [{"kg": Fraction(3, 2)}, {"kg": Fraction(5, 2)}],
        ),
        ("a,n\nx,1\nTotal,5\n", "row 3", "no sum", "totals=keep", [{"a": "x", "n": 1}, {"a": "Total", "n": 5}]),
        ("1,,3\n,,\n,,\n,5,\n", "row 2", "part of the grid", "empty=drop", [[1, Blank(), 3], [Blank(), 5, Blank()]]),
        ("name\nМосква\n".encode("cp1251"), "t.csv:2:1", "neither in UTF-8", "encoding=cp1251", [{"name": "Москва"}]),
    ],
)
def test_what_is_ambiguous_names_its_place_and_a_way_out(value, text, place, cause, option, expected):
    with pytest.raises(Error) as caught:
        value(text)
    [fault] = caught.value.diagnostics
    assert f"{place}:" in str(fault) and cause in fault.message and f"t.csv:{option}" in fault.hint
    assert value(text, ":" + option) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MENU.replace("1203.10", "1,203.10").replace("yes,\n", "yes,1\n"), "row 4, column 6: this row has 6 cells"),
        (MENU.replace("0.80", "#DIV/0!"), "t.csv:3:11: error: t.csv, row 3, column `price`: the spreadsheet left"),
        (MENU.replace("pie", '"pie'), "row 4: a quote is opened"),
        ("l,5,3\n2,3,4\n", "row 1, column 2: this is a number"),
        ("a,b,a\n1,2,3\n", "columns 1 and 3 are both named 'a'"),
        (",a\nx,1\nx,2\n", "row 3, column 1: 'x' is the label of row 2"),
        (",,\n", "t.csv is empty"),
        ("", "t.csv is empty"),
    ],
)
def test_what_is_broken_is_refused(value, text, message):
    with pytest.raises(Error) as caught:
        value(text)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SAVED["total"], "row 5: this row of totals"),
        (SAVED["subtotals"], "row 4: this row of totals is left out, with 2 more"),
        (",a,b,Total\nx,1,2,3\ny,3,4,7\n", "column `Total`: this column of totals"),
        ("a,b,c\nx,1,2\ny,3,4\n\nBudget,9,\n", "row 5: from 'Budget' on, this may be another table"),
        ("name,role\nann,cook\nbob,cook\n\nname,room\ncy,attic\n", "row 5: from 'name' on, this may be another"),
        ("name,role\nAnn,Cook\nBob,Cook\n\nroom,use\nAttic,Store\n", "row 5: from 'room' on"),
        ("name,day\nann,1 May\nbob,2 May\n\nRooms\nroom,use\nA1,store\n", "row 5: from 'Rooms' on"),
        ("Ann\nBob\nCy Young\n", "row 1: this row is read as the header, but looks like data"),
        ("Ann,early,08:00\nBob,late,14:00\n", "row 1: this row is read as the header"),
        (SAVED["footnote"], "row 6: this is read as a note"),
        ("a,b,\nx,1,\ny,2,see me\nz,3,\n", "row 3, column 3: this column has no name"),
        ("a,b\nx,1\ny,two\n", "row 3, column `b`: 'two' is no number"),
        ("a,b\nx,yes\ny,no\nz,ye\n", "row 4, column `b`: 'ye' is neither"),
    ],
)
def test_what_is_left_out_or_doubtful_is_warned_of(bind, text, message):
    [warning] = bind({"t.csv": text}).warnings
    assert message in warning.message


@pytest.mark.parametrize(
    ("text", "model", "expected"),
    [
        ("a,n,m\nx,1,1\ny,2,1\nTotal Recall,3,1\n", "", [1, 2, 3]),
        ("a,n\nx,2\nDim sum,2\n", "", [2, 2]),
        ("a,n\nx,$ -\ny,$5\n", "", [0, 5]),
        ("a,n\nx,N\ny,N\n", "", ["N", "N"]),
        ("a,n\nx,Y\ny,N\n", 'row.n == "Y"', ["Y", "N"]),
        ("a,n\nx,'=1+1\ny,'tis\n", "", ["=1+1", "'tis"]),
    ],
)
def test_what_only_looks_like_something_else_is_kept(bind, text, model, expected):
    assert [row["n"] for row in bind({"t.csv": text}, model=model).values["rows"]] == expected


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("Name\nAnn\nBob\n", "len(rows)"),
        ("guest\nAnn\nBob\n", "len(rows)"),
        ("Guest\nAnn\nBob\n", "let guests = len(rows)"),
        ("Day off,Who\nMon,Ann\n", "row.day_off"),
        ("Mon,Tue\nEarly,Late\n", "for day in [Mon, Tue]: row[day]"),
        ("who,hours\nann,3\n", "len(rows)"),
        ("name,role\nann,cook\nbob,cook\n\ncy,porter\ndi,nurse\n", "row.name"),
        ("Name,Role\nAnn,cook\nBob,cook\n\nCy,Porter\nDi,Porter\n", "row.name"),
        (",early,late\nann,early,x\nbob,x,x\n\ncy,early,x\ndi,x,x\n", ""),
    ],
)
def test_a_header_of_words_and_rows_in_groups_earn_no_warning(bind, text, model):
    assert not bind({"t.csv": text}, model=model).warnings


def test_an_error_comes_with_the_warning_that_explains_it(value):
    with pytest.raises(Error, match="(?s)'size' is no number.*row 5: from 'room' on, this may be another table"):
        value("item,price\nsoup,1\npie,2\n\nroom,size\nattic,5\n")


def test_a_misspelt_text_column_is_pointed_out(bind):
    [warning] = bind({"t.csv": "name,room\nann,1\n"}, "t.csv:text=name,2,rom").warnings
    assert "no column 'rom'" in warning.message and "name, room" in warning.hint


def test_the_hint_for_a_list_with_no_header_works(bind):
    files = {"t.csv": "Ann\nBob\n"}
    [warning] = bind(files).warnings
    for option, expected in ("format=lines", ["Ann", "Bob"]), ("header=1", [{"Ann": "Bob"}]):
        binder = bind(files, f"t.csv:{option}")
        assert f"t.csv:{option}" in warning.hint and binder.values["rows"] == expected and not binder.warnings


CELLS = st.sampled_from(["", "", "1", "2", "007", "1,5", "2.000", "x", "Total", "yes", "-", '"', "$3", "²", "9" * 5000])


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.lists(CELLS, max_size=4), max_size=5), st.sampled_from(",;\t"), st.sampled_from([None, "none", "2"]))
def test_any_table_is_read_or_refused(rows, separator, header):
    source = Source("t.csv", "\n".join(map(separator.join, rows)))
    try:
        file = DataFile("t.csv", options={"header": header} if header else {})
        assert isinstance(table_value(read_delimited(source, file, Budget()), Usage(), "rows"), list | dict)
    except Error as error:
        assert "t.csv" in str(error)


@pytest.mark.parametrize(
    "text, warning",
    [
        ("id,n\n1.1,5\n1.2,6\n1.10,7\n", "t.csv, row 4, column `id`: .*1.10.* same number as .*1.1.* in row 2"),
        ('id,n\n3,5\n"1,2",6\n', "t.csv, row 3, column `id`: .*1,2.* could be a list"),
    ],
)
def test_numbers_that_may_be_codes_or_lists_are_pointed_out(bind, text, warning):
    [found] = bind({"t.csv": text}).warnings
    assert re.match(warning, found.message)
    assert "text=id" in found.hint
    kept = bind({"t.csv": text}, "t.csv:text=id")
    assert not kept.warnings
    assert all(isinstance(row["id"], str) for row in kept.values["rows"])


@pytest.mark.parametrize("text", ["a,n\n2,5\n2.0,6\n2.5,7\n2.5,8\n", 'a,n\n"1,2",5\n"3,05",6\n', "a;n\n1,2;5\n"])
def test_plain_decimals_earn_no_warning(bind, text):
    assert not bind({"t.csv": text}).warnings
