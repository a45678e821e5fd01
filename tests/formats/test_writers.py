"""`convert` and `convert --binary`: the text is readable and means the same."""

import itertools
from pathlib import Path

import pytest

import cspl
from cspl.budget import Budget, Stopped
from cspl.errors import Error
from cspl.formats.binary import write_binary
from cspl.formats.writer import losses, write_model
from cspl.loading import load_file, load_text
from cspl.network.expression import Operation
from tests.random_networks import brute_force, least_cost, random_network

PROBLEMS = Path(__file__).parents[2] / "problems"
SYMBOLS = r"""
let Color = {red, green, "sky blue", "a \"b\"", "max", "in"}
let Spare = {purple}
let price = {red: 1, green: 2, "max": 3}
var c[{north, "far south"}] in Color
var d in {green, red}
var side in {north, "far south"}
var b in bool
c[side] != (red if b else "sky blue")
"not purple": d != purple and c[north] not in {"in"}
(d, b) in {(red, true), (green, false)} or price[c["far south"]] > 1
count([c[north], d], red) < 2 -> alldiff(c[north], d, "a \"b\"")
prefer c[north] == d or b weight 2
"""


def can_be_written(expression):
    """The language refuses a constant zero divisor or negative exponent, so no model gives rise to one."""
    if not isinstance(expression, Operation):
        return True
    last = expression.operands[-1]
    if isinstance(last, int) and {"//": last == 0, "%": last == 0, "**": last < 0}.get(expression.operator):
        return False
    return all(map(can_be_written, expression.operands))


def random_networks(seeds):
    for seed in seeds:
        network = random_network(seed, optimize=seed % 2, variables=(2, 4))
        if all(map(can_be_written, [network.cost(), *(constraint.expression for constraint in network.constraints)])):
            yield network


def shown_solutions(network, solutions):
    return {tuple(map(network.shown, network.variables, values)): network.cost_of(values) for values in solutions}


def solutions_with_hidden_variables(network, visible):
    """Brute force that tries each hidden variable apart, since no constraint has two of them."""
    on = {variable: [c for c in network.constraints if variable in c.scope] for variable in network.variables[visible:]}
    for values in itertools.product(*(variable.domain for variable in network.variables[:visible])):
        choices = [
            [value for value in hidden.domain if all(c.holds([*values, *[value] * len(on)]) for c in constraints)]
            for hidden, constraints in on.items()
        ]
        for rest in itertools.product(*choices):
            whole = values + rest
            if all(c.holds(whole) for c in network.constraints) and network.cost_of(whole) is not None:
                yield whole


def check_binary(network):
    binary = load_text(write_binary(network, Budget()))
    softened = [preference.constraint for preference in binary.preferences]
    assert all(len(constraint.scope) <= 2 for constraint in binary.constraints + softened)
    visible = len(network.variables)
    expected = shown_solutions(network, brute_force(network))
    if len(binary.visible) < len(binary.variables):  # helpers of a decomposition, which constrain each other
        found = [tuple(solution.values())[:visible] for solution in cspl.solutions(binary.feasible(), "backtrack")]
        assert sorted(found) == sorted(expected), network.name
        return
    found = shown_solutions(binary, solutions_with_hidden_variables(binary, visible))
    assert len(found) == len(expected), network.name
    assert {values[:visible]: cost for values, cost in found.items()} == expected, network.name


def check_written(network):
    again = load_text(write_model(network))
    assert shown_solutions(again, brute_force(again)) == shown_solutions(network, brute_force(network)), network.name


def test_a_graph_reads_as_documented():
    network = load_text("3 2\n0 0 5\n1 -1.25 1e-7\n2 0.1 3e20\n0 1\n2 1\n", name="maps/small.txt", k=4)
    assert write_model(network) == (
        "# From small.txt. Variables: 3. Constraints: 2.\nparam k = 4\nvar v0, v1, v2 in 1..k\n\n"
        "place v0 at (0, 5)\nplace v1 at (-1.25, 0.0000001)\nplace v2 at (0.1, 300000000000000000000)\n\n"
        "v0 != v1\nv2 != v1\n"
    )
    again = load_text(write_model(network), k=2)
    assert again.places == network.places and len(brute_force(again)) == 2


@pytest.mark.parametrize(
    "text", ["0 0", "p edge 1 0", "k max\nmax colors\ncolors k", "New York,in\nin,7", "p cnf 3 3\n1 -2 0\n-3 0\n2 3 0"]
)
def test_converted_files_have_the_same_answer(text):
    check_written(load_text(text))


def test_long_statements_are_wrapped():
    network = load_file(PROBLEMS / "graphs/map-100.txt")
    text = write_model(network)
    assert max(map(len, text.splitlines())) <= 100
    assert len(load_text(text).objective.expression.operands) == 100


def test_random_networks_read_back():
    for network in random_networks(range(250)):
        check_written(network)


def test_random_networks_in_binary_form():
    for network in random_networks(range(150)):
        if sum(variable.domain.size for variable in network.variables) < 15:
            check_binary(network)


def test_symbols_and_arrays():
    check_written(load_text(SYMBOLS))
    check_binary(load_text(SYMBOLS))


