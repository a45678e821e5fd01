"""The grammar as stock Lark runs it, and the cache of its table."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import lark
import pytest
from lark.indenter import PythonIndenter

from cspl.language.syntax import grammar, tokens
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
