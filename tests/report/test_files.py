"""Tables and workbooks, and how any file is written."""

import csv
import errno
import os
import signal
import threading

import openpyxl
import pytest

import cspl
from cspl.errors import Error
from cspl.report.answer import Answer
from cspl.report.files import require_writable, save
from tests.command_line import on_text
from tests.report.pages import answer

ROSTER = 'var shift[["=1+1", "Zoë"], [Mon, Tue]] in [early, "@home"]'


def shifts(model):
    symbols = cspl.parse(model).symbols
    return [symbols.index(name) for name in ("early", "@home", "@home", "early")]


@pytest.fixture
def saved(tmp_path):
    def read_back(ending, answer):
        save(str(path := tmp_path / f"answer.{ending}"), answer, lambda: "{}")
        if ending == "xlsx":
            return openpyxl.load_workbook(path)
        return list(csv.reader(path.read_text("utf-8-sig").splitlines()))

    return read_back


def test_two_axes_make_a_grid_and_no_text_is_a_formula(saved):
    roster = answer(ROSTER, shifts(ROSTER))
    assert saved("csv", roster) == [["", "Mon", "Tue"], ["'=1+1", "early", "'@home"], ["Zoë", "'@home", "early"]]
    sheet = saved("xlsx", roster)["shift"]
    assert list(sheet.values) == [(None, "Mon", "Tue"), ("=1+1", "early", "@home"), ("Zoë", "@home", "early")]
    assert sheet["A2"].data_type == "s"
    assert sheet["B2"].fill.fgColor.rgb == sheet["C3"].fill.fgColor.rgb != sheet["C2"].fill.fgColor.rgb


def test_a_comma_in_a_name_parts_nothing(saved):
    names, pairs = 'var x[["Lee,Ann", "Ray,Bob"]] in 0..1', 'var x[[(1, "Lee,Ann"), (2, "Bob")]] in 0..1'
    assert saved("csv", answer(names, [0, 1]))[1:] == [["Lee,Ann", "0"], ["Ray,Bob", "1"]]
    assert saved("csv", answer(pairs, [0, 1]))[1:] == [["1", "Lee,Ann", "0"], ["2", "Bob", "1"]]


def test_anything_else_makes_rows(saved):
    model = "let S = [(0, a), (1, b)]\nvar n in -5..5\nvar start[S], late[S] in 0..1\nvar cube[1, 1, 1..2] in bool"
    assert saved("csv", answer("let L = [a, b]\n" + model, [-3, 0, 1, 1, 0, 1, 0])) == [
        *(["variables"], ["name", "value"], ["n", "-3"], []),
        *(["start, late"], ["index 1", "index 2", "start", "late"], ["0", "a", "0", "1"], ["1", "b", "1", "0"], []),
        *(["cube"], ["index 1", "index 2", "index 3", "cube"], ["0", "0", "1", "true"], ["0", "0", "2", "false"]),
    ]


def test_several_solutions_are_numbered(saved):
    assert saved("csv", answer("var q[1..2] in 1..2", [1, 2], [2, 1])) == [
        ["solution", "index", "q"],
        *(["1", "1", "1"], ["1", "2", "2"], ["2", "1", "2"], ["2", "2", "1"]),
    ]


def test_a_workbook_has_a_sheet_for_each_array_and_keeps_every_digit(saved):
    long = "a" * 40
    model = f"var big in 0..10**30\nvar x[1], X[1], {long}1[1], {long}2[1], summary[1] in bool\nprefer big == 0"
    book = saved("xlsx", answer(model, [10**20 + 1, 1, 0, 0, 0, 0], outputs=["=SUM(A1)\x07"]))
    assert book.sheetnames == ["variables", "x", "X 2", "a" * 31, "a" * 29 + " 2", "summary", "summary 2"]
    assert (book["variables"]["B2"].value, book["x"]["B2"].value) == (str(10**20 + 1), True)
    lines = [cell for cell in book["summary 2"]["A"] if cell.value]
    assert [cell.value for cell in lines] == ["satisfiable", "=SUM(A1)\\x07", "broken preference", "big == 0"]
    assert {cell.data_type for cell in lines} == {"s"}


def test_without_a_solution_the_verdict_is_written(saved):
    none = Answer(cspl.parse("var x[2] in []"), "unsatisfiable")
    assert saved("csv", none) == [["unsatisfiable"]] and list(saved("xlsx", none).active.values) == [("unsatisfiable",)]


def test_what_cannot_be_written_is_refused_beforehand(tmp_path):
    (data := tmp_path / "staff.csv").write_text("name\n")
    os.link(data, tmp_path / "link.csv")
    (tmp_path / "folder.html").mkdir()
    causes = {"a.pdf": "what kind", "link.csv": "overwrite", "no/a.csv": "no folder", "folder.html": "is a folder"}
    for name, cause in causes.items():
        with pytest.raises(Error, match=cause):
            require_writable(str(tmp_path / name), [str(data)])
    require_writable(str(tmp_path / "A.XLSX"), [str(data)])


def test_a_failure_leaves_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "answer.html").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(Error, match="No space"):
        save(str(path), answer("var x in 1..2", [1]), lambda: "")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_text_that_looks_like_an_escape_is_read_back_as_it_was(tmp_path):
    path = tmp_path / "rows.xlsx"
    assert on_text("solve", 'var x in ["a_x000D_b", "<&>"]', "--all", "-o", path).code == 0
    network = cspl.parse("param rows\nprint(sorted(row.value for row in rows))", data=f"{path}:sheet=variables")
    assert network.printer([]) == "['<&>', 'a_x000D_b']\n"


def test_a_full_disk_is_no_fault_of_cspl(tmp_path, monkeypatch):
    def full(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("openpyxl.worksheet._writer.NamedTemporaryFile", full)
    outcome = on_text("solve", "var x in 1..1", "-o", tmp_path / "x.xlsx")
    assert outcome.code == 2 and "x = 1" in outcome.out and "x.xlsx: No space left" in outcome.err


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs timers")
def test_ctrl_c_ends_the_writing_and_keeps_the_old_file(tmp_path, monkeypatch):
    def interrupted(answer):
        signal.raise_signal(signal.SIGINT)
        threading.Event().wait(60)

    monkeypatch.setattr("cspl.report.workbook.workbook_content", interrupted)
    (path := tmp_path / "x.xlsx").write_text("earlier")
    outcome = on_text("solve", "var x in 1..1", "-o", path)
    assert (outcome.code, path.read_text()) == (130, "earlier") and "was not written (interrupted)" in outcome.err
