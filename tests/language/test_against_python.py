"""Random expressions mean in a model what they mean to Python, with `Fraction` for its numbers."""

import itertools
import math
import re
from fractions import Fraction
from random import Random

import pytest

import cspl
from cspl.formats.writer import write_model

DECLARATIONS = "var x in -2..2\nvar d in {-0.5, 0, 0.25, 1.5}\nvar q[3] in 0..1\n"
UNDEFINED = (ZeroDivisionError, LookupError, ValueError)
LEAVES = ["x", "x", "d", "d", "q[0]", "q[-1]", "0.1", "2.5", "3", "(-1.5)", "1e1", "(1 / 3)"]
NUMBERS = [
    *(f"(N {sign} N)" for sign in ["+", "-", "*", "/", "/", "//", "%"]),
    *(f"{function}(N)" for function in ["abs", "round", "floor", "ceil", "int", "float", "-"]),
    "round(N, 1)",
    "(N ** 2)",
    "min(N, N)",
    "max(N, N, N)",
    "sum([N, N], start=N)",
    "prod([N, N])",
    "(N if C else N)",
    "[T, T, T, T, T][x + 2]",
    "{-0.5: T, 0.25: T, 1.5: T}[d]",
    "{-1: 0.5, 2: 4}.get(x, 7)",
    "abs([0.5, 4, -3, 2, 1][x + 2] - [1, 2, 3, 0.25, 9][x + 2])",
    "[3, 1.5, 0, 3][[2, 0, 1, 1, 3][x + 2]]",
    "sum(N * v for v in [1, 0.5, x] if C)",
    "sum(w for w, v in zip([2, 0.5, -1], q) if v)",
    "sum(1 / v for v in [x, d] if v != 0)",
    "len([v for v in [x, d, 1] if v > T])",
    "len({x, d, q[1], 0})",
    "len({v for v in [x, q[0], 50 * x, 1] if v != q[2]})",
    "min(v for v in [x, d, q[0]] if v > T)",
    "max((v for v in [x, d] if v < T), default=T)",
    "sum(b for b in [a for a in [x, d, 2] if a != 0] if b < T)",
    "[x, d, 0, q[1]].index(T)",
    "[2, 0, -1, 0].index(x)",
    "[x, d, q[0]].count(T)",
    "sum(q[x + 2 :])",
]
CONDITIONS = [
    *(f"(N {sign} N)" for sign in ["==", "!=", "<", "<=", ">", ">="]),
    "(N in [0.5, 1, -1.5, 0])",
    "(N not in range(3))",
    "((T, T) in [(0, 0.25), (1, 1.5), (-0.5, 2), (0, 0)])",
    "(T in [v for v in [x, d] if v != q[0]])",
    "any(v > T for v in [x, d, q[1]] if v != 0)",
    "all(v > T for v in [x, d, q[1]] if v != 0)",
    "alldiff(v for v in [x, d, q[0], q[1]] if v != T)",
    "alldiff([T, T, T])",
    "alldiff_rows([[x, d], [q[0], q[1]], [T, 0]])",
    "({x, q[0]} == {0, q[1]})",
    "({x, d} <= {0, 1.5, q[1]})",
]


def drawn(random, kind, depth):
    """`N` is a number, `T` one that is always defined, and `C` a condition."""
    if kind == "T" or (kind == "N" and depth <= 0):
        return random.choice(LEAVES)
    form = random.choice(NUMBERS if kind == "N" else CONDITIONS)
    inner = 0 if " if C" in form and kind == "N" else depth - 1  # an undefined test is false, where Python raises
    form = form.replace(" if C", " if T <= T")
    return re.sub(r"\b[NT]\b", lambda hole: drawn(random, hole[0], inner), form)


class Exact(Fraction):
    """A fraction that can be an index, and whose arithmetic gives its like."""

    def __index__(self):
        if self.denominator != 1:
            raise IndexError
        return self.numerator


def exactly(function):
    return lambda *arguments, **keywords: Exact(function(*arguments, **keywords))


for _name in ["add", "sub", "mul", "truediv", "floordiv", "mod", "pow"]:
    for _method in (f"__{_name}__", f"__r{_name}__"):
        setattr(Exact, _method, exactly(getattr(Fraction, _method)))
Exact.__neg__ = exactly(Fraction.__neg__)


def distinct(values):
    return all(a != b for a, b in itertools.combinations(list(values), 2))


class Items(list):
    index, count = exactly(list.index), exactly(list.count)


FUNCTIONS = {
    **{function.__name__: exactly(function) for function in [abs, math.floor, math.ceil, len, sum, math.prod]},
    "int": exactly(math.trunc),
    "round": lambda number, places=0: Exact(round(number, int(places))),
    "float": Exact,
    "alldiff": distinct,
    "alldiff_rows": distinct,
    "Exact": Exact,
    "Items": Items,
}


