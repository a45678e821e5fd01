"""Models that rely on how a release read their data keep working."""

import pandas as pd
import pytest

import cspl


def printed(expression, **given):
    return cspl.solve(cspl.parse(f"param t\nvar x in 0..0\nprint({expression})", **given), "backtrack").output.strip()


@pytest.mark.parametrize(
    ("column", "use", "expected"),
    [
        (["$5", "$6"], "int(r.v[1:])", "[5, 6]"),
        (["5%", "6%"], 'int(r.v.replace("%", ""))', "[5, 6]"),
        (["yes", "no"], "r.v[0]", "['y', 'n']"),
        (["12", "34"], "r.v[-1]", "['2', '4']"),
        ([[1, 2], [3, 4]], "r.v[0]", "[1, 3]"),
        (pd.to_datetime(["2027-03-01 00:00", "2027-03-02 09:30"]), "r.v", "['2027-03-01', '2027-03-02 09:30:00']"),
        (pd.to_datetime(["2027-03-01", "2027-03-02"]), "r.v.replace(day=9).day", "[9, 9]"),
    ],
)
def test_the_text_of_a_frame_can_be_taken_apart(column, use, expected):
    assert printed(f"[{use} for r in t]", params={"t": pd.DataFrame({"n": ["a", "b"], "v": column})}) == expected


def test_a_row_of_single_dashes_among_the_data_is_kept(tmp_path):
    (path := tmp_path / "t.csv").write_text("am,pm\n-,-\nart,gym\n-,-\n---,---\ngym,art\n")
    assert printed("[r.am for r in t]", data=path) == "['art', '-', 'gym']"
