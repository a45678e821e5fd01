"""Each pass alone keeps every solution and its cost, by the evaluator."""

import random
from itertools import product

import pytest

import cspl
from cspl.network.evaluator import make_chunk
from cspl.network.expression import conjuncts
from cspl.structure.normal import arithmetic
from cspl.structure.normal import form as normal
from tests.random_networks import random_network

HEAD = "var a, b, c in 0..7\nvar y in bool\n"
PAIRS = "for i in 0..2 for j in range(i): "
TASKS = "var s[3] in 0..7\nlet d = [2, 3, 1]\n"
# Models in which the pass must change something. `#` stands for a random number.
EXAMPLES = {
    normal.push_negations: [
        HEAD + "not (a < # or (b != c -> y == 0))",
        HEAD + "y -> not (a // (b - #) <= 1 and c in {1, 5})",
        HEAD + "not ([3, 1, 2][a] in {1, #}) -> y != 1",
    ],
    normal.take_out_scales: [
        *(HEAD + f"4 * a - # {comparison} -6 * b + #" for comparison in ("<", "<=", ">", ">=")),
        *(HEAD + f"# - 3 * a {comparison} # - 9" for comparison in ("<", "<=", ">", ">=", "==", "!=")),
        HEAD + "y or 2 * a + # == 2 * b\nb - c != 0",
        HEAD + "minimize min(-2 * a, -4 * b - 2 * #) + abs(3 * c - 3 * #) + max(0, 6 * a - 6)",
        HEAD + "alldiff([3 - a, 3 - b, 3 - c])",
        HEAD + "circuit([a - 2, b - 2, c - 2])",
        HEAD + "[4, 1, #, 0][a - 2] < b or {1: 5, 6: #}[c + 1] == 5",
        HEAD + "no_overlap([6 * a, 6 * b + 3, 9], [6, 3 * #, 3 * y])",
        HEAD + "cumulative([2 * a, 2 * b, 2 * c], [4, 2, 6], [5, 10, 5 * y], 5 * #)",
        "var r[4] in 0..2\nalldiff_rows([[r[0], r[1] - #], [r[2], r[3]], [1, r[0]]])",
    ],
    normal.guard_big_m_rows: [
        HEAD + "a + # <= b + 100 * (1 - y)",
        HEAD + "b - a + 8 * y > 1",
        HEAD + "a + 2 < b + 50 * (2 - y - (c == #))",
    ],
    normal.narrow_domains: [HEAD + "a * a != # and 2 * b > #\na < c"],
    normal.join_differences: [HEAD + "a != b and c != a and b != c and a != b + #"],
    normal.join_disjunctions: [
        TASKS + PAIRS + "s[i] + d[i] <= s[j] or s[j] + d[j] <= s[i]",
        TASKS + PAIRS + "s[i] <= s[j] - d[j] or s[i] - d[i] >= s[j]",
        TASKS
        + "var m[3] in 0..1\n"
        + PAIRS
        + "m[i] != m[j] or s[i] + d[i] + m[i] <= s[j] or s[j] + d[j] + m[j] <= s[i]",
        TASKS + "var on[3] in bool\n" + PAIRS + "not on[i] or not on[j] or s[i] + d[i] <= s[j] or s[j] + d[j] <= s[i]",
        TASKS + "var y in bool\n" + PAIRS + "y or s[i] + d[i] < s[j] or s[j] + d[j] < s[i]",
        "var s, t in 0..7\nvar e in 0..9\ne == s + 2\ne <= t or t + # + 1 <= s",
    ],
    normal.strip_cost: [HEAD + "maximize 6 * a - 4 * b * c + #"],
}


def form_of(network):
    conditions = [each for constraint in network.feasible().constraints for each in conjuncts(constraint.expression)]
    cost = network.cost() if network.optimizes else None
    return normal.NormalForm({variable: variable.domain for variable in network.variables}, conditions, cost)


def solutions(form):
    chunks, cost = [make_chunk(each) for each in form.conditions], make_chunk(form.cost or 0)
    rows = (row for row in product(*form.domains.values()) if all(chunk(row) for chunk in chunks))
    return {row: form.scale * cost(row) + form.offset for row in rows}


@pytest.mark.parametrize("one_pass", normal.PASSES, ids=lambda each: each.__name__)
def test_a_pass_changes_the_spelling_and_not_the_meaning(one_pass, monkeypatch):
    monkeypatch.setattr(arithmetic, "FEW_ROWS", 1)
    rng = random.Random(0)
    for template in EXAMPLES[one_pass]:
        for _ in range(3 if "#" in template else 1):
            text = "".join(str(rng.randint(1, 6)) if letter == "#" else letter for letter in template)
            form = form_of(cspl.parse(text))
            expected, conditions, cost = solutions(form), form.conditions, form.cost
            one_pass(form)
            assert solutions(form) == expected, text
            assert (form.conditions, form.cost) != (conditions, cost), text
            assert set(form.stated(form.conditions)) <= {*conditions, 0}, text


def test_all_passes_keep_the_solutions_of_random_networks():
    for seed in range(300):
        network = random_network(seed, optimize=seed % 2 == 1, variables=(2, 3), depth=3)
        if all(variable.domain for variable in network.variables):
            form = form_of(network)
            expected = solutions(form)
            for one_pass in normal.PASSES:
                one_pass(form)
                assert solutions(form) == expected, (seed, one_pass.__name__)


@pytest.mark.parametrize(
    "text",
    [
        "var q[4] in 0..3\nalldiff(q)\nfor i in 0..3 for j in range(i): q[i] + i != q[j] + j",
        "var x[4] in 0..2\nx[0] != x[1] and x[1] != x[2] and x[2] != x[0] and x[2] != x[3]",
        "var x[4] in 0..2\nfor i in 0..3: x[i] != x[(i + 1) % 4]",
        "var x[4] in 0..9\nvar open in bool\nsum(x) <= 50 * open",
        TASKS + PAIRS + "s[i] + d[i] + j <= s[j] or s[j] + d[j] + 2 * i <= s[i]",
        TASKS + PAIRS + "s[i] + d[i] - 1 <= s[j] or s[j] + d[j] - 1 <= s[i]".replace("- 1", "- 2"),
        TASKS + PAIRS + "s[i] < s[j] or s[j] < s[i]",
    ],
)
def test_what_is_left_as_it_is(text):
    form = form_of(cspl.parse(text))
    assert normal.normalize(form.domains, form.conditions, None, form.budget).conditions == form.conditions
