"""In these models `$` is the cursor, and `@` stands before the definition that it leads to."""

import random

import pytest

from cspl.budget import Budget, Stopped
from cspl.editor import answers
from cspl.editor.checking import check
from cspl.editor.cursor import word_at
from cspl.editor.index import Index
from cspl.editor.positions import EditedText
from cspl.errors import Diagnostic
from cspl.source import Source, Span
from tests.command_line import PROBLEMS


def at_cursor(marked):
    offset = marked.replace("@", "").index("$")
    text = marked.replace("@", "").replace("$", "")
    return word_at(text, offset), offset, Index(Source("m", text), Budget())


def completed(marked):
    word, offset, index = at_cursor(marked)
    return {item.label for item in answers.completions(word, offset, index, True).items} if word else set()


def hovered(marked, markdown=False):
    word, _, index = at_cursor(marked)
    content = word and answers.hover(word, index, check(index.source, [], Budget()).values, markdown)
    return content and content.value


@pytest.mark.parametrize(
    "marked",
    [
        "var x, @y[3] in 1..2\ny$[0] > x",
        "for i in 1..2: i > 0\nfor @i in 1..2:\n    $i > 0\nfor i in 1..2: i > 0",
        "for i in 1..2: i > 0\n$i > 0",
        "sum($i for @i in 1..2) + sum(i for i in 1..2) > 0",
        "for (a, @b) in [] for c in 1..$b: c",
        "let a = 1\ndef f(@a) = $a",
        "let a = 1\ndef f(@a, b=2):\n    for i in a:\n        $a > b",
        "var @h in bool\ndef f(a):\n    var h in bool\n    return h\n$h",
        "def @f(a):\n    return a\nshow t = $f(1)",
        "import math as @m\n$m.sqrt(4)",
        "let @a = 1\ndef f(a) = a\n$a > 0",
        "max([], key=lambda @v: $v)",
        "for i in 1..2:\n    let t = 1\nfor i in 1..2:\n    let @t = 2\n    $t",
        "if true:\n    let t = 1\n$t",
        "if true:\n    def @f(a) = a\n$f(1)",
        "for i in 1..2:\n    def f(a) = a\n$f(1)",
        "for i in 1..1:\n    var @x in bool\n$x",
        "var c in {@red, blue}\nlet warm = [red]\nc == $red",
        "let hours = {@M: 7}\n$M",
        "$late > 0\nparam @late",
        'let @n = 1\nprint(f"{$n:>3}")',
        'let n = 1\nprint(f"$n {n}", "{n}")',
        'let n = 1\nprint("{$n}")',
        "let n = 1 # $n",
        "let name = 1\nrow.$name",
        "var @x[n] in \n$x[0] > 1",
        "for @i in :\n    $i > 0",
        "sum($i + for @i in 1..",
        "def f(@a, b) = $a +",
        "x +\n" * 30 + "var @y in bool\n$y",
        "let @नाम = 1\nना$म",
    ],
)
def test_a_name_leads_to_its_definition(marked):
    word, _, index = at_cursor(marked)
    found = word and answers.definition_of(word, index)
    assert (found.name.start if found else -1) == marked.replace("$", "").find("@")


@pytest.mark.parametrize(
    ("marked", "offered", "withheld"),
    [
        ("var x in {red}\n$\nvar y in bool", "x red alldiff minimize", "y split"),
        ("for day in 1..2:\n    day > 0\n\n    $", "day", ""),
        ("for day in 1..2:\n    day > 0\n$", "var", "day"),
        ("for day in 1..2:\n    $", "day", ""),
        ("for day in 1..2:\n    let t = 1\n    sum(t + $\nvar y in bool", "day t", "y"),
        ("sum(x[$] for job in jobs)", "job", ""),
        ("var speed$", "", "speed"),
        ("let m = {1: 2}\nm.$", "items", "m sum"),
        ("math.$", "sqrt", "items"),
        ("param n\nvar x in 1..$", "n", "items"),
        ("# a $", "", "var"),
        ("let x = 1.$", "", "items var"),
    ],
)
def test_completion_offers_what_may_stand_there(marked, offered, withheld):
    labels = completed(marked)
    assert labels >= set(offered.split()) and labels.isdisjoint(withheld.split())


def test_many_names_are_narrowed_by_what_is_typed(monkeypatch):
    monkeypatch.setattr(answers, "MAX_COMPLETIONS", 2)
    word, offset, index = at_cursor("var a1, a2, a3, b1 in bool\nb$")
    found = answers.completions(word, offset, index, True)
    assert found.is_incomplete and {"a1", "b1"} & {item.label for item in found.items} == {"b1"}