def truth_table(condition):
    """The assignments for which Python finds it true."""
    text = re.sub(r"(?<![\w.])\d[\d.e]*", lambda number: f"Exact('{number[0]}')", condition)
    text = re.sub(r"(\[[^\[\]]*(?:\[[^\[\]]*\][^\[\]]*)*\])\.(index|count)", r"Items(\1).\2", text)
    code = compile(text, "<oracle>", "eval")
    for values in itertools.product(range(-2, 3), ["-0.5", "0", "0.25", "1.5"], *[range(2)] * 3):
        x, d, *q = map(Exact, values)
        try:
            if eval(code, {**FUNCTIONS, "x": x, "d": d, "q": q}):
                yield x, d, *q
        except UNDEFINED:
            continue


def by_evaluator(problem):
    rows = itertools.product(*(variable.domain for variable in problem.variables))
    kept = (row for row in rows if all(constraint.holds(row) for constraint in problem.constraints))
    return sorted(tuple(map(problem.shown, problem.variables, row)) for row in kept)


SEEDS = range(120)


def condition_of(seed):
    random = Random(seed)
    if seed < len(NUMBERS):  # every form comes at least once
        form = NUMBERS[seed].replace(" if C", " if T <= T")
        return re.sub(r"\b[NT]\b", lambda _: random.choice(LEAVES[:6]), f"{form} > T")
    return drawn(random, "C", random.choice([1, 2, 2, 3]))


def test_numbers_and_filters_are_pythons():
    mixed = 0
    for seed in SEEDS:
        condition = condition_of(seed)
        expected = sorted(truth_table(condition))
        try:
            problem = cspl.parse(DECLARATIONS + condition)
        except cspl.Error as error:  # a constant without a value is refused
            assert re.search("division by zero|is not in|of no values", str(error)), condition
            continue
        assert by_evaluator(problem) == expected, condition
        mixed += 0 < len(expected) < 160
        if seed % 3 == 0:
            assert cspl.count(problem) == len(expected), condition
            assert by_evaluator(cspl.parse(write_model(problem))) == expected, condition
    assert mixed > len(SEEDS) / 2


def printed(text):
    problem = cspl.parse(text)
    return problem.printer([variable.low for variable in problem.variables])


ENDS = ["", "0", "1", "3", "9", "-1", "-2", "-9"]
SLICES = [f"{lower}:{upper}:{step}" for lower in ENDS for upper in ENDS for step in ["", "2", "-1", "-2"]]


@pytest.mark.parametrize(
    ("definition", "python"),
    [
        ("let xs = [0, 1, 2, 3, 4]", [0, 1, 2, 3, 4]),
        ("let xs = (0, 1, 2)", (0, 1, 2)),
        ('let xs = "stone"', "stone"),
        ("let xs = range(1, 11, 2)", range(1, 11, 2)),
        ("var xs[i] in [i] for i in 0..4", [0, 1, 2, 3, 4]),
    ],
)
def test_slices_are_pythons(definition, python):
    lines = printed("\n".join([definition, *(f"print(xs[{cut}])" for cut in SLICES)])).splitlines()
    assert lines == [str(eval(f"xs[{cut}]", {"xs": python})) for cut in SLICES]


