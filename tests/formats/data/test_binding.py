"""Which file sets which param; workbooks and lines of text."""

import io
from datetime import date, time
from fractions import Fraction

import openpyxl
import pytest

from cspl.blank import Blank
from cspl.errors import Error
from cspl.formats import decoding
from cspl.formats.data import data_paths
from cspl.loading import load_text

TABLE, RECORDS = "a,b\nx,1\n", [{"a": "x", "b": 1}]
ROWS = [["a", "b"], ["x", 1]]
TWO = {"staff": False, "days": False}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    ("files", "data", "params", "expected"),
    [
        ({"Staff.CSV": TABLE}, None, TWO, {"staff": RECORDS}),
        ({"t.csv": TABLE}, "days=t.csv", TWO, {"days": RECORDS}),
        ({"t.csv": TABLE}, {"days": "t.csv"}, TWO, {"days": RECORDS}),
        ({"t.csv": TABLE, "d.json": '{"days": 5}'}, None, TWO, {"staff": RECORDS, "days": 5}),
        ({"t.csv": TABLE}, None, {"n": True, "staff": False}, {"staff": RECORDS}),
        ({"t.csv": TABLE}, None, {"given": True}, {"given": RECORDS}),
        ({"d.json": "[1, 2.5]"}, "days=d.json", TWO, {"days": [1, Fraction(5, 2)]}),
        ({"d.json": '{"a": 1}'}, "days=d.json", TWO, {"days": {"a": 1}}),
        ({"n=8.txt": '{"days": 5}'}, None, TWO, {"days": 5}),
        ({"days.txt": "\nMon \n\n Tue, late\n\n"}, None, TWO, {"days": ["Mon", "", " Tue, late"]}),
        ({"days.txt": "# \n #\n"}, None, TWO, {"days": ["# ", " #"]}),
        ({"days.txt": TABLE}, "days.txt:format=csv", TWO, {"days": RECORDS}),
        ({"days": TABLE}, None, TWO, {"days": RECORDS}),
    ],
)
def test_which_param_a_file_sets(bind, files, data, params, expected):
    assert bind(files, data, params).values == expected


def test_a_param_that_is_given_otherwise_is_not_unset(bind):
    assert bind({"t.csv": TABLE}, params=TWO, given=["staff"]).values == {"days": RECORDS}


def test_a_later_file_wins_with_a_warning(bind):
    binder = bind({"a.json": '{"n": 1}', "b.json": '{"n": 2}'})
    assert binder.values == {"n": 2} and "set by a.json and again by b.json" in binder.warnings[0].message


