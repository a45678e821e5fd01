import pytest

from cspl.language.names import is_name
from cspl.loading import load_text
from cspl.network.domain import Domain
from cspl.network.network import Network
from cspl.network.render import constraint_text, render, render_domain
from cspl.network.spelling import Spelling

DECLARATIONS = 'var x, y, z in -3..3\nvar p, q, r in bool\nvar c, d in {red, "sky blue", "x"}\nvar a[1..3] in 1..3\n'
DECLARATIONS += "var h in {0.5, 1, 2}\n"


@pytest.mark.parametrize(
    "text",
    [
        "x + 2*y - z - 1 == 0",
        "-x < 3*(y // z)",
        "-(x // y) == x - y % z",
        "x * (y + 1) == x // (y * z)",
        "(-2) ** x == -y ** 2",
        "(x ** y) ** z == x ** y ** 2",
        "(x < y) == (y < z)",
        "p or q and not r",
        "(p or q) and not (q and r)",
        "p and q -> r",
        "(p -> q) -> r <-> p",
        "(x if p else y if q else z) > 0",
        "abs(x - y) <= max(x, y, 1)",
        "x not in {-3, 0..2}",
        '(x, c) in {(1, red), (2, "sky blue")}',
        'c != "x"',
        "(red if p else d) == c",
        "count([c, d], red) == 1",
        "a[x] == [4, y, 6][z]",
        '{red: 1, "x": 2}[c] == x',
        "alldiff(x, y + 1, z)",
        "circuit(a)",
        "subcircuit(a)",
        "inverse(a, {1: x, 2: y})",
        "alldiff_rows([[x, y], [z, 1]])",
        'automaton([c, d], 0, [[0, red, 1], [1, "x", 1]], [1])',
        "h == 0.5",
        "h in {0.5, 2}",
        "2*h + 2*x <= 3",
        "cumulative([x, y], [1, 2], [z, 1], 2)",
    ],
)
def test_text_with_the_fewest_brackets_comes_back_unchanged(text):
    network = load_text(DECLARATIONS + text)
    assert render(network.constraints[0].expression, network) == text


def test_a_constraint_is_shown_as_written_if_it_was():
    model, graph = load_text("var x in 1..3\nx≠1+1"), load_text("p edge 2 1\ne 1 2", k=2)
    assert constraint_text(model.constraints[0], model) == "x≠1+1"
    assert constraint_text(graph.constraints[0], graph) == "v1 != v2"


def test_domains():
    network = load_text(DECLARATIONS)
    x, p, c = (network.variables[index] for index in (0, 3, 6))
    assert [render_domain(variable, variable.domain, network) for variable in (x, p, c)] == (
        ["-3..3", "bool", '{red, "sky blue", "x"}']
    )
    assert render_domain(x, Domain([(0, 1), (5, 10**9)]), network) == "{0, 1, 5..1000000000}"
    assert render_domain(p, Domain.of([1]), network) == "{true}"
    assert render_domain(x, Domain([]), network) == "[]"


@pytest.mark.parametrize("symbol", ["for", "True", "bool", "a b", "7", "", "\x1b[2J\n", 'a"b\\', "“é”", "a·b", "ﬁ"])
def test_any_symbol_reads_back_and_stays_text(symbol):
    written = Spelling(Network()).value(symbol)
    assert written.isprintable() and (is_name(written) or written.startswith('"'))
    assert load_text(f"var v in {{{written}}}").symbols == [symbol]