@pytest.mark.parametrize(
    "expression",
    [
        '" a, b ,c ".strip().upper().split(","), "a b  c".split(), "a-b-c".split("-", 1), "Ab".lower()',
        '"banana".replace("an", "_"), "banana".count("an"), "banana".index("n"), "nan" in "banana", "ab" * 2 + "c"',
        '"ab".startswith(("x", "a")), "ab".endswith("a"), "12".isdigit(), "a" < "b", len("abc"), "abc"[-1]',
        '"a".ljust(3, "."), "a".rjust(3), "a".center(4), "x y".title(), ord("a"), chr(98), int(" -12 "), str(7) + "!"',
        '", ".join(map(str, [1, 2])), "".join(reversed("abc")), list("ab"), tuple([1]), [*"ab", *range(2)]',
        'sorted(["bb", "a", "ccc"], key=len, reverse=True), sorted([(2, 1), (1, 9)]), sorted("bAc", key=str.lower)',
        'max(["bb", "a", "cc"], key=len), min("bac"), min([], default=None), max([(1, 2), (1, 3)])',
        'max({"a": 1, "b": 5}, key={"a": 1, "b": 5}.get), min([3, -1, 2], key=lambda v: -v), sum([1], start=2)',
        'list({"a": 1}.items()), list({"a": 1}.keys()), list({"a": 1}.values()), {"a": 1}.get("b"), {1: 2}.get(3, 4)',
        'dict(zip("ab", [1, 2])), list(zip(*[[1, 2], [3, 4]])), list(enumerate("ab", start=1)), {1: 2} | {1: 3, 4: 5}',
        "sorted({1, 2, 3} - {2} | {7}), sorted({1, 2} & {2, 3}), len(set([1, 1, 2])), {1} < {1, 2}, set()",
        "list(combinations([1, 2, 3], 2)), list(permutations([1, 2, 3])), list(permutations([1, 2], 3))",
        'list(product([1, 2], "ab")), list(product([0, 1], repeat=2)), list(pairwise([1, 2, 3])), math.floor(2.5)',
        'None or 3, "" or "-", 2 and 5, 0 and 1, not [], not "a", 1 if [0] else 2, 1 != None, any(["", "a"])',
        "round(2.5), round(3.5), round(-0.5), round(1250, -2), int(-2.5)",
        "divmod(-7, 2), 2 ** -2, 7 / 2, 7.5 // 2 == 3, 1 / 8",
        '"{} {:>6.2f} {{}}".format("a", 2.5), "{1}{0!r}".format("a", 1), "%-3s|%5.1f|%03d|%+d%%" % ("a", 2.25, 7, 2.5)',
        'f"{7:03d}|{1234567:,}|{255:#x}|{2.5:.2f}|{0.125:8.1%}|{-1234.5:_.1f}|{3:.1f}|{2.5:>6}|{1234.5:.2e}|{0.5:+g}"',
        """f"{'a':*^5}|{'é'!r}|{'é'!a}|{True}|{None}|{[1, 'a']}|{{}}|{2.5:{3 + 3}.{1}f}|{1 + 1=}|{-0.04:.1f}" """,
    ],
)
def test_constants_are_pythons(expression):
    values = eval(f"[{expression}]", {**vars(itertools), "math": math})
    assert printed(f"print({expression}, sep='; ')") == "; ".join(map(str, values)) + "\n"


def test_fixed_places_are_rounded_from_the_exact_value():
    text = 'print(f"{2.675:.2f} {0.125:.2f} {2 / 3:.30f} {10**30 + 1:.1f}", 1 / 3, sqrt(2), hypot(3, 4), 8 ** (1 / 3))'
    assert printed(text).split() == [
        "2.68",
        "0.12",
        f"0.{'6' * 29}7",
        f"{10**30 + 1}.0",
        "0.333333333",
        "1.414213562",
        "5",
        "2",
    ]


@pytest.mark.parametrize("term", ["sqrt(x + d)", "hypot(x, d, q[0])", "sqrt(3 / x)", "(x + q[0] + q[1] + q[2]) ** 0.5"])
def test_a_root_of_variables_is_that_of_their_values(term):
    python = {"sqrt": math.sqrt, "hypot": math.hypot}
    expected = []
    for values in by_evaluator(cspl.parse(DECLARATIONS)):
        x, d, *q = map(float, values)
        try:
            expected += [values] if eval(f"1.2 < {term} < 1.8", {**python, "x": x, "d": d, "q": q}) else []
        except (*UNDEFINED, TypeError):
            continue
    assert by_evaluator(cspl.parse(f"{DECLARATIONS}1.2 < {term} < 1.8")) == expected != []


def pattern(random, depth):
    """A pattern over the words a, b and c, and the same for `re`."""
    if depth == 0:
        return random.choice([("a", "a"), ("b", "b"), ("c", "c"), (".", "."), ("[a b]", "[ab]"), ("[^a]", "[^a]")])
    (first, one), (second, other) = pattern(random, depth - 1), pattern(random, random.randrange(depth))
    count = random.choice(["*", "+", "?", "{2}", "{0}", "{1,2}", "{2,}", "{0,3}", "{,1}", "{3,9}"])
    return random.choice(
        [
            (f"{first} {second}", one + other),
            (f"{first} {second}", one + other),
            (f"({first}|{second})", f"({one}|{other})"),
            (f"({first}|)", f"({one}|)"),
            (f"({first}){count}", f"({one}){count}"),
            (f"({first}){count} {second}", f"({one}){count}{other}"),
        ]
    )


def test_patterns_are_those_of_re():
    mixed = 0
    for seed in range(160):
        random = Random(seed)
        (words, letters), length = pattern(random, random.randint(1, 4)), random.randint(0, 4)
        expected = [row for row in itertools.product("abc", repeat=length) if re.fullmatch(letters, "".join(row))]
        problem = cspl.parse(f'var s[{length}] in "abc"\nmatches(s, "{words}")')
        assert by_evaluator(problem) == expected, (words, length)
        mixed += 0 < len(expected) < 3**length
    assert mixed > 30
