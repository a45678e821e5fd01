"""The grammar as stock Lark runs it, and the cache of its table."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import lark
import pytest
from lark.indenter import PythonIndenter

from cspl.budget import Budget
from cspl.language.diagnostics.errors import Report
from cspl.language.syntax import grammar, tokens
from cspl.language.syntax.parser import parse
from cspl.source import Source
from tests.command_line import ROOT

GRAMMAR = grammar.GRAMMAR_FILE.read_text(encoding="utf-8")
SMALL = 'start: NAME\nfield: "{" NAME "}"\nNAME: /[a-z]+/'


def test_stock_lark_parses_every_model_and_finds_no_conflict(caplog):
    with caplog.at_level("DEBUG", logger="lark"):
        stock = lark.Lark(GRAMMAR, parser="lalr", postlex=PythonIndenter(), debug=True)
    assert "conflict" not in caplog.text
    models = sorted((ROOT / "problems").rglob("*.csp"))
    assert len(models) > 10
    for model in models:
        assert stock.parse(model.read_text(encoding="utf-8")).children, model


@pytest.fixture(scope="module")
def stock():
    return grammar.cached_parser(GRAMMAR, [grammar.GRAMMAR_FILE.parent / "__pycache__"])


def test_the_shortcuts_change_no_token_and_no_tree(stock):
    quick = grammar.lark_parser()
    for model in sorted((ROOT / "problems").rglob("*.csp")):
        text = model.read_text(encoding="utf-8")
        ours, theirs = (
            [(each.type, each.start_pos, each.end_pos) for each in stream]
            for stream in (tokens.lex(quick, text), stock.lex(text))
        )
        assert ours == theirs, model
        trees = []
        for parser in quick, stock:
            with mock.patch("cspl.language.syntax.parser.lark_parser", return_value=parser):
                trees.append(repr(list(parse(Report(Source("m", text)), Budget()))))
        assert trees[0] == trees[1], model


def test_a_name_is_not_reduced_once_for_each_level_of_precedence(stock):
    def reductions(parser):
        reading = parser.parse_interactive("a != b\n", "start")
        configuration, calls = reading.parser_state.parse_conf, []
        configuration.callbacks = {rule: calls.append for rule in configuration.callbacks if not isinstance(rule, str)}
        reading.exhaust_lexer()
        return len(calls)

    assert 3 * reductions(grammar.lark_parser()) < reductions(stock)


def test_every_sign_has_its_spelling():
    for name, spelling in tokens.SPELLINGS.items():
        assert [token.type for token in tokens.lex(grammar.lark_parser(), spelling)] == [name]


@pytest.fixture
def builds(monkeypatch):
    """The grammars whose tables have been computed."""
    built, compute = [], lark.Lark.__init__

    def counting(self, text, **options):
        built.append(text)
        compute(self, text, **options)

    monkeypatch.setattr(lark.Lark, "__init__", counting)
    return built


def name_in(text, folders, rules=SMALL):
    (name,) = grammar.cached_parser(rules, folders).parse(text, "start")
    return name.text


def test_a_table_is_computed_once_for_each_grammar(tmp_path, builds):
    changed = SMALL.replace("a-z", "0-9")
    assert [name_in("a", [tmp_path]), name_in("b", [tmp_path]), name_in("1", [tmp_path], changed)] == ["a", "b", "1"]
    assert builds == [SMALL, changed]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"a-z", b"0-9")]
)
def test_a_damaged_cache_is_replaced(tmp_path, builds, damage):
    name_in("a", [tmp_path])
    (path,) = tmp_path.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert name_in("a", [tmp_path]) == name_in("a", [tmp_path]) == "a"
    assert len(builds) == 2


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_a_cache_that_others_can_write_is_not_read(tmp_path, builds):
    name_in("a", [tmp_path])
    (path,) = tmp_path.iterdir()
    path.chmod(0o666)
    name_in("a", [tmp_path])
    assert len(builds) == 2
    assert not path.stat().st_mode & 0o022


def test_a_folder_that_cannot_be_written_is_passed_over(tmp_path, builds):
    (tmp_path / "file").touch()
    unusable, usable = tmp_path / "file" / "cache", tmp_path / "cache"
    assert name_in("a", [unusable]) == name_in("a", [unusable, usable]) == name_in("a", [unusable, usable])
    assert len(builds) == 2


def test_first_runs_at_once_leave_one_whole_file(tmp_path, builds):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: name_in(text, [tmp_path]), "abcd")) == list("abcd")
    builds.clear()
    assert name_in("a", [tmp_path]) == "a"
    assert not builds
    assert len(os.listdir(tmp_path)) == 1