@pytest.mark.parametrize(
    ("marked", "ending"),
    [
        ("param n = 4\nvar x in 1..2*n  # the size\n$x", "var x in 1..2*n  # the size\n# domain: 1..8"),
        ("var $g[2, 3] in bool", "6 variables, each with the domain bool"),
        ("let C = {red, green}\nvar $c in C", "domain: {red, green}"),
        ("var $p in {0.5, 1.25}", "domain: {0.5, 1.25}"),
        ("var $p in {1, 2, 3, 9}", "domain: {1..3, 9}"),
        ("var $p in range(0, 100, 2)", "36, 38, ...} (50 values)"),
        ("var $p[i] in 0..i for i in 1..3", "3 variables with different domains; the first has 0..1"),
        ("for i in 1..3:\n    var $s in 0..4", "3 variables, each with the domain 0..4"),
        ("param n\nvar $x in 1..n", "var x in 1..n"),
        ("let $n = 2 ** 5", "value: 32"),
        ("var x in bool\nlet $t = [x + 1]", "let t = [x + 1]"),
        ("def gap(a, b) = abs(a - b)\n$gap(1, 2)", "def gap(a, b) = abs(a - b)"),
        ("var count in 1..2\n$count([1], 1)", "count(values..., v)\n\nHow many of the values equal `v`"),
        ('"a".$upper()', "text.upper()\n\nIn capitals"),
    ],
)
def test_hover_gives_the_domain_the_value_or_the_signature(marked, ending):
    assert hovered(marked).endswith(ending)


def test_a_model_cannot_put_markup_in_a_hover():
    assert hovered("param $n # ``` [a](b)", markdown=True) == "````cspl\nparam n # ``` [a](b)\n````"


def test_the_outline_has_definitions_labels_and_objectives():
    text = EditedText("m", 'param n\nvar x, y[n] in\nfor i in 1..n:\n    let t = i\n    "": x > t\nminimize  x')
    symbols = answers.outline(text, Index(text.source, Budget()))
    assert [each.name for each in symbols] == ["n", "x", "y", '""', "minimize x"]


def test_a_message_underlines_one_line():
    text = EditedText("m", "for i in 1..2:\n    i > 0")
    place = answers.message(text, Diagnostic("wrong", Span(text.source, 0, 24))).range
    assert (place.end.line, place.end.character) == (0, 14)


def test_missing_data_is_no_error_but_a_wrong_name_is():
    text = "param staff\nlet names = [s.name for s in staff]\nvar x[names] in 1..3\nfor s in names: x[s] > z\n"
    assert [each.span.text for each in check(Source("m", text), [], Budget()).diagnostics] == ["z"]


def test_a_check_that_runs_out_keeps_its_findings_and_the_later_syntax_errors():
    class Steps(Budget):
        left = 2000

        def check(self):
            self.left -= 1
            if self.left < 0:
                raise Stopped("time limit")

    source = Source("m", "var x in 1..9\ny > 0\n1 +\nfor i in 1..2000 for j in 1..200: x != i * j\nx > 0\nx ==\n")
    findings = check(source, Index(source, Budget()).syntax_errors, Steps())
    places = sorted((each.span.line, each.severity) for each in findings.diagnostics)
    assert places == [(2, "error"), (3, "error"), (4, "note"), (6, "error")]
    assert findings.values == {4: "domain: 1..9"}


def test_a_damaged_model_still_gets_answers_in_its_text():
    generator = random.Random(1)
    for path in sorted(PROBLEMS.glob("*.csp")):
        whole = path.read_text(encoding="utf-8")[:3000]
        cut = generator.randrange(len(whole))
        text = EditedText("m", whole[:cut] + whole[cut + generator.randrange(40) :])
        index = Index(text.source, Budget())
        for symbol in answers.outline(text, index):
            assert symbol.range.start <= symbol.selection_range.start < symbol.selection_range.end <= symbol.range.end
        for name, known in index.definitions.items():
            assert all(each.name.span(text.source).text == name for each in known)


def test_imported_files(tmp_path):
    (tmp_path / "rules.csp").write_text("def rest(row):\n    count(row, night) <= 3\nlet bad = 1 / 0")
    text = EditedText(
        "m.csp", "\nimport rules\nfrom rules import rest as pause\nrules.rest(pause)", path=str(tmp_path / "m.csp")
    )
    index, end = Index(text.source, Budget()), len(text.source.text)
    for offset in (end - 2, end - 9):
        assert answers.hover(word_at(text.source.text, offset), index, {}, False).value.startswith(
            "# rules.csp\ndef rest"
        )
    completions = answers.completions(word_at(text.source.text, end - 9), end - 9, index, True)
    assert [item.label for item in completions.items] == ["rest", "bad"]
    message = answers.message(text, check(text.source, [], Budget()).diagnostics[0])
    assert message.message.startswith("rules.csp, line 3: division by zero") and message.range.start.line == 1
    assert message.related_information[0].location.uri == (tmp_path / "rules.csp").as_uri()
    assert not check(Source("rules.csp", "def rest(row) = count(row, night) <= 3"), [], Budget()).diagnostics