@pytest.mark.parametrize(
    ("files", "data", "message"),
    [
        ({"t.csv": TABLE}, None, "staff=t.csv"),
        ({"t.json": "\n[1]"}, None, "t.json:2:1: error: the data must be a JSON object"),
        ({"t.txt": "\n"}, None, "t.txt is empty"),
        ({}, "staff=", "lacks the name of a file"),
        ({}, "t.csv:decimals=comma", "no option `decimals`"),
        ({}, "t.csv:header=first", "number of a row"),
        ({}, "t.csv:encoding=rot13", "name of an encoding"),
        ({"t.xlsx": b"PK\x03\x04 and no more"}, None, "cannot be read as an .xlsx"),
        ({"t.xlsx": workbook(one=ROWS, two=ROWS)}, None, "t.xlsx:sheet=one"),
        ({"t.xlsx": workbook(one=ROWS)}, "t.xlsx:sheet=two", "no sheet `two`"),
        ({"t.xlsx": workbook(days=[*ROWS, ["y", "=B2+1"]])}, None, "sheet `days`, row 3, column `b`: this formula"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_cannot_be_bound(bind, files, data, message):
    with pytest.raises(Error) as caught:
        bind(files, data, TWO)
    assert message in str(caught.value)


def test_each_sheet_sets_the_param_of_its_name(bind):
    staff = [["The team"], [], [None, "name", "rate", "nights", "since", "from"]]
    staff += [[None, " Ann ", 0.1 + 0.2, True, date(2026, 1, 5), time(8, 30)], [None, "Bob", "1,5", False]]
    binder = bind({"t.xlsx": workbook(Notes=[["Hello"]], Staff=staff, days=[[1, 2]], old=ROWS)}, params=TWO)
    assert binder.values == {
        "staff": [
            {"name": "Ann", "rate": Fraction("0.3"), "nights": True, "since": "2026-01-05", "from": "08:30"},
            {"name": "Bob", "rate": Fraction("1.5"), "nights": False, "since": Blank(), "from": Blank()},
        ],
        "days": [[1, 2]],
    }
    assert ["`old` is not used" in warning.message for warning in binder.warnings] == [True]


@pytest.mark.parametrize("data", ["days=t.xlsx", "days=t.xlsx:sheet=sheet1", "days.xlsx"])
def test_a_workbook_with_one_table_is_that_table(bind, data):
    content = workbook(Notes=[["Hello"]], Sheet1=ROWS)
    assert bind({"t.xlsx": content, "days.xlsx": content}, data, TWO).values == {"days": RECORDS}


def test_a_workbook_is_held_to_the_size_limit_once_unpacked(bind, monkeypatch):
    content = workbook(rows=ROWS)
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", len(content))
    with pytest.raises(Error, match="once unpacked"):
        bind({"t.xlsx": content})


def test_the_names_of_the_files():
    assert data_paths(["a.json", "n=b.csv:header=2", "C:\\c.csv"]) == ["a.json", "b.csv", "C:\\c.csv"]


def test_a_named_file_must_match_a_param(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)
    model = 'param rows = []\nvar pick[[row["a"] for row in rows]] in bool'
    assert [variable.name for variable in load_text(model, data=tmp_path / "t.csv").variables] == ["pick[x]"]
    with pytest.raises(Error, match="did you mean `rows`"):
        load_text(model, data={"row": tmp_path / "t.csv"})


@pytest.mark.parametrize(
    ("rows", "merged", "expected"),
    [
        (
            [["ward", "n"], ["ICU", 1], [None, 2], ["ER", 3]],
            "A2:A3",
            [{"ward": "ICU", "n": 1}, {"ward": "ICU", "n": 2}, {"ward": "ER", "n": 3}],
        ),
        ([[None, "Mon", "Tue"], ["Ann", "off"]], "B2:C2", {"Ann": {"Mon": "off", "Tue": "off"}}),
        ([["Week 12"], ["a", "n"], ["x", 1]], "A1:B1", [{"a": "x", "n": 1}]),
        ([["a", "hours"], [None, "min", "max"], ["x", 1, 2]], "A1:A2 B1:C1", [{"a": "x", "min": 1, "max": 2}]),
    ],
)
def test_a_merged_cell_counts_wherever_it_is_seen(bind, rows, merged, expected):
    book = openpyxl.load_workbook(io.BytesIO(workbook(rows=rows)))
    for cells in merged.split():
        book.active.merge_cells(cells)
    book.save(stream := io.BytesIO())
    assert bind({"t.xlsx": stream.getvalue()}).values["rows"] == expected


def test_hidden_rows_are_read_with_a_warning(bind):
    book = openpyxl.load_workbook(io.BytesIO(workbook(rows=[["a", "n"], ["x", 1], ["y", 2]])))
    book.active.row_dimensions[3].hidden = True
    book.save(stream := io.BytesIO())
    binder = bind({"t.xlsx": stream.getvalue()})
    assert len(binder.values["rows"]) == 2 and "row 3: this row is hidden" in binder.warnings[0].message


def changed(content, change):
    book = openpyxl.load_workbook(io.BytesIO(content))
    change(book)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm", "hh:mm:ss", "[$-409]h:mm AM/PM"])
@pytest.mark.parametrize("epoch", [openpyxl.utils.datetime.WINDOWS_EPOCH, openpyxl.utils.datetime.MAC_EPOCH])
def test_times_past_midnight_and_below_zero(bind, number_format, epoch):
    def as_times(book):
        book.epoch = epoch
        for [cell] in book.active["A2:A5"]:
            cell.number_format = number_format

    content = changed(workbook(rows=[["at"], [0.375], [1], [1.25], [-0.0625]]), as_times)
    assert [str(row["at"]) for row in bind({"t.xlsx": content}).values["rows"]] == ["09:00", "24:00", "30:00", "-1:30"]


def test_escapes_in_a_workbook_are_decoded(bind):
    rows = [["a"], ["one_x000D_\ntwo_x000D_"], ["_x005F_x0041_"], ["_xD83D__xDE00_"]]
    values = bind({"t.xlsx": workbook(rows=rows)}).values["rows"]
    assert [row["a"] for row in values] == ["one\ntwo", "_x0041_", "😀"]


def test_a_hidden_sheet_is_read_only_by_its_name(bind):
    content = changed(workbook(Sheet1=ROWS, days=[[1, 2]]), lambda book: setattr(book["days"], "sheet_state", "hidden"))
    binder = bind({"t.xlsx": content})
    assert binder.values == {"rows": RECORDS} and not binder.warnings
    assert bind({}, "t.xlsx", TWO).values == {"days": [[1, 2]]}


def test_hidden_columns_are_read_with_a_warning(bind):
    content = changed(workbook(rows=ROWS), lambda book: book.active.column_dimensions.group("B", "D", hidden=True))
    binder = bind({"t.xlsx": content})
    assert binder.values["rows"] == RECORDS and "column B ('b') is hidden" in binder.warnings[0].message


@pytest.mark.parametrize(
    ("name", "content", "reader"),
    [
        ("t.csv", "a,b\n" + "1,2\n" * 40, "cspl.formats.data.delimited.Sheet"),
        ("t.csv", "a,b\n" + "1," * 200, "cspl.formats.data.delimited.Sheet"),
        ("rows.json", '{"rows": [' + "1," * 200 + "1]}", "json.loads"),
        ("t.xlsx", workbook(rows=[[1, 2]] * 40), "openpyxl.load_workbook"),
    ],
    ids=["rows", "columns", "json", "workbook"],
)
def test_too_many_cells_are_counted_and_not_read(bind, monkeypatch, name, content, reader):
    monkeypatch.setattr("cspl.formats.data.sheet.MAX_CELLS", 100)
    monkeypatch.setattr(reader, None)
    with pytest.raises(Error, match="more cells than the limit of 100"):
        bind({name: content})


def test_separators_in_quotes_do_not_count_toward_the_limit(bind, monkeypatch):
    monkeypatch.setattr("cspl.formats.data.sheet.MAX_CELLS", 100)
    assert len(bind({"t.csv": 'name,n\n"' + "x," * 200 + '",1\n'}).values["rows"]) == 1
