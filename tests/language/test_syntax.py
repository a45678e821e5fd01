"""The tree that each form gives."""

import ast
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import pytest

from cspl.budget import Budget, Stopped
from cspl.language.diagnostics.errors import Report
from cspl.language.syntax import layout, nodes, parser
from cspl.source import Source
from tests.language.syntax_trees import expression, parsed, statement


def sketch(node):
    """The tree in short, with names and integers bare."""
    return re.sub(r"(?:Name|Integer)\('?(\w+)'?\)", r"\1", repr(node))


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("var x, g[2][3] in bool", "Var(False, [x, Array(g, [2, 3])], BoolDomain(), [])"),
        (
            "hidden var m[j, k] in o for j, k in s if j",
            "Var(True, [Array(m, [j, k])], o, [ForClause(Unpacking([j, k]), s), IfClause(j)])",
        ),
        ("param n", "Param(n, None)"),
        ("let a, (b, c) = 1, p", "Let(Unpacking([a, Unpacking([b, c])]), Tuple([1, p]))"),
        ("def f(a, b,) = a", "Def(f, [a, b], [], a)"),
        ("C1: prefer x weight (2)", "Prefer(String('C1'), x, 2)"),
        ('prefer f"{i}": x', "Prefer(FormatString([Field(i, None, None)]), x, None)"),
        ("maximize x", "Objective(True, x)"),
        ("place q[1] at (2, y)", "Place(Index(q, [1]), 2, y)"),
        ("for i in s: if i: x", "For([ForClause(i, s)], [If([Branch(i, [Constraint(None, x)])])])"),
        (
            "  if a:\n  \tx\n\n  # note\n  elif b: y\n  else: z # end",
            "If([Branch(a, [Constraint(None, x)]), Branch(b, [Constraint(None, y)]), "
            "Branch(None, [Constraint(None, z)])])",
        ),
        ("prefer weight weight weight", "Prefer(None, weight, weight)"),
        ("place at at (at, at)", "Place(at, at, at)"),
        ("lambda: hidden", "Constraint(String('lambda'), hidden)"),
        ("prefer lambda weight f", "Prefer(None, lambda, f)"),
        ("var hidden, lambda, None in print", "Var(False, [hidden, lambda, None], print, [])"),
    ],
)
def test_statements(text, tree):
    assert sketch(statement(text)) == tree


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a - b + -c ** d", "Sum([a, b, Signed('-', Power(c, d))], ['-', '+'])"),
        ("a / b × c", "Product([a, b, c], ['/', '*'])"),
        ("a ≤ b not in c ∈ d", "Comparison([a, b, c, d], ['<=', 'not in', 'in'])"),
        ("1..2 | a & b", "SetOperation('|', [Range(1, 2, None), SetOperation('&', [a, b])])"),
        ("a || not b && c -> d", "Logic('->', [Logic('or', [a, Logic('and', [Not(b), c])]), d])"),
        ("g[:, 1:, ::2]", "Index(g, [Slice(None, None, None), Slice(1, None, None), Slice(None, None, 2)])"),
        ("row.place.get(1)", "MethodCall(Attribute(row, Word('place')), Word('get'), [1])"),
        ("1..n.e5", "Range(1, Attribute(n, Word('e5')), None)"),
        ("zip(*rows, [*a])", "Call(zip, [Starred(rows), List([Starred(a)])])"),
        ("f(key=lambda a, b: a)", "Call(f, [Keyword(Word('key'), Lambda([a, b], a), None)])"),
        ("f(reverse=not a)", "Call(f, [Keyword(Word('reverse'), Not(a), None)])"),
        (
            "f(x = 1 or y)",
            "Call(f, [Keyword(Word('x'), Logic('or', [1, y]), Logic('or', [Comparison([x, 1], ['=']), y]))])",
        ),
        ("f((x = 1), (x) = 1)", "Call(f, [Comparison([x, 1], ['=']), Comparison([x, 1], ['='])])"),
        ("f(x = 1 for x in s)", "Call(f, [Comprehension(Comparison([x, 1], ['=']), [ForClause(x, s)])])"),
        ("{k: v for k in s}", "MapComprehension(Entry(k, v), [ForClause(k, s)])"),
        ("{k for k in s}", "SetComprehension(k, [ForClause(k, s)])"),
        ("((), (a,), (a), {})", "Tuple([Tuple([]), Tuple([a]), a, Set([])])"),
        ("“New York” – é\u0301\xa0", "Sum([String('New York'), Name('é\u0301')], ['-'])"),
        ('f"{s["n"]}"', "FormatString([Field(Index(s, [String('n')]), None, None)])"),
        ("f“‘{é}’”", "FormatString([String('‘'), Field(é, None, None), String('’')])"),
    ],
)
def test_expressions(text, tree):
    assert sketch(expression(text)) == tree