MODELS = {
    "fractions": """
var dose in {0.5, 1, 2.5}
var price[2] in range(0, 1.5, 0.25)
var third in {1/3, 2/3}
var n in 0..2
var use[[0.5, 1]] in bool
use[0.5] != use[1]
dose != 1 or price[n] >= 0.75 * dose
price[0] in {0.25, 1} and price[0] <= price[1] and dose * third < 1.5 and round(dose) != n
prefer n == 1 weight 0.25
minimize dose / 3 - 1.5 * price[1]
""",
    "ranked": "var x, y in 0..3\nx + y <= 4\nmaximize x + y\nminimize 0.5 * x\nprefer y < 3 weight 1/3",
    "hidden": """
var x[2] in 0..3
hidden var spare in 0..2
for i in 0..1:
    var half in 0..2
    x[i] == 2 * half
x[0] + x[1] + spare >= 3
""",
    "own domains": """
let options = {cut: [saw, laser], drill: [press]}
var tool[step] in options[step] for step in options
var at[i, j] in i..i + j for i in 1..2 for j in 0..1
var flag[i] in {false, i > 0} for i in 0..1
tool[cut] == saw -> at[1, 1] == at[2, 1] and flag[1]
""",
    "sequences": """
var day[4] in {off, work}
var f[[a, b]] in 1..2
var g[1..2] in {a, b}
matches(day, "off* work{1,2} off+") and inverse(f, g)
alldiff_rows([[day[0], day[1]], [day[2], day[3]]])
""",
    "space": """
var x[2], y[2] in 0..2
var n[3] in 0..2
no_overlap_2d(x, y, [2, 1.5], [1, 3]) and subcircuit(n) and x[0] == n[0]
""",
    "flatzinc": """
var 1..3: place :: output_var;
var 1..3: max :: output_var;
var {1, 3}: y;
var 0..9: X_INTRODUCED_0_ :: var_is_introduced;
array [1..3] of var int: row :: output_array([1..3]) = [y, 2, y];
constraint int_max(place, y, max);
constraint int_plus(place, max, X_INTRODUCED_0_);
solve :: int_search(row, input_order, indomain_max, complete) maximize X_INTRODUCED_0_;
""",
}


def answers(network, width):
    """The solutions on the first visible variables, and the best values of the objectives."""
    every = [tuple(solution.values())[:width] for solution in cspl.solutions(network.feasible(), "backtrack")]
    return sorted(every), cspl.solve(network, "backtrack").objectives


@pytest.mark.parametrize("write", [write_model, write_binary])
@pytest.mark.parametrize("name", MODELS)
def test_all_that_a_network_holds_reads_back(name, write):
    network = load_text(MODELS[name])
    again = load_text(write(network))
    expected = answers(network, len(network.visible))
    assert expected[0] and answers(again, len(network.visible)) == expected
    if write is write_model and name != "flatzinc":
        assert [variable.name for variable in again.visible] == [variable.name for variable in network.visible]
        assert len(again.declarations[1].axes) == len(network.declarations[1].axes)


def test_what_is_left_out_is_said():
    printing, flat = load_text('var x in 1..2\nprint("x is", x)'), load_text(MODELS["flatzinc"])
    assert "`print` statements are left out" in write_model(printing) and "no `print`" in losses(printing)[0].message
    assert "annotations are left out" in write_model(flat) and '# place_ is "place"' in write_model(flat)
    assert not losses(flat)


def test_an_empty_problem_is_no_empty_file(tmp_path):
    (tmp_path / "empty.csp").write_text(write_model(load_text("p edge 0 0", k=2)))
    assert cspl.count(load_file(tmp_path / "empty.csp")) == 1


def test_a_wide_alldiff_becomes_pairs():
    binary = load_text(write_binary(load_file(PROBLEMS / "queens.csp"), Budget()))
    assert (len(binary.variables), len(binary.constraints)) == (8, 3 * 28)


def test_hidden_names_avoid_those_in_use():
    network = load_text("var h1, a, b in 0..2\nvar c in {h2}\nh1 + a == b\nminimize a - b")
    assert load_text(write_binary(network, Budget())).variables[-1].name == "h3"
    assert least_cost(load_text(write_binary(network, Budget()))) == -2


def test_wide_domains_are_not_walked_through():
    binary = load_text(write_binary(load_text("var x, y, z in 0..10**12\nx + y + z == 2"), Budget()))
    assert binary.variables[-1].domain.size == 6


def test_send_more_money():
    problem = cspl.parse(write_binary(load_file(PROBLEMS / "money.csp"), Budget()))
    assert ["".join(str(solution[letter]) for letter in "MONEY") for solution in cspl.solutions(problem)] == ["10652"]


def test_a_huge_hidden_domain_is_refused_with_the_figure_and_the_line():
    network = load_text("var x[12] in 0..9\n\nsum(x) > 5", name="wide")
    with pytest.raises(Error, match=r"wide:3:1: .* 12 variables .* at least [\d,]+ values, and the limit is 100,000"):
        write_binary(network, Budget())
    with pytest.raises(Stopped):
        write_binary(network, Budget(0))
