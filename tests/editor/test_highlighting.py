"""The two highlighters know the words of the language, and the Pygments lexer splits a text as the parser does."""

import json
import re
import tomllib
from importlib.metadata import EntryPoint

import pytest
from pygments.token import Comment, Keyword, Name, Number, Operator, String, Text

from cspl.editor import highlighting
from cspl.editor.answers import _KEYWORDS as COMPLETED
from cspl.editor.highlighting import CsplLexer
from cspl.language.expand.functions.table import FUNCTIONS
from cspl.language.syntax.grammar import GRAMMAR_FILE, lark_parser
from cspl.language.syntax.tokens import lex
from tests.command_line import PROBLEMS, ROOT

EXTENSION = ROOT / "editors" / "vscode"
TEXTMATE = json.loads((EXTENSION / "cspl.tmLanguage.json").read_text(encoding="utf-8"))["repository"]
IN_CONTEXT = {
    "hidden": "hidden var x",
    "lambda": "lambda x: x",
    "weight": "x weight 2",
    "at": "x at (1, 2)",
    "step": "0..9 step 2",
    "is": "x is None",
    "as": "import rules as r",
    "from": "from rules import rest",
    **{word: f"{word} x" for word in ("import", "assert", "return", "show")},
}


def grammar_words():
    """The terminals that are a word, whether the grammar has them as text or as a pattern such as `[tT]rue\\b`."""
    found = set()
    for terminal in lark_parser().terminals:
        for initials, rest in re.findall(r"(?:^|\||\(\?:)(?:\[(\w\w)\])?([a-z]{2,})", terminal.pattern.value):
            found |= {initial + rest for initial in initials or [""]}
    return found


def textmate_words(rules):
    patterns = (re.sub(r"\\p\{L\}|\\.", " ", rule["match"]) for rule in rules)
    return {word for pattern in patterns for word in re.findall(r"[A-Za-z]\w+", pattern)}


def tokens(text):
    return [(kind, value) for _, kind, value in CsplLexer().get_tokens_unprocessed(text) if value.strip()]


def test_keywords_are_those_of_the_grammar():
    words = grammar_words() | {"None"}
    assert {"var", "True", "or", "hidden", "at"} < words
    assert textmate_words(TEXTMATE["keywords"]["patterns"]) == words
    assert set(COMPLETED) == words - {"True", "False"}
    for word in words:
        kind = next(kind for kind, value in tokens(IN_CONTEXT.get(word, word)) if value == word)
        assert kind in Keyword or kind is Operator.Word, word
    assert set(f"{highlighting._DECLARATIONS} {highlighting._KEYWORDS}".split()) < words


def test_builtins_are_those_of_the_table():
    names = FUNCTIONS.keys() - grammar_words()  # `bool` is both, and is colored as a keyword
    assert all(tokens(f"{name}(")[0] == (Name.Builtin, name) for name in names)
    assert textmate_words(TEXTMATE["names"]["patterns"]) == names == set(highlighting._BUILTINS.split())


def test_both_know_the_mathematical_signs():
    signs = {sign for sign in GRAMMAR_FILE.read_text(encoding="utf-8") if not sign.isascii()}
    operators = [rule["match"] for rule in TEXTMATE["code"]["patterns"] if "operator" in rule.get("name", "")]
    assert len(signs) > 10
    for sign in signs:
        assert tokens(sign) == [(Operator, sign)] and any(re.fullmatch(each, sign) for each in operators)


@pytest.mark.parametrize(
    ("text", "word", "kind"),
    [
        ("let weight = 1", "weight", Name),
        ("prefer x[1] weight 3", "weight", Keyword),
        ("hidden + 1", "hidden", Name),
        ("var show in 0..1", "show", Name),
        ("return - 1 == from", "return", Name),
        ("count + 1", "count", Name),
        ("count(xs, 1)", "count", Name.Builtin),
        ("xs.count(1)", "count", Name.Attribute),
        ("1..n", "1", Number.Integer),
        ("1..n", "n", Name),
        ("1.5..2", "1.5", Number.Float),
        ("variable", "variable", Name),
        ("in\u0301", "in\u0301", Name),
        ('"#" # note', "# note", Comment.Single),
        ('f"{row["a"]:>{n}} if" + y', " if", String),
        ('f"{ {1: 2}[1] } if" + y', "y", Name),
        ('f"{open \nvar x', "var", Keyword.Declaration),
        ('"open\nvar x', "var", Keyword.Declaration),
    ],
)
def test_a_word_is_known_by_its_place(text, word, kind):
    assert (kind, word) in tokens(text)


def test_the_examples_are_split_as_the_parser_splits_them():
    text = "\n".join(path.read_text(encoding="utf-8") for path in sorted(PROBLEMS.glob("*.csp")))
    found = {start: (kind, value) for start, kind, value in CsplLexer().get_tokens_unprocessed(text)}
    assert "".join(value for _, value in found.values()) == text
    assert not [value for kind, value in found.values() if kind is Text and value]
    kinds = {"INTEGER": Number.Integer, "DECIMAL": Number.Float, "STRING": String, "NAME": Name}
    for token in lex(lark_parser(), text):
        if token.type in kinds and token.value != "None":
            kind, value = found[token.start_pos]
            assert kind in kinds[token.type] and value == token.value


def test_the_entry_point_names_the_lexer():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert EntryPoint("cspl", project["entry-points"]["pygments.lexers"]["cspl"], "").load() is CsplLexer


def test_the_extension_packs_the_files_that_it_names():
    manifest = json.loads((EXTENSION / "package.json").read_text(encoding="utf-8"))
    parts = manifest["contributes"]
    for path in (manifest["main"], parts["languages"][0]["configuration"], parts["grammars"][0]["path"]):
        assert (EXTENSION / path).is_file() and path.removeprefix("./") in manifest["files"]
