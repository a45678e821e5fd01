"""`convert` and `convert --binary`: the text is readable and means the same."""

import itertools
from pathlib import Path

import pytest

import cspl
from cspl.budget import Budget, Stopped
from cspl.errors import Error
from cspl.formats.binary import write_binary
from cspl.formats.writer import write_model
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
    for network in random_networks(range(400)):
        check_written(network)


def test_random_networks_in_binary_form():
    for network in random_networks(range(250)):
        if sum(variable.domain.size for variable in network.variables) < 15:
            check_binary(network)


def test_symbols_and_arrays():
    check_written(load_text(SYMBOLS))
    check_binary(load_text(SYMBOLS))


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
