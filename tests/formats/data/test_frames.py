"""One table means the same from a CSV file, a workbook and a frame."""

import io

import pytest

import cspl

pandas = pytest.importorskip("pandas")

TABLES = {
    "records": "name,Night shifts,rate,share,hours\nAnn ,yes,$12.50,15%,8\nBob,no,$9,5%,-\nCy,No,,50%,7.5\n",
    "total": "name,hours\nAnn,8\nBob,7\nTotal,15\n",
    "title": "Staff,,\n,,\nname,hours,senior\nAnn,8,Y\nBob,7,N\n",
    "grid": ",Mon,Tue\nAnn,yes,no\nBob,no,\n",
    "matrix": ",1,2\n1,0,5.5\n2,5.5,0\n",
    "times": "name,from\nAnn,08:30\nBob,24:00\n",
}


def load(expression, params=None, data=None):
    return cspl.parse(f"param t\nlet s = 'night_shifts'\nprint({expression})", params, data=data)


def printed(expression, value):
    return load(expression, {"t": value}).printer([]).rstrip()


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_every_source_gives_the_same_table(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    pandas.read_csv(io.StringIO(text), header=None).to_excel(tmp_path / "t.xlsx", header=False, index=False)
    expected = load("t", data=tmp_path / "t.csv").printer([])
    assert load("t", data=tmp_path / "t.xlsx").printer([]) == expected
    frames = [pandas.read_csv(io.StringIO(text), dtype=dtype) for dtype in (None, str, "category")]
    if text.startswith(","):
        frames.append(pandas.read_csv(io.StringIO(text), index_col=0))
    for frame in [*frames, pandas.read_excel(tmp_path / "t.xlsx")]:
        assert load("t", {"t": frame}).printer([]) == expected
        assert all(load("t", data=data).printer([]) == expected for data in (frame, [frame], {"t": frame}))
        assert load("t.inner[0]", {"t": {"inner": [frame]}}).printer([]) == expected


def test_no_is_false():
    staff = pandas.DataFrame({"name": ["Ann", "Bob"], "nights": ["yes", "no"]})
    assert printed("[row.name for row in t if row.nights]", staff) == "['Ann']"
    assert printed("t", staff.set_index("name").nights) == "[True, False]"


def test_what_the_model_uses_as_text_stays_text():
    staff = pandas.DataFrame({"nights": ["yes", "no"], "room": ["101", "102"]})
    assert (
        printed('[(row.nights == "no", row["room"] in ["101"]) for row in t]', staff)
        == "[(False, True), (True, False)]"
    )
    assert printed('[row.note for row in t if row.note != ""]', staff.assign(note=["", "a"])) == "['a']"
    assert printed('t["Ann"]["Mon"] == "yes"', pandas.DataFrame({"Mon": ["yes"]}, ["Ann"])) == "True"


def test_what_a_frame_says_of_its_own_types_is_kept():
    frame = pandas.DataFrame({"id": ["7", "8", "9"], "n": [1, 2, "off"], "skills": [{1}, [2], None], 2030: [1, 2, 3]})
    network = load("t[2], t[1].n, t[0].skills", {"t": frame})
    assert network.printer([]).rstrip() == "{'id': '9', 'n': 'off', 'skills': None, 2030: 3} 2 {1}"
    assert "`t`, row 4, column `n`: 'off' is no number" in network.warnings[0].message


def test_text_in_a_frame_that_only_looks_like_something_else():
    assert printed("t", pandas.Series(["101", "102"])) == "['101', '102']"
    assert printed("len(t)", pandas.DataFrame({"a": ["a", "b"], "b": ["b", "c"]})) == "2"


def test_the_hint_for_an_option_works():
    frame = pandas.DataFrame({"name": ["a", "Total"], "n": [1, 5]})
    with pytest.raises(cspl.Error, match=r'`t.attrs\["cspl"\] = "totals=keep"`'):
        printed("t", frame)
    frame.attrs["cspl"] = "totals=keep"
    assert printed("len(t)", frame) == "2"


def test_shapes():
    assert printed("t", pandas.DataFrame({"a": []})) == printed("t", pandas.Series([])) == "[]"
    assert printed("t", pandas.Series([None, 1, None])) == "[None, 1, None]"
    assert printed("[row.n for row in t]", pandas.DataFrame({"n": [1, None, 3]})) == "[1, None, 3]"
    assert printed("t", pandas.Series([None])) == "[None]"
    assert printed("t", pandas.Series([0.1], dtype="float32")) == "[0.1]"
    assert (
        printed("t", pandas.DataFrame([[1, None], [None, None]], ["a", "b"])) == "{'a': [1, None], 'b': [None, None]}"
    )
    assert printed("t[1][2]", pandas.DataFrame([[0, 5], [6, 0]], [1, 2], [1, 2])) == "5"
    frame = pandas.DataFrame({"a": ["x", "x"], "b": [1, 2], "n": [5, 6]})
    assert printed("t['x', 2].n", frame.set_index(["a", "b"])) == "6"
    assert printed("t['x', 2], t[0]", frame.groupby(["a", "b"]).n.sum()) == "6 5"


def test_a_series_keeps_its_labels():
    totals = pandas.DataFrame({"day": [1, 1, 2, 3], "n": [5, 6, 7, 8]}).groupby("day")["n"].sum()
    assert printed("t[1], t[3], sum(t), t.keys()", totals) == "11 8 26 {1, 2, 3}"
    assert printed("t[10]", pandas.Series([4, 5], [20, 10])) == "5"
    assert cspl.solve(cspl.parse("param t\nvar day in 1..3\nt[day] == 7", {"t": totals}))["day"] == 2


def test_an_index_that_is_left_over_from_filtering_earns_a_warning():
    frame = pandas.DataFrame({"n": [5, 6, 7]})
    for expression, value in ("t[0].n", frame[1:]), ("t[0]", frame.n[1:]):
        network = load(expression, {"t": value})
        assert network.printer([]) == "6\n" and "counts from 0" in network.warnings[0].message


def test_a_duration_is_no_bare_number():
    durations = pandas.to_timedelta(["90min", "24h", "-90min"]).as_unit("ns")
    for value in pandas.Series(durations), durations.to_numpy(), durations:
        assert printed("*[str(each) for each in t]", value) == "01:30 24:00 -1:30"
