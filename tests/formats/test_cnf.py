import pytest

from cspl.errors import Error
from cspl.loading import load_text
from cspl.network.render import constraint_text
from tests.random_networks import brute_force

CNF = "c two clauses\np cnf 4 2\n1 -2 0\n2 3 -1 0\n"


def clauses(text):
    network = load_text(text)
    return [constraint_text(constraint, network) for constraint in network.constraints]


def test_variables_are_booleans_and_unused_ones_stay():
    network = load_text(CNF)
    assert [(variable.name, variable.kind) for variable in network.variables] == [
        (f"x{number}", "boolean") for number in (1, 2, 3, 4)
    ]
    assert [constraint.span.line for constraint in network.constraints] == [3, 4]
    assert len(brute_force(network)) == 10


@pytest.mark.parametrize(
    "text",
    [
        CNF,
        CNF + "%\n0\n\n",
        CNF + "0\n",
        "comment\n" * 70 + CNF.replace("\n2 3", "\nc1 2 0\nCREATED today\n2 3"),
        CNF.upper().replace("\n", "\r\n").rstrip(),
        CNF.replace("-", "\u2013").replace(" ", "\u00a0"),
        CNF.replace(" ", ";"),
        "A title\np  cnf 4  2 \n 1\nc inside a clause\n-2 0 2 3\n-1\n0\n",
    ],
)
def test_as_people_save_them(text):
    assert clauses(text) == ["x1 or not x2", "x2 or x3 or not x1"]


@pytest.mark.parametrize("end", ["", "\n", "\nc the end\n"])
def test_the_last_clause_may_lack_its_zero_when_the_count_fits(end):
    assert clauses(CNF[:-3] + end) == clauses(CNF)
    assert [warning.span.line for warning in load_text(CNF[:-3] + end).warnings] == [4]


def test_short_clauses():
    assert clauses("p cnf 1 3\n1 0\n-1 0\n0\n") == ["x1", "not x1", "false"]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (CNF.replace("4 2", "4 3")[:-3], "4:1", "clause 2 of the 3 in the header is not closed by 0"),
        (CNF + "4\n", "5:1", "one more"),
        (CNF.replace("4 2", "4 3"), "4:1", "2 of the 3 clauses"),
        (CNF.replace("4 2", "4 3") + "%\n0\n", "6:1", "2 of the 3 clauses"),
        (CNF + "4 0\n", "5:1", "one more"),
        (CNF.replace("3 -1", "3 -5"), "4:5", "no variable 5"),
        (CNF.replace("3 -1", "3 x1"), "4:5", "'x1'"),
        (CNF.replace("4 2", f"{10**12} 2"), "2:7", "limit"),
        (CNF.replace("p cnf 4 2\n", ""), "2:1", "must come before"),
        (CNF + CNF, "6:1", "second header"),
    ],
)
def test_a_broken_file_gets_its_line_and_cause(text, place, cause):
    with pytest.raises(Error) as caught:
        load_text(text, name="formula")
    assert str(caught.value).startswith(f"formula:{place}: error:") and cause in str(caught.value)
