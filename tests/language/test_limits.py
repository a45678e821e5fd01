import sys

import pytest

import cspl
from cspl.budget import Budget, Stopped
from cspl.language.expand import conditions, context, variables
from cspl.loading import load_text
from tests.command_line import invoke

X = "var x, y in 0..1\n"


def doubling(first, step):
    return X + f"{first}\n" + "".join(step.format(new=count + 1, old=count) + "\n" for count in range(40))


TOO_LARGE = {
    "loop": (X + "for i in 1..10**12: x != i", "steps"),
    "nested loops": (X + "for i in 1..10**5 for j in i..10**5: x != i + j", "steps"),
    "sum": (X + "x == sum(1..10**12)", "steps"),
    "repetition": (X + "let a = [0] * 10**12", "steps"),
    "functions": (doubling("def f0(a) = a + 1", "def f{new}(a) = f{old}(a) + f{old}(a)") + "f40(x) > 0", "steps"),
    "shared terms": (doubling("let a0 = x < y", "let a{new} = a{old} <-> a{old}"), "terms"),
    "squares": (doubling("let a0 = 2", "let a{new} = a{old} * a{old}"), "bits"),
    "power": (X + "x == 9**9**9", "bits"),
    "digits": (X + "x == " + "9" * 5000, "bits"),
    "string": (X + 'let s = "ab" * 10**12', "steps"),
    "replacement": (X + 'let s = ("a" * 10**5).replace("a", "b" * 10**5)', "steps"),
    "join": (X + 'let s = ("a" * 10**5).join("b" * 10**5)', "steps"),
    "format": (X + 'let s = f"{1:999999999999}"', "too wide"),
    "digits of a format": (X + 'let s = [f"{i / 3:.99999f}" for i in 1..9]', "steps"),
    "strip": (X + 'let s = ("a" * 10**6).strip("b" * 10**6 + "a")', "steps"),
    "places": (X + "x == round(0.5, 10**9)", "bits"),
    "permutations": (X + "let p = permutations(1..10**5)", "steps"),
    "combinations": (X + "let p = combinations(1..100, 50)", "steps"),
    "product": (X + "let p = product(1..10**9, repeat=10**5)", "steps"),
    "fractions": (X + "let p = list(range(0, 1, 1e-12))", "steps"),
    "denominators": (X + "sum(x / k for k in 1..10**4) > 1", "bits"),
    "pattern": (X + 'matches([x], "(" * 5000)', "nested"),
    "array": ("var x[10**11] in 0..1", "variables"),
    "matrix": ("var g[10**5, 10**5] in bool", "variables"),
    "brackets": (X + "x == " + "(" * 50_000 + "1" + ")" * 50_000, "nested"),
    "signs": (X + "-" * 5000 + "x == 0", "nested"),
    "blocks": (X + "".join(" " * level + "if true:\n" for level in range(500)) + " " * 500 + "x > 0", "nested"),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_what_is_too_large_is_refused_with_its_place(name):
    text, limit = TOO_LARGE[name]
    with pytest.raises(cspl.Error, match=rf"^<text>:\d+:\d+: error: .*{limit}"):
        cspl.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        doubling("let a0 = [1]", "let a{new} = a{old} + a{old}"),
        doubling("let a0 = x + y", "let a{new} = a{old} + a{old}"),
        doubling("let a0 = [1]", "let a{new} = [a{old}, a{old}]") + "a40 == a40",
    ],
    ids=["lists", "sums", "trees"],
)
def test_values_that_double_count_against_the_steps(text, monkeypatch):
    monkeypatch.setattr(context, "MAX_STEPS", 50_000)
    with pytest.raises(cspl.Error, match="steps"):
        cspl.parse(text)


def test_a_sum_of_5000_terms_written_out():
    text = "var x[5000] in 0..1\n" + " + ".join(f"x[{index}]" for index in range(5000)) + " == 5000"
    assert set(cspl.solve(cspl.parse(text), "astar").solution.values()) == {1}


def test_one_long_inner_loop_is_not_taken_for_the_length_of_all():
    assert len(cspl.parse(X + "for d in [5000] + [0] * 5000 for t in 1..d: x != t").constraints) == 5000


@pytest.mark.parametrize("form", ["abs({})", "sum([{}][:1])", "max({} for _ in [0])", "int({} / 1)"])
def test_deep_nesting_leaves_the_recursion_limit_as_it_was(form):
    term, limit = "x", sys.getrecursionlimit()
    for _ in range(140 if form == "abs({})" else 35):
        term = form.format(term)
    assert cspl.parse(f"{X}{term} == 1\nprint({term})").printer([1, 0]) == "1\n"
    assert sys.getrecursionlimit() == limit


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (context, "MAX_STEPS"),
        (context, "MAX_EXPRESSION_SIZE"),
        (variables, "MAX_VARIABLES"),
        (conditions, "MAX_TOTAL_SIZE"),
        (conditions, "MAX_CONSTRAINTS"),
    ],
)
def test_a_flag_lifts_the_limits_on_size(module, limit, monkeypatch, tmp_path):
    monkeypatch.setattr(module, limit, 10)
    path = tmp_path / "model.csp"
    path.write_text("var q[20] in 0..20\nfor i in 0..19: q[i] != i\nalldiff(q)")
    assert (invoke("check", path).code, invoke("check", path, "--no-size-limits").code) == (2, 0)


def test_ranges_are_never_written_out():
    problem = cspl.parse("var x in {0..10**18, -5}\nx not in 5..10**17")
    assert problem.variables[0].domain.size == 10**18 + 2


class Impatient(Budget):
    """Stops at the tenth look, however little time has passed."""

    looks = 0

    def check(self):
        self.looks += 1
        if self.looks == 10:
            raise Stopped("enough")


@pytest.mark.parametrize(
    "text",
    ["x > 0\n" * 100, "x in [" + "1, " * 10_000 + "]", "for i in 1..100: x != i", "var q[20000] in bool"],
    ids=["lines", "one line", "loop", "array"],
)
def test_reading_heeds_the_budget(text):
    with pytest.raises(Stopped):
        load_text(X + text, budget=Impatient())


def test_a_stop_during_loading_has_its_line():
    with pytest.raises(Stopped) as caught:
        load_text(X + "x > 0\nfor i in 1..100: x != i", budget=Impatient())
    assert caught.value.span.line == 3


@pytest.mark.parametrize("pattern", ["(0?){999999999} 1", "0{0,999999999999999999999} 1", ".* 1 .{19}"])
def test_a_pattern_costs_no_more_than_its_sequence_needs(pattern):
    (constraint,) = cspl.parse(f'var x[40] in 0..1\nmatches(x, "{pattern}")').constraints
    assert constraint.expression.size < 500
    assert constraint.chunk([0] * 20 + [int("." in pattern)] + [0] * 18 + [1]) and not constraint.chunk([0] * 40)