@pytest.mark.parametrize("text", ["2.29", "1e3", ".5", "5.", "0.10", "1_000.25", "12.5E-3", "1e+2", "0e9", "007.0"])
def test_a_decimal_is_exact(text):
    assert expression(text).value == Fraction(text)


def test_spans_leave_out_a_nodes_own_brackets_but_not_those_of_its_parts():
    text = 'é: ((a + b) * f"{c[1:]}")'
    covered = [text[node.start : node.end] for node in expression(text).walk()]
    assert covered == ['(a + b) * f"{c[1:]}"', "a + b", "a", "b", 'f"{c[1:]}"', "{c[1:]}", "c[1:]", "c", "1:", "1"]


def test_f_strings_split_as_in_python():
    def ours(node):
        if isinstance(node, nodes.String):
            return list(node.value)
        if isinstance(node, nodes.Field):
            return [(list(node.value.names()), node.conversion, node.spec and ours(node.spec))]
        return [each for part in node.parts for each in ours(part)]

    def pythons(node):
        if isinstance(node, ast.Constant):
            return list(node.value)
        if isinstance(node, ast.FormattedValue):
            names = [each.id for each in ast.walk(node.value) if isinstance(each, ast.Name)]
            conversion = chr(node.conversion) if node.conversion > 0 else None
            return [(names, conversion, node.format_spec and pythons(node.format_spec))]
        return [each for part in node.values for each in pythons(part)]

    pieces = "a |{{|}}|\\n|'|:|!|{x}|{ x = }|{x!r}|{x!s:>5}|{x:{w}.{p}f}|{x != y}|{x['}']}|{x[1:]}|{x=:3}|{x:'^9}"
    random = Random(0)
    for _ in range(300):
        text = 'f"' + "".join(random.choices(pieces.split("|"), k=random.randint(1, 4))) + '"'
        assert ours(expression(text)) == pythons(ast.parse(text).body[0].value), text


def test_deep_input_needs_no_recursion():
    assert sum(1 for _ in expression("-" * 5000 + "x").walk()) == 5001
    assert len(parsed("-" * 5000 + "x y")[1]) == 1


def test_a_statement_is_handed_over_before_the_rest_is_read():
    class Counting(Budget):
        looks = 0

        def check(self):
            self.looks += 1

    budget, report = Counting(), Report(Source("model.csp", "x > 0\n" * 1000))
    next(parser.parse(report, budget))
    assert budget.looks < 5


@pytest.mark.parametrize("text", ["x > 0\n" * 100, "[" + "1, " * 6000 + "]", 'f"' + "{x}" * 100 + '"'], ids=len)
def test_parsing_heeds_the_budget(text):
    class Impatient(Budget):
        looks = 0

        def check(self):
            self.looks += 1
            if self.looks == 20:
                raise Stopped("enough")

    with pytest.raises(Stopped):
        parsed(text, Impatient())


@pytest.mark.parametrize("text", ["x in [" + "1, " * 2000 + "]", "if true:\n" + "    x > 0\n" * 2000], ids=len)
def test_a_statement_has_a_greatest_length_and_a_file_has_none(text, monkeypatch):
    for module in layout, parser:
        monkeypatch.setattr(module, "MAX_TOKENS", 2000)
    assert "statement is too long" in str(parsed(text)[1][0])
    assert len(parsed("x > 0\n" * 1000)[0]) == 1000


def test_threads_share_the_parser():
    texts = [f"for i in 1..{size}:\n" + "    x[i] > (1 +\n2)\n" * size for size in range(40, 48)]
    with ThreadPoolExecutor(4) as pool:
        assert [len(loop.body) for loop in pool.map(statement, texts)] == list(range(40, 48))
